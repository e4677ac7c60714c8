"""The figures that suit a timetable, for a report, a retiming or an import. They are ours."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import replace
from statistics import fmean
from typing import Any

from pegasus.railway.job import DelayKind, Job
from pegasus.railway.timetable import Timetable

PAPERS_LEG = 12  # minutes: the mean running time in the paper's timetable
PAPERS_CONNECTION = 4  # minutes: its tightest, though its changing time is 5
REPORT_RUNS, FEWER_RUNS, VERY_LARGE = 1000, 100, 50_000  # the last is in calls


def with_defaults(job: Job, given: Collection[str], old: Timetable | None = None) -> Job:
    """Work out the figures that are not `given`. The rules must suit any `old` timetable too."""
    timetables = [job.timetable, *([old] if old else [])]

    def left_out(job: Job, **figures: Any) -> Job:
        return replace(job, **{name: it for name, it in figures.items() if name not in given})

    stops = (stop for each in timetables for stop in _stops(each))
    job = left_out(job, compulsory_stop=min([Job.compulsory_stop, *stops]))
    connections = (it for each in timetables for it in _connections(each, job.compulsory_stop))
    if tight := [minutes for minutes in connections if 0 <= minutes < PAPERS_CONNECTION]:
        job = left_out(job, changing_time=min(tight))
    if job.delay_kind is DelayKind.RANDOM:
        scale = min(1, _mean_leg(job.timetable) / PAPERS_LEG)
        deviation = max(1, round(Job.deviation * scale))
        job = left_out(job, mean=int(Job.mean * scale), deviation=deviation)
    if job.is_random:
        runs = FEWER_RUNS if len(job.timetable.calls) > VERY_LARGE else REPORT_RUNS
        job = left_out(job, runs=runs)
    return job


def _stops(timetable: Timetable) -> Iterator[int]:
    for call in timetable.calls:
        if call.arrival is not None and call.departure is not None:
            yield call.departure - call.arrival


def _connections(timetable: Timetable, compulsory_stop: int) -> Iterator[int]:
    """Yield the minutes that are booked for each change of trains."""
    for at, call in enumerate(timetable.calls):
        if call.waits and not call.crossing:
            yield timetable.booked_gap(at, compulsory_stop)


def _mean_leg(timetable: Timetable) -> float:
    minutes = enumerate(timetable.running_times)
    return fmean([it for at, it in minutes if not timetable.is_first(at)] or [PAPERS_LEG])
