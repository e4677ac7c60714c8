"""Constraints 2 to 6 of docs/retiming.md, as bounds on the difference between two legs' moves.

A leg is known by the position of the call that it leaves. Trains on the line are compared round
the clock, since a timetable repeats each day, and need not mark the next with +.
"""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Hashable, Iterator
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

    @property
    def leg(self) -> Leg:
        return self.route.stations[self.place], self.route.stations[self.place + 1]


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
    yield from _order(over)
    if not options.double_track:
        margin = options.crossing_margin
        for first, second, minutes in _opposing(runs, over, 2 * options.within + margin):
            yield first.at, second.at, max(0, minutes - margin)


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
    calls = job.timetable.calls
    for at, awaited, crossing in waits(job.timetable):
        minutes = (calls[at].departure or 0) - calls[awaited].due(job.compulsory_stop)
        spare = minutes - (crossing_margin if crossing else job.changing_time)
        yield leg_to(job.timetable, awaited), at, max(0, spare)


def _runs(timetable: Timetable) -> Iterator[_Run]:
    calls, trains = timetable.calls, timetable.trains
    routes = shared_routes((calls[at].station for at in each) for each in trains.values())
    for (train, positions), route in zip(trains.items(), routes, strict=True):
        for place, at in enumerate(positions[:-1]):
            times = (calls[at].departure or 0) % DAY, (calls[at + 1].arrival or 0) % DAY
            yield _Run(at, train, route, place, *times)


def _order(over: dict[Leg, list[_Run]]) -> Iterator[Gap]:
    """Keep the order at each end of a leg, of those that call there. Ties stay together."""
    for leg, runs in over.items():
        leaving = sorted((run.departure, run.at) for run in runs if run.leg[0] == leg[0])
        arriving = sorted((run.arrival, run.at) for run in runs if run.leg[1] == leg[1])
        for passing in filter(None, (leaving, arriving)):
            tomorrow = passing[0][0] + DAY, passing[0][1]
            for (time, one), (next_time, other) in pairwise([*passing, tomorrow]):
                yield one, other, max(0, next_time - time - 1)
                if time == next_time:
                    yield other, one, 0


def _opposing(
    runs: list[_Run], over: dict[Leg, list[_Run]], within: int
) -> Iterator[tuple[_Run, _Run, int]]:
    """Yield a leg that ends, an opposing one that begins soon after, and the minutes between."""
    ends: dict[Hashable, tuple[list[_Run], list[_Run]]] = defaultdict(lambda: ([], []))
    for run in runs:
        ends[run.leg[1]][0].append(run)
        ends[run.leg[0]][1].append(run)
    for arriving, leaving in ends.values():
        for first, second, minutes in _following(arriving, leaving, within):
            if second.route.stretch(second.place, first.route, first.place + 1):
                yield first, second, minutes
    # A train that turns back short of a fast train's next call shares no stretch with it.
    for (here, there), passing in over.items():
        yield from _following(passing, over.get((there, here), []), within)


def _following(
    arriving: list[_Run], leaving: list[_Run], within: int
) -> Iterator[tuple[_Run, _Run, int]]:
    """Pair each arrival with the departures of other trains in the minutes that follow it."""
    leaving = 2 * sorted(leaving, key=lambda run: run.departure)
    times = [run.departure + DAY * (2 * at >= len(leaving)) for at, run in enumerate(leaving)]
    for first in arriving:
        soon = bisect_left(times, first.arrival), bisect_right(times, first.arrival + within)
        for at in range(*soon):
            if leaving[at].train != first.train:
                yield first, leaving[at], times[at] - first.arrival
