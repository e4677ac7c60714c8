"""An exercise: its task, its steps, its cases and its solution."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache

from pegasus.computer.assembler import assemble_text
from pegasus.course.cases import Case
from pegasus.course.drawing import DrawnJobs, DrawnTapes
from pegasus.course.trial import Trial
from pegasus.errors import InputError, Problem
from pegasus.reconstruction.program import RailwayProgram, railway_sources, with_sources

MAX_ANSWER_LINES = 5000

_ROUTINE = re.compile(r"(?im)^[^\S\n]*+\.routine[^\S\n]++(\w+)")


@dataclass(frozen=True)
class Source:
    file: str  # its name in messages
    text: str


@dataclass(frozen=True)
class Step:
    name: str
    points: float


@dataclass(frozen=True)
class Recorded:
    """What a site has in place of a teacher's solution."""

    words: int
    sample: list[Case]  # of the drawn cases
    trials: Mapping[Case, Trial] = field(repr=False)


@dataclass(frozen=True)
class Exercise:
    name: str
    title: str
    task: str
    start: Source
    solution: Source | Recorded
    steps: list[Step]
    cases: list[Case]  # those that are listed
    drawn: Sequence[DrawnTapes | DrawnJobs] = ()
    replaces: str = ""  # the file of the 1963 program whose place an answer takes
    keep: Mapping[int, str] = field(default_factory=dict)  # accumulators, and what each holds
    faults: Sequence[Problem] = ()  # in its cases' files. It can be read, but nothing can be marked

    @property
    def sample(self) -> list[Case]:
        """The drawn cases that a site holds."""
        if isinstance(self.solution, Recorded):
            return self.solution.sample
        return [case for each in self.drawn for case in each.sample]

    def program(self, source: Source) -> RailwayProgram:
        """Assemble an answer, within the 1963 program if it is a part of that."""
        if not source.text.strip():
            raise InputError(Problem(source.file, None, "it is empty"))
        if source.text.count("\n") > MAX_ANSWER_LINES:
            cause = f"it has more than {MAX_ANSWER_LINES:,} lines, which is the limit"
            raise InputError(Problem(source.file, None, cause))
        try:
            if not self.replaces:
                return RailwayProgram.of(assemble_text({source.file: source.text}))
            others = {name: f"railway/{name}" for name in railway_sources()}
            return with_sources({self.replaces: source.text}, others | {self.replaces: source.file})
        except InputError:
            if cause := self._why_foreign(source.text):
                raise InputError(Problem(source.file, None, cause)) from None
            raise

    def _why_foreign(self, text: str) -> str:
        """Return why source that does not assemble cannot be for this exercise, if it cannot."""
        routines = _routines(text)
        if self.replaces and (wanted := _routines(railway_sources()[self.replaces])):
            if not re.search(rf"(?i)\.routine\s++{wanted[0]}\b|\b{wanted[0]}\s*+:", text):
                return f"it has no '.routine {wanted[0]}', so it is not an answer to {self.name}"
        elif not self.replaces and (files := [_files()[it] for it in routines if it in _files()]):
            return f"it is a part of the 1963 program, {files[0]}, and not an answer to {self.name}"
        return ""


def _routines(text: str) -> list[str]:
    return [name.lower() for name in _ROUTINE.findall(text)]


@cache
def _files() -> dict[str, str]:
    """Return the files of the 1963 program, by the names of their first routines."""
    return {name: file for file, text in railway_sources().items() for name in _routines(text)[:1]}
