"""The reference model: the paper's rules in plain Python.

It knows nothing of the machine or the program. Each time is worked out after those that it depends
on; there are no markers and no searching.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from graphlib import TopologicalSorter

from pegasus.railway.delays import proportional_delays
from pegasus.railway.job import DelayKind, Job
from pegasus.railway.timetable import Timetable

RunTimes = tuple[list[int], list[int]]  # the arrival at each call, and the departure from it

MULTIPLIER, MODULUS = 5**15, 2**38  # of the generator of uniform numbers


class Model:
    """The rules. A call is known by its position in the timetable."""

    def __init__(self, job: Job) -> None:
        self.job = job
        timetable, calls = job.timetable, job.working_timetable.calls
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

    def times(self, delays: Sequence[int]) -> RunTimes:
        """Arrivals and departures, given the delay on the way to each call. No departure is 0."""
        calls = self.job.timetable.calls
        arrivals, departures = self._on_time.copy(), [0] * len(calls)
        for position in self._by_dependency:
            scheduled = calls[position].departure
            if scheduled is not None:
                departures[position], _ = self.departure(position, arrivals)
                if self._goes_on[position]:  # lost time is never made up on the working times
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


def running_delays(job: Job, first: int = 1) -> Iterator[list[int]]:
    """For each run from `first` on, the delay on the way to each call."""
    timetable, runs = job.timetable, range(first, job.runs + 1)
    if job.delay_kind is DelayKind.PERCENT:
        yield from (proportional_delays(job, run) for run in runs)
        return
    arrivals = order_of_arrivals(timetable)
    random = random_delays(job.seed, job.mean, job.deviation, skip=(first - 1) * len(arrivals))
    for run in runs:
        delays = [0] * len(timetable.calls)
        if job.delay_kind is DelayKind.LISTED:
            for key, minutes in (job.delays or {}).get(run, {}).items():
                delays[timetable.index[key]] = minutes
        else:
            for position in arrivals:
                delays[position] = next(random) if job.fixed_delay is None else job.fixed_delay
        yield delays


def random_delays(seed: int, mean: int, deviation: int, skip: int = 0) -> Iterator[int]:
    """Near-normal delays, in whole minutes and never negative, each from 48 uniform numbers."""
    one, uniform = MODULUS, generator_state(seed, skip)
    while True:
        total = 0
        for _ in range(48):
            uniform = uniform * MULTIPLIER % one
            total += uniform // 64
        # The total has mean 3/8 and deviation 1/32.
        yield max(0, mean + (total - 3 * one // 8) * 32 * deviation // one)


def generator_state(seed: int, drawn: int) -> int:
    """The last uniform number, once so many delays have been drawn."""
    start = 2 * seed + 169_883_889_247  # the golden section of the modulus, which is odd
    return start * pow(MULTIPLIER, 48 * drawn, MODULUS) % MODULUS


def order_of_arrivals(timetable: Timetable) -> list[int]:
    """The calls that get a running delay, in the order in which they get it."""
    following = (position + 1 for position in order_of_processing(timetable))
    return [at for at in following if at < len(timetable.calls) and not timetable.is_first(at)]


def order_of_processing(timetable: Timetable) -> list[int]:
    """The order in which the paper deals with the calls.

    No time depends on it. It says only which call gets which random number, and what comes first.
    """
    calls = timetable.calls
    reached = {train: positions[0] for train, positions in timetable.trains.items()}
    # What a train waits for: its pre-train's arrival, and then short cuts along the chain of waits.
    awaited: dict[int, list[int]] = {}

    def reach(train: int, position: int) -> None:
        reached[train] = position
        if position <= timetable.trains[train][-1] and (call := calls[position]).waits:
            awaited[train] = [timetable.index[call.pre_train, call.station]]

    def held_by(train: int) -> list[int]:
        arrivals = awaited.get(train, [])
        while arrivals and reached[calls[arrivals[-1]].train] >= arrivals[-1]:
            arrivals.pop()
        return arrivals

    for train, position in reached.items():
        reach(train, position)
    order: list[int] = []
    for first, positions in timetable.trains.items():
        train = first
        while reached[first] <= positions[-1]:
            while arrivals := held_by(train):
                train = calls[arrivals[-1]].train
                arrivals += held_by(train)[-1:]  # or a long chain would be walked again and again
            order.append(reached[train])
            reach(train, reached[train] + 1)
            if reached[train] > timetable.trains[train][-1]:
                train = first
    return order
