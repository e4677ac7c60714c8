"""Ready-made jobs: the paper's, from tapes/, and the largest that there can be."""

from __future__ import annotations

from dataclasses import replace

from pegasus.railway.job import Job
from pegasus.railway.reading import read_delays, read_histograms, read_timetable
from pegasus.railway.timetable import NUMBERS, Call, Timetable
from pegasus.shipped import TAPES


def paper_job() -> Job:
    """The paper's timetable and histograms, for one run with random delays."""
    timetable = read_timetable(*_sample("paper-timetable.txt"))
    return Job(timetable, read_histograms(*_sample("paper-histograms.txt"), timetable))


def paper_replay() -> Job:
    """The paper's four runs, with the delays that its printed times imply."""
    job = paper_job()
    delays = read_delays(*_sample("paper-delays.csv"), job.timetable)
    return replace(job, delays=delays, runs=max(delays))


def largest_job() -> Job:
    """31 trains of 31 calls, each waiting everywhere for the next, with 64 histograms."""
    calls = tuple(
        Call(train, station, 20 * station, 20 * station + 4, (train + 1) % 32, station % 2 == 0)
        for train in NUMBERS
        for station in NUMBERS
    )
    return Job(Timetable(calls), tuple((call.train, call.station) for call in calls[15::15]))


def _sample(name: str) -> tuple[bytes, str]:
    return (TAPES / name).read_bytes(), name
