"""What runs on a date: services, routes and trips."""

from __future__ import annotations

import datetime
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import NamedTuple

from pegasus.errors import printable, quoted
from pegasus.formats.gtfs import values
from pegasus.formats.gtfs.feed import CALENDARS, MOST_KEPT, Feed, FeedRow
from pegasus.railway.timetable import DAY

_WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_DATE, _TIME = "a date such as 20260311", "a time such as 23:05:00"


class Route(NamedTuple):
    id: str
    name: str
    trains: int
    mode: str


class Trip(NamedTuple):
    row: FeedRow
    days: set[int]  # of service, counted from the date


def routes_on(feed: Feed, date: datetime.date) -> list[Route]:
    """The routes that run, in the feed's order."""
    services, no_service = _services(feed, date, range(1))
    if no_service:
        feed.stop(no_service)
    starts, trains = frequencies(feed, None), Counter[str]()
    for row in feed.rows("trips.txt", "service_id", "route_id", "trip_id", among=services):
        trains[row["route_id"]] += sum(map(len, starts.get(row["trip_id"], [range(1)])))
        if len(trains) > MOST_KEPT:
            feed.stop(f"more than {MOST_KEPT:,} routes run: is this the right feed?")
    names: dict[str, str] = {}
    modes: dict[str, str] = {}
    for row in feed.rows("routes.txt", "route_id", among=trains):
        short = "" if row["route_short_name"] == row["route_id"] else row["route_short_name"]
        names[row["route_id"]] = printable(f"{short} {row['route_long_name']}")
        modes[row["route_id"]] = values.mode(row["route_type"])
    feed.raise_if_any()
    if not trains:
        feed.stop(f"no trip runs on {date}: choose another date")
    ids = dict.fromkeys([*names, *trains])
    return [Route(id, names.get(id, ""), trains[id], modes.get(id, "")) for id in ids]


def route_modes(feed: Feed, routes: Sequence[str], all_rail: bool) -> dict[str, str]:
    """The routes to take, each with its mode. One that is asked for is a train if none is given."""
    modes = dict.fromkeys(routes, "train")
    for row in feed.rows("routes.txt", "route_id", *["route_type"] * all_rail):
        id, its = row["route_id"], values.mode(row["route_type"])
        if id in modes or (all_rail and its in values.RAILWAYS):
            modes[id] = its or "train"
        elif all_rail and not its:
            cause = f"the route_type {quoted(row['route_type'])} is not known, so the route is left"
            feed.warn(f"{cause} out, as are any like it: take it with --route", row, "route_type")
        if len(modes) > MOST_KEPT:
            feed.stop(f"there are more than {MOST_KEPT:,} rail routes: is this the right feed?")
    return modes


