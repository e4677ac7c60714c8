"""A train's call at a station, and one call's waiting for another."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from pegasus.errors import quoted
from pegasus.railway.job import Job
from pegasus.railway.timetable import DAY


def hours(minutes: int) -> str:
    """As a feed and the import's options write a time: `25:10`."""
    return f"{minutes // 60:02}:{minutes % 60:02}"


class Station(NamedTuple):
    id: str
    name: str


class StopTime(NamedTuple):
    """Times are minutes from the start of the service day, however many days that is."""

    station: Station
    arrival: int
    departure: int
    platforms: tuple[str, str] = ("", "")  # the stop_id at which it arrives, and from which it goes
    seconds: tuple[int, int] = (0, 0)  # those dropped from the arrival, and from the departure
    sets_down: bool = True
    picks_up: bool = True
    is_timed: bool = True  # or else its times are interpolated
    line: int | None = None  # in stop_times.txt

    @property
    def passes(self) -> bool:
        return not (self.sets_down or self.picks_up)

    @property
    def dwell(self) -> int:
        return self.departure - self.arrival


@dataclass(frozen=True, eq=False)
class Train:
    name: str
    stops: tuple[StopTime, ...]
    trip: str = ""
    route: str = ""
    block: str = ""  # the same for all that one unit works
    on_rails: bool = True
    day: int = 0  # its day of service: -1 is the day before

    @property
    def start(self) -> int:
        return self.stops[0].departure

    def days_later(self, days: int) -> Train:
        """Return the same train on another day."""
        stops = (
            stop._replace(arrival=stop.arrival + DAY * days, departure=stop.departure + DAY * days)
            for stop in self.stops
        )
        return replace(self, stops=tuple(stops), day=self.day + days) if days else self


class Visit(NamedTuple):
    """A train's call, by its place in the train's run."""

    train: Train
    at: int

    @property
    def stop(self) -> StopTime:
        return self.train.stops[self.at]

    @property
    def is_on_the_way(self) -> bool:
        return 0 < self.at < len(self.train.stops) - 1

    def neighbour(self, step: int) -> Station:
        return self.train.stops[self.at + step].station

    def __str__(self) -> str:
        where = f"{quoted(self.stop.station.name)} ({hours(self.stop.departure)})"
        return f"{quoted(self.train.name)} at {where}"


class Link(NamedTuple):
    """The departure of `waiting` waits for the arrival of `awaited`."""

    waiting: Visit
    awaited: Visit
    kind: Literal["meeting", "crossing", "unit"]
    changing_time: int | None = None  # the minutes that passengers need, if the feed says

    @property
    def crossing(self) -> bool:
        """A train waits for its own unit as it does for a crossing train: however long it takes."""
        return self.kind != "meeting"

    @property
    def slack(self) -> int:
        return self.waiting.stop.departure - self.awaited.stop.arrival

    @property
    def spare(self) -> int:
        """Its slack, or more if a long booked stop leaves no time to wait for a meeting train."""
        if self.crossing or not self.waiting.at:
            return self.slack
        return max(self.slack, self.waiting.stop.dwell - Job.maximum_stop)

    @property
    def pre_train(self) -> str:
        what = "its unit, which comes in as" if self.kind == "unit" else f"the {self.kind} train"
        return f"{what} {quoted(self.awaited.train.name)}"

    def left_out(self, why: str) -> str:
        return f"{self.waiting} does not wait for {self.pre_train}: {why}"


def legs(trains: Iterable[Train]) -> Iterator[tuple[Visit, Visit]]:
    """Each departure, with the arrival that follows it."""
    for train in trains:
        for at in range(1, len(train.stops)):
            yield Visit(train, at - 1), Visit(train, at)
