"""A grid's rows, sorted into tables: each has a heading, perhaps rows of marks, and a body."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import compress, pairwise

from pegasus.errors import ProblemLog, quoted
from pegasus.formats.cells import SPACES, Row, looks_like_data
from pegasus.formats.grid import aligned, words
from pegasus.formats.values import is_near_time, is_sure_time, is_time, not_a_time


@dataclass
class GridTable:
    title: str
    heading: Row
    marks: list[Row]  # rows of arr and dep, or of am and pm
    days: list[Row] = field(default_factory=list)
    body: list[Row] = field(default_factory=list)


def rows_of_times(rows: Sequence[Row]) -> list[bool]:
    """Return which rows have times. Numbers such as 101 and 103 may be trains, or times."""
    cells = [row.filled()[1:] or row.cells[1:] for row in rows]
    sure = [sum(map(is_sure_time, each)) for each in cells]
    likely = [sum(map(is_time, each)) for each in cells]
    under = (count for row, count in zip(rows, likely, strict=True) if not _has_corner(row))
    has_points, margin = 2 * sum(sure) > sum(under), min(map(_indent, rows), default=0)
    found: list[bool] = []
    for at, row in enumerate(rows):
        name = row.filled()[0]
        follows = bool(at) and found[-1] and rows[at - 1].line == row.line - 1
        if _is_title(rows, at) or words.heads_durations(" ".join(row.filled())):
            found.append(False)
        elif words.says_distance(name):
            is_within = follows and any(sure[at + 1 : at + 2])
            is_station = is_within and words.may_be_station(name, cells[at])
            found.append(is_station or words.are_clock_times(cells[at][-1:]))
        elif has_points or not likely[at] or _has_corner(row) or words.heads_remarks(name):
            found.append(bool(sure[at]))
        else:  # with no station beside them, figures are not times unless they follow others
            found.append(follows or _indent(row) == margin or not "".join(row.cells).isdigit())
    return found


def _has_corner(row: Row) -> bool:
    return words.is_corner(row.filled()[0])


def _is_title(rows: Sequence[Row], at: int) -> bool:
    """Return whether a row is set apart above a heading, as `From 9.00 to 11.00` may be."""
    is_apart = not at or (rows[at].line > rows[at - 1].line + 1 and rows[at].delimiter == SPACES)
    is_above = is_apart and any(map(_has_corner, rows[at + 1 : at + 3]))
    return is_above and not (at and looks_like_data(rows[at].cells))


def _indent(row: Row) -> int:
    if row.delimiter == SPACES:
        return len(row.text) - len(row.text.lstrip())
    return next(at for at, cell in enumerate(row.cells) if cell)


def find_tables(rows: Sequence[Row], log: ProblemLog) -> list[GridTable]:
    """Split rows into separate tables."""
    timed = rows_of_times(rows)
    for row in () if any(timed[1:]) else rows[1:]:
        for cell in filter(is_near_time, row.cells[1:]):
            log.stop(row.line, f"the cell {quoted(cell)} {not_a_time(cell)}")
    if not any(timed):
        log.stop(None, "no row has both a name and a time. Is this a timetable?")
    finder, between = _Finder(list(compress(rows, timed)), log), list[Row]()
    for row, has_times in zip(rows, timed, strict=True):
        if has_times:
            finder.take(between, row)
            between = []
        else:
            between.append(row)
    finder.end_table(between)
    _refuse_footer(finder.tables[-1].body, log)
    return finder.tables


def _refuse_footer(body: list[Row], log: ProblemLog) -> None:
    """Refuse a last row such as `Buffet closes 21:00`, alone set apart and with one time."""
    gaps = [below for above, below in pairwise(body) if below.line > above.line + 1]
    counts = [sum(map(is_time, row.cells[1:])) for row in body]
    if gaps == body[-1:] and counts[-1] == 1 < max(counts) and is_time(gaps[0].filled()[-1]):
        cause = f"{gaps[0]} may be a note"
        log.stop(gaps[0].line, f"{cause}: begin it with #, or else close the gap above it")


def _first_time(row: Row) -> int:
    """Return the column of a row's first time, or in text its place on the line."""
    if row.delimiter == SPACES:
        return next((it.start for it in aligned.split(row)[1:] if is_time(it.text)), 1)
    first = _indent(row)
    return next((at for at, cell in enumerate(row.cells) if at > first and is_time(cell)), first)


