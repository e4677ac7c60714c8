"""What a job gives: a stream of runs and then histograms, which a fault may cut short."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from pegasus.errors import Problem
from pegasus.railway.timetable import LATEST, Timetable, clock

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
Progress = Callable[[int], None]  # is told now and then which run is in hand


def no_progress(run: int) -> None:
    pass


def cell_label(cell: int) -> str:
    """The minutes of lateness that a cell counts."""
    if cell == 0:
        return "0"
    return f"{4 * cell - 3}+" if cell == CELLS - 1 else f"{4 * cell - 3}-{4 * cell}"


class Fault(Exception):
    """The job stopped before its end."""


class TooLate(Fault):
    """An actual time that no train-station-word can hold."""

    def __init__(self, timetable: Timetable, run: int, position: int, departs: bool) -> None:
        call = timetable.calls[position]
        verb, scheduled = ("leave", call.departure) if departs else ("reach", call.arrival)
        cause = (
            f"in run {run}, {timetable.train(call.train)} would {verb}"
            f" {timetable.station(call.station)}, due at {clock(scheduled)}, after {clock(LATEST)}"
        )
        self.fact = str(Problem(timetable.file, call.line, cause))
        super().__init__(
            f"{self.fact}. That is the latest time that the machine can hold: use smaller delays,"
            " or take the same number of hours off every time"
        )
