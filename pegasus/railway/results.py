"""What a job gives: a stream of runs and then histograms, which a fault may cut short."""

from __future__ import annotations

from typing import NamedTuple

CELLS = 64


class Times(NamedTuple):
    """A line of a printed timetable."""

    train: int
    station: int
    scheduled_arrival: int | None
    scheduled_departure: int | None
    arrival: int | None
    departure: int | None


class Run(NamedTuple):
    number: int
    calls: list[Times]


class Histogram(NamedTuple):
    train: int
    station: int
    cells: list[int]


Result = Run | Histogram


def cell_minutes(cell: int) -> tuple[int, int | None]:
    """Return the least and the most minutes of lateness that a cell counts."""
    return max(0, 4 * cell - 3), None if cell == CELLS - 1 else 4 * cell


def cell_label(cell: int) -> str:
    least, most = cell_minutes(cell)
    return f"{least}+" if most is None else f"{least}-{most}" if cell else "0"


class Fault(Exception):
    """The job stopped before its end."""
