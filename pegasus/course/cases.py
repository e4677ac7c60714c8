"""What an answer is tried on: a data tape, or a job for the 1963 program."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from pegasus.computer.tape import Tape
from pegasus.computer.tape.files import as_tape
from pegasus.railway.job import DelayKind, Job
from pegasus.reconstruction.tapes import data_tapes, handswitches
from pegasus.reconstruction.translation import Translation
from pegasus.wording import counted

LAST_STEP = -1


@dataclass(frozen=True, eq=False)
class _Case(ABC):
    name: str
    step: int  # its index among the exercise's steps
    hint: str  # for an answer that fails it
    switches: list[int]

    @property
    @abstractmethod
    def tapes(self) -> list[Tape]:
        """Its data tapes, in the order in which they are read."""

    @cached_property
    def image(self) -> bytes:
        """All of its tapes, joined end to end."""
        return b"".join(map(bytes, self.tapes))


@dataclass(frozen=True, eq=False)
class TapeCase(_Case):
    """A case for a program of the student's own."""

    data: str

    @property
    def tapes(self) -> list[Tape]:
        return [as_tape(self.data, "data")] if self.data else []

    @property
    def size(self) -> tuple[int, int]:
        return len(self.data), len(self.switches)

    def lines(self) -> Iterator[str]:
        """Yield a description from which a student can work out the right printout."""
        if text := self.data.removesuffix("\n").replace("\n", "⏎"):
            yield f"Its data tape is {text!r}."
        if switches := ", ".join(f"H{number}" for number in self.switches):
            yield f"It has {switches} set."


@dataclass(frozen=True, eq=False)
class JobCase(_Case):
    """A case for a file of the 1963 program."""

    job: Job  # as the machine has it, with numbers for names
    legend: str  # the names that those numbers stand for

    @classmethod
    def of(cls, name: str, job: Job, step: int = LAST_STEP, hint: str = "") -> JobCase:
        translation = Translation(job)
        job, legend = translation.job, ", ".join(translation.numbering.legend())
        return cls(name, step, hint, handswitches(job), job, legend)

    @property
    def tapes(self) -> list[Tape]:
        return data_tapes(self.job)

    @property
    def size(self) -> tuple[int, int]:
        return len(self.job.timetable.calls), self.job.runs

    def lines(self) -> Iterator[str]:
        """Yield a description from which a student can work out the right printout."""
        job = self.job
        rules = f"c={job.compulsory_stop}, w={job.changing_time}, m={job.maximum_stop}"
        yield f"The case has {counted(job.runs, 'run')}, {rules} and {_delays(job)}."
        yield "Its calls are train, station, arrival, departure, pre-train and direction:"
        for line in job.timetable.text(names=False).removesuffix("L\n").strip().splitlines():
            yield f"  {line}".rstrip()
        if self.legend:
            yield f"Here {self.legend}."


Case = TapeCase | JobCase


def _delays(job: Job) -> str:
    if job.delay_kind is DelayKind.FIXED:
        return f"a delay of {counted(job.fixed_delay or 0, 'minute')} on every leg"
    if job.delay_kind is DelayKind.RANDOM:
        return f"random delays from seed {job.seed}"
    listed = [
        f"{minutes} for train {train} on its way to station {station}"
        + (f" in run {run}" if job.runs > 1 else "")
        for run, delays in (job.delays or {}).items()
        for (train, station), minutes in delays.items()
    ]
    if len(listed) > 4:
        return f"{len(listed)} delays from tape"
    return f"these minutes of delay: {'; '.join(listed)}" if listed else "no delays"
