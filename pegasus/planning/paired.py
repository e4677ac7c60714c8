"""A timetable's score, and how two timetables differ under the same delays. It needs numpy.

The score of a run is the lateness of all its arrivals, plus a cost for each connection missed.
Two timetables are compared run by run, which cancels most of the chance that is in either.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from pegasus.planning.change import Changes, ChangeTally
from pegasus.planning.connections import Connections
from pegasus.railway.array_delays import DelayArrays, Drawn
from pegasus.railway.arrays import ArrayModel, Batch
from pegasus.railway.job import DelayKind, Job
from pegasus.railway.names import Names, folded
from pegasus.railway.timetable import Timetable


def score_parts(job: Job) -> Callable[[Batch], tuple[NDArray[np.int64], NDArray[np.int64]]]:
    """Return a function that gives each run's total lateness, and its missed connections."""
    calls, connections = job.timetable.calls, Connections(job)
    arriving = [at for at, call in enumerate(calls) if call.arrival is not None]
    due = np.array([calls[at].arrival for at in arriving], np.int64)

    def parts(batch: Batch) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        late = batch.arrivals[:, arriving] - due
        missed = connections.missed(batch.arrivals.T, batch.departures.T)
        return late.clip(0, out=late).sum(axis=1), missed.sum(axis=0)

    return parts


class Pairing:
    """Runs an old timetable under the delays of a job, which has the new one.

    A leg has the delay of the job's leg that brings the same train to the same station. Delays
    that grow with the leg share their random numbers, so a longer leg still has longer delays.
    """

    def __init__(self, job: Job, old: Timetable, miss_cost: float) -> None:
        self.job, self.miss_cost = job, miss_cost
        self.old_job = replace(job, timetable=old, histograms=None, delays=job.delays and {})
        self._model = ArrayModel(self.old_job)
        self._old_parts, self._new_parts = score_parts(self.old_job), score_parts(job)
        self._tallies = ChangeTally(), ChangeTally(), ChangeTally()
        self.places = _places(old, job.timetable)
        self._shared = (self.places < len(job.timetable.calls)) & ~self._model.is_first
        self.shared_legs = int(self._shared.sum())
        self.unshared_legs = int((~self._model.is_first).sum()) - self.shared_legs  # of the old
        self._new_delays = DelayArrays(job)
        if job.delay_kind is not DelayKind.PERCENT:
            # a leg of its own must not repeat another's random numbers
            self._own_delays = DelayArrays(replace(self.old_job, seed=job.seed ^ 2**31))
        else:
            self._own_delays = DelayArrays(self.old_job, self.places)

    def old_delays(self, runs: range) -> Drawn:
        if self.job.delay_kind is DelayKind.PERCENT:
            return self._own_delays.draw(runs)
        delays = np.zeros((len(self.places), len(runs)), np.int32)
        if self.unshared_legs:
            delays = self._own_delays.draw(runs)
        delays[self._shared] = self._new_delays.draw(runs)[self.places[self._shared]]
        return delays

    def add(self, new: Batch) -> Batch:
        """Count a batch of the job's runs, and give the same runs of the old timetable."""
        arrivals, departures = self._model.times(self.old_delays(new.numbers))
        old = Batch(new.first, arrivals.T, departures.T)
        lateness, missed = np.stack([self._old_parts(old), self._new_parts(new)], axis=1)
        figures = lateness, missed, lateness + self.miss_cost * missed
        for tally, figure in zip(self._tallies, figures, strict=True):
            tally.add(*figure)
        return old

    def changes(self) -> Changes:
        lateness, missed, score = (tally.change(self.job.is_random) for tally in self._tallies)
        return Changes(self._tallies[0].runs, lateness, missed, score)


def _places(old: Timetable, new: Timetable) -> NDArray[np.intp]:
    """Where the new timetable has each leg of the old. One that it lacks is put past its end."""

    def matched(identity: Callable[[Names, int], str]) -> list[int]:
        known = _legs(new, identity)
        places = list(range(len(new.calls), len(new.calls) + len(old.calls)))
        for leg, at in _legs(old, identity).items():
            places[at] = known.get(leg, places[at])
        return places

    # Two imports of a feed share their names, and a file whose comments were lost has its numbers.
    ways = matched(Names.as_typed), matched(Names.short)
    return np.array(max(ways, key=lambda places: sum(at < len(new.calls) for at in places)))


def _legs(timetable: Timetable, identity: Callable[[Names, int], str]) -> dict[object, int]:
    """Each is known by its train, the station that it leads to, and which visit there that is."""
    visits: Counter[object] = Counter()
    legs: dict[object, int] = {}
    for at, call in enumerate(timetable.calls):
        if not timetable.is_first(at):
            train = folded(identity(timetable.train_names, call.train))
            station = folded(identity(timetable.station_names, call.station))
            visits[train, station] += 1
            legs[train, station, visits[train, station]] = at
    return legs
