"""A table's columns, sorted into names, marks, times, and what is passed over."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import zip_longest
from typing import NamedTuple

from pegasus.errors import quoted
from pegasus.railway.names import folded
from pegasus.railway.reading.grid import text, words
from pegasus.railway.reading.grid.tables import GridTable
from pegasus.railway.reading.grid.words import Label
from pegasus.railway.reading.problem_log import ProblemLog
from pegasus.railway.reading.rows import SPACES
from pegasus.railway.reading.values import FormulaCell


class Column(NamedTuple):
    heading: str
    marks: tuple[str, ...]  # from the rows of arr and dep, or of am and pm
    cells: tuple[str, ...]

    def filled(self) -> list[str]:
        return [cell for cell in self.cells if not words.is_gap(cell)]

    def __str__(self) -> str:
        return quoted(self.heading or next(filter(None, self.cells), ""))


@dataclass
class Grid:
    """One reading of a table. It has a column of `times` for each label on `top`."""

    is_turned: bool  # it has a train to a row
    corner: list[str] = field(default_factory=list)
    top: list[Label] = field(default_factory=list)
    side: list[Label] = field(default_factory=list)
    times: list[tuple[str, ...]] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)  # why it cannot be read in this way


def split_columns(table: GridTable, log: ProblemLog) -> Iterator[list[Column]]:
    """Yield the columns of a table, or those of each table if several stand side by side."""
    rows, above = [table.heading, *table.marks, *table.body], 1 + len(table.marks)
    if table.heading.divider == SPACES:
        rows = text.in_columns(table.heading, table.marks, table.body, log)
    part: list[Column] = []
    cells = zip_longest(*(row.cells for row in rows), fillvalue="")
    columns = [Column(it[0], it[1:above], it[above:]) for it in cells if any(it)]
    left = columns[: _start(columns, False)]
    for at, column in enumerate(columns):
        is_second = at > len(left) and any(_is_twin(column, names) for names in left)
        if is_second and any(map(_holds_times, columns[at + 1 :])):
            yield part
            part = []
        part.append(column)
    yield part


def _is_twin(column: Column, names: Column) -> bool:
    """Return whether a column heads rows as another does, but gives them other names."""
    heading = column.heading
    is_alike = folded(heading) == folded(names.heading) and (
        words.says_station(heading) or words.says_train(heading)
    )
    if not is_alike and not _holds_times(column):
        shared = {*column.filled()} & {cell for cell in names.cells if words.is_name(cell)}
        is_alike = 2 * len(shared) > len({*names.filled()})
    return is_alike and any(
        it not in ("", other) for it, other in zip(column.cells, names.cells, strict=True)
    )


def arrange(columns: list[Column], is_turned: bool) -> Grid:
    """Return the table as it reads with a train to a row, or with a station to a row."""
    grid, start = Grid(is_turned), _start(columns, is_turned)
    beside, body = columns[:start], []
    grid.corner = [cell for it in beside for cell in (it.heading, *it.marks) if cell]
    for column in columns[start:]:
        filled = column.filled()
        is_words = bool(filled[1:]) and not any(map(_is_meant_as_time, filled))
        if filled and all(map(words.is_qualifier, filled)):
            beside.append(column)
        elif _is_corner(column):
            continue
        elif is_words or (
            is_turned and words.heads_remarks(column.heading) and _holds_remarks(column)
        ):
            grid.warnings.append(_not_read(column))
        else:
            body.append(column)
    grid.top = _labels(
        [it.heading for it in body], list(zip(*(it.marks for it in body), strict=True))
    )
    grid.times = [it.cells for it in body]
    grid.warnings += _doubtful_columns(columns, body, is_turned)
    if _has_times_first(columns) and (start or not is_turned):
        grid.faults.append(words.times_first(columns[0].heading))
    elif start == len(columns):
        heading = quoted(" ".join(it.heading for it in columns if it.heading and any(it.cells)))
        cause = f"{heading} is taken for the heading of a grid, but no times are under it"
        grid.faults.append(f"{cause}: put a name above each column of times")
    elif start or not is_turned:
        _take_side(grid, [it for it in beside if any(it.cells)])
    else:
        grid.side = [Label("")] * len(columns[0].cells)
    return grid


def _not_read(column: Column) -> str:
    """Return the warning for a column that is passed over, with any cell that is nearly a time."""
    cause = f"the column {column} is not read"
    near = (it for it in column.cells if re.search(r"\d[:.,h]\d|^\d{3,4}\D\D?$", it))
    cell = next((it for it in near if not words.is_time(it)), "")
    if not cell or words.heads_remarks(column.heading):
        return cause
    return f"{cause}, since {quoted(cell)} is not a time: if it should be, write one such as 23.05"


def _doubtful_columns(columns: list[Column], body: list[Column], is_turned: bool) -> Iterator[str]:
    """Yield a warning for each that is written unlike what it is taken for."""
    for it in columns if body else ():
        if _is_corner(it) and words.may_be_station(it.heading, it.cells, body[0].cells):
            yield f"the column {it} {words.TAKEN_FOR_DISTANCES}"
    for it in body if is_turned else ():  # its crosses may mark the days on which trains run
        if not (it.filled() or any(it.marks) or all(map(words.is_no_call, it.cells))):
            yield f"the column {it} is not read"
    if is_turned and any(words.are_clock_times(it.cells) for it in body):
        for it in body:
            if any(map(str.isdigit, it.cells)) and not any(map(words.is_sure_time, it.cells)):
                yield f"the figures under {it} are taken for times: take them out if they are not"


def _start(columns: list[Column], is_turned: bool) -> int:
    """Return the place of the first column of times."""
    if is_turned and _has_times_first(columns) and all(map(_holds_times, columns)):
        return 0  # trains need no names
    is_named = [any(it.cells) and not words.says_distance(it.heading) for it in columns]
    after = range(is_named.index(True) + 1 if any(is_named) else 1, len(columns))
    timed = (at for at in after if _holds_times(columns[at]))
    return next(
        (at for at in timed if not (is_turned and _holds_remarks(columns[at]))), len(columns)
    )


def _has_times_first(columns: list[Column]) -> bool:
    first, cells = columns[0], columns[0].filled()
    return (
        bool(first.heading and cells)
        and not _is_corner(first)
        and all(map(words.is_sure_time, cells))
    )


def _is_corner(column: Column) -> bool:
    """A station may be called Miles, and a train Up."""
    return words.is_corner(column.heading) and not words.are_clock_times(column.filled())


def _is_meant_as_time(cell: str) -> bool:
    return words.is_time(cell) or words.is_marked_time(cell) or isinstance(cell, FormulaCell)


def _holds_times(column: Column) -> bool:
    cells = column.filled()
    if not column.heading:  # it may be distances
        return words.are_clock_times(cells)
    return not _is_corner(column) and (not cells or any(map(_is_meant_as_time, cells)))


def _holds_remarks(column: Column) -> bool:
    """Days such as 135 look like times."""
    cells = column.filled()
    is_doubtful = words.heads_remarks(column.heading) or 2 * sum(
        map(_is_meant_as_time, cells)
    ) < len(cells)
    return is_doubtful and bool(cells) and not any(map(words.is_sure_time, cells))


def _take_side(grid: Grid, columns: list[Column]) -> None:
    """Find the names among the columns beside the times. The others may be marks or distances."""
    columns = [it for it in columns if not words.says_distance(it.heading)] or columns
    marks = [it for it in columns[1:] if all(map(words.is_qualifier, filter(None, it.cells)))]
    rest = [it for it in columns if it not in marks]
    if not rest:
        grid.faults.append("this grid has times but no stations: name them in its first column")
        return
    is_top_marked = any(label.mark for label in grid.top)
    names, *others = (
        [_train_column(rest, is_top_marked)] if grid.is_turned else _station_columns(rest)
    )
    if others:
        first, second = (quoted(next(filter(None, it.cells))) for it in (names, others[0]))
        cause = f"either {first} or {second} may be the name of a station"
        grid.faults.append(f"{cause}: head the column of stations with Station")
    for column in (it for it in rest if it is not names):
        if (column.heading and not words.is_corner(column.heading)) or (
            grid.is_turned and not all(map(words.is_sure_time, column.filled()))
        ):
            grid.warnings.append(_not_read(column))
        elif all(map(words.is_time, filter(None, column.cells))):
            cause = f"the column with {quoted(next(filter(None, column.cells)))} has no heading"
            noun = "station" if grid.is_turned else "train"
            grid.faults.append(
                f"{cause}: name its {noun}, or head it km or miles if it is distances"
            )
    grid.side = _labels(names.cells, [column.cells for column in marks])


def _worded(columns: list[Column]) -> list[Column]:
    return [it for it in columns if not all(map(words.is_number, filter(None, it.cells)))]


def _station_columns(columns: list[Column]) -> list[Column]:
    """Return those that may name the stations. Numbers beside words are distances."""
    columns = _worded(columns) or columns
    headed = [
        it for it in columns if words.says_station(it.heading) or words.says_train(it.heading)
    ]
    return headed[:1] or columns


def _train_column(columns: list[Column], is_top_marked: bool) -> Column:
    """Return the one that is headed Train, or else the first in which no name comes twice."""
    columns = [it for it in columns if not words.heads_remarks(it.heading, surely=True)] or columns
    distinct = [it for it in columns if _are_distinct(it.cells)]
    headed = [it for it in columns if words.says_train(it.heading)]
    # Beside numbers such as 1 and 2, which may only count the rows, a train goes by its name.
    name, *others = _station_columns(columns)
    is_name = name in distinct and (is_top_marked or re.search(r"\d", "".join(name.cells)))
    is_sure = (
        words.corner_sides(it.heading) or all(map(words.is_time, it.filled())) for it in headed
    )
    if headed and is_name and not (others or any(is_sure)):
        return name
    return (headed or distinct or columns)[0]


def _are_distinct(cells: Sequence[str]) -> bool:
    names = list(filter(None, cells))
    return len({*names}) == len(names)


def _labels(names: Sequence[str], qualifiers: Sequence[Sequence[str]]) -> list[Label]:
    labels = words.with_leading_marks(names) or list(map(words.split_label, names))
    if not any(label.half or (label.name and label.mark) for label in labels):
        # Stations may be called a, b, c and d.
        labels = [
            Label(it) if len(it) == 1 else label for it, label in zip(names, labels, strict=True)
        ]
    for cells in qualifiers:
        pairs = zip(labels, cells, strict=True)
        labels = [
            label.qualified(cell) if words.is_qualifier(cell) else label for label, cell in pairs
        ]
    return labels
