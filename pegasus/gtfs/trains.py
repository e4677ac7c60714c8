"""The chosen trips as trains, with a time at every station."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import groupby, pairwise
from typing import NamedTuple

from pegasus.errors import printable, quoted
from pegasus.gtfs import values
from pegasus.gtfs.feed import MOST_KEPT, Feed, Row
from pegasus.gtfs.services import frequencies

LONGEST_NAME = 80

_SECONDS = "the feed's times have seconds, which are dropped: the machine counts in minutes"


class Station(NamedTuple):
    id: str
    name: str


class Stop(NamedTuple):
    """Times are minutes from the start of the service day, however many days that is."""

    station: Station
    platforms: tuple[str, str]  # the stop_id at which it arrives, and that from which it leaves
    arrival: int
    departure: int


@dataclass(frozen=True, eq=False)
class Train:
    trip: str
    route: str
    name: str
    stops: tuple[Stop, ...]

    @property
    def start(self) -> int:
        return self.stops[0].departure


def read_trains(feed: Feed, trips: Mapping[str, Row]) -> list[Train]:
    rows: dict[str, dict[int, Row]] = {trip: {} for trip in trips}
    columns = ("trip_id", "stop_sequence", "stop_id", "arrival_time", "departure_time")
    for row in feed.rows("stop_times.txt", *columns, among=trips, kept=True, listed_in="trips.txt"):
        sequence = feed.value(row, "stop_sequence", values.whole, "a whole number")
        first = rows[row["trip_id"]].setdefault(sequence, row)
        if first.cells != row.cells and values.whole(row["stop_sequence"]) is not None:
            cause = f"the trip has stop_sequence {sequence} on line {first.line} too"
            feed.error(row, f"{cause}: give each stop its own")
    stations = _stations(feed, {row["stop_id"]: row for of in rows.values() for row in of.values()})
    patterns = frequencies(feed, trips)
    feed.refuse()
    calls = (len(rows[trip]) * len(span) for trip, spans in patterns.items() for span in spans)
    if sum(calls) > MOST_KEPT:
        feed.stop(f"frequencies.txt makes more than {MOST_KEPT:,} calls: choose fewer routes")

    trains: list[Train] = []
    short_names = Counter(row["trip_short_name"] for row in trips.values())
    for id, trip in trips.items():
        ordered = [row for _, row in sorted(rows[id].items())]
        if len({stations[row["stop_id"]] for row in ordered}) < 2:
            feed.warn(f"trip {quoted(id)} calls at fewer than two stations, and is left out", trip)
            continue
        short = trip["trip_short_name"]
        name = _name(short if short and short_names[short] == 1 else f"{short} {id}")
        times = _times(feed, ordered)
        starts = {start for span in patterns[id] for start in span} if id in patterns else None
        if starts == set():
            feed.warn(f"trip {quoted(id)} has no train in frequencies.txt, and is left out", trip)
        for start in [times[1]] if starts is None else sorted(starts):
            shifted = [max(0, time + start - times[1]) for time in times]
            train = Train(id, trip["route_id"], name, tuple(_stops(ordered, shifted, stations)))
            if starts:
                train = replace(train, name=f"{name} at {values.hours(train.start)}")
            if starts and start % 60:
                feed.warn(_SECONDS, once="seconds")
            trains.append(train)
    feed.refuse()
    return trains


def _name(text: str) -> str:
    # The reader takes dividers at the end of a comment for a spreadsheet's empty cells.
    return printable(text)[:LONGEST_NAME].rstrip(",; ")


def _stations(feed: Feed, used: Mapping[str, Row]) -> dict[str, Station]:
    """The station of each stop that is used: its parent, if it has one."""

    def read(ids: set[str]) -> dict[str, Row]:
        return {row["stop_id"]: row for row in feed.rows("stops.txt", "stop_id", among=ids)}

    stops = read({*used})
    if parents := {row["parent_station"] for row in stops.values()} - {"", *stops}:
        stops |= read(parents)
    stations: dict[str, Station] = {}
    for id, row in used.items():
        if id not in stops:
            feed.error(row, f"the stop_id {quoted(id)} is not in stops.txt: add it there")
            continue
        top = stops[id]["parent_station"] or id
        name = _name(stops.setdefault(top, stops[id])["stop_name"]) or _name(top)
        stations[id] = Station(top, name)
    return stations


def _times(feed: Feed, rows: list[Row]) -> list[int]:
    """Each stop's arrival and departure in turn, in seconds."""
    known: dict[int, list[int]] = {}
    latest = days = 0
    for at, row in enumerate(rows):
        given = [column for column in ("arrival_time", "departure_time") if row[column]]
        # A departure from the last stop, like an arrival at the first, is not used.
        for column in given[-1:] if at == 0 else given[:1] if row is rows[-1] else given:
            time = days + feed.value(row, column, values.seconds, "a time such as 23:05:00")
            typed = f"the {column} {quoted(row[column])}"
            if values.seconds(row[column]) is None:
                time = latest
            elif values.DAY_SECONDS // 2 < latest - time <= values.DAY_SECONDS:
                days, time = days + values.DAY_SECONDS, time + values.DAY_SECONDS
                feed.warn(f"{typed} is taken for the next day's, as are any like it", row, "day")
            elif time < latest:
                feed.error(row, f"{typed} is earlier than the time before it: put one right")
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


def _shares(rows: list[Row]) -> list[float]:
    """How far along each stop between the first and last is: by distance, or else evenly."""
    try:
        places = [float(row["shape_dist_traveled"]) for row in rows]
    except ValueError:
        places = []
    in_order = places and all(near <= far for near, far in pairwise(places))
    if not (in_order and 0 < places[-1] - places[0] < math.inf):
        places = list(range(len(rows)))
    return [(place - places[0]) / (places[-1] - places[0]) for place in places[1:-1]]


def _stops(rows: list[Row], times: list[int], stations: Mapping[str, Station]) -> Iterator[Stop]:
    """A train that moves from one platform to another makes one call at the station."""
    ids = [row["stop_id"] for row in rows]
    for station, group in groupby(range(len(rows)), lambda at: stations[ids[at]]):
        run = list(group)
        first, last = run[0], run[-1]
        arrival, departure = times[2 * first] // 60, times[2 * last + 1] // 60
        yield Stop(station, (ids[first], ids[last]), arrival, departure)
