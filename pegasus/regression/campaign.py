"""A campaign: generated jobs are cross-checked until one fails."""

from __future__ import annotations

from dataclasses import dataclass

from pegasus.operating import Operator, loader
from pegasus.railway.job import Job
from pegasus.railway.results import Progress, no_progress
from pegasus.railway.rig import Rig
from pegasus.regression.coverage import Coverage, Goal
from pegasus.regression.generating import generate
from pegasus.regression.workers import in_parallel

_BATCH = 10  # jobs that a worker takes at a time
_LONGEST_LOADING = 1_000_000  # orders: enough to fill the drum


@dataclass(frozen=True)
class Findings:
    missed: frozenset[Goal]
    failure: int | None = None  # the number of the first job that failed


class Campaign:
    def __init__(self, rig: Rig, seed: int) -> None:
        self.rig, self.seed = rig, seed
        self.coverage = Coverage(rig.program, loader())
        # The jobs share one loading of the program, so the loader is followed apart from them.
        self.coverage.follow(Operator([rig.tape])).run(_LONGEST_LOADING)

    def run(self, count: int, cores: int, progress: Progress = no_progress) -> Findings:
        """Jobs are numbered from 1. Nothing that is found depends on the number of cores."""
        numbers, missed = range(1, count + 1), self.coverage.goals
        starts = range(0, count, _BATCH)
        batches = (numbers[start : start + _BATCH] for start in starts)
        with in_parallel(self._try, batches, min(cores, len(starts))) as answers:
            for start, findings in zip(starts, answers, strict=True):
                if findings.failure:
                    progress(count)
                    return findings
                missed &= findings.missed
                progress(min(count, start + _BATCH))
        return Findings(missed)

    def fails(self, job: Job) -> bool:
        operator = self.coverage.follow(self.rig.operator_for(job))
        if self.rig.difference(job, operator):
            # The traps of the coverage would upset a program that reads its own orders.
            return self.rig.difference(job) is not None
        operator.run(1)  # the jump that follows the last stop
        return False

    def _try(self, numbers: range) -> Findings:
        failure = next((each for each in numbers if self.fails(generate(self.seed, each))), None)
        return Findings(frozenset(self.coverage.missed), failure)
