"""Following a replay from step to step, so that a fault is laid to the right routine."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple, NoReturn

from pegasus.checking.diagnosis.replay import Moment, Replay
from pegasus.computer.debugger.breakpoints import TriggerSet
from pegasus.computer.machine import StopReason
from pegasus.computer.operating import describe
from pegasus.reconstruction.contract import Label
from pegasus.reconstruction.emulation import Watchdog


class Routine(NamedTuple):
    name: str
    it: str = "it"


SEARCH = Routine("the Train Searching Routine")
DEPARTURE = Routine("the Departure Time Routine")
DELAY = Routine("the routines for the running delay", "they")
READING = Routine("the routines that read the tapes", "they")
NEW_RUN = Routine("the routine that starts a run")
END_OF_RUN = Routine("the routines that end a run", "they")
COUNTING = Routine("the routine that counts the delays")
PRINTING = Routine("the printing routines", "they")

# The labels at which one step of the work ends and the next begins.
_STEPS = {
    READING: [
        Label.START,
        Label.BEGIN_TIMETABLE,
        Label.CHECK_TABLE,
        Label.BEGIN_HISTOGRAMS,
        Label.CLEAR_HISTOGRAMS,
        Label.NEXT_DELAY,
    ],
    NEW_RUN: [Label.NEW_RUN],
    SEARCH: [
        Label.TRAIN_SEARCH,
        Label.FROM_THE_TOP,
        Label.AT_NEXT_CALL,
        Label.UNMARKED,
        Label.SEEK_PRE_TRAIN,
        Label.PRE_TRAIN_FOUND,
        Label.MUST_WAIT,
        Label.ALL_MARKED,
    ],
    DEPARTURE: [
        Label.DEPARTURE_TIME,
        Label.DEPARTURE_TOO_LATE,
        Label.DEPARTURE_EXIT,
        Label.NEXT_ARRIVAL,
        Label.ARRIVAL_TOO_LATE,
        Label.SET_MARKER,
        Label.MARKED,
    ],
    DELAY: [Label.RUNNING_DELAY],
    END_OF_RUN: [Label.END_OF_RUN, Label.NOTHING_TO_PRINT, Label.ANOTHER_RUN, Label.FINISHED],
    COUNTING: [Label.COUNT_DELAYS],
    PRINTING: [Label.PRINT_TIMETABLE, Label.PRINT_HISTOGRAMS],
}
STEPS = {label: routine for routine, labels in _STEPS.items() for label in labels}


@dataclass(frozen=True)
class Cause:
    """The first step that went wrong."""

    routine: Routine
    finding: str
    start: Moment
    end: int  # how many orders had been obeyed when it was seen to be wrong
    run: int


class Ended(Exception):
    """The following is over: at a wrong step, or at a stop where the job should end."""

    def __init__(self, cause: Cause | None = None) -> None:
        self.cause = cause


class Steps:
    """A step runs from one label to the next. It is in hand until its work has been checked."""

    def __init__(self, replay: Replay) -> None:
        self._replay = replay
        self._trigger_set = TriggerSet(replay.program.breakpoints(STEPS))
        self._routine, self._start = READING, replay.moment()
        self._reached: Label | None = None

    def reach(self, label: Label, passing: Label | None = None) -> None:
        """Take the next step, which should end at this label."""
        self._begin()
        reached, watchdog = self._next(label), None
        while reached == passing:
            watchdog = watchdog or Watchdog(self._replay.job, self._replay.program)
            if watchdog.gives_up(self._replay.operator):
                self._looped(label)
            reached = self._next(label)
        if reached != label:
            self.did(f"went on to {reached}, and not to {label}")
        if self._replay.machine.ovr:
            self.did("left OVR set")

    def pass_to(self, label: Label) -> None:
        """Go on to a label, from wherever the replay is, with no questions asked."""
        (there,) = self._replay.program.breakpoints([label])
        if self._replay.machine.place not in there.places:
            pause = self._replay.pause(TriggerSet([there]))
            if not pause or pause.stop:
                raise Ended
        self._reached = label

    def stop(self) -> NoReturn:
        """The next order should end the job."""
        self._begin()
        stop = self._replay.machine.step()
        if not stop or stop.reason is not StopReason.STOP_ORDER:
            self.did("did not stop")
        raise Ended

    def did(self, wrong: str) -> NoReturn:
        self.found(f"{self._routine.it} {wrong}")

    def found(self, finding: str) -> NoReturn:
        replay = self._replay
        raise Ended(Cause(self._routine, finding, self._start, replay.machine.orders, replay.run))

    def _begin(self) -> None:
        if self._reached:
            self._routine, self._start = STEPS[self._reached], self._replay.moment()

    def _next(self, wanted: Label) -> Label:
        pause = self._replay.pause(self._trigger_set)
        if not pause:
            self._looped(wanted)
        if pause.stop:
            self.did(f"stopped before {wanted} ({describe(pause.stop, self._replay.program)})")
        self._reached = Label(pause.hits[0].trigger.name)
        return self._reached

    def _looped(self, wanted: Label) -> NoReturn:
        self.did(f"went round in a loop, and never came to {wanted}")
