"""The order of stations along the line."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from fractions import Fraction
from itertools import groupby
from typing import Generic, TypeVar

Station = TypeVar("Station", bound=Hashable)  # which is never false


def along_the_line(routes: Iterable[Sequence[Station]]) -> list[Station]:
    """Return the stations in order, as far as routes show one. Longer routes are placed first."""
    line = _Line[Station]()
    for route in sorted(dict.fromkeys(map(tuple, routes)), key=lambda route: -len({*route})):
        shared = [station for station in route if station in line.rank]
        if shared and line.rank[shared[0]] > line.rank[shared[-1]]:
            route, shared = route[::-1], shared[::-1]
        last = line.before[None]
        after = line.before[shared[0]] if shared and shared[0] != last else last
        if len(shared) == 1 and (route[-1] if after else route[0]) in shared:  # it joins at one end
            route = route[::-1]
        for is_known, stations in groupby(route, line.rank.__contains__):
            run = list(stations)
            if not is_known:
                line.insert(after, list(dict.fromkeys(run)))
            after = run[-1]
    return sorted(line.rank, key=line.rank.__getitem__)


class _Line(Generic[Station]):
    """A ring of stations, closed by None, in which it is quick both to insert and to compare."""

    def __init__(self) -> None:
        self.rank: dict[Station, Fraction] = {}
        self.before: dict[Station | None, Station | None] = {None: None}
        self._next: dict[Station | None, Station | None] = {None: None}

    def insert(self, after: Station | None, stations: list[Station]) -> None:
        following, gaps = self._next[after], len(stations) + 1
        high = self.rank[following] if following else None
        low = self.rank[after] if after else (high or Fraction()) - gaps
        step = 1 if high is None else (high - low) / gaps
        for count, station in enumerate(stations, 1):
            self.rank[station] = low + count * step
            self._next[after], self.before[station], after = station, after, station
        self._next[after], self.before[following] = following, after
