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


def cell_label(cell: int) -> str:
    """The minutes of lateness that a cell counts."""
    if cell == 0:
        return "0"
    return f"{4 * cell - 3}+" if cell == CELLS - 1 else f"{4 * cell - 3}-{4 * cell}"


class Fault(Exception):
    """The job stopped before its end."""
