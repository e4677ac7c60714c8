"""A table's columns, sorted into names, marks, times, and what is passed over."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import zip_longest
from typing import NamedTuple

from pegasus.errors import ProblemLog, quoted
from pegasus.formats.cells import SPACES
from pegasus.formats.grid import aligned, words
from pegasus.formats.grid.tables import GridTable
from pegasus.formats.values import FormulaCell, is_near_time, is_sure_time, is_time, not_a_time
from pegasus.railway.names import folded


class Column(NamedTuple):
    heading: str
    marks: tuple[str, ...]  # from the rows of arr and dep, or of am and pm
    days: tuple[str, ...]  # from the rows of days
    cells: tuple[str, ...]

    def filled(self) -> list[str]:
        return [cell for cell in self.cells if not words.is_gap(cell)]

    def __str__(self) -> str:
        return quoted(self.heading or next(filter(None, self.cells), ""))


@dataclass
class Grid:
    """One table, before it is known which side has the trains."""

    table: GridTable
    corner: list[Column]  # all that stand to the left of the times
    names: list[Column] = field(default_factory=list)  # any of which may name the rows
    marks: list[Column] = field(default_factory=list)
    days: list[Column] = field(default_factory=list)
    times: list[Column] = field(default_factory=list)


def find_grids(table: GridTable, log: ProblemLog) -> Iterator[Grid]:
    """Yield a table's columns, or those of each table if several stand side by side."""
    rows, marks = [table.heading, *table.marks, *table.body], 1 + len(table.marks)
    days = [row.cells for row in table.days]
    if table.heading.delimiter == SPACES:
        rows = aligned.in_columns(table.heading, table.marks, table.body, log)
        days = [["", *cells][: len(rows[0].cells)] for cells in days]
    above = marks + len(days)
    lines = [*(row.cells for row in rows[:marks]), *days, *(row.cells for row in rows[marks:])]
    columns = [
        Column(cells[0], cells[1:marks], cells[marks:above], cells[above:])
        for cells in zip_longest(*lines, fillvalue="")
        if any(cells)
    ]
    left, start = columns[: _start(columns)], 0
    for at, column in enumerate(columns):
        is_second = at > len(left) and any(_is_twin(column, names) for names in left)
        if is_second and any(map(_holds_times, columns[at + 1 :])):
            yield _sorted(table, columns[start:at], log)
            start = at
    yield _sorted(table, columns[start:], log)


def _is_twin(column: Column, names: Column) -> bool:
    """Return whether a column heads rows as another does, but gives them other names."""
    is_named = words.says_station(column.heading) or words.says_train(column.heading)
    is_alike = is_named and folded(column.heading) == folded(names.heading)
    if not is_alike and not _holds_times(column):
        shared = {*column.filled()} & {cell for cell in names.cells if words.is_name(cell)}
        is_alike = 2 * len(shared) > len({*names.filled()})
    pairs = zip(column.cells, names.cells, strict=True)
    return is_alike and any(own not in ("", other) for own, other in pairs)


