"""Ready-made jobs: the paper's, from tapes/, and the largest that there can be."""

from __future__ import annotations

from dataclasses import replace

from pegasus.formats.lists import read_delays, read_histograms
from pegasus.formats.timetables import read_timetable
from pegasus.railway.job import Job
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


def _sample(name: str) -> tuple[str, str]:
    return (TAPES / name).read_text("utf-8"), name
