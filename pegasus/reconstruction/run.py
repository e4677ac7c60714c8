"""A job's results from the model, within the machine's limits if the timetable fits it."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from importlib.util import find_spec

from pegasus.context import Progress, no_progress
from pegasus.railway.job import DelayKind, Job
from pegasus.railway.model import Model, RunTimes, order_of_processing, running_delays
from pegasus.railway.results import Result
from pegasus.railway.tabulate import tabulate
from pegasus.railway.timetable import Timetable
from pegasus.reconstruction.contract import LATEST
from pegasus.reconstruction.limits import TooLate, fits
from pegasus.reconstruction.translation import Translation


def uses_model(job: Job, engine: str) -> bool:
    return engine == "model" or (engine == "auto" and bool(Translation(job).why_too_large))


def model_results(job: Job, progress: Progress = no_progress) -> Iterator[Result]:
    """The plain model's, as far as the run in which the machine would have to stop."""
    return tabulate(job, (times for _, times in model_times(job, progress)))


def quickest_model_results(job: Job, progress: Progress = no_progress) -> Iterator[Result]:
    """The same, worked out on arrays if that is quicker."""
    if not arrays_are_faster(job):
        return model_results(job, progress)
    from pegasus.reconstruction.batches import model_batches, run_times  # it needs numpy

    return tabulate(job, run_times(model_batches(job, progress)))


def model_times(job: Job, progress: Progress = no_progress) -> Iterator[tuple[list[int], RunTimes]]:
    """Each run's delays, and its times."""
    model, limited = Model(job), fits(job.timetable)
    for number, delays in enumerate(running_delays(job), 1):
        progress(number)
        arrivals, departures = model.times(delays)
        if limited and max(max(arrivals), max(departures)) > LATEST:
            raise first_too_late(job.timetable, number, arrivals, departures)
        yield delays, (arrivals, departures)


def first_too_late(
    timetable: Timetable, run: int, arrivals: list[int], departures: list[int]
) -> TooLate:
    late, order = [*(each > LATEST for each in arrivals), False], order_of_processing(timetable)
    position = next(each for each in order if departures[each] > LATEST or late[each + 1])
    departs = departures[position] > LATEST
    return TooLate(timetable, run, position if departs else position + 1, departs)


def arrays_are_faster(job: Job) -> bool:
    """Return whether numpy is there, and would repay its import. The costs are microseconds."""
    drawing = {DelayKind.RANDOM: 8, DelayKind.PERCENT: 3}.get(job.delay_kind, 0)
    plain = job.runs * len(job.timetable.calls) * (0.6 + drawing)
    starting = 3000 if sys.modules.get("numpy") else 100_000
    return plain > starting and find_spec("numpy") is not None
