"""Following each train through its table, in the direction in which it runs."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate, count, pairwise

from pegasus.errors import quoted
from pegasus.railway.names import folded
from pegasus.railway.reading.grid import words
from pegasus.railway.reading.grid.columns import Grid
from pegasus.railway.reading.grid.journeys import GridStop, GridTrain, Time, warn_of_doubts
from pegasus.railway.reading.grid.sides import Sides
from pegasus.railway.reading.grid.words import Label
from pegasus.railway.reading.problem_log import ProblemLog
from pegasus.railway.reading.records import TOO_MANY_CALLS, Record
from pegasus.railway.reading.values import BadValue, TimeReader
from pegasus.railway.timetable import DAY, MOST_CALLS, clock

HALF_DAY = DAY // 2
LAST_PLUS = DAY + 360  # after 06.00+ a time stays as it was typed, or the machine might not hold it
_SAYS_ITS_HALF = re.compile(r"(?i)^0|[ap]\.?m")

GridCalls = tuple[list[Record], list[str]]  # and the stations, in the order of the grid


def follow_trains(grids: Mapping[Sides, Grid], log: ProblemLog) -> GridCalls:
    """Return a record for each call of these tables."""
    columns = (column for grid in grids.values() for column in grid.times)
    cells = [cell for column in columns for cell in column if not words.is_gap(cell)]
    if len(cells) > 2 * MOST_CALLS:  # a call has two times at most
        log.stop(None, TOO_MANY_CALLS)
    reader = TimeReader(cells, log)
    trains: list[GridTrain] = []
    tables: list[list[GridTrain]] = []
    stations: dict[str, None] = {}
    for sides, grid in grids.items():
        table = _Table(sides, grid, reader, log)
        stations |= dict.fromkeys(label.name for label, _ in table.stations)
        found = list(table.trains())
        log.raise_if_any()  # with a time missing, more would seem to be wrong than is
        has_halves = any(train.label.half for train in found)
        for train in found:
            train.stops = _in_order(train, has_halves, log)
        trains += found
        tables.append(found)
    _refuse_namesakes(trains, log)
    log.raise_if_any()
    warn_of_doubts(tables, log)

    taken = {train.label.name.lstrip("0") for train in trains}
    numbers = (name for name in map(str, count(1)) if name not in taken)
    records = [
        record
        for train in trains
        for record in _records(train, train.label.name or next(numbers), log)
    ]
    used = {record.cells["station"] for record in records}
    return records, [station for station in stations if station in used]


class _Table:
    def __init__(self, sides: Sides, grid: Grid, reader: TimeReader, log: ProblemLog) -> None:
        self._sides, self._grid, self._reader, self._log = sides, grid, reader, log
        self._is_turned = grid.is_turned
        stations, self._trains = (grid.top, grid.side) if self._is_turned else (grid.side, grid.top)
        self._marks = [label.mark for label in stations]
        self.stations = _grouped(stations, repeats=True)

    def trains(self) -> Iterator[GridTrain]:
        labels = list(self._with_sections())
        is_unnamed = any(label.half and not label.name for label in labels)
        is_unnamed |= self._is_turned and not any(label.name for label in labels)
        if is_unnamed:  # then what stands in the place of am or pm is a note, such as SO
            labels = [label._replace(name="") for label in labels]
        for place, (label, positions) in enumerate(_grouped(labels, repeats=False), 1):
            line = self._sides.lines[positions[0]] if self._is_turned else self._sides.line
            errors = len(self._log.errors)
            train = GridTrain(label, place, line, list(self._stops(positions)))
            if train.stops and not (label.name or is_unnamed):
                self._log.error(line, f"{train} has no name: give it a name or a number")
            elif train.stops:
                yield train
            elif label.name and len(self._log.errors) == errors:
                self._log.warn(line, f"{train} has no times, and is left out")

    def _with_sections(self) -> Iterator[Label]:
        """Yield the trains' labels. A row with nothing but am or pm heads the trains below it."""
        half = ""
        for at, label in enumerate(self._trains):
            is_bare = self._is_turned and label.half and not label.name
            if is_bare and not any(column[at] for column in self._grid.times):
                half, label = label.half, Label("")
            yield label._replace(half=label.half or half) if label.name else label

    def _stops(self, trains: list[int]) -> Iterator[GridStop]:
        for label, positions in self.stations:
            times = [time for at in positions for each in trains if (time := self._time(each, at))]
            if times and not label.name:
                cause = f"{quoted(times[0].typed)} has no station: give its name"
                self._log.stop(times[0].line, f"{cause}, or mark it dep if it is the one before")
            if len(times) > 2 or (times[1:] and times[0].mark and times[0].mark == times[1].mark):
                cause = f"a train has more than one arrival or departure at {quoted(label.name)}"
                self._log.stop(times[-1].line, f"{cause}: keep one of each")
            if times:
                yield GridStop(label.name, times)

    def _time(self, train: int, station: int) -> Time | None:
        row, column = (train, station) if self._is_turned else (station, train)
        cell, line = self._grid.times[column][row], self._sides.lines[row]
        if words.is_gap(cell):
            return None
        self._reader.line = line
        try:
            minutes = self._reader.read(cell, "cell")
        except BadValue as error:
            self._log.error(line, str(error))
            return None
        return Time(minutes or 0, cell, self._marks[station] or self._trains[train].mark, line)


