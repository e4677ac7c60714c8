"""The model's times as results: timetables, and histograms of lateness."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from pegasus.railway.job import Job
from pegasus.railway.model import RunTimes
from pegasus.railway.results import CELLS, Histogram, Result, Run, Times
from pegasus.railway.timetable import Timetable


def tabulate(job: Job, runs: Iterable[RunTimes]) -> Iterator[Result]:
    """Yield each run's timetable, if they are wanted, and then the histograms."""
    histograms = empty_histograms(job)
    for number, (arrivals, departures) in enumerate(runs, 1):
        if job.print_timetables:
            yield as_run(job.timetable, number, arrivals, departures)
        elif job.prints_nothing:
            return
        count_lateness(job.timetable, histograms, arrivals)
    yield from histograms


def empty_histograms(job: Job) -> list[Histogram]:
    return [Histogram(*key, [0] * CELLS) for key in job.histograms or ()]


def count_lateness(timetable: Timetable, histograms: list[Histogram], arrivals: list[int]) -> None:
    for train, station, cells in histograms:
        position = timetable.index[train, station]
        late = arrivals[position] - (timetable.calls[position].arrival or 0)
        cells[cell_of(max(0, late))] += 1  # with recovery, it may be early


def cell_of(lateness: int) -> int:
    return min(CELLS - 1, (lateness + 3) // 4)


def as_run(timetable: Timetable, number: int, arrivals: list[int], departures: list[int]) -> Run:
    lines = []
    for call, arrival, departure in zip(timetable.calls, arrivals, departures, strict=True):
        due, leaves = call.arrival, call.departure
        actual = None if due is None else arrival, None if leaves is None else departure
        lines.append(Times(call.train, call.station, due, leaves, *actual))
    return Run(number, lines)
