"""The last time that a word can hold. In a job that fits the machine, it binds every engine."""

from __future__ import annotations

from pegasus.errors import Problem, raise_if_any
from pegasus.railway.results import Fault
from pegasus.railway.timetable import Timetable, clock
from pegasus.reconstruction.contract import LATEST, LIMITS


class TooLate(Fault):
    """An actual time that no train-station-word can hold."""

    def __init__(
        self, timetable: Timetable, run: int, position: int, departs: bool, changed: bool = False
    ) -> None:
        call = timetable.calls[position]
        verb, scheduled = ("leave", call.departure) if departs else ("reach", call.arrival)
        cause = (
            f"in run {run}, {timetable.train(call.train)} would {verb}"
            f" {timetable.station(call.station)}, due at {clock(scheduled)}, after {clock(LATEST)}"
        )
        self.fact = str(Problem(timetable.file, call.line, cause))
        advice = (
            "check the changed program against the model, since it may be the cause"
            if changed
            else "use smaller delays or a shorter compulsory stop, or take the same number of"
            " hours off every time"
        )
        super().__init__(
            f"{self.fact}. That is the latest time that the machine can hold: {advice}"
        )


def fits(timetable: Timetable) -> bool:
    return not LIMITS.exceeded_by(timetable)


def check_times(timetable: Timetable) -> None:
    problems = []
    for call in timetable.calls:
        for what, time in (("arrival", call.arrival), ("departure", call.departure)):
            if time and time > LATEST:
                cause = (
                    f"the {what} '{clock(time)}' is past {clock(LATEST)}, the latest time that the"
                    " machine can hold: write it as a time of day, with no + or date"
                )
                problems.append(Problem(timetable.file, call.line, cause))
    raise_if_any(problems)
