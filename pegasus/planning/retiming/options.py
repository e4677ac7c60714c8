"""What a planner allows a retiming to do, and what it is to aim at."""

from __future__ import annotations

from dataclasses import dataclass

from pegasus.errors import OptionError
from pegasus.planning.figures import MAX_MISS_COST, MISS_COST
from pegasus.railway.job import checked_number

MAX_MOVE = 120  # minutes, of a move, an allowance or a limit


@dataclass(frozen=True)
class RetimeOptions:
    within: int = 5
    allow: int = 0
    miss_cost: float = MISS_COST
    trains: frozenset[int] | None = None  # the only ones that may move
    shortest_stop: int = 0
    crossing_margin: int = 0
    not_earlier: bool = False
    double_track: bool = False

    def __post_init__(self) -> None:
        for name, most, whole in (
            ("within", MAX_MOVE, True),
            ("allow", MAX_MOVE, True),
            ("shortest_stop", MAX_MOVE, True),
            ("crossing_margin", MAX_MOVE, True),
            ("miss_cost", MAX_MISS_COST, False),
        ):
            value = checked_number(name, getattr(self, name), 0, most, whole)
            object.__setattr__(self, name, value)
        for name in ("not_earlier", "double_track"):
            if (value := getattr(self, name)) not in (True, False):  # "no" would count as true
                raise OptionError(name, f"is {value!r}, but must be True or False")
