"""What the operator does to a job before it is punched, and undoes in what is printed.

The program knows only numbers up to 31, scheduled times and listed delays. So trains and stations
are renumbered, recovery margins become working times, and delays by percentage go on the tape.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import count

from pegasus.context import current
from pegasus.errors import InputError, Problem
from pegasus.railway.delays import proportional_delays
from pegasus.railway.job import DelayKind, Delays, Job
from pegasus.railway.names import Names
from pegasus.railway.results import Histogram, Result, Run, Times
from pegasus.railway.timetable import Call, Timetable
from pegasus.reconstruction.contract import LATEST, LIMITS, NUMBERS
from pegasus.reconstruction.limits import check_times

MAX_DELAY_TAPE = 3_000_000  # lines, which are all in memory at once
_CUT_BY_COMMAND = (
    "Cut out a part: from a feed, with import-gtfs --route, --from-time and --to-time, or"
    " --from-station and --to-station; from a file, by deleting lines. As it is, run and report"
    " can use the model, and check can confirm it on the machine in pieces"
)
_CUT_IN_A_BROWSER = "Delete trains or stations until it fits: keep a few hours, or one line, say"


class Translation:
    def __init__(self, job: Job) -> None:
        self._own = job
        timetable, working = job.timetable, job.working_timetable.calls
        by_percent = job.delay_kind is DelayKind.PERCENT
        groups = timetable.wait_groups if by_percent or job.recovery else []
        # The delay tape cannot name a train's second call at a station, so that is renumbered.
        repeated = {
            groups[at]
            for at, call in enumerate(timetable.calls)
            if by_percent and timetable.index[call.train, call.station] != at
        }
        self.numbering = Numbering(
            timetable, [each if each in repeated else None for each in groups]
        )
        # A working arrival may fall before the first midnight. Times are compared only in a group.
        earliest: dict[int, int] = {}
        for group, call in zip(groups, working, strict=False):
            earliest[group] = min(earliest.get(group, 0), call.arrival or 0)
        self._shifts = [-earliest[group] for group in groups] or [0] * len(working)

    @cached_property
    def why_too_large(self) -> str | None:
        """Why the job cannot go on the machine all at once, if it cannot."""
        job, calls, stations = self._own, self._own.timetable.calls, self.numbering.stations
        if excess := LIMITS.exceeded_by(job.timetable):
            return (
                f"the timetable has {' and '.join(excess)}, but the machine has room for"
                f" {LIMITS.trains} trains, {LIMITS.stations} stations and {LIMITS.calls} calls."
                f" {_CUT_IN_A_BROWSER if current().in_browser else _CUT_BY_COMMAND}"
            )
        if job.delay_kind is not DelayKind.PERCENT:
            return None
        advice = "use --engine model, which check can confirm on the machine in pieces"
        visits = Counter((call.train, at) for call, at in zip(calls, stations, strict=True))
        if max(stations) not in NUMBERS or max(visits.values()) > 1:
            return f"the delay tape cannot tell apart a train's two calls at one station: {advice}"
        if job.runs * len(calls) > MAX_DELAY_TAPE:
            return f"the delay tape would have over {MAX_DELAY_TAPE:,} lines: {advice}"
        return None

    @cached_property
    def job(self) -> Job:
        """The job as punched. It has no recovery, so its histograms count from working times."""
        job, own = self._own, self._own.timetable
        if self.why_too_large:
            raise InputError(Problem(own.file, None, self.why_too_large))
        numbers = (max(call.train, call.station, call.pre_train) for call in own.calls)
        if job.delay_kind is not DelayKind.PERCENT and not job.recovery and max(numbers) in NUMBERS:
            check_times(own)
            return job
        calls = zip(job.working_timetable.calls, self._shifts, strict=True)
        timetable = self.numbering.for_machine(
            Timetable(tuple(call.shifted(minutes) for call, minutes in calls))
        )
        check_times(timetable)
        keys = [(call.train, call.station) for call in timetable.calls]
        delays: Delays | None = job.delays and {
            run: {keys[own.index[key]]: minutes for key, minutes in listed.items()}
            for run, listed in job.delays.items()
        }
        if job.delay_kind is DelayKind.PERCENT:
            delays = {
                run: {
                    key: min(minutes, LATEST)  # any more is too late in any case
                    for key, minutes in zip(keys, proportional_delays(job, run), strict=True)
                    if minutes
                }
                for run in range(1, job.runs + 1)
            }
        histograms = job.histograms and tuple(keys[own.index[key]] for key in job.histograms)
        return replace(
            job,
            timetable=timetable,
            histograms=histograms,
            delays=delays,
            delay_percent=None,
            recovery=0,
        )

    @property
    def prints_as_is(self) -> bool:
        """Whether the machine's own lines are in the user's terms, with no names to put in."""
        own = self._own.timetable
        return not own.names_in_cells and self.job.timetable == own

    def restore(self, result: Result) -> Result:
        """Return a result in the user's own terms. A misprinted figure stays wrong by as much."""
        if self.job.timetable is self._own.timetable:
            return result
        if isinstance(result, Run):
            return Run(result.number, list(map(self._times, result.calls, count())))
        return Histogram(*self.numbering.own_key(*result[:2]), result.cells)

    def _times(self, printed: Times, at: int) -> Times:
        own, punched = self._own.timetable.calls[at], self.job.timetable.calls[at]
        offsets = [(punched.arrival or 0) - (own.arrival or 0), *[self._shifts[at]] * 3]
        times = zip(printed[2:], offsets, strict=True)
        return Times(
            *self.numbering.own_key(printed.train, printed.station),
            *(None if time is None else time - offset for time, offset in times),
        )


