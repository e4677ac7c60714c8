"""What must hold between the calls of a timetable."""

from __future__ import annotations

from collections.abc import Container, Iterator
from functools import cached_property
from itertools import pairwise, product

from pegasus.errors import ProblemLog
from pegasus.railway.timetable import DAY, Call, Key, Timetable, clock
from pegasus.wording import counted, some

MAX_SLACK = 18 * 60  # a pre-train may come in the morning for a train at night, but no earlier
LATE_MORNING = 10 * 60  # a time from then on is not taken for the end of the night
LONG_LEG, TIMES_SLOWER = 240, 4  # minutes; and beside the quickest train between those stations


def check_timetable(timetable: Timetable, log: ProblemLog, refused: dict[int, Key]) -> None:
    """Log every fault. `refused` has the train and station of each line that made no call."""
    checks = _Checks(timetable, log, refused)
    checks.check_trains()
    checks.check_legs()
    for call in timetable.calls:
        if call.pre_train and call.station:
            checks.check_pre_train(call)
    checks.check_for_circles()


def slow_leg(
    timetable: Timetable, among: Container[int] | None = None
) -> tuple[int | None, str] | None:
    """Return the line and the cause for the longest leg that another train does far sooner.

    A slip in an hour makes a leg last half a day. `among` limits it to some positions.
    """
    calls, minutes = timetable.calls, timetable.running_times
    if max(minutes) <= LONG_LEG:
        return None
    legs = {
        at: frozenset((before.station, call.station))
        for at, (before, call) in enumerate(pairwise(calls), 1)
        if before.train == call.train and not _steps_back(before, call)
    }
    quickest: dict[frozenset[int], int] = {}
    for at, ends in legs.items():
        quickest[ends] = min(minutes[at], quickest.get(ends, DAY))
    slow = [at for at in legs if minutes[at] > max(LONG_LEG, TIMES_SLOWER * quickest[legs[at]])]
    if not (slow := [at for at in slow if among is None or at in among]):
        return None
    at = max(slow, key=minutes.__getitem__)
    before, call = calls[at - 1 : at + 1]
    start, end = (timetable.station_names.label(each.station) for each in (before, call))
    cause = f"{timetable.train(call.train)} takes {minutes[at]:,} minutes from {start}"
    cause += f" at {clock(before.departure)} to {end} at {clock(call.arrival)}, where another takes"
    cause += f" {counted(quickest[legs[at]], 'minute')}"
    others = f", and those of {counted(len(slow) - 1, 'other leg')} like it" if slow[1:] else ""
    return call.line, f"{cause}: check its times, which are on the 24-hour clock{others}"


def _steps_back(before: Call, call: Call) -> bool:
    """Return whether an arrival is before the last departure, by too little to be midnight."""
    left, due = before.departure, call.arrival
    return left is not None and due is not None and 0 < max(0, left - due) % DAY < DAY // 2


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
            for each in (before, call) if same_train else ():
                if each.arrival is None and each.departure is None and each.line not in wrong:
                    cause = f"{self._said(each)} has no time"
                    self.log.error(each.line, f"{cause}: give it, or take out the line")
                    wrong.add(each.line or 0)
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

    def check_legs(self) -> None:
        """Doubt what the program's rules allow, but is seldom meant."""
        calls = [call for call in self.timetable.calls if call.line not in self.wrong]
        first: dict[Call, Call] = {}
        for before, call in zip([None, *calls], calls, strict=False):
            if (same := first.setdefault(call, call)) is not call:
                cause = f"{self._said(call)} repeats line {same.line}, so the train calls there"
                self.log.doubt(call.line, f"{cause} twice: take out one line")
            elif before and before.train == call.train and _steps_back(before, call):
                self.log.doubt(
                    call.line,
                    f"{self._said(call)} is due at {clock(call.arrival)}, before it leaves"
                    f" {self.timetable.station(before.station)} at {clock(before.departure)} (line"
                    f" {before.line}): put the order or the times right, on the 24-hour clock,"
                    f" or write {clock((call.arrival or 0) + DAY)} if it arrives on the next day",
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
                log.doubt(
                    call.line,
                    f"{self._said(call)} leaves at {clock(call.departure)}, but its {name} is due"
                    f" at {clock(due)} (line {other.line}): if midnight lies between them, write"
                    f" {clock(min(due, call.departure) + DAY)}. If not, take out the pre-train",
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
        """Return the trains at each station."""
        callers: dict[int, list[int]] = {}
        for train, station in self.timetable.index:
            callers.setdefault(station, []).append(train)
        return callers

    def _said(self, call: Call) -> str:
        return f"{self.timetable.train(call.train)} at {self.timetable.station(call.station)}"


def _suggests_midnight(due: int, departure: int) -> bool:
    far_apart = due - departure > DAY // 2 or departure - due > MAX_SLACK
    return far_apart and min(due, departure) < LATE_MORNING


def _circles(timetable: Timetable) -> Iterator[list[int]]:
    """Yield the positions of calls that each wait for the next one's train. None comes twice."""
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
