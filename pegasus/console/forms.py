"""What the page's forms hold, and the machines that are set up from them."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import TypeVar

from pegasus.assembler import Program, assemble_text
from pegasus.assembler.program_tape import punch_program
from pegasus.errors import InputError, Problem, refuse
from pegasus.files import as_tape
from pegasus.operating import Operator
from pegasus.railway.job import MINUTES, RUNS, SEEDS, Job
from pegasus.railway.punching import PAPERS_FIXED_DELAY, operator_for, railway_program
from pegasus.railway.reading import Warn, read_delays, read_histograms, read_timetable
from pegasus.railway.reading.values import BadValue, number
from pegasus.shipped import PROGRAM, TAPES
from pegasus.tape import Tape

T = TypeVar("T")
Form = dict[str, str]  # each field as it was typed. A problem's "file" is its field's name.

_NUMBERS = {"runs": RUNS, "seed": SEEDS} | dict.fromkeys(
    ("fixed_delay", "compulsory_stop", "changing_time", "maximum_stop", "mean", "deviation"),
    MINUTES,
)
_SOURCES = {"random": (), "fixed": (2,), "tape": (3,)}  # of running delays, and the switch for each

BLANK_JOB: Form = {
    **dict.fromkeys(("title", "timetable", "histograms", "delays"), ""),
    **{name: str(getattr(Job, name)) for name in _NUMBERS},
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
        job = (
            replace(self.job, histograms=None) if 1 in switches else self.job
        )  # its tape is not wanted
        return Operator(operator_for(job).tapes, switches)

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

    def data(name: str) -> tuple[bytes, str]:
        return form[name].encode(errors="replace"), name

    numbers = {name: attempt(partial(_number, form, name)) or 0 for name in _NUMBERS}
    timetable = attempt(lambda: read_timetable(*data("timetable"), warn))
    histograms = delays = None
    if timetable and form["histograms"].strip():
        histograms = attempt(lambda: read_histograms(*data("histograms"), timetable, warn))
    if timetable and (form["delays"].strip() or form["delay_source"] == "tape"):
        delays = attempt(lambda: read_delays(*data("delays"), timetable, warn))
    refuse(problems)
    assert timetable
    job = Job(timetable, histograms, True, delays=delays, **numbers)
    switches = (*_SOURCES.get(form["delay_source"], ()), *([1] if histograms is None else []))
    return Setup(form["title"] or "Your timetable", railway_program(), job=job, switches=switches)


def _number(form: Form, name: str) -> int:
    try:
        return number(form[name].strip(), name.replace("_", " "), _NUMBERS[name])
    except BadValue as error:
        raise InputError(Problem(name, None, str(error))) from None


def program_setup(typed: Form) -> Setup:
    form = BLANK_PROGRAM | typed
    program = assemble_text({"source": form["source"]})
    data = [as_tape(form["data"].encode(errors="replace"), "data")] if form["data"] else []
    tapes = (Tape(punch_program(program), "program"), *data)
    return Setup(form["title"] or "Your program", program, tapes)


def sample_jobs() -> list[Form]:
    def job(title: str, **fields: str) -> Form:
        files = {
            name: (TAPES / value).read_text("utf-8")
            for name, value in fields.items()
            if "." in value
        }
        return BLANK_JOB | fields | files | {"title": title}

    paper = {
        "timetable": "paper-timetable.txt",
        "histograms": "paper-histograms.txt",
        "delays": "paper-delays.csv",
        "runs": "4",
    }
    return [
        job("The paper's timetable (a model's reading)", **paper),
        job("The paper's four runs (a model's reading)", **paper, delay_source="tape"),
        job(
            "The compulsory stop",
            timetable="compulsory-stop.txt",
            delay_source="fixed",
            fixed_delay="4",
        ),
        job("A missed connection", timetable="meeting.txt", delay_source="fixed", fixed_delay="10"),
        job("Crossing trains", timetable="crossing.txt", delay_source="fixed", fixed_delay="10"),
        job(
            "The random delay itself",
            timetable="two-stations.txt",
            histograms="two-stations-histogram.txt",
            runs="1000",
        ),
    ]


def sample_programs() -> list[Form]:
    forms = []
    for source in sorted((PROGRAM / "examples").glob("*.peg")):
        data = source.with_suffix(".txt")
        texts = [path.read_text("utf-8") if path.exists() else "" for path in (source, data)]
        forms.append({"title": source.name, "source": texts[0], "data": texts[1]})
    return forms
