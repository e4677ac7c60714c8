"""Following each train through its table, in the direction in which it runs."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import accumulate, chain, count, pairwise

from pegasus.errors import ProblemLog, quoted, raise_if_any
from pegasus.formats.cells import RULE, split_comment
from pegasus.formats.grid import words
from pegasus.formats.grid.columns import find_grids
from pegasus.formats.grid.doubts import GridStop, GridTrain, Time, refuse_doubts
from pegasus.formats.grid.sides import Rows, Sides, find_sides
from pegasus.formats.grid.tables import find_tables
from pegasus.formats.grid.words import Label
from pegasus.formats.records import TOO_MANY_CALLS, Comment, Contents, Record
from pegasus.formats.sources import Sheet
from pegasus.formats.values import TimeReader, is_time
from pegasus.railway.names import folded
from pegasus.railway.timetable import DAY, MAX_CALLS, clock

HALF_DAY = DAY // 2
LAST_PLUS = DAY + 360  # after 06.00+ a time stays as it was typed, or the machine might not hold it


def read_grid(sheet: Sheet, rows: Rows | None) -> Contents:
    """Return a record for each call in a grid."""
    log, kept, comments, size = sheet.log, [], [], 0
    for row, comment in map(split_comment, sheet.rows):
        if comment is not None:
            comments.append(Comment(f"{row}: " * any(row.cells) + comment, row.line))
        if any(row.cells) and not RULE.fullmatch("".join(row.cells)):
            kept.append(row)
        if (size := size + sum(map(is_time, row.cells[1:]))) > 3 * MAX_CALLS:
            log.stop(None, TOO_MANY_CALLS)
    grids = (grid for table in find_tables(kept, log) for grid in find_grids(table, log))
    found = [find_sides(grid, rows, log) for grid in grids]
    reader = TimeReader(chain(*(column.cells for it in found for column in it.grid.times)))
    tables = [list(_Table(sides, reader, log).trains(sheet.name)) for sides in found]
    raise_if_any(log.errors)  # with a time missing, more would seem to be wrong than is
    for trains in tables:
        has_halves = any(train.label.half for train in trains)
        for train in trains:
            train.stops = _in_order(train, has_halves, log)
    trains = list(chain(*tables))
    _refuse_namesakes(trains, log)
    raise_if_any(log.errors)
    stations = [label for sides in found for label in sides.stations]
    refuse_doubts(tables, stations, log)

    taken = {train.label.name.lstrip("0") for train in trains}
    numbers = (name for name in map(str, count(1)) if name not in taken)
    records = chain(*(_records(train, train.label.name or next(numbers), log) for train in trains))
    return Contents(list(records), comments, [label.name for label in stations])


class _Table:
    def __init__(self, sides: Sides, reader: TimeReader, log: ProblemLog) -> None:
        self._sides, self._reader, self._log = sides, reader, log
        self._table, self._times = sides.grid.table, sides.grid.times
        self._is_turned = sides.rows == "trains"
        self._stations = _grouped(sides.stations, repeats=True)

    def trains(self, sheet: str) -> Iterator[GridTrain]:
        labels, table = list(self._with_sections()), self._table
        is_unnamed = any(label.half and not label.name for label in labels)
        is_unnamed |= self._is_turned and not any(label.name for label in labels)
        if is_unnamed:  # then what stands in the place of am or pm is a note, such as SO
            labels = [label._replace(name="") for label in labels]
        corner = (column.heading for column in self._sides.grid.corner)
        title = " ".join([table.title, *corner])
        days = words.days_in(title) or words.days_in(sheet)
        is_late = words.says_afternoon(f"{title} {sheet}")
        for place, (label, positions) in enumerate(_grouped(labels, repeats=False), 1):
            line = table.body[positions[0]].line if self._is_turned else table.heading.line
            label = label._replace(days=label.days or words.days_after(label.name) or days)
            train = GridTrain(label, place, line, list(self._stops(positions)), is_late)
            if train.stops and not (label.name or is_unnamed):
                self._log.error(line, f"{train} has no name: give it a name or a number")
            elif train.stops:
                yield train
            elif label.name:
                self._log.warn(line, f"{train} has no times, and is left out")

    def _with_sections(self) -> Iterator[Label]:
        """Yield the trains' labels. A row with nothing but am or pm heads the trains below it."""
        half = ""
        for at, label in enumerate(self._sides.trains):
            is_bare = self._is_turned and label.half and not label.name
            if is_bare and not any(column.cells[at] for column in self._times):
                half, label = label.half, Label("")
            yield label._replace(half=label.half or half) if label.name else label

    def _stops(self, trains: list[int]) -> Iterator[GridStop]:
        for label, positions in self._stations:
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
        cell, line = self._times[column].cells[row], self._table.body[row].line
        if (
            words.is_gap(cell)
            or (minutes := self._reader.read(cell, "cell", line, self._log)) is None
        ):
            return None
        mark = self._sides.stations[station].mark or self._sides.trains[train].mark
        return Time(minutes, cell, mark, line)


def _grouped(labels: Sequence[Label], repeats: bool) -> list[tuple[Label, list[int]]]:
    """Return each train or station with its positions: two, if it has arrivals and departures."""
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
    """Return a train's stops in the order in which its times rise, with a day for each midnight."""
    times = train.times()
    is_twelve_hour = has_halves and all(
        60 <= time.minutes < 13 * 60 and not re.search(r"(?i)[ap]", time.typed) for time in times
    )
    if is_twelve_hour and not train.label.half:
        if not any(map(Time.is_24_hour, times)):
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
    if (
        best
        and (times[0].mark, times[-1].mark) == ("a", "d")
        and not (way[0].times[1:] or way[-1].times[1:])
    ):
        cause = f"{train} arrives at {quoted(times[0].typed)}, before it departs at"
        advice = "put the time right, or give the other direction a table of its own"
        log.error(times[0].line, f"{cause} {quoted(times[-1].typed)}: {advice}")
    start = times[0].minutes
    train.is_inferred = bool(best) or any(a.minutes > b.minutes for a, b in pairwise(times))
    if is_twelve_hour:
        start = start % HALF_DAY + (HALF_DAY if train.label.half == "pm" else 0)
    elif not train.is_inferred:
        return way
    rising = accumulate(steps[best], initial=start)
    return [
        GridStop(stop.station, [time._replace(minutes=next(rising)) for time in stop.times])
        for stop in way
    ]


def _directed(stops: list[GridStop], step: int) -> list[GridStop]:
    """Return the stops forwards or backwards, but each with its arrival before its departure."""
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
    """Yield a train's calls. A lone time is both, but its first departs and its last arrives."""
    late = (time.typed for time in train.times() if train.stops[-1].times[-1].minutes > LAST_PLUS)
    says_days = any(re.search(r"\+|^\D*[3-9]\d\D", typed) for typed in late)
    common = {"train": name} | ({} if train.label.days is None else {"days": train.label.days})
    for at, (station, times) in enumerate(train.stops):
        first, last = times[0].minutes, times[-1].minutes
        days = first // DAY * DAY if last > LAST_PLUS and not says_days else 0
        cells = common | {"station": station}
        if times[1:] or at:
            cells["arrival"] = clock(first - days)
        if times[1:] or not at or at < len(train.stops) - 1:
            cells["departure"] = clock(last - days)
        yield Record(times[0].line, cells, log, is_inferred=train.is_inferred)
