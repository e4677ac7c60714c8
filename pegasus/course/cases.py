"""What an answer is tried on: a data tape, or a job for the 1963 program."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from io import StringIO
from typing import Any

from pegasus.checking.campaign.generating import edge_jobs, generate
from pegasus.computer.tape import Tape
from pegasus.computer.tape.files import as_tape
from pegasus.context import file_context
from pegasus.formats.results import job_files
from pegasus.railway.job import FIGURES, DelayKind, Job
from pegasus.reconstruction.contract import PAPERS_FIXED_DELAY
from pegasus.reconstruction.loading import load_job, with_switches
from pegasus.reconstruction.tapes import data_tapes, handswitches
from pegasus.reconstruction.translation import Translation
from pegasus.wording import counted

GENERATED = 60  # jobs from the seed, beside those that are written for rare faults


@dataclass(frozen=True, eq=False)
class Case:
    """It is held as text, in the fields of the console's form, so what is shown is what ran."""

    name: str
    form: dict[str, str]  # `data`, or else a job's fields
    switches: list[int]
    hint: str = ""  # for an answer that fails it
    legend: str = ""  # the names that a job's numbers stand for

    @classmethod
    def of_job(cls, name: str, job: Job, hint: str = "") -> Case:
        translation = Translation(job)
        job, legend = translation.job, ", ".join(translation.numbering.legend())
        form = {file.partition(".")[0]: text for file, text in job_files(job).items()}
        figures = {figure: getattr(job, figure) for figure in FIGURES}
        if job.fixed_delay is None:
            figures["fixed_delay"] = PAPERS_FIXED_DELAY
        form |= {figure: str(value) for figure, value in figures.items()}
        return cls(name, form, handswitches(job), hint, legend)

    @cached_property
    def job(self) -> Job | None:
        if "data" in self.form:
            return None
        options: dict[str, Any] = {
            field: int(text) if field in FIGURES else StringIO(text)
            for field, text in self.form.items()
        }
        with file_context(warn=lambda problem: None):  # a generated job is odd on purpose
            return with_switches(load_job(**options), self.switches)

    @cached_property
    def tapes(self) -> list[Tape]:
        if self.job:
            return data_tapes(self.job)
        return [as_tape(self.form["data"], "data")] if self.form["data"] else []

    @property
    def size(self) -> tuple[int, int]:
        if self.job:
            return len(self.job.timetable.calls), self.job.runs
        return len(self.form["data"]), len(self.switches)

    def lines(self) -> Iterator[str]:
        """Yield a description from which a student can work out the right printout."""
        if not (job := self.job):
            if text := self.form["data"].removesuffix("\n").replace("\n", "⏎"):
                yield f"Its data tape is {text!r}."
            if switches := ", ".join(f"H{number}" for number in self.switches):
                yield f"It has {switches} set."
            return
        rules = f"c={job.compulsory_stop}, w={job.changing_time}, m={job.maximum_stop}"
        yield f"The case has {counted(job.runs, 'run')}, {rules} and {_delays(job)}."
        yield "Its calls are train, station, arrival, departure, pre-train and direction:"
        for line in job.timetable.text(names=False).removesuffix("L\n").strip().splitlines():
            yield f"  {line}".rstrip()
        if self.legend:
            yield f"Here {self.legend}."


def generated_cases(seed: int) -> Iterator[Case]:
    for number, job in enumerate(edge_jobs(), 1):
        yield Case.of_job(f"edge job {number}", job)
    for number in range(1, GENERATED + 1):
        yield Case.of_job(f"generated job {number}", generate(seed, number))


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
