"""A campaign: generated jobs are cross-checked until one fails."""

from __future__ import annotations

from dataclasses import dataclass

from pegasus.checking.campaign.coverage import Coverage, Goal
from pegasus.checking.campaign.generating import generate
from pegasus.checking.campaign.workers import in_parallel
from pegasus.checking.loaded_program import LoadedProgram
from pegasus.computer.operating import Operator, loader
from pegasus.context import Progress, no_progress
from pegasus.railway.job import Job

_BATCH = 10  # jobs that a worker takes at a time
_LONGEST_LOADING = 1_000_000  # orders: enough to fill the drum


@dataclass(frozen=True)
class CampaignResult:
    missed: frozenset[Goal]
    failure: int | None = None  # the number of the first job that failed


class Campaign:
    def __init__(self, loaded: LoadedProgram, seed: int) -> None:
        self.loaded, self.seed = loaded, seed
        self.coverage = Coverage(loaded.program, loader())
        # The jobs share one loading of the program, so the loader is followed apart from them.
        self.coverage.follow(Operator([loaded.tape])).run(_LONGEST_LOADING)

    def run(self, count: int, cores: int, progress: Progress = no_progress) -> CampaignResult:
        """Jobs are numbered from 1. Nothing that is found depends on the number of cores."""
        numbers, missed = range(1, count + 1), self.coverage.goals
        starts = range(0, count, _BATCH)
        batches = (numbers[start : start + _BATCH] for start in starts)
        with in_parallel(self._try, batches, min(cores, len(starts))) as answers:
            for start, result in zip(starts, answers, strict=True):
                if result.failure:
                    progress(count)
                    return result
                missed &= result.missed
                progress(min(count, start + _BATCH))
        return CampaignResult(missed)

    def fails(self, job: Job) -> bool:
        operator = self.coverage.follow(self.loaded.operator_for(job))
        if self.loaded.difference(job, operator):
            # The traps of the coverage would upset a program that reads its own orders.
            return self.loaded.difference(job) is not None
        operator.run(1)  # the jump that follows the last stop
        return False

    def _try(self, numbers: range) -> CampaignResult:
        failure = next((each for each in numbers if self.fails(generate(self.seed, each))), None)
        return CampaignResult(frozenset(self.coverage.missed), failure)
