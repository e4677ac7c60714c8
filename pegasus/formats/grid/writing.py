"""A timetable laid out as a grid, and the check that the grid reads back as the same calls."""

from __future__ import annotations

import datetime
from collections import Counter
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from itertools import count, pairwise, zip_longest
from typing import NamedTuple, NoReturn

from pegasus.errors import InputError, Problem
from pegasus.formats.cells import Cell
from pegasus.formats.grid import words
from pegasus.formats.names import comment_cell, escaped
from pegasus.formats.values import is_time, whole
from pegasus.railway.linking.line_order import along_the_line
from pegasus.railway.names import Names, folded
from pegasus.railway.timetable import DAY, Call, Timetable
from pegasus.wording import counted


class _Table(NamedTuple):
    stations: list[int]  # a row or two for each
    columns: dict[int, list[int | None]]  # for each train, the position of its call at each


def grid_rows(timetable: Timetable, days: Mapping[int, str]) -> list[list[Cell]]:
    """Return each table's rows, and then comments for the names and numbers that no cell gives."""
    tables, rows = _tables(timetable), list[list[Cell]]()
    trains, train_notes = _labels(
        "train", timetable.train_names, [train for each in tables for train in each.columns]
    )
    stations, station_notes = _labels(
        "station", timetable.station_names, {at: 0 for each in tables for at in each.stations}
    )
    for table in tables:
        rows.append(["Station", "", *map(trains.get, table.columns)])
        if days:
            rows.append(["Days", "", *(escaped(days.get(train, "-")) for train in table.columns)])
        for station, *positions in zip(table.stations, *table.columns.values(), strict=True):
            rows += ([stations[station], *row] for row in _station_rows(timetable, positions))
        rows.append([])
    notes = [list[Cell]([comment_cell(note)]) for note in train_notes + station_notes]
    return rows + notes if notes else rows[:-1]


def _tables(timetable: Timetable) -> list[_Table]:
    """Return a table for each direction, and one for each route that goes both ways."""
    trains = timetable.trains
    routes = {it: tuple(timetable.calls[at].station for at in trains[it]) for it in trains}
    line = along_the_line(routes.values())
    rank = {station: at for at, station in enumerate(line)}
    groups: dict[int | tuple[int, ...], list[int]] = {}
    step = 1
    for train, route in routes.items():
        steps = {(rank[b] > rank[a]) - (rank[b] < rank[a]) for a, b in pairwise(route)} or {step}
        is_one_way = steps in ({1}, {-1})
        groups.setdefault((step := steps.pop()) if is_one_way else route, []).append(train)

    tables = []
    for way, group in groups.items():
        if isinstance(way, tuple):
            tables.append(_Table([*way], {train: [*trains[train]] for train in group}))
            continue
        calls = {train: dict(zip(routes[train], trains[train], strict=True)) for train in group}
        used = set[int]().union(*calls.values())
        stations = [station for station in line[::way] if station in used]
        tables.append(_Table(stations, {it: [*map(calls[it].get, stations)] for it in group}))
    return tables


def _station_rows(timetable: Timetable, positions: Sequence[int | None]) -> list[list[Cell]]:
    """Return a row of arrivals and one of departures, or just one if a lone time says it all."""
    calls = [None if at is None else timetable.calls[at] for at in positions]
    rows = {
        "arr": [call.arrival if call else None for call in calls],
        "dep": [call.departure if call else None for call in calls],
    }
    rows = {mark: times for mark, times in rows.items() if {*times} != {None}}
    if len(rows) == 2 and all(at is None or _has_lone_time(timetable, at) for at in positions):
        rows = {"": [b if a is None else a for a, b in zip(*rows.values(), strict=True)]}
    return [
        [mark, *(None if time is None else datetime.timedelta(minutes=time) for time in times)]
        for mark, times in rows.items()
    ]


def _has_lone_time(timetable: Timetable, at: int) -> bool:
    call = timetable.calls[at]
    if timetable.is_first(at):
        return call.arrival is None
    return call.departure == (None if at == timetable.trains[call.train][-1] else call.arrival)


def _labels(noun: str, names: Names, listed: Collection[int]) -> tuple[dict[int, Cell], list[str]]:
    """Return what heads each row or column: its name, if that is read back as no other."""
    uses = Counter(map(folded, names.values()))
    named = [at for at in listed if at in names and uses[folded(names[at])] == 1]
    named = [at for at in named if _is_plain_name(names[at])]
    taken = {*listed, *names}.difference(named)
    free = (number for number in count(1) if number not in taken)
    in_order = all(at in names.unnumbered and at == next(free) for at in named)
    told = names.keys() - named if in_order else names.keys()
    cells: dict[int, Cell] = {at: at for at in listed}
    cells |= {at: escaped(names[at]) for at in named}
    return cells, [f"{noun} {at} = {names[at]}" for at in sorted(told)]


def _is_plain_name(name: str) -> bool:
    """Return whether a grid's reader takes it for a name, and not a number, time or heading."""
    is_value = words.is_no_call(name) or is_time(name) or words.is_number(name)
    is_heading = words.is_corner(name) or words.heads_durations(name) or words.is_no_station(name)
    is_other = is_value or is_heading or whole(name) is not None
    return not (is_other or {*"#|"} & {*name}) and words.split_label(name) == words.Label(name)


def check_grid(timetable: Timetable, read_back: Callable[[], Timetable]) -> Iterator[str]:
    """Read a grid back, and yield what it loses. Raise InputError if its calls would differ."""

    def refuse(line: int | None, cause: str) -> NoReturn:
        advice = "write a list of calls, without --grid"
        raise InputError(Problem(timetable.file, line, f"no grid can show {cause}: {advice}"))

    for at, call in enumerate(timetable.calls):
        if call.departure is None and (call.arrival is None or timetable.is_first(at)):
            refuse(call.line, f"{timetable.describe(at)}, which starts there with no departure")
        if not timetable.is_first(at) and timetable.calls[at - 1].station == call.station:
            refuse(call.line, f"{timetable.describe(at)}, which calls there twice running")
    try:
        read = read_back()
    except InputError as error:
        refuse(None, f"this timetable, since it would not be read back ({error.problems[0].cause})")
    days_added = False
    for train, positions in timetable.trains.items():
        back = (read.calls[at] for at in read.trains.get(train, ()))
        for call, other in zip_longest(map(timetable.calls.__getitem__, positions), back):
            if _on_the_clock(timetable, call) != _on_the_clock(read, other):
                line = (call or timetable.calls[positions[-1]]).line
                refuse(line, f"{timetable.train(train)}, whose calls would be read back otherwise")
            days_added |= (call.arrival, call.departure) != (other.arrival, other.departure)

    if waits := sum(call.waits for call in timetable.calls):
        remedy = "convert --single-track can add crossings again, but not meeting trains"
        yield f"a grid has no pre-trains, so it loses {counted(waits, 'pre-train')}: {remedy}"
    if list(read.trains) != list(timetable.trains):
        yield "the grid groups the trains by direction, so a seed will give them other delays"
    if days_added:
        yield "a grid finds midnight for itself, so some times are read back a day later or earlier"


def _on_the_clock(timetable: Timetable, call: Call | None) -> object:
    return call and (
        timetable.train_names.get(call.train),
        timetable.station_names.get(call.station),
        call.station,
        *(time if time is None else time % DAY for time in (call.arrival, call.departure)),
    )
