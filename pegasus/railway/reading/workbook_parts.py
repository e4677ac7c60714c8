"""An .xlsx file, cut down to what bears on its cells, so that nothing else can make it fail."""

from __future__ import annotations

import io
import re
from html import escape
from zipfile import ZipFile

from defusedxml import ElementTree  # type: ignore[import-untyped]

from pegasus.files import open_member

LARGEST_UNPACKED = 160 * 2**20
_LARGEST_OTHER = 8 * 2**20  # for the parts that hold no cells, which are read whole
_MOST_PACKED = 200  # times smaller in the zip. Real workbooks are nearer 10
_LONG_TAG = re.compile(rb"<[^<]{1000000}")  # the time to parse it grows as the square

_MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
_STRICT = {
    b"http://purl.oclc.org/ooxml/spreadsheetml/main": _MAIN.encode(),
    b"http://purl.oclc.org/ooxml/officeDocument/relationships": (
        b"http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    ),
}
# Built-in formats that openpyxl lacks, East Asian and Thai, with a date or a time that it has.
_LOCAL_FORMATS = dict.fromkeys([*range(27, 37), *range(50, 59), *range(71, 82)], 14)
_LOCAL_FORMATS |= dict.fromkeys([32, 33, 75, 76, 77, 78, 80], 21) | {79: 46}
_ROOT = re.compile(rb"<(\w+:|)(worksheet|sst)\b[^<>]*>")


class TooLarge(Exception):
    pass


def read_parts(data: bytes) -> dict[str, bytes]:
    """The XML files, with a strict workbook's namespaces changed for the usual ones."""
    archive = ZipFile(io.BytesIO(data))
    members = [
        each
        for each in archive.infolist()
        if each.filename.endswith((".xml", ".rels")) and not each.filename.startswith("docProps/")
    ]
    size = sum(member.file_size for member in members)
    if len(members) > 1000 or size > min(LARGEST_UNPACKED, max(2**22, _MOST_PACKED * len(data))):
        raise TooLarge
    parts = {}
    for member in members:
        xml = open_member(archive, member).read(member.file_size)
        holds_cells = _ROOT.search(xml[:5000])
        if len(xml) > _LARGEST_OTHER and not holds_cells:
            continue  # such as the order of calculation. If it is needed, it will be missed
        if _LONG_TAG.search(xml):
            raise TooLarge
        for strict, usual in _STRICT.items():
            xml = xml.replace(strict, usual)
        parts[member.filename] = xml
    return parts


def plain_workbook(parts: dict[str, bytes]) -> bytes:
    """Not compressed, so that what is read from it can be measured."""
    with ZipFile(file := io.BytesIO(), "w") as archive:
        for name, xml in parts.items():
            archive.writestr(name, _number_formats(xml) if name == "xl/styles.xml" else _cells(xml))
    return file.getvalue()


def _cells(xml: bytes) -> bytes:
    """A sheet without its views, rules and print settings. Any other part is left as it is."""
    if not (root := _ROOT.search(xml[:5000])):
        return xml
    prefix = root[1]
    start, end = xml.find(b"<%bsheetData" % prefix), xml.rfind(b"</%bsheetData>" % prefix)
    if not 0 < start < end:
        return xml
    opening = xml[: root.end()] + b'<%bdimension ref="A1"/>' % prefix
    return opening + xml[start:end] + b"</%bsheetData></%bworksheet>" % (prefix, prefix)


def _number_formats(xml: bytes) -> bytes:
    """Of all the styles only these matter, since they tell a time from a number."""
    styles = ElementTree.fromstring(xml)
    formats = "".join(
        f'<numFmt numFmtId="{int(each.get("numFmtId"))}" formatCode="{escape(code)}"/>'
        for each in styles.iterfind("{*}numFmts/{*}numFmt")
        if (code := each.get("formatCode"))
    )
    own = {
        int(each.get("numFmtId")) for each in styles.iterfind("{*}numFmts/{*}numFmt[@formatCode]")
    }
    used = (int(each.get("numFmtId", 0)) for each in styles.iterfind("{*}cellXfs/{*}xf"))
    cells = "".join(
        f'<xf numFmtId="{it if it in own else _LOCAL_FORMATS.get(it, it)}"/>' for it in used
    )
    return (
        f'<styleSheet xmlns="{_MAIN}"><numFmts>{formats}</numFmts><fonts><font/></fonts>'
        "<fills><fill><patternFill/></fill></fills><borders><border/></borders>"
        f"<cellXfs>{cells}</cellXfs></styleSheet>"
    ).encode()
