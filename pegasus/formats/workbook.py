"""An .xlsx workbook as rows of cells, read and written.

It is read with openpyxl's parsers, and not with `load_workbook`. That fails on many programs'
styles, and gives hidden rows and merged cells only by holding every cell as an object.
"""

from __future__ import annotations

import datetime
import io
import re
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import IO, Any
from zipfile import ZipFile

import openpyxl
from defusedxml import ElementTree  # type: ignore[import-untyped]
from openpyxl.cell import WriteOnlyCell
from openpyxl.reader.excel import ExcelReader
from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format, is_timedelta_format
from openpyxl.utils import get_column_letter, range_boundaries
from openpyxl.utils.datetime import to_excel
from openpyxl.utils.escape import unescape
from openpyxl.worksheet._reader import WorkSheetParser
from openpyxl.xml.constants import REL_NS, SHEET_MAIN_NS

from pegasus.errors import ProblemLog, quoted
from pegasus.files import TEMPORARY_FILE, deferring_signals, open_member, reporting_os_errors
from pegasus.formats.cells import Cell
from pegasus.formats.values import FormulaCell, as_cell, is_time

MAX_CELLS = 4_000_000  # with the empty ones to the left of others
MAX_ROWS = 2**20
MAX_UNPACKED = 160 * 2**20
_MAX_PACKING = 200  # times smaller in the zip. Real workbooks are nearer 10

_LONG_TAG = re.compile(rb"<[^<]{1000000}")  # the time to parse it grows as the square
_FOUR_FIGURES = re.compile(r'00[\\": ]*00')  # a format that shows 20 as 0020 or 00:20
_STRICT_NAMESPACES = {
    b"http://purl.oclc.org/ooxml/spreadsheetml/main": SHEET_MAIN_NS.encode(),
    b"http://purl.oclc.org/ooxml/officeDocument/relationships": REL_NS.encode(),
}
# With the East Asian and Thai dates and times, which openpyxl lacks.
_FORMATS = dict.fromkeys([*range(27, 37), *range(50, 59), *range(71, 82)], "d/m/y")
_FORMATS |= dict.fromkeys([32, 33, 75, 76, 77, 78, 80], "h:mm") | {79: "[h]:mm"} | BUILTIN_FORMATS


@dataclass
class Worksheet:
    name: str
    rows: dict[int, list[str]] = field(default_factory=dict)  # those with anything, by number
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: list[range] = field(default_factory=list)  # counting from 0

    def hidden(self) -> Iterator[tuple[int, str, list[str]]]:
        """Yield each hidden row, and each row's hidden cells, with its number and its name."""
        columns = {at for span in self.hidden_columns for at in span}
        for number, row in self.rows.items():
            if number in self.hidden_rows:
                yield number, f"row {number}", row
            for at in columns.intersection(range(len(row))) if columns else ():
                yield number, f"column {get_column_letter(at + 1)}", [row[at]]


class _TooLarge(Exception):
    pass


class _Archive(ZipFile):
    """A zip that gives only so much, however its parts refer to others."""

    def __init__(self, data: bytes) -> None:
        super().__init__(io.BytesIO(data))
        self._room = min(MAX_UNPACKED, max(2**22, _MAX_PACKING * len(data)))
        self._cells = 0

    def open(self, name: Any, *_: Any, **__: Any) -> IO[bytes]:
        member = self.getinfo(name)
        self._room -= member.file_size
        if self._room < 0:
            raise _TooLarge
        with open_member(ZipFile(self.fp or ""), member) as file:
            xml = file.read(member.file_size)
        # Counting is many times quicker than parsing.
        self._cells += sum(map(xml.count, (b"<c ", b"<c>", b":c ")))
        if self._cells > MAX_CELLS or xml.count(b"<row") > MAX_ROWS or _LONG_TAG.search(xml):
            raise _TooLarge
        for strict, usual in _STRICT_NAMESPACES.items():
            xml = xml.replace(strict, usual)
        return io.BytesIO(xml)


