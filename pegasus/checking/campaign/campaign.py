"""A campaign: generated jobs are cross-checked until one fails."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from pegasus.checking.campaign.coverage import Coverage, Goal, describe_gaps
from pegasus.checking.campaign.generating import generate
from pegasus.checking.campaign.shrinking import shrinking
from pegasus.checking.comparison import first_difference
from pegasus.checking.workers import in_parallel
from pegasus.computer.operating import Operator, loader
from pegasus.context import Progress, no_progress
from pegasus.railway.job import Job
from pegasus.reconstruction.program import MAX_LOADING_ORDERS, RailwayProgram
from pegasus.reconstruction.tapes import preloaded_operator

_BATCH = 10  # jobs that a worker takes at a time


@dataclass(frozen=True)
class CampaignResult:
    missed: frozenset[Goal]
    failure: int | None = None  # the number of the first job that failed


class Campaign:
    def __init__(self, program: RailwayProgram, seed: int) -> None:
        self.program, self.seed = program, seed
        self.coverage = Coverage(program, loader())
        # The jobs share one loading of the program, so the loader is followed apart from them.
        self.coverage.follow(Operator([program.tape])).run(MAX_LOADING_ORDERS)

    def run(
        self, count: int, cores: int | None, progress: Progress = no_progress
    ) -> CampaignResult:
        """Check jobs 1 to `count`. Nothing that is found depends on the number of cores."""
        numbers, missed = range(1, count + 1), self.coverage.goals
        starts = range(0, count, _BATCH)
        batches = (numbers[start : start + _BATCH] for start in starts)
        with in_parallel(self._try, batches, min(cores or count, len(starts))) as answers:
            for start, result in zip(starts, answers, strict=True):
                if result.failure:
                    progress(count)
                    return result
                missed &= result.missed
                progress(min(count, start + _BATCH))
        return CampaignResult(missed)

    def job(self, number: int) -> Job:
        return generate(self.seed, number)

    def shrunk(self, job: Job) -> Job:
        *_, smallest = shrinking(job, lambda smaller: first_difference(smaller, self.program))
        return smallest

    def gaps(self, result: CampaignResult) -> Iterator[tuple[str, str]]:
        return describe_gaps(self.coverage, result.missed)

    def fails(self, job: Job) -> bool:
        operator = self.coverage.follow(preloaded_operator(job, self.program))
        if first_difference(job, self.program, operator):
            # The traps of the coverage would upset a program that reads its own orders.
            return first_difference(job, self.program) is not None
        operator.run(1)  # the jump that follows the last stop
        return False

    def _try(self, numbers: range) -> CampaignResult:
        failure = next((each for each in numbers if self.fails(self.job(each))), None)
        return CampaignResult(frozenset(self.coverage.missed), failure)
