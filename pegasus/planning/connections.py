"""Connections, and the one rule for whether a run missed them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from pegasus.railway.job import Job
from pegasus.railway.timetable import Timetable

CLOSE = 10  # minutes from a crossing train's arrival to the departure that waits for it


class Wait(NamedTuple):
    """A call that waits, and its pre-train's call at that station, as positions."""

    call: int
    awaited: int
    crossing: bool


def waits(timetable: Timetable) -> list[Wait]:
    return [
        Wait(position, timetable.index[call.pre_train, call.station], call.crossing)
        for position, call in enumerate(timetable.calls)
        if call.waits
    ]


def close_waits(timetable: Timetable, left_out: Sequence[int] = ()) -> Iterator[str]:
    """Count the crossings with little to spare, and the same of waits that were left out."""
    spare = [timetable.booked_gap(wait.call, 0) for wait in waits(timetable) if wait.crossing]
    close, lost = (sum(minutes <= CLOSE for minutes in each) for each in (spare, left_out))
    if spare:
        yield f"Crossings with {CLOSE} minutes or less to spare: {close:,}."
    if left_out:
        count = f"{lost:,} of the {len(left_out):,} left out"
        yield f"Waits left out with {CLOSE} minutes or less to spare: {count}."


def is_missed(departure: Any, arrival: Any, changing_time: int) -> Any:
    """Return whether a train left less than w after its meeting train came. It takes arrays too."""
    return departure - arrival < changing_time


class Connections:
    """A job's waits for meeting trains. A crossing train is always waited for."""

    def __init__(self, job: Job) -> None:
        meetings = [wait for wait in waits(job.timetable) if not wait.crossing]
        self.calls = [wait.call for wait in meetings]
        self.awaited = [wait.awaited for wait in meetings]
        self._changing_time = job.changing_time

    def missed(self, arrivals: Any, departures: Any) -> Any:
        """Return a boolean array of connections by runs, given times as calls by runs."""
        return is_missed(departures[self.calls], arrivals[self.awaited], self._changing_time)
