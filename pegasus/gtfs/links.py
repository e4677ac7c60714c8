"""Which train waits for which: crossings on a single line, and timed transfers."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

from pegasus.errors import quoted
from pegasus.gtfs.feed import Feed
from pegasus.gtfs.trains import Train
from pegasus.gtfs.transfers import meetings
from pegasus.gtfs.visits import Link, Visit, Visits
from pegasus.railway.reading.checks import LONGEST_SLACK


def choose_links(feed: Feed, trains: list[Train], single_track: bool) -> dict[Visit, Link]:
    """One for each call at most. Whatever the timetable cannot say is left out, with a warning."""
    arrivals: Visits = defaultdict(list)
    departures: Visits = defaultdict(list)
    for train in trains:
        for at, (here, there) in enumerate(pairwise(train.stops)):
            departures[here.station].append(Visit(train, at))
            arrivals[there.station].append(Visit(train, at + 1))
    wanted = list(meetings(feed, trains, arrivals, departures))
    if single_track:
        wanted += _crossings(arrivals, departures)
        _warn_of_skipping(feed, trains)

    links: dict[Visit, Link] = {}
    # The train that is due last is the likeliest to hold a call up. At a tie, the crossing train.
    for link in sorted(wanted, key=lambda link: (link.slack, not link.crossing)):
        if why := _obstacle(link, links):
            feed.warn(link.left_out(why))
        else:
            links[link.waiting] = link
    return links


def _obstacle(link: Link, links: dict[Visit, Link]) -> str | None:
    awaited = link.awaited
    if link.slack < 0:
        return "that train is due after it leaves"
    if link.slack > LONGEST_SLACK:  # the reader would suspect a forgotten +
        return f"that train is due over {LONGEST_SLACK // 60} hours before it leaves"
    if any(stop.station == awaited.stop.station for stop in awaited.train.stops[: awaited.at]):
        return "that train calls there twice, and a pre-train can only mean its first call"
    if link.waiting in links:
        return f"the call would need two pre-trains, and keeps {links[link.waiting].pre_train}"
    # Go back through all that the awaited arrival depends on.
    seen, arrivals = set[Visit](), [awaited]
    while arrivals:
        train, at = arrivals.pop()
        if at and (departure := Visit(train, at - 1)) not in seen:
            if departure == link.waiting:
                return "the trains would wait for one another in a circle"
            seen.add(departure)
            arrivals += [departure, links[departure].awaited] if departure in links else [departure]
    return None


def _crossings(arrivals: Visits, departures: Visits) -> Iterator[Link]:
    for station, leaving in departures.items():
        for waiting in leaving:
            opposing = [
                other
                for other in arrivals[station]
                if other.train is not waiting.train
                and other.neighbour(-1) == waiting.neighbour(1)
                and other.stop.arrival <= waiting.stop.departure
            ]
            if opposing:
                last = max(reversed(opposing), key=lambda other: other.stop.arrival)
                yield Link(waiting, last, crossing=True)


def _warn_of_skipping(feed: Feed, trains: list[Train]) -> None:
    """Trains oppose each other only on a leg that both have, and a fast train's legs are longer."""
    routes = {tuple(stop.station for stop in train.stops): train for train in trains}
    for route, train in routes.items():
        for here, there in pairwise(route):
            for other in routes:
                opposes = there in other and here in other[other.index(there) :]
                if opposes and (there, here) not in pairwise(other):
                    leg = f"from {quoted(here.name)} to {quoted(there.name)}"
                    cause = f"{quoted(train.name)} runs {leg} without the calls that others make"
                    feed.warn(f"{cause}: on such legs, it and they do not wait for each other")
                    return
