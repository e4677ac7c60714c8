"""Stage 1 for a workbook: the cells of an .xlsx sheet, as text."""

from __future__ import annotations

import datetime
import io
import re
import warnings
from collections.abc import Callable, Iterator
from itertools import islice
from typing import Any

import openpyxl
from openpyxl.utils import column_index_from_string, get_column_letter
from openpyxl.utils.datetime import to_excel

from pegasus.errors import quoted
from pegasus.railway.reading.names import some
from pegasus.railway.reading.problem_log import ProblemLog
from pegasus.railway.reading.values import FormulaCell, NumberCell, may_be_time
from pegasus.railway.reading.workbook_parts import (
    LARGEST_UNPACKED,
    TooLarge,
    plain_workbook,
    read_parts,
)

MOST_CELLS = 4_000_000  # with the empty ones to the left of others
LAST_ROW = 2**20
_FOUR_FIGURES = re.compile(r'00[\\": ]*00')  # a format that shows 20 as 0020 or 00:20
_HIDDEN = re.compile(rb"""<(?:\w+:)?(row|col)\s(?=[^<>]*\bhidden=["'](?:1|true))([^<>]*)""")
_UNCALCULATED = re.compile(rb"""fullCalcOnLoad=["'](?:1|true)""")
_MERGED_DOWN = re.compile(rb"""mergeCell\s+ref=["']([A-Z]{1,3})([0-9]{1,7}):\1([0-9]{1,7})\b""")

SheetRows = dict[int, list[str]]  # the rows that hold anything, by their numbers


class _Metered(io.BytesIO):
    """An uncompressed workbook that can be read only so much, however its parts refer to others."""

    cells = size = 0

    def read(self, size: int | None = -1, /) -> bytes:
        data = super().read(size)
        self.size += len(data)
        self.spend(0)
        return data

    def spend(self, cells: int) -> None:
        self.cells += cells
        if self.cells > MOST_CELLS or self.size > 2 * LARGEST_UNPACKED:
            raise TooLarge


def sheet_rows(
    data: bytes, log: ProblemLog, is_data: Callable[[list[str]], bool]
) -> Iterator[tuple[int, list[str]]]:
    """The rows of the first visible sheet that has data."""
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles, which we do not use
            title, others, rows, xml = _load(read_parts(data), is_data)
    except TooLarge:
        cause = f"the workbook is too large, since the limit is {MOST_CELLS:,} cells"
        log.stop(None, f"{cause}: save the sheet as CSV")
    except Exception as error:  # damage shows as almost any kind of error, from deep in a library
        cause = f"cannot read it as an .xlsx workbook ({quoted(str(error))})"
        log.stop(None, f"{cause}: save it as .xlsx again, or as CSV")
    if others:
        advice = "to read another, move it to the front"
        rest = ", ".join(map(quoted, others[:5])) + (" or the rest" if others[5:] else "")
        log.warn(None, f"only the sheet {quoted(title)} is read, and not {rest}: {advice}")
    _warn_of_hidden(rows, xml, log)
    return iter(rows.items())


def _warn_of_hidden(rows: SheetRows, xml: bytes, log: ProblemLog) -> None:
    """Whoever hid them may think that they are gone."""
    hidden_rows, columns = [], set[int]()
    for tag, attributes in _HIDDEN.findall(xml) if b"hidden" in xml else ():
        numbers = dict(re.findall(rb"""\b(r|min|max)=["']([0-9]{1,7})\b""", attributes))
        if tag == b"row" and int(numbers.get(b"r", 0)) in rows:
            hidden_rows.append(int(numbers[b"r"]))
        elif tag == b"col" and len(columns) < 2**14:
            last = min(2**14, int(numbers.get(b"max", 0)))
            columns.update(range(int(numbers.get(b"min", 1)), last + 1))
    filled = {at for row in rows.values() if columns for at, cell in enumerate(row, 1) if cell}
    letters = [get_column_letter(column) for column in sorted(columns & filled)]
    for noun, names in (("row", list(map(str, hidden_rows))), ("column", letters)):
        if names:
            cause = f"what is hidden is read like the rest ({noun}{'s' * (len(names) > 1)}"
            line = hidden_rows[0] if noun == "row" else None
            log.warn(line, f"{cause} {some(names)}): delete it if it is not wanted")


