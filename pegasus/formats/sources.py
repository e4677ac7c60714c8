"""What a user gives, be it a file, an open file or values in Python, as sheets of rows."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain
from os import PathLike
from pathlib import Path, PurePath
from typing import IO, TYPE_CHECKING, Any, NamedTuple

from pegasus.context import Question, current
from pegasus.errors import InputError, OptionError, Problem, ProblemLog, quoted
from pegasus.files import decode_text, note_inputs, read_bytes
from pegasus.formats import cells
from pegasus.formats.cells import Row, looks_like_data, split_comment
from pegasus.formats.values import YEAR, FormulaCell, as_cell, is_near_time, is_time
from pegasus.wording import with_and

if TYPE_CHECKING:
    from pegasus.formats.workbook import Worksheet

Source = str | PathLike[str] | IO[Any] | Iterable[Any]  # the last takes in a DataFrame
Data = bytes | str | list[list[str]]  # a file, its text, or cells that a caller has

_WORKBOOKS = (".xlsx", ".xlsm", ".xltx")
_IMPORT = "make a timetable of a GTFS feed with `pegasus import-gtfs`"
_NOT_READ = {
    ".xls .xlsb .ods .fods .numbers": "save it as .xlsx or CSV",
    ".pdf .doc .docx .odt .pages .rtf .ppt .pptx .htm .html .png .jpg .jpeg .gif .tif .tiff .bmp"
    " .webp .heic": "copy its table into a spreadsheet, and save that as .xlsx or CSV",
    ".json .xml .ics .db .sqlite .parquet": "save its calls as CSV, with a header and a line each",
    ".zip .gz .tgz .bz2 .xz .7z .rar .tar .zst": f"unpack it and give the file, or {_IMPORT}",
}
_ADVICE = {suffix: advice for suffixes, advice in _NOT_READ.items() for suffix in suffixes.split()}

# The machine's own language, which means just what it says.
_CALL = r"\d+ +\d+(?: +(?:\d+\.\d\d\+?|--\.--|-)){2}(?: +\d+){0,2}"
_NUMBERS = r"\d+(?: +\d+)+"
_NOT_TAPE = r"(?m)^(?! *+(?:{}|L)? *+(?:#|$))"


class Sheet(NamedTuple):
    """The rows of a text, or of one sheet of a workbook."""

    head: list[Row]  # the first, without their comments
    rows: Iterator[Row]  # all of them
    log: ProblemLog
    name: str = ""


def read_source(source: Any, argument: str) -> tuple[Data, str]:
    """Return a source's contents, and its name for messages, which may be the argument's."""
    if isinstance(source, str | PathLike):
        if os.path.isdir(source):  # noqa: PTH112 (which never raises)
            raise InputError(
                Problem(str(source), None, f"it is a folder: give a file, or {_IMPORT}")
            )
        return read_bytes(Path(source)), str(Path(source))
    if hasattr(source, "itertuples"):  # a DataFrame. Its index counts if it has a name, or is text
        indexed = any(source.index.names) or source.index.dtype.kind == "O"
        source = source.reset_index() if indexed else source
        header = [re.sub(r"^(Unnamed: \d+|index)$", "", str(each)) for each in source.columns]
        source = [header, *source.itertuples(index=False)]
    elif hasattr(source, "read"):
        name = getattr(source, "name", None)
        note_inputs([Path(name)] if isinstance(name, str) else [])
        return source.read(), name if isinstance(name, str) else argument
    rows: list[Any] = list(source) if isinstance(source, Iterable) else [None]
    if rows and all(isinstance(row, Mapping) for row in rows):
        header = list(dict.fromkeys(key for row in rows for key in row))
        rows = [header, *([row.get(key) for key in header] for row in rows)]
    if not all(isinstance(row, list | tuple) for row in rows):
        kinds = "a file's name, an open file, a list of dicts or of rows, or a DataFrame"
        raise OptionError(argument, f"is of type {type(source).__name__}, but must be {kinds}")
    return [list(map(as_cell, row)) for row in rows], argument


def is_read(file: str) -> bool:
    """Return whether a file's suffix is not that of some other format."""
    return PurePath(file).suffix.lower() not in _ADVICE


def refuse_other_format(file: str) -> None:
    suffix = PurePath(file).suffix.lower()
    if suffix in _ADVICE:
        raise InputError(Problem(file, None, f"a {suffix} file is not read: {_ADVICE[suffix]}"))
    if PurePath(file).name == "stop_times.txt":
        raise InputError(Problem(file, None, f"this is part of a feed: {_IMPORT}"))


def is_workbook(data: Data, file: str) -> bool:
    """Return whether a file is an .xlsx workbook. A pipe or a stream has no suffix to say so."""
    suffix = PurePath(file).suffix.lower()
    return isinstance(data, bytes) and (suffix in _WORKBOOKS if suffix else data[:4] == b"PK\3\4")


