"""Where trains share the line, as far as their calls show: a timetable has no map of the track."""

from __future__ import annotations

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Hashable, Iterable
from functools import cache
from itertools import pairwise

Leg = tuple[Hashable, Hashable]  # a station, and the next


class Route:
    """The stations at which a train calls, in order."""

    def __init__(self, stations: Iterable[Hashable]) -> None:
        self.stations = tuple(stations)
        self.places: dict[Hashable, list[int]] = {}
        for at, station in enumerate(self.stations):
            self.places.setdefault(station, []).append(at)
        self.is_shuttle = len(self.places) < len(self.stations)
        self._followed: dict[Route, bool] = {}

    def stretch(self, leaves: int, other: Route, arrives: int) -> tuple[int, int] | None:
        """Return the far end of a stretch on which two trains oppose, as a place in each route.

        This train enters it at its call `leaves`, where the other comes off it at `arrives`. Both
        call at its far end, and no station between is a call of both.
        """
        if self._follows(other):
            return None
        here = self.stations[leaves]
        start = other._last_call(here, arrives)
        for end in range(leaves + 1, len(self.stations)):
            if self.stations[end] == here:
                break
            if (nearer := other._last_call(self.stations[end], arrives)) > start:
                start = nearer
                ours, theirs = self.stations[leaves + 1 : end], other.stations[start + 1 : arrives]
                if not (self._goes_round(theirs) or other._goes_round(ours)):
                    return end, start
        return None

    def _follows(self, other: Route) -> bool:
        """Return whether their shared stations come in one order. It saves much searching."""
        if other not in self._followed:
            ours = [each for each in self.stations if each in other.places]
            theirs = [each for each in other.stations if each in self.places]
            self._followed[other] = ours == theirs and len({*ours}) == len(ours)
        return self._followed[other]

    def _last_call(self, station: Hashable, before: int) -> int:
        places = self.places.get(station, ())
        count = bisect_left(places, before)
        return places[count - 1] if count else -1

    def _goes_round(self, between: Iterable[Hashable]) -> bool:
        """Return whether it calls at these elsewhere. A shuttle may do so on its way back."""
        return not self.is_shuttle and any(station in self.places for station in between)


def shorter_legs(routes: Iterable[Route]) -> dict[Leg, set[Leg]]:
    """Map each leg to itself, and to the legs of any train that calls between its two ends."""
    calling: dict[Hashable, set[Route]] = defaultdict(set)
    within: dict[Leg, set[Leg]] = {}
    for route in routes:
        within |= {leg: {leg} for leg in pairwise(route.stations)}
        for station in route.places:
            calling[station].add(route)
    for (here, there), legs in within.items():
        for route in calling[here] & calling[there] if here != there else ():
            ends = sorted(route.places[here] + route.places[there])
            for start, end in pairwise(ends):
                stations = route.stations[start : end + 1]
                if stations[0] != stations[-1]:
                    legs.update(pairwise(stations if stations[0] == here else stations[::-1]))
    return within


def shared_routes(trains: Iterable[Iterable[Hashable]]) -> list[Route]:
    """Return a route for each train's stations. Trains that call alike share one."""
    route = cache(Route)
    return [route(tuple(stations)) for stations in trains]
