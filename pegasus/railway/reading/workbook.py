"""The cells of an .xlsx sheet, as text."""

from __future__ import annotations

import datetime
import io
import re
import warnings
from collections.abc import Callable, Iterator
from itertools import islice
from typing import Any
from zipfile import ZipFile

import openpyxl
from openpyxl.utils import column_index_from_string
from openpyxl.utils.datetime import to_excel

from pegasus.errors import quoted
from pegasus.files import open_member
from pegasus.railway.reading.findings import Findings
from pegasus.railway.reading.values import NumberCell

LARGEST_UNPACKED = 32 * 2**20
MOST_ELEMENTS = 250_000  # of XML, which is about 100,000 cells
_MOST_READ = 8 * 2**20  # the time to parse one long tag grows as the square of its length
_MERGED_DOWN = re.compile(rb"""mergeCell\s+ref=["']([A-Z]{1,3})([0-9]{1,7}):\1([0-9]{1,7})\b""")

Sheet = dict[int, list[str]]  # the rows that hold anything, by their numbers


class _TooLarge(Exception):
    pass


class _Metered(io.BytesIO):
    """An uncompressed workbook that can be read only so much, however its parts refer to others."""

    elements = size = 0

    def read(self, size: int | None = -1, /) -> bytes:
        data = super().read(size)
        self.spend(data.count(b"<") - data.count(b"</"), len(data))
        return data

    def spend(self, elements: int, size: int) -> None:
        self.elements += elements
        self.size += size
        if self.elements > MOST_ELEMENTS or self.size > _MOST_READ:
            raise _TooLarge


def sheet_rows(
    data: bytes, findings: Findings, is_data: Callable[[list[str]], bool]
) -> Iterator[tuple[int, list[str]]]:
    """The rows of the first visible sheet that has data."""
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles, which we do not use
            title, others, rows = _load(_unpacked(data), is_data)
    except _TooLarge:
        cause = "the workbook is too large, since the limit is about 100,000 cells"
        findings.stop(None, f"{cause}: save the sheet as CSV")
    except Exception as error:  # damage shows as almost any kind of error, from deep in a library
        cause = f"cannot read it as an .xlsx workbook ({quoted(str(error))})"
        findings.stop(None, f"{cause}: save it as .xlsx again, or as CSV")
    if others:
        rest = ", ".join(map(quoted, others[:5])) + (" or the rest" if others[5:] else "")
        findings.warn(None, f"only the sheet {quoted(title)} is read, and not {rest}")
    return iter(rows.items())


def _unpacked(data: bytes) -> bytes:
    archive, copy = ZipFile(io.BytesIO(data)), io.BytesIO()
    parts = [part for part in archive.infolist() if part.filename.endswith((".xml", ".rels"))]
    if len(parts) > 1000 or sum(part.file_size for part in parts) > LARGEST_UNPACKED:
        raise _TooLarge
    with ZipFile(copy, "w") as stored:
        for part in parts:
            stored.writestr(part.filename, open_member(archive, part).read(part.file_size))
    return copy.getvalue()


def _load(data: bytes, is_data: Callable[[list[str]], bool]) -> tuple[str, list[str], Sheet]:
    file = _Metered(data)
    sheets = _visible_sheets(file, results=False)
    epoch = sheets[0].parent.epoch
    chosen, rows = 0, Sheet()
    for position, sheet in enumerate(sheets):
        texts = ((at, [_text(cell, epoch) for cell in row]) for at, row in _cells(sheet, file))
        found = {number: row for number, row in texts if any(row)}
        has_data = any(map(is_data, islice(found.values(), 200)))
        if has_data or not rows:
            chosen, rows = position, found
        if has_data:
            break
    if any(cell.startswith("=") for row in rows.values() for cell in row):
        # A formula that has never been worked out stays as it is, and must not pass for no time.
        file = _Metered(data)
        for number, row in _cells(_visible_sheets(file, results=True)[chosen], file):
            for column, cell in enumerate(row):
                if number in rows and (cell.value is not None or cell.data_type == "str"):
                    rows[number][column] = _text(cell, epoch)
    # openpyxl tells of merged cells only if it holds every cell of them in memory.
    _fill_merged(rows, ZipFile(io.BytesIO(data)).read(sheets[chosen]._worksheet_path), file)
    titles = [sheet.title for sheet in sheets]
    return titles.pop(chosen), titles, rows


def _fill_merged(rows: Sheet, xml: bytes, file: _Metered) -> None:
    """A number that is merged down a column, as a train's may be, belongs to each of its rows."""
    for letters, top, bottom in _MERGED_DOWN.findall(xml):
        column, span = column_index_from_string(letters.decode()), range(int(top), int(bottom) + 1)
        first = rows.get(span.start, [])[column - 1 : column]
        if first and first[0].isdigit():
            file.spend(0, len(span))
            for row in filter(None, map(rows.get, span)):
                file.spend(0, max(0, column - len(row)))
                row += [""] * (column - len(row))
                row[column - 1] = first[0]


def _visible_sheets(file: _Metered, results: bool) -> list[Any]:
    book = openpyxl.load_workbook(file, read_only=True, data_only=results, keep_links=False)
    return [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]


def _cells(sheet: Any, file: _Metered) -> Iterator[tuple[int, tuple[Any, ...]]]:
    sheet.reset_dimensions()  # some programs write the wrong ones, which would lose rows
    for number, row in enumerate(sheet.iter_rows(), 1):
        file.spend(0, 4 * (1 + len(row)))  # a cell in a far corner makes a small file vast
        if row:
            yield number, row


def _text(cell: Any, epoch: datetime.datetime) -> str:
    if (value := cell.value) is None:
        return ""
    if isinstance(value, datetime.datetime | datetime.time | datetime.timedelta):
        days = to_excel(value, epoch)  # type: ignore[no-untyped-call]
        if 0 <= days < 3:  # a time of day or past 24 hours, and not a date
            minutes, seconds = divmod(round(days * 86400), 60)
            return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    if isinstance(value, datetime.datetime):
        # A bare date is no midnight: it is what some spreadsheets make of a typed 10.05.
        if value.time() == datetime.time() and "h" not in cell.number_format.lower():
            return str(value.date())
        return (value + datetime.timedelta(seconds=0.5)).isoformat(" ", "seconds")
    if isinstance(value, int | float) and not isinstance(value, bool):
        return NumberCell(f"{value:.12g}" if isinstance(value, float) else value)
    if hasattr(value, "ref"):  # an array formula
        return str(getattr(value, "text", None) or "=")
    return re.sub("[\r\n]+", " ", re.sub("[\u200b\ufeff]", "", str(value))).strip()