def read_sheets(data: Data, log: ProblemLog, timed: bool, names: Sequence[str] = ()) -> list[Sheet]:
    """Return a text as one sheet, or the sheets with these names. A `timed` file is a timetable."""
    refuse_other_format(log.file)
    if isinstance(data, bytes) and is_workbook(data, log.file):
        from pegasus.formats.workbook import read_workbook  # openpyxl is slow to import

        chosen, sheets = _choose(read_workbook(data, log), names, timed, log), []
        for each in chosen:
            own = log.part(f"{log.file}, sheet {quoted(each.name)}") if chosen[1:] else log
            _refuse_hidden(each, timed, own)
            sheets.append(_sheet(_rows(each.rows.items(), own), own, timed, each.name))
        return sheets
    if names:
        raise OptionError("sheets", "is only for an .xlsx workbook")
    if isinstance(data, list):
        return [_sheet(_rows(enumerate(data, 1), log), log, timed)]
    text = decode_text(data, log.file)
    lines = cells.text_lines(text, log)
    log.is_literal = not re.search(_NOT_TAPE.format(_CALL if timed else _NUMBERS), text)
    return [_sheet(cells.split_lines(lines, log, timed), log, timed)]


def _rows(numbered: Iterable[tuple[int, list[str]]], log: ProblemLog) -> Iterator[Row]:
    for number, row in numbered:
        if sum(map(len, row)) > cells.MAX_LINE_LENGTH:
            log.stop(number, cells.too_long(max(row, key=len)))
        if any(row):
            yield Row(number, row)


def _sheet(rows: Iterator[Row], log: ProblemLog, timed: bool, name: str = "") -> Sheet:
    head, rows = _head(rows)
    # A spreadsheet that does not know the delimiter puts each whole line in one cell.
    if all(len(row.filled()) == 1 for row in head):
        head, rows = _head(cells.split_lines(map(_as_line, rows), log, timed))
    return Sheet(head, rows, log, name)


def _as_line(row: Row) -> tuple[int, str]:
    return row.line, " ".join(row.filled())


def _head(rows: Iterator[Row]) -> tuple[list[Row], Iterator[Row]]:
    """Return the first rows that are not comments, and all the rows again."""
    head, taken = list[Row](), []
    while len(head) < cells.SAMPLE and (row := next(rows, None)):
        taken.append(row)
        row = row if row.cells[0] == "#" and row.cells[1:] else split_comment(row)[0]
        head += [row] * any(row.cells)
    return head, chain(taken, rows)


def _choose(
    sheets: list[Worksheet], names: Sequence[str], timed: bool, log: ProblemLog
) -> list[Worksheet]:
    by_name = {sheet.name.casefold().strip(): sheet for sheet in sheets}
    for name in (name for name in names if name.casefold().strip() not in by_name):
        visible = with_and([quoted(sheet.name) for sheet in sheets], 10)
        log.stop(None, f"no visible sheet is called {quoted(name)}: there are {visible}")
    if names:
        return [by_name[name] for name in dict.fromkeys(it.casefold().strip() for it in names)]
    found = [sheet for sheet in sheets if sheets[1:] and _has_data(sheet, timed)]
    if found[1:]:
        titles = [sheet.name for sheet in found]
        cause = f"the sheets {with_and(list(map(quoted, titles)), 10)} seem to have"
        cause += f" {'times' if timed else 'data'}: hide those that are not wanted"
        log.stop(None, cause + timed * current().ask(Question(log.file, "sheets", titles)))
    if not (found := found or [sheet for sheet in sheets if sheet.rows][:1] or sheets[:1]):
        log.stop(None, "the workbook has no visible sheet")
    for sheet in (sheet for sheet in sheets if sheet.rows and sheet is not found[0]):
        log.warn(None, f"the sheet {quoted(sheet.name)} has no table, and is not read")
    return found


def _has_data(sheet: Worksheet, timed: bool) -> bool:
    """Tell a sheet of data from a cover or notes, which may have a year or the time of printing."""
    rows = (items for items in map(_items, sheet.rows.values()) if items[1:])
    if timed:
        cells = (it for items in rows for it in items if not YEAR.fullmatch(it))
        figures = [it for it in cells if is_time(it) or is_near_time(it) or it.isdigit()]
        return bool(figures[1:]) and any(is_time(it) or is_near_time(it) for it in figures)
    return any(looks_like_data(items) or "train" in map(str.lower, items) for items in rows)


def _items(row: list[str]) -> list[str]:
    """Return a row's filled cells, or the parts of its only one if that is a line of data."""
    filled = list(filter(None, row))
    is_line = len(filled) == 1 and (looks_like_data(filled) or re.search(r"[,;]\S", filled[0]))
    return re.split(r"[\s,;]+", filled[0]) if is_line else filled


def _is_time(cell: str) -> bool:
    return is_time(cell) or isinstance(cell, FormulaCell)


def _refuse_hidden(sheet: Worksheet, timed: bool, log: ProblemLog) -> None:
    """Refuse hidden data, since whoever hid it may think that it is gone."""
    places = {
        place: number
        for number, place, row in sheet.hidden()
        if (any(map(_is_time, _items(row))) if timed else place.startswith("row"))
    }
    if places:
        cause = f"{with_and(list(places), 5)} {'are' if len(places) > 1 else 'is'} hidden"
        advice = "show what is meant to be read, and delete the rest"
        log.stop(None, f"{cause}, with {'times' if timed else 'data'}: {advice}")
