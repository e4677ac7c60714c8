"""Stage 2: the rules that choose between a list of calls and a grid, and a grid's two sides.

The first rule that applies decides. docs/files.md prints them, and a test holds it to these.
"""

from __future__ import annotations

from collections.abc import Callable
from enum import Enum
from typing import Generic, NamedTuple, TypeVar

from pegasus.railway.reading.grid.sides import Sides
from pegasus.railway.reading.head import Head
from pegasus.railway.reading.problem_log import ProblemLog

T = TypeVar("T")


class Layout(Enum):
    LIST = "A list"
    GRID = "A grid: go on to rule 7"
    STATION_ROWS = "A station to a row"
    TRAIN_ROWS = "A train to a row"
    IN_DOUBT = "A station to a row, with a warning"
    REFUSED = "Refused, with what to write"


class Rule(NamedTuple, Generic[T]):
    text: str
    applies: Callable[[T], object]
    layout: Layout


FILE_RULES: tuple[Rule[Head], ...] = (
    Rule(
        "A header that names a list's columns, or calls that begin with two numbers",
        lambda head: head.has_list_header() or head.has_numbered_calls(),
        Layout.LIST,
    ),
    Rule(
        "A heading for distances, or `Station` with no `Train`",
        Head.heads_stations,
        Layout.GRID,
    ),
    Rule("A named train with calls at two stations", Head.has_named_leg, Layout.LIST),
    Rule(
        "Calls with no column of trains, lines that may be calls or a grid's, or times like `605A`",
        Head.fault,
        Layout.REFUSED,
    ),
    Rule(
        "Times where a list has none, or a corner that is empty or says `Train`, `Up` or `Down`",
        Head.has_grid_shape,
        Layout.GRID,
    ),
    Rule("Anything else", lambda head: True, Layout.LIST),
)
TABLE_RULES: tuple[Rule[Sides], ...] = (
    Rule("`Train\\Station` in its corner", Sides.says_train_rows, Layout.TRAIN_ROWS),
    Rule("`Station\\Train` or `Station`", Sides.says_station_rows, Layout.STATION_ROWS),
    Rule(
        "`Train`, and only the top is marked `arr` and `dep`, or else only the side has digits",
        lambda sides: sides.says_train() and sides.top_is_like_stations(),
        Layout.TRAIN_ROWS,
    ),
    Rule(
        "A side that is marked `arr` and `dep`, or digits only on the top",
        Sides.side_is_like_stations,
        Layout.STATION_ROWS,
    ),
    Rule("`Train`, which may head either side", Sides.says_train, Layout.REFUSED),
    Rule("Any other corner", lambda sides: True, Layout.IN_DOUBT),
)


def choose(rules: tuple[Rule[T], ...], subject: T) -> Layout:
    """Return the layout of the first rule that applies."""
    return next(rule.layout for rule in rules if rule.applies(subject))


def is_grid(head: Head, log: ProblemLog) -> bool:
    layout = choose(FILE_RULES, head)
    if layout is Layout.REFUSED and (fault := head.fault()):
        log.stop(*fault)
    return layout is Layout.GRID
