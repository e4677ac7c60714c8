"""Timed transfers as meeting trains."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import chain

from pegasus.errors import quoted
from pegasus.gtfs.feed import Feed, Row
from pegasus.gtfs.trains import Station, Train
from pegasus.gtfs.values import hours, whole
from pegasus.gtfs.visits import Link, Visit, Visits

_TIMED = 1
LONGEST_CONNECTION = 60  # minutes, unless a rule names both trips

# A rule's key is, for the arrival and then for the departure, a stop and a trip or a route.
Side = tuple[str, str, str]
Rules = dict[tuple[Side, Side], Row]


def meetings(
    feed: Feed, trains: list[Train], arrivals: Visits, departures: Visits
) -> Iterator[Link]:
    """The links that the rules ask for. A feeder that a rule leaves with none is warned of."""
    rules = _rules(feed, trains, arrivals, departures)
    stranded: dict[int, list[Visit]] = defaultdict(list)  # by the rule's line
    for station, coming in arrivals.items() if rules else ():
        leaving = sorted(departures[station], key=lambda visit: visit.stop.departure)
        for awaited in coming:
            covered = [
                (Link(waiting, awaited, False, _changing_time(rule)), rule)
                for waiting in leaving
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


def _connections(covered: list[tuple[Link, Row]]) -> list[tuple[Link, Row]]:
    """For one arrival, the first train that can be caught for each route and next station."""
    first: dict[tuple[str, Station], tuple[Link, Row]] = {}
    gone: dict[tuple[str, Station], tuple[Link, Row]] = {}  # named with it, so warned of by name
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
        can_change = (link.changing_time or 0) <= link.slack <= LONGEST_CONNECTION
        if waiting == awaited or (can_change and not goes_back):  # passengers may stay aboard
            first.setdefault(way, (link, rule))
    return list((gone | first).values())


def _changing_time(rule: Row) -> int | None:
    seconds = whole(rule["min_transfer_time"])
    return None if seconds is None else seconds // 60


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


def _rules(feed: Feed, trains: list[Train], arrivals: Visits, departures: Visits) -> Rules:
    """Those rows of transfers.txt that bear on the chosen trains."""
    arriving = _named(chain(*arrivals.values()), leaving=False)
    leaving = _named(chain(*departures.values()), leaving=True)
    starting = _named((Visit(train, 0) for train in trains), leaving=False)
    ending = _named((Visit(train, len(train.stops) - 1) for train in trains), leaving=True)

    def side_of(row: Row, end: str) -> Side:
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
    feed.refuse()
    return rules


def _rule(rules: Rules, awaited: Visit, waiting: Visit) -> Row | None:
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
