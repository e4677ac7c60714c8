"""Cutting a job of any size into ordinary jobs that fit the machine. See docs/regression.md.

A piece has stretches of trains, and a stand-in for each call outside a stretch on which it depends.
The stand-in brings in the model's time on the delay tape. Every departure and arrival is worked out
in some piece, and none depends on itself, so if the machine agrees in all the pieces then it would
in the whole.

Times are compared only between a call and its pre-train's. So each call gets a station of its own,
and its times may be moved by any amount that brings them within a word.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from pegasus.railway.job import Job
from pegasus.railway.names import Names
from pegasus.railway.timetable import DAY, Call, Key, Timetable
from pegasus.reconstruction.contract import LATEST, NUMBERS

ORIGIN = NUMBERS[-1]  # the station from which stand-ins set out, at 00.00
# A time that is further than this from a departure cannot have decided it: c, w and m are smaller.
REACH = 600


class ModelRun(NamedTuple):
    """A run as the model has it, by position."""

    number: int
    delays: list[int]
    arrivals: list[int]
    departures: list[int]

    def times(self, field: str) -> list[int]:
        return self.arrivals if field == "arrival" else self.departures


class ExpectedTime(NamedTuple):
    """A time that a piece works out for the whole job."""

    line: int  # its position in the piece
    position: int  # and in the job
    field: str
    shift: int  # the minutes that were taken off it


class Piece(NamedTuple):
    job: Job
    runs: Sequence[ModelRun]  # those of the whole job for which its own stand
    expected: list[ExpectedTime]


def cut(job: Job, runs: Sequence[ModelRun]) -> Iterator[Piece]:
    """Yield the pieces of these runs. The search is quadratic, so each has only about 30 calls."""
    counted = {job.timetable.index[key] for key in job.histograms or ()}
    legs: list[_Leg] = []
    stations = trains = 0
    for at, call in enumerate(job.working_timetable.calls):
        if call.departure is None:
            continue
        if not (leg := _leg(job, runs, at)).fits:
            for run in runs:
                yield _piece(job, [run], [_leg(job, [run], at).narrowed()], counted)
            continue
        if stations + 2 >= ORIGIN or trains + 2 > len(NUMBERS):
            yield _piece(job, runs, legs, counted)
            legs, stations, trains = [], 0, 0
        begins = not (legs and legs[-1].leads_to(leg))
        stations, trains = stations + 1 + begins, trains + begins + call.waits
        legs.append(leg)
    if legs:
        yield _piece(job, runs, legs, counted)


class _Arrival(NamedTuple):
    call: Call
    times: list[int]  # by run


@dataclass(frozen=True)
class _Leg:
    """A departure and the arrival after it, with the arrivals that they depend on."""

    at: int
    own: _Arrival
    awaited: _Arrival | None
    departures: list[int]
    following: Call | None
    delays: list[int]

    def leads_to(self, other: _Leg) -> bool:
        return self.following is not None and other.at == self.at + 1

    @property
    def due(self) -> int:
        return self.own.call.departure or 0

    @cached_property
    def times(self) -> list[int]:
        """All that must fit in a word together. A fictitious arrival is never punched."""
        times = [self.due, *self.departures]
        for call, actual in filter(None, (self.own, self.awaited)):
            times += [call.departure or 0] if call.arrival is None else [call.arrival, *actual]
        return times

    @cached_property
    def next_times(self) -> list[int]:
        due = (self.following and self.following.arrival) or 0
        runs = zip(self.departures, self.delays, strict=True)
        return [due, *(due + time - self.due + delay for time, delay in runs)]

    @property
    def fits(self) -> bool:
        return all(max(each) - min(each) <= LATEST for each in (self.times, self.next_times))

    def narrowed(self) -> _Leg:
        """For one run, with every time brought within reach of the departure, which is unchanged.

        Lateness that is taken out here goes into the next scheduled arrival.
        """
        (departure,), (delay,) = self.departures, self.delays
        due, kept = max(self.due, departure - REACH), min(delay, REACH)

        def near(arrival: _Arrival) -> _Arrival:
            time = min(max(arrival.times[0], departure - REACH), departure + REACH)
            return _Arrival(replace(arrival.call, arrival=min(time, due), departure=due), [time])

        return replace(
            self,
            own=near(self.own),
            awaited=self.awaited and near(self.awaited),
            following=self.following and self.following.shifted(due - self.due + delay - kept),
            delays=[kept],
        )


def _leg(job: Job, runs: Sequence[ModelRun], at: int) -> _Leg:
    timetable = job.working_timetable
    calls, call = timetable.calls, timetable.calls[at]

    def arrival(position: int) -> _Arrival:
        return _Arrival(calls[position], [run.arrivals[position] for run in runs])

    goes_on = at + 1 < len(calls) and not timetable.is_first(at + 1)
    return _Leg(
        at,
        arrival(at),
        arrival(timetable.index[call.pre_train, call.station]) if call.waits else None,
        [run.departures[at] for run in runs],
        calls[at + 1] if goes_on else None,
        [run.delays[at + 1] if goes_on else 0 for run in runs],
    )


def _shift(times: list[int]) -> int:
    """Return the minutes to subtract so that these times fit a word: 0 if possible, else days."""
    days = min(times) // DAY * DAY
    shifts = (0, days, min(times))
    return next(each for each in shifts if each <= min(times) and max(times) - each <= LATEST)


class _Builder:
    def __init__(self, job: Job, runs: int) -> None:
        self.own = job.timetable
        self.calls: list[Call] = []
        self.delays: dict[int, dict[Key, int]] = {run: {} for run in range(1, runs + 1)}
        self.trains: dict[int, str] = {}
        self.stations = {ORIGIN: "of origin"}

    def new_train(self, own: int) -> int:
        self.trains[len(self.trains) + 1] = self.own.train_names.label(own)
        return len(self.trains)

    def new_station(self, own: int) -> int:
        self.stations[len(self.stations)] = self.own.station_names.label(own)
        return len(self.stations) - 1

    def add(self, call: Call, delays: Sequence[int] = ()) -> int:
        for run, minutes in enumerate(delays, 1):
            if minutes:
                self.delays[run][call.train, call.station] = minutes
        self.calls.append(call)
        return len(self.calls) - 1

    def bring_in(self, call: Call, arrival: _Arrival) -> int:
        """A train's first call in the piece, at which it arrives when the model says."""
        if (due := arrival.call.arrival) is None:
            return self.add(call)
        self.add(Call(call.train, ORIGIN, None, 0))
        return self.add(call, [time - due for time in arrival.times])


