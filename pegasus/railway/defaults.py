"""The figures that suit a timetable, for a report, a retiming or an import. They are ours."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from pegasus.railway.job import DelayKind, Job
from pegasus.railway.timetable import Timetable

PAPERS_LEG = 12  # minutes: the mean running time in the paper's timetable
PAPERS_CONNECTION = 4  # minutes: its tightest, though its changing time is 5
REPORT_RUNS, FEWER_RUNS, VERY_LARGE = 1000, 100, 50_000  # the last is in calls


def with_defaults(job: Job, given: Mapping[str, object], old: Timetable | None = None) -> Job:
    """Work out the figures that are not `given`. The rules must suit any `old` timetable too."""
    timetables = [job.timetable, *([old] if old else [])]

    def left_out(job: Job, **figures: Any) -> Job:
        return replace(job, **{name: it for name, it in figures.items() if given.get(name) is None})

    stops = (
        call.departure - call.arrival
        for timetable in timetables
        for call in timetable.calls
        if call.arrival is not None and call.departure is not None
    )
    job = left_out(job, compulsory_stop=min([Job.compulsory_stop, *stops]))
    connections = (
        timetable.booked_gap(at, job.compulsory_stop)
        for timetable in timetables
        for at, call in enumerate(timetable.calls)
        if call.waits and not call.crossing
    )
    if tight := [minutes for minutes in connections if 0 <= minutes < PAPERS_CONNECTION]:
        job = left_out(job, changing_time=min(tight))
    legs = len(job.timetable.calls) - len(job.timetable.trains)
    if legs and job.delay_kind is DelayKind.RANDOM:
        scale = min(1, sum(job.timetable.running_times) / legs / PAPERS_LEG)
        deviation = max(1, round(Job.deviation * scale))
        job = left_out(job, mean=int(Job.mean * scale), deviation=deviation)
    runs = FEWER_RUNS if len(job.timetable.calls) > VERY_LARGE else REPORT_RUNS
    return left_out(job, runs=runs) if job.is_random else job
