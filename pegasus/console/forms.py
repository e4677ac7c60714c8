"""What the page's forms hold, and the machines that are set up from them."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import TypeVar

from pegasus.computer.assembler import Program, assemble_text
from pegasus.computer.assembler.program_tape import punch_program
from pegasus.computer.machine.addresses import SWITCHES
from pegasus.computer.operating import Operator
from pegasus.computer.tape import Tape
from pegasus.computer.tape.files import as_tape
from pegasus.errors import InputError, Problem, raise_if_any
from pegasus.railway.job import FIGURES, Job
from pegasus.railway.reading import Warn
from pegasus.railway.reading.values import BadValue, number
from pegasus.railway.timetable import Timetable
from pegasus.reconstruction.debugger import RailwayDebugger
from pegasus.reconstruction.loading import load_delays, load_histograms, load_timetable
from pegasus.reconstruction.program import railway_program
from pegasus.reconstruction.tapes import PAPERS_FIXED_DELAY, operator_for
from pegasus.reconstruction.translation import Translation
from pegasus.shipped import TAPES

T = TypeVar("T")
Form = dict[str, str]  # each field as it was typed. A problem's "file" is its field's name.

_SOURCES = {"random": (), "fixed": (2,), "tape": (3,)}  # of running delays, and the switch for each

BLANK_JOB: Form = {
    **dict.fromkeys(("title", "timetable", "histograms", "delays"), ""),
    **{name: str(getattr(Job, name)) for name in FIGURES},
    "fixed_delay": str(PAPERS_FIXED_DELAY),
    "delay_source": "random",
}
BLANK_PROGRAM: Form = dict.fromkeys(("title", "source", "data"), "")


@dataclass(frozen=True)
class Setup:
    """All that is needed to begin again."""

    title: str
    program: Program | None
    tapes: tuple[Tape, ...] = ()  # unless there is a job
    job: Job | None = None
    switches: tuple[int, ...] = ()

    def operator(self, switches: list[int]) -> Operator:
        if not self.job:
            return Operator(self.tapes, switches)
        operator = operator_for(self.job)  # with every tape, since any switch may yet be moved
        for switch in SWITCHES:
            operator.machine.set_switch(switch, switch in switches)
        return operator

    def debugger(self, switches: list[int]) -> RailwayDebugger:
        return RailwayDebugger(self.operator(switches), self.program, self.job)

    def job_with(self, switches: list[int]) -> Job | None:
        """The job that these handswitches ask for."""
        if not (job := self.job):
            return None
        return replace(
            job,
            print_timetables=0 not in switches,
            histograms=None if 1 in switches else job.histograms,
            fixed_delay=job.fixed_delay if 2 in switches else None,
            delays=job.delays if 3 in switches else None,
        )


def job_setup(typed: Form, warn: Warn) -> Setup:
    form, problems = BLANK_JOB | typed, list[Problem]()

    def attempt(read: Callable[[], T]) -> T | None:
        try:
            return read()
        except InputError as error:
            problems.extend(error.problems)
            return None

    numbers = {name: attempt(partial(_number, form, name)) or 0 for name in FIGURES}
    timetable = attempt(lambda: load_timetable(form["timetable"], "timetable", warn))

    def read_list(
        name: str, reader: Callable[[str, str, Timetable, Warn], T], needed: bool = False
    ) -> T | None:
        if not (timetable and (needed or form[name].strip())):
            return None
        before = len(problems)
        found = attempt(lambda: reader(form[name], name, timetable, warn))
        if found is None and not needed and form[name] in _sample_lists():
            del problems[before:]  # it was left over, and is no mistake of the user's
            warn(
                Problem(
                    name, None, f"the sample's {name} do not fit this timetable, and are not used"
                )
            )
        return found

    histograms = read_list("histograms", load_histograms)
    delays = read_list("delays", load_delays, needed=form["delay_source"] == "tape")
    raise_if_any(problems)
    assert timetable
    job = Job(timetable, histograms, True, delays=delays, **numbers)
    if why_too_large := Translation(job).why_too_large:
        raise InputError(Problem("timetable", None, why_too_large))
    switches = (*_SOURCES.get(form["delay_source"], ()), *([1] if histograms is None else []))
    return Setup(form["title"] or "Your timetable", railway_program(), job=job, switches=switches)


def proofread_job(form: Form) -> list[Problem]:
    """Raise what loading it would, or give the warnings."""
    warnings: list[Problem] = []
    job_setup(form, warnings.append)
    return warnings


def _sample_lists() -> set[str]:
    return {path.read_text("utf-8") for path in TAPES.iterdir()}


def job_form(title: str, tapes: list[Tape], switches: list[int]) -> Form:
    """What would have been typed to punch these tapes, if they are a job's."""
    _, parameters, timetable, *lists = [tape.text() for tape in tapes] + [""] * (3 - len(tapes))
    source = "tape" if 3 in switches else "fixed" if 2 in switches else "random"
    form = BLANK_JOB | dict(
        zip(
            FIGURES,
            (str(int(each)) for each in re.findall("[0-9]{1,10}", parameters)),
            strict=False,
        )
    )
    for text in lists:
        runs = [run.splitlines() for run in text.split("L\n")[:-1]]
        if (
            len(runs) == 1
            and all(len(line.split()) == 2 for line in runs[0])
            and not form["histograms"]
        ):
            form["histograms"] = text
        else:
            lines = (f"{run} {line}\n" for run, listed in enumerate(runs, 1) for line in listed)
            form["delays"] = "run train station minutes\n" + "".join(lines)
    return form | {"title": title, "timetable": timetable, "delay_source": source}


def _number(form: Form, name: str) -> int:
    try:
        return number(form[name].strip(), name.replace("_", " "), FIGURES[name])
    except BadValue as error:
        raise InputError(Problem(name, None, str(error))) from None


def program_setup(typed: Form) -> Setup:
    form = BLANK_PROGRAM | typed
    program = assemble_text({"source": form["source"]})
    data = [as_tape(form["data"].encode(errors="replace"), "data")] if form["data"] else []
    tapes = (Tape(punch_program(program), "program"), *data)
    return Setup(form["title"] or "Your program", program, tapes)


def proofread_program(form: Form) -> list[Problem]:
    program_setup(form)
    return []
