"""The runs that a search learns from: the score of a retiming in them, and its slope."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pegasus.planning.connections import is_missed
from pegasus.railway.array_delays import DelayArrays
from pegasus.railway.arrays import BATCH, MEETING, ArrayModel
from pegasus.railway.job import RUNS, Job

Floats = NDArray[np.float64]

FIRST_RUN = RUNS.stop  # no job has a run so late, so a gain is never measured on the sample
GRAIN = 2**8  # moves are taken to this part of a minute
TAGS = 2**19  # and below that there is room to number every call


class Sample:
    def __init__(self, job: Job, miss_cost: float) -> None:
        self.runs, self._miss_cost, self._changing_time = job.runs, miss_cost, job.changing_time
        self.model = model = ArrayModel(job)
        self._delays = DelayArrays(job)
        self._arriving = np.flatnonzero(~model.is_first)
        due = np.array([call.arrival or 0 for call in job.timetable.calls])
        self._due = due[self._arriving, None]
        self.meeting = np.flatnonzero(model.kind == MEETING)
        self._tags = np.arange(1, len(due) + 1)[:, None] / (GRAIN * TAGS)

    def scores(self, retimings: list[NDArray[np.int64]], runs: int) -> Floats:
        """Of each retiming, as means over the first so many runs."""
        totals = np.zeros(len(retimings))
        for some in _batches(runs, max(1, BATCH // len(self._tags))):
            delays = self._delays.draw(some)
            for at, moves in enumerate(retimings):
                column = moves[:-1, None]
                lateness, _, leaves, awaited = self._outcome(delays, column)
                missed = np.count_nonzero(is_missed(leaves, awaited, self._changing_time))
                totals[at] += lateness.clip(0).sum() + self._miss_cost * missed
        return totals / runs

    def slope(self, moves: Floats, start: int, runs: int) -> Floats:
        """What a minute's move of each leg would add to the score, in some runs of the sample.

        The rules only add, and take the later or the earlier of two times. So each actual time is
        one scheduled departure plus so many minutes, and moves when that does. Each departure is
        tagged with its number, far below the grain, and the rules carry the tags along for us.
        """
        first = FIRST_RUN + start % (self.runs - runs + 1)
        moves = np.round(moves[:-1] * GRAIN) / GRAIN + self._tags
        delays = self._delays.draw(range(first, first + runs))
        lateness, arrivals, leaves, awaited = self._outcome(delays, moves)
        late = lateness > 0
        slope = self._sources(arrivals[late])
        slope[self._arriving - 1] -= late.sum(axis=1)
        # Between whole minutes, a connection is taken to be missed in part.
        short = self._changing_time - (leaves - awaited)
        close = (short > 0) & (short < 1)
        slope += self._miss_cost * (self._sources(awaited[close]) - self._sources(leaves[close]))
        return slope / runs

    def _outcome(self, delays: NDArray[Any], moves: NDArray[Any]) -> tuple[NDArray[Any], ...]:
        """Each arrival's lateness and its time, and the two times of each connection."""
        arrivals, departures = self.model.times(delays, moves)
        actual = arrivals[self._arriving]
        lateness = actual - (self._due + moves[self._arriving - 1])
        return (
            lateness,
            actual,
            departures[self.meeting],
            arrivals[self.model.awaited[self.meeting]],
        )

    def _sources(self, times: Floats) -> Floats:
        """How many of these times follow from each departure, and last, from none."""
        tags = (times * (GRAIN * TAGS)).astype(np.int64) & TAGS - 1
        count = len(self._tags) + 1
        return np.roll(np.bincount(tags, minlength=count)[:count], -1).astype(float)


def _batches(runs: int, size: int) -> Iterator[range]:
    every = range(FIRST_RUN, FIRST_RUN + runs)
    return (every[start : start + size] for start in range(0, runs, size))
