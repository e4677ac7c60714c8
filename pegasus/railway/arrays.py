"""The model's rules again, for many runs at once. Tests hold it equal to model.py. It needs numpy.

Calls are sorted into levels, so that none depends on another in its own level or a later one.
Each level is then a few operations on arrays. Here those have a row to a call and a column to a
run, so that a call's times lie together in memory.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pegasus.railway.array_delays import DelayArrays
from pegasus.railway.job import Job

Minutes = NDArray[np.signedinteger[Any]]
Positions = NDArray[np.intp]

BATCH = 4_000_000  # the most arrivals in a batch
MOST_RUNS = 4096  # in a batch: a small timetable gains nothing by more
FREE, CROSSING, MEETING = range(3)  # what a departure waits for


class Batch(NamedTuple):
    """Runs by calls. A first call has its fictitious arrival, and no departure is 0."""

    first: int  # the number of its first run
    arrivals: Minutes
    departures: Minutes

    @property
    def numbers(self) -> range:
        return range(self.first, self.first + len(self.arrivals))

    def run(self, number: int) -> tuple[list[int], list[int]]:
        row = number - self.first
        return self.arrivals[row].tolist(), self.departures[row].tolist()


def batches(job: Job) -> Iterator[Batch]:
    model, delays = ArrayModel(job), DelayArrays(job)
    for runs in batch_runs(job):
        arrivals, departures = model.times(delays.draw(runs))
        yield Batch(runs.start, arrivals.T, departures.T)


def batch_runs(job: Job) -> Iterator[range]:
    """Yield the numbers of the runs in each batch."""
    size = min(MOST_RUNS, max(1, BATCH // len(job.timetable.calls)))
    for first in range(1, job.runs + 1, size):
        yield range(first, min(first + size, job.runs + 1))


class _Level(NamedTuple):
    calls: Positions  # the free, then those that cross, then those that meet
    crossing: int  # where those begin
    meeting: int
    awaited: Positions  # by those that wait
    following: Positions


class ArrayModel:
    """A job's timetable as arrays, by position, and the rules."""

    def __init__(self, job: Job) -> None:
        self.job = job
        timetable, calls = job.timetable, job.working_timetable.calls
        count = len(calls)
        trains = [call.train for call in calls]
        self.is_first = np.array([True, *(one != other for one, other in pairwise(trains))])
        self.arrives = np.array([call.arrival is not None for call in calls])
        self.departs = np.array([call.departure is not None for call in calls])
        self.departure = np.array([call.departure or 0 for call in calls], np.int64)
        self.working_arrival = np.where(
            self.arrives,
            [call.arrival or 0 for call in calls],
            self.departure - job.compulsory_stop,
        )
        self.awaited = np.arange(count)  # the pre-train's call, or else its own
        self.kind = np.full(count, FREE)
        waiting = [at for at, call in enumerate(calls) if call.pre_train and call.waits]
        self.awaited[waiting] = [
            timetable.index[calls[at].pre_train, calls[at].station] for at in waiting
        ]
        self.kind[waiting] = [CROSSING if calls[at].crossing else MEETING for at in waiting]
        self.level = np.array(_levels(self.is_first.tolist(), self.awaited.tolist()))
        self._levels = list(self._sorted())

        # No level can make a train later by more than this and a running delay.
        arrival = np.maximum(self.working_arrival, self.working_arrival[self.awaited])
        overlap = int((arrival - self.departure).max(where=self.departs, initial=0))
        self._most_added = overlap + max(job.compulsory_stop, job.changing_time)
        self._latest = int(max(self.working_arrival.max(), self.departure.max()))

    def _sorted(self) -> Iterator[_Level]:
        leaving = np.flatnonzero(self.departs)
        keys = (3 * self.level + self.kind)[leaving]
        order = np.argsort(keys, kind="stable")
        calls = leaving[order]
        awaited = self.awaited[calls]
        # A train that leaves its last call arrives in a spare row.
        following = np.where(np.append(self.is_first[1:], True)[calls], len(self.kind), calls + 1)
        edges = np.searchsorted(keys[order], range(3 * self.level.max() + 4)).tolist()
        for at in range(0, len(edges) - 1, 3):
            start, crossing, meeting, end = edges[at : at + 4]
            if start < end:
                yield _Level(
                    calls[start:end],
                    crossing - start,
                    meeting - start,
                    awaited[crossing:end],
                    following[start:end],
                )

    def times(
        self, delays: Minutes, moves: NDArray[Any] | None = None
    ) -> tuple[NDArray[Any], NDArray[Any]]:
        """Arrivals and departures, given the delay on the way to each call: all calls by runs.

        `moves` retimes the trains, in one column for all runs or in one for each. It is added to
        each scheduled departure and to the arrival after it. If it is in floats, so are the times.
        """
        job, (count, runs) = self.job, delays.shape
        most_added = int(delays.max()) + self._most_added + job.maximum_stop
        kind = _wide_enough(self._latest + (len(self._levels) + 2) * most_added)
        if moves is not None:
            kind = np.promote_types(kind, moves.dtype)

        # Until its level comes, an arrival holds the minutes that its leg takes.
        arrivals, departures = np.empty((count + 1, runs), kind), np.zeros((count, runs), kind)
        start = self.working_arrival - np.roll(self.departure, 1) * ~self.is_first
        np.add(delays, start.astype(kind)[:, None], out=arrivals[:-1])
        arrivals[-1] = 0
        scheduled = self.departure.astype(kind)[:, None]
        if moves is not None:
            scheduled = scheduled + moves
            arrivals[:-1][~self.arrives] += moves[~self.arrives]
        for calls, crossing, meeting, awaited, following in self._levels:
            own = arrivals.take(calls, 0)
            leaves = own + job.compulsory_stop
            np.maximum(leaves, scheduled.take(calls, 0), out=leaves)
            if crossing < len(calls):
                waits = arrivals.take(awaited, 0)
                if meeting < len(calls):
                    meets = waits[meeting - crossing :]
                    np.minimum(
                        meets + job.changing_time, own[meeting:] + job.maximum_stop, out=meets
                    )
                np.maximum(leaves[crossing:], waits, out=leaves[crossing:])
            departures[calls] = leaves
            leaves += arrivals.take(following, 0)
            arrivals[following] = leaves
        return arrivals[:-1], departures


def _levels(is_first: list[bool], awaited: list[int]) -> list[int]:
    """How many departures, at most, must be worked out one after another before each."""
    count = len(is_first)
    levels = [0] * count
    reached = [0 if first else -1 for first in is_first]  # the level from which an arrival is known
    held: dict[int, list[int]] = {}  # the calls that wait for an arrival not yet known
    ready = [at for at in range(count) if is_first[at]]
    while ready:
        at = ready.pop()
        while (other := reached[awaited[at]]) >= 0:
            level = levels[at] = other if other > reached[at] else reached[at]
            at += 1
            if at == count or is_first[at]:
                break
            reached[at] = level + 1
            if at in held:
                ready += held.pop(at)
        else:
            held.setdefault(awaited[at], []).append(at)
    return levels


def _wide_enough(most: int) -> Any:
    return np.int32 if most < 2**31 else np.int64 if most < 2**63 else object
