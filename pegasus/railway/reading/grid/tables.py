"""The rows of a grid, sorted into tables: each has a heading, perhaps rows of marks, and a body."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from pegasus.railway.reading.comments import is_error
from pegasus.railway.reading.grid import text, words
from pegasus.railway.reading.problem_log import ProblemLog
from pegasus.railway.reading.rows import RULE, SPACES, Row, looks_like_data

_FIGURES = re.compile(r"\d\W?\d\d")
_BAR_IN_HEADING = re.compile(r"\| *\d?[^\W\d]")
_COMMENT = re.compile(r"(?:^|\s)#(?:\s|$)")
_REMARKS = re.compile(r"(?i)(?:platform|plat|notes?|days?|operator|class)\b.{0,12}")
_HEADS_NUMBERS = re.compile(r"(?i)(?:service|headcode|class|platform)(?:\W*(?:no|number))?s?\W*")


@dataclass
class GridTable:
    heading: Row
    marks: list[Row]  # rows of arr and dep, or of am and pm
    body: list[Row] = field(default_factory=list)


def divided_alike(rows: Iterable[Row]) -> list[Row]:
    """Without comments, and all by one divider, though a `|` for no call may look like another."""
    rows = [row for row in rows if not is_comment(row) and not RULE.fullmatch("".join(row.cells))]
    timed = [row for row in rows if _FIGURES.search(" ".join(row.cells[1:]) or row.text)]
    headings = [row for row in rows if has_corner(row) or not _FIGURES.search(" ".join(row.cells))]

    def divides_all(divider: str) -> bool:
        def has_it(row: Row) -> bool:
            return divider == row.divider or divider in row.text

        if divider == "|":  # only a heading has a name after one
            is_headed = any(_BAR_IN_HEADING.search(row.text) for row in rows)
            is_headed |= any(has_it(row) and has_corner(row) for row in headings)
        else:
            is_headed = not headings or any(map(has_it, headings))
        others = [row for row in timed if not has_it(row)]
        # A title or a note may have a year or a time in it.
        misfits = [row for row in others if row.divider != SPACES or looks_like_data(row.cells)]
        return is_headed and 2 * len(others) <= len(timed) and 10 * len(misfits) <= len(timed)

    votes = Counter(row.divider for row in timed)
    choices = sorted("\t;,|", key=lambda divider: (divider == "|", -votes[divider]))
    divider = next(filter(divides_all, choices), SPACES) if timed else SPACES
    is_one_column = all(row.undivided for row in timed)
    divided = (_divided(row, divider, is_one_column) for row in rows)
    return [row for row in divided if any(row.cells)]


def is_comment(row: Row) -> bool:
    return bool(row.comment) and not is_error(first_cell(row), typed=True)


def first_cell(row: Row) -> str:
    return next(filter(None, row.cells), "")


def has_corner(row: Row) -> bool:
    return words.is_corner(first_cell(row))


def _divided(row: Row, divider: str, is_one_column: bool) -> Row:
    if divider == SPACES:
        return row._replace(cells=[word.text for word in text.split(row)], divider=SPACES)
    if row.undivided and not is_one_column:  # a title, or a station with no times
        row = row._replace(cells=list(row.undivided), divider=divider)
    elif row.text and row.divider != divider:
        row = row.divided_by(divider)
    for at, cell in enumerate(row.cells):
        if "#" in cell and (comment := _COMMENT.search(cell)):
            return row._replace(cells=[*row.cells[:at], cell[: comment.start()].strip()])
    return row


def rows_of_times(rows: Sequence[Row]) -> list[bool]:
    """Which rows have times. Numbers such as 101 and 103 may be trains, or times."""
    cells = [[cell for cell in row.cells if cell][1:] or row.cells[1:] for row in rows]
    sure = [sum(map(words.is_sure_time, each)) for each in cells]
    likely = [sum(map(words.is_time, each)) for each in cells]
    under = [count for row, count in zip(rows, likely, strict=True) if not has_corner(row)]
    has_points = 2 * sum(sure) > sum(under)
    margin = min((_indent(row) for row in rows), default=0)
    found: list[bool] = []
    for at, row in enumerate(rows):
        if _is_title(rows, at):
            found.append(False)
        elif has_corner(row):
            name, *rest = filter(None, row.cells)
            is_within = bool(at and found[-1] and any(sure[at + 1 : at + 2]))
            is_station = words.are_clock_times(rest[-1:]) or (
                is_within and words.may_be_station(name, rest, rows[at - 1].cells)
            )
            found.append(is_station if words.says_distance(name) else bool(sure[at]))
        elif has_points or not likely[at]:
            found.append(bool(sure[at]))
        else:  # with no station beside them, they are not times unless they follow others
            follows = bool(at) and found[-1] and rows[at - 1].line == row.line - 1
            is_bare = _indent(row) > margin and all(map(str.isdigit, filter(None, row.cells)))
            found.append(follows or not (is_bare or _HEADS_NUMBERS.fullmatch(first_cell(row))))
    return found


def _is_title(rows: Sequence[Row], at: int) -> bool:
    """Words set apart above a heading, such as From 9.00 to 11.00, or Winter 2026."""
    row = rows[at]
    if row.divider != SPACES or not any(map(has_corner, rows[at + 1 : at + 3])):
        return False
    return not at or (row.line > rows[at - 1].line + 1 and not looks_like_data(row.cells))


def _indent(row: Row) -> int:
    if row.divider == SPACES:
        return len(row.text) - len(row.text.lstrip())
    return next(at for at, cell in enumerate(row.cells) if cell)


def find_tables(rows: Sequence[Row], log: ProblemLog) -> list[GridTable]:
    """Of rows that are `divided_alike`."""
    timed = rows_of_times(rows)
    finder = _Finder([row for row, has_times in zip(rows, timed, strict=True) if has_times], log)
    between: list[Row] = []  # since the last row of times
    for row, has_times in zip(rows, timed, strict=True):
        if has_times:
            finder.take(between, row)
            between = []
        else:
            between.append(row)
    finder.end_table(between)
    return finder.tables


class _Finder:
    """Sorts the rows with no times into headings, marks, stations with no calls, and notes."""

    def __init__(self, timed: list[Row], log: ProblemLog) -> None:
        self.tables: list[GridTable] = []
        self._log = log
        if not timed:
            log.stop(None, "this looks like a grid, but no row has both a name and a time")
        self._first_with_x: Row | None = None
        self._times = timed[0].cells
        self._times_start = min(map(_first_time, timed))

    def take(self, between: list[Row], timed: Row) -> None:
        is_headed = any(has_corner(row) and any(row.cells[1:]) for row in between)
        if not (self.tables or is_headed):  # its one train may be called X
            self._first_with_x = next(filter(self._is_crossed_out, between), None)
        if heading := self._heading(between):
            above = [row for row in between if row.line < heading.line and not _is_marks(row)]
            self.end_table(above)
            marks = [row for row in between if row is not heading and _is_marks(row)]
            self.tables.append(GridTable(heading, marks))
            between = [row for row in between if row.line > heading.line and row not in marks]
        elif not self.tables:
            self._log.stop(timed.line, _no_heading(timed))
        self.pass_over(between)
        self.tables[-1].body.append(timed)

    def end_table(self, rows: list[Row]) -> None:
        """Below its last times, a bare name is a title or a footnote, and not a station."""
        self.pass_over([row for row in rows if self._names(row)])

    def pass_over(self, rows: list[Row]) -> None:
        for row in rows:
            body = self.tables[-1].body if self.tables else None
            is_remark = _REMARKS.fullmatch(first_cell(row)) or row.divider == SPACES
            if words.says_distance(first_cell(row)):
                name, *cells = filter(None, row.cells)
                if words.may_be_station(name, cells, self._times):
                    self._log.warn(row.line, f"{row} {words.TAKEN_FOR_DISTANCES}")
                continue
            if not self._names(row):
                if body is not None:  # a station at which nothing calls
                    body.append(row)
            elif body and row.line == body[-1].line + 1 and not is_remark:
                body.append(row)  # a station with slips for its times, which will be refused
            elif body is not None or row.divider != SPACES:
                advice = "begin it with # if it is a note"
                self._log.warn(row.line, f"{row} has no times, and is not read: {advice}")

    def _names(self, row: Row) -> list[str]:
        """What a row has in the place of times."""
        if self._is_crossed_out(row):
            return []
        if row.divider != SPACES:
            cells = row.cells[self._times_start :]
            return [it for it in cells if not (words.is_no_call(it) or it in ("a", "d"))]
        if has_corner(row):
            return row.cells[1:]
        last = text.split(row)[-1]
        is_station = words.is_no_call(last.text) or words.split_label(last.text).mark
        if is_station or last.end <= self._times_start or row.cells == ["L"]:
            return []
        return row.cells

    def _is_crossed_out(self, row: Row) -> bool:
        """Return whether it is a station with `x` for every train, and no heading for a train X."""
        name = first_cell(row)
        if row.divider == SPACES:
            cells = [word.text for word in text.split(row)[1:] if word.end > self._times_start]
        else:
            cells = row.cells[self._times_start :]
        is_heading = has_corner(row) or words.is_gap(name)
        is_heading |= any(name == first_cell(table.heading) for table in self.tables[-1:])
        is_crossed = all(map(words.is_gap, cells)) and not all(map(words.is_no_call, cells))
        return is_crossed and not (is_heading or row is self._first_with_x)

    def _heading(self, rows: list[Row]) -> Row | None:
        """Which of the rows above some times begins a new table, if any does."""
        wide = [row for row in rows if self._names(row) and not _is_remarks(row)]
        wide = [row for row in wide if not _is_marks(row)] or wide
        if self.tables:  # a station with slips for its times must not pass for a heading
            wide = [row for row in wide if self._may_follow(row, rows)]
        cornered = [row for row in wide if has_corner(row)]
        if len(wide) < 2 or wide[-1].divider == SPACES:
            return (cornered or wide)[-1] if wide else None
        widest = max(len(self._names(row)) for row in wide)
        for choice in (
            [row for row in cornered if any(map(words.says_train, row.cells[:3]))],
            [row for row in cornered if not words.says_distance(first_cell(row))],
            cornered,
            [row for row in wide if len(self._names(row)) == widest],
        ):
            if len(choice) == 1:
                return choice[0]
        cause = f"either this row or line {wide[-1].line} may name the trains"
        return self._log.stop(wide[0].line, f"{cause}: begin the one that does with Station")

    def _may_follow(self, row: Row, between: list[Row]) -> bool:
        table = self.tables[-1]
        if has_corner(row) or first_cell(row) == first_cell(table.heading):
            return True
        before = [table.body[-1], *between][between.index(row)]
        is_set_apart = row.line > before.line + 1 or _indent(row) == _indent(table.heading) > 0
        return is_set_apart or before is not table.body[-1]


def _is_remarks(row: Row) -> bool:
    """A table with a train to a row may begin with a column of days."""
    return bool(_REMARKS.fullmatch(first_cell(row))) and not any(
        map(words.says_train, row.cells[:4])
    )


def _no_heading(row: Row) -> str:
    if all(words.is_time(cell) or words.is_gap(cell) for cell in row.cells) and words.is_sure_time(
        first_cell(row)
    ):
        advice = f"add a column of names, and above it a row of names, with {words.CORNERS}"
        return f"these are times, but nothing is headed: {advice}"
    cause = "this looks like a grid, but no row above it names the trains or the stations"
    return f"{cause}: add one, with {words.CORNERS}"


def _first_time(row: Row) -> int:
    """Its column, or in text its place on the line."""
    if row.divider == SPACES:
        return next(it.start for it in text.split(row)[1:] if words.is_time(it.text))
    first = _indent(row)
    later = (at for at, cell in enumerate(row.cells) if at > first and words.is_time(cell))
    return next(later, first)


def _is_marks(row: Row) -> bool:
    cells = [cell for cell in row.cells if cell and not words.is_corner(cell)]
    marks = [cell for cell in cells if words.is_qualifier(cell) and cell not in ("A", "D")]
    has_halves = any(words.split_label(cell).half for cell in marks)
    return len(marks) == len(cells) > 1 or (
        has_halves and row.divider != SPACES and any(row.cells[1:])
    )
