"""What comes of marking an answer, and its wording."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

from pegasus.course.exercise import Step
from pegasus.course.failure import Failure
from pegasus.errors import Problem
from pegasus.wording import counted

_MAX_PROBLEMS = 10


@dataclass(frozen=True)
class StepMark:
    name: str
    passed: bool
    points: float  # that it is worth

    def __str__(self) -> str:
        earned = f"{self.points * self.passed:g} of {self.points:g}"
        return f"{'passed ' if self.passed else 'not yet'}  {self.name} ({earned})"


@dataclass(frozen=True)
class Finding:
    """What the tutor has found at a line of an answer."""

    line: int
    message: str
    mend: str = field(default="", repr=False)  # the order that was tried there, in a sentence
    moment: int = field(default=0, repr=False)  # the count of orders at which it first matters
    mends_all: bool = field(default=False, repr=False)  # with that one order, every case passes


@dataclass(frozen=True)
class Mark:
    """What came of marking one answer. It is true if the answer passed every step."""

    file: str
    steps: Sequence[StepMark]
    message: str  # on one line
    details: Sequence[str] = field(default=(), repr=False)  # at length, but for a failure's
    words: int | None = None
    orders: int | None = None
    faults: Sequence[Finding] | None = None  # None unless the tutor was asked about a failure
    warnings: Sequence[str] = field(default=(), repr=False)
    failure: Failure | None = field(default=None, repr=False, compare=False)

    @classmethod
    def refused(
        cls, file: str, steps: Sequence[Step], lead: str, problems: Sequence[Problem]
    ) -> Mark:
        said = [each.cause if _is_of_whole(each, file) else str(each) for each in problems]
        lines = [f"{lead}:", *(f"  {each}" for each in said[:_MAX_PROBLEMS])]
        if rest := said[_MAX_PROBLEMS:]:
            lines.append(f"  and {len(rest):,} more")
        more = f" (and {counted(len(said) - 1, 'more error')})" if said[1:] else ""
        message = f"{lead}: {said[0].removeprefix('cannot read it: ')}{more}"
        return cls.zero(file, steps, message, lines if more else ())

    @classmethod
    def zero(
        cls, file: str, steps: Sequence[Step], message: str, details: Sequence[str] = ()
    ) -> Mark:
        failed = [StepMark(step.name, False, step.points) for step in steps]
        return cls(file, failed, message, details or [message])

    @property
    def passed(self) -> bool:
        return all(step.passed for step in self.steps)

    @property
    def is_refused(self) -> bool:
        """Whether there was an answer, and it could not be run."""
        return bool(self.file) and not (self.passed or self.failure)

    @property
    def is_one_order_from_right(self) -> bool:
        return any(each.mends_all for each in self.faults or ())

    @property
    def score(self) -> float:
        return total_of(step.points for step in self.steps if step.passed)

    @property
    def out_of(self) -> float:
        return total_of(step.points for step in self.steps)

    @property
    def lines(self) -> list[str]:
        """The whole of it, in words. An indented line must not be wrapped."""
        steps = [f"  {step}" for step in self.steps] if self.steps[1:] and self.failure else []
        return [self.points(), *steps, *self.account(), *self.advice()]

    def points(self) -> str:
        return f"It earns {self.score} of {self.out_of} point{'s' * (self.out_of != 1)}."

    def account(self) -> list[str]:
        """Return the lines that tell what the answer did."""
        failure = self.failure.lines(with_hint=not self.faults) if self.failure else ()
        if self.passed:
            return [*self.details, *self.warnings]
        return [*self.warnings, *self.details, *failure]  # a warning may be the cause

    def advice(self) -> list[str]:
        """Return the lines that tell what the tutor has found."""
        if self.faults is None or not self.failure:
            return []
        return [each.message for each in self.faults] or [
            "The tutor has found no one line to blame. There may be more than one fault."
        ]

    def with_warnings(self, warnings: Sequence[Problem]) -> Mark:
        said = [f"Warning: {each}." for each in warnings[:_MAX_PROBLEMS]]
        message = " ".join([self.message.removesuffix(".") + ".", *said]) if said else self.message
        return replace(self, message=message, warnings=[*self.warnings, *said])

    def revealed(self) -> Mark:
        """Return the same, with the mended order in each of the tutor's messages."""
        faults = self.faults and [
            replace(each, message=f"{each.message} {each.mend}".rstrip()) for each in self.faults
        ]
        return replace(self, faults=faults)

    def __bool__(self) -> bool:
        return self.passed

    def __str__(self) -> str:
        return "\n".join(self.lines)


def total_of(points: Iterable[float]) -> float:
    total = round(sum(points), 6)  # or 0.1 and 0.2 would not make 0.3
    return int(total) if total == int(total) else total


def _is_of_whole(problem: Problem, file: str) -> bool:
    return problem.file == file and problem.line is None
