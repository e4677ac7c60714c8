"""Constraints 2 to 6 of docs/retiming.md, as bounds on the difference between two legs' moves.

A leg is known by the position of the call that it leaves. Trains on the line are compared round
the clock, since a timetable repeats each day, and need not mark the next with +.
"""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Hashable, Iterator
from functools import cache
from itertools import pairwise
from typing import NamedTuple

from pegasus.planning.connections import waits
from pegasus.planning.retiming.options import RetimeOptions
from pegasus.railway.job import Job
from pegasus.railway.linking.stretches import Leg, Route, shared_routes, shorter_legs
from pegasus.railway.timetable import DAY, Timetable

Gap = tuple[int, int, int]  # the first leg's move may exceed the second's by so many minutes

FIXED = -1  # a spare move after the last, which is always 0


class _Run(NamedTuple):
    """A train on one leg, with its times on the clock."""

    at: int
    train: int
    route: Route
    place: int  # of the call that it leaves, in its route
    departure: int
    arrival: int
    left: int  # the same two times, in minutes since the train set out
    reached: int

    @property
    def leg(self) -> Leg:
        return self.route.stations[self.place], self.route.stations[self.place + 1]


_Passage = tuple[_Run, _Run]  # the legs by which a train enters a stretch and leaves it


def all_gaps(job: Job, options: RetimeOptions, line: Route | None = None) -> Iterator[Gap]:
    """Yield at least those that the moves could close. `line` is track that no train need show."""
    yield from _stops(job.timetable, max(job.compulsory_stop, options.shortest_stop))
    yield from _journeys(job.timetable, options.allow)
    yield from _waits(job, options.crossing_margin)

    runs = list(_runs(job.timetable))
    covered = shorter_legs({run.route for run in runs} | ({line} if line else set()))
    over: dict[Leg, list[_Run]] = defaultdict(list)  # a fast train runs over a slow one's legs
    for run in runs:
        for leg in covered[run.leg]:
            over[leg].append(run)
    yield from _order(over, options.headway)
    if not options.double_track:
        margin = options.crossing_margin
        for pair in _opposing(runs, over, 2 * options.within + margin):
            yield from _apart(*pair, margin)


def numbered_line(timetable: Timetable) -> Route | None:
    """Return the stations in order of number, as a grid has them, if all trains keep to that."""
    for route in {run.route for run in _runs(timetable)}:
        ordered = tuple(sorted(timetable.stations.keys() & route.places.keys()))
        if not route.is_shuttle and route.stations not in (ordered, ordered[::-1]):
            return None
    return Route(sorted(timetable.stations))


def leg_to(timetable: Timetable, at: int) -> int:
    """Whose move a call's arrival has. A fictitious one goes with its own departure."""
    if not timetable.is_first(at):
        return at - 1
    return at if timetable.calls[at].arrival is None else FIXED


def _stops(timetable: Timetable, shortest: int) -> Iterator[Gap]:
    for at, call in enumerate(timetable.calls):
        if call.arrival is not None and call.departure is not None:
            yield leg_to(timetable, at), at, max(0, call.departure - call.arrival - shortest)


def _journeys(timetable: Timetable, allow: int) -> Iterator[Gap]:
    for positions in timetable.trains.values():
        if len(positions) > 1:
            yield positions[-2], positions[0], allow


def _waits(job: Job, crossing_margin: int) -> Iterator[Gap]:
    for at, awaited, crossing in waits(job.timetable):
        needed = crossing_margin if crossing else job.changing_time
        spare = job.timetable.booked_gap(at, job.compulsory_stop) - needed
        yield leg_to(job.timetable, awaited), at, max(0, spare)


def _runs(timetable: Timetable) -> Iterator[_Run]:
    calls, trains = timetable.calls, timetable.trains
    routes = shared_routes((calls[at].station for at in each) for each in trains.values())
    for (train, positions), route in zip(trains.items(), routes, strict=True):
        reached = 0
        for place, at in enumerate(positions[:-1]):
            times = (calls[at].departure or 0) % DAY, (calls[at + 1].arrival or 0) % DAY
            left = reached + (times[0] - (calls[at].arrival or 0)) % DAY if place else 0
            reached = left + timetable.running_times[at + 1]
            yield _Run(at, train, route, place, *times, left, reached)


def _order(over: dict[Leg, list[_Run]], headway: int) -> Iterator[Gap]:
    """Keep the order and the headway of those that call at an end of a leg. Ties stay together."""
    for leg, runs in over.items():
        leaving = sorted((run.departure, run.at) for run in runs if run.leg[0] == leg[0])
        arriving = sorted((run.arrival, run.at) for run in runs if run.leg[1] == leg[1])
        for passing in filter(None, (leaving, arriving)):
            tomorrow = passing[0][0] + DAY, passing[0][1]
            for (time, one), (next_time, other) in pairwise([*passing, tomorrow]):
                yield one, other, max(0, next_time - time - max(1, headway))
                if time == next_time:
                    yield other, one, 0


def _apart(first: _Passage, second: _Passage, minutes: int, margin: int) -> Iterator[Gap]:
    """Keep opposing trains apart. The second enters so many minutes after the first comes off."""
    (first_in, first_out), (second_in, second_out) = first, second
    first_takes, second_takes = (last.reached - start.left for start, last in (first, second))
    if minutes >= -first_takes:  # or else it enters first, and the pair is met the other way
        yield first_out.at, second_in.at, max(0, minutes - margin)
        if first_takes + second_takes + minutes < -minutes:  # it is nearer to being off first
            yield second_out.at, first_in.at, 0
        if second_takes < -minutes:  # it is off again while the first is still there
            yield second_out.at, second_in.at, 0


def _opposing(
    runs: list[_Run], over: dict[Leg, list[_Run]], within: int
) -> Iterator[tuple[_Passage, _Passage, int]]:
    """Yield a train that comes off some track, an opposing one that enters it, and the minutes."""
    ends: dict[Hashable, tuple[list[_Run], list[_Run]]] = defaultdict(lambda: ([], []))
    for run in runs:
        ends[run.leg[1]][0].append(run)
        ends[run.leg[0]][1].append(run)
    by_call, stretch = {run.at: run for run in runs}, cache(Route.stretch)
    for arriving, leaving in ends.values():
        for first, second, minutes in _nearby(arriving, leaving, within):
            if far := stretch(second.route, second.place, first.route, first.place + 1):
                entry = by_call[first.at - first.place + far[1]]
                exit = by_call[second.at - second.place + far[0] - 1]
                yield (entry, first), (second, exit), minutes
    # A train that turns back short of a fast train's next call shares no stretch with it.
    for (here, there), passing in over.items():
        for first, second, minutes in _nearby(passing, over.get((there, here), []), within):
            yield (first, first), (second, second), minutes


def _nearby(
    arriving: list[_Run], leaving: list[_Run], within: int
) -> Iterator[tuple[_Run, _Run, int]]:
    """Pair each arrival with others' departures, from when it set out until `within` after it."""
    leaving = sorted(leaving, key=lambda run: run.departure)
    times = [run.departure + day for day in (-DAY, 0, DAY) for run in leaving]
    for first in arriving:
        start = bisect_left(times, first.arrival - first.reached)
        for at in range(start, bisect_right(times, first.arrival + within)):
            if (second := leaving[at % len(leaving)]).train != first.train:
                yield first, second, times[at] - first.arrival
