"""What an answer should punch: from the solution, or on a teacher's site from its record."""

from __future__ import annotations

import hashlib

from pegasus.computer.assembler.library import FOLDER
from pegasus.computer.machine.control import Engine
from pegasus.course.cases import Case
from pegasus.course.exercise import Exercise, Recorded
from pegasus.course.replay import Replays
from pegasus.course.slices import Sliced
from pegasus.course.trial import Runner, Trial
from pegasus.errors import InputError, Problem

MAX_SOLUTION_ORDERS = 50_000_000  # on one case


class Expected:
    """The right trial for each of an exercise's cases. The solution is run only once on each."""

    def __init__(self, exercise: Exercise, engine: Engine, replays: Replays | None) -> None:
        self._trials: dict[Case, Trial] = {}
        self._replays = replays
        self.solution: Runner | None = None
        if isinstance(given := exercise.solution, Recorded):
            self.words, self.digest = given.words, ""
            self._trials |= given.trials
        else:
            self.solution = Runner(exercise.program(given), given.file, engine)
            self.words = words_of(self.solution)
            self.digest = hashlib.sha256(given.text.encode(errors="replace")).hexdigest()

    def of(self, case: Case) -> Sliced[Trial]:
        if case not in self._trials:
            assert self.solution
            trial = yield from self.solution.run(case, MAX_SOLUTION_ORDERS, self._replays)
            if trial.is_endless:
                cause = f"on {case.name}, it has not stopped after {trial.orders:,} orders"
                raise InputError(Problem(self.solution.file, None, cause))
            self._trials[case] = trial
        return self._trials[case]


def words_of(runner: Runner) -> int:
    """Count the words that an answer fills, with those of any library routine."""
    return len(
        {
            at.drum_address
            for line, at in runner.program.lines.items()
            if at and (line.file == runner.file or line.file.startswith(FOLDER))
        }
    )