def read_workbook(data: bytes, log: ProblemLog) -> list[Worksheet]:
    """Return the visible sheets."""
    try:
        with warnings.catch_warnings(action="ignore"):  # about what openpyxl would not save again
            return list(_Workbook(data).sheets())
    except _TooLarge:
        cause = f"the workbook is too large, since the limit is {MAX_CELLS:,} cells"
        log.stop(None, f"{cause}: save the sheet as CSV")
    except Exception as error:  # damage shows as almost any kind of error, from deep in a library
        cause = f"cannot read it as an .xlsx workbook ({quoted(str(error))})"
        log.stop(None, f"{cause}: save it as .xlsx again, or as CSV")


class _Workbook:
    def __init__(self, data: bytes) -> None:
        self._reader = reader = ExcelReader(io.BytesIO(data), read_only=True, keep_links=False)
        reader.archive = _Archive(data)
        reader.read_manifest()
        reader.read_strings()
        reader.read_workbook()
        self._formats = self._number_formats()
        self._cells = 0

    def _number_formats(self) -> dict[int, str]:
        """Return each style's format, which tells a time from a number."""
        if "xl/styles.xml" not in self._reader.valid_files:
            return {}
        styles = ElementTree.fromstring(self._reader.archive.read("xl/styles.xml"))
        own = styles.iterfind("{*}numFmts/{*}numFmt[@formatCode]")
        known = _FORMATS | {int(each.get("numFmtId")): each.get("formatCode") for each in own}
        used = (int(each.get("numFmtId", 0)) for each in styles.iterfind("{*}cellXfs/{*}xf"))
        return dict(enumerate(known.get(each, "") for each in used))

    def sheets(self) -> Iterator[Worksheet]:
        for sheet, part in self._reader.parser.find_sheets():
            if sheet.state == "visible" and "chartsheet" not in part.Type:
                yield self._read(Worksheet(sheet.name), self._reader.archive.open(part.target))

    def _read(self, sheet: Worksheet, xml: IO[bytes]) -> Worksheet:
        dates, durations = (
            {style for style, code in self._formats.items() if test(code)}
            for test in (is_date_format, is_timedelta_format)
        )
        book, strings = self._reader.wb, self._reader.shared_strings
        parser: Any = WorkSheetParser(xml, strings, True, book.epoch, dates, durations)
        formulas: list[tuple[list[str], int, FormulaCell]] = []
        for _, element in ElementTree.iterparse(xml):
            tag = element.tag.rpartition("}")[2]
            if tag == "row":
                number, row = self._row(element, parser, formulas)
                if any(row):
                    sheet.rows[number] = row
                if element.get("hidden") in ("1", "true"):
                    sheet.hidden_rows.add(number)
                element.clear()
            elif tag == "col" and element.get("hidden") in ("1", "true"):
                span = range(int(element.get("min")) - 1, int(element.get("max")))
                sheet.hidden_columns.append(span)
                self._spend(len(span))
            elif tag == "mergeCell":
                self._fill_merged(sheet.rows, element.get("ref"))
        # A library saves 0 for want of a formula's result, and that must not pass for midnight.
        results = [row[at] for row, at, _ in formulas]
        is_stale = book.calculation and book.calculation.fullCalcOnLoad
        if {*results} <= {"0", "0000", "00:00:00"} and (is_stale or results.count("00:00:00") > 2):
            for row, at, formula in formulas:
                row[at] = formula
        return sheet

    def _row(
        self, element: Any, parser: Any, formulas: list[tuple[list[str], int, FormulaCell]]
    ) -> tuple[int, list[str]]:
        """Return a row's number and cells, and add those that are results to `formulas`."""
        number, cells = parser.parse_row(element)
        parser.row_dimensions.clear()
        width = max((cell["column"] for cell in cells), default=0)
        self._spend(width + MAX_CELLS * (number > MAX_ROWS))  # a far corner makes a small file vast
        row = [""] * width
        for cell, source in zip(cells, element, strict=True):
            at, formula = cell["column"] - 1, source.find(f"{{{SHEET_MAIN_NS}}}f")
            row[at] = self._text(cell["value"], self._formats.get(cell["style_id"], ""))
            if formula is not None and (row[at] or source.get("t") == "str"):
                formulas.append((row, at, FormulaCell(f"={formula.text or ''}")))
            elif formula is not None:
                row[at] = FormulaCell(f"={formula.text or ''}")
        return number, row

    def _text(self, value: Any, number_format: str) -> str:
        if value is None or isinstance(value, str):
            text = unescape(value or "").encode(errors="replace").decode()
            return re.sub("[\r\n]+", " ", re.sub("[\u200b\ufeff]", "", text)).strip()
        if isinstance(value, datetime.datetime | datetime.time | datetime.timedelta):
            days = to_excel(value, self._reader.wb.epoch)  # type: ignore[no-untyped-call]
            if days >= 0 and (days < 3 or isinstance(value, datetime.timedelta)):
                value = datetime.timedelta(days=days)
        if isinstance(value, datetime.datetime):
            # A bare date is no midnight: it is what some spreadsheets make of a typed 10.05.
            if value.time() == datetime.time() and "h" not in number_format.lower():
                return str(value.date())
            return (value + datetime.timedelta(seconds=0.5)).isoformat(" ", "seconds")
        if type(value) is int and 0 <= value < 100 and _FOUR_FIGURES.fullmatch(number_format):
            return f"{value:04}"
        return as_cell(value)

    def _fill_merged(self, rows: dict[int, list[str]], reference: str) -> None:
        """Copy a train or station that is merged down a column into each of its rows."""
        left, top, right, bottom = (each or 0 for each in range_boundaries(reference))
        cell = "".join(rows.get(top, [])[left - 1 : left]) if left == right else ""
        is_word = re.search(r"[^\W\d]", cell) and not re.match(r"(?i)#|(meeting|crossing)$", cell)
        if cell.isdigit() or (is_word and not is_time(cell) and any(map(is_time, rows[top]))):
            self._spend(bottom - top)
            for row in filter(None, map(rows.get, range(top, bottom + 1))):
                self._spend(max(0, left - len(row)))
                row += [""] * (left - len(row))
                row[left - 1] = rows[top][left - 1]

    def _spend(self, cells: int) -> None:
        self._cells += cells
        if self._cells > MAX_CELLS:
            raise _TooLarge