class _Finder:
    """Sorts the rows with no times into headings, marks, stations with no calls, and notes."""

    def __init__(self, timed: list[Row], log: ProblemLog) -> None:
        self.tables: list[GridTable] = []
        self._times_start, self._log = min(map(_first_time, timed)), log
        self._has_colons = ":" in "".join(timed[0].cells)

    def take(self, between: list[Row], timed: Row) -> None:
        """Add a row of times, and the rows between it and the one before."""
        if heading := self._heading(between):
            above = [row for row in between if row.line < heading.line]
            last = self.tables[-1].body[-1].line if self.tables else -1
            own = [row for at, row in enumerate(above, 1) if row.line == last + at]
            self.end_table([row for row in own if not words.is_marks(row)])
            marks = [row for row in between if row is not heading and words.is_marks(row)]
            self._refuse_title(
                heading, [it for it in between[len(above) + 1 :] if it not in marks], timed
            )
            title = " ".join(cell for row in above for cell in row.cells)
            self.tables.append(GridTable(title, heading, marks))
            notes = [
                row for row in above[len(own) :] if row.delimiter != SPACES and self._words(row)
            ]
            between = [row for row in notes + between[len(above) + 1 :] if row not in marks]
        elif not self.tables:
            cause = "this looks like a grid, but no row above it names the trains or the stations"
            self._log.stop(timed.line, f"{cause}: add one, with {words.CORNERS}. {words.AS_A_LIST}")
        for row in between:
            self._pass_over(row)
        self.tables[-1].body.append(timed)

    def _refuse_title(self, heading: Row, below: list[Row], timed: Row) -> None:
        """Refuse words that have no corner and may be a title, over a row that may be names."""
        if heading.delimiter != SPACES or _has_corner(heading) or _indent(heading) > _indent(timed):
            return
        row = [*below, timed][0]
        if (below and not (words.is_gap(row.cells[-1]) or self._is_remarks(row))) or (
            row.cells[-1].isdigit() and not any(map(words.is_train_number, heading.cells))
        ):
            self._log.stop(heading.line, words.two_headings(row.line))

    def end_table(self, rows: list[Row]) -> None:
        """Add the rows below the last times, where a bare name is a footnote and no station."""
        for row in filter(self._words, rows):
            self._pass_over(row)

    def _pass_over(self, row: Row) -> None:
        table, (name, *rest), cells = self.tables[-1], row.filled(), self._words(row)
        is_next = bool(table.body) and row.line == table.body[-1].line + 1
        if words.says_distance(name):
            if words.may_be_station(name, rest) and not self._has_colons:
                self._log.stop(row.line, f"{row} {words.MILES}")
        elif not cells and table.body and (words.is_no_station(name) or "Notes" in name):
            cause = f"the rows under {row} may be stations or notes"
            self._log.stop(row.line, f"{cause}: take out this line, or else put # before each")
        elif not cells:  # a station at which nothing calls
            table.body.append(row)
        elif self._is_remarks(row):
            self._log.warn(row.line, f"the row {row} is not read")
            table.days += [row] * words.are_days(name, cells)
        elif is_next and (row.delimiter != SPACES or all(map(is_time, cells))):
            table.body.append(row)  # a station with slips for its times, which will be refused
        elif not _has_corner(row) and (near := [it for it in cells if self._is_near(it, row)]):
            advice = "write its times with colons, or begin it with # if it is a note"
            self._log.stop(row.line, f"{row} may have a time, {quoted(near[0])}: {advice}")
        else:
            self._log.warn(row.line, f"the row {row} has no times, and is not read")

    def _is_near(self, cell: str, row: Row) -> bool:
        is_under_heading = row.delimiter != SPACES and row.line > self.tables[-1].heading.line
        is_under_heading &= _indent(row) < self._times_start  # with no name, it is no station
        is_hour = cell.isdecimal() and len(cell) < 3 and not self._has_colons  # 9.00, as saved
        return is_near_time(cell) or (is_under_heading and (is_time(cell) or is_hour))

    def _words(self, row: Row, is_gap: Callable[[str], bool] = words.is_gap) -> list[str]:
        """Return what a row has in the place of times."""
        is_gap = words.is_no_call if _has_corner(row) else is_gap
        if row.delimiter != SPACES:
            cells = row.cells[self._times_start :]
            return [cell for cell in cells if not (is_gap(cell) or cell in ("a", "d"))]
        line = aligned.split(row)
        is_station = is_gap(line[-1].text) or (line[1:] and words.split_label(line[-1].text).mark)
        if _has_corner(row) or words.heads_remarks(row.cells[0]):
            return row.cells[1:]
        if (is_station and not words.is_marks(row)) or row.cells == ["L"]:
            return []
        return [word.text for word in line if word.end > self._times_start]

    def _is_remarks(self, row: Row) -> bool:
        """Return whether a row has days or platforms. A heading may begin with Days too."""
        name, *rest = row.filled()
        if _has_corner(row) or any(map(words.says_train, rest[:3])):
            return False
        is_headed = words.heads_remarks(name) or words.heads_durations(" ".join(row.filled()))
        return is_headed or words.are_days(name, self._words(row))

    def _heading(self, rows: list[Row]) -> Row | None:
        """Return the row that begins a new table, of those above some times."""
        wide = [row for row in rows if self._words(row)]
        if self.tables:  # a station with slips for its times must not pass for a heading
            wide = [row for row in wide if self._may_follow(row, rows)]
        else:  # its one train may be called X
            wide = wide or [row for row in rows if self._words(row, words.is_no_call)][:1]
        named = [row for row in wide if not self._is_remarks(row)]
        if not named:  # a row such as Service names the trains if no other does
            named = [row for row in wide if not words.heads_remarks(row.filled()[0], surely=True)]
            named = list(filter(self._begins_alike, named)) if self.tables else named
        wide = [row for row in named if not words.is_marks(row)] or named
        cornered = [row for row in wide if _has_corner(row)]
        if len(wide) < 2 or wide[-1].delimiter == SPACES:
            return (cornered or wide)[-1] if wide else None
        widest = max(len(self._words(row)) for row in wide)
        for choice in (
            [row for row in cornered if any(map(words.says_train, row.cells[:3]))],
            [row for row in cornered if not words.says_distance(row.filled()[0])],
            cornered,
            [row for row in wide if len(self._words(row)) == widest],
        ):
            if len(choice) == 1:
                return choice[0]
        return self._log.stop(wide[0].line, words.two_headings(wide[-1].line))

    def _begins_alike(self, row: Row) -> bool:
        return row.filled()[0] == self.tables[-1].heading.filled()[0]

    def _may_follow(self, row: Row, between: list[Row]) -> bool:
        """Return whether a row is like the last heading, or is set apart from the last times."""
        table = self.tables[-1]
        if _has_corner(row) or self._begins_alike(row):
            name, *rest = row.filled()
            return not (words.says_distance(name) and words.is_number(rest[0]))
        is_apart = row is not between[0] or row.line > table.body[-1].line + 1
        return is_apart or _indent(row) == _indent(table.heading) > 0