class Numbering:
    """A number that the machine can hold is kept. Any other takes the lowest that is free.

    Calls at one station that are in different `groups` are given different stations.
    """

    def __init__(self, timetable: Timetable, groups: Sequence[Hashable] = ()) -> None:
        self.timetable = timetable
        stations = [call.station for call in timetable.calls]
        places = list(zip(stations, groups or [None] * len(stations), strict=True))
        trains = _allot((train, 0) for train in timetable.trains)
        numbers = _allot(places)
        self.trains = {train: number for (train, _), number in trains.items()}
        self.stations = [numbers[place] for place in places]  # by position
        self._own_trains = {number: train for train, number in self.trains.items()}
        self._own_stations = {number: station for (station, _), number in numbers.items()}

    def for_machine(self, timetable: Timetable) -> Timetable:
        """The same calls, perhaps at other times, renumbered. Messages still use their names."""
        own = self.timetable
        trains = {new: own.train_names.label(old) for new, old in self._own_trains.items()}
        stations = {new: own.station_names.label(old) for new, old in self._own_stations.items()}
        calls = (
            replace(call, train=self.trains[call.train], station=at, pre_train=self._pre(call))
            for call, at in zip(timetable.calls, self.stations, strict=True)
        )
        return Timetable(tuple(calls), own.file, Names(trains, trains), Names(stations, stations))

    def _pre(self, call: Call) -> int:
        """One that is ignored need not be a train at all."""
        free = call.pre_train in NUMBERS and call.pre_train not in self._own_trains
        return self.trains.get(call.pre_train, call.pre_train if free else 0)

    def own_key(self, train: int, station: int) -> tuple[int, int]:
        """A faulty program may give a number that it never had, and that is left as it is."""
        return self._own_trains.get(train, train), self._own_stations.get(station, station)

    def own_call(self, call: Call) -> Call:
        train, station = self.own_key(call.train, call.station)
        pre_train = self._own_trains.get(call.pre_train, call.pre_train)
        return Call(train, station, call.arrival, call.departure, pre_train, call.crossing)

    def legend(self) -> list[str]:
        """What the teleprinter's numbers stand for, where the file does not use them itself."""
        kinds = (
            ("train", self._own_trains, self.timetable.train_names),
            ("station", self._own_stations, self.timetable.station_names),
        )
        return [
            f"{kind} {number:02} is {names.label(old)}"
            for kind, numbers, names in kinds
            for number, old in sorted(numbers.items())
            if number != old or old in names.unnumbered
        ]


def _allot(wanted: Iterable[tuple[int, Hashable]]) -> dict[tuple[int, Hashable], int]:
    """Each is an own number and a group. The first with a number that fits keeps it."""
    keys = list(dict.fromkeys(wanted))
    keepers = {key[0]: key for key in reversed(keys) if key[0] in NUMBERS}
    free = (number for number in count(1) if number not in keepers)
    return {key: key[0] if keepers.get(key[0]) == key else next(free) for key in keys}
