"""A timetable's file, read and written."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, fields
from itertools import groupby, islice
from os import PathLike
from pathlib import Path

from pegasus.context import Question, current, file_context, warn
from pegasus.errors import InputError, Problem, ProblemLog, Warn, as_path, quoted, raise_if_any
from pegasus.files import LARGEST_FILE, note_inputs, write_files
from pegasus.formats.calls import NAMING, TIMES, call_rows, make_timetable, naming_comments
from pegasus.formats.cells import Cell, write_csv, write_text
from pegasus.formats.grid import words
from pegasus.formats.grid.sides import ROWS, Rows
from pegasus.formats.grid.trains import read_grid
from pegasus.formats.grid.writing import check_grid, grid_rows
from pegasus.formats.header import Columns
from pegasus.formats.layout import is_grid
from pegasus.formats.names import comment_cell, unescaped
from pegasus.formats.records import TOO_MANY_CALLS, Comment, Contents, Record
from pegasus.formats.slips import check_for_slips
from pegasus.formats.sources import Data, Sheet, is_read, read_sheets
from pegasus.formats.table import Table
from pegasus.formats.values import is_blank
from pegasus.railway import timetable as railway
from pegasus.railway.defaults import with_defaults
from pegasus.railway.job import Job
from pegasus.railway.timetable import MAX_CALLS
from pegasus.railway.validation import check_timetable

COLUMNS = ("train", "station", "arrival", "departure", "pre-train", "direction")


@dataclass(frozen=True, eq=False, repr=False)
class Timetable(railway.Timetable):
    """The timetable that users are given: it knows what else its file held, and can be written."""

    inputs: frozenset[Path | int] = frozenset()  # not to be written
    comments: Sequence[Comment] = ()
    days: Mapping[int, str] = field(default_factory=dict)  # by train, unless all run on the same

    @staticmethod
    def of(plain: railway.Timetable) -> Timetable:
        if isinstance(plain, Timetable):
            return plain
        return Timetable(**{each.name: getattr(plain, each.name) for each in fields(plain)})

    @property
    def options(self) -> dict[str, int]:
        """The job options that suit it, which a report takes by default."""
        job = with_defaults(Job(self), given={})
        connects = any(call.waits and not call.crossing for call in self.calls)
        names = ("compulsory_stop", *["changing_time"] * connects, "mean", "deviation")
        return {name: getattr(job, name) for name in names}

    def write(
        self, file: str | PathLike[str], comments: Iterable[str] = (), *, grid: bool = False
    ) -> None:
        """Write a list of calls or a grid: a workbook for `.xlsx`, CSV for `.csv`, or else text."""
        path = as_path("file", file)
        with file_context():
            note_inputs(self.inputs)
            if grid:
                contents, losses = write_grid(self, path.suffix, comments)
            else:
                contents, losses = write_timetable(self, path.suffix, comments), []
            write_files({path: contents})
            for loss in losses:
                warn(Problem(str(path), None, loss))

    def refuse_different_days(self) -> None:
        """Raise InputError unless every train may meet every other."""
        for train, days in self.days.items():
            first = next(iter(self.days))
            if _plain(days) != _plain(self.days[first]):
                cause = f"{self.train(first)} runs on {quoted(self.days[first])} and"
                cause += f" {self.train(train)} on {quoted(days)}, so they may not meet"
                advice = "keep only the trains that run on one day, and write that day for each"
                raise InputError(Problem(self.file, None, f"{cause}: {advice}"))


def read_timetable(
    data: Data,
    file: str,
    warn: Warn = lambda problem: None,
    rows: Rows | None = None,
    sheets: Sequence[str] = (),
) -> Timetable:
    """Read a list of calls or a grid. `rows` and `sheets` settle what the file leaves open."""
    log, contents = ProblemLog(file), Contents([], [], [])
    for sheet in read_sheets(data, log, True, sheets):
        columns = Columns(COLUMNS, required=4)
        has_grid = is_grid(sheet, columns, has_sides=bool(rows))
        records, comments, stations = read_grid(sheet, rows) if has_grid else _list(sheet, columns)
        before = len(contents.records)
        contents.comments.extend(it._replace(position=it.position + before) for it in comments)
        contents.records.extend(records)
        contents.stations.extend(stations)
    if len(records := contents.records) > MAX_CALLS:
        log.stop(records[MAX_CALLS].line, TOO_MANY_CALLS)
    if not (records or log.errors):
        log.stop(None, "there are no calls: give a line for each train at each station")

    timetable, refused = make_timetable(contents, log)
    check_timetable(timetable, log, refused)
    raise_if_any(log.errors)
    check_for_slips(timetable, contents, log)
    log.finish(warn)
    days: dict[int, str] = {}
    for call, record in zip(timetable.calls, records, strict=True):
        if "days" in record.cells and not _plain(days.get(call.train, "")):
            days[call.train] = unescaped(record.cells["days"])
    return Timetable(
        *(timetable.calls, file, timetable.train_names, timetable.station_names),
        comments=[it for it in contents.comments if it.is_beside or not NAMING.fullmatch(it.text)],
        days=days if len({*map(_plain, days.values())}) > 1 else {},
    )


def _plain(days: str) -> str:
    """Return a key by which days match, which is empty if none are given."""
    return re.sub(r"(?<=[a-z]{2})[a-z]+| ", "", days.casefold()) if days.strip("- ") else ""


def _list(sheet: Sheet, columns: Columns) -> Contents:
    log, table, records = sheet.log, Table(sheet.log, columns), list[Record]()
    as_grid = f". For a grid, write {words.CORNERS}"
    for record in islice(table.records(sheet.rows), MAX_CALLS + 1):
        records.append(record)
        if table.unknown_header and (log.errors or table.unknown_header.filled()[4:]):
            break
    trains = [list(its) for _, its in groupby(records, lambda record: record.cells.get("train"))]
    if table.unknown_header and (log.errors or not _shows_its_columns(trains)):
        if any(its[1:] for its in trains):
            table.refuse_unknown_header()
        table.refuse_unknown_header(as_grid + current().ask(Question(log.source, "rows", ROWS)))
    if records and not (columns.header or log.errors):
        if not any(record.cells.get(column) for record in records for column in TIMES):
            log.stop(None, f"no line has a time: each should give {columns}")
        has_waits = any(re.search(r"[^\W0]", it.cells.get("pre-train", "")) for it in records)
        are_lone = len({it.cells.get("train") for it in records}) == len(records)
        if are_lone and (records[1:] or table.titles) and not has_waits:
            cause = "no train has a second call, so none can be delayed"
            log.doubt(None, f"{cause}: if this is a list, head its columns {columns}{as_grid}")
    if days := words.days_in(sheet.name):
        for record in records:
            record.cells.setdefault("days", days)
    return Contents(records, table.comments, [])


def _shows_its_columns(trains: list[list[Record]]) -> bool:
    """Return whether calls under unknown headings can only be in the usual order of columns."""
    cells = [(its[0].cells, its[-1].cells) for its in trains]
    have_ends = all(
        is_blank(first.get("arrival", "")) and is_blank(last.get("departure", ""))
        for first, last in cells
    )
    are_numbered = all(
        words.is_train_number(first["train"])
        and not words.is_train_number(first.get("station", ""))
        for first, _ in cells
    )
    return all(its[1:] for its in trains) and (have_ends or are_numbered)


def write_timetable(
    timetable: railway.Timetable, suffix: str, heading: Iterable[str] = ()
) -> bytes:
    """Return a list of calls: a workbook for `.xlsx`, CSV for `.csv`, and otherwise text."""
    timetable, suffix = Timetable.of(timetable), _checked(suffix)
    is_text, names = suffix not in (".csv", ".xlsx"), list(naming_comments(timetable))
    is_tape = is_text and not (timetable.names_in_cells or timetable.days)
    notes: dict[tuple[int, bool], list[Cell]] = {}
    for text, _, position, is_beside in timetable.comments:
        notes.setdefault((position, is_beside), []).append(comment_cell(unescaped(text, False)))

    def rows() -> Iterator[Sequence[Cell]]:
        top = [*map(comment_cell, heading), *notes.pop((0, False), []), *map(comment_cell, names)]
        yield from ([cell] for cell in top)
        calls = call_rows(timetable, timetable.days)
        header = next(calls)
        yield from ([[]] if names else []) if is_tape else [header]
        for at, call in enumerate(timetable.calls):
            yield from [[]] * (is_text and timetable.is_first(at) and not (is_tape and at == 0))
            yield from ([cell] for cell in notes.get((at, False), []))
            yield [*(call.text().split() if is_tape else next(calls)), *notes.get((at, True), [])]
        yield from ([cell] for cell in notes.get((len(timetable.calls), False), []))
        yield from [[], ["L"]] * is_tape

    return _file(rows(), suffix, lined_up=not is_tape)


def write_grid(
    timetable: railway.Timetable, suffix: str, heading: Iterable[str] = ()
) -> tuple[bytes, list[str]]:
    """Return a grid, in the same kinds of file, and warnings of what it loses."""
    timetable = Timetable.of(timetable)
    notes = [
        f"{timetable.describe(position)}: {text}" if is_beside else text
        for text, _, position, is_beside in timetable.comments
    ]
    top = ([comment_cell(unescaped(text, False))] for text in (*heading, *notes))
    contents = _file([*top, *grid_rows(timetable, timetable.days)], _checked(suffix))
    losses = check_grid(timetable, lambda: read_timetable(contents, f"the grid{suffix}"))
    return contents, list(losses)


def _checked(suffix: str) -> str:
    suffix = suffix.lower()
    if suffix in (".bin", ".xlsm", ".xltx") or not is_read(f"file{suffix}"):
        advice = ", and make a tape image of that with `pegasus tape encode`" * (suffix == ".bin")
        cause = f"a timetable is not written in this form: write .txt, .csv or .xlsx{advice}"
        raise InputError(Problem(f"*{suffix}", None, cause))
    return suffix


def _file(rows: Iterable[Sequence[Cell]], suffix: str, lined_up: bool = True) -> bytes:
    if suffix == ".xlsx":
        from pegasus.formats.workbook import write_workbook  # openpyxl is slow to import

        return write_workbook(rows)
    text = write_csv(rows) if suffix == ".csv" else write_text(rows, lined_up)
    if len(text.encode()) > LARGEST_FILE:
        cause = f"it would be larger than the {LARGEST_FILE >> 20} MB that can be read"
        raise InputError(Problem(f"*{suffix}", None, f"{cause}: write .xlsx, or else divide it"))
    # Spreadsheets need the byte-order mark, and so does a command that is given --encoding again.
    assumed = current().encoding or ("ascii" if suffix == ".csv" else "utf-8")
    return text.encode("utf-8" if text.encode() == text.encode(assumed, "replace") else "utf-8-sig")
