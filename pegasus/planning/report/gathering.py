"""Runs a job for its report, and has the machine confirm what the model worked out."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from pegasus.checking.check import confirm
from pegasus.context import progress_bar
from pegasus.planning.change import Comparison
from pegasus.planning.comparing import ComparisonTally
from pegasus.planning.figures import MAX_MISS_COST, MISS_COST, PUNCTUAL, Figures, for_report
from pegasus.planning.paired import Pairing
from pegasus.planning.tally import Tally
from pegasus.railway.arrays import Batch
from pegasus.railway.job import Job, checked_number
from pegasus.railway.model import RunTimes
from pegasus.railway.results import Run
from pegasus.railway.tabulate import as_run
from pegasus.railway.timetable import DAY, Timetable
from pegasus.reconstruction.run import check_batch, run_job

CHEAP_CALLS, MOST_CHEAP_RUNS = 200, 8  # a small timetable has more of its first runs confirmed


@dataclass(frozen=True)
class Findings:
    figures: Figures
    engine: str
    confirmed_runs: Sequence[int]  # in which the machine worked out every time
    comparison: Comparison | None = None
    old_run: Run | None = None  # the old timetable in the run that is drawn


def gather(
    job: Job,
    engine: str = "auto",
    punctual: int = PUNCTUAL,
    against: Timetable | None = None,
    miss_cost: float = MISS_COST,
) -> Findings:
    """Run a job and tally its figures. Raise Fault if the machine and the model differ."""
    punctual = checked_number("punctual", punctual, 0, DAY)
    miss_cost = checked_number("miss_cost", miss_cost, 0, MAX_MISS_COST, whole=False)
    job, emulated = for_report(job), engine not in ("auto", "model")
    tally = Tally(job, punctual)
    comparing = ComparisonTally(job, against, miss_cost, punctual) if against else None
    first = range(1, 1 + max(1, min(MOST_CHEAP_RUNS, CHEAP_CALLS // len(job.timetable.calls))))
    kept: dict[int, RunTimes] = {}
    old_kept: dict[int, RunTimes] = {}
    with progress_bar(job.runs, "runs") as progress:
        for batch in run_job(job, engine, "study", progress=progress).batches():
            tally.add(batch)
            wanted = {*first, tally.worst_number}
            kept = _keep(wanted, batch, kept)
            if comparing:
                old = comparing.add(batch)
                *_, old = check_batch(comparing.pairing.old_job.timetable, old)
                old_kept = _keep(wanted, old, old_kept)
                if emulated:  # no one tape need hold these delays, so it goes on in pieces
                    _confirm_old(comparing.pairing, _keep(old.numbers, old, {}), engine)

    confirmed: Sequence[int] = range(1, job.runs + 1) if emulated else ()
    if engine == "auto":
        confirmed = confirm(job, kept)
        if comparing:
            _confirm_old(comparing.pairing, old_kept, engine)
    if not (comparing and against):
        return Findings(tally.figures(), engine, confirmed)
    old_run = as_run(against, tally.worst_number, *old_kept[tally.worst_number])
    return Findings(tally.figures(), engine, confirmed, comparing.comparison(), old_run)


def _keep(wanted: Collection[int], batch: Batch, kept: dict[int, RunTimes]) -> dict[int, RunTimes]:
    """Return those of the wanted runs that were kept before, or that are in this batch."""
    new = {run: batch.run(run) for run in wanted if run in batch.numbers}
    return {run: times for run, times in kept.items() if run in wanted} | new


def _confirm_old(pairing: Pairing, runs: dict[int, RunTimes], engine: str) -> None:
    delays = {run: pairing.old_delays(range(run, run + 1))[:, 0].tolist() for run in runs}
    confirm(pairing.old_job, runs, delays, engine)
