"""Compares two timetables run by run, which cancels most of the chance in either. It needs numpy.

The score of a run is the lateness of all its arrivals, plus a cost for each connection missed.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pegasus.planning.change import CallChange, Change, Comparison, ConnectionChange, TrainChange
from pegasus.planning.connections import Connections
from pegasus.planning.display import by_name
from pegasus.planning.figures import PUNCTUAL
from pegasus.planning.intervals import Floats, MeanTally, bonferroni
from pegasus.planning.paired import Pairing
from pegasus.railway.arrays import Batch
from pegasus.railway.job import Job
from pegasus.railway.timetable import Timetable

SHORT_DELAY = 2  # minutes: the least by which a train is taken to be late in an unseen run


class _Totals(NamedTuple):
    """Something for each figure of a whole timetable, in the order of `Comparison`."""

    punctuality: Any
    destination_punctuality: Any
    lateness: Any
    destination_lateness: Any
    missed: Any
    score: Any


class _Measurer:
    """Works out one timetable's figures in each run."""

    def __init__(self, job: Job, punctual: int, miss_cost: float) -> None:
        self._punctual, self._miss_cost = punctual, miss_cost
        self.connections, trains = Connections(job), job.timetable.trains
        self.legs = {train: len(calls) - 1 for train, calls in trains.items()}
        self._firsts = [calls[0] for calls in trains.values()]
        self._lasts = [calls[-1] for calls in trains.values() if len(calls) > 1]
        self.arrivals, self.destinations = sum(self.legs.values()) or 1, len(self._lasts) or 1
        self._due = np.array([call.arrival or 0 for call in job.timetable.calls], np.int32)
        self.late_arrivals = self.minutes_late = 0  # so far

    def measure(self, batch: Batch) -> tuple[Floats, Floats, NDArray[np.bool_]]:
        """Return the totals, each train's mean lateness, and the missed connections, by runs."""
        late = (batch.arrivals.T - self._due[:, None]).clip(0)
        late[self._firsts] = 0
        missed = self.connections.missed(batch.arrivals.T, batch.departures.T)
        by_train = np.add.reduceat(late, self._firsts, dtype=np.int64)
        lateness, misses, at_ends = by_train.sum(axis=0), missed.sum(axis=0), late[self._lasts]
        self.late_arrivals += int(np.count_nonzero(late))
        self.minutes_late += int(lateness.sum())
        totals = _Totals(
            1 - (late > self._punctual).sum(axis=0) / self.arrivals,
            1 - (at_ends > self._punctual).sum(axis=0) / self.destinations,
            lateness,
            at_ends.sum(axis=0) / self.destinations,
            misses,
            lateness + self._miss_cost * misses,
        )
        return np.array(totals), by_train / np.maximum(1, [*self.legs.values()])[:, None], missed


class _ChangeTally:
    """Accumulates some pairs of rows: one of the old timetable's array, and one of the new's."""

    def __init__(self, rows: Sequence[tuple[int, int]], random: bool) -> None:
        self._old_rows, self._new_rows = np.array(rows, np.intp).reshape(-1, 2).T
        self._old, self._new = np.zeros((2, len(rows)))
        self._differences, self._random = MeanTally(len(rows)), random

    def add(self, old: NDArray[Any], new: NDArray[Any]) -> None:
        old, new = old[self._old_rows].astype(float), new[self._new_rows].astype(float)
        self._old += old.sum(axis=1)
        self._new += new.sum(axis=1)
        self._differences.add(new - old)

    def changes(
        self, jumps: Sequence[float], most: Any = np.inf, together: bool = False
    ) -> list[Change]:
        """Return each pair's change, whose interval goes no further from 0 than `most`.

        `jumps` are as for `MeanTally.margins`. With `together`, all are tested as one family.
        """
        tally, sizes = self._differences, np.array(jumps)
        old, new = self._old / tally.runs, self._new / tally.runs
        intervals: Sequence[Any] = [None] * len(old)
        significant = [not self._random] * len(old)
        if self._random and (margins := tally.margins(sizes)) is not None:
            ends = np.clip([new - old - margins, new - old + margins], np.negative(most), most)
            intervals = list(zip(*ends.tolist(), strict=True))
            family = max(1, int(np.count_nonzero(sizes))) if together else 1
            significant = (abs(new - old) > margins * bonferroni(family, tally.runs)).tolist()
        return list(map(Change, old.tolist(), new.tolist(), intervals, significant))


