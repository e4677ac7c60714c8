"""Marking: a step is passed if, on each of its cases, an answer does as the solution does."""

from __future__ import annotations

import hashlib
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from operator import eq

from pegasus.checking.campaign.shrinking import shrinking
from pegasus.computer.assembler.program import word_at
from pegasus.computer.engines import choose
from pegasus.computer.machine import StopReason
from pegasus.computer.machine.addresses import A_ORDER
from pegasus.computer.machine.control import Engine
from pegasus.computer.machine.words import STOP, split_pair
from pegasus.context import file_context, warn
from pegasus.course.cases import Case, JobCase
from pegasus.course.exercise import Exercise, Source
from pegasus.course.expected import Expected, words_of
from pegasus.course.failure import Failure
from pegasus.course.marks import Mark, StepMark
from pegasus.course.replay import Replays
from pegasus.course.slices import Sliced, finish
from pegasus.course.trial import Runner, Trial
from pegasus.errors import InputError, Problem, raise_if_any
from pegasus.railway.job import SEEDS, DelayKind, Job, checked_number
from pegasus.reconstruction.program import RailwayProgram
from pegasus.wording import counted

# An answer has so many orders for a case, and so many more for each that the solution takes.
TAPE_ALLOWANCE, JOB_ALLOWANCE = (1_000_000, 50), (100_000, 10)
MAX_REMEMBERED = 200  # programs, so that the same one is not run again
_SHRINKING_EFFORT = 3_000_000  # orders
_ORDERS_FOR_A_ROUTINE = 600_000  # that the interpreter obeys in marking one, roughly


@dataclass(frozen=True)
class _Outcome:
    """How a program fares, whatever its labels and comments."""

    passed: list[bool]  # for each step
    orders: int
    shown: tuple[Case, Trial] | None  # the case to show, and what is expected of it


