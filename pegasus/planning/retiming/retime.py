"""A retiming from start to end: search, measure on unseen runs, and have the machine confirm."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from pegasus.checking.check import confirm
from pegasus.context import current, progress_bar, warn
from pegasus.errors import Problem, printable
from pegasus.formats import timetables
from pegasus.planning.change import Comparison
from pegasus.planning.comparing import ComparisonTally
from pegasus.planning.display import by_name
from pegasus.planning.report.answer import too_tight
from pegasus.planning.retiming.constraints import Constraints, Moves
from pegasus.planning.retiming.options import RetimeOptions
from pegasus.planning.retiming.outcome import Retiming
from pegasus.planning.retiming.search import Search, clamp
from pegasus.railway.job import Job
from pegasus.railway.linking.single_track import booked_head_on
from pegasus.railway.timetable import Timetable
from pegasus.reconstruction.limits import fits
from pegasus.reconstruction.run import run_job
from pegasus.wording import counted


def retime_job(job: Job, options: RetimeOptions, sample: int | None = None) -> Retiming:
    """Search for a better timetable, and measure it. `sample` is how many runs the search sees."""
    for caution in too_tight(job):
        warn(Problem("", None, printable(caution)))
    old, calls, stop = job.timetable, len(job.timetable.calls), current().interrupted
    unseen = 1000 * clamp(1, 10_000 // calls, 10)
    job = replace(job, runs=unseen, histograms=None, print_timetables=True)
    constraints = Constraints(job, options, _latest(job))
    search = Search(job, constraints, options.miss_cost, sample)
    with progress_bar(search.steps, "steps of the search") as progress:
        moves = search.best(progress, stop)
    stopped = stop()

    new = replace(job, timetable=constraints.apply(moves))
    comparison = _measure(new, old, options)
    if moves.any() and comparison.score.better_or_worse() != "better":  # it may be only chance
        new, comparison = job, _measure(job, old, options)
    confirmed = _confirm(replace(new, runs=1 if stop() else clamp(2, 2000 // calls, 10)))
    after, before = map(timetables.Timetable.of, (new.timetable, old))
    kept = tuple(map(printable, _what_is_kept(old, options, constraints.assumes_line)))
    return Retiming(after, before, job, kept, comparison, search.runs, unseen, confirmed, stopped)


def _what_is_kept(timetable: Timetable, options: RetimeOptions, is_line: bool) -> Iterator[str]:
    """Yield sentences on the limits, and on what is assumed of the track."""
    limits = f"No headway is cut below {counted(max(1, options.headway), 'minute')}"
    listed = "listed " * options.double_track
    yield f"{limits}, and no {listed}crossing's margin below {options.crossing_margin}."
    if is_line:
        yield (
            "No train calls all along the line, so its stations are taken to lie on one track, in"
            " the order of their numbers or a grid's rows. --double-track lifts that."
        )
    if not options.double_track and (pairs := booked_head_on(by_name(timetable))):
        more = f" (one of {len(pairs):,} such stretches)" if pairs[1:] else ""
        yield (
            f"{pairs[0]}{more}. Such trains overlap no more than they did. If there are two"
            " tracks, --double-track may gain more."
        )


def _latest(job: Job) -> Moves | None:
    """Each call's latest time in any run, if the machine's last time binds the timetable."""
    if not fits(job.timetable):
        return None
    latest = np.zeros(len(job.timetable.calls), np.int64)
    for batch in run_job(job, "model").batches():
        latest = np.maximum(latest, np.maximum(batch.arrivals, batch.departures).max(axis=0))
    return np.maximum(latest, [call.arrival or 0 for call in job.timetable.calls])


def _measure(job: Job, old: Timetable, options: RetimeOptions) -> Comparison:
    tally = ComparisonTally(job, old, options.miss_cost)
    with progress_bar(job.runs, "unseen runs") as progress:
        for batch in run_job(job, "model", progress=progress).batches():
            tally.add(batch)
    return tally.comparison()


def _confirm(job: Job) -> tuple[int, ...]:
    """Have the machine confirm the arrays' own times, from which the gain was measured."""
    batches = run_job(job, "model").batches()
    return confirm(job, {number: each.run(number) for each in batches for number in each.numbers})
