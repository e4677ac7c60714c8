"""The reference model: the paper's rules in plain Python.

It knows nothing of the machine or the program. Each time is worked out after those that it depends
on; there are no markers and no searching.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from graphlib import TopologicalSorter

from pegasus.railway.job import Job
from pegasus.railway.results import (
    CELLS,
    Histogram,
    Progress,
    Result,
    Run,
    Times,
    TooLate,
    no_progress,
)
from pegasus.railway.timetable import LATEST, Timetable


def simulate(job: Job, progress: Progress = no_progress) -> Iterator[Result]:
    """Each run's timetable, if they are wanted, and then the histograms."""
    timetable, calls = job.timetable, job.timetable.calls
    counted = [(timetable.index[key], Histogram(*key, [0] * CELLS)) for key in job.histograms or ()]
    model, order = Model(job), order_of_processing(timetable)

    for number, delays in enumerate(running_delays(job), 1):
        progress(number)
        arrivals, departures = model.times(delays)
        if max(max(arrivals), max(departures)) > LATEST:
            raise _first_too_late(timetable, order, number, arrivals, departures)
        if job.print_timetables:
            yield Run(number, list(_lines(timetable, arrivals, departures)))
        elif not counted:
            return  # there is nothing to print
        for position, histogram in counted:
            late = arrivals[position] - (calls[position].arrival or 0)
            histogram.cells[cell_of(late)] += 1
    yield from (histogram for _, histogram in counted)


class Model:
    """The rules. A call is known by its position in the timetable."""

    def __init__(self, job: Job) -> None:
        self.job = job
        timetable, calls = job.timetable, job.timetable.calls
        self.pre_trains = {
            position: timetable.index[call.pre_train, call.station]
            for position, call in enumerate(calls)
            if call.waits
        }
        # A departure needs the train's own arrival, and its pre-train's. An arrival needs the
        # departure from the station before.
        needs = {
            position: [
                arrival - 1
                for arrival in (position, self.pre_trains.get(position, position))
                if not timetable.is_first(arrival)
            ]
            for position in range(len(calls))
        }
        self._by_dependency = list(TopologicalSorter(needs).static_order())
        self._goes_on = [not timetable.is_first(after) for after in range(1, len(calls))] + [False]
        # A train is on time at its first station. With no arrival there, it is given one.
        self._on_time = [
            (call.departure or 0) - job.compulsory_stop if call.arrival is None else call.arrival
            for call in calls
        ]

    def times(self, delays: Sequence[int]) -> tuple[list[int], list[int]]:
        """Arrivals and departures, given the delay on the way to each call. No departure is 0."""
        calls = self.job.timetable.calls
        arrivals, departures = self._on_time.copy(), [0] * len(calls)
        for position in self._by_dependency:
            scheduled = calls[position].departure
            if scheduled is not None:
                departures[position], _ = self.departure(position, arrivals)
                if self._goes_on[position]:  # lost time is never made up
                    arrivals[position + 1] += (
                        departures[position] - scheduled + delays[position + 1]
                    )
        return arrivals, departures

    def departure(self, position: int, arrivals: Sequence[int]) -> tuple[int, str]:
        """When a train leaves, and the rule that decides it."""
        job, call, arrival = self.job, self.job.timetable.calls[position], arrivals[position]
        time, rule = call.departure or 0, "the scheduled departure"
        if arrival + job.compulsory_stop > time:
            time, rule = arrival + job.compulsory_stop, "the compulsory stop: arrival + c"
        if position not in self.pre_trains:
            return time, rule

        other = arrivals[self.pre_trains[position]]
        if call.crossing:
            wait, reason = other, "the crossing train's arrival"
        elif other + job.changing_time <= arrival + job.maximum_stop:
            wait, reason = other + job.changing_time, "the meeting train's arrival + w"
        else:
            wait, reason = arrival + job.maximum_stop, "the maximum stop: arrival + m"
        return (wait, reason) if wait > time else (time, rule)


def cell_of(lateness: int) -> int:
    return min(CELLS - 1, (lateness + 3) // 4)


def running_delays(job: Job) -> Iterator[list[int]]:
    """For each run, the delay on the way to each call."""
    timetable, count = job.timetable, len(job.timetable.calls)
    following = [position + 1 for position in order_of_processing(timetable)]
    arrivals = [each for each in following if each < count and not timetable.is_first(each)]
    random = random_delays(job.seed, job.mean, job.deviation)
    for run in range(1, job.runs + 1):
        delays = [0] * count
        if job.delays is not None:
            for key, minutes in job.delays.get(run, {}).items():
                delays[timetable.index[key]] = minutes
        else:
            for position in arrivals:
                delays[position] = next(random) if job.fixed_delay is None else job.fixed_delay
        yield delays


def random_delays(seed: int, mean: int, deviation: int) -> Iterator[int]:
    """Near-normal delays, in whole minutes and never negative, each from 48 uniform numbers."""
    one = 2**38
    uniform = 2 * seed + 169_883_889_247  # the golden section of `one`, which is odd
    while True:
        total = 0
        for _ in range(48):
            uniform = uniform * 5**15 % one
            total += uniform // 64
        # The total has mean 3/8 and deviation 1/32.
        yield max(0, mean + (total - 3 * one // 8) * 32 * deviation // one)


def order_of_processing(timetable: Timetable) -> list[int]:
    """The order in which the paper deals with the calls.

    No time depends on it. It says only which call gets which random number, and what comes first.
    """
    remaining = {train: positions.copy() for train, positions in timetable.trains.items()}
    order: list[int] = []
    for first in remaining:
        train = first
        while remaining[first]:
            call = timetable.calls[remaining[train][0]]
            if call.waits:
                awaited = timetable.index[call.pre_train, call.station]
                if awaited - 1 in remaining[call.pre_train]:
                    train = call.pre_train
                    continue
            order.append(remaining[train].pop(0))
            train = train if remaining[train] else first
    return order


def _lines(timetable: Timetable, arrivals: list[int], departures: list[int]) -> Iterator[Times]:
    for call, arrival, departure in zip(timetable.calls, arrivals, departures, strict=True):
        yield Times(
            call.train,
            call.station,
            call.arrival,
            call.departure,
            None if call.arrival is None else arrival,
            None if call.departure is None else departure,
        )


def _first_too_late(
    timetable: Timetable, order: list[int], run: int, arrivals: list[int], departures: list[int]
) -> TooLate:
    late = [*(arrival > LATEST for arrival in arrivals), False]
    position = next(each for each in order if departures[each] > LATEST or late[each + 1])
    departs = departures[position] > LATEST
    return TooLate(timetable, run, position if departs else position + 1, departs)
