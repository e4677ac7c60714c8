"""The paper's diagram of trains and their connections, with the search's path lit on it.

Stations are squares and trains are arrows. A wait is a line from the pre-train's arrival to the
main train's departure: inside the square for a meeting train, and outside for a crossing train.
"""

from __future__ import annotations

import cmath
from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass

from pegasus.planning.charts.canvas import BLUE, FAINT, GREEN, INK, QUIET, RED, Canvas, Point
from pegasus.planning.charts.diagram_layout import place_stations
from pegasus.planning.charts.lettering import fitted, width_of
from pegasus.railway.timetable import Timetable

_GOLD, _GREY, _SQUARE = "#ffd34d", "#7d8794", "#f1f5f7"
_LETTERS = 13
_MOST_LEGS, _MOST_ABREAST = 50, 5  # past these, only the trains in hand are drawn
_KEY = (
    ("to do", _GREY, False),
    ("worked out", GREEN, False),
    ("main train", BLUE, False),
    ("left waiting", RED, False),
    ("meeting", INK, False),
    ("crossing", INK, True),
)


@dataclass(frozen=True)
class Search:
    """How far the Train Searching Routine has got. Each call is given by its position."""

    marked: Collection[int] = ()
    in_hand: int | None = None
    waiting: Collection[int] = ()
    main: int | None = None  # the main train's number


def diagram(timetable: Timetable, search: Search, size: tuple[float, float] = (7, 6)) -> Canvas:
    canvas = Canvas(size)
    if timetable.calls:
        _Diagram(canvas, timetable, search).draw()
    return canvas


