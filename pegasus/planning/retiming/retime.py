"""A retiming from start to end: search, measure on unseen runs, and have the machine confirm."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from pegasus.checking.comparison import disagreement
from pegasus.checking.pieces import confirm
from pegasus.context import progress_bar
from pegasus.planning.change import Changes
from pegasus.planning.paired import compare
from pegasus.planning.retiming.constraints import Constraints, Moves
from pegasus.planning.retiming.options import RetimeOptions
from pegasus.planning.retiming.outcome import Retiming
from pegasus.planning.retiming.search import Search, clamp
from pegasus.railway.job import Job
from pegasus.railway.results import Fault
from pegasus.railway.timetable import Timetable
from pegasus.reconstruction.batches import model_batches, run_times
from pegasus.reconstruction.limits import fits


def retime_job(
    job: Job,
    options: RetimeOptions,
    sample: int | None = None,
    stop: Callable[[], bool] = lambda: False,
) -> Retiming:
    """`sample` is how many runs the search sees. Once `stop` is true, it searches no further."""
    old, calls = job.timetable, len(job.timetable.calls)
    unseen = 1000 * clamp(1, 10_000 // calls, 10)
    job = replace(job, runs=unseen, histograms=None, print_timetables=True)
    constraints = Constraints(job, options.within, options.allow, options.trains, _latest(job))
    search = Search(job, constraints, options.miss_cost, sample)
    with progress_bar(search.steps, "steps of the search") as progress:
        moves = search.best(progress, stop)
    stopped = stop()

    new = replace(job, timetable=constraints.apply(moves))
    changes = _measure(new, old, options)
    _, most = changes.score.interval or (0, changes.score.difference)
    if most >= 0 and moves.any():  # the gain may be only chance
        new, changes = job, _measure(job, old, options)
    confirmed = _confirm(replace(new, runs=1 if stop() else clamp(2, 2000 // calls, 10)))
    return Retiming(
        new.timetable,
        old,
        changes.score,
        changes.lateness,
        changes.missed,
        options.miss_cost,
        search.runs,
        unseen,
        confirmed,
        stopped,
    )


def _latest(job: Job) -> Moves | None:
    """Each call's latest time in any run, if the machine's last time binds the timetable."""
    if not fits(job.timetable):
        return None
    latest = np.zeros(len(job.timetable.calls), np.int64)
    for batch in model_batches(job):
        latest = np.maximum(latest, np.maximum(batch.arrivals, batch.departures).max(axis=0))
    return np.maximum(latest, [call.arrival or 0 for call in job.timetable.calls])


def _measure(job: Job, old: Timetable, options: RetimeOptions) -> Changes:
    with progress_bar(job.runs, "unseen runs") as progress:
        return compare(job, old, model_batches(job, progress), options.miss_cost)


def _confirm(job: Job) -> tuple[int, ...]:
    """The times are the arrays' own, from which the gain was measured."""
    runs = dict(enumerate(run_times(model_batches(job)), 1))
    with progress_bar(job.runs, "runs on the machine") as progress:
        if difference := confirm(job, runs, progress):
            raise Fault(disagreement(difference))
    return tuple(runs)
