"""A train's call at a station, and one call's waiting for another."""

from __future__ import annotations

from typing import NamedTuple

from pegasus.errors import quoted
from pegasus.gtfs.trains import Station, Stop, Train
from pegasus.gtfs.values import hours


class Visit(NamedTuple):
    """A train's call, by its place in the train's run."""

    train: Train
    at: int

    @property
    def stop(self) -> Stop:
        return self.train.stops[self.at]

    def neighbour(self, step: int) -> Station:
        return self.train.stops[self.at + step].station

    def __str__(self) -> str:
        where = f"{quoted(self.stop.station.name)} ({hours(self.stop.departure)})"
        return f"{quoted(self.train.name)} at {where}"


class Link(NamedTuple):
    """The departure of `waiting` waits for the arrival of `awaited`."""

    waiting: Visit
    awaited: Visit
    crossing: bool
    changing_time: int | None = None  # the minutes that passengers need, if the feed says

    @property
    def slack(self) -> int:
        return self.waiting.stop.departure - self.awaited.stop.arrival

    @property
    def pre_train(self) -> str:
        kind = "crossing" if self.crossing else "meeting"
        return f"the {kind} train {quoted(self.awaited.train.name)}"

    def left_out(self, why: str) -> str:
        return f"{self.waiting} does not wait for {self.pre_train}: {why}"


Visits = dict[Station, list[Visit]]
