"""A feed's stops as stations."""

from __future__ import annotations

import math
import re
import unicodedata
from collections import defaultdict
from collections.abc import Mapping

from pegasus.errors import printable, quoted
from pegasus.formats.gtfs.feed import Feed, FeedRow
from pegasus.railway.linking.visits import Station
from pegasus.railway.names import folded

LONGEST_NAME = 80
FURTHEST_PLATFORMS = 400  # metres apart

_PLATFORM = re.compile(
    r"(?i)[\s,(-]+(?:(?:platform|track|gleis|voie|binario|spoor|peron)\s+\w{1,3}"
    r"|(?:north|south|east|west|in|out)bound)\)?$"
)


def short_name(text: str) -> str:
    # The reader takes dividers at the end of a comment for a spreadsheet's empty cells.
    return printable(text)[:LONGEST_NAME].rstrip(",; ")


def plain(name: str) -> str:
    """Without capitals or accents, which not every keyboard has."""
    letters = unicodedata.normalize("NFKD", folded(printable(name)))
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def read_stations(feed: Feed, used: Mapping[str, FeedRow]) -> dict[str, Station]:
    """The station of each stop that is used: its parent, if it has one."""

    def read(ids: set[str]) -> dict[str, FeedRow]:
        return {row["stop_id"]: row for row in feed.rows("stops.txt", "stop_id", among=ids)}

    stops = read({*used})
    if parents := {row["parent_station"] for row in stops.values()} - {"", *stops}:
        stops |= read(parents)
    missing = used.keys() - stops
    respelt = feed.respellings("stops.txt", "stop_id", missing) if missing else {}
    stations: dict[str, Station] = {}
    for id, row in used.items():
        if id not in stops:
            advice = respelt.get(id, ": add it there")
            feed.error(row, f"the stop_id {quoted(id)} is not in stops.txt{advice}")
            continue
        top = stops[id]["parent_station"] or id
        name = short_name(stops.setdefault(top, stops[id])["stop_name"]) or short_name(top)
        stations[id] = Station(top, name)
    parents = {station.id for id, station in stations.items() if id != station.id}
    alone = [stops[id] for id, station in stations.items() if station.id not in parents]
    for platforms in _platforms(feed, alone):
        ids, name = [row["stop_id"] for row in platforms], _bare_name(platforms[0])
        stations |= dict.fromkeys(ids, Station("+".join(ids), name))
        cause = f"the stops {quoted(ids[0])} and {quoted(ids[1])} have no parent_station, but are"
        cause += f" taken for platforms of one station, {quoted(name)}, as are any like them"
        feed.warn(cause, platforms[0], once="platforms")
    return stations


def _bare_name(stop: FeedRow) -> str:
    return short_name(_PLATFORM.sub("", printable(stop["stop_name"])[: 2 * LONGEST_NAME]))


def _platforms(feed: Feed, stops: list[FeedRow]) -> list[list[FeedRow]]:
    """Groups of stops that have one name and one place."""
    groups: dict[str, list[list[FeedRow]]] = defaultdict(list)
    for stop in sorted(stops, key=lambda stop: (_place(stop) or (0, 0), stop.line)):
        if not (name := _bare_name(stop).casefold()):
            continue
        # They come from south to north, so only the latest of a name can be near.
        for group in reversed(groups[name][-20:]):
            metres = _metres(stop, group[0])
            if metres is None:
                cause = f"the stops {quoted(group[0]['stop_id'])} and {quoted(stop['stop_id'])}"
                cause += " have one name but no place, so they may be one station or two"
                feed.error(stop, f"{cause}: give them a parent_station, places, or two names")
                break
            if metres <= FURTHEST_PLATFORMS:
                group.append(stop)
                break
        else:
            groups[name].append([stop])
    several = (group for named in groups.values() for group in named if group[1:])
    return [sorted(group, key=lambda stop: stop.line) for group in several]


def _place(stop: FeedRow) -> tuple[float, float] | None:
    try:
        north, east = float(stop["stop_lat"]), float(stop["stop_lon"])
    except ValueError:
        return None
    return (north, east) if abs(north) <= 90 and abs(east) <= 180 and (north or east) else None


def _metres(one: FeedRow, other: FeedRow) -> float | None:
    if not ((here := _place(one)) and (there := _place(other))):
        return None
    across = (here[1] - there[1]) * math.cos(math.radians(here[0]))
    return 111_200 * math.hypot(here[0] - there[0], across)  # metres to a degree
