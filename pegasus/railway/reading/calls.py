"""Stage 3, its end: records as calls, whichever layout they came from."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import chain, groupby

from pegasus.errors import InputError, printable, quoted
from pegasus.railway.names import Names
from pegasus.railway.reading import values
from pegasus.railway.reading.names import Identifier, NameTable, identifier, name_in, unescaped
from pegasus.railway.reading.problem_log import ProblemLog
from pegasus.railway.reading.records import Record
from pegasus.railway.timetable import DAY, Call, Key, Timetable, clock

TIMES = ("arrival", "departure")
# In minutes, how long a train is believed to stand across a midnight that is not marked.
LONGEST_STOP, LONGEST_STOP_AT_END = 240, 60
_ZERO = re.compile(r"0?0[:.]?00(?::00)?")
NAMING = re.compile(r"\s*(train|station)\s+([0-9]{1,18})\s*=(.*)", re.IGNORECASE | re.DOTALL)


def read_key(record: Record) -> tuple[Identifier, Identifier]:
    """The train and the station, or 0 for one that cannot be read."""
    return record.read("train", identifier, 0), record.read("station", identifier, 0)


def make_timetable(
    records: Sequence[Record], comments: Mapping[int, str], order: Sequence[str], log: ProblemLog
) -> tuple[Timetable, dict[int, Key]]:
    """With it, the train and station of each line that made no call, if both can be told.

    Stations are numbered in the `order` given, and then as they come.
    """
    trains, stations = NameTable("train", log), NameTable("station", log)
    for line, comment in comments.items():
        if (match := NAMING.fullmatch(comment)) and (name := printable(unescaped(match[3], False))):
            (trains if match[1].lower() == "train" else stations).add(int(match[2]), name, line)

    keys = [read_key(record) for record in records]
    pre_trains = [record.read("pre-train", _pre_train, 0) for record in records]
    trains_in_cells = _number(trains, records, [train for train, _ in keys], pre_trains)
    given = [station for _, station in keys]
    used = {*given}
    stations.number_all(filter(used.__contains__, map(name_in, order)), used)
    stations_in_cells = _number(stations, records, given, [])
    # A pre-train that is no train's name is numbered too, so that the checks can speak of it.
    trains.number_all(pre_trains, {*pre_trains, *(train for train, _ in keys)})

    _clear_zeros(records, keys, log)
    times = values.TimeReader((each.cells.get(key, "") for each in records for key in TIMES), log)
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


def _pre_train(cell: str, what: str) -> Identifier:
    return identifier(cell, what, True)


def _number(
    names: NameTable, records: Sequence[Record], given: list[Identifier], others: list[Identifier]
) -> bool:
    """Take the names in a column of names, and number the rest. Tell whether there were any."""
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


def _clear_zeros(
    records: Sequence[Record], keys: Sequence[tuple[Identifier, Identifier]], log: ProblemLog
) -> None:
    """Empty a first arrival or last departure of 00:00, if the train's other times rule it out."""
    if not any(_ZERO.fullmatch(each.cells.get(key, "")) for each in records for key in TIMES):
        return
    quiet = ProblemLog(log.file, lambda problem: None)
    reader = values.TimeReader(
        (each.cells.get(key, "") for each in records for key in TIMES), quiet
    )

    def other_time(record: Record, zero: str, other: str) -> int:
        """Return the time beside a zero, or 0."""
        with suppress(values.BadValue, InputError):
            if _ZERO.fullmatch(record.cells.get(zero, "")):
                return reader.read(record.cells.get(other, ""), other) or 0
        return 0

    for _, group in groupby(zip(records, keys, strict=True), lambda pair: pair[1][0]):
        first, *others = (record for record, _ in group)
        last = others[-1] if others else first
        leaves, arrives = other_time(first, *TIMES), other_time(last, *reversed(TIMES))
        # Arriving at 23:58, a train may well leave at midnight.
        ends = arrives and (leaves or -arrives % DAY > LONGEST_STOP_AT_END)
        starts = leaves and (
            ends or (leaves > LONGEST_STOP and first.cells["arrival"] == "00:00:00")
        )
        for record, column, is_none in ((first, "arrival", starts), (last, "departure", ends)):
            if is_none and others:
                cause = f"the {column} {quoted(record.cells[column])} is taken for no time, here"
                cause += " and at the start or end of any train like it"
                log.warn(record.line, f"{cause}: leave it empty, or give the time", once="zero")
                record.cells[column] = ""


def _times(record: Record, reader: values.TimeReader) -> tuple[int | None, int | None]:
    reader.line = record.line
    arrival = record.read("arrival", reader.read, None)
    departure = record.read("departure", reader.read, None)
    if arrival is not None and departure is not None and departure < arrival:
        if departure < DAY <= arrival <= departure + DAY <= arrival + LONGEST_STOP:
            return arrival, departure + DAY  # as in 24:00 and 00:01
        typed = {column: quoted(record.cells[column]) for column in TIMES}
        advice = "put it right"
        if 0 <= departure + DAY - arrival < DAY // 2:
            advice += f", or write {clock(departure + DAY)} if the train leaves after midnight"
        else:
            advice += ". A + marks the next day"
        cause = f"the departure {typed['departure']} is before the arrival {typed['arrival']}"
        record.log.error(record.line, f"{cause}: {advice}")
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
        cause = f"pre-train {pre_train} has no direction, so it is taken for a meeting train"
        record.log.warn(record.line, f"{cause}: add 0 to say so, or 1 for a crossing train")
    return bool(crossing)


def _with_lone_times(calls: list[Call], wrong: set[int | None]) -> Iterable[Call]:
    """A lone time is both times, but a train's first is a departure and its last an arrival."""
    neighbours = zip(chain([None], calls), calls, chain(calls[1:], [None]), strict=False)
    for before, call, after in neighbours:
        if (call.arrival is None) == (call.departure is None) or call.line in wrong:
            yield call
            continue
        before, after = (
            each if each and each.train == call.train else None for each in (before, after)
        )
        # An end and then a start is a train listed twice, which the checks refuse.
        if call.arrival is None and before and before.departure is not None:
            yield replace(call, arrival=call.departure, departure=call.departure if after else None)
        elif call.departure is None and after and after.arrival is not None:
            yield replace(call, arrival=call.arrival if before else None, departure=call.arrival)
        else:
            yield call
