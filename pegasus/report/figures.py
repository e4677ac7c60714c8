"""The planner's figures, gathered as the runs go by. docs/planning.md defines each of them."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise
from statistics import NormalDist

from pegasus.railway.job import Job
from pegasus.railway.model import Model
from pegasus.railway.results import Histogram, Result, Run, Times
from pegasus.railway.timetable import Call, Key, Timetable
from pegasus.report.connections import connections

Z = NormalDist().inv_cdf(0.975)  # for 95% confidence


@dataclass(frozen=True)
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


@dataclass(frozen=True)
class Connection:
    call: Call  # whose pre-train is the meeting train
    slack: int  # scheduled minutes beyond the changing time
    missed: int
    share: float
    interval: tuple[float, float] | None  # there is none if nothing is left to chance


@dataclass(frozen=True)
class Figures:
    job: Job
    calls: list[Lateness]  # in the timetable's order
    trains: list[Lateness]  # each train's worst call, the latest first
    connections: list[Connection]  # the most often missed first
    histograms: list[Histogram]
    worst_run: Run


def for_report(job: Job) -> Job:
    """The figures come from the printed timetables, and a report always wants histograms."""
    histograms = job.histograms or tuple(_last_arrivals(job.timetable))
    return replace(job, print_timetables=True, histograms=histograms or None)


def _last_arrivals(timetable: Timetable) -> Iterator[Key]:
    """A histogram cannot name a train's second call at a station, so the one before stands in."""
    last = {key[0]: key for key, at in timetable.index.items() if not timetable.is_first(at)}
    yield from last.values()


def is_fixed(job: Job) -> bool:
    """Whether every run is bound to be the same."""
    return job.delays is None and (job.fixed_delay is not None or job.deviation == 0)


def gather(job: Job, results: Iterable[Result]) -> Figures:
    """The figures of a job that prints its timetables. Only counts and one run are kept."""
    tally, histograms = _Tally(job), []
    for result in results:
        if isinstance(result, Run):
            tally.add(result)
        else:
            histograms.append(result)

    calls = list(tally.calls())
    by_train: dict[int, Lateness] = {}
    for each in sorted(calls, key=lambda each: -each.mean):
        by_train.setdefault(each.call.train, each)
    return Figures(
        job,
        calls,
        list(by_train.values()),
        sorted(tally.connections(), key=lambda each: -each.missed),
        histograms,
        tally.worst_run,
    )


class _Tally:
    def __init__(self, job: Job) -> None:
        self.job, timetable = job, job.timetable
        self.measured = list(_measured(timetable))
        self.counts: list[Counter[int]] = [Counter() for _ in self.measured]
        self.own = [0] * len(self.measured)
        self.links = connections(timetable)
        self.missed = [0] * len(self.links)
        self.worst_run, self._worst = Run(0, []), (-1, -1)
        free = Timetable(tuple(replace(call, pre_train=0) for call in timetable.calls))
        self._alone = Model(replace(job, timetable=free))

    def add(self, run: Run) -> None:
        job, calls = self.job, run.calls
        late = self._lateness([c.arrival or 0 for c in calls], [c.departure or 0 for c in calls])
        own = self._lateness(*self._alone.times(running_delays(calls)))
        missed = [bool(k.missed(calls, job.changing_time, job.compulsory_stop)) for k in self.links]
        for counts, minutes in zip(self.counts, late, strict=True):
            counts[minutes] += 1
        self.own = [sum(pair) for pair in zip(self.own, own, strict=True)]
        self.missed = [sum(pair) for pair in zip(self.missed, missed, strict=True)]
        if (badness := (sum(missed), sum(late))) > self._worst:
            self.worst_run, self._worst = run, badness

    def _lateness(self, arrivals: list[int], departures: list[int]) -> list[int]:
        times = {"arrival": arrivals, "departure": departures}
        return [times[event][position] - due for position, event, due in self.measured]

    def calls(self) -> Iterator[Lateness]:
        runs = self.job.runs
        for (at, event, due), counts, own in zip(self.measured, self.counts, self.own, strict=True):
            total = sum(minutes * count for minutes, count in counts.items())
            yield Lateness(
                self.job.timetable.calls[at],
                event,
                due,
                mean=total / runs,
                percentile_95=percentile(counts, 95),
                most=max(counts),
                own=own / runs,
                passed_on=(total - own) / runs,
            )

    def connections(self) -> Iterator[Connection]:
        job, calls = self.job, self.job.timetable.calls
        on_time = [Times(c.train, c.station, *(c.arrival, c.departure) * 2) for c in calls]
        for link, missed in zip(self.links, self.missed, strict=True):
            call = calls[link.call]
            allowed = (call.departure or 0) - (link.arrival(on_time, job.compulsory_stop) or 0)
            interval = None if is_fixed(job) else wilson(missed, job.runs)
            yield Connection(call, allowed - job.changing_time, missed, missed / job.runs, interval)


def _measured(timetable: Timetable) -> Iterator[tuple[int, str, int]]:
    """Each call's arrival. A train cannot arrive late where it starts, but it can leave late."""
    for position, call in enumerate(timetable.calls):
        if timetable.is_first(position) and call.departure is not None:
            yield position, "departure", call.departure
        elif call.arrival is not None:
            yield position, "arrival", call.arrival


def running_delays(calls: list[Times]) -> list[int]:
    """What a run lost on the way to each call: its lateness there, less that with which it left."""
    delays = [0] * len(calls)
    for position, (before, call) in enumerate(pairwise(calls), 1):
        if before.train == call.train:
            left = (before.departure or 0) - (before.scheduled_departure or 0)
            delays[position] = (call.arrival or 0) - (call.scheduled_arrival or 0) - left
    return delays


def percentile(counts: Counter[int], percent: int) -> int:
    """The least value that at least this share of the values do not exceed."""
    values, needed = sorted(counts), percent * counts.total()
    totals = accumulate(counts[value] for value in values)
    return next(value for value, total in zip(values, totals, strict=True) if 100 * total >= needed)


def wilson(count: int, trials: int) -> tuple[float, float]:
    """Wilson's 95% interval for a share, which stays sound when the count is none or all."""
    centre, whole = count + Z**2 / 2, trials + Z**2
    half = Z * math.sqrt(count * (trials - count) / trials + Z**2 / 4)
    return (
        (centre - half) / whole if count else 0.0,
        (centre + half) / whole if count < trials else 1.0,
    )
