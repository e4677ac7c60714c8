"""A timetable as the user gave it, and the way in which its times are written."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from itertools import groupby, pairwise
from typing import Literal

from pegasus.errors import OptionError, quoted
from pegasus.railway.names import Names
from pegasus.wording import counted

DAY = 1440
MAX_CALLS = 250_000

Key = tuple[int, int]  # a train and a station


@lru_cache(4096)
def clock(minutes: int | None) -> str:
    """`23.05`, `00.04+` for the next day, `48.10` for later, `23.58-` for the day before."""
    if minutes is None:
        return "--.--"
    day, minute = divmod(minutes, DAY)
    if day < -1:  # only a faulty program has such a time
        return f"{minutes} minutes"
    if day > 1:
        return f"{minutes // 60}.{minutes % 60:02}"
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

    @property
    def kind(self) -> Literal["crossing", "meeting"]:
        """The kind of its pre-train."""
        return "crossing" if self.crossing else "meeting"

    def due(self, compulsory_stop: int) -> int:
        """Return its scheduled arrival, or the fictitious one of a train that starts here."""
        return (self.departure or 0) - compulsory_stop if self.arrival is None else self.arrival

    def shifted(self, minutes: int) -> Call:
        """With both times moved later."""
        return replace(
            self,
            arrival=None if self.arrival is None else self.arrival + minutes,
            departure=None if self.departure is None else self.departure + minutes,
        )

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
    train_names: Names = field(default_factory=Names, compare=False)
    station_names: Names = field(default_factory=Names, compare=False)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Timetable) and self.calls == other.calls

    def __repr__(self) -> str:
        """Return one line, for a notebook."""
        sizes = {"train": len(self.trains), "station": len(self.stations), "call": len(self.calls)}
        counts = ", ".join(counted(size, noun) for noun, size in sizes.items())
        return f"<Timetable {self.file!r}: {counts}>"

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

    @cached_property
    def stations(self) -> dict[int, None]:
        """In order of first appearance."""
        return dict.fromkeys(call.station for call in self.calls)

    @cached_property
    def running_times(self) -> list[int]:
        """The scheduled minutes on the way to each call, which are 0 at a train's first."""
        return [0] + [
            ((call.arrival or 0) - (before.departure or 0)) % DAY * (before.train == call.train)
            for before, call in pairwise(self.calls)
        ]

    @cached_property
    def wait_groups(self) -> list[int]:
        """Return a group id for each call (union-find). Calls joined by waits share an id."""
        leaders = list(range(len(self.calls)))

        def leader(at: int) -> int:
            while leaders[at] != at:
                leaders[at] = leaders[leaders[at]]
                at = leaders[at]
            return at

        for at, call in enumerate(self.calls):
            if call.waits:
                leaders[leader(at)] = leader(self.index[call.pre_train, call.station])
        return list(map(leader, range(len(leaders))))

    def booked_gap(self, position: int, compulsory_stop: int) -> int:
        """Return the minutes from a pre-train's arrival to the departure that waits for it."""
        call = self.calls[position]
        awaited = self.calls[self.index[call.pre_train, call.station]]
        return (call.departure or 0) - awaited.due(compulsory_stop)

    def is_first(self, position: int) -> bool:
        return position == 0 or self.calls[position - 1].train != self.calls[position].train

    @property
    def names_in_cells(self) -> bool:
        return self.train_names.in_cells or self.station_names.in_cells

    def train(self, number: int) -> str:
        return f"train {self.train_names.label(number)}"

    def station(self, number: int) -> str:
        return f"station {self.station_names.label(number)}"

    def find_train(self, text: str) -> int | None:
        return self.train_names.find(text, self.trains)

    def find_station(self, text: str) -> int | None:
        return self.station_names.find(text, self.stations)

    def numbered(self, kind: str, given: object, argument: str = "") -> int:
        """Return the "train" or "station" that an argument names, or raise OptionError."""
        if number := (self.find_train if kind == "train" else self.find_station)(str(given)):
            return number
        shown = str(given)[:60] if str(given).isdecimal() else quoted(str(given))
        raise OptionError(argument or kind, f"is wrong: the timetable has no {kind} {shown}")

    def describe(self, position: int) -> str:
        call = self.calls[position]
        return f"{self.train(call.train)} at {self.station(call.station)}"

    def text(self, names: bool = True) -> str:
        """Return it as on the timetable tape, with any names as comments, which no tape has."""
        lines = []
        if names and (self.train_names or self.station_names):
            for kind, known in (("train", self.train_names), ("station", self.station_names)):
                lines += [f"# {kind} {number} = {name}" for number, name in sorted(known.items())]
            lines.append("")
        for positions in self.trains.values():
            lines += [*(self.calls[position].text() for position in positions), ""]
        return "\n".join([*lines, "L\n"])
