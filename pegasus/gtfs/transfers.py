"""Timed transfers as meeting trains."""

from __future__ import annotations

from collections.abc import Iterator

from pegasus.errors import quoted
from pegasus.gtfs.feed import Feed, Row
from pegasus.gtfs.trains import Station
from pegasus.gtfs.values import whole
from pegasus.gtfs.visits import Link, Visit, Visits

_TIMED = 1

# A rule's key is, for the arrival and then for the departure, a stop and a trip or a route.
Side = tuple[str, str, str]
Rules = dict[tuple[Side, Side], Row]


def meetings(feed: Feed, arrivals: Visits, departures: Visits) -> Iterator[Link]:
    """An arriving train connects with the first train that leaves for each next station."""
    rules = _rules(feed, arrivals, departures)
    for station, coming in arrivals.items():
        leaving = sorted(departures[station], key=lambda visit: visit.stop.departure)
        for awaited in coming:
            served: set[tuple[str, Station]] = set()
            too_soon: dict[str, Visit] = {}  # trips that are named with it, but have left
            for waiting in leaving if rules else ():
                rule = _rule(rules, awaited, waiting)
                if not rule or whole(rule["transfer_type"]) != _TIMED:
                    continue
                trip = rule["to_trip_id"]
                way = (trip or waiting.train.route, waiting.neighbour(1))
                if waiting.stop.departure < awaited.stop.arrival:
                    if trip and rule["from_trip_id"]:
                        too_soon[trip] = waiting
                elif way not in served:
                    served.add(way)
                    too_soon.pop(trip, None)
                    if waiting.train is not awaited.train:
                        yield Link(waiting, awaited, crossing=False)
            yield from (Link(each, awaited, crossing=False) for each in too_soon.values())


def _sides(visit: Visit, leaving: bool) -> list[Side]:
    """The ways in which a rule may name a call."""
    stops = dict.fromkeys([visit.stop.platforms[leaving], visit.stop.station.id, ""])
    trains = [(visit.train.trip, ""), ("", visit.train.route), ("", "")]
    return [(stop, *train) for train in trains for stop in stops if stop or train[0]]


def _rules(feed: Feed, arrivals: Visits, departures: Visits) -> Rules:
    """Those rows of transfers.txt that bear on the chosen trains."""
    named: dict[str, dict[Side, set[Station]]] = {"from": {}, "to": {}}
    for end, visits in (("from", arrivals), ("to", departures)):
        for station, calls in visits.items():
            for side in (side for call in calls for side in _sides(call, leaving=end == "to")):
                named[end].setdefault(side, set()).add(station)

    def side_of(row: Row, end: str) -> Side:
        trip = row[f"{end}_trip_id"]
        return row[f"{end}_stop_id"], trip, "" if trip else row[f"{end}_route_id"]

    rules: Rules = {}
    for row in feed.rows("transfers.txt", "transfer_type"):
        key = side_of(row, "from"), side_of(row, "to")
        here, there = named["from"].get(key[0]), named["to"].get(key[1])
        if not (here and there):
            continue
        kind = whole(row["transfer_type"] or "0")
        if kind not in range(6):
            cause = f"the transfer_type {quoted(row['transfer_type'])} cannot be read"
            feed.error(row, f"{cause}: write a number from 0 to 5")
        elif here & there:
            rules[key] = row
        elif kind == _TIMED:
            cause = "a pre-train must call at the same station, so this timed transfer is left out"
            feed.warn(f"{cause}, with any others between two stations", row, once="two stations")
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
