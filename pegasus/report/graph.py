"""The time-distance graph: time runs across, and the stations down."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from itertools import chain, pairwise
from typing import Any

from pegasus.railway.results import Times
from pegasus.railway.timetable import DAY, Timetable, clock
from pegasus.report.connections import Link, links
from pegasus.report.placing import day_offsets, station_order
from pegasus.report.sheet import (
    FAINT,
    GREEN,
    INK,
    QUIET,
    RED,
    RULE,
    Box,
    Point,
    Sheet,
    fitted,
    width_of,
)

# Dark enough for text on white, and unlike the red and green of the connections.
COLOURS = ("#1f5f9f", "#a85a00", "#7a3e9d", "#00767c", "#a8326e", "#66691a", "#39424e")
DASHES = (0, (4, 3))
TICKS = (1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720)  # minutes
KEPT, MISSED, HELD = "connection kept", "missed", "held for a crossing"
MARKS: dict[str, dict[str, Any]] = {
    HELD: {"size": 6, "marker": "D", "mfc": INK, "mec": "white", "mew": 0.5},
    KEPT: {"size": 8, "marker": "o", "mfc": "white", "mec": GREEN, "mew": 1.5},
    MISSED: {"size": 13, "marker": "X", "mfc": RED, "mec": "white", "mew": 0.6},
}


class Graph:
    def __init__(
        self, sheet: Sheet, timetable: Timetable, calls: Sequence[Times], along: int
    ) -> None:
        self.sheet, self.timetable, self.calls = sheet, timetable, calls
        self.font = 12 if sheet.width >= 800 and sheet.height >= 330 else 10.5
        self.offsets = day_offsets(timetable)
        self.taken: list[Box] = []  # by marks and labels

        stations = station_order(timetable, along)
        self.top, self.bottom = 2.2 * self.font, sheet.height - 1.9 * self.font
        # Above the first station and below the last there is room for the trains' labels.
        self.tiers = 2 if timetable.train_names and sheet.height >= 450 else 1
        margin = self.tiers * (self.font + 4) + 4
        self.pitch = (self.bottom - self.top - 2 * margin) / max(1, len(stations) - 1)
        self.rows = {each: self.top + margin + n * self.pitch for n, each in enumerate(stations)}
        self.station_font = max(9, min(self.font, self.pitch - 1))
        self.names = {station: self._station_name(station) for station in stations}
        self.left = max(20, 12 + max(width_of(n, self.station_font) for n in self.names.values()))
        self.right = sheet.width - 1.8 * self.font

        times = [
            time + offset
            for call, offset in zip(calls, self.offsets, strict=True)
            for time in call[2:]
            if time is not None
        ] or [0]
        spare = max(2, (max(times) - min(times)) / 40)
        self.start, self.end = min(times) - spare, max(times) + spare
        self.scale = (self.right - self.left) / (self.end - self.start)

    def draw(self, changing_time: int, compulsory_stop: int) -> None:
        self._time_axis()
        self._station_axis()
        trains = list(self.timetable.trains)
        colours = [COLOURS[number % len(COLOURS)] for number in range(len(trains))]
        scheduled = [self._path(train, actual=False) for train in trains]
        actual = [self._path(train, actual=True) for train in trains]
        for paths, width, style in ((scheduled, 1, DASHES), (actual, 1.9, "solid")):
            drawn = [(path, colour) for path, colour in zip(paths, colours, strict=True) if path]
            if drawn:
                self.sheet.lines([p for p, _ in drawn], [c for _, c in drawn], width, ls=[style])
        self._waits(changing_time, compulsory_stop)
        for train, path, colour in zip(trains, scheduled, colours, strict=True):
            if path:
                self._label(train, path, colour)
        self._key()

    def _station_name(self, station: int) -> str:
        name = self.timetable.station_names.get(station)
        if name is None:
            return f"{'Station' if self.sheet.width >= 700 else 'Stn'} {station}"
        return f"{fitted(name, self.station_font, 0.18 * self.sheet.width)} ({station})"

    def _x(self, time: float) -> float:
        return self.left + (time - self.start) * self.scale

    def _at(self, position: int, time: int) -> Point:
        return self._x(time + self.offsets[position]), self.rows[self.calls[position].station]

    def _path(self, train: int, actual: bool) -> list[Point]:
        return [
            self._at(position, time)
            for position in self.timetable.trains[train]
            for time in (self.calls[position][4:] if actual else self.calls[position][2:4])
            if time is not None
        ]

    def _time_axis(self) -> None:
        least = 4.6 * self.font / self.scale
        step = next((each for each in TICKS if each >= least), DAY * math.ceil(least / DAY))
        ticks = range(math.ceil(self.start / step) * step, math.floor(self.end) + 1, step)
        self.sheet.lines(
            [[(self._x(tick), self.top), (self._x(tick), self.bottom)] for tick in ticks],
            [FAINT if tick % DAY else RULE for tick in ticks],
        )
        for tick in ticks:
            at = self._x(tick), self.bottom + 0.9 * self.font
            self.sheet.text(at, clock(tick % DAY), self.font, QUIET, "center")

    def _station_axis(self) -> None:
        self.sheet.lines([[(self.left, y), (self.right, y)] for y in self.rows.values()], FAINT)
        every = math.ceil(self.station_font / max(self.pitch, 1))  # sooner fewer than overlapping
        for station, y in list(self.rows.items())[::every]:
            self.sheet.text((self.left - 6, y), self.names[station], self.station_font, ha="right")

    def _waits(self, changing_time: int, compulsory_stop: int) -> None:
        """A mark at the departure, and for a connection an arc from the other train's arrival."""
        found: dict[str, list[tuple[Point, Point]]] = {kind: [] for kind in MARKS}
        for link in links(self.timetable):
            arrival = link.arrival(self.calls, compulsory_stop)
            departure = self.calls[link.call].departure
            if arrival is not None and departure is not None:
                ends = self._at(link.call, arrival), self._at(link.call, departure)
                if not link.crossing:
                    missed = link.missed(self.calls, changing_time, compulsory_stop)
                    found[MISSED if missed else KEPT].append(ends)
                elif arrival == departure and self._held(link, compulsory_stop):
                    found[HELD].append(ends)
        for kind, colour in ((KEPT, GREEN), (MISSED, RED)):
            self.sheet.lines([self._arc(*ends) for ends in found[kind]], colour)
        for kind, style in MARKS.items():
            points = [end for _, end in found[kind]]
            self.sheet.marks(points, **style)
            self.taken += {(x - 5, y - 5, x + 5, y + 5) for x, y in points}

    def _held(self, link: Link, compulsory_stop: int) -> bool:
        """Whether the train left later than it could have by itself."""
        call = self.calls[link.call]
        ready = 0 if call.arrival is None else call.arrival + compulsory_stop
        return (call.departure or 0) > max(ready, call.scheduled_departure or 0)

    def _arc(self, start: Point, end: Point) -> list[Point]:
        x = min(max(start[0], self.left), self.right)  # a fictitious arrival may be off the graph
        rise = min(9, 0.4 * self.pitch, 0.4 * abs(end[0] - x))
        turns = (math.pi * step / 12 for step in range(13))
        return [
            (x + (end[0] - x) * (1 - math.cos(turn)) / 2, end[1] - rise * math.sin(turn))
            for turn in turns
        ]

    def _label(self, train: int, path: list[Point], colour: str) -> None:
        size = self.font - 1
        for label, (x, y) in self._label_choices(train, path, size):
            across, down = width_of(label, size) / 2 + 2.5, size / 2 + 1.5
            x = min(max(x, self.left + across), self.sheet.width - across - 1)
            box = x - across, y - down, x + across, y + down
            inside = self.top - 1 <= box[1] and box[3] <= self.bottom + 1
            if inside and not any(_touch(box, other) for other in self.taken):
                self.taken.append(box)
                self.sheet.boxes([box], "white", colour)
                self.sheet.text((x, y), label, size, colour, "center")
                return

    def _label_choices(
        self, train: int, path: list[Point], size: float
    ) -> Iterator[tuple[str, Point]]:
        """Best first: the name before the train's start, the number there, or on its line."""
        x, y = path[0]
        away = 1 if next((below < y for _, below in path if below != y), False) else -1
        starts = [
            (x + aside, y + away * (size / 2 + 8 + tier * (size + 5)))
            for tier in range(self.tiers)
            for aside in (0, -6, 6)
        ]
        room = 1.2 * self.tiers * (self.right - self.left) / len(self.timetable.trains)
        if (name := self.timetable.train_names.get(train)) and room >= 5 * size:
            label = f"{train}: {fitted(name, size, min(room, 12 * size))}"
            yield from ((label, place) for place in starts)
        yield from ((str(train), place) for place in chain(starts, _along(path)))

    def _key(self) -> None:
        crossings = {link.crossing for link in links(self.timetable)}
        kinds = [KEPT, MISSED] * (False in crossings) + [HELD] * (True in crossings)
        entries = [("scheduled", 24), ("actual", 24), *((kind, 10) for kind in kinds)]
        widths = [sample + 17 + width_of(text, self.font) for text, sample in entries]
        x, y = max(4, min(self.left, self.sheet.width - sum(widths))), self.font
        for (text, sample), width in zip(entries, widths, strict=True):
            if text in MARKS:
                self.sheet.marks([(x + sample / 2, y)], **MARKS[text])
            elif text == "actual":
                self.sheet.lines([[(x, y), (x + sample, y)]], INK, 1.9)
            else:
                self.sheet.lines([[(x, y), (x + sample, y)]], INK, ls=[DASHES])
            self.sheet.text((x + sample + 5, y), text, self.font)
            x += width


def _along(path: list[Point]) -> Iterator[Point]:
    for start, end in pairwise(path):
        steps = math.ceil(math.dist(start, end) / 6)
        for step in range(1, steps + 1):
            yield (
                start[0] + (end[0] - start[0]) * step / steps,
                start[1] + (end[1] - start[1]) * step / steps,
            )


def _touch(a: Box, b: Box) -> bool:
    return a[0] < b[2] + 1 and b[0] < a[2] + 1 and a[1] < b[3] + 1 and b[1] < a[3] + 1
