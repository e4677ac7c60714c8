"""The time-distance graph: time runs across, and the stations down."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from itertools import chain, cycle, pairwise

from pegasus.planning.charts.canvas import (
    FAINT,
    GREEN,
    INK,
    QUIET,
    RED,
    RULE,
    Box,
    Canvas,
    Mark,
    Point,
)
from pegasus.planning.charts.lettering import fitted, width_of
from pegasus.planning.charts.placing import Line, day_offsets
from pegasus.planning.connections import Wait, is_missed, waits
from pegasus.railway.results import Times
from pegasus.railway.timetable import DAY, Timetable, clock

# Dark enough for text on white, and unlike the red and green of the connections.
COLOURS = ("#1f5f9f", "#a85a00", "#7a3e9d", "#00767c", "#a8326e", "#66691a", "#39424e")
TICKS = (1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720)  # minutes
KEPT, MISSED, HELD = "connection kept", "missed", "held for a crossing"
_RING = [(4 * math.cos(n * math.pi / 8), 4 * math.sin(n * math.pi / 8)) for n in range(16)]
_CROSS = [(0, -3), (3, -6), (6, -3), (3, 0), (6, 3), (3, 6)]  # half of it
MARKS = {
    HELD: Mark("held", [(0, -4), (4, 0), (0, 4), (-4, 0)], INK, "white", 0.6),
    KEPT: Mark("kept", _RING, "white", GREEN, 2),
    MISSED: Mark("missed", _CROSS + [(-x, -y) for x, y in _CROSS], RED, "white", 0.8),
}


class Graph:
    def __init__(
        self, canvas: Canvas, timetable: Timetable, calls: Sequence[Times], line: Line
    ) -> None:
        self.canvas, self.timetable, self.calls = canvas, timetable, calls
        self.font = 12 if canvas.width >= 800 and canvas.height >= 330 else 10.5
        self.offsets = day_offsets(timetable)
        self.taken: list[Box] = []  # by marks and labels

        stations = line.stations
        self.top, self.bottom = 2.2 * self.font, canvas.height - 1.9 * self.font
        # Above the first station and below the last there is room for the trains' labels.
        self.tiers = 2 if timetable.train_names and canvas.height >= 450 else 1
        margin = self.tiers * (self.font + 4) + 4
        self.pitch = (self.bottom - self.top - 2 * margin) / max(1, len(stations) - 1)
        self.rows = {each: self.top + margin + n * self.pitch for n, each in enumerate(stations)}
        self.station_font = max(9, min(self.font, self.pitch - 1))
        self.trains = line.trains
        shown = {at for stretches in line.trains.values() for each in stretches for at in each}
        self.waits = [wait for wait in waits(timetable) if wait.call in shown]
        self.names = {station: self._station_name(station) for station in stations}
        self.left = max(20, 12 + max(width_of(n, self.station_font) for n in self.names.values()))
        self.right = canvas.width - 1.8 * self.font

        times = [
            time + self.offsets[position]
            for position in shown
            for time in calls[position][2:]
            if time is not None
        ] or [0]
        spare = max(2, (max(times) - min(times)) / 40)
        self.start, self.end = min(times) - spare, max(times) + spare

    @property
    def scale(self) -> float:
        return (self.right - self.left) / (self.end - self.start)

    def share_clock(self, other: Graph) -> None:
        """Give two graphs the same time axis, if they are of about the same hours."""
        if max(self.start, other.start) < min(self.end, other.end):
            self.start = other.start = min(self.start, other.start)
            self.end = other.end = max(self.end, other.end)

    def draw(self, changing_time: int, compulsory_stop: int) -> None:
        self._time_axis()
        self._station_axis()
        colours = dict(zip(self.trains, cycle(COLOURS)))
        for actual in (False, True):
            for train, stretches in self.trains.items():
                paths = [self._path(each, actual) for each in stretches]
                self.canvas.lines(paths, colours[train], 1.9 if actual else 1, dashed=not actual)
        self._waits(changing_time, compulsory_stop)
        for train, stretches in self.trains.items():
            if path := self._path(max(stretches, key=len), actual=False):
                self._label(train, path, colours[train])
        self._key()

    def _station_name(self, station: int) -> str:
        names = self.timetable.station_names
        if station not in names:
            return f"{'Station' if self.canvas.width >= 700 else 'Stn'} {station}"
        number = "" if station in names.unnumbered else f" ({station})"
        room = 0.18 * self.canvas.width
        return fitted(names[station], self.station_font, room, names.values()) + number

    def _x(self, time: float) -> float:
        return self.left + (time - self.start) * self.scale

    def _at(self, position: int, time: int) -> Point:
        return self._x(time + self.offsets[position]), self.rows[self.calls[position].station]

    def _path(self, positions: list[int], actual: bool) -> list[Point]:
        return [
            self._at(position, time)
            for position in positions
            for time in (self.calls[position][4:] if actual else self.calls[position][2:4])
            if time is not None
        ]

    def _time_axis(self) -> None:
        least = 4.6 * self.font / self.scale
        step = next((each for each in TICKS if each >= least), DAY * math.ceil(least / DAY))
        ticks = range(math.ceil(self.start / step) * step, math.floor(self.end) + 1, step)
        for tick in ticks:
            rule = [(self._x(tick), self.top), (self._x(tick), self.bottom)]
            self.canvas.lines([rule], FAINT if tick % DAY else RULE)
            at = self._x(tick), self.bottom + 0.9 * self.font
            self.canvas.text(at, clock(tick % DAY), self.font, QUIET, "middle")

    def _station_axis(self) -> None:
        self.canvas.lines([[(self.left, y), (self.right, y)] for y in self.rows.values()], FAINT)
        every = math.ceil(self.station_font / max(self.pitch, 1))  # sooner fewer than overlapping
        for station, y in list(self.rows.items())[::every]:
            self.canvas.text(
                (self.left - 6, y), self.names[station], self.station_font, anchor="end"
            )

    def _waits(self, changing_time: int, compulsory_stop: int) -> None:
        """A mark at the departure, and for a connection an arc from the other train's arrival."""
        found: dict[str, list[tuple[Point, Point]]] = {kind: [] for kind in MARKS}
        for wait in self.waits:
            awaited, arrival = self.timetable.calls[wait.awaited], self.calls[wait.awaited].arrival
            if awaited.arrival is None:
                arrival = awaited.due(compulsory_stop)
            departure = self.calls[wait.call].departure
            if arrival is not None and departure is not None:
                ends = self._at(wait.call, arrival), self._at(wait.call, departure)
                if not wait.crossing:
                    missed = is_missed(departure, arrival, changing_time)
                    found[MISSED if missed else KEPT].append(ends)
                elif arrival == departure and self._held(wait, compulsory_stop):
                    found[HELD].append(ends)
        for kind, colour in ((KEPT, GREEN), (MISSED, RED)):
            self.canvas.lines([self._arc(*ends) for ends in found[kind]], colour)
        for kind, mark in MARKS.items():
            points = [end for _, end in found[kind]]
            self.canvas.marks(points, mark)
            self.taken += {(x - 5, y - 5, x + 5, y + 5) for x, y in points}

    def _held(self, wait: Wait, compulsory_stop: int) -> bool:
        """Whether the train left later than it could have by itself."""
        call = self.calls[wait.call]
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
            x = min(max(x, self.left + across), self.canvas.width - across - 1)
            box = x - across, y - down, x + across, y + down
            inside = self.top - 1 <= box[1] and box[3] <= self.bottom + 1
            if inside and not any(_touch(box, other) for other in self.taken):
                self.taken.append(box)
                self.canvas.boxes([box], "white", colour)
                self.canvas.text((x, y), label, size, colour, "middle")
                return

    def _label_choices(
        self, train: int, path: list[Point], size: float
    ) -> Iterator[tuple[str, Point]]:
        """Best first: its whole label before its start, or a short one there or on its line."""
        x, y = path[0]
        away = 1 if next((below < y for _, below in path if below != y), False) else -1
        starts = [
            (x + aside, y + away * (size / 2 + 8 + tier * (size + 5)))
            for tier in range(self.tiers)
            for aside in (0, -6, 6, -12, 12)
        ]
        table = self.timetable
        room = min(1.25 * self.tiers * (self.right - self.left) / len(self.trains), 14 * size)
        name, whole = table.train_names.get(train, ""), table.train_names.label(train)
        unnumbered = train in table.train_names.unnumbered  # so the number tells a reader nothing
        roomy = self.canvas.width >= 800 and 0 < width_of(name, size) <= 7 * size
        label = fitted(
            whole, size, room + 2 * size, map(table.train_names.label, table.train_names)
        )
        if name and room >= 5 * size and (label == whole or not roomy):
            yield from ((label, place) for place in starts)
        short = [fitted(name, size, 7 * size, table.train_names.values())] * (unnumbered or roomy)
        for label in short + [str(train)] * (not unnumbered):
            yield from ((label, place) for place in chain(starts, _along(path)))

    def _key(self) -> None:
        crossings = {wait.crossing for wait in self.waits}
        kinds = [KEPT, MISSED] * (False in crossings) + [HELD] * (True in crossings)
        entries = [("scheduled", 24), ("actual", 24), *((kind, 10) for kind in kinds)]
        widths = [sample + 17 + width_of(text, self.font) for text, sample in entries]
        x, y = max(4, min(self.left, self.canvas.width - sum(widths))), self.font
        for (text, sample), width in zip(entries, widths, strict=True):
            if text in MARKS:
                self.canvas.marks([(x + sample / 2, y)], MARKS[text])
            elif text == "actual":
                self.canvas.lines([[(x, y), (x + sample, y)]], INK, 1.9)
            else:
                self.canvas.lines([[(x, y), (x + sample, y)]], INK, dashed=True)
            self.canvas.text((x + sample + 5, y), text, self.font)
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
