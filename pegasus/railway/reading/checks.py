"""What must hold between the lines of a timetable."""

from __future__ import annotations

from graphlib import CycleError, TopologicalSorter
from itertools import pairwise, product

from pegasus.railway.reading.findings import Findings
from pegasus.railway.timetable import DAY, LATEST, Call, Key, Timetable, clock

LONGEST_SLACK = 18 * 60  # a pre-train may come in the morning for a train at night, but no earlier


def check_timetable(timetable: Timetable, findings: Findings, refused: dict[int, Key]) -> None:
    """A line already known to be wrong is not blamed again, nor are others because of it."""
    wrong = {problem.line or 0 for problem in findings.errors}
    # A wrong line may be a call that seems to be missing. Here 0 stands for any number.
    keys = refused | {call.line or 0: (call.train, call.station) for call in timetable.calls}
    unread = {keys.get(line, (0, 0)) for line in wrong}
    _check_trains(timetable, findings, wrong)
    _warn_of_slips([call for call in timetable.calls if call.line not in wrong], findings)
    for call in timetable.calls:
        if call.pre_train and call.station:
            _check_pre_train(timetable, call, findings, wrong, unread)
    _check_for_circles(Timetable(tuple(call for call in timetable.calls if call.train)), findings)


def _check_trains(timetable: Timetable, findings: Findings, wrong: set[int]) -> None:
    calls = [call for call in timetable.calls if call.train]
    begun = {call.train: call.line for call in calls[:1]}
    for before, call in pairwise(calls):
        same_train = before.train == call.train
        sound = before.line not in wrong and call.line not in wrong
        starts_again = sound and before.departure is None and call.arrival is None
        if call.train in begun and (starts_again or not same_train):
            findings.error(
                call.line,
                f"train {call.train} is listed in two places, here and from line"
                f" {begun[call.train]}: keep its calls together, or give one part another number",
            )
        elif same_train and before.departure is None and before.line not in wrong:
            cause = f"{before} has no departure, but the train goes on: give the time"
            findings.error(before.line, cause)
        elif same_train and call.arrival is None and call.line not in wrong:
            cause = (
                f"{call} has no arrival, which only a train's first call may lack: give the time"
            )
            findings.error(call.line, cause)
        begun.setdefault(call.train, call.line)


def _warn_of_slips(calls: list[Call], findings: Findings) -> None:
    """The rules allow these, but they are seldom meant."""
    first: dict[Call, Call] = {}
    for before, call in zip([None, *calls], calls, strict=False):
        if (same := first.setdefault(call, call)) is not call:
            cause = f"{call} repeats line {same.line}, so the train calls there twice"
            findings.warn(call.line, f"{cause}: take out one line")
        elif before and before.train == call.train:
            left, due = before.departure, call.arrival
            if left is not None and due is not None and 0 < max(0, left - due) % DAY < DAY // 2:
                findings.warn(
                    call.line,
                    f"{call} is due at {clock(due)}, before it leaves station {before.station} at"
                    f" {clock(left)} (line {before.line}): check the times, and the lines' order",
                )


def _check_pre_train(
    timetable: Timetable, call: Call, findings: Findings, wrong: set[int], unread: set[Key]
) -> None:
    position = timetable.index.get((call.pre_train, call.station))
    name = f"pre-train {call.pre_train}"
    if call.departure is None and call.line not in wrong:
        findings.warn(call.line, f"{name} is ignored, because {call} has no departure")
    elif call.pre_train == call.train:
        cause = f"train {call.train} is its own pre-train: name another train, or 00 for none"
        findings.error(call.line, cause)
    elif position is None:
        if unread.isdisjoint(product((call.pre_train, 0), (call.station, 0))):
            others = [
                t for t, s in timetable.index if s == call.station and t not in (0, call.train)
            ]
            choice = (
                f"name one that does ({', '.join(map(str, others))}), or" if others else "write"
            )
            cause = f"{name} does not call at station {call.station}: {choice} 00 for none"
            findings.error(call.line, cause)
    elif (other := timetable.calls[position]).line not in wrong:
        due = other.departure if other.arrival is None else other.arrival
        if due is None:
            cause = f"{name} has neither time at station {call.station}"
            findings.error(call.line, f"{cause}: give it one, on line {other.line}")
        elif call.departure is not None and _suggests_midnight(due, call.departure):
            findings.warn(
                call.line,
                f"{call} leaves at {clock(call.departure)}, but its {name} is due at {clock(due)}"
                f" (line {other.line}): if midnight lies between them, write"
                f" {clock(min(due, call.departure) + DAY)}",
            )


def _suggests_midnight(due: int, departure: int) -> bool:
    far_apart = due - departure > DAY // 2 or departure - due > LONGEST_SLACK
    return far_apart and min(due, departure) + DAY <= LATEST


def _check_for_circles(timetable: Timetable, findings: Findings) -> None:
    calls = timetable.calls
    awaited = {
        position: timetable.index[call.pre_train, call.station]
        for position, call in enumerate(calls)
        if call.station
        and call.pre_train != call.train
        and (call.pre_train, call.station) in timetable.index
    }
    while circle := _circle(timetable, awaited):
        first = circle.index(min(circle))
        waiting = [calls[position] for position in circle[first:] + circle[:first]]
        waits = [f"{call} waits for train {call.pre_train} (line {call.line})" for call in waiting]
        cause = f"trains wait for one another in a circle: {'; '.join(waits)}"
        findings.error(waiting[0].line, f"{cause}. Take out one of these pre-trains")
        for position in circle:
            del awaited[position]


def _circle(timetable: Timetable, awaited: dict[int, int]) -> list[int]:
    """The positions of calls that each wait for the next one's train, if there are any."""
    calls = timetable.calls
    leaves_after = {
        at: [each - 1 for each in (at, awaited.get(at, at)) if not timetable.is_first(each)]
        for at in range(len(calls))
    }
    try:
        TopologicalSorter(leaves_after).prepare()
    except CycleError as error:
        steps = pairwise(reversed(error.args[1]))
        return [one for one, other in steps if calls[one].train != calls[other].train]
    return []
