"""Runs a job for its report, and has the machine confirm what the model worked out."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from pegasus.checking.comparison import Difference
from pegasus.checking.pieces import confirm
from pegasus.context import Progress, no_progress, progress_bar
from pegasus.planning.comparing import Comparison, ComparisonTally
from pegasus.planning.figures import MISS_COST, PUNCTUAL, Figures, for_report
from pegasus.planning.paired import Pairing
from pegasus.planning.tally import Tally
from pegasus.railway.arrays import Batch
from pegasus.railway.job import Job
from pegasus.railway.model import RunTimes
from pegasus.railway.results import Fault, Run
from pegasus.railway.tabulate import as_run
from pegasus.railway.timetable import Timetable
from pegasus.reconstruction.batches import job_batches, too_late

CHEAP_CALLS, MOST_CHEAP_RUNS = 200, 8  # a small timetable has more of its first runs confirmed


@dataclass(frozen=True)
class Report:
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
) -> Report:
    """It raises a Fault if the machine and the model differ."""
    job, emulated = for_report(job), engine not in ("auto", "model")
    tally = Tally(job, punctual)
    comparing = ComparisonTally(tally, against, punctual, miss_cost) if against else None
    first = range(1, 1 + max(1, min(MOST_CHEAP_RUNS, CHEAP_CALLS // len(job.timetable.calls))))
    kept: dict[int, RunTimes] = {}
    old_kept: dict[int, RunTimes] = {}
    with progress_bar(job.runs, "runs") as progress:
        for batch in job_batches(job, engine, progress):
            by_run = tally.add(batch)
            wanted = {*first, tally.worst_number}
            kept = _keep(wanted, batch, kept)
            if comparing:
                old = comparing.add(batch, by_run)
                if stopped := too_late(comparing.pairing.old_job.timetable, old):
                    raise stopped[1]
                old_kept = _keep(wanted, old, old_kept)
                if emulated:  # no one tape need hold these delays, so it goes on in pieces
                    every = range(old.first, old.first + len(old.arrivals))
                    _confirm_old(comparing.pairing, _keep(every, old, {}), engine)

    confirmed: Sequence[int] = range(1, job.runs + 1) if emulated else ()
    if engine == "auto":
        with progress_bar(len(kept), "runs confirmed on the machine") as progress:
            _insist(job, confirm(job, kept, progress))
        if comparing:
            with progress_bar(len(kept), "runs of the old timetable confirmed") as progress:
                _confirm_old(comparing.pairing, old_kept, engine, progress)
        confirmed = sorted(kept)
    if not (comparing and against):
        return Report(tally.figures(), engine, confirmed)
    old_run = as_run(against, tally.worst_number, *old_kept[tally.worst_number])
    return Report(tally.figures(), engine, confirmed, comparing.comparison(), old_run)


def _keep(wanted: Collection[int], batch: Batch, kept: dict[int, RunTimes]) -> dict[int, RunTimes]:
    """Those of the wanted runs that were kept before, or that are in this batch."""
    rows = (run - batch.first for run in wanted)
    return {run: times for run, times in kept.items() if run in wanted} | {
        batch.first + row: (batch.arrivals[row].tolist(), batch.departures[row].tolist())
        for row in rows
        if 0 <= row < len(batch.arrivals)
    }


def _confirm_old(
    pairing: Pairing, runs: dict[int, RunTimes], engine: str, progress: Progress = no_progress
) -> None:
    delays = {run: pairing.old_delays(range(run, run + 1))[:, 0].tolist() for run in runs}
    _insist(pairing.old_job, confirm(pairing.old_job, runs, progress, delays, engine))


def _insist(job: Job, difference: Difference | None) -> None:
    if difference:
        raise Fault(
            f"{job.timetable.file}: the machine and the model differ, so there is no report:"
            f" {difference.message}"
        )