class _Diagram:
    """Points are complex numbers, which add and turn as vectors do."""

    def __init__(self, canvas: Canvas, timetable: Timetable, search: Search) -> None:
        self.canvas, self.timetable, self.search = canvas, timetable, search
        calls = timetable.calls
        # A leg is known by the position of the call that it leaves.
        self.between: dict[tuple[int, int], list[int]] = defaultdict(list)
        for at in range(len(calls) - 1):
            low, high = sorted((calls[at].station, calls[at + 1].station))
            if not timetable.is_first(at + 1) and low != high:
                self.between[low, high].append(at)
        abreast = [len(legs) for legs in self.between.values()]
        self.crowded = sum(abreast) > _MOST_LEGS or max(abreast, default=0) > _MOST_ABREAST
        self._place(canvas.height - self._draw_key())
        if self.crowded:
            self._keep_to_the_search()
        self.legs = {at: ends for pair in self.between for at, ends in self._side_by_side(*pair)}

    def _place(self, height: float) -> None:
        stations, width = tuple(self.timetable.stations), self.canvas.width
        cells = place_stations(stations, tuple(self.between))
        columns, rows = (
            range(min(each), max(each) + 1) for each in zip(*cells.values(), strict=True)
        )
        self.across, down = width / len(columns), height / len(rows)
        self.half = min(0.21 * min(self.across, down), 36)  # of a square's side
        self.middles = {
            station: complex(
                (columns.index(column) + 0.5) * self.across, (rows.index(row) + 0.5) * down
            )
            for station, (column, row) in cells.items()
        }

    def _keep_to_the_search(self) -> None:
        """The main train, its pre-train and those left waiting. Plain lines stand for the rest."""
        calls, in_hand = self.timetable.calls, self.search.in_hand
        trains = {self.search.main, *(calls[at].train for at in self.search.waiting)}
        if in_hand is not None:
            trains |= {calls[in_hand].train, calls[in_hand].pre_train}
        lines = [_line(self.middles[low], self.middles[high]) for low, high in self.between]
        self.canvas.lines(lines, FAINT, 1.7 * self.half)
        for legs in self.between.values():
            legs[:] = [at for at in legs if calls[at].train in trains]

    def _side_by_side(self, low: int, high: int) -> Iterable[tuple[int, tuple[complex, complex]]]:
        """The legs between two stations, each from the edge of one square to that of the other."""
        legs, calls = self.between[low, high], self.timetable.calls
        way = _unit(self.middles[high] - self.middles[low])
        gap = min(16, 1.7 * self.half / max(len(legs), 1))
        for number, at in enumerate(sorted(legs, key=lambda at: calls[at].station)):
            aside = 1j * way * gap * (number - (len(legs) - 1) / 2)
            start = self.middles[low] + self._edge(aside, way)
            end = self.middles[high] + self._edge(aside, -way)
            yield at, (start, end) if calls[at].station == low else (end, start)

    def _edge(self, inside: complex, way: complex) -> complex:
        parts = (inside.real, way.real), (inside.imag, way.imag)
        return inside + way * min(
            (self.half - (at if speed > 0 else -at)) / abs(speed) for at, speed in parts if speed
        )

    def draw(self) -> None:
        canvas, search = self.canvas, self.search
        for station, middle in self.middles.items():
            lit = (
                search.in_hand is not None
                and self.timetable.calls[search.in_hand].station == station
            )
            corner = self.half * (1 + 1j)
            box = (*_xy(middle - corner), *_xy(middle + corner))
            canvas.boxes([box], _GOLD if lit else _SQUARE, INK)
        if search.in_hand in self.legs:
            canvas.lines([_line(*self.legs[search.in_hand])], _GOLD, 11)
        for at, (start, end) in self.legs.items():
            colour, way = self._colour(at), _unit(end - start)
            canvas.lines([_line(start, end - 6 * way)], colour, 1.5 if colour == _GREY else 2.5)
            barb = min(10, 0.6 * self.half) * way
            head = _line(end, end - barb * (1 + 0.45j), end - barb * (1 - 0.45j))
            canvas.polygons([head], colour)
        self._draw_names()
        for at, call in enumerate(self.timetable.calls):
            if call.waits:
                self._draw_wait(at)

    def _colour(self, at: int) -> str:
        search, calls = self.search, self.timetable.calls
        if at in search.waiting:
            return RED
        if at in search.marked:
            return GREEN
        return BLUE if calls[at].train == search.main else _GREY

    def _draw_wait(self, at: int) -> None:
        call = self.timetable.calls[at]
        theirs = self.timetable.index.get((call.pre_train, call.station))
        if theirs is None or at not in self.legs:
            return
        # A pre-train that starts here has no arrival, so its departure stands in.
        arriving = self.legs.get(theirs - 1, ())[::-1] or self.legs.get(theirs)
        if not arriving:
            return
        out = 0.55 * self.half if call.crossing else 0
        ends = [near + out * _unit(far - near) for near, far in (arriving, self.legs[at])]
        middle = self.middles[call.station]
        points = _round(middle, *ends) if call.crossing else _bowed(middle, *ends)
        colour, width = (RED, 4) if at in self.search.waiting else (INK, 1.5)
        self.canvas.lines([_line(*points)], colour, width, dashed=call.crossing)
        dots = [_line(*(end + 2.8 * 1j ** (turn / 2) for turn in range(8))) for end in ends]
        self.canvas.polygons(dots, colour)

    def _draw_names(self) -> None:
        """Each goes in the first of its places that is clear, and else in the least crowded."""
        corner = self.half * (1 + 1j)
        taken = [(middle, corner) for middle in self.middles.values()]
        lines = [a + (b - a) * step / 16 for a, b in self.legs.values() for step in range(17)]
        stations, trains = self.timetable.station_names, self.timetable.train_names

        for station, middle in self.middles.items():
            text = fitted(stations.short(station), _LETTERS, 0.95 * self.across, stations.values())
            reach = complex(width_of(text, _LETTERS) / 2 + 2, 8)
            near = [
                point for point in lines if abs(point - middle) < self.half + 2 * reach.real + 20
            ]
            step = corner + reach + (1 + 1j)
            sides = [(0, -1), (0, 1), (-1, 0), (1, 0), (-1, -1), (1, -1), (-1, 1), (1, 1)]
            places = [middle + complex(a * step.real, b * step.imag) for a, b in sides]
            at = min(places, key=lambda at: self._crowding(at, reach, taken, near))
            self._label(at, reach, text, _LETTERS, INK)
            taken.append((at, reach))

        for leg, (start, end) in sorted(self.legs.items()):
            colour = self._colour(leg)
            label = trains.short(self.timetable.calls[leg].train)
            # On a level arrow, it must leave the head and some of the shaft in sight.
            is_level = abs((end - start).real) > abs((end - start).imag)
            room = abs(end - start) - 26 if is_level else 0.8 * self.across
            text = fitted(label, _LETTERS - 1, max(32, room), trains.values())
            reach = complex(width_of(text, _LETTERS - 1) / 2 + 1, 7)
            places = [start + (end - start) * part for part in (0.5, 0.3, 0.68, 0.18)]
            at = min(places, key=lambda at: self._crowding(at, reach, taken, []))
            if not self._crowding(at, reach, taken, []) or not self.crowded:
                self._label(at, reach, text, _LETTERS - 1, QUIET if colour == _GREY else colour)
                taken.append((at, reach))

    def _crowding(
        self,
        at: complex,
        reach: complex,
        taken: list[tuple[complex, complex]],
        points: list[complex],
    ) -> int:
        low, high = at - reach, at + reach
        outside = min(low.real, low.imag, self.canvas.width - high.real) < 0
        boxes = sum(_within(at - middle, reach + other) for middle, other in taken)
        return 1000 * outside + 20 * boxes + sum(_within(at - point, reach) for point in points)

    def _label(self, at: complex, reach: complex, text: str, size: float, colour: str) -> None:
        self.canvas.boxes([(*_xy(at - reach), *_xy(at + reach))], "white")
        self.canvas.text(_xy(at), text, size, colour, "middle")

    def _draw_key(self) -> float:
        """Along the foot. It gives the height that it takes."""
        canvas, x, y = self.canvas, 4.0, self.canvas.height - 9.0
        for text, colour, dashed in _KEY + (("other trains", FAINT, False),) * self.crowded:
            width = 32 + width_of(text, 12)
            if x + width > canvas.width:
                x, y = 4, y - 16
            canvas.lines([[(x, y), (x + 18, y)]], colour, 1.5 if colour == INK else 2.5, dashed)
            canvas.text((x + 22, y), text, 12, QUIET)
            x += width
        return canvas.height - y + 10


def _bowed(middle: complex, start: complex, end: complex) -> list[complex]:
    """Towards the middle of the square, so that it never lies along a side."""
    parts = [step / 8 for step in range(9)]
    return [(1 - t) ** 2 * start + 2 * t * (1 - t) * middle + t**2 * end for t in parts]


def _round(middle: complex, start: complex, end: complex) -> list[complex]:
    """The shorter way round the square."""
    turn = cmath.log((end - middle) / (start - middle))
    return [middle + (start - middle) * cmath.exp(turn * step / 12) for step in range(13)]


def _within(offset: complex, reach: complex) -> bool:
    return abs(offset.real) < reach.real and abs(offset.imag) < reach.imag


def _unit(vector: complex) -> complex:
    return vector / abs(vector)


def _xy(point: complex) -> Point:
    return point.real, point.imag


def _line(*points: complex) -> list[Point]:
    return list(map(_xy, points))
