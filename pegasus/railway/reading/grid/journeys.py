"""A train as it was read from a grid, and the signs that this is not what was meant."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from pegasus.errors import quoted
from pegasus.railway.reading.grid.words import Label
from pegasus.railway.reading.problem_log import ProblemLog
from pegasus.railway.timetable import DAY, clock

HOUR = 60
_SHORT_HOUR = re.compile(r"\d[:.]?\d\d")


class Time(NamedTuple):
    minutes: int
    typed: str
    mark: str
    line: int


class GridStop(NamedTuple):
    station: str
    times: list[Time]


@dataclass
class GridTrain:
    label: Label
    place: int  # in its table, from 1
    line: int
    stops: list[GridStop]

    def says_days(self) -> bool:
        """Whether a time was typed with a + or with an hour past 29."""
        times = (time.typed for stop in self.stops for time in stop.times)
        return any(re.search(r"\+|^\D*[3-9]\d\D", typed) for typed in times)

    def __str__(self) -> str:
        if self.label.name:
            return f"train {quoted(self.label.name)}"
        words = ("first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth")
        return f"the {words[self.place - 1]} train" if self.place < 9 else f"train {self.place}"


def warn_of_doubts(tables: Sequence[Sequence[GridTrain]], log: ProblemLog) -> None:
    """The first of each kind, since one slip in a layout shows in every train."""
    for find in (_afternoons, _returns, _false_stations):
        if doubt := next((doubt for trains in tables for doubt in find(trains)), None):
            log.warn(*doubt)


def _afternoons(trains: Sequence[GridTrain]) -> Iterator[tuple[int, str]]:
    """Find an early time that follows a late one, in a table that may be on the 12-hour clock."""
    times = [[time for stop in train.stops for time in stop.times] for train in trains]
    if any(train.label.half for train in trains) or not all(
        HOUR <= time.minutes < 13 * HOUR and not re.search(r"(?i)^0|[ap]", time.typed)
        for its in times
        for time in its
    ):
        return
    for train, its, before in zip(trains, times, [*trains[:1], *trains], strict=False):
        first, (origin, earlier) = its[0], before.stops[0]
        most = HOUR if origin == train.stops[0].station else 6 * HOUR
        is_backwards = first.minutes < 3 * HOUR and its[-1].minutes >= 12 * HOUR  # 12:40 to 1:05
        if is_backwards or earlier[0].minutes - first.minutes > most:
            cause = (
                f"{train} is read as leaving at {clock(first.minutes)}, but {quoted(first.typed)}"
            )
            cause += f" may be {clock(first.minutes + DAY // 2)}"
            yield first.line, f"{cause}: write am or pm, or use the 24-hour clock with two digits"


def _returns(trains: Sequence[GridTrain]) -> Iterator[tuple[int, str]]:
    """A table for the other direction that has no heading is taken for more of the one above."""
    for train in trains:
        for before, turn, after in zip(train.stops, train.stops[1:], train.stops[2:], strict=False):
            upper, lower = sorted((turn.times[0].line, turn.times[-1].line))
            if before.station == after.station and lower > upper + 1:
                cause = f"{train} is read as turning back at {quoted(turn.station)}"
                yield lower, f"{cause}: if another table begins here, give it a heading"


def _false_stations(trains: Sequence[GridTrain]) -> Iterator[tuple[int, str]]:
    """Find figures, such as journey times or seats, that were taken for every train's end."""
    if not trains or any(len(train.stops) < 3 for train in trains):
        return
    for station, (first, *_) in (trains[0].stops[0], trains[0].stops[-1]):
        ways = [it.stops if it.stops[0].station == station else it.stops[::-1] for it in trains]
        if any(way[0].station != station for way in ways):
            continue
        own, following = ([way[at].times[0] for way in ways] for at in (0, 1))
        others = [time.typed for way in ways for stop in way[1:] for time in stop.times]
        if 10 * _spread(own) + 5 < _spread(following):
            sign = "has much the same time for every train"
        elif (
            all(_SHORT_HOUR.fullmatch(time.typed) for time in own)
            and any(typed.startswith("0") for typed in others)
            and not any(map(_SHORT_HOUR.fullmatch, others))
        ):
            sign = "is written unlike the others"
        else:
            continue
        cause = f"{quoted(station)} is taken for a station, but {sign}, as in {quoted(first.typed)}"
        yield first.line, f"{cause}: take it out if it is not one"


def _spread(times: Sequence[Time]) -> int:
    minutes = [time.minutes for time in times]
    return max(minutes) - min(minutes)
