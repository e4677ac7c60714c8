"""How a figure differs between an old timetable and a new one, and how that is worded."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

from pegasus.planning.figures import Z

FEWEST_RUNS = 10  # for an interval


class Written(NamedTuple):
    old: str
    new: str
    difference: str
    interval: str  # empty if there is none


@dataclass(frozen=True)
class Change:
    """A figure's mean over the runs, in the old timetable and in the new."""

    old: float
    new: float
    interval: tuple[float, float] | None  # 95%, of the difference, if the runs allow one

    @property
    def difference(self) -> float:
        return self.new - self.old

    def better_or_worse(self, exact: bool = False, higher_is_better: bool = False) -> str:
        """Return "better" or "worse" only if chance would not explain the difference."""
        low, high = self.interval or (self.difference, self.difference)
        if low == high == 0:
            return "the same"
        if low <= 0 <= high or not (self.interval or exact):
            return "not clear"
        return "better" if (low > 0) == higher_is_better else "worse"

    def written(self, share: bool = False) -> Written:
        """Return its figures as text, all to the same decimal places."""
        scale, unit = (100, "%") if share else (1, "")
        size = scale * max(self.old, self.new)
        places = 0 if size >= 1000 else 1 if size >= 20 or share else 2 if size >= 0.2 else 3

        def text(value: float, sign: str = "") -> str:
            return f"{scale * value:{sign if value else ''},.{places}f}"

        interval = " to ".join(text(end, "+") for end in self.interval or ())
        old, new = text(self.old) + unit, text(self.new) + unit
        return Written(old, new, text(self.difference, "+"), interval)


class ChangeTally:
    """Accumulates a figure from arrays of its old and new values, with an item to a run."""

    def __init__(self) -> None:
        self.runs, self._old, self._new, self._squares = 0, 0.0, 0.0, 0.0

    def add(self, old: Any, new: Any) -> None:
        self.runs += len(old)
        self._old += math.fsum(old)
        self._new += math.fsum(new)
        self._squares += math.fsum((new - old).astype(float) ** 2)

    def change(self, random: bool = True) -> Change:
        runs, total = self.runs, self._new - self._old
        interval = None
        if random and runs >= FEWEST_RUNS:
            variance = max(0, self._squares - total**2 / runs) / (runs - 1)
            half = _student(runs - 1) * math.sqrt(variance / runs)
            interval = total / runs - half, total / runs + half
        return Change(self._old / runs, self._new / runs, interval)


def _student(freedom: int) -> float:
    """The 97.5% point of Student's t, by Fisher's expansion: within 0.1% from 9 degrees on."""
    terms = (
        (Z**3 + Z) / 4,
        (5 * Z**5 + 16 * Z**3 + 3 * Z) / 96,
        (3 * Z**7 + 19 * Z**5 + 17 * Z**3 - 15 * Z) / 384,
    )
    return Z + sum(term / freedom**power for power, term in enumerate(terms, 1))


class Changes(NamedTuple):
    """In an average run."""

    runs: int
    lateness: Change
    missed: Change
    score: Change
