"""The search for the best moves. Its effort depends on the timetable, and never on the clock."""

from __future__ import annotations

from collections.abc import Callable, Iterator

import numpy as np

from pegasus.context import Progress
from pegasus.planning.retiming.constraints import Constraints, Moves
from pegasus.planning.retiming.descent import MOVE_COST, descend, rounded
from pegasus.planning.retiming.sample import Sample
from pegasus.railway.job import Job

SMALL = 100  # calls: so few that each leg can then be tried by itself
SWEEPS = 4  # over all the legs, at most


class Search:
    """Without `runs`, every step of a descent has runs of its own."""

    def __init__(
        self, job: Job, constraints: Constraints, miss_cost: float, runs: int | None = None
    ) -> None:
        calls, self._constraints = len(job.timetable.calls), constraints
        self._sample = sample = Sample(job, miss_cost)
        work = calls + 10 * int(sample.model.level.max())  # a level takes as long as ten calls
        self._attempts, self._steps = 1, clamp(100, 100_000_000 // work, 1000)
        if len(sample.meeting) and calls < 1000:  # there may be several valleys
            self._attempts, self._steps = 4, 300
        free = np.flatnonzero(constraints.least < constraints.most).tolist()
        self._attempts *= bool(free)
        self._tried_alone = free if calls <= SMALL else []
        self.steps = self._attempts * self._steps + SWEEPS * len(self._tried_alone)

        at_a_step = clamp(16, 40_000 // calls, 256)
        self.runs = sample.runs = runs or self._steps * at_a_step
        self._at_a_step = min(self.runs, at_a_step)
        self._judging = min(self.runs, clamp(200, 500_000 // calls, 20_000))

    def best(self, progress: Progress, stop: Callable[[], bool]) -> Moves:
        """When told to stop, it gives the best that it has so far."""
        constraints, found = self._constraints, [np.zeros_like(self._constraints.most)]
        for attempt in range(self._attempts):
            steps = descend(self._sample, constraints, self._steps, self._at_a_step, attempt)
            for step, moves in enumerate(steps, 1):
                progress(attempt * self._steps + step)
                if step == self._steps or stop():
                    found += rounded(constraints, moves)
                    break
            if stop():
                break
        best, unchanged = self._choose(found), 0
        for step, leg in enumerate(self._tried_alone * SWEEPS, self._attempts * self._steps):
            if stop() or unchanged == len(self._tried_alone):
                break
            progress(step)
            before, best = best, self._choose([best, *self._neighbours(best, leg)])
            unchanged = unchanged + 1 if best is before else 0
        return best

    def _neighbours(self, moves: Moves, leg: int) -> Iterator[Moves]:
        """With one leg moved, and any others that the constraints then push along."""
        constraints, now = self._constraints, moves[leg]
        least, most = constraints.least[leg], constraints.most[leg]
        for move in sorted({least, max(least, now - 1), 0, min(most, now + 1), most} - {now}):
            tried = moves.copy()
            tried[leg] = move
            yield constraints.push_on(tried) if move > now else constraints.pull_back(tried)

    def _choose(self, found: list[Moves]) -> Moves:
        """The first of the best."""
        costs = MOVE_COST * np.abs(found).sum(axis=1)
        return found[int(np.argmin(self._sample.scores(found, self._judging) + costs))]


def clamp(least: int, value: int, most: int) -> int:
    return max(least, min(value, most))
