"""Records as calls, whichever layout they came from, and calls as the rows of a list."""

from __future__ import annotations

import datetime
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain, count, groupby, islice

from pegasus.errors import ProblemLog, printable, quoted
from pegasus.formats import values
from pegasus.formats.cells import Cell
from pegasus.formats.names import Identifier, NameTable, escaped, identifier, name_in, unescaped
from pegasus.formats.records import Contents, Record
from pegasus.railway.names import Names
from pegasus.railway.timetable import DAY, Call, Key, Timetable, clock

TIMES = ("arrival", "departure", "time")
NAMING = re.compile(r"(?is)(train|station)\s+([0-9]{1,18})\s*=(.*)")
# In minutes, how long a train is believed to stand across a midnight that is not marked.
MAX_STOP, MAX_STOP_AT_END = 240, 60
_ZERO = re.compile(r"0?0[:.]?00(?::00)?")


def read_key(record: Record) -> tuple[Identifier, Identifier]:
    """Return the train and the station, or 0 for one that cannot be read."""
    return record.read("train", identifier, 0), record.read("station", identifier, 0)


def make_timetable(contents: Contents, log: ProblemLog) -> tuple[Timetable, dict[int, Key]]:
    """Return a timetable, and the train and station of each line that made no call."""
    trains, stations, records = NameTable("train", log), NameTable("station", log), contents.records
    for text, line, _, is_beside in contents.comments:
        match = None if is_beside else NAMING.fullmatch(text)
        if match and (name := printable(unescaped(match[3], False))):
            (trains if match[1].lower() == "train" else stations).add(int(match[2]), name, line)

    keys = [read_key(record) for record in records]
    or_none = partial(identifier, optional=True)
    pre_trains = [record.read("pre-train", or_none, 0) for record in records]
    trains_in_cells = _number(trains, records, [train for train, _ in keys], pre_trains)
    given = [station for _, station in keys]
    used = {*given}
    stations.number_all(filter(used.__contains__, map(name_in, contents.stations)), used)
    stations_in_cells = _number(stations, records, given, [])
    # A pre-train that is no train's name is numbered too, so that the checks can speak of it.
    trains.number_all(pre_trains, {*pre_trains, *(train for train, _ in keys)})

    times = values.TimeReader(each.cells.get(key, "") for each in records for key in TIMES)
    _clear_zeros(records, times)
    calls, refused = [], {}
    for record, (train, station), pre_train in zip(records, keys, pre_trains, strict=True):
        line = record.line
        key = trains.number(train, line), stations.number(station, line)
        if not record.refused:
            crossing = _is_crossing(record, pre_train)
            awaited = trains.number(pre_train, line)
            calls.append(Call(*key, *_times(record, times), awaited, crossing, line))
        elif all(key):
            refused[line] = key
    timetable = Timetable(
        tuple(_with_lone_times(calls, {problem.line for problem in log.errors})),
        log.file,
        Names(trains.by_number, trains.unnumbered, trains_in_cells),
        Names(stations.by_number, stations.unnumbered, stations_in_cells),
    )
    return timetable, refused


def _number(
    names: NameTable, records: Sequence[Record], given: list[Identifier], others: list[Identifier]
) -> bool:
    """Take the names in a column of names, and number the rest. Return whether there are any."""
    column, found = f"{names.noun} name", False
    for record, each in zip(records, given, strict=True):
        if each and column in record.cells and (name := name_in(record.cells[column])):
            found = True
            if isinstance(each, int):
                names.add(each, name, record.line)
            elif name != each:
                cause = f"{quoted(each)} is a name already, so the {column} {quoted(name)} is not"
                names.log.warn(record.line, f"{cause} shown, nor any like it", once=column)
    distinct = dict.fromkeys(given)
    names.number_all(distinct, {*distinct, *others})
    return found or any(isinstance(each, str) for each in distinct)


def _clear_zeros(records: Sequence[Record], reader: values.TimeReader) -> None:
    """Empty the 00:00 that an export gives as every train's first arrival or last departure."""

    def times(record: Record) -> tuple[int, int]:
        arrival, departure = (
            reader.read(record.cells.get(key, ""), key, 0, ProblemLog("")) or 0 for key in TIMES[:2]
        )
        return arrival, departure

    runs = groupby(records, lambda record: record.cells.get("train"))
    ends = [(its[0], its[-1]) for its in (list(run) for _, run in runs) if its[1:]]
    starts_are_zero = all(_ZERO.fullmatch(first.cells.get("arrival", "")) for first, _ in ends)
    if all(_ZERO.fullmatch(last.cells.get("departure", "")) for _, last in ends):
        # Arriving at 23:58, a train may well leave at midnight.
        is_no_time = any(-times(last)[0] % DAY > MAX_STOP_AT_END for _, last in ends)
        is_no_time |= starts_are_zero and any(times(last)[0] for _, last in ends)
        for first, last in ends if is_no_time else ():
            last.cells["departure"] = ""
            first.cells |= {"arrival": ""} if starts_are_zero else {}
    elif all(first.cells.get("arrival") == "00:00:00" for first, _ in ends):
        for first, _ in ends if any(times(first)[1] > MAX_STOP for first, _ in ends) else ():
            first.cells["arrival"] = ""


