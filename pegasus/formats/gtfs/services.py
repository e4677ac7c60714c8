"""What runs on a date: services, routes and trips."""

from __future__ import annotations

import datetime
from collections import Counter
from collections.abc import Container, Sequence
from typing import NamedTuple

from pegasus.errors import printable, quoted
from pegasus.formats.gtfs import values
from pegasus.formats.gtfs.feed import CALENDARS, MOST_KEPT, Feed, FeedRow
from pegasus.formats.gtfs.modes import RAILWAYS, mode

_WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_DATE, _TIME = "a date such as 20260311", "a time such as 23:05:00"


class Route(NamedTuple):
    id: str
    name: str
    trains: int
    mode: str


def routes_on(feed: Feed, date: datetime.date) -> list[Route]:
    """The routes that run, in the feed's order."""
    services, starts = _services(feed, date), frequencies(feed, None)
    trains: Counter[str] = Counter()
    for row in feed.rows("trips.txt", "service_id", "route_id", "trip_id", among=services):
        trains[row["route_id"]] += sum(map(len, starts.get(row["trip_id"], [range(1)])))
        if len(trains) > MOST_KEPT:
            feed.stop(f"more than {MOST_KEPT:,} routes run: is this the right feed?")
    names: dict[str, str] = {}
    modes: dict[str, str] = {}
    for row in feed.rows("routes.txt", "route_id", among=trains):
        short = "" if row["route_short_name"] == row["route_id"] else row["route_short_name"]
        names[row["route_id"]] = printable(f"{short} {row['route_long_name']}")
        modes[row["route_id"]] = mode(row["route_type"])
    feed.raise_if_any()
    if not trains:
        feed.stop(f"no trip runs on {date}: choose another date")
    ids = dict.fromkeys([*names, *trains])
    return [Route(id, names.get(id, ""), trains[id], modes.get(id, "")) for id in ids]


def route_modes(feed: Feed, routes: Sequence[str], all_rail: bool) -> dict[str, str]:
    """The routes to take, each with its mode. One that is asked for is a train if none is given."""
    modes = dict.fromkeys(routes, "train")
    for row in feed.rows("routes.txt", "route_id", *["route_type"] * all_rail):
        id, its = row["route_id"], mode(row["route_type"])
        if id in modes or (all_rail and its in RAILWAYS):
            modes[id] = its or "train"
        elif all_rail and not its:
            cause = f"the route_type {quoted(row['route_type'])} is not known, so the route is left"
            feed.warn(f"{cause} out, as are any like it: take it with --route", row, "route_type")
        if len(modes) > MOST_KEPT:
            feed.stop(f"there are more than {MOST_KEPT:,} rail routes: is this the right feed?")
    return modes


def trips_on(
    feed: Feed, date: datetime.date, routes: Container[str], named: Sequence[str]
) -> dict[str, FeedRow]:
    """Of some routes. Those that the user has `named` must run."""
    services, trips = _services(feed, date), dict[str, FeedRow]()
    idle: dict[str, FeedRow] = {}  # by service
    for row in feed.rows("trips.txt", "route_id", "service_id", "trip_id", among=routes):
        if row["service_id"] in services:
            first = trips.setdefault(row["trip_id"], row)
            if first["route_id"] != row["route_id"]:
                cause = f"the trip_id {quoted(row['trip_id'])} is also on line {first.line}"
                feed.error(row, f"{cause}: give each trip its own")
        else:
            idle.setdefault(row["service_id"], row)
        if len(trips) + len(idle) > MOST_KEPT:
            feed.stop(f"more than {MOST_KEPT:,} trips apply: choose fewer routes", row.file)
    for name in CALENDARS:
        for row in feed.rows(name, "service_id", among={*idle}):
            idle.pop(row["service_id"], None)
    for service, row in idle.items():
        cause = f"the service_id {quoted(service)} is in no calendar, so its trips never run"
        feed.warn(f"{cause}, nor do any like them", row, once="no calendar")
    feed.raise_if_any()
    running = {row["route_id"] for row in trips.values()}
    for route in named:
        if route not in running:
            cause = _why_not(feed, route, date)
            feed.stop(f"{cause}: leave out --route to list the routes that run on {date}")
    if not trips:
        feed.stop(f"no rail route runs on {date}: leave out --all-rail to list the routes that do")
    return trips


def frequencies(feed: Feed, trips: Container[str] | None) -> dict[str, list[range]]:
    """For each trip that is only a pattern, the seconds at which its trains start."""
    starts: dict[str, list[range]] = {}
    columns = ("trip_id", "start_time", "end_time", "headway_secs")
    for row in feed.rows("frequencies.txt", *columns, among=trips, kept=True):
        start, end = (feed.value(row, column, values.seconds, _TIME) for column in columns[1:3])
        headway = feed.value(
            row, "headway_secs", lambda text: values.whole(text) or None, "seconds, from 1"
        )
        if end < start and values.seconds(row["end_time"]) is not None:
            cause = f"the end_time {quoted(row['end_time'])} is before the start_time"
            feed.error(row, f"{cause}: after midnight, write hours from 24")
        starts.setdefault(row["trip_id"], []).append(range(start, end, headway or 1))
        if trips is not None and values.whole(row["exact_times"]) != 1:
            cause = "this trip has only a headway, so its trains are taken to keep to it exactly"
            feed.warn(f"{cause}, as are any like it", row, once="headway")
    return starts


def _services(feed: Feed, date: datetime.date) -> set[str]:
    today, weekday = date.toordinal(), _WEEKDAYS[date.weekday()]
    services: set[str] = set()
    first, last = datetime.date.max.toordinal(), 0  # of the days that the feed covers

    def note(row: FeedRow, start: int, end: int, runs: bool) -> None:
        nonlocal first, last
        first, last = min(first, start), max(last, end)
        if runs and start <= today <= end:
            services.add(row["service_id"])
        if len(services) > MOST_KEPT:
            feed.stop(f"more than {MOST_KEPT:,} services run: is this the right feed?")

    for row in feed.rows("calendar.txt", "service_id", weekday, "start_date", "end_date"):
        start, end = (feed.value(row, at, values.day, _DATE) for at in ("start_date", "end_date"))
        note(row, start, end, bool(feed.value(row, weekday, values.one_of(0, 1), "0 or 1")))
    for row in feed.rows("calendar_dates.txt", "service_id", "date", "exception_type"):
        day = feed.value(row, "date", values.day, _DATE)
        if feed.value(row, "exception_type", values.one_of(1, 2), "1 or 2") == 1:
            note(row, day, day, runs=True)
        elif day == today:
            services.discard(row["service_id"])
    feed.raise_if_any()
    if not last:
        feed.stop("the calendar has no days of service: is this the right feed?")
    if not services:
        span = " to ".join(str(datetime.date.fromordinal(each)) for each in (first, last))
        feed.stop(f"nothing runs on {weekday.title()} {date}: choose another date from {span}")
    return services


def _why_not(feed: Feed, route: str, date: datetime.date) -> str:
    cause = f"there is no route with the ID {quoted(route)}"
    hint = ""
    for row in feed.rows("routes.txt", "route_id"):
        if row["route_id"] == route:
            return f"route {quoted(route)} does not run on {date}"
        if route.lower() in (row["route_short_name"].lower(), row["route_id"].lower()):
            hint = hint or f" (did you mean {quoted(row['route_id'])}?)"
    return cause + hint