def _load(
    parts: dict[str, bytes], is_data: Callable[[list[str]], bool]
) -> tuple[str, list[str], SheetRows, bytes]:
    """The sheet's title, those of the others, its rows and its XML."""
    file = _Metered(data := plain_workbook(parts))
    sheets = _visible_sheets(file, results=False)
    epoch = sheets[0].parent.epoch
    chosen, rows = 0, SheetRows()
    for position, sheet in enumerate(sheets):
        texts = ((at, [_text(cell, epoch) for cell in row]) for at, row in _cells(sheet, file))
        found = {number: row for number, row in texts if any(row)}
        has_data = any(map(is_data, islice(found.values(), 200)))
        if has_data or not rows:
            chosen, rows = position, found
        if has_data:
            break
    if any(isinstance(cell, FormulaCell) for row in rows.values() for cell in row):
        file = _Metered(data)
        sheet = _visible_sheets(file, results=True)[chosen]
        results = {
            (number, column): _text(cell, epoch)
            for number, row in _cells(sheet, file)
            for column, cell in enumerate(row)
            if number in rows and isinstance(rows[number][column], FormulaCell)
            if cell.value is not None or cell.data_type == "str"
        }
        # A formula that has never been worked out stays as it is, and must not pass for no time.
        if not _are_placeholders(list(results.values()), parts):
            for (number, column), text in results.items():
                rows[number][column] = text
    # openpyxl tells of merged cells only if it holds every cell of them in memory.
    _fill_merged(rows, xml := parts[sheets[chosen]._worksheet_path], file)
    titles = [sheet.title for sheet in sheets]
    return titles.pop(chosen), titles, rows, xml


def _are_placeholders(results: list[str], parts: dict[str, bytes]) -> bool:
    """Return whether formulas have only the 0 that a library saves for want of their results."""
    asks_for_results = _UNCALCULATED.search(parts.get("xl/workbook.xml", b""))
    are_zero = {*results} <= {"0", "0000", "00:00:00"}
    return are_zero and (bool(asks_for_results) or results.count("00:00:00") > 2)


def _fill_merged(rows: SheetRows, xml: bytes, file: _Metered) -> None:
    """A train or station that is merged down a column belongs to each of its rows."""
    for letters, top, bottom in _MERGED_DOWN.findall(xml):
        column, span = column_index_from_string(letters.decode()), range(int(top), int(bottom) + 1)
        first = rows.get(span.start, [])[column - 1 : column]
        if first and (first[0].isdigit() or _is_name(first[0], rows[span.start])):
            file.spend(len(span))
            for row in filter(None, map(rows.get, span)):
                file.spend(max(0, column - len(row)))
                row += [""] * (column - len(row))
                row[column - 1] = first[0]


def _is_name(cell: str, row: list[str]) -> bool:
    is_word = re.search(r"[^\W\d]", cell) and not re.fullmatch(r"(?i)#.*|meeting|crossing", cell)
    return bool(is_word) and not may_be_time(cell) and any(map(may_be_time, row))


def _visible_sheets(file: _Metered, results: bool) -> list[Any]:
    book = openpyxl.load_workbook(file, read_only=True, data_only=results, keep_links=False)
    return [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]


def _cells(sheet: Any, file: _Metered) -> Iterator[tuple[int, tuple[Any, ...]]]:
    sheet.reset_dimensions()  # some programs write the wrong ones, which would lose rows
    for number, row in enumerate(sheet.iter_rows(), 1):
        file.spend(len(row))  # a cell in a far corner makes a small file vast
        if number > LAST_ROW:
            raise TooLarge
        if row:
            yield number, row


def _text(cell: Any, epoch: datetime.datetime) -> str:
    if (value := cell.value) is None:
        return ""
    if isinstance(value, datetime.datetime | datetime.time | datetime.timedelta):
        days = to_excel(value, epoch)  # type: ignore[no-untyped-call]
        if days >= 0 and (days < 3 or isinstance(value, datetime.timedelta)):
            minutes, seconds = divmod(round(days * 86400), 60)
            return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    if isinstance(value, datetime.datetime):
        # A bare date is no midnight: it is what some spreadsheets make of a typed 10.05.
        if value.time() == datetime.time() and "h" not in cell.number_format.lower():
            return str(value.date())
        return (value + datetime.timedelta(seconds=0.5)).isoformat(" ", "seconds")
    if type(value) is int and 0 <= value < 100 and _FOUR_FIGURES.fullmatch(cell.number_format):
        return f"{value:04}"
    if isinstance(value, int | float) and not isinstance(value, bool):
        return NumberCell(f"{value:.12g}" if isinstance(value, float) else value)
    if hasattr(value, "ref"):  # an array formula
        return FormulaCell(getattr(value, "text", None) or "=")
    if cell.data_type == "f":
        return FormulaCell(value)
    return re.sub("[\r\n]+", " ", re.sub("[\u200b\ufeff]", "", str(value))).strip()
