"""A train as it was read from a grid, and the signs that this is not what was meant."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from pegasus.errors import quoted
from pegasus.railway.reading.grid.words import Label
from pegasus.railway.reading.problem_log import ProblemLog

LONG_LEG, TIMES_SLOWER = 240, 4  # minutes; and beside the quickest train between those stations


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


def warn_of_doubts(trains: Sequence[GridTrain], log: ProblemLog) -> None:
    """The first of each kind, since one slip in a layout shows in every train."""
    for doubts in (_slow_legs(trains), _returns(trains)):
        if doubt := next(doubts, None):
            log.warn(*doubt)


def _slow_legs(trains: Sequence[GridTrain]) -> Iterator[tuple[int, str]]:
    """A slip in an hour makes a leg last half a day, and may even turn the train round."""
    legs = [
        (frozenset((here.station, there.station)), here.times[-1], there.times[0], train)
        for train in trains
        for here, there in pairwise(train.stops)
    ]
    quickest: dict[frozenset[str], int] = {}
    for ends, leaves, arrives, _ in legs:
        minutes = arrives.minutes - leaves.minutes
        quickest[ends] = min(minutes, quickest.get(ends, minutes))
    for ends, leaves, arrives, train in legs:
        is_slow = arrives.minutes - leaves.minutes > max(LONG_LEG, TIMES_SLOWER * quickest[ends])
        if is_slow and not train.says_days():
            cause = f"{train} is read as going from {quoted(leaves.typed)} to"
            cause += f" {quoted(arrives.typed)}, where another takes {quickest[ends]} minutes"
            yield arrives.line, f"{cause}: check the times, which are on the 24-hour clock"


def _returns(trains: Sequence[GridTrain]) -> Iterator[tuple[int, str]]:
    """A table for the other direction that has no heading is taken for more of the one above."""
    for train in trains:
        for before, turn, after in zip(train.stops, train.stops[1:], train.stops[2:], strict=False):
            upper, lower = sorted((turn.times[0].line, turn.times[-1].line))
            if before.station == after.station and lower > upper + 1:
                cause = f"{train} is read as turning back at {quoted(turn.station)}"
                yield lower, f"{cause}: if another table begins here, give it a heading"
