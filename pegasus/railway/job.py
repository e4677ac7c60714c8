"""What the user asks for. The emulator and the model share this, and nothing after it."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from enum import StrEnum, auto
from fractions import Fraction
from functools import cached_property
from numbers import Integral, Real
from typing import Any

from pegasus.errors import OptionError
from pegasus.railway.timetable import Key, Timetable
from pegasus.wording import counted, with_and

RUNS = range(1, 1_000_000)
SEEDS = range(2**32)
MINUTES = range(256)
LISTED_DELAYS = range(2047)  # minutes

Delays = Mapping[int, Mapping[Key, int]]  # for each run, the delay on the way to each call

# A job's figures, in the order of the parameter tape, and what each may be.
FIGURES = {"runs": RUNS, "seed": SEEDS} | dict.fromkeys(
    ("fixed_delay", "compulsory_stop", "changing_time", "maximum_stop", "mean", "deviation"),
    MINUTES,
)
PERCENTAGES = {"delay_percent": 1000, "recovery": 100}  # the most that each may be


class DelayKind(StrEnum):
    """Where the running delays come from."""

    RANDOM = auto()  # the program's own
    FIXED = auto()
    LISTED = auto()
    PERCENT = auto()

    @property
    def on_tape(self) -> bool:
        return self in (DelayKind.LISTED, DelayKind.PERCENT)


@dataclass(frozen=True)
class Limits:
    """The most that a machine has room for, as told to those who must fit a job to it."""

    latest: int  # time, in minutes
    trains: int
    stations: int
    calls: int
    histograms: int

    def exceeded_by(self, timetable: Timetable) -> list[str]:
        """What makes a timetable too large for the machine, if anything does."""
        sizes = (
            ("trains", len(timetable.trains), self.trains),
            ("stations", len(timetable.stations), self.stations),
            ("calls", len(timetable.calls), self.calls),
        )
        return [f"{size:,} {noun}" for noun, size, most in sizes if size > most]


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
    delay_percent: float | None = None  # delays in proportion to the leg, in place of the paper's
    recovery: float = 0  # the percentage of running time that a late train can win back

    @property
    def delay_kind(self) -> DelayKind:
        """The delays that are used. As on the machine, a tape (H3) outranks a fixed delay (H2)."""
        if self.delay_percent is not None:
            return DelayKind.PERCENT
        if self.delays is not None:
            return DelayKind.LISTED
        return DelayKind.RANDOM if self.fixed_delay is None else DelayKind.FIXED

    @property
    def prints_nothing(self) -> bool:
        return not (self.print_timetables or self.histograms)

    @property
    def is_random(self) -> bool:
        """Whether runs differ by chance."""
        spreads = {DelayKind.RANDOM: self.deviation, DelayKind.PERCENT: self.delay_percent}
        return bool(spreads.get(self.delay_kind))

    @property
    def is_fixed(self) -> bool:
        """Whether every run is bound to be the same."""
        return not self.is_random and self.delay_kind is not DelayKind.LISTED

    def warnings(self) -> Iterator[str]:
        """Yield a warning for each thing that was asked for and will not be used."""
        kind, listed = self.delay_kind, self.delays or ()
        unused = {
            DelayKind.FIXED: ("seed", "mean", "deviation"),
            DelayKind.LISTED: ("fixed_delay", "seed", "mean", "deviation"),
            DelayKind.PERCENT: ("mean", "deviation"),
        }
        if given := [it for it in unused.get(kind, ()) if getattr(self, it) != getattr(Job, it)]:
            names = with_and(given, len(given)).replace("_", " ")
            yield f"with {kind} delays, the {names} {'have' if given[1:] else 'has'} no effect"
        if max(listed, default=0) > self.runs:
            yield f"the delays after run {self.runs} are not used"
        if listed and (used := sum(run <= self.runs for run in listed)) < self.runs:
            yield (
                f"delays are listed for only {used:,} of the {counted(self.runs, 'run')}."
                " In any other, every delay is 0"
            )

    @cached_property
    def working_timetable(self) -> Timetable:
        """What the trains run to: each arrival is earlier by its own leg's margin."""
        if not self.recovery:
            return self.timetable
        timetable, calls = self.timetable, list(self.timetable.calls)
        part, whole = share(self.recovery).as_integer_ratio()
        for positions in timetable.trains.values():
            minutes = margins = 0
            for at in positions:
                minutes += timetable.running_times[at]
                if margin := minutes * part // whole - margins:
                    calls[at] = replace(calls[at], arrival=(calls[at].arrival or 0) - margin)
                    margins += margin
        return replace(timetable, calls=tuple(calls))


def checked_figures(options: Mapping[str, Any]) -> dict[str, Any]:
    """Validate a job's numeric options, and return them as plain numbers."""
    figures: dict[str, Any] = {}
    for name, value in options.items():
        if name not in FIGURES | PERCENTAGES:
            raise TypeError(f"{name!r} is not a job option")
        if name in PERCENTAGES and (value is not None or name == "recovery"):
            figures[name] = checked_number(name, value, 0, PERCENTAGES[name], whole=False)
        elif value is not None or name not in ("runs", "fixed_delay", "delay_percent"):
            figures[name] = checked_number(name, value, FIGURES[name][0], FIGURES[name][-1])
    return figures


def checked_number(name: str, value: Any, least: int, most: int, whole: bool = True) -> Any:
    """Validate an argument, and return it as a plain number: one of numpy's would overflow."""
    is_number = isinstance(value, Integral if whole else Real)
    if not (is_number and least <= value <= most):
        what = "a whole number" if whole else "a number"
        raise OptionError(name, f"is {value!r}, but must be {what} from {least} to {most:,}")
    return int(value) if whole else float(value)


def check_choice(name: str, value: object, choices: Collection[str]) -> None:
    if not (isinstance(value, str) and value in choices):
        raise OptionError(name, f"is {str(value)!r}, but must be one of {', '.join(choices)}")


def share(percent: float) -> Fraction:
    """Return a percentage as an exact fraction: in floats, 29% of 100 minutes is less than 29."""
    return Fraction(str(percent)) / 100
