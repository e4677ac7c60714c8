"""Timed transfers as meeting trains."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import chain

from pegasus.errors import quoted
from pegasus.formats.gtfs.feed import Feed, FeedRow
from pegasus.formats.gtfs.values import whole
from pegasus.railway.linking.visits import Link, Station, Train, Visit, hours, legs

_TIMED = 1
LONGEST_CONNECTION = 60  # minutes, unless a rule names both trips

# A rule's key is, for the arrival and then for the departure, a stop and a trip or a route.
Side = tuple[str, str, str]
Rules = dict[tuple[Side, Side], FeedRow]


def meetings(feed: Feed, trains: list[Train]) -> Iterator[Link]:
    """The links that the rules ask for. A feeder that a rule leaves with none is warned of."""
    if not any(feed.rows("transfers.txt", "transfer_type")):
        return
    rules = _rules(feed, trains)
    onward = _Onward(rules, trains)
    arrivals: dict[Station, list[Visit]] = defaultdict(list)
    for _, arriving in legs(trains):
        arrivals[arriving.stop.station] += [arriving] if arriving.stop.sets_down else []
    stranded: dict[int, list[Visit]] = defaultdict(list)  # by the rule's line
    for coming in arrivals.values():
        for awaited in coming:
            covered = [
                (Link(waiting, awaited, "meeting", _changing_time(rule)), rule)
                for waiting in onward.departures(awaited)
                if (rule := _rule(rules, awaited, waiting))
                and whole(rule["transfer_type"]) == _TIMED
            ]
            made = _connections(covered)
            yield from (link for link, _ in made if link.waiting.train is not awaited.train)
            for line in {rule.line for _, rule in covered} - {rule.line for _, rule in made}:
                stranded[line].append(awaited)
    for rule in rules.values():
        if feeders := stranded.get(rule.line):
            train, stop = feeders[0].train, feeders[0].stop
            who = f"{quoted(train.name)} at {quoted(stop.station.name)} ({hours(stop.arrival)})"
            who += f" and {len(feeders) - 1} more" if feeders[1:] else ""
            why = f"no onward train leaves within {LONGEST_CONNECTION} minutes, with time to change"
            feed.warn(f"this timed transfer is left out for {who}: {why}", rule, f"{rule.line}")


class _Onward:
    """Finds the few departures that may matter to an arrival, at however busy a station."""

    def __init__(self, rules: Rules, trains: list[Train]) -> None:
        self._places = {train: place for place, train in enumerate(trains)}
        self._timed: dict[Side, list[Side]] = defaultdict(list)
        for (arrival, departure), rule in rules.items():
            if whole(rule["transfer_type"]) == _TIMED:
                self._timed[arrival].append(departure)
        named = {*chain(*self._timed.values())}
        self._leaving: dict[tuple[Station, Side], list[Visit]] = defaultdict(list)
        for visit in sorted((visit for visit, _ in legs(trains)), key=_departure):
            for side in named.intersection(_sides(visit, leaving=True)):
                self._leaving[visit.stop.station, side] += [visit] if visit.stop.picks_up else []

    def departures(self, awaited: Visit) -> list[Visit]:
        found = {awaited} if awaited.is_on_the_way else set()
        for arrival in _sides(awaited, leaving=False):
            for departure in self._timed.get(arrival, ()):
                visits = self._leaving.get((awaited.stop.station, departure), [])
                if not (arrival[1] and departure[1]):  # unless the rule names both trips
                    start, end = (
                        bisect_left(visits, awaited.stop.arrival + minutes, key=_departure)
                        for minutes in (0, LONGEST_CONNECTION + 1)
                    )
                    # With one to either side, which shows that the rule could not be followed.
                    visits = visits[max(0, start - 1) : end + 1]
                found.update(visits)
        return sorted(found, key=lambda it: (_departure(it), self._places[it.train], it.at))


def _departure(visit: Visit) -> int:
    return visit.stop.departure


def _connections(covered: list[tuple[Link, FeedRow]]) -> list[tuple[Link, FeedRow]]:
    """For one arrival, the first train that can be caught for each route and next station."""
    first: dict[tuple[str, Station], tuple[Link, FeedRow]] = {}
    gone = first.copy()  # named with it, so warned of by name
    for link, rule in covered:
        waiting, awaited, trip = link.waiting, link.awaited, rule["to_trip_id"]
        way = (trip or waiting.train.route, waiting.neighbour(1))
        if trip and rule["from_trip_id"]:
            if link.slack < 0:
                gone[way] = link, rule
            else:
                first.setdefault(way, (link, rule))
            continue
        goes_back = way[1] == awaited.neighbour(-1) and not (trip or rule["to_route_id"])
        seconds = 60 * link.slack + waiting.stop.seconds[1] - awaited.stop.seconds[0]
        needed = whole(rule["min_transfer_time"]) or 0
        can_change = needed <= seconds and link.slack <= LONGEST_CONNECTION
        if waiting == awaited or (can_change and not goes_back):  # passengers may stay aboard
            first.setdefault(way, (link, rule))
    return list((gone | first).values())


def _changing_time(rule: FeedRow) -> int | None:
    seconds = whole(rule["min_transfer_time"])
    return None if seconds is None else math.ceil(seconds / 60)


def _sides(visit: Visit, leaving: bool) -> list[Side]:
    """The ways in which a rule may name a call."""
    stops = dict.fromkeys([visit.stop.platforms[leaving], visit.stop.station.id, ""])
    trains = [(visit.train.trip, ""), ("", visit.train.route), ("", "")]
    return [(stop, *train) for train in trains for stop in stops if stop or train[0]]


def _named(visits: Iterable[Visit], leaving: bool) -> dict[Side, set[Station]]:
    stations: dict[Side, set[Station]] = {}
    for visit in visits:
        for side in _sides(visit, leaving):
            stations.setdefault(side, set()).add(visit.stop.station)
    return stations


def _rules(feed: Feed, trains: list[Train]) -> Rules:
    """Those rows of transfers.txt that bear on the chosen trains."""
    arriving = _named((visit for _, visit in legs(trains)), leaving=False)
    leaving = _named((visit for visit, _ in legs(trains)), leaving=True)
    starting = _named((Visit(train, 0) for train in trains), leaving=False)
    ending = _named((Visit(train, len(train.stops) - 1) for train in trains), leaving=True)

    def side_of(row: FeedRow, end: str) -> Side:
        trip = row[f"{end}_trip_id"]
        return row[f"{end}_stop_id"], trip, "" if trip else row[f"{end}_route_id"]

    rules: Rules = {}
    for row in feed.rows("transfers.txt", "transfer_type"):
        key = side_of(row, "from"), side_of(row, "to")
        here, there = arriving.get(key[0]), leaving.get(key[1])
        kind = whole(row["transfer_type"] or "0")
        if here and there and kind not in range(6):
            cause = f"the transfer_type {quoted(row['transfer_type'])} cannot be read"
            feed.error(row, f"{cause}: write a number from 0 to 5")
        elif here and there and here & there:
            rules[key] = row
            if kind == _TIMED and row["min_transfer_time"]:
                feed.value(row, "min_transfer_time", whole, "a whole number of seconds")
        elif kind == _TIMED and (there or (here and key[1] in ending)):
            if not there:
                why = "the train that should wait ends there"
            elif here:
                why = "a pre-train must call at the same station"
            elif key[0] in starting:
                why = "the train to wait for starts there and is never late"
            else:
                why = "the train to wait for is not chosen, or does not call there"
            feed.warn(f"{why}, so this timed transfer is left out, with any like it", row, why)
    feed.raise_if_any()
    return rules


def _rule(rules: Rules, awaited: Visit, waiting: Visit) -> FeedRow | None:
    """The most specific that applies: trips count before routes, and routes before neither."""
    keys = [
        (one, other)
        for one in _sides(awaited, leaving=False)
        for other in _sides(waiting, leaving=True)
        if (one, other) in rules
    ]
    if not keys:
        return None
    return rules[max(keys, key=lambda key: sum(3 * bool(s[1]) + bool(s[2]) for s in key))]
