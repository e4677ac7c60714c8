"""A timetable or one of its lists as a file, which is read back with the same numbers and names."""

from __future__ import annotations

import datetime
import io
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import count, islice
from pathlib import Path
from typing import TypeVar

from pegasus.context import file_context, warn
from pegasus.errors import InputError, Problem, printable
from pegasus.files import (
    TEMPORARY_FILE,
    deferring_signals,
    note_inputs,
    reporting_os_errors,
    write_files,
)
from pegasus.railway.grid_writing import Cell, check_grid, grid_rows
from pegasus.railway.job import Delays
from pegasus.railway.names import Names
from pegasus.railway.timetable import Key, Timetable, clock

Line = TypeVar("Line")

_LONGEST_COMMENT = 1000
_NOT_WRITTEN = (".bin", ".xls", ".xlsm", ".ods")
_FORMULA = r"""'*[\s"]*[-+=@\uff0d\uff0b\uff1d\uff20]"""
_LIKE_A_FORMULA = re.compile(rf"{_FORMULA}|'*(?:[\d.]+ ?)?#")  # or like a comment
# A spreadsheet may split a line at semicolons, whatever the quotes say, so a cell can begin there.
_FORMULA_WITHIN = re.compile(rf"(?<=[;,])(?={_FORMULA})")
_NEEDS_NO_QUOTES = {" ": re.compile(r"[\w.:+-]*"), ",": re.compile(r"(?![\d.:+-]+ )[\w .:+-]*")}


def save_timetable(timetable: Timetable, file: Path, comments: Iterable[str], grid: bool) -> None:
    with file_context():
        note_inputs(timetable.inputs)
        if grid:
            contents, losses = write_grid(timetable, file.suffix, comments)
        else:
            contents, losses = write_timetable(timetable, file.suffix, comments), []
        write_files({file: contents})
        for loss in losses:
            warn(Problem(str(file), None, loss))


def write_timetable(timetable: Timetable, suffix: str, comments: Iterable[str] = ()) -> bytes:
    """Return a workbook for `.xlsx`, CSV for `.csv`, and otherwise text. The comments head it."""
    suffix, heading = _checked(suffix), _heading(comments)
    if suffix not in (".csv", ".xlsx") and not timetable.names_in_cells:
        return "\n".join([*heading, timetable.text()]).encode()
    return _file(
        suffix, [*heading, *_naming_comments(timetable)], [_rows(timetable)], by_train=True
    )


def write_grid(
    timetable: Timetable, suffix: str, comments: Iterable[str] = ()
) -> tuple[bytes, list[str]]:
    """Return a grid, in the same kinds of file, and warnings of what it loses."""
    tables, naming = grid_rows(timetable)
    tables = [
        [[_kept_as_text(cell) if isinstance(cell, str) else cell for cell in row] for row in table]
        for table in tables
    ]
    contents = _file(_checked(suffix), _heading(comments), tables, footer=naming)
    return contents, list(check_grid(timetable, contents))


def _checked(suffix: str) -> str:
    suffix = suffix.lower()
    if suffix in _NOT_WRITTEN:
        advice = ", and make a tape image of that with `pegasus tape encode`" * (suffix == ".bin")
        cause = f"a timetable is not written in this form: write .txt, .csv or .xlsx{advice}"
        raise InputError(Problem(f"*{suffix}", None, cause))
    return suffix


def _heading(comments: Iterable[str]) -> list[str]:
    return [f"# {printable(comment)[:_LONGEST_COMMENT]}" for comment in comments]


def _file(
    suffix: str,
    heading: list[str],
    tables: Sequence[Iterable[list[Cell]]],
    footer: Sequence[str] = (),
    by_train: bool = False,
) -> bytes:
    """Return tables between comments, with a blank line after each table that more follows."""

    def joined(
        comment: Callable[[str], Line], parts: Iterable[Iterable[Line]], gap: Line
    ) -> list[Line]:
        lines = [*map(comment, heading)]
        for part in parts:
            lines += [*part, gap]
        return [*lines, *map(comment, footer)] if footer else lines[:-1]

    heading, footer = ([_FORMULA_WITHIN.sub("'", it) for it in part] for part in (heading, footer))
    if suffix == ".xlsx":
        return _workbook(joined(lambda text: list[Cell]([text]), tables, []))
    if suffix == ".csv":
        parts = ((",".join(_typed(cell, ",") for cell in row) for row in it) for it in tables)
        lines = joined(lambda it: _quoted(it, ",") if {*",;"} & {*it} else it, parts, "")
        text = "".join(line + "\n" for line in lines)
        return text.encode("ascii" if text.isascii() else "utf-8-sig")  # as spreadsheets need
    typed = ([[_typed(cell, " ") for cell in row] for row in table] for table in tables)
    aligned = (_aligned(rows, by_train) for rows in typed)
    lines = joined(lambda it: _quoted(it, " ") if it.endswith((",", ";")) else it, aligned, "")
    return "".join(line + "\n" for line in lines).encode()


