"""Narrowing the trains to what the machine has room for."""

from __future__ import annotations

import difflib
import shlex
import unicodedata
from dataclasses import dataclass, replace
from itertools import pairwise

from pegasus.errors import printable, quoted
from pegasus.gtfs.feed import Feed
from pegasus.gtfs.trains import Station, Train
from pegasus.gtfs.values import hours
from pegasus.railway.timetable import MOST_CALLS, NUMBERS


@dataclass(frozen=True)
class Selection:
    """Trains are cut to the stations between `ends`, and must then start within the window."""

    earliest: int | None = None
    latest: int | None = None
    ends: tuple[str, str] | None = None  # each a station's ID or name


def select(feed: Feed, trains: list[Train], selection: Selection) -> list[Train]:
    """The trains in order of starting. If there are too many, none is dropped: it is an error."""
    if not trains:
        feed.stop("these routes have no trip that calls at two stations: choose others")
    ranged = trains
    if selection.ends:
        one, other = (_find(feed, trains, name) for name in selection.ends)
        if not (ranged := _between(trains, one, other)):
            ends = f"{quoted(one.name)} and {quoted(other.name)}"
            feed.stop(f"no train runs between {ends}: choose two stations on one line")
    chosen = _within(ranged, selection)
    if not chosen:
        starts = [train.start for train in ranged]
        span = f"{hours(min(starts))} to {hours(max(starts))}"
        feed.stop(f"no train starts within that time: they start from {span}")
    if excess := _excess(chosen):
        feed.stop(
            f"the selection has {' and '.join(excess)}. Choose fewer routes, a time window"
            " (--from-time, --to-time) or a range of stations (--from-station, --to-station)"
            + _example(trains, chosen, selection)
        )
    if len(chosen) < len(trains):
        feed.warn(
            f"the selection leaves out {len(trains) - len(chosen):,} of {len(trains):,} trains"
        )
    return chosen


def stations_of(trains: list[Train]) -> list[Station]:
    """In order along the line, as far as the trains show one."""
    line: list[Station] = []
    routes = dict.fromkeys(tuple(stop.station for stop in train.stops) for train in trains)
    for route in sorted(routes, key=lambda route: -len({*route})):
        shared = [line.index(station) for station in route if station in line]
        if shared and shared[0] > shared[-1]:
            route, shared = route[::-1], shared[::-1]
        at = shared[0] if shared and shared[0] < len(line) - 1 else len(line)
        if len(shared) == 1 and (route[-1] if at else route[0]) in line:  # it joins at one end
            route = route[::-1]
        for station in route:
            if station not in line:
                line.insert(at, station)
            at = line.index(station) + 1
    return line


def _stations(trains: list[Train]) -> set[Station]:
    return {stop.station for train in trains for stop in train.stops}


def _excess(trains: list[Train]) -> list[str]:
    sizes = (
        ("trains", len(trains), len(NUMBERS)),
        ("stations", len(_stations(trains)), len(NUMBERS)),
        ("calls", sum(len(train.stops) for train in trains), MOST_CALLS),
    )
    return [
        f"{size:,} {noun} (the machine has room for {most})"
        for noun, size, most in sizes
        if size > most
    ]


def _within(trains: list[Train], window: Selection) -> list[Train]:
    return [
        train
        for train in sorted(trains, key=lambda train: (train.start, train.trip))
        if train.start >= (window.earliest or 0)
        and (window.latest is None or train.start <= window.latest)
    ]


def _between(trains: list[Train], one: Station, other: Station) -> list[Train]:
    """The range is every station at which some train calls on its way from one to the other."""
    inside: set[Station] = set()
    for train in trains:
        route = [stop.station for stop in train.stops]
        for first, last in pairwise(at for at, each in enumerate(route) if each in (one, other)):
            if route[first] != route[last]:
                inside.update(route[first : last + 1])
    cut = []
    for train in trains:
        kept = [at for at, stop in enumerate(train.stops) if stop.station in inside]
        if len(kept) > 1:
            cut.append(replace(train, stops=train.stops[kept[0] : kept[-1] + 1]))
    return cut


def _find(feed: Feed, trains: list[Train], wanted: str) -> Station:
    stations = sorted(_stations(trains))
    found = [each for each in stations if each.id == wanted]
    found = found or [each for each in stations if _plain(each.name) == _plain(wanted)]
    if len(found) == 1:
        return found[0]
    names = {_plain(each.name): each for each in stations}
    near = [name for name in names if _plain(wanted) in name]
    near = near or difflib.get_close_matches(_plain(wanted), names, 5)
    choices = found or [names[name] for name in near] or stations
    listed = ", ".join(f"{quoted(each.id)} ({each.name})" for each in choices[:8])
    cause = "several stations are" if found else "no station on these routes is"
    return feed.stop(f"{cause} called {quoted(wanted)}: give an ID, such as {listed}")


def _plain(name: str) -> str:
    """Without capitals or accents, which not every keyboard has."""
    letters = unicodedata.normalize("NFKD", printable(name).casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def _example(trains: list[Train], chosen: list[Train], selection: Selection) -> str:
    """Options that are sure to fit, if some are found."""
    options: list[str] = []
    if len(_stations(chosen)) > len(NUMBERS):
        longest = max(chosen, key=lambda train: len(train.stops)).stops
        for last in reversed(longest[1 : len(NUMBERS)]):
            ends = longest[0].station, last.station
            chosen = _within(_between(trains, *ends), selection)
            if 0 < len(_stations(chosen)) <= len(NUMBERS):
                options += ["--from-station", ends[0].id, "--to-station", ends[1].id]
                break
    if _excess(chosen):
        for last_train in reversed(chosen[: len(NUMBERS)]):
            window = Selection(chosen[0].start, last_train.start)
            if not _excess(_within(chosen[: len(NUMBERS) + 1], window)):
                options += ["--from-time", hours(chosen[0].start)]
                options += ["--to-time", hours(last_train.start)]
                break
        else:
            return ""
    line = shlex.join(options)
    return f". For example:\n  {line}" if options and line.isprintable() else ""
