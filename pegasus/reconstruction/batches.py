"""Every time of a job as arrays, some runs at a time, from any engine. It needs numpy."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import islice

import numpy as np

from pegasus.context import Progress, no_progress
from pegasus.railway.arrays import Batch, batches
from pegasus.railway.job import Job
from pegasus.railway.model import RunTimes
from pegasus.railway.results import Run, Times
from pegasus.railway.timetable import Timetable
from pegasus.reconstruction.contract import LATEST
from pegasus.reconstruction.emulation import Emulation
from pegasus.reconstruction.limits import TooLate, fits
from pegasus.reconstruction.run import first_too_late

PRINTED_AT_ONCE = 200  # runs


def job_batches(job: Job, engine: str, progress: Progress = no_progress) -> Iterator[Batch]:
    """With "auto" they are the model's, and it is for the caller to have some confirmed."""
    if engine in ("auto", "model"):
        return model_batches(job, progress)
    emulation = Emulation(
        replace(job, histograms=None, print_timetables=True), None, progress, engine
    )
    emulation.keeps_tape = False
    return _printed(job, (each for each in emulation.results() if isinstance(each, Run)))


def model_batches(job: Job, progress: Progress = no_progress) -> Iterator[Batch]:
    """As far as the run in which the machine would have to stop."""
    for batch in batches(job):
        first, arrivals, departures = batch
        if stopped := too_late(job.timetable, batch):
            row, fault = stopped
            if row:
                yield Batch(first, arrivals[:row], departures[:row])
            raise fault
        progress(first + len(arrivals) - 1)
        yield batch


def too_late(timetable: Timetable, batch: Batch) -> tuple[int, TooLate] | None:
    """The row in which the machine would have to stop, if it would, and why."""
    first, arrivals, departures = batch
    if not fits(timetable) or max(arrivals.max(), departures.max()) <= LATEST:
        return None
    row = int((np.maximum(arrivals, departures) > LATEST).any(axis=1).argmax())
    times = arrivals[row].tolist(), departures[row].tolist()
    return row, first_too_late(timetable, first + row, *times)


def run_times(batches: Iterable[Batch]) -> Iterator[RunTimes]:
    for batch in batches:
        for arrivals, departures in zip(batch.arrivals, batch.departures, strict=True):
            yield arrivals.tolist(), departures.tolist()


def _printed(job: Job, runs: Iterator[Run]) -> Iterator[Batch]:
    def arrival(times: Times) -> int:  # the machine does not print a fictitious one
        due = (times.scheduled_departure or 0) - job.compulsory_stop
        return due if times.arrival is None else times.arrival

    while some := list(islice(runs, PRINTED_AT_ONCE)):
        arrivals = [list(map(arrival, run.calls)) for run in some]
        departures = [[times.departure or 0 for times in run.calls] for run in some]
        yield Batch(some[0].number, np.array(arrivals, np.int32), np.array(departures, np.int32))
