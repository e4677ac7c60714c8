"""Matches two timetables call by call, and gives the old the new one's delays. It needs numpy."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from pegasus.planning.change import CallChange
from pegasus.railway.array_delays import DelayArrays, Drawn
from pegasus.railway.arrays import ArrayModel, Batch
from pegasus.railway.job import DelayKind, Job
from pegasus.railway.names import Names, folded
from pegasus.railway.timetable import Timetable


class Pairing:
    """Runs an old timetable under the delays of a job, which has the new one.

    A leg has the delay of the job's leg that brings the same train to the same station. Delays
    that grow with the leg share their random numbers, so a longer leg still has longer delays.
    """

    def __init__(self, job: Job, old: Timetable) -> None:
        self.job, new = job, job.timetable
        self.old_job = replace(job, timetable=old, histograms=None, delays=job.delays and {})
        self._model = ArrayModel(self.old_job)
        legs, self.calls = _match(old, new)  # positions in the new timetable, by those in the old
        self.trains = {old.calls[was].train: new.calls[at].train for was, at in self.calls.items()}
        # A leg that the new timetable lacks is put past its end.
        self.places = np.array([legs.get(at, len(new.calls) + at) for at in range(len(old.calls))])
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

    def old_runs(self, runs: range) -> Batch:
        arrivals, departures = self._model.times(self.old_delays(runs))
        return Batch(runs.start, arrivals.T, departures.T)

    def alike_trains(self) -> set[int]:
        """Return the new trains that are bound to be just as late as the old, in every run.

        Such a train has the same calls and waits, and has moved as a whole if at all. Each train
        that it waits for is alike too, and has moved as far.
        """
        old, new = self.old_job.timetable, self.job.timetable
        shifts: dict[int, int] = {}
        for was, train in self.trains.items():
            if [self.calls.get(at) for at in old.trains[was]] == new.trains[train]:
                calls = [
                    CallChange(old.calls[at], new.calls[self.calls[at]]) for at in old.trains[was]
                ]
                moves = {move for call in calls for move in call.moves}
                if len(moves) <= 1 and all(map(self._same_but_for_times, calls)):
                    shifts[train] = max(moves, default=0)
        waiting: dict[int, set[int]] = {train: set() for train in new.trains}
        for call in new.calls:
            if call.waits:
                waiting[call.pre_train].add(call.train)
        unlike = [
            train
            for awaited, trains in waiting.items()
            for train in trains
            if shifts.get(train) != shifts.get(awaited)
        ]
        while unlike:
            if shifts.pop(train := unlike.pop(), None) is not None:
                unlike += waiting[train]
        return set(shifts)

    def _same_but_for_times(self, call: CallChange) -> bool:
        old, new = call
        shapes = [(it.arrival is None, it.departure is None, it.waits and it.kind) for it in call]
        same_wait = not new.waits or self.trains.get(old.pre_train) == new.pre_train
        return shapes[0] == shapes[1] and same_wait


def _match(old: Timetable, new: Timetable) -> tuple[dict[int, int], dict[int, int]]:
    """Return where the new timetable has the old one's legs, and where it has its calls."""

    def matched(identity: Callable[[Names, int], str], legs: bool) -> dict[int, int]:
        known = _keys(new, identity, legs)
        return {at: known[key] for key, at in _keys(old, identity, legs).items() if key in known}

    # Two imports of a feed share their names, and a file whose comments were lost has its numbers.
    ways = [(matched(way, True), matched(way, False)) for way in (Names.as_typed, Names.short)]
    return max(ways, key=lambda way: (len(way[0]), len(way[1])))


def _keys(
    timetable: Timetable, identity: Callable[[Names, int], str], legs: bool
) -> dict[object, int]:
    """Return positions by train, station and visit. A leg goes by the call that it leads to."""
    visits: Counter[object] = Counter()
    positions: dict[object, int] = {}
    for at, call in enumerate(timetable.calls):
        if not (legs and timetable.is_first(at)):
            train = folded(identity(timetable.train_names, call.train))
            station = folded(identity(timetable.station_names, call.station))
            visits[train, station] += 1
            positions[train, station, visits[train, station]] = at
    return positions
