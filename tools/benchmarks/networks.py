"""A made-up railway of single-track lines, of any size."""

from __future__ import annotations

from bisect import bisect_right
from random import Random

from pegasus import Timetable
from pegasus.railway.timetable import Call

STATIONS, TRAINS = 25, 40  # of each line, which so has 1,000 calls


def single_track_lines(lines: int) -> Timetable:
    """At each station, a train waits for the last one that is due to come the other way."""
    random = Random(1963)
    return Timetable(tuple(call for line in range(lines) for call in _line(line, random)))


def _line(line: int, random: Random) -> list[Call]:
    legs = [random.randint(3, 12) for _ in range(STATIONS - 1)]
    visits = []  # the train, the station, the arrival and the departure
    for train in range(TRAINS):
        now, way = 240 + 22 * train + random.randrange(10), -1 if train % 2 else 1
        for station, leg in zip(range(STATIONS)[::way], [*legs[::way], 0], strict=True):
            visits.append((train, station, now, leaves := now + random.choice((0, 1, 1, 2, 4))))
            now = leaves + leg

    def ends(train: int, station: int) -> tuple[bool, bool]:
        first, last = station == 0, station == STATIONS - 1
        return (last, first) if train % 2 else (first, last)

    arriving: dict[tuple[int, int], list[tuple[int, int]]] = {}
    for train, station, arrival, _ in sorted(visits, key=lambda visit: visit[2]):
        if not ends(train, station)[0]:
            arriving.setdefault((station, train % 2), []).append((arrival, train))
    calls, first_train = [], line * TRAINS + 1
    for train, station, arrival, departure in visits:
        starts, finishes = ends(train, station)
        opposing = arriving.get((station, 1 - train % 2), [])
        before = 0 if finishes else bisect_right(opposing, (departure, TRAINS))
        calls.append(
            Call(
                first_train + train,
                line * STATIONS + station + 1,
                None if starts else arrival,
                None if finishes else departure,
                first_train + opposing[before - 1][1] if before else 0,
                crossing=bool(before),
            )
        )
    return calls
