"""A train as it was read from a grid, and the signs that this may not be what was meant."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, pairwise
from typing import NamedTuple

from pegasus.errors import ProblemLog, quoted
from pegasus.formats.grid import words
from pegasus.formats.grid.words import Label
from pegasus.formats.values import date_of
from pegasus.railway.timetable import DAY, clock

HOUR = 60
_SHORT_HOUR = re.compile(r"\W*\d(?:[:.,]\d\d?(?::\d\d)?|\d\d)?[^\dapAP]*")
_LETTERED = re.compile(r"(.+?)(?: ([^\W\d])\.?| ?([着発到開]))?")

Doubts = Iterator[tuple[int | None, str]]


class Time(NamedTuple):
    minutes: int
    typed: str
    mark: str
    line: int

    def is_24_hour(self) -> bool:
        """Return whether it shows the 24-hour clock: by a leading zero, or an hour past 12."""
        has_half = re.search(r"(?i)[ap]", self.typed)
        return not has_half and (self.typed[0] == "0" or not HOUR <= self.minutes < 13 * HOUR)


class GridStop(NamedTuple):
    station: str
    times: list[Time]


@dataclass
class GridTrain:
    label: Label
    place: int  # in its table, from 1
    line: int
    stops: list[GridStop]
    is_late: bool  # its table's title speaks of the afternoon or the evening
    is_inferred: bool = False  # it runs up the page, or over a midnight that is not marked

    def times(self) -> list[Time]:
        return [time for stop in self.stops for time in stop.times]

    def __str__(self) -> str:
        if self.label.name:
            return f"train {quoted(self.label.name)}"
        ordinals = ("first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth")
        return f"the {ordinals[self.place - 1]} train" if self.place < 9 else f"train {self.place}"


def refuse_doubts(
    tables: Sequence[Sequence[GridTrain]], stations: list[Label], log: ProblemLog
) -> None:
    """Refuse the first doubt, since one slip in a layout shows in every train."""
    of_tables = (
        find(trains) for find in (_false_trains, _false_stations, _returns) for trains in tables
    )
    for line, cause in chain(
        *of_tables, _unknown_marks(stations), _afternoons(list(chain(*tables)), stations)
    ):
        log.stop(line, cause)


def _is_short(typed: str) -> bool:
    """Return whether a time has an hour of one digit, and neither am nor pm."""
    return bool(_SHORT_HOUR.fullmatch(typed))


def _afternoons(trains: Sequence[GridTrain], stations: list[Label]) -> Doubts:
    """Find a time such as 4:35 that may be after noon, in a grid that does not show its clock."""
    if any(time.is_24_hour() for train in trains if not train.label.half for time in train.times()):
        return
    rank = {name: at for at, name in enumerate(dict.fromkeys(it.name for it in stations))}
    latest: dict[tuple[str, bool], int] = {}  # the last train at each station, in each direction
    for before, train in pairwise([*trains[:1], *trains]):
        times, is_down = train.times(), rank[train.stops[0][0]] <= rank[train.stops[-1][0]]
        # It is well before the train ahead of it or the one beside it, or a very long leg follows.
        doubtful = [
            its[0]
            for at, its in train.stops
            if latest.get((at, is_down), 0) > its[0].minutes + HOUR
        ]
        drop = before.stops[0].times[0].minutes - times[0].minutes
        doubtful += times[:1] * (drop > (HOUR if times[0].minutes < 6 * HOUR else 6 * HOUR))
        doubtful += [
            one for one, other in pairwise(times) if other.minutes > one.minutes + 6 * HOUR
        ]
        latest |= {(at, is_down): its[0].minutes for at, its in train.stops}
        doubtful += times[:1] * train.is_late
        for time in doubtful if not train.label.half else ():
            if _is_short(time.typed) or (train.is_late and not re.search("(?i)[ap]", time.typed)):
                early = time.minutes % (DAY // 2)
                cause = f"{quoted(time.typed)} in {train} may be {clock(early)} or"
                advice = "write am or pm, or use the 24-hour clock with two digits"
                yield time.line, f"{cause} {clock(early + DAY // 2)}: {advice}"


def _returns(trains: Sequence[GridTrain]) -> Doubts:
    """Find a table for the other direction that has no heading, and so seems more of the first."""
    for train in trains:
        stations = [stop.station for stop in train.stops]
        for turn in train.stops[1:-1] if len({*stations}) < len(stations) else ():
            upper, lower = sorted((turn.times[0].line, turn.times[-1].line))
            if lower > upper + 1:
                cause = f"{train} may turn back at {quoted(turn.station)}, or a new table may begin"
                yield lower, f"{cause}: give that a heading, or else close the gap"


def _odd_ones(times: Mapping[str, list[Time]]) -> list[str]:
    """Return those that have no plain time with a colon, if most have."""
    odd = [
        name
        for name, its in times.items()
        if not any(":" in it.typed and not date_of(it.typed) for it in its)
    ]
    return odd if 2 * len(odd) <= len(times) else []


def _false_trains(trains: Sequence[GridTrain]) -> Doubts:
    """Find a column of distances or running times, which would be taken for a train."""
    odd = _odd_ones({train.label.name: train.times() for train in trains})
    worded = [it for it in trains if not words.is_train_number(it.label.name)]
    early = [
        it for it in trains if all(t.minutes < HOUR and _is_short(t.typed) for t in it.times())
    ]
    for train in worded:
        if train.label.name in odd or (trains[1:] and early == worded == [train]):
            cause = f"{train} may be distances or running times"
            yield train.line, f"{cause}: head it Km or Duration, or else write its times as 07:05"


def _unknown_marks(stations: list[Label]) -> Doubts:
    """Find marks such as the A and V of `Elm A`, `Elm V` and `Yew A`."""
    if {label.mark for label in stations} >= {"a", "d"}:
        return
    parts = ((_LETTERED.fullmatch(label.name), label.mark) for label in stations)
    names = [(it[1], it[2] or it[3] or mark) for it, mark in parts if it]
    for (one, mark), (other, next_mark) in pairwise(names):
        is_pair = one == other and "" != mark != next_mark != ""
        if is_pair and any(name != one and end in (mark, next_mark) for name, end in names):
            cause = f"{quoted(one)} may be one station or two"
            yield None, f"{cause}: mark its times arr and dep, or add a word to one name"


def _false_stations(trains: Sequence[GridTrain]) -> Doubts:
    """Find figures, such as journey times or seats, that would be taken for a station's times."""
    at_stations: dict[str, list[Time]] = {}
    for station, times in chain(*(train.stops for train in trains)):
        at_stations.setdefault(station, []).extend(times)
    signs = dict.fromkeys(_odd_ones(at_stations), "is written unlike the others")
    signs |= dict.fromkeys(filter(words.is_no_station, at_stations), "has a name that notes have")
    for station, _ in (trains[0].stops[0], trains[0].stops[-1]) if trains else ():
        ways = [it.stops if it.stops[0].station == station else it.stops[::-1] for it in trains]
        if any(way[0].station != station or len(way) < 3 for way in ways):
            continue
        own, beside = ([way[at].times[0].minutes for way in ways] for at in (0, 1))
        others = [time.typed for way in ways for stop in way[1:] for time in stop.times]
        is_padded = any(it[0] == "0" for it in others) and not any(map(_is_short, others))
        if max(abs(one - other) for one, other in zip(own, beside, strict=True)) < 3 * HOUR:
            continue
        if 10 * (max(own) - min(own)) + 5 < max(beside) - min(beside):
            signs[station] = "has much the same time for every train"
        elif {_is_short(it.typed) for it in at_stations[station]} == {True} and is_padded:
            signs[station] = "is written unlike the others"
    for station, sign in signs.items():
        first = at_stations[station][0]
        cause = f"it is not clear that {quoted(station)} is a station, since it {sign}, as with"
        cause += f" {quoted(first.typed)}"
        yield first.line, f"{cause}: take it out, or else change that"
