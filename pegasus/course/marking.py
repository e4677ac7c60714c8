"""Marking: an answer is right if, on every case, it punches and ends as the solution does."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from pegasus.checking.campaign.shrinking import shrinking
from pegasus.computer.assembler.library import FOLDER
from pegasus.computer.machine import StopReason
from pegasus.context import file_context, warn
from pegasus.course.cases import Case, generated_cases
from pegasus.course.exercise import Exercise, Recorded, Source
from pegasus.course.failure import Failure
from pegasus.course.trial import Sliced, Trial, finish, try_case
from pegasus.errors import InputError, Problem, raise_if_any
from pegasus.railway.job import SEEDS, Job, checked_number
from pegasus.reconstruction.program import RailwayProgram
from pegasus.wording import counted

MAX_SOLUTION_ORDERS = 50_000_000  # orders, on one case
# An answer has so many orders for a case, and so many more for each that the solution takes.
TAPE_ALLOWANCE, JOB_ALLOWANCE = (1_000_000, 50), (100_000, 10)
_SHRINKING_EFFORT = 3_000_000  # orders
_MAX_PROBLEMS = 10


@dataclass(frozen=True)
class Mark:
    """What came of marking one answer. It is true if the answer passed."""

    file: str
    passed: bool
    message: str  # on one line
    words: int | None = None
    orders: int | None = None
    lines: Sequence[str] = field(default=(), repr=False)  # the same at length
    failure: Failure | None = field(default=None, repr=False, compare=False)

    @classmethod
    def refused(cls, file: str, lead: str, problems: Sequence[Problem]) -> Mark:
        said = [each.cause if _is_of_whole(each, file) else str(each) for each in problems]
        lines = [f"{lead}:", *(f"  {each}" for each in said[:_MAX_PROBLEMS])]
        if rest := said[_MAX_PROBLEMS:]:
            lines.append(f"  and {len(rest):,} more")
        more = f" (and {counted(len(said) - 1, 'more error')})" if said[1:] else ""
        message = f"{lead}: {said[0].removeprefix('cannot read it: ')}{more}"
        return cls(file, False, message, lines=lines if more else [message])

    def with_warnings(self, warnings: Sequence[Problem]) -> Mark:
        said = [f"Warning: {each}." for each in warnings]
        lines = [*self.lines, *said] if self else [*said, *self.lines]  # it may be the cause
        message = " ".join([self.message.removesuffix(".") + ".", *said]) if said else self.message
        return replace(self, message=message, lines=lines)

    def __bool__(self) -> bool:
        return self.passed

    def __str__(self) -> str:
        return "\n".join(self.lines)


class Marker:
    """Marks answers to one exercise. It runs the solution on each case only once."""

    def __init__(self, exercise: Exercise, seed: int = Job.seed) -> None:
        raise_if_any(list(exercise.faults))
        self.exercise, self.seed = exercise, checked_number("seed", seed, 0, SEEDS[-1])
        self._expected: dict[Case, Trial] = {}
        if isinstance(solution := exercise.solution, Recorded):
            self._solution, self.solution_words = None, solution.words
            self._expected |= solution.trials
        else:
            self._solution = exercise.program(solution), solution.file
            self.solution_words = _words(*self._solution)

    @cached_property
    def generated(self) -> list[Case]:
        """The generated jobs, the smallest first."""
        if isinstance(solution := self.exercise.solution, Recorded):
            return solution.generated
        return _by_size([*generated_cases(self.seed)] if self.exercise.replaces else [])

    @property
    def solution_orders(self) -> int:
        return sum(finish(self.expected(case)).orders for case in self.exercise.cases)

    def prepare(self) -> None:
        """Run the solution on every case. Warn where it would be a poor judge of an answer."""
        trials = {it: finish(self.expected(it)) for it in (*self.exercise.cases, *self.generated)}
        file = self._solution[1] if self._solution else ""
        if not any(trial.printout for trial in trials.values()):
            warn(Problem(file, None, "it punches nothing, so only an answer's ending is marked"))
        if unfinished := [it for it in trials if trials[it].reason != StopReason.STOP_ORDER.value]:
            reason = trials[unfinished[0]].reason
            advice = ". A number needs a space after it" * (reason == StopReason.NO_TAPE.value)
            cause = f"on {unfinished[0].name} it ends with '{reason}', and not at a stop order"
            warn(Problem(file, None, f"{cause}, so an answer must do the same{advice}"))

    def expected(self, case: Case) -> Sliced[Trial]:
        if case not in self._expected:
            assert self._solution
            program, file = self._solution
            trial = yield from try_case(program, case, MAX_SOLUTION_ORDERS)
            if trial.is_endless:
                cause = f"on {case.name}, it has not stopped after {trial.orders:,} orders"
                raise InputError(Problem(file, None, cause))
            self._expected[case] = trial
        return self._expected[case]

    def mark(self, answer: Source) -> Sliced[Mark]:
        warnings: list[Problem] = []
        try:
            with file_context(warn=warnings.append):
                program = self.exercise.program(answer)
                _ = program.tape
        except InputError as error:
            return Mark.refused(answer.file, "It does not assemble", error.problems)
        mark = yield from self.mark_program(program, answer.file)
        return mark.with_warnings(warnings)

    def mark_program(self, program: RailwayProgram, file: str) -> Sliced[Mark]:
        listed, orders = self.exercise.cases, 0
        for passed, case in enumerate(self._cases()):
            expected = yield from self.expected(case)
            actual = yield from _try_answer(program, case, expected)
            if actual != expected:
                failure = yield from self._smallest(program, Failure(case, expected, actual))
                lines = [*failure.lines(passed)]
                return Mark(file, False, failure.summary(), lines=lines, failure=failure)
            orders += actual.orders if case in listed else 0
        tried = counted(len(listed), "case")
        if self.generated:
            tried += f" and {counted(len(self.generated), 'generated job')}"
        words = _words(program, file)
        lines = [
            f"It punches and ends as the solution does, on {tried}.",
            f"It has {counted(words, 'word')}, and obeys {counted(orders, 'order')} in the listed"
            f" cases. The solution's figures are {self.solution_words:,} and"
            f" {self.solution_orders:,}.",
        ]
        return Mark(file, True, lines[0], words, orders, lines)

    def _cases(self) -> Iterator[Case]:
        """The listed cases come first, since a teacher has chosen them and given them hints."""
        yield from _by_size(self.exercise.cases)
        yield from self.generated

    def _smallest(self, program: RailwayProgram, failure: Failure) -> Sliced[Failure]:
        """Shrink a job that fails. With no solution to run, look among the recorded jobs."""
        case = failure.case
        if not self._solution:
            for other in (each for each in self.generated if each.size < case.size):
                expected = self._expected[other]
                if (actual := (yield from _try_answer(program, other, expected))) != expected:
                    return Failure(other, expected, actual)
        if not (case.job and self._solution):
            return failure
        spent, solution = 0, self._solution[0]

        def fails(job: Job) -> bool:
            nonlocal failure, spent
            smaller = Case.of_job(f"a job cut down from {case.name}", job, case.hint)
            smaller = replace(smaller, legend=case.legend)
            expected = finish(try_case(solution, smaller, _SHRINKING_EFFORT))
            actual = finish(_try_answer(program, smaller, expected))
            spent += expected.orders + actual.orders
            if differs := actual != expected and not expected.is_endless:
                failure = Failure(smaller, expected, actual)
            return differs

        for _ in shrinking(case.job, fails):
            if spent > _SHRINKING_EFFORT:
                break
            yield
        return failure


def _try_answer(program: RailwayProgram, case: Case, expected: Trial) -> Sliced[Trial]:
    least, factor = JOB_ALLOWANCE if case.job else TAPE_ALLOWANCE
    return try_case(program, case, least + factor * expected.orders)


def _by_size(cases: list[Case]) -> list[Case]:
    return sorted(cases, key=lambda case: case.size)


def _words(program: RailwayProgram, file: str) -> int:
    """Count the words that a file fills, with those of any library routine."""
    own = (at for line, at in program.lines.items() if at and _is_part_of(line.file, file))
    return len({at.drum_address for at in own})


def _is_part_of(file: str, answer: str) -> bool:
    return file == answer or file.startswith(FOLDER)


def _is_of_whole(problem: Problem, file: str) -> bool:
    return problem.file == file and problem.line is None