def _sorted(table: GridTable, columns: list[Column], log: ProblemLog) -> Grid:
    line, start = table.heading.line, _start(columns)
    grid = Grid(table, columns[:start])
    if start and _has_times_first(columns):
        log.stop(line, words.times_first(columns[0].heading))
    has_colons = any(":" in cell for it in columns[start:] for cell in it.filled()[:1])
    for at, column in enumerate(columns):
        filled, is_remarks = column.filled(), words.heads_remarks(column.heading, surely=True)
        is_names = column.heading and not words.is_corner(column.heading) and {*filled} < {"A", "D"}
        if start <= at < len(columns) - 1 and _stands_for_trains(column):
            cause = f"the column {column} may stand for more trains"
            log.stop(line, f"{cause}: list each of them, or head it Notes")
        if at and filled and all(map(words.is_qualifier, filled)) and not is_names:
            grid.marks.append(column)
        elif words.says_distance(column.heading) and not words.are_clock_times(filled):
            if at and words.may_be_station(column.heading, filled) and not has_colons:
                log.stop(line, f"the column {column} {words.MILES}")
        elif at < start and not is_remarks:
            grid.names += [column] * any(column.cells)
        elif at >= start and (_holds_times(column) or _is_meant_for_times(column)):
            grid.times.append(column)
        elif not words.is_corner(column.heading):
            pass_over(column, grid, log, has_colons)
        if not any(map(is_sure_time, filled)) and words.are_days(column.heading, column.cells):
            grid.days.append(column)
    unknown = [
        it
        for it in columns
        if it.heading
        and not (
            it in grid.times + grid.marks + grid.days
            or words.is_corner(it.heading)
            or words.heads_remarks(it.heading)
            or it is columns[0]
        )
    ]
    if len(grid.times) == 2 and unknown[1:]:
        cause = f"each row may be a journey from {unknown[0]} to {unknown[1]}"
        log.stop(line, f"{cause}: list the calls one to a line, or else take out those columns")
    if not grid.times:
        headings = quoted(" ".join(it.heading for it in columns if it.heading and any(it.cells)))
        cause = f"{headings} is taken for the heading of a grid, but no times are under it"
        log.stop(line, f"{cause}: put a name above each column of times")
    return grid


def _stands_for_trains(column: Column) -> bool:
    """Return whether a column has words such as `then hourly until`, or words and no heading."""
    if words.heads_remarks(column.heading) or any(map(is_time, column.cells)):
        return False
    is_unheaded = not column.heading and sum(map(words.is_name, column.cells)) > 1
    return is_unheaded or words.says_repeats(" ".join([column.heading, *column.filled()]))


def pass_over(column: Column, grid: Grid, log: ProblemLog, has_colons: bool) -> None:
    """Warn that a column is not read, or refuse it if it may have been meant for times."""
    heading, filled, line = column.heading, column.filled(), grid.table.heading.line
    is_known = words.heads_remarks(heading) or words.heads_durations(heading)
    is_distances = any(not cell.strip("0.,") for cell in filled)
    if heading and not (is_known or is_distances or column is grid.corner[0]):
        # A spreadsheet makes 9 of 9.00.
        are_hours = not has_colons and all(it.isdecimal() and len(it) < 3 for it in filled)
        for cell in filled if are_hours else filter(is_near_time, filled):
            advice = "If the column has no times, head it Notes or km"
            log.stop(line, f"under {column}, the cell {quoted(cell)} {not_a_time(cell)}. {advice}")
    log.warn(line, f"the column {column} is not read", once=f"column {column}")


def _start(columns: list[Column]) -> int:
    """Return the place of the first column of times."""
    if _has_times_first(columns) and all(map(_holds_times, columns)):
        return 0  # trains need no names
    is_named = [any(it.cells) and not words.says_distance(it.heading) for it in columns]
    after = range(is_named.index(True) + 1 if any(is_named) else 1, len(columns))
    return next((at for at in after if _holds_times(columns[at])), len(columns))


def _has_times_first(columns: list[Column]) -> bool:
    first, cells = columns[0], columns[0].filled()
    is_headed = first.heading and (not words.is_corner(first.heading) or ":" in "".join(cells))
    return bool(is_headed and cells) and all(map(is_sure_time, cells))


def _holds_times(column: Column) -> bool:
    heading, cells = column.heading, column.filled()
    if not heading or words.is_corner(heading):  # distances? But a station may be called Miles
        return words.are_clock_times(cells)
    if any(is_sure_time(cell) or isinstance(cell, FormulaCell) for cell in cells):
        return not words.heads_durations(heading)
    # Days such as 135 look like times.
    is_remarks = words.heads_remarks(heading) or words.are_days(heading, cells)
    return not is_remarks and 2 * sum(map(is_time, cells)) >= len(cells)


def _is_meant_for_times(column: Column) -> bool:
    """Return whether a column among the times is one of them, though it has no name or a slip."""
    if not column.heading:
        return any(map(is_time, column.cells)) or not column.filled()
    is_known = words.heads_remarks(column.heading) or words.heads_durations(column.heading)
    is_known |= words.is_corner(column.heading) or words.are_days(column.heading, column.cells)
    return len(column.filled()) == 1 and not is_known
