"""Stage 4: what must hold between the calls of a timetable."""

from __future__ import annotations

import re
from collections.abc import Container, Iterator
from functools import cached_property
from itertools import pairwise, product

from pegasus.errors import quoted
from pegasus.railway.names import folded
from pegasus.railway.reading.names import some
from pegasus.railway.reading.problem_log import ProblemLog
from pegasus.railway.timetable import DAY, Call, Key, Timetable, clock
from pegasus.wording import counted

LONGEST_SLACK = 18 * 60  # a pre-train may come in the morning for a train at night, but no earlier
LATE_MORNING = 10 * 60  # a time from then on is not taken for the end of the night
LONG_LEG, TIMES_SLOWER = 240, 4  # minutes; and beside the quickest train between those stations


def check_timetable(timetable: Timetable, log: ProblemLog, refused: dict[int, Key]) -> None:
    checks = _Checks(timetable, log, refused)
    checks.check_trains()
    checks.warn_of_slips()
    for call in timetable.calls:
        if call.pre_train and call.station:
            checks.check_pre_train(call)
    checks.check_for_circles()
    if not log.errors:
        _warn_of_lone_calls(timetable, log)
        _warn_of_spellings(timetable, log)


def slow_leg(
    timetable: Timetable, long_trains: Container[int] = ()
) -> tuple[int | None, str] | None:
    """Return the line and a warning for the longest leg that another train does far sooner.

    A slip in an hour makes a leg last half a day, and in a grid may even turn the train round.
    """
    if max(timetable.running_times) <= LONG_LEG:
        return None
    legs = [
        (minutes, frozenset((before.station, call.station)), before, call)
        for minutes, (before, call) in zip(
            timetable.running_times[1:], pairwise(timetable.calls), strict=True
        )
        if before.train == call.train and not _steps_back(before, call)
    ]
    quickest: dict[frozenset[int], int] = {}
    for minutes, ends, _, _ in legs:
        quickest[ends] = min(minutes, quickest.get(ends, minutes))
    slow = [leg for leg in legs if leg[0] > max(LONG_LEG, TIMES_SLOWER * quickest[leg[1]])]
    if not (slow := [leg for leg in slow if leg[3].train not in long_trains]):
        return None
    minutes, ends, before, call = max(slow, key=lambda leg: leg[0])
    start, end = (timetable.station_names.label(each.station) for each in (before, call))
    cause = f"{timetable.train(call.train)} takes {minutes:,} minutes from {start}"
    cause += f" at {clock(before.departure)} to {end} at {clock(call.arrival)}, where another takes"
    cause += f" {counted(quickest[ends], 'minute')}"
    others = f", and those of {counted(len(slow) - 1, 'other leg')} like it" if slow[1:] else ""
    return call.line, f"{cause}: check its times, which are on the 24-hour clock{others}"


def _steps_back(before: Call, call: Call) -> bool:
    """Return whether an arrival is before the last departure, by too little to be midnight."""
    left, due = before.departure, call.arrival
    return left is not None and due is not None and 0 < max(0, left - due) % DAY < DAY // 2


def _warn_of_lone_calls(timetable: Timetable, log: ProblemLog) -> None:
    """Since any word may be a name, a slip makes a new train."""
    calls, awaited = timetable.calls, {call.pre_train for call in timetable.calls}
    if len(calls) == len(timetable.trains):
        if calls[1:] and awaited == {0}:
            cause = "no train has a second call, so none can be delayed"
            log.warn(None, f"{cause}: if this is a grid, begin its row of trains with Station")
        return
    for train in sorted(timetable.train_names.unnumbered - awaited):
        first, *others = timetable.trains[train]
        if not (others or calls[first].pre_train):
            cause = f"{timetable.train(train)} calls at only one station"
            log.warn(calls[first].line, f"{cause}: check its name, and any like it", once="lone")


def _warn_of_spellings(timetable: Timetable, log: ProblemLog) -> None:
    first: dict[str, str] = {}
    for station in sorted(timetable.station_names.unnumbered):
        name = timetable.station_names[station]
        if (other := first.setdefault(re.sub(r"\W", "", folded(name)), name)) != name:
            cause = f"{quoted(other)} and {quoted(name)} are taken for two stations"
            log.warn(None, f"{cause}: spell them alike if they are one")