def write_workbook(rows: Iterable[Sequence[Cell]]) -> bytes:
    """Return an .xlsx file of the rows. openpyxl builds it in a temporary file."""
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet("Timetable")
    for letter in "ABCDEFGH":
        sheet.column_dimensions[letter].width = 18

    def stored(cell: Cell) -> object:
        if isinstance(cell, datetime.timedelta):
            time = WriteOnlyCell(sheet, cell / datetime.timedelta(days=1))
            time.number_format = "[hh]:mm"
            return time
        if isinstance(cell, str):  # text that looks like one of Excel's escapes
            return re.sub("_(?=x[0-9A-Fa-f]{4}_)", "_x005F_", cell)
        # A spreadsheet keeps only so many digits of a number.
        return str(cell) if cell and cell >= 10**11 else cell

    # openpyxl would turn a KeyboardInterrupt into a TypeError, so it comes only between rows.
    with deferring_signals() as deliver_signals, reporting_os_errors(TEMPORARY_FILE, "write"):
        try:
            for row in rows:
                deliver_signals()
                sheet.append([stored(cell) for cell in row])
            book.save(file := io.BytesIO())
        finally:
            # Left open, its generators would each print a traceback when they are collected.
            for name in ("_rows", "_writer"):
                with suppress(Exception):
                    getattr(sheet, name).close()
    return file.getvalue()
