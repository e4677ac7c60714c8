"""Narrowing the trains to a time window and a range of stations."""

from __future__ import annotations

import difflib
from collections import Counter
from dataclasses import dataclass, replace
from itertools import pairwise

from pegasus.errors import quoted
from pegasus.formats.gtfs.feed import Feed
from pegasus.formats.gtfs.stations import plain
from pegasus.railway.job import Limits
from pegasus.railway.linking.visits import Station, Train, hours
from pegasus.railway.timetable import DAY
from pegasus.railway.validation import LATE_MORNING


@dataclass(frozen=True)
class Selection:
    """Trains are cut to the stations between `ends`, and must then start within the window."""

    earliest: int | None = None
    latest: int | None = None
    ends: tuple[str, str] | None = None  # each a station's ID or name

    @property
    def until(self) -> int | None:
        """The latest that a train of another day's service may start, if there is a window."""
        is_open_ended = self.latest is None and self.earliest is not None
        return DAY + LATE_MORNING if is_open_ended else self.latest


def select(feed: Feed, trains: list[Train], selection: Selection) -> list[Train]:
    """The trains in order of starting."""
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
        starts = [train.start - DAY * train.day for train in ranged]
        span = f"{hours(min(starts))} to {hours(max(starts))}"
        feed.stop(f"no train starts within that time: they start from {span}")
    own, taken = (sum(not train.day for train in each) for each in (trains, chosen))
    if taken < own:
        others = f" of the day, and takes {len(chosen) - taken:,} from the days either side"
        left_out = f"the selection leaves out {own - taken:,} of {own:,} trains"
        feed.warn(left_out + others * (taken < len(chosen)))
    names = Counter(train.name for train in chosen)
    return [
        replace(it, name=f"{it.name} (day {it.day:+})") if it.day and names[it.name] > 1 else it
        for it in chosen
    ]


def _stations(trains: list[Train]) -> set[Station]:
    return {stop.station for train in trains for stop in train.stops}


def _fits(trains: list[Train], limits: Limits) -> bool:
    calls = sum(len(train.stops) for train in trains)
    few = len(trains) <= limits.trains and calls <= limits.calls
    return few and len(_stations(trains)) <= limits.stations


def _within(trains: list[Train], window: Selection) -> list[Train]:
    latest = window.latest
    if latest is None:  # the window lasts as long as the day's own service
        latest = max([DAY - 1, *(train.start for train in trains if not train.day)])
    inside = (train for train in trains if (window.earliest or 0) <= train.start <= latest)
    return sorted(inside, key=lambda train: (train.start, train.trip))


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
    stops = (stop for train in trains for stop in train.stops)
    found = found or sorted({stop.station for stop in stops if wanted in stop.platforms})
    found = found or [each for each in stations if plain(each.name) == plain(wanted)]
    if len(found) == 1:
        return found[0]
    names = {plain(each.name): each for each in stations}
    near = [name for name in names if plain(wanted) in name]
    near = near or difflib.get_close_matches(plain(wanted), names, 5)
    choices = found or [names[name] for name in near] or stations
    listed = ", ".join(f"{quoted(each.id)} ({each.name})" for each in choices[:8])
    cause = "several stations are" if found else "no station on these routes is"
    return feed.stop(f"{cause} called {quoted(wanted)}: give an ID, such as {listed}")


def narrower(
    trains: list[Train], chosen: list[Train], selection: Selection, limits: Limits
) -> dict[str, str]:
    """Options for a part of the chosen trains that fits the machine, if one is found."""
    options: dict[str, str] = {}
    if len(_stations(chosen)) > limits.stations:
        longest = max(chosen, key=lambda train: len(train.stops)).stops
        for last in reversed(longest[1 : limits.stations]):
            ends = longest[0].station, last.station
            chosen = _within(_between(trains, *ends), selection)
            if 0 < len(_stations(chosen)) <= limits.stations:
                options |= {"from_station": ends[0].id, "to_station": ends[1].id}
                break
    if not _fits(chosen, limits):
        if selection.until is None:  # a window also takes the night before, which may be alike
            late = [train.days_later(-1) for train in chosen if train.start >= DAY]
            chosen = _within([*late, *chosen], selection)
        for last_train in reversed(chosen[: limits.trains]):
            window = Selection(chosen[0].start, last_train.start)
            if _fits(_within(chosen[: limits.trains + 1], window), limits):
                options["from_time"] = hours(chosen[0].start)
                options["to_time"] = hours(last_train.start)
                break
        else:
            return {}
    return options
