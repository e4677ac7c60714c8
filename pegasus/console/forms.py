"""What the page's forms hold, and the machines that are set up from them."""

from __future__ import annotations

import re
from collections.abc import Collection
from dataclasses import dataclass, field, replace
from io import StringIO
from typing import Any

from pegasus.computer.assembler import Program, assemble_text
from pegasus.computer.assembler.program_tape import punch_program
from pegasus.computer.operating import Operator
from pegasus.computer.tape import Tape
from pegasus.computer.tape.files import as_tape
from pegasus.console.changes import changed_files, program_with
from pegasus.context import warn
from pegasus.errors import Problem, collecting, raise_if_any
from pegasus.formats.values import BadValue, number
from pegasus.railway.job import FIGURES, Job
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
from pegasus.reconstruction.program import RailwayProgram, railway_sources
from pegasus.shipped import TAPES

# Each field as it was typed. A problem's "file" is its field's name. The handswitches are no part
# of a form, so that loading one cannot move them.
Form = dict[str, str]

BLANKS: dict[str, Form] = {
    "job": {
        **dict.fromkeys(("title", "timetable", "histograms", "delays"), ""),
        **{name: str(getattr(Job, name)) for name in FIGURES},
        "fixed_delay": str(PAPERS_FIXED_DELAY),
    },
    "program": dict.fromkeys(("title", "exercise", "source", "data"), ""),
    # Never loaded by itself: the files that differ from these go in with a job's fields.
    "changes": {"title": "", "exercise": "", **railway_sources()},
}
NO_DELAY_TAPE = "H3 asks for a delay tape, and there is none: clear H3, or give some delays"

_LIST_READERS = {"histograms": load_histograms, "delays": load_delays}
_SAMPLE_LISTS = ("paper-histograms.txt", "paper-delays.csv", "two-stations-histogram.txt")
_COMMENT = re.compile("(?m)^#.*\n")


@dataclass(frozen=True)
class Setup:
    """All that is needed to begin again."""

    title: str
    program: Program | None
    tapes: tuple[Tape, ...] = ()  # unless there is a job
    job: Job | None = None
    kind: str = ""  # of the form that it came from, if it came from one
    form: Form = field(default_factory=dict)

    @property
    def railway(self) -> RailwayProgram | None:
        return self.program if isinstance(self.program, RailwayProgram) else None

    def debugger(self, switches: Collection[int] = ()) -> RailwayDebugger:
        if not self.job:
            return RailwayDebugger(Operator(self.tapes, switches), self.program)
        return RailwayDebugger.for_job(self.job, self.railway, switches)


def filled(kind: str, form: Form) -> Form:
    """Return just the fields of this kind of form, with defaults for those that are missing."""
    own = {name: form.get(name, blank) for name, blank in BLANKS[kind].items()}
    return own | changed_files(form) if kind == "job" else own


def set_up(kind: str, form: Form, switches: Collection[int] = ()) -> Setup:
    """Read a form as the commands would. The handswitches only decide which warnings apply."""
    form = filled(kind, form)
    if kind == "job":
        problems: list[Problem] = []
        with collecting(problems):
            railway = program_with(changed_files(form))
        with collecting(problems):
            job = _job(form, switches)
        raise_if_any(problems)
        return Setup(form["title"] or "Your timetable", railway, (), job, kind, form)
    program = assemble_text({"source": form["source"]})
    data = [as_tape(form["data"], "data")] if form["data"] else []
    tapes = (Tape(punch_program(program), "program"), *data)
    return Setup(form["title"] or "Your program", program, tapes, None, kind, form)


def lacks_delay_tape(job: Job, switches: Collection[int]) -> bool:
    return Switch.DELAYS_FROM_TAPE in switches and job.delays is None


def _job(form: Form, switches: Collection[int]) -> Job:
    """Build a job that has a tape ready for each way that the handswitches may be set."""
    problems, options = list[Problem](), dict[str, Any]()
    for name, allowed in FIGURES.items():
        try:
            options[name] = number(form[name].strip(), name.replace("_", " "), allowed)
        except BadValue as error:
            problems.append(Problem(name, None, str(error)))
    with collecting(problems):
        timetable = as_timetable(StringIO(form["timetable"]))
        for name in _LIST_READERS:
            if (text := _less_left_over_lines(name, form[name], timetable)).strip():
                options[name] = StringIO(text)
        job = load_job(timetable, switches=switches, **options)
    raise_if_any(problems)
    check_punchable(job)
    if lacks_delay_tape(job, switches):
        warn(Problem("delays", None, NO_DELAY_TAPE))
    return replace(job, histograms=job.histograms or ())  # an empty box is an empty list


def _less_left_over_lines(name: str, text: str, timetable: Timetable) -> str:
    """Blank the lines of a sample's list that an edited timetable has outgrown, with a warning.

    In a list of the user's own they are errors, as they are to the commands.
    """
    samples = (_COMMENT.sub("", (TAPES / file).read_text("utf-8")) for file in _SAMPLE_LISTS)
    problems: list[Problem] = []
    if _COMMENT.sub("", text) in samples:
        with collecting(problems):
            _LIST_READERS[name](text, name, timetable, lambda warning: None)
    unfit = sorted({problem.line or 0 for problem in problems})
    if not unfit or 0 in unfit:
        return text
    cause = f"this line of the sample's {name} is not used, since {problems[0].cause}"
    if unfit[1:]:
        cause += f". In all, {len(unfit)} of its lines are left out"
    warn(Problem(name, unfit[0], cause))
    text = "\n".join("" if n in unfit else line for n, line in enumerate(text.split("\n"), 1))
    return text if re.search(r"(?m)^\d", text) else ""
