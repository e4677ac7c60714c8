"""Where calls go on the time-distance graph. A timetable gives neither distances nor dates."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator
from itertools import pairwise

from pegasus.railway.timetable import DAY, Timetable
from pegasus.report.connections import links

SLIP = 120  # a leg that goes back by fewer minutes than this is a slip, and not 22 hours long
NIGHT = 18 * 60  # an empty stretch so long means that the trains before it belong after midnight


def longest_train(timetable: Timetable) -> int:
    return max(timetable.trains, key=lambda train: len(_stations(timetable, train)))


def station_order(timetable: Timetable, along: int) -> list[int]:
    """The stations of one train as it comes to them, and then the others."""
    others = (call.station for call in timetable.calls)
    return list(dict.fromkeys([*_stations(timetable, along), *others]))


def _stations(timetable: Timetable, train: int) -> list[int]:
    return list(dict.fromkeys(timetable.calls[each].station for each in timetable.trains[train]))


def day_offsets(timetable: Timetable) -> list[int]:
    """The whole days, in minutes, to add to each call's times to put them all on one clock."""
    groups = []
    for group in _linked_groups(timetable):
        times = [
            (time + offset, offset)
            for position, offset in group.items()
            for time in (timetable.calls[position].arrival, timetable.calls[position].departure)
            if time is not None
        ]
        if times:  # the earliest time of a group stands as it is written
            (start, base), (end, _) = min(times), max(times)
            groups.append((start - base, end - base, {at: group[at] - base for at in group}))

    offsets = [0] * len(timetable.calls)
    earlier: list[int] = []
    latest = 0
    for start, end, group in sorted(groups, key=lambda each: each[0]):
        if start - latest >= NIGHT:
            for position in earlier:
                offsets[position] += DAY
        for position, offset in group.items():
            offsets[position] = offset
        earlier += group
        latest = max(latest, end)
    return offsets


def _linked_groups(timetable: Timetable) -> Iterator[dict[int, int]]:
    """Calls that are joined by legs and pre-trains, each with its offset from the first."""
    calls = timetable.calls
    legs: list[dict[int, int]] = [{} for _ in calls]
    for positions in timetable.trains.values():
        for before, after in pairwise(positions):
            leg = (calls[after].arrival or 0) - (calls[before].departure or 0)
            days = (leg + SLIP) // DAY
            legs[before][after], legs[after][before] = -days * DAY, days * DAY
    # The program compares a call's times with its pre-train's as they stand, so they share a day.
    partners: list[list[int]] = [[] for _ in calls]
    for link in links(timetable):
        partners[link.call].append(link.awaited)
        partners[link.awaited].append(link.call)

    placed: set[int] = set()
    for first in range(len(calls)):
        group: dict[int, int] = {}
        queue = deque([(first, 0)])
        while queue:
            position, offset = queue.popleft()
            if position not in placed:
                placed.add(position)
                group[position] = offset
                # Legs go first, so that links which disagree never tear a train in two.
                queue.extendleft((at, offset + step) for at, step in legs[position].items())
                queue.extend((at, offset) for at in partners[position])
        yield group
