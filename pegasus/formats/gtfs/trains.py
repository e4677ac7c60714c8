"""The chosen trips as trains, with a time at every station."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import groupby, pairwise

from pegasus.errors import quoted
from pegasus.formats.gtfs import values
from pegasus.formats.gtfs.feed import MOST_KEPT, Feed, FeedRow
from pegasus.formats.gtfs.services import Trip, frequencies
from pegasus.formats.gtfs.stations import read_stations, short_name
from pegasus.railway.linking.visits import Station, StopTime, Train, hours

_NOBODY = 1  # a pickup_type or drop_off_type
_SECONDS = "the feed's times have seconds, which are dropped: the machine counts in minutes"


_ON_DEMAND = ("location_group_id", "location_id", "start_pickup_drop_off_window")


def read_trains(feed: Feed, trips: Mapping[str, Trip], modes: Mapping[str, str]) -> list[Train]:
    rows: dict[str, dict[int, FeedRow]] = {trip: {} for trip in trips}
    columns = ("trip_id", "stop_sequence", "stop_id", "arrival_time", "departure_time")
    for row in feed.rows("stop_times.txt", *columns, among=trips, kept=True, listed_in="trips.txt"):
        if _is_on_demand(feed, row):
            continue
        sequence = feed.value(row, "stop_sequence", values.whole, "a whole number")
        first = rows[row["trip_id"]].setdefault(sequence, row)
        if first.cells != row.cells and values.whole(row["stop_sequence"]) is not None:
            cause = f"the trip has stop_sequence {sequence} on line {first.line} too"
            feed.error(row, f"{cause}: give each stop its own")
    used = {row["stop_id"]: row for of in rows.values() for row in of.values()}
    stations = read_stations(feed, used)
    patterns = frequencies(feed, trips)
    feed.raise_if_any()
    calls = (len(rows[trip]) * len(span) for trip, spans in patterns.items() for span in spans)
    if sum(calls) > MOST_KEPT:
        feed.stop(f"frequencies.txt makes more than {MOST_KEPT:,} calls: choose fewer routes")

    trains: list[Train] = []
    short_names = Counter(
        (row["trip_short_name"], day) for row, its in trips.values() for day in its
    )
    for done, (id, (trip, days)) in enumerate(trips.items()):
        feed.progress(50 + 20 * done // len(trips))
        ordered = [row for _, row in sorted(rows.pop(id).items())]
        if len({stations[row["stop_id"]] for row in ordered}) < 2:
            feed.warn(f"trip {quoted(id)} calls at fewer than two stations, and is left out", trip)
            continue
        short = trip["trip_short_name"]
        is_unique = short and short_names[short, min(days, key=abs)] == 1
        name, times = short_name(short if is_unique else f"{short} {id}"), _times(feed, ordered)
        starts = {start for span in patterns[id] for start in span} if id in patterns else None
        if starts == set():
            feed.warn(f"trip {quoted(id)} has no train in frequencies.txt, and is left out", trip)
        for start in [times[1]] if starts is None else sorted(starts):
            shifted = [max(0, time + start - times[1]) for time in times]
            stops, route = tuple(_stops(ordered, shifted, stations)), trip["route_id"]
            train = Train(name, stops, id, route, trip["block_id"], modes[route] in values.RAILWAYS)
            if starts:
                train = replace(train, name=f"{name} at {hours(train.start)}")
            if starts and start % 60:
                feed.warn(_SECONDS, once="seconds")
            trains += (train.days_later(day) for day in days)
    feed.raise_if_any()
    return trains


def _is_on_demand(feed: Feed, row: FeedRow) -> bool:
    """Such a row has an area for its stop, or a span for its time."""
    is_fixed = row["stop_id"] and (row["arrival_time"] or row["departure_time"])
    if is_fixed or not any(row[column] for column in _ON_DEMAND):
        return False
    cause = "this stop is served on demand, at no fixed time, so it is left out, as are any like it"
    feed.warn(cause, row, once="on demand")
    return True


def _times(feed: Feed, rows: list[FeedRow]) -> list[int]:
    """Each stop's arrival and departure in turn, in seconds."""
    known: dict[int, list[int]] = {}
    latest = days = 0
    for at, row in enumerate(rows):
        given = [column for column in ("arrival_time", "departure_time") if row[column]]
        # A departure from the last stop, like an arrival at the first, is not used.
        for column in given[-1:] if at == 0 else given[:1] if row is rows[-1] else given:
            time = days + feed.value(row, column, values.seconds, "a time such as 23:05:00")
            if values.seconds(row[column]) is None:
                time = latest
            elif values.DAY_SECONDS // 2 < latest - time <= values.DAY_SECONDS:
                days, time = days + values.DAY_SECONDS, time + values.DAY_SECONDS
                cause = f"the {column} {quoted(row[column])} is taken for the next day's"
                feed.warn(f"{cause}, as are any like it", row, "day")
            elif time < latest:
                cause = f"the {column} {quoted(row[column])} is earlier than the time before it"
                feed.error(row, f"{cause}: put one right")
            if time % 60:
                feed.warn(_SECONDS, once="seconds")
            known.setdefault(at, []).append(latest := time)
        if not given and at in (0, len(rows) - 1):
            feed.error(row, "a trip's first and last stops need a time: give one")
            known[at] = [latest]
    for before, after in pairwise(list(known)):
        if after > before + 1:
            cause = "this stop has no time, so one is interpolated, here and at any like it"
            feed.warn(cause, rows[before + 1], once="interpolated")
            leaves, arrives = known[before][-1], known[after][0]
            for at, share in enumerate(_shares(rows[before : after + 1]), before + 1):
                known[at] = [leaves + round(share * (arrives - leaves))]
    return [time for at in range(len(rows)) for time in (known[at][0], known[at][-1])]


def _shares(rows: list[FeedRow]) -> list[float]:
    """How far along each stop between the first and last is: by distance, or else evenly."""
    try:
        places = [float(row["shape_dist_traveled"]) for row in rows]
    except ValueError:
        places = []
    in_order = places and all(near <= far for near, far in pairwise(places))
    if not (in_order and 0 < places[-1] - places[0] < math.inf):
        places = list(range(len(rows)))
    return [(place - places[0]) / (places[-1] - places[0]) for place in places[1:-1]]


def _stops(
    rows: list[FeedRow], times: list[int], stations: Mapping[str, Station]
) -> Iterator[StopTime]:
    """A train that moves from one platform to another makes one call at the station."""
    for station, group in groupby(range(len(rows)), lambda at: stations[rows[at]["stop_id"]]):
        run = list(group)
        arrival, departure = times[2 * run[0]], times[2 * run[-1] + 1]
        yield StopTime(
            station,
            arrival // 60,
            departure // 60,
            (rows[run[0]]["stop_id"], rows[run[-1]]["stop_id"]),
            (arrival % 60, departure % 60),
            sets_down=any(values.whole(rows[at]["drop_off_type"]) != _NOBODY for at in run),
            picks_up=any(values.whole(rows[at]["pickup_type"]) != _NOBODY for at in run),
            is_timed=any(rows[at]["arrival_time"] or rows[at]["departure_time"] for at in run),
            line=rows[run[0]].line,
        )
