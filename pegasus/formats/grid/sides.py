"""Which side of a grid has the trains, and what the trains and the stations are called."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal, NamedTuple, get_args

from pegasus.context import Question, current
from pegasus.errors import ProblemLog, quoted
from pegasus.formats.grid import words
from pegasus.formats.grid.columns import Column, Grid, pass_over
from pegasus.formats.grid.words import Label
from pegasus.formats.values import HALF_APART, is_half, is_time
from pegasus.wording import with_and

Rows = Literal["trains", "stations"]  # what each row of a grid is
ROWS = get_args(Rows)
MAX_STATION_NUMBER = 31  # on the machine, so a greater number is likely to be a train's


class Sides(NamedTuple):
    grid: Grid
    rows: Rows
    trains: list[Label]
    stations: list[Label]


def find_sides(grid: Grid, rows: Rows | None, log: ProblemLog) -> Sides:
    """Label a table's trains and stations. `rows` is the user's word on which side is which."""
    line, marks = grid.table.heading.line, zip(*(it.marks for it in grid.times), strict=True)
    top = words.labels([column.heading for column in grid.times], marks)
    trains, stations = _train_columns(grid.names), _station_columns(grid.names)
    as_trains, as_stations = _side(grid, trains), _side(grid, stations)
    if not (rows := rows or _rows(grid, top, as_trains, as_stations)):
        cause = f"the trains may be {_some(top)}, or else {_some(as_trains)}: write {words.CORNERS}"
        log.stop(line, cause + current().ask(Question(log.source, "rows", ROWS)))
    beside = zip(*(column.cells for column in grid.marks), strict=True)
    has_both = any(len({it[0].lower() for it in cells if is_half(it)}) > 1 for cells in beside)
    if has_both or any(it.half for it in (as_stations if rows == "stations" else top)):
        log.stop(line, f"am or pm {HALF_APART}")
    if rows == "stations" and not stations:
        log.stop(line, "this grid has times but no stations: name them in its first column")
    if rows == "stations" and stations[1:]:
        first, second = (quoted(next(filter(None, it.cells))) for it in stations[:2])
        cause = f"either {first} or {second} may be the name of a station"
        log.stop(line, f"{cause}: head the column of stations with Station")
    has_colons = any(words.are_clock_times(column.cells) for column in grid.times)
    for column in grid.names:
        if column in (trains if rows == "trains" else stations)[:1]:
            continue
        if column.heading and not words.is_corner(column.heading):
            pass_over(column, grid, log, has_colons)
        elif not column.heading and all(map(is_time, column.filled())):
            advice = "name it, or head it km or miles if it is distances"
            log.stop(line, f"the column with {column} has no heading: {advice}")
    if rows == "stations":
        return Sides(grid, rows, _with_days(top, [it.days for it in grid.times]), as_stations)
    days = list(zip(*(column.cells for column in grid.days), strict=True))
    return Sides(grid, rows, _with_days(as_trains, days), top)


def _rows(grid: Grid, top: list[Label], trains: list[Label], stations: list[Label]) -> Rows | None:
    """Apply the rules in docs/files.md, given the side's labels as trains and as stations."""
    corner = [column.heading for column in grid.corner]
    below = [cell for column in grid.corner for cell in column.marks]
    says_train = any(map(words.says_train, corner + below))
    if sides := next(filter(None, map(words.corner_sides, corner + below)), None):
        return "trains" if sides[0] == "train" else "stations"
    # Above Train, the word Station heads the row that it is in.
    heads_side = below if any(map(words.says_train, below)) else corner + below
    if any(words.says_station(cell) and not words.says_train(cell) for cell in heads_side):
        return "stations"

    def numbers(labels: list[Label], least: int | None) -> set[bool]:
        """Return which of the names are train numbers. A bare one counts from `least`."""
        names = {label.name for label in labels if label.name}
        bare = {name for name in names if name.isdecimal()}
        counted = {says_train or (least is not None and int(it[:9]) >= least) for it in bare}
        return counted | set(map(words.is_train_number, names - bare))

    # In the place of their names, am and pm can head only trains.
    has_halves = any(label.half and not label.name for label in top)
    timed = [label for label, column in zip(top, grid.times, strict=True) if column.filled()]
    named = timed if all(label.name for label in top) else top
    on_top = {True} if has_halves else numbers(named, MAX_STATION_NUMBER + 1)
    are_on_top = on_top == {True} and True not in numbers(stations, None)
    is_top_marked, is_side_marked = (any(it.mark for it in side) for side in (top, stations))
    if is_top_marked != is_side_marked:
        # Each train may have a column of arrivals and one of departures, and so may each station.
        are_pairs = [label.mark for label in top] == ["a", "d"] * (len(top) // 2)
        return "stations" if is_side_marked else None if are_on_top and are_pairs else "trains"
    if are_on_top:
        return "stations"
    return "trains" if numbers(trains, None) == {True} and True not in on_top else None


def _side(grid: Grid, names: list[Column]) -> list[Label]:
    cells = names[0].cells if names else [""] * len(grid.table.body)
    return words.labels(cells, [column.cells for column in grid.marks])


def _station_columns(columns: list[Column]) -> list[Column]:
    """Return those that may name the stations. Numbers beside words are distances."""
    worded = [it for it in columns if not all(map(words.is_number, filter(None, it.cells)))]
    headed = [it for it in worded or columns if words.says_station(it.heading)]
    headed += [it for it in worded or columns if words.says_train(it.heading)]
    return headed[:1] or worded or columns


def _train_columns(columns: list[Column]) -> list[Column]:
    """Return those that may name the trains: first any headed Train, then any with no repeats."""
    headed = [it for it in columns if words.says_train(it.heading)]
    names = [list(filter(None, it.cells)) for it in columns]
    distinct = [it for it, its in zip(columns, names, strict=True) if len({*its}) == len(its)]
    # Beside a column that only counts the rows, a train goes by its name.
    counting = [str(number) for number, _ in enumerate(columns[0].cells, 1)] if columns else []
    return sorted(headed + distinct or columns, key=lambda column: list(column.cells) == counting)


def _with_days(trains: list[Label], days: Sequence[Sequence[str]]) -> list[Label]:
    if not any(days):
        return trains
    texts = (" ".join(cell or "-" for cell in cells) for cells in days)
    return [label._replace(days=text) for label, text in zip(trains, texts, strict=True)]


def _some(labels: Sequence[Label]) -> str:
    names = [quoted(name) for name in dict.fromkeys(label.name for label in labels) if name]
    return with_and(names, 3) or "the rows, which have no names"