class _Checks:
    """A line already known to be wrong is not blamed again, nor are others because of it."""

    def __init__(self, timetable: Timetable, log: ProblemLog, refused: dict[int, Key]) -> None:
        self.timetable, self.log = timetable, log
        self.wrong = {problem.line or 0 for problem in log.errors}
        # A wrong line may be a call that seems to be missing. Here 0 stands for any number.
        keys = refused | {
            call.line: (call.train, call.station)
            for call in timetable.calls
            if call.line in self.wrong
        }
        self.unread = {keys.get(line, (0, 0)) for line in self.wrong}

    def check_trains(self) -> None:
        calls, wrong = [call for call in self.timetable.calls if call.train], self.wrong
        begun = {call.train: call.line for call in calls[:1]}
        for before, call in pairwise(calls):
            same_train = before.train == call.train
            sound = before.line not in wrong and call.line not in wrong
            starts_again = sound and before.departure is None and call.arrival is None
            if call.train in begun and (starts_again or not same_train):
                self.log.error(
                    call.line,
                    f"{self.timetable.train(call.train)} is listed in two places, here and from"
                    f" line {begun[call.train]}: keep its calls together, or give one part another"
                    " number or name",
                )
            elif same_train and before.departure is None and before.line not in wrong:
                cause = f"{self._said(before)} has no departure, but the train goes on"
                self.log.error(before.line, f"{cause}: give the time")
            elif same_train and call.arrival is None and call.line not in wrong:
                cause = f"{self._said(call)} has no arrival, which only a train's first call may"
                self.log.error(call.line, f"{cause} lack: give the time")
            begun.setdefault(call.train, call.line)

    def warn_of_slips(self) -> None:
        """The rules allow these, but they are seldom meant."""
        calls = [call for call in self.timetable.calls if call.line not in self.wrong]
        first: dict[Call, Call] = {}
        for before, call in zip([None, *calls], calls, strict=False):
            if (same := first.setdefault(call, call)) is not call:
                cause = f"{self._said(call)} repeats line {same.line}, so the train calls there"
                self.log.warn(call.line, f"{cause} twice: take out one line")
            elif before and before.train == call.train and _steps_back(before, call):
                self.log.warn(
                    call.line,
                    f"{self._said(call)} is due at {clock(call.arrival)}, before it leaves"
                    f" {self.timetable.station(before.station)} at {clock(before.departure)} (line"
                    f" {before.line}): check the times, and the lines' order",
                )

    def check_pre_train(self, call: Call) -> None:
        timetable, log = self.timetable, self.log
        position = timetable.index.get((call.pre_train, call.station))
        name, station = f"pre-{timetable.train(call.pre_train)}", timetable.station(call.station)
        if call.departure is None and call.line not in self.wrong:
            log.warn(call.line, f"{name} is ignored, because {self._said(call)} has no departure")
        elif call.pre_train == call.train:
            cause = f"{timetable.train(call.train)} is its own pre-train"
            log.error(call.line, f"{cause}: name another train, or 00 for none")
        elif position is None:
            if self.unread.isdisjoint(product((call.pre_train, 0), (call.station, 0))):
                callers = (each for each in self._callers[call.station] if each != call.train)
                others = some(map(timetable.train_names.label, filter(None, callers)))
                choice = f"name one that does ({others}), or" if others else "write"
                log.error(call.line, f"{name} does not call at {station}: {choice} 00 for none")
        elif (other := timetable.calls[position]).line not in self.wrong:
            due = other.departure if other.arrival is None else other.arrival
            if due is None:
                cause = f"{name} has neither time at {station}"
                log.error(call.line, f"{cause}: give it one, on line {other.line}")
            elif call.departure is not None and _suggests_midnight(due, call.departure):
                log.warn(
                    call.line,
                    f"{self._said(call)} leaves at {clock(call.departure)}, but its {name} is due"
                    f" at {clock(due)} (line {other.line}): if midnight lies between them, write"
                    f" {clock(min(due, call.departure) + DAY)}",
                )

    def check_for_circles(self) -> None:
        known = self.timetable
        if self.wrong:
            known = Timetable(tuple(call for call in known.calls if call.train))
        for circle in _circles(known):
            first = circle.index(min(circle))
            waiting = [known.calls[position] for position in circle[first:] + circle[:first]]
            waits = [
                f"{self._said(call)} waits for {self.timetable.train(call.pre_train)}"
                f" (line {call.line})"
                for call in waiting[:31]
            ]
            waits += [f"and {len(waiting) - 31:,} more"] if waiting[31:] else []
            cause = f"trains wait for one another in a circle: {'; '.join(waits)}"
            self.log.error(waiting[0].line, f"{cause}. Take out one of these pre-trains")

    @cached_property
    def _callers(self) -> dict[int, list[int]]:
        """The trains at each station."""
        callers: dict[int, list[int]] = {}
        for train, station in self.timetable.index:
            callers.setdefault(station, []).append(train)
        return callers

    def _said(self, call: Call) -> str:
        return f"{self.timetable.train(call.train)} at {self.timetable.station(call.station)}"


def _suggests_midnight(due: int, departure: int) -> bool:
    far_apart = due - departure > DAY // 2 or departure - due > LONGEST_SLACK
    return far_apart and min(due, departure) < LATE_MORNING


def _circles(timetable: Timetable) -> Iterator[list[int]]:
    """The positions of calls that each wait for the next one's train. None is in two circles."""
    calls = timetable.calls
    awaited = {
        position: timetable.index[call.pre_train, call.station]
        for position, call in enumerate(calls)
        if call.pre_train not in (0, call.train)
        and call.station
        and (call.pre_train, call.station) in timetable.index
    }
    # An arrival is settled once the departure before it is. A train's first needs nothing.
    settled = [timetable.is_first(position) for position in range(len(calls))] + [True]
    for start in awaited.copy():
        path, on_path = [start], {start}  # departures, each of which needs the next
        while path:
            at = path[-1]
            needed = awaited.get(at, at) if settled[at] else at
            if settled[needed]:
                settled[at + 1] = True
                on_path.remove(path.pop())
            elif needed - 1 not in on_path:
                path.append(needed - 1)
                on_path.add(needed - 1)
            else:
                loop = [needed - 1]
                while path[-1] != needed - 1:
                    loop.append(path.pop())
                    on_path.remove(loop[-1])
                steps = pairwise([needed - 1, *reversed(loop)])
                circle = [one for one, other in steps if calls[one].train != calls[other].train]
                yield circle
                for position in circle:
                    del awaited[position]
