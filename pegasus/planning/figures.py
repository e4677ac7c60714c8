"""The planner's figures. docs/planning.md defines each of them, and tally.py works them out."""

from __future__ import annotations

from dataclasses import dataclass, replace

from pegasus.railway.job import Job
from pegasus.railway.results import Histogram, Run
from pegasus.railway.timetable import Call

PUNCTUAL = 5  # minutes late, or fewer
MISS_COST = 15  # the minutes of lateness that a missed connection is worth
MAX_MISS_COST = 10_000
FEWEST_RUNS = 10  # for the interval of a mean


Interval = tuple[float, float] | None  # there is none if nothing is left to chance


@dataclass(frozen=True)
class Punctuality:
    """The share of arrivals that were no more than some minutes late."""

    minutes: int
    arrivals: int  # in a run. A train cannot arrive late where it starts, so that is not one
    share: float
    interval: Interval
    at_destinations: float  # the share of trains' last arrivals
    by_minutes: dict[int, float]  # the share for some other limits too
    by_train: dict[int, float]


@dataclass(frozen=True, slots=True)
class Lateness:
    """Of one call, in minutes."""

    call: Call
    event: str  # which of its times is measured: "arrival" or "departure"
    scheduled: int
    mean: float
    percentile_95: int
    most: int
    own: float
    passed_on: float
    error: float  # the standard error of the mean


@dataclass(frozen=True)
class Connection:
    call: Call  # whose pre-train is the meeting train
    slack: int  # scheduled minutes beyond the changing time
    missed: int
    share: float
    interval: Interval


@dataclass(frozen=True, slots=True)
class Hold:
    """What a call's wait for its pre-train costs, in an average run."""

    call: Call
    share: float  # of the runs, in which it held the train
    minutes: float  # for which it did
    passed_on: float  # summed over the train's calls, until another wait holds it


@dataclass(frozen=True)
class Figures:
    job: Job  # with names as they are shown
    punctuality: Punctuality | None  # None if no train has a leg
    calls: list[Lateness]  # in the timetable's order
    trains: list[Lateness]  # each train's worst call, the latest first
    connections: list[Connection]  # the most often missed first
    waits: list[Hold]  # those that pass on the most first
    histograms: list[Histogram]  # in the program's cells of four minutes
    by_minute: list[Histogram]  # the same with a cell to a minute, and the last for any more
    worst_run: Run


def for_report(job: Job) -> Job:
    """Return the job with every time printed, and by default a histogram of each last arrival."""
    # A histogram cannot name a train's second call at a station, so the one before stands in.
    timetable = job.timetable
    last = {key[0]: key for key, at in timetable.index.items() if not timetable.is_first(at)}
    histograms = job.histograms or tuple(last.values())
    return replace(job, print_timetables=True, histograms=histograms or None)