def _grouped(labels: Sequence[Label], repeats: bool) -> list[tuple[Label, list[int]]]:
    """Each train or station, with its positions: it has two if they are arrivals and departures."""
    groups: list[tuple[Label, list[int]]] = []
    for at, label in enumerate(labels):
        first, positions = groups[-1] if groups else (Label(""), [])
        is_pair = len(positions) == 1 and bool(label.mark) and label.mark != first.mark
        is_same = bool(label.name) and folded(label.name) == folded(first.name)
        if (is_same and repeats) or (is_pair and (is_same or not label.name)):
            positions.append(at)
        else:
            groups.append((label, [at]))
    return groups


def _in_order(train: GridTrain, has_halves: bool, log: ProblemLog) -> list[GridStop]:
    """In the direction in which the times rise, and with a day added at each midnight."""
    times = [time for stop in train.stops for time in stop.times]
    is_twelve_hour = has_halves and all(
        60 <= time.minutes < 13 * 60 and not re.search(r"(?i)[ap]", time.typed) for time in times
    )
    if is_twelve_hour and not train.label.half:
        if not any(_SAYS_ITS_HALF.search(time.typed) for time in times):
            early = times[0].minutes % HALF_DAY
            cause = f"{train} might be at {clock(early)} or {clock(early + HALF_DAY)}"
            log.error(train.line, f"{cause}: head it am or pm, as others are")
            return []
        is_twelve_hour = False
    period = HALF_DAY if is_twelve_hour else DAY

    ways = [_directed(train.stops, step) for step in (1, -1)]
    steps = [_steps(way, period) for way in ways]
    best = 0 if sum(steps[0]) <= sum(steps[1]) else 1
    way, times = ways[best], [time for stop in ways[best] for time in stop.times]
    says_days = any(time.minutes >= DAY for time in times)
    for stops in ways if says_days else ():
        if all(a.minutes <= b.minutes for a, b in pairwise(t for s in stops for t in s.times)):
            return stops
    for (before, time), step in zip(pairwise(times), steps[best], strict=True):
        if 2 * step > period or (2 * step == period and sum(steps[0]) == sum(steps[1])):
            if (before.mark, time.mark) == ("a", "d") and [before, time] in (s.times for s in way):
                cause = f"{train} departs at {quoted(time.typed)}, before it arrives at"
                log.error(time.line, f"{cause} {quoted(before.typed)}: put the time right")
                return []
            cause = f"it is not clear which way {train} runs, since it would go from"
            cause += f" {quoted(before.typed)} to {quoted(time.typed)}"
            advice = "put the time right, use the 24-hour clock, or mark the next day with +"
            log.error(time.line, f"{cause}: {advice}")
            return []
    start = times[0].minutes
    if is_twelve_hour:
        start = start % HALF_DAY + (HALF_DAY if train.label.half == "pm" else 0)
    rising = accumulate(steps[best], initial=start)
    return [
        GridStop(stop.station, [time._replace(minutes=next(rising)) for time in stop.times])
        for stop in way
    ]


def _directed(stops: list[GridStop], step: int) -> list[GridStop]:
    """An arrival comes before its departure, whichever way the train runs."""
    order = {"a": 0, "": 1, "d": 2}
    return [
        GridStop(stop.station, sorted(stop.times[::step], key=lambda time: order[time.mark]))
        if stop.times[1:]
        else stop
        for stop in stops[::step]
    ]


def _steps(stops: list[GridStop], period: int) -> list[int]:
    times = (time.minutes for stop in stops for time in stop.times)
    return [(later - earlier) % period for earlier, later in pairwise(times)]


def _refuse_namesakes(trains: list[GridTrain], log: ProblemLog) -> None:
    first: dict[str, GridTrain] = {}
    for train in trains:
        name = folded(train.label.name).lstrip("0")
        if name and (other := first.setdefault(name, train)) is not train:
            where = "" if other.line == train.line else f", here and on line {other.line}"
            log.error(train.line, f"{train} is in the grid twice{where}: give each its own name")


def _records(train: GridTrain, name: str, log: ProblemLog) -> Iterator[Record]:
    """A lone time is both times, but a train's first is a departure and its last an arrival."""
    says_days = train.says_days()
    for at, (station, times) in enumerate(train.stops):
        first, last = times[0].minutes, times[-1].minutes
        days = first // DAY * DAY if last > LAST_PLUS and not says_days else 0
        cells = {"train": name, "station": station}
        if times[1:] or at:
            cells["arrival"] = clock(first - days)
        if times[1:] or not at or at < len(train.stops) - 1:
            cells["departure"] = clock(last - days)
        yield Record(times[0].line, cells, log, is_long=says_days)
