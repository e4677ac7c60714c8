"""How long trains stand where the feed books no stop: at passing points and untimed calls."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

from pegasus.formats.gtfs.feed import Feed
from pegasus.railway.job import Job
from pegasus.railway.linking.visits import Link, Train, Visit, legs


def with_stops(feed: Feed, trains: list[Train]) -> list[Train]:
    """Give each untimed call the shortest booked stop, lest it lower the compulsory stop."""
    if all(stop.is_timed for train in trains for stop in train.stops):
        return trains
    shortest = _shortest_stop(trains)
    trains = [_with_stops(train, shortest) for train in trains]
    for _, visit in legs(trains):
        if visit.is_on_the_way and not visit.stop.passes and visit.stop.dwell < shortest:
            cause = "has no time, and no room for a longer stop"
            feed.warn(f"{visit} {cause}: that shortens the compulsory stop", once="no room")
    return trains


def _with_stops(train: Train, shortest: int) -> Train:
    """Take the stops' time out of the legs in proportion, as far as leaves them a minute each."""
    stops, last = list(train.stops), len(train.stops) - 1
    timed = (at for at, stop in enumerate(train.stops) if stop.is_timed or at in (0, last))
    for start, end in pairwise(timed):
        leaves, minutes = stops[start].departure, stops[end].arrival - stops[start].departure
        calls = [at for at in range(start + 1, end) if not stops[at].passes]
        if calls and (dwell := min(shortest, (minutes - len(calls) - 1) // len(calls))) > 0:
            scale, stood = 1 - dwell * len(calls) / minutes, 0
            for at in range(start + 1, end):
                arrival = leaves + round(scale * (stops[at].arrival - leaves)) + stood
                stood += (stop := dwell * (at in calls))
                stops[at] = stops[at]._replace(arrival=arrival, departure=arrival + stop)
    return replace(train, stops=tuple(stops))


def calls_of(feed: Feed, trains: Sequence[Train], links: Mapping[Visit, Link]) -> list[Visit]:
    """Return the calls. A passing point is one only if the train stands or is linked there."""
    visits = [Visit(train, at) for train in trains for at in range(len(train.stops))]
    if not (passing := {visit for visit in visits if visit.stop.passes and visit.is_on_the_way}):
        return visits
    shortest = _shortest_stop(trains)
    passing = {visit for visit in passing if visit.stop.dwell < max(1, shortest)}
    linked = {visit for link in links.values() for visit in (link.waiting, link.awaited)}
    for visit in (visit for visit in visits if visit in passing):
        if visit not in linked:
            cause = "takes up and sets down nobody, so it is left out as a passing point"
            feed.warn(f"{visit} {cause}, as are any like it", once="passing")
        elif visit.stop.dwell < shortest:
            cause = "only passes, but is kept as a call because trains cross there"
            feed.warn(f"{visit} {cause}: that shortens the compulsory stop", once="crossing point")
    return [visit for visit in visits if visit not in passing or visit in linked]


def _shortest_stop(trains: Sequence[Train]) -> int:
    stops = (stop for train in trains for stop in train.stops[1:-1])
    return min([Job.compulsory_stop, *(it.dwell for it in stops if it.is_timed and not it.passes)])
