"""A table as its two sides, and the cells between them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import zip_longest

from pegasus.errors import quoted
from pegasus.railway.reading.grid import text, words
from pegasus.railway.reading.grid.tables import GridTable
from pegasus.railway.reading.grid.words import Label
from pegasus.railway.reading.problem_log import ProblemLog
from pegasus.railway.reading.rows import SPACES
from pegasus.railway.reading.values import FormulaCell


@dataclass
class Grid:
    """One table. `cells` has a row for each label of the `side`, and a column for each on `top`."""

    line: int  # of the heading
    corner: list[str]
    top: list[Label]
    side: list[Label]
    lines: list[int]  # of each row
    cells: list[Sequence[str]]


def with_sides(table: GridTable, log: ProblemLog) -> Grid:
    _refuse_times_first(table, log)
    rows, above = [table.heading, *table.marks, *table.body], 1 + len(table.marks)
    if table.heading.divider == SPACES:
        rows = text.in_columns(table.heading, table.marks, table.body, log)
    columns = list(zip_longest(*(row.cells for row in rows), fillvalue=""))
    columns = [column for column in columns if any(column)]
    is_named = [any(it[above:]) and not words.says_distance(it[0]) for it in columns]
    after = range(is_named.index(True) + 1 if any(is_named) else 1, len(columns))
    start = next((at for at in after if _holds_times(columns[at], above)), None)
    if start is None:
        cause = f"{table.heading} is taken for the heading of a grid, but no times are under it"
        log.stop(table.heading.line, f"{cause}: put a name above each column of times")
    body, beside = [], columns[:start]
    for column in columns[start:]:
        filled = [cell for cell in column[above:] if not words.is_no_call(cell)]
        is_words = bool(filled[1:]) and not any(map(_is_meant_as_time, filled))
        if filled and all(map(words.is_qualifier, filled)):
            beside.append(column)
        elif is_words and not words.is_corner(column[0]):
            log.warn(table.heading.line, f"the column {quoted(column[0] or filled[0])} is not read")
        elif not words.is_corner(column[0]):
            body.append(column)
    return Grid(
        table.heading.line,
        [cell for column in columns[:start] for cell in column[:above] if cell],
        _labels([it[0] for it in body], [[it[at] for it in body] for at in range(1, above)]),
        _side(beside, above, table.heading.line, log),
        [row.line for row in table.body],
        list(zip(*(column[above:] for column in body), strict=True)),
    )


def _refuse_times_first(table: GridTable, log: ProblemLog) -> None:
    """As in a printed table whose stations are on the right, or between the two directions."""
    head = table.heading.cells[0]
    first = [row.cells[0] for row in table.body if not words.is_no_call(row.cells[0])]
    if head and not words.is_corner(head) and first and all(map(words.is_sure_time, first)):
        cause = f"the first column, {quoted(head)}, has times and not stations"
        advice = "move the stations to the left of the times, or head it km if it is distances"
        log.stop(table.heading.line, f"{cause}: {advice}")


def _is_meant_as_time(cell: str) -> bool:
    return words.is_time(cell) or isinstance(cell, FormulaCell)


def _holds_times(column: Sequence[str], above: int) -> bool:
    cells = [cell for cell in column[above:] if not words.is_no_call(cell)]
    times = sum(map(_is_meant_as_time, cells))
    if not column[0]:  # with no heading, it may be distances
        return bool(cells) and all(":" in cell and words.is_time(cell) for cell in cells)
    return not words.is_corner(column[0]) and (times > 0 or not cells)


def _side(columns: list[tuple[str, ...]], above: int, line: int, log: ProblemLog) -> list[Label]:
    """From the columns to the left of the times: names, and perhaps marks and distances."""
    columns = [it for it in columns if any(it[above:])]
    columns = [it for it in columns if not words.says_distance(it[0])] or columns
    marks = [it for it in columns[1:] if all(map(words.is_qualifier, filter(None, it[above:])))]
    rest = [it for it in columns if it not in marks]
    if not rest:
        log.stop(line, "this grid has times but no stations: name them in its first column")
    worded = [it for it in rest if not all(map(words.is_number, filter(None, it[above:])))]
    headed = [it for it in worded or rest if words.says_station(it[0]) or words.says_train(it[0])]
    names, *others = headed[:1] or worded or rest
    if others:
        first, second = (quoted(next(filter(None, it[above:]))) for it in (names, others[0]))
        cause = f"either {first} or {second} may be the name of a station"
        log.stop(line, f"{cause}: head the column of stations with Station")
    for column in rest:
        if column is not names and column[0] and not words.is_corner(column[0]):
            log.warn(line, f"the column {quoted(column[0])} is not read")
        elif column is not names and all(map(words.is_time, filter(None, column[above:]))):
            cause = f"the column with {quoted(next(filter(None, column[above:])))} has no heading"
            log.stop(line, f"{cause}: name its train, or head it km or miles if it is distances")
    return _labels(names[above:], [column[above:] for column in marks])


def _labels(names: Sequence[str], qualifiers: Sequence[Sequence[str]]) -> list[Label]:
    labels = list(map(words.split_label, names))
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
