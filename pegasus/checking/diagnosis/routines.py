"""The parts of the railway program, as a diagnosis names them."""

from __future__ import annotations

from typing import NamedTuple

from pegasus.reconstruction.contract import Label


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
