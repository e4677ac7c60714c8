"""Which routine each section of the railway program belongs to."""

from pegasus.checking.diagnosis.steps import (
    COUNTING,
    DELAY,
    DEPARTURE,
    END_OF_RUN,
    NEW_RUN,
    PRINTING,
    READING,
    SEARCH,
)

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
