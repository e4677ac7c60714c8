"""The parts of the railway program, as a diagnosis names them."""

from __future__ import annotations

from typing import NamedTuple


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
    READING: "start begin_timetable check_table begin_histograms clear_histograms next_delay",
    NEW_RUN: "new_run",
    SEARCH: "train_search from_the_top at_next_call unmarked seek_pre_train pre_train_found"
    " must_wait all_marked",
    DEPARTURE: "departure_time departure_too_late departure_exit next_arrival arrival_too_late"
    " set_marker marked",
    DELAY: "running_delay",
    END_OF_RUN: "end_of_run nothing_to_print another_run finished",
    COUNTING: "count_delays",
    PRINTING: "print_timetable print_histograms",
}
STEPS = {label: routine for routine, labels in _STEPS.items() for label in labels.split()}

_SECTIONS = {
    READING: "parameter_tape timetable_tape check_table histogram_tape clear_histograms delay_tape"
    " find_call read_line read_time",
    NEW_RUN: "new_run",
    SEARCH: "train_search",
    DEPARTURE: "departure_time departure_exit",
    DELAY: "running_delay random_delay",
    END_OF_RUN: "end_of_run another_run",
    COUNTING: "count_delays",
    PRINTING: "print_timetable print_line print_times print_histograms next_group print_headings"
    " print_rows printing print_call",
}
SECTIONS = {name: routine for routine, names in _SECTIONS.items() for name in names.split()}
