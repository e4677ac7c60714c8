"""Recognising a file in a format that is not read, so that one error can name it."""

from __future__ import annotations

import io
import re
from contextlib import suppress
from zipfile import ZipFile

from pegasus.errors import InputError, Problem
from pegasus.files import wide_encoding

WORKBOOK, OLD_WORKBOOK = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"

_SAVE = "save it as .xlsx or CSV"
_COPY = "copy its table into a spreadsheet, and save that as .xlsx or CSV"
_EXPORT = "save its calls as CSV, with a header and a line for each"
_UNPACK = "unpack it, and give the text, CSV or .xlsx file that is in it"
_IMPORT = "make a timetable of the feed with `pegasus import-gtfs`"
_WORD = f"a Word document: {_COPY}"

# Each table has a pattern, and what to say of a file that matches. The first match counts.
_BY_BYTES = {
    rb"%PDF-\d": f"a PDF: {_COPY}",
    OLD_WORKBOOK + b".*" + "WordDocument".encode("utf-16-le"): _WORD,
    OLD_WORKBOOK: f"an .xls workbook, or one with a password: {_SAVE}",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a.{0,20}\0|II\*\0|MM\0\*|BM.{4}\0{4}|RIFF.{4}WEBP"
    rb"|\0...ftyp(?:hei|mif|avi)": "a picture: type its times in a spreadsheet, and " + _SAVE,
    rb"\x1f\x8b|BZh\d1AY&SY|\xfd7zXZ|7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd|.{256}\0ustar": (
        f"an archive or a compressed file: {_UNPACK}"
    ),
    rb"SQLite format 3\0": f"an SQLite database: {_EXPORT}",
    rb"PAR1\x15": f"a Parquet file: {_EXPORT}",
}
_BY_MEMBER = {
    r"xl/workbook\.bin": f"an .xlsb workbook: {_SAVE}",
    r"xl/.*": "",
    r"word/.*": _WORD,
    r"ppt/.*": f"a PowerPoint file: {_COPY}",
    r"\[Content_Types\]\.xml": "",
    r"Index/.*\.iwa": f"an Apple Numbers or Pages file: {_SAVE}",
    r"(?:.*/)?stop_times\.txt": f"a GTFS feed: {_IMPORT}",
    r".*": f"a zip archive: {_UNPACK}",
}
_BY_TEXT = {
    r"\{\\rtf": f"an RTF document: {_COPY}",
    r'[\[\s]*+\{\s*+"[^"\n]*+"\s*+:|\[\s*+\[\s*+["\d]': f"JSON: {_EXPORT}",
    r"<\?xml.*?(?:office:spreadsheet|opendocument\.spreadsheet)": f"a spreadsheet in XML: {_SAVE}",
    r"(?:<[?!][^<>]*>\s*)*"
    r"<(?:!doctype html|html|head|body|table|div|meta)(?:\s*>|\s+[\w:-]+=| PUB)": (
        f"a web page (HTML): {_COPY}"
    ),
    r"<\?xml|<!--|<([\w:]++)[^<>]*+>\s*+<[\w!].*?(?:</\w|/>)": f"XML: {_EXPORT}",
    r"BEGIN:VCALENDAR": f"a calendar (.ics): {_EXPORT}",
    r"(?![^\n]*train)(?=[^\n#]*trip_id)(?=[^\n#]*stop_sequence)": (
        f"the stop_times.txt of a GTFS feed: {_IMPORT}"
    ),
}
_START = 4096  # bytes or characters, which are enough to tell a text by


def refuse_foreign_format(data: object, file: str) -> None:
    """Raise InputError if a file is in a known format that is not read."""
    if found := _foreign_format(data):
        raise InputError(Problem(file, None, f"this is {found}"))


def _foreign_format(data: object) -> str:
    if isinstance(data, bytes):
        if data.startswith((WORKBOOK, b"PK\x05\x06")):
            return _zipped_format(data)
        for pattern, found in _BY_BYTES.items():
            if re.match(pattern, data, re.DOTALL):
                return found
        data = data[:_START].decode(wide_encoding(data[:64]) or "utf-8", "replace")
    text = data[:_START].lstrip("\ufeff \t\r\n") if isinstance(data, str) else ""
    return next((it for key, it in _BY_TEXT.items() if re.match(f"(?is){key}", text)), "")


def _zipped_format(data: bytes) -> str:
    """Return nothing for an .xlsx workbook, or for a damaged zip, which may have been one."""
    names = None
    with suppress(Exception):  # damage shows as almost any kind of error
        names = ZipFile(io.BytesIO(data)).namelist() or [""]
    if names is None:
        return ""
    if "content.xml" in names:
        is_text = re.search(rb"opendocument\.(?!spreadsheet)", data[:100])  # its media type
        return f"an OpenDocument {f'file: {_COPY}' if is_text else f'spreadsheet (.ods): {_SAVE}'}"
    matches = (it for key, it in _BY_MEMBER.items() if any(map(re.compile(key).match, names)))
    return next(matches)
