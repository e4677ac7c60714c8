"""How a new timetable differs from an old one. comparing.py works it out."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

from pegasus.planning.display import percent, places_to_show, rounded_outwards
from pegasus.railway.timetable import DAY, Call, Timetable


class Written(NamedTuple):
    old: str
    new: str
    difference: str
    interval: str  # empty if there is none


@dataclass(frozen=True)
class Change:
    """A figure's mean over the runs, in the old timetable and in the new."""

    old: float
    new: float
    interval: tuple[float, float] | None  # 95%, of the difference, if the runs allow one
    # Whether chance is ruled out. For one of many trains or connections, that takes more than
    # an interval that leaves out 0.
    significant: bool = field(default=False, compare=False, repr=False)

    @property
    def difference(self) -> float:
        return self.new - self.old

    def better_or_worse(self, higher_is_better: bool = False) -> str:
        """Return "better" or "worse" only if chance would not explain the difference."""
        if not round(self.difference, 9):
            return "the same"
        if not self.significant:
            return "not clear"
        return "better" if (self.difference > 0) == higher_is_better else "worse"

    def written(self, share: bool = False) -> Written:
        """Return its figures as text, all to the same decimal places."""
        scale = 100 if share else 1
        size, difference = scale * max(self.old, self.new), round(scale * self.difference, 9)
        low, high = (scale * end for end in self.interval or (0, 0))
        usual = 0 if size >= 1000 else 1 if size >= 20 or share else 2 if size >= 0.2 else 3
        places = places_to_show(max(abs(difference), high - low) / 2, usual)

        def signed(value: float) -> str:
            return f"{value:+,.{places}f}" if round(value, places) else f"{0:.{places}f}"

        old, new = (
            percent(each, places) if share else f"{each:,.{places}f}"
            for each in (self.old, self.new)
        )
        ends = rounded_outwards(low, high, places) if high > low else ()
        return Written(old, new, signed(difference), " to ".join(map(signed, ends)))


def minutes_moved(old: int, new: int) -> int:
    """Return the minutes from one time to another, either of which may be past midnight."""
    return (new - old + DAY // 2) % DAY - DAY // 2


class CallChange(NamedTuple):
    """A call that both timetables have."""

    old: Call
    new: Call

    @property
    def moves(self) -> list[int]:
        """The minutes added to its arrival and to its departure, where both timetables have one."""
        pairs = (self.old.arrival, self.new.arrival), (self.old.departure, self.new.departure)
        return [minutes_moved(old, new) for old, new in pairs if not (old is None or new is None)]


class TrainChange(NamedTuple):
    train: int  # as the new timetable numbers it
    lateness: Change  # the mean of its arrivals
    moved: tuple[int, int]  # the least and the most minutes that were added to its times


class ConnectionChange(NamedTuple):
    call: Call  # of the new timetable
    missed: Change  # the share of runs


@dataclass(frozen=True)
class Comparison:
    """Only the trains and connections that both timetables have are listed, by most change."""

    old: Timetable  # with names as they are shown
    new: Timetable
    punctual: int
    miss_cost: float
    # In an average run:
    punctuality: Change
    destination_punctuality: Change
    lateness: Change  # of all arrivals together
    destination_lateness: Change  # the mean of the trains' last arrivals
    missed: Change
    score: Change

    trains: list[TrainChange]
    connections: list[ConnectionChange]
    times: dict[int, list[CallChange]]  # the calls of each train that has moved
    shared_legs: int
    old_legs: int  # that the new timetable lacks
    new_legs: int  # that the old one lacks
    old_connections: int
    new_connections: int
    old_trains: dict[int, int]  # the old number of each new train

    @property
    def has_connections(self) -> bool:
        return bool(self.connections or self.old_connections or self.new_connections)

    def most_moved(self, room: int) -> dict[int, list[CallChange]]:
        """Return the times of the trains that moved most: one, and any more that fit in `room`."""
        times, chosen = self.times, set[int]()
        sizes = {t: sum(abs(move) for call in times[t] for move in call.moves) for t in times}
        for train in sorted(times, key=lambda train: -sizes[train]):
            if (room := room - len(times[train])) < 0 and chosen:
                break
            chosen.add(train)
        return {train: calls for train, calls in times.items() if train in chosen}