def _times(record: Record, reader: values.TimeReader) -> tuple[int | None, int | None]:
    cells, line, log = record.cells, record.line, record.log
    if "time" in cells:
        return reader.read(cells["time"], "cell", line, log), None
    arrival = reader.read(cells.get("arrival", ""), "arrival", line, log)
    departure = reader.read(cells.get("departure", ""), "departure", line, log)
    if arrival is not None and departure is not None and departure < arrival:
        if departure < DAY <= arrival <= departure + DAY <= arrival + MAX_STOP:
            return arrival, departure + DAY  # as in 24:00 and 00:01
        advice = "put it right"
        if 0 <= departure + DAY - arrival < DAY // 2:
            advice += f", or write {clock(departure + DAY)} if the train leaves after midnight"
        else:
            advice += ". A + marks the next day"
        cause = f"the departure {quoted(cells['departure'])} is before the arrival"
        log.error(line, f"{cause} {quoted(cells['arrival'])}: {advice}")
    return arrival, departure


def _is_crossing(record: Record, pre_train: Identifier) -> bool:
    if "pre-train" not in record.cells:  # then north or up is the train's own direction
        try:
            return bool(values.direction(record.cells.get("direction", ""), "direction"))
        except values.BadValue:
            cause = f"the direction {quoted(record.cells['direction'])} is not read"
            record.log.warn(record.line, f"{cause}, nor any other with no pre-train", "direction")
            return False
    crossing = record.read("direction", values.direction, False)
    if pre_train and crossing is None:
        cause = f"pre-train {pre_train} has no direction"
        if record.log.is_literal:
            advice = "add 0 to say so, or 1 for a crossing train"
            record.log.warn(record.line, f"{cause}, so it is taken for a meeting train: {advice}")
        else:
            advice = "in a column of directions, write meeting or crossing for each pre-train"
            record.log.error(record.line, f"{cause}: {advice}", once="no direction")
    return bool(crossing)


def _with_lone_times(calls: list[Call], wrong: set[int | None]) -> Iterable[Call]:
    """Make a lone time both times, but a train's first a departure and its last an arrival."""
    neighbours = zip(chain([None], calls), calls, chain(calls[1:], [None]), strict=False)
    for before, call, after in neighbours:
        if (call.arrival is None) == (call.departure is None) or call.line in wrong:
            yield call
            continue
        before, after = (
            each if each and each.train == call.train else None for each in (before, after)
        )
        # An end and then a start is a train listed twice, which the checks refuse.
        if call.arrival is None and before and not (before.departure is None and before.arrival):
            yield replace(call, arrival=call.departure, departure=call.departure if after else None)
        elif call.departure is None and after and not (after.arrival is None and after.departure):
            yield replace(call, arrival=call.arrival if before else None, departure=call.arrival)
        else:
            yield call


def naming_comments(timetable: Timetable) -> Iterator[str]:
    """Yield the names that no cell will hold, and the numbers that a reader would not come to."""
    for noun, names, listed in (
        ("train", timetable.train_names, timetable.trains),
        ("station", timetable.station_names, timetable.stations),
    ):
        ours = [number for number in listed if number in names.unnumbered]
        theirs = {*listed, *names}.difference(ours)
        free = (number for number in count(1) if number not in theirs)
        astray = set() if ours == list(islice(free, len(ours))) else names.unnumbered
        for number, name in sorted(names.items()):
            if not (timetable.names_in_cells and number in listed) or number in astray:
                yield f"{noun} {number} = {name}"


def call_rows(timetable: Timetable, days: Mapping[int, str]) -> Iterator[list[Cell]]:
    """Yield a header, and then a row for each call."""
    trains, stations = (
        _cells(names if timetable.names_in_cells else Names())
        for names in (timetable.train_names, timetable.station_names)
    )
    yield [
        *("train", "train-name")[: len(trains(0))],
        *("station", "station-name")[: len(stations(0))],
        *("arrival", "departure", "pre-train", "direction", "days")[: 5 if days else 4],
    ]
    for call in timetable.calls:
        times = (
            None if time is None else datetime.timedelta(minutes=time)
            for time in (call.arrival, call.departure)
        )
        direction = call.kind if call.crossing or call.pre_train else None
        rest = [trains(call.pre_train)[0] or None, direction]
        rest += [escaped(days.get(call.train) or "-")] if days else []
        yield [*trains(call.train), *stations(call.station), *times, *rest]


def _cells(names: Names) -> Callable[[int], list[Cell]]:
    """Return what stands for a number: it or its name, with a column of names if any has both."""
    texts = {at: escaped(name) for at, name in names.items()}
    width = 2 if names.keys() - names.unnumbered else 1

    def cells(number: int) -> list[Cell]:
        name = texts.get(number)
        both: list[Cell] = [name, None] if name and number in names.unnumbered else [number, name]
        return both[:width]

    return cells
