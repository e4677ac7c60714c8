"""What the page's forms hold, and the machines that are set up from them."""

from __future__ import annotations

import re
from collections.abc import Collection
from dataclasses import dataclass
from io import StringIO
from typing import Any

from pegasus.computer.assembler import Program, assemble_text
from pegasus.computer.assembler.program_tape import punch_program
from pegasus.computer.operating import Operator
from pegasus.computer.tape import Tape
from pegasus.computer.tape.files import as_tape
from pegasus.context import warn
from pegasus.errors import InputError, Problem, collecting, raise_if_any
from pegasus.railway.job import FIGURES, Job
from pegasus.railway.reading import BadValue, number
from pegasus.railway.timetable import Timetable
from pegasus.reconstruction.contract import PAPERS_FIXED_DELAY, Switch
from pegasus.reconstruction.debugger import RailwayDebugger
from pegasus.reconstruction.loading import (
    as_timetable,
    check_punchable,
    load_delays,
    load_histograms,
    load_job,
)
from pegasus.reconstruction.program import railway_program
from pegasus.shipped import TAPES

Form = dict[str, str]  # each field as it was typed. A problem's "file" is its field's name.

# The sources of running delays, and the switch for each.
_SOURCES = {"random": (), "fixed": (Switch.FIXED_DELAY,), "tape": (Switch.DELAYS_FROM_TAPE,)}
FORM_SWITCHES = {Switch.NO_HISTOGRAMS, Switch.FIXED_DELAY, Switch.DELAYS_FROM_TAPE}
_COMMENT = re.compile("(?m)^#.*\n")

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

    def debugger(self, switches: Collection[int] = ()) -> RailwayDebugger:
        if not self.job:
            return RailwayDebugger(Operator(self.tapes, switches), self.program)
        return RailwayDebugger.for_job(self.job, switches=switches)


def job_setup(form: Form) -> Setup:
    """Build the form's job as the commands do, with spare tapes for the other handswitches."""
    form, problems = BLANK_JOB | form, list[Problem]()
    options: dict[str, Any] = {}
    for name, allowed in FIGURES.items():
        try:
            options[name] = number(form[name].strip(), name.replace("_", " "), allowed)
        except BadValue as error:
            problems.append(Problem(name, None, str(error)))
    switches = [*_SOURCES.get(form["delay_source"], ())]
    with collecting(problems):
        timetable = as_timetable(StringIO(form["timetable"]))
        for name, needed in (("histograms", False), ("delays", form["delay_source"] == "tape")):
            if needed or (form[name].strip() and not _is_left_over(name, form[name], timetable)):
                options[name] = StringIO(form[name])
        job = load_job(timetable, switches=switches, **options)
    raise_if_any(problems)
    switches += [Switch.NO_HISTOGRAMS] if job.histograms is None else []
    check_punchable(job)
    return Setup(form["title"] or "Your timetable", railway_program(), (), job, tuple(switches))


def _is_left_over(name: str, text: str, timetable: Timetable) -> bool:
    """Return whether this is a sample's list that does not fit the timetable, and warn if so."""
    samples = (path.read_text("utf-8") for path in TAPES.iterdir())
    if _COMMENT.sub("", text) in (_COMMENT.sub("", each) for each in samples):
        try:
            (load_delays if name == "delays" else load_histograms)(text, name, timetable)
        except InputError:
            warn(
                Problem(
                    name, None, f"the sample's {name} do not fit this timetable, and are not used"
                )
            )
            return True
    return False


def job_form(title: str, tapes: list[Tape], switches: list[int]) -> Form:
    """Return what would have been typed to punch these tapes, if they are a job's."""
    _, parameters, timetable, *lists = [tape.text() for tape in tapes] + [""] * (3 - len(tapes))
    source = next(name for name, needed in reversed(_SOURCES.items()) if {*needed} <= {*switches})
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


def program_setup(form: Form) -> Setup:
    form = BLANK_PROGRAM | form
    program = assemble_text({"source": form["source"]})
    data = [as_tape(form["data"].encode(errors="replace"), "data")] if form["data"] else []
    tapes = (Tape(punch_program(program), "program"), *data)
    return Setup(form["title"] or "Your program", program, tapes)