class Marker:
    """Marks answers to one exercise.

    With `held_back`, it also tries drawn cases that no site has. `answers` is about how many it
    will mark, which decides whether the compiled engine is worth starting.
    """

    def __init__(
        self, exercise: Exercise, seed: int = Job.seed, held_back: bool = True, answers: int = 1
    ) -> None:
        raise_if_any(list(exercise.faults))
        self.exercise, self.seed = exercise, checked_number("seed", seed, 0, SEEDS[-1])
        self._holds_back, self._outcomes = held_back, dict[bytes, _Outcome]()
        chosen = choose("auto", answers * _ORDERS_FOR_A_ROUTINE * bool(exercise.replaces))
        is_compiled = chosen.name != Engine.name  # and then it is quicker to run than to replay
        self._engine = chosen if is_compiled else Engine()
        self._replays = None if is_compiled else Replays()
        self.expected = Expected(exercise, self._engine, self._replays)

    @cached_property
    def held_back(self) -> list[Case]:
        """The drawn cases that no site has. Without the solution's text they cannot be known."""
        if not self._holds_back:
            return []
        seed = int(self.expected.digest or "0", 16) + self.seed
        return [case for each in self.exercise.drawn for case in each.held_back(seed)]

    @cached_property
    def cases(self) -> list[list[Case]]:
        """The cases of each step. Those that are listed come first, and then the smallest."""
        exercise, seen = self.exercise, set()
        steps: list[list[Case]] = [[] for _ in exercise.steps]
        for case in _by_size(exercise.cases):
            seen.add((case.step % len(steps), case.image, *case.switches))
            steps[case.step].append(case)
        for case in (*_by_size(exercise.sample), *_by_size(self.held_back)):
            if (key := (case.step % len(steps), case.image, *case.switches)) not in seen:
                seen.add(key)
                steps[case.step].append(case)
        return steps

    @property
    def all_cases(self) -> list[Case]:
        return [case for step in self.cases for case in step]

    @cached_property
    def measured(self) -> set[Case]:
        """The cases in which an answer's orders are counted."""
        return set(self.exercise.cases or self.exercise.sample) & set(self.all_cases)

    @property
    def solution_orders(self) -> int:
        return sum(finish(self.expected.of(case)).orders for case in self.measured)

    def prepare(self) -> None:
        """Run the solution on every case. Warn where the exercise would be a poor judge."""
        trials = {case: finish(self.expected.of(case)) for case in self.all_cases}
        file = self.expected.solution.file if self.expected.solution else ""
        if not any(trial.printout for trial in trials.values()):
            warn(Problem(file, None, "it punches nothing, so only an answer's ending is marked"))
        if unfinished := [it for it in trials if trials[it].reason != StopReason.STOP_ORDER.value]:
            reason = trials[unfinished[0]].reason
            advice = ". A number needs a space after it" * (reason == StopReason.NO_TAPE.value)
            cause = f"on {unfinished[0].name} it ends with '{reason}', and not at a stop order"
            warn(Problem(file, None, f"{cause}, so an answer must do the same{advice}"))
        for step, cases in zip(self.exercise.steps[:-1], self.cases, strict=False):
            if self.start and not finish(self.first_failure(self.start, cases)):
                cause = f"it passes the step '{step.name}', so any change to it may earn that"
                warn(Problem(self.start.file, None, cause))

    def runner(self, answer: Source) -> Runner:
        """Assemble an answer, ready to be run. Raise InputError if it cannot be."""
        return Runner(self.exercise.program(answer), answer.file, self._engine)

    def mark(self, answer: Source) -> Sliced[Mark]:
        warnings: list[Problem] = []
        try:
            with file_context(warn=warnings.append):
                runner = self.runner(answer)
        except InputError as error:
            steps = self.exercise.steps
            return Mark.refused(answer.file, steps, "It does not assemble", error.problems)
        mark = yield from self._mark_program(runner)
        return mark.with_warnings(warnings)

    def _mark_program(self, runner: Runner) -> Sliced[Mark]:
        if not (outcome := self._outcomes.pop(key := _digest(runner.program), None)):
            outcome = yield from self._outcome(runner)
        self._outcomes[key] = outcome
        if len(self._outcomes) > MAX_REMEMBERED:
            del self._outcomes[next(iter(self._outcomes))]

        is_idle = outcome.shown and any(outcome.passed) and self._is_idle(runner.program)
        steps = [
            StepMark(step.name, passed and not is_idle, step.points)
            for step, passed in zip(self.exercise.steps, outcome.passed, strict=True)
        ]
        if outcome.shown:  # run again, since what is said of it has this answer's line numbers
            case, expected = outcome.shown
            failure = Failure(case, expected, (yield from _try(runner, case, expected)))
            note = ["It is the start, or only stops, so it earns nothing."] if is_idle else []
            return Mark(runner.file, steps, failure.summary(), note, failure=failure)
        words, count = words_of(runner), len(self.all_cases)
        tried = counted(count, "case") if self._holds_back else f"every case here ({count:,})"
        lines = [
            f"It punches and ends as the solution does, on {tried}.",
            f"It has {counted(words, 'word')}, and obeys {counted(outcome.orders, 'order')} in the"
            f" {'listed cases' if self.exercise.cases else 'sample'}. The solution's figures are"
            f" {self.expected.words:,} and {self.solution_orders:,}.",
        ]
        return Mark(runner.file, steps, lines[0], lines, words, outcome.orders)

    def trials(self, runner: Runner, case: Case) -> Sliced[tuple[Trial, Trial]]:
        """Return what is expected on one of the exercise's cases, and what a program does."""
        expected = yield from self.expected.of(case)
        return expected, (yield from _try(runner, case, expected, self._replays))

    def first_failure(
        self, runner: Runner, cases: Iterable[Case], agree: Callable[[Trial, Trial], bool] = eq
    ) -> Sliced[Failure | None]:
        """Try a program on some of the exercise's cases, as far as one that it fails."""
        for case in cases:
            expected, actual = yield from self.trials(runner, case)
            if not agree(actual, expected):
                return Failure(case, expected, actual)
        return None

    def _outcome(self, runner: Runner) -> Sliced[_Outcome]:
        failures, orders = list[Failure | None](), 0
        for cases in self.cases:
            failure = None
            for case in cases:
                expected, actual = yield from self.trials(runner, case)
                orders += actual.orders if case in self.measured else 0
                if actual != expected:
                    failure = Failure(case, expected, actual)
                    break
            failures.append(failure)
        if first := next(filter(None, failures), None):
            first = yield from self._smallest(runner, first)
        passed = [not failure for failure in failures]
        return _Outcome(passed, orders, (first.case, first.expected) if first else None)

    def _smallest(self, runner: Runner, failure: Failure) -> Sliced[Failure]:
        """Shrink a job that fails. With no solution to run, look among the step's other cases."""
        case, solution = failure.case, self.expected.solution
        if not isinstance(case, JobCase):
            return failure
        if not solution:
            others = _by_size(each for each in self.cases[case.step] if each.size < case.size)
            return (yield from self.first_failure(runner, others)) or failure
        spent = 0

        def fails(job: Job) -> bool:
            nonlocal failure, spent
            assert isinstance(failure.case, JobCase)
            if job.delay_kind is DelayKind.RANDOM is not failure.case.job.delay_kind:
                return False  # a student cannot work those out by hand
            smaller = JobCase.of(f"a job cut down from {case.name}", job, case.step, case.hint)
            smaller = replace(smaller, legend=case.legend)
            expected = finish(solution.run(smaller, _SHRINKING_EFFORT))
            actual = finish(_try(runner, smaller, expected))
            spent += expected.orders + actual.orders
            if differs := actual != expected and not expected.is_endless:
                failure = Failure(smaller, expected, actual)
            return differs

        for _ in shrinking(case.job, fails):
            if spent > _SHRINKING_EFFORT:
                break
            yield
        return failure

    @cached_property
    def start(self) -> Runner | None:
        """The exercise's start, unless it does not assemble."""
        try:
            with file_context(warn=lambda problem: None):
                return self.runner(self.exercise.start)
        except InputError:
            return None

    def _is_idle(self, program: RailwayProgram) -> bool:
        """Return whether a program is the start, or begins with a stop."""
        pair = split_pair(word_at(program, program.entry.drum_address))
        only_stops = pair[0 if program.entry.address & A_ORDER else 1].f == STOP
        return only_stops or bool(self.start and self.start.program.blocks == program.blocks)


def _try(
    runner: Runner, case: Case, expected: Trial, replays: Replays | None = None
) -> Sliced[Trial]:
    least, factor = JOB_ALLOWANCE if isinstance(case, JobCase) else TAPE_ALLOWANCE
    return runner.run(case, least + factor * expected.orders, replays)


def _by_size(cases: Iterable[Case]) -> list[Case]:
    return sorted(cases, key=lambda case: case.size)


def _digest(program: RailwayProgram) -> bytes:
    """Return a key for all that a program's tape holds."""
    return hashlib.sha256(bytes(program.tape)).digest()
