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
    crossing_margin: int = 2
    headway: int = 3
    not_earlier: bool = False
    double_track: bool = False

    def __post_init__(self) -> None:
        for name in ("within", "allow", "shortest_stop", "crossing_margin", "headway"):
            object.__setattr__(self, name, checked_number(name, getattr(self, name), 0, MAX_MOVE))
        cost = checked_number("miss_cost", self.miss_cost, 0, MAX_MISS_COST, whole=False)
        object.__setattr__(self, "miss_cost", cost)
        for name in ("not_earlier", "double_track"):
            if (value := getattr(self, name)) not in (True, False):  # "no" would count as true
                raise OptionError(name, f"is {value!r}, but must be True or False")
