"""What must hold between the lines of a timetable."""

from __future__ import annotations

from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

from pegasus.railway.reading.findings import Findings
from pegasus.railway.timetable import DAY, LATEST, Call, Timetable, clock

LONGEST_SLACK = 18 * 60  # a pre-train may come in the morning for a train at night, but no earlier


def check_timetable(timetable: Timetable, findings: Findings) -> None:
    """A line already known to be wrong is not blamed again, nor are others because of it."""
    wrong = {problem.line or 0 for problem in findings.errors}
    # A line that could not be read at all may be the call that seems to be missing.
    complete = wrong <= {call.line for call in timetable.calls if call.train and call.station}
    _check_trains(timetable, findings, wrong)
    for call in timetable.calls:
        if call.pre_train and call.line not in wrong:
            _check_pre_train(timetable, call, findings, wrong, complete)
    if complete and len(timetable.trains) == sum(
        map(timetable.is_first, range(len(timetable.calls)))
    ):
        _check_for_circle(timetable, findings)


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


def _check_pre_train(
    timetable: Timetable, call: Call, findings: Findings, wrong: set[int], complete: bool
) -> None:
    position = timetable.index.get((call.pre_train, call.station))
    name = f"pre-train {call.pre_train}"
    if call.departure is None:
        findings.warn(call.line, f"{name} is ignored, because {call} has no departure")
    elif call.pre_train == call.train:
        cause = f"train {call.train} is its own pre-train: name another train, or 00 for none"
        findings.error(call.line, cause)
    elif position is None:
        if complete:
            others = [t for t, s in timetable.index if s == call.station and t != call.train]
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
        elif _suggests_midnight(due, call.departure):
            findings.warn(
                call.line,
                f"{call} leaves at {clock(call.departure)}, but its {name} is due at {clock(due)}"
                f" (line {other.line}): if midnight lies between them, write"
                f" {clock(min(due, call.departure) + DAY)}",
            )


def _suggests_midnight(due: int, departure: int) -> bool:
    far_apart = due - departure > DAY // 2 or departure - due > LONGEST_SLACK
    return far_apart and min(due, departure) + DAY <= LATEST


def _check_for_circle(timetable: Timetable, findings: Findings) -> None:
    calls = timetable.calls
    leaves_after: dict[int, list[int]] = {}
    for position, call in enumerate(calls):
        arrivals = [position]
        if call.waits and call.pre_train != call.train:
            arrivals.append(timetable.index.get((call.pre_train, call.station), position))
        leaves_after[position] = [each - 1 for each in arrivals if not timetable.is_first(each)]
    try:
        TopologicalSorter(leaves_after).prepare()
    except CycleError as error:
        steps = pairwise(calls[position] for position in reversed(error.args[1]))
        waiting = [call for call, awaited in steps if call.train != awaited.train]
        first = waiting.index(min(waiting, key=lambda call: call.line or 0))
        waits = [
            f"{call} waits for train {call.pre_train} (line {call.line})"
            for call in waiting[first:] + waiting[:first]
        ]
        cause = f"trains wait for one another in a circle: {'; '.join(waits)}"
        findings.error(waiting[first].line, f"{cause}. Take out one of these pre-trains")
