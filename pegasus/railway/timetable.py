"""A timetable as the user gave it, and the way in which its times are written."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import groupby

DAY = 1440
LATEST = 2046  # 10.06+: the most that eleven digits hold, beside the one value for no time
NUMBERS = range(1, 32)  # of trains and of stations
MOST_CALLS = 961

Key = tuple[int, int]  # a train and a station


def clock(minutes: int | None) -> str:
    """`23.05`, `00.04+` for the next day, `23.58-` for the day before, or `--.--` for no time."""
    if minutes is None:
        return "--.--"
    day, minute = divmod(minutes, DAY)
    if abs(day) > 1:  # only a faulty program has such a time
        return f"{minutes} minutes"
    return f"{minute // 60:02}.{minute % 60:02}" + ("", "+", "-")[day]


@dataclass(frozen=True)
class Call:
    """A train at a station. Times are in minutes."""

    train: int
    station: int
    arrival: int | None
    departure: int | None
    pre_train: int = 0  # the train whose arrival it waits for, or 0
    crossing: bool = False  # whether that is a crossing train, and not a meeting train
    line: int | None = field(default=None, compare=False)  # in the user's file

    @property
    def waits(self) -> bool:
        """A pre-train on a call with no departure is ignored [C]."""
        return bool(self.pre_train) and self.departure is not None

    def __str__(self) -> str:
        return f"train {self.train} at station {self.station}"

    def text(self) -> str:
        """Its line on the timetable tape."""
        times = f"{clock(self.arrival)} {clock(self.departure)}"
        return f"{self.train:02} {self.station:02} {times} {self.pre_train:02} {self.crossing:d}"


@dataclass(frozen=True)
class Timetable:
    calls: tuple[Call, ...]  # train by train, in the order of travel
    file: str = field(default="<timetable>", compare=False)
    train_names: Mapping[int, str] = field(default_factory=dict, compare=False)
    station_names: Mapping[int, str] = field(default_factory=dict, compare=False)

    @cached_property
    def index(self) -> dict[Key, int]:
        """Where each call is. If a train calls twice at a station, the first is meant [C]."""
        index: dict[Key, int] = {}
        for position, call in enumerate(self.calls):
            index.setdefault((call.train, call.station), position)
        return index

    @cached_property
    def trains(self) -> dict[int, list[int]]:
        """The positions of each train's calls."""
        runs = groupby(range(len(self.calls)), lambda position: self.calls[position].train)
        return {train: list(positions) for train, positions in runs}

    def is_first(self, position: int) -> bool:
        return position == 0 or self.calls[position - 1].train != self.calls[position].train

    def train(self, number: int) -> str:
        """`train 15`, with its name if it has one."""
        return _named("train", number, self.train_names)

    def station(self, number: int) -> str:
        return _named("station", number, self.station_names)

    def describe(self, position: int) -> str:
        call = self.calls[position]
        return f"{self.train(call.train)} at {self.station(call.station)}"

    def text(self, names: bool = True) -> str:
        """As on the timetable tape. The names are comments, which a file has and a tape has not."""
        lines = []
        if names and (self.train_names or self.station_names):
            for kind, known in (("train", self.train_names), ("station", self.station_names)):
                lines += [f"# {kind} {number} = {name}" for number, name in sorted(known.items())]
            lines.append("")
        for positions in self.trains.values():
            lines += [*(self.calls[position].text() for position in positions), ""]
        return "\n".join([*lines, "L\n"])


def _named(kind: str, number: int, names: Mapping[int, str]) -> str:
    return f"{kind} {number} ({names[number]})" if number in names else f"{kind} {number}"
