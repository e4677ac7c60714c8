"""What the user asks for. The emulator and the model share this, and nothing after it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from pegasus.railway.timetable import Key, Timetable

RUNS = range(1, 1_000_000)
SEEDS = range(2**32)
MINUTES = range(256)
MOST_HISTOGRAMS = 64

Delays = Mapping[int, Mapping[Key, int]]  # for each run, the delay on the way to each call

# A job's figures, in the order of the parameter tape, and what each may be.
FIGURES = {"runs": RUNS, "seed": SEEDS} | dict.fromkeys(
    ("fixed_delay", "compulsory_stop", "changing_time", "maximum_stop", "mean", "deviation"),
    MINUTES,
)


@dataclass(frozen=True)
class Job:
    """The defaults are the paper's figures."""

    timetable: Timetable
    histograms: tuple[Key, ...] | None = None  # None sets H1
    print_timetables: bool = True  # False sets H0
    runs: int = 1
    seed: int = 1963
    fixed_delay: int | None = None  # sets H2
    delays: Delays | None = None  # sets H3
    compulsory_stop: int = 3
    changing_time: int = 5
    maximum_stop: int = 8
    mean: int = 2
    deviation: int = 4
