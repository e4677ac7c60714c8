"""A timetable beside an older one under the same delays: as a whole, and train by train."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from pegasus.planning.change import Change, Changes, ChangeTally
from pegasus.planning.paired import Pairing
from pegasus.planning.tally import ByRun, Tally
from pegasus.railway.arrays import Batch
from pegasus.railway.job import Job
from pegasus.railway.timetable import DAY, Call, Timetable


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

    old: Job
    exact: bool  # the delays were given or fixed, so no change is due to chance
    miss_cost: float
    totals: Changes
    punctuality: Change
    trains: list[TrainChange]
    connections: list[ConnectionChange]
    shared_legs: int
    old_legs: int  # that the new timetable lacks
    new_legs: int  # that the old one lacks
    old_connections: int
    new_connections: int
    old_trains: dict[int, int]  # the old number of each new train


class ComparisonTally:
    def __init__(self, new: Tally, old: Timetable, punctual: int, miss_cost: float) -> None:
        self._job, self.pairing = new.job, Pairing(new.job, old, miss_cost)
        self._old, self._new = Tally(self.pairing.old_job, punctual), new
        self._calls = dict(_shared_calls(old, new.job.timetable, self.pairing.places.tolist()))
        self._punctuality = ChangeTally()

        # Each tally is under its rows in the old timetable's arrays and in the new one's.
        calls = new.job.timetable.calls
        self._numbers = {old.calls[was].train: calls[at].train for was, at in self._calls.items()}
        rows = {train: row for row, train in enumerate(new.job.timetable.trains)}
        self._trains = {
            (row, rows[self._numbers[train]]): ChangeTally()
            for row, train in enumerate(old.trains)
            if train in self._numbers
        }
        meetings = {(at, calls[at].pre_train): n for n, at in enumerate(new.connections.calls)}
        keys = (
            (self._calls.get(at, -1), self._numbers.get(old.calls[at].pre_train, 0))
            for at in self._old.connections.calls
        )
        self._connections = {
            (row, meetings[key]): ChangeTally() for row, key in enumerate(keys) if key in meetings
        }

    def add(self, batch: Batch, new: ByRun) -> Batch:
        """Count some runs of the new timetable, and give the same runs of the old."""
        old_batch = self.pairing.add(batch)
        old = self._old.add(old_batch)
        self._punctuality.add(old.punctuality, new.punctuality)
        for (old_row, row), tally in self._trains.items():
            tally.add(old.lateness[old_row], new.lateness[row])
        for (old_row, row), tally in self._connections.items():
            tally.add(old.missed[old_row].astype(int), new.missed[row].astype(int))
        return old_batch

    def comparison(self) -> Comparison:
        timetable, pairing, random = self._job.timetable, self.pairing, self._job.is_random
        numbers, moves = list(timetable.trains), self._moves()
        trains = [
            TrainChange(numbers[row], tally.change(random), moves.get(numbers[row], (0, 0)))
            for (_, row), tally in self._trains.items()
        ]
        connections = [
            ConnectionChange(
                timetable.calls[self._new.connections.calls[row]], tally.change(random)
            )
            for (_, row), tally in self._connections.items()
        ]
        return Comparison(
            pairing.old_job,
            not random,
            pairing.miss_cost,
            pairing.changes(),
            self._punctuality.change(random),
            sorted(trains, key=lambda each: -abs(each.lateness.difference)),
            sorted(connections, key=lambda each: -abs(each.missed.difference)),
            pairing.shared_legs,
            pairing.unshared_legs,
            len(timetable.calls) - len(timetable.trains) - pairing.shared_legs,
            len(self._old.connections.calls) - len(connections),
            len(self._new.connections.calls) - len(connections),
            {new: old for old, new in self._numbers.items()},
        )

    def _moves(self) -> dict[int, tuple[int, int]]:
        moves: dict[int, list[int]] = {}
        for was, at in self._calls.items():
            old, new = self.pairing.old_job.timetable.calls[was], self._job.timetable.calls[at]
            for before, after in ((old.arrival, new.arrival), (old.departure, new.departure)):
                if before is not None and after is not None:  # either may be past midnight
                    moved = (after - before + DAY // 2) % DAY - DAY // 2
                    moves.setdefault(new.train, []).append(moved)
        return {train: (min(each), max(each)) for train, each in moves.items()}


def _shared_calls(old: Timetable, new: Timetable, places: list[int]) -> Iterator[tuple[int, int]]:
    """Positions in both. No leg leads to a train's first call, so that goes by its second."""
    for was, at in enumerate(places):
        if at < len(new.calls):
            if old.is_first(was - 1) and new.is_first(at - 1):
                yield was - 1, at - 1
            yield was, at
