"""All that Python relies on in program/railway. No other module spells one of its names.

Each use of a `RailwayProgram` asks for the names that it needs.
"""

from __future__ import annotations

from enum import Enum, IntEnum, StrEnum, auto

from pegasus.computer.machine.words import DIGITS
from pegasus.railway.job import FIGURES, Limits
from pegasus.railway.timetable import Call


class Label(StrEnum):
    """Of orders."""

    # Reading the tapes
    START = auto()
    BEGIN_TIMETABLE = auto()
    CHECK_TABLE = auto()
    BEGIN_HISTOGRAMS = auto()
    CLEAR_HISTOGRAMS = auto()
    DELAY_TAPE = auto()
    NEXT_DELAY = auto()
    # The start of a run
    NEW_RUN = auto()
    RUN_BEGUN = auto()
    # The Train Searching Routine: X2 points to the main train's call, and X3 to the pre-train's
    TRAIN_SEARCH = auto()
    FROM_THE_TOP = auto()
    AT_NEXT_CALL = auto()
    EXAMINE = auto()
    PASS_OVER = auto()
    UNMARKED = auto()
    SEEK_PRE_TRAIN = auto()
    PRE_TRAIN_FOUND = auto()
    MUST_WAIT = auto()
    STARTS_HERE = auto()
    NO_PRE_TRAIN = auto()
    PRE_TRAIN_ARRIVED = auto()
    ALL_MARKED = auto()
    # The Departure Time Routine
    DEPARTURE_TIME = auto()
    COMPULSORY = auto()
    PROVISIONAL = auto()
    CROSSING = auto()
    MEETING = auto()
    WAIT_UNTIL = auto()
    DEPARTURE_KNOWN = auto()
    DEPARTURE_TOO_LATE = auto()
    DEPARTURE_EXIT = auto()
    NEXT_ARRIVAL = auto()
    ARRIVAL_KNOWN = auto()
    ARRIVAL_TOO_LATE = auto()
    SET_MARKER = auto()
    MARKED = auto()
    # The running delay, which is left in X6
    RUNNING_DELAY = auto()
    FIXED = auto()
    LISTED = auto()
    RANDOM_DELAY = auto()
    # The end of a run
    END_OF_RUN = auto()
    PRINT_TIMETABLE = auto()
    COUNT_DELAYS = auto()
    NOTHING_TO_PRINT = auto()
    ANOTHER_RUN = auto()
    PRINT_HISTOGRAMS = auto()
    FINISHED = auto()


class Variable(StrEnum):
    """Labels of words of data."""

    PARAMETERS = auto()  # a block, kept in the computing store while a run is worked out
    RUNS = auto()
    SEED = auto()
    FIXED_DELAY = auto()
    COMPULSORY_STOP = auto()
    CHANGING_TIME = auto()
    MAXIMUM_STOP = auto()
    MEAN_DELAY = auto()
    DEVIATION = auto()
    FIELDS = auto()  # another such block
    RUN_NUMBER = auto()
    DELAYS_LISTED = auto()
    HISTOGRAM_COUNT = auto()
    LINE_LINK = auto()


class Constant(Enum):
    """The layout of the drum. Each is written as the source writes it."""

    TABLE = auto()  # train-station-words, with a zero word after each train
    ACTUAL = auto()  # how far after such a word its actual times are
    HISTOGRAM_LIST = auto()
    CELLS = auto()

    def __str__(self) -> str:
        return self.name


class Switch(IntEnum):
    NO_TIMETABLES = 0
    NO_HISTOGRAMS = 1
    FIXED_DELAY = 2
    DELAYS_FROM_TAPE = 3


class Activity(StrEnum):
    """What the program is doing, in words for a visitor."""

    READING = "Reading the data tapes"
    WORKING = "Working out run {run}"
    PUNCHING = "Punching the results"


# The names of the routines, by what they do. A changed program need not keep them.
_ROUTINES = {
    Activity.READING: "parameter_tape timetable_tape check_table histogram_tape clear_histograms"
    " delay_tape find_call read_line read_time",
    Activity.WORKING: "train_search departure_time departure_exit running_delay random_delay"
    " new_run end_of_run another_run count_delays",
    Activity.PUNCHING: "print_timetable print_line print_times print_histograms next_group"
    " print_headings print_rows printing print_call",
}
ACTIVITIES = {name: activity for activity, names in _ROUTINES.items() for name in names.split()}

Name = Label | Variable | Constant

SWITCH_NAMES = tuple(switch.name.lower().replace("_", " ") for switch in Switch)
# The words of the parameter tape, and the job's name for each.
PARAMETERS = {Variable("mean_delay" if name == "mean" else name): name for name in FIGURES}

PAPERS_FIXED_DELAY = 8  # punched when none is asked for, since H2 may be set later

# The stops to which a good job can come, with their numbers.
ENDINGS = {Label.FINISHED: 0, Label.NOTHING_TO_PRINT: 1}
STOPS = {**ENDINGS, Label.DEPARTURE_TOO_LATE: 44, Label.ARRIVAL_TOO_LATE: 45}

# The train-station-word, from the sign digit down, with the number of digits in each field.
FIELDS = {
    "marker": 1,
    "train": 5,
    "station": 5,
    "arrival": 11,
    "departure": 11,
    "pre-train": 5,
    "direction": 1,
}
_BELOW = {name: DIGITS - sum([*FIELDS.values()][: at + 1]) for at, name in enumerate(FIELDS)}
NO_TIME = 2047
# The program's own statement of that layout. It need not have these, but must not differ in them.
MASKS = {
    f"{name.replace('-', '_')}_field": (1 << width) - 1 << _BELOW[name]
    for name, width in FIELDS.items()
    if width > 1
}

LATEST = NO_TIME - 1  # 10.06+
NUMBERS = range(1, 2 ** FIELDS["train"])  # of trains and of stations
LIMITS = Limits(latest=LATEST, trains=len(NUMBERS), stations=len(NUMBERS), calls=961, histograms=64)


def word_fields(word: int) -> dict[str, int]:
    return {name: word >> _BELOW[name] & (1 << width) - 1 for name, width in FIELDS.items()}


def as_call(word: int) -> Call:
    _, train, station, arrival, departure, pre_train, direction = word_fields(word).values()
    times = (None if time == NO_TIME else time for time in (arrival, departure))
    return Call(train, station, next(times), next(times), pre_train, bool(direction))


def actual_times(word: int) -> tuple[int, int]:
    """The arrival, which may be negative, and the departure in an actual word."""
    return word >> _BELOW["arrival"], word & NO_TIME