class ComparisonTally:
    """Runs an old timetable beside each batch of a job's runs, and keeps only sums."""

    def __init__(
        self, job: Job, old: Timetable, miss_cost: float, punctual: int = PUNCTUAL
    ) -> None:
        self._job, self._miss_cost, self._punctual = job, miss_cost, punctual
        self.pairing = pairing = Pairing(job, old)
        self._old = _Measurer(pairing.old_job, punctual, miss_cost)
        self._new = _Measurer(job, punctual, miss_cost)

        # What both timetables have, with its row in the old one's arrays and in the new one's.
        calls, rows = job.timetable.calls, {t: row for row, t in enumerate(job.timetable.trains)}
        self._trains = {
            new: (row, rows[new])
            for row, train in enumerate(old.trains)
            if (new := pairing.trains.get(train)) and self._old.legs[train] and self._new.legs[new]
        }
        rows = {at: row for row, at in enumerate(self._new.connections.calls)}
        self._connections = {
            at: (row, rows[at])
            for row, was in enumerate(self._old.connections.calls)
            if (at := pairing.calls.get(was, -1)) in rows
            and pairing.trains.get(old.calls[was].pre_train) == calls[at].pre_train
        }
        totals = [(row, row) for row in range(len(_Totals._fields))]
        self._tallies = [
            _ChangeTally(list(each), job.is_random)
            for each in (totals, self._trains.values(), self._connections.values())
        ]

    def add(self, batch: Batch) -> Batch:
        """Count some runs of the new timetable, and return the same runs of the old."""
        old = self.pairing.old_runs(batch.numbers)
        measured = self._old.measure(old), self._new.measure(batch)
        for tally, before, after in zip(self._tallies, *measured, strict=True):
            tally.add(before, after)
        return old

    def comparison(self) -> Comparison:
        new, pairing = self._job.timetable, self.pairing
        old, times = pairing.old_job.timetable, dict[int, list[CallChange]]()
        for was, at in sorted(pairing.calls.items(), key=lambda pair: pair[1]):
            call = new.calls[at]
            times.setdefault(call.train, []).append(CallChange(old.calls[was], call))
        moves = {t: [move for call in times[t] for move in call.moves] or [0] for t in times}
        totals, lateness, missed = self._changes()
        trains = [
            TrainChange(train, change, (min(moves[train]), max(moves[train])))
            for train, change in zip(self._trains, lateness, strict=True)
        ]
        connections = [
            ConnectionChange(new.calls[at], change)
            for at, change in zip(self._connections, missed, strict=True)
        ]
        return Comparison(
            by_name(old),
            by_name(new),
            self._punctual,
            self._miss_cost,
            **_Totals(*totals)._asdict(),
            trains=sorted(trains, key=lambda each: -abs(each.lateness.difference)),
            connections=sorted(connections, key=lambda each: -abs(each.missed.difference)),
            times={train: calls for train, calls in times.items() if any(moves[train])},
            shared_legs=pairing.shared_legs,
            old_legs=pairing.unshared_legs,
            new_legs=len(new.calls) - len(new.trains) - pairing.shared_legs,
            old_connections=len(self._old.connections.calls) - len(connections),
            new_connections=len(self._new.connections.calls) - len(connections),
            old_trains={number: was for was, number in pairing.trains.items()},
        )

    def _changes(self) -> tuple[list[Change], list[Change], list[Change]]:
        """Return the changes in the totals, the trains and the connections.

        The intervals allow for a kind of run that has not come up. In it, a train that can fare
        differently is late at every arrival, by as much as is usual, and misses a connection.
        """
        old, new, calls = self._old, self._new, self._job.timetable.calls
        alike = self.pairing.alike_trains()
        old_alike = {was for was, train in self.pairing.trains.items() if train in alike}
        legs, connects = 0, False
        for side, job, same in ((old, self.pairing.old_job, old_alike), (new, self._job, alike)):
            legs = max([legs, *(count for train, count in side.legs.items() if train not in same)])
            waiting = {job.timetable.calls[at].train for at in side.connections.calls}
            connects |= bool(waiting - same)
        usual = (old.minutes_late + new.minutes_late) / (old.late_arrivals + new.late_arrivals or 1)
        minutes, ends = max(SHORT_DELAY, usual), bool(legs) / new.destinations
        jumps = _Totals(
            legs / new.arrivals,
            ends,
            legs * minutes,
            ends * minutes,
            connects,
            legs * minutes + connects * self._miss_cost,
        )
        totals, trains, connections = self._tallies
        train_jumps = [minutes * (train not in alike) for train in self._trains]
        connection_jumps = [calls[at].train not in alike for at in self._connections]
        return (
            totals.changes(jumps, most=_Totals(1, 1, *[np.inf] * 4)),
            trains.changes(train_jumps, together=True),
            connections.changes(connection_jumps, most=1, together=True),
        )