def _piece(job: Job, runs: Sequence[ModelRun], legs: list[_Leg], counted: set[int]) -> Piece:
    piece, expected = _Builder(job, len(runs)), []
    stand_ins: list[tuple[Call, _Arrival]] = []
    for before, leg, after in zip([None, *legs], legs, [*legs[1:], None], strict=False):
        shift, own = _shift(leg.times), leg.own.call
        station, pre_train = piece.new_station(own.station), 0
        if awaited := leg.awaited:
            other, pre_train = awaited.call.shifted(-shift), piece.new_train(own.pre_train)
            departure = other.departure if other.arrival is None else None
            stand_ins.append((Call(pre_train, station, other.arrival, departure), awaited))
        call = replace(own.shifted(-shift), station=station, pre_train=pre_train)
        if before and before.leads_to(leg):
            line = piece.add(replace(call, train=piece.calls[-1].train), before.delays)
            expected.append(ExpectedTime(line, leg.at, "arrival", shift))
        else:
            line = piece.bring_in(replace(call, train=piece.new_train(own.train)), leg.own)
        expected.append(ExpectedTime(line, leg.at, "departure", shift))
        if leg.following and not (after and leg.leads_to(after)):
            shift, last = _shift(leg.next_times), piece.new_station(leg.following.station)
            end = Call(piece.calls[-1].train, last, leg.next_times[0] - shift, None)
            expected.append(ExpectedTime(piece.add(end, leg.delays), leg.at + 1, "arrival", shift))
    for stand_in in stand_ins:  # last, so that the search has to change its main train for each
        piece.bring_in(*stand_in)

    lines = (c.line for c in expected if c.field == "arrival" and c.position in counted)
    histograms = tuple((piece.calls[line].train, piece.calls[line].station) for line in lines)
    trains, stations = (Names(each, unnumbered=each) for each in (piece.trains, piece.stations))
    ordinary = replace(
        job,
        timetable=Timetable(tuple(piece.calls), job.timetable.file, trains, stations),
        histograms=histograms or None,
        print_timetables=True,
        runs=len(runs),
        fixed_delay=None,
        delays=piece.delays,
        delay_percent=None,
        recovery=0,
    )
    return Piece(ordinary, runs, expected)
