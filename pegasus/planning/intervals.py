"""95% confidence intervals that hold where events are rare or runs are few. It needs numpy."""

from __future__ import annotations

import math
from statistics import NormalDist
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pegasus.planning.figures import FEWEST_RUNS

Floats = NDArray[np.float64]

UNSEEN = 3  # the rule of three: what n runs never show may still happen in 3 runs of n
Z = NormalDist().inv_cdf(0.975)
# The Poisson means at which 1, 2 and 3 events or more have a chance of 5%.
POISSON_LIMITS = {1: 0.05129, 2: 0.35536, 3: 0.81769}


def share_interval(count: int, trials: int) -> tuple[float, float]:
    """Return Wilson's interval, widened for a count within 3 of none or all.

    Wilson's alone holds the truth only 84% of the time where 0.18 events are to be expected.
    """

    def low(count: int) -> float:
        half = Z * math.sqrt(count * (trials - count) / trials + Z**2 / 4)
        wilson = (count + Z**2 / 2 - half) / (trials + Z**2) if count else 0.0
        exact = math.pow(0.025, 1 / trials) if count == trials else 1  # Clopper and Pearson's
        return min(wilson, exact, POISSON_LIMITS.get(count, trials) / trials)

    return low(count), 1 - low(trials - count)


class MeanTally:
    """Accumulates some means, from arrays with a row to each and a column to a run."""

    def __init__(self, series: int) -> None:
        self.runs = 0
        self._sums, self._squares = np.zeros((2, series))
        self._least, self._most = np.full(series, np.inf), np.full(series, -np.inf)

    def add(self, values: NDArray[Any]) -> None:
        self.runs += values.shape[1]
        self._sums += values.sum(axis=1)
        self._squares += np.square(values, dtype=float).sum(axis=1)
        self._least = np.minimum(self._least, values.min(axis=1))
        self._most = np.maximum(self._most, values.max(axis=1))

    @property
    def means(self) -> Floats:
        return self._sums / self.runs

    def margins(self, jumps: Floats | float) -> Floats | None:
        """Return the half-width of each mean's interval, or None with too few runs.

        Student's interval trusts the sample's variance, which is too low if a rare kind of run has
        not come up. So it is combined with the shift that three more outlying runs would make.
        Those are as far out as any that was seen, and at least `jumps`.
        """
        runs, means = self.runs, self.means
        if runs < FEWEST_RUNS:
            return None
        variances = (self._squares - runs * means**2).clip(0) / (runs - 1)
        outlying = np.maximum(jumps, np.maximum(self._most - means, means - self._least))
        student = _student(0.025, runs - 1) * np.sqrt(variances / runs)
        margins: Floats = np.hypot(student, UNSEEN * outlying / runs)
        return margins


def bonferroni(tests: int, runs: int) -> float:
    """Return how much wider each of so many intervals must be for all to hold together."""
    return _student(0.025 / tests, runs - 1) / _student(0.025, runs - 1)


def _student(tail: float, freedom: int) -> float:
    """Return the point of Student's t that has this chance above it, by Fisher's expansion."""
    z = -NormalDist().inv_cdf(tail)
    terms = (
        (z**3 + z) / 4,
        (5 * z**5 + 16 * z**3 + 3 * z) / 96,
        (3 * z**7 + 19 * z**5 + 17 * z**3 - 15 * z) / 384,
    )
    return z + sum(term / freedom**power for power, term in enumerate(terms, 1))