def write_histograms(keys: Iterable[Key], timetable: Timetable) -> str:
    return "train,station\n" + "".join(f"{_typed_key(key, timetable)}\n" for key in keys)


def write_delays(delays: Delays, timetable: Timetable) -> str:
    return "run,train,station,minutes\n" + "".join(
        f"{run},{_typed_key(key, timetable)},{minutes}\n"
        for run, listed in delays.items()
        for key, minutes in listed.items()
    )


def _typed_key(key: Key, timetable: Timetable) -> str:
    typed = map(Names.as_typed, (timetable.train_names, timetable.station_names), key)
    return ",".join(_quoted(_kept_as_text(each), ",") for each in typed)


def _kept_as_text(name: str) -> str:
    return "'" * bool(_LIKE_A_FORMULA.match(name)) + _FORMULA_WITHIN.sub("'", name)


def _naming_comments(timetable: Timetable) -> Iterator[str]:
    """For the names that no cell will hold, and the numbers that a reader would not come to."""
    for noun, names, listed in (
        ("train", timetable.train_names, timetable.trains),
        ("station", timetable.station_names, timetable.stations),
    ):
        ours = [number for number in listed if number in names.unnumbered]
        theirs = {*listed, *names}.difference(ours)
        free = (number for number in count(1) if number not in theirs)
        astray = set() if ours == list(islice(free, len(ours))) else names.unnumbered
        for number, name in sorted(names.items()):
            if not (timetable.names_in_cells and number in listed) or number in astray:
                yield f"# {noun} {number} = {name}"


def _rows(timetable: Timetable) -> Iterator[list[Cell]]:
    """The header, and then the calls."""
    trains, stations = (
        _cells(names if timetable.names_in_cells else Names())
        for names in (timetable.train_names, timetable.station_names)
    )
    yield [
        *("train", "train-name")[: len(trains(0))],
        *("station", "station-name")[: len(stations(0))],
        *("arrival", "departure", "pre-train", "direction"),
    ]
    for call in timetable.calls:
        times = (
            None if time is None else datetime.timedelta(minutes=time)
            for time in (call.arrival, call.departure)
        )
        direction = call.kind if call.crossing or call.pre_train else None
        pre_train = trains(call.pre_train)[0] or None
        yield [*trains(call.train), *stations(call.station), *times, pre_train, direction]


def _cells(names: Names) -> Callable[[int], list[Cell]]:
    """What stands for a number: itself or its name, and a column of names if any has both."""
    texts = {at: _kept_as_text(name) for at, name in names.items()}
    width = 2 if names.keys() - names.unnumbered else 1

    def cells(number: int) -> list[Cell]:
        name = texts.get(number)
        both: list[Cell] = [name, None] if name and number in names.unnumbered else [number, name]
        return both[:width]

    return cells


def _typed(cell: Cell, divider: str) -> str:
    if cell is None:
        return "-" if divider == " " else ""
    if isinstance(cell, datetime.timedelta):
        minutes = cell // datetime.timedelta(minutes=1)
        return clock(minutes) if divider == " " else f"{minutes // 60:02}:{minutes % 60:02}"
    return _quoted(str(cell), divider)


def _quoted(text: str, divider: str) -> str:
    plain = _NEEDS_NO_QUOTES[divider].fullmatch(text)
    return text if plain else '"' + text.replace('"', '""') + '"'


def _aligned(rows: list[list[str]], by_train: bool) -> Iterator[str]:
    """Yield rows in columns, perhaps with a blank line before each train."""
    widths = [min(24, max(map(len, column))) for column in zip(*rows, strict=True)]
    for before, row in zip([rows[0], *rows], rows, strict=False):
        if by_train and row[0] != before[0]:
            yield ""
        yield "  ".join(map(str.ljust, row, widths)).rstrip()


def _workbook(rows: Iterable[Sequence[Cell]]) -> bytes:
    """Return an .xlsx file of the rows. openpyxl builds it in a temporary file."""
    import openpyxl  # it is slow to import
    from openpyxl.cell import WriteOnlyCell

    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet("Timetable")
    for letter in "ABCDEFGH":
        sheet.column_dimensions[letter].width = 18

    def stored(cell: Cell) -> object:
        if isinstance(cell, datetime.timedelta):
            time = WriteOnlyCell(sheet, cell / datetime.timedelta(days=1))
            time.number_format = "[hh]:mm"
            return time
        # A spreadsheet keeps only so many digits of a number.
        return str(cell) if isinstance(cell, int) and cell >= 10**11 else cell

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