def trips_on(
    feed: Feed, date: datetime.date, routes: Collection[str], named: list[str], until: int | None
) -> dict[str, Trip]:
    """Return some routes' trips on a date. The routes that the user has `named` must run.

    With `until`, the end of a window, add those of the days either side that may run by then.
    """
    days = range(1) if until is None else range(-1, 1 + until // DAY)
    services, no_service = _services(feed, date, days)
    trips: dict[str, Trip] = {}
    idle: dict[str, FeedRow] = {}  # by service
    for row in feed.rows("trips.txt", "route_id", "service_id", "trip_id", among=routes):
        if its := services.get(row["service_id"]):
            first, known = trips.setdefault(row["trip_id"], Trip(row, set()))
            known |= its
            if first["route_id"] != row["route_id"]:
                cause = f"the trip_id {quoted(row['trip_id'])} is also on line {first.line}"
                feed.error(row, f"{cause}: give each trip its own")
        else:
            idle.setdefault(row["service_id"], row)
        if len(trips) + len(idle) > MOST_KEPT:
            feed.stop(f"more than {MOST_KEPT:,} trips apply: choose fewer routes", row.file)
    _check_idle(feed, idle)
    feed.raise_if_any()
    others = {id: trip.days for id, trip in trips.items() if 0 not in trip.days}
    for id in _out_of_reach(feed, others, until or 0):
        del trips[id]
    if no_service and not trips:
        feed.stop(no_service)
    running = {trip.row["route_id"] for trip in trips.values()}
    for route in named:
        if route not in running:
            cause = _why_not(feed, route, date)
            feed.stop(f"{cause}: leave out --route to list the routes that run on {date}")
    if not trips:
        feed.stop(f"no rail route runs on {date}: leave out --all-rail to list the routes that do")
    return trips


def _check_idle(feed: Feed, idle: dict[str, FeedRow]) -> None:
    """Look for services that no calendar has, given a trip of each that does not run."""
    for name in CALENDARS:
        for row in feed.rows(name, "service_id", among={*idle}):
            idle.pop(row["service_id"], None)
    for name in CALENDARS if idle else ():
        for id, advice in feed.respellings(name, "service_id", idle).items():
            feed.error(idle.pop(id), f"the service_id {quoted(id)} is not in {name}{advice}")
    for service, row in idle.items():
        cause = f"the service_id {quoted(service)} is in no calendar, so its trips never run"
        feed.warn(f"{cause}, nor do any like them", row, once="no calendar")


def _out_of_reach(feed: Feed, trips: Mapping[str, set[int]], until: int) -> set[str]:
    """Return those trips of other days that have no time from 00:00 of this one `until` then."""
    unused, first = set(trips), dict[str, int]()
    for row in feed.rows("frequencies.txt", "trip_id", among=unused) if unused else ():
        unused.discard(row["trip_id"])
    for row in feed.rows("stop_times.txt", "trip_id", among=unused) if unused else ():
        id, seconds = row["trip_id"], values.seconds(row["departure_time"] or row["arrival_time"])
        if seconds is not None:
            wraps = abs(seconds - first.setdefault(id, seconds)) > values.DAY_SECONDS // 2
            if wraps or any(0 <= seconds // 60 + DAY * day <= until for day in trips[id]):
                unused.discard(id)
    return unused


def frequencies(feed: Feed, trips: Collection[str] | None) -> dict[str, list[range]]:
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


def _services(feed: Feed, date: datetime.date, days: range) -> tuple[dict[str, set[int]], str]:
    """Return each service's days, counted from the date, and an error if none runs on that."""
    today, services = date.toordinal(), dict[str, set[int]]()
    weekdays = {day: _WEEKDAYS[(date.weekday() + day) % 7] for day in days}
    first, last = datetime.date.max.toordinal(), 0

    def note(row: FeedRow, start: int, end: int, runs: Iterable[int]) -> None:
        nonlocal first, last
        first, last = min(first, start), max(last, end)
        for day in runs:
            if start <= today + day <= end:
                services.setdefault(row["service_id"], set()).add(day)
        if len(services) > MOST_KEPT:
            feed.stop(f"more than {MOST_KEPT:,} services run: is this the right feed?")

    flag, dates = values.one_of(0, 1), ("start_date", "end_date")
    for row in feed.rows("calendar.txt", "service_id", *weekdays.values(), *dates):
        start, end = (feed.value(row, at, values.day, _DATE) for at in dates)
        note(row, start, end, [it for it in days if feed.value(row, weekdays[it], flag, "0 or 1")])
    for row in feed.rows("calendar_dates.txt", "service_id", "date", "exception_type"):
        day = feed.value(row, "date", values.day, _DATE)
        if feed.value(row, "exception_type", values.one_of(1, 2), "1 or 2") == 1:
            note(row, day, day, days)
        else:
            services.get(row["service_id"], set()).discard(day - today)
    feed.raise_if_any()
    if not last:
        feed.stop("the calendar has no days of service: is this the right feed?")
    span = " to ".join(str(datetime.date.fromordinal(each)) for each in (first, last))
    cause = f"nothing runs on {weekdays[0].title()} {date}: choose another date from {span}"
    running = {id: its for id, its in services.items() if its}
    return running, "" if any(0 in its for its in running.values()) else cause


def _why_not(feed: Feed, route: str, date: datetime.date) -> str:
    cause = f"there is no route with the ID {quoted(route)}"
    hint = ""
    for row in feed.rows("routes.txt", "route_id"):
        if row["route_id"] == route:
            return f"route {quoted(route)} does not run on {date}"
        if route.lower() in (row["route_short_name"].lower(), row["route_id"].lower()):
            hint = hint or f" (did you mean {quoted(row['route_id'])}?)"
    return cause + hint
