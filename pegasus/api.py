"""What a user can ask for: the package's public names. See docs/api.md.

numpy is imported only when it is needed, since the browser has none.
"""

from __future__ import annotations

import datetime
from collections.abc import Iterable, Iterator
from os import PathLike
from typing import TYPE_CHECKING, Any, Literal, TypedDict, Unpack

from pegasus.checking.check import Verdict, check_job
from pegasus.computer.assembler import Program, assemble, assemble_text
from pegasus.computer.assembler.program_tape import punch_program
from pegasus.computer.machine import Machine, Place, Stop, StopReason
from pegasus.computer.operating import Operator
from pegasus.computer.tape import Tape
from pegasus.context import file_context, warn
from pegasus.course.best_answer import mark_answer
from pegasus.course.catalogue import find_exercise
from pegasus.course.handed_in import one_answer
from pegasus.course.marking import Marker
from pegasus.course.marks import Mark
from pegasus.course.tutor import Tutor
from pegasus.errors import InputError, OptionError, Problem, as_path
from pegasus.formats.grid.sides import ROWS, Rows
from pegasus.formats.sources import Source
from pegasus.formats.timetables import Timetable
from pegasus.planning.figures import MISS_COST, PUNCTUAL
from pegasus.planning.retiming.options import RetimeOptions
from pegasus.planning.retiming.outcome import Retiming
from pegasus.planning.runs import Runs, collect_runs
from pegasus.railway.defaults import with_defaults
from pegasus.railway.job import Job, check_choice
from pegasus.railway.results import Fault
from pegasus.reconstruction.contract import LIMITS
from pegasus.reconstruction.debugger import JobDebugger, RailwayDebugger
from pegasus.reconstruction.emulation import Emulation
from pegasus.reconstruction.loading import as_timetable, load_job
from pegasus.reconstruction.narration import trace as narration
from pegasus.reconstruction.narration.narrator import Detail
from pegasus.reconstruction.program import changed_program

if TYPE_CHECKING:
    from pegasus.course.classes.grades import Grades
    from pegasus.planning.report.report import Report

__all__ = [
    "Fault",
    "InputError",
    "Machine",
    "Operator",
    "Place",
    "Program",
    "Retiming",
    "Runs",
    "Stop",
    "StopReason",
    "Tape",
    "Timetable",
    "Verdict",
    "assemble",
    "assemble_text",
    "check",
    "debug",
    "grade",
    "import_gtfs",
    "mark",
    "punch_program",
    "read_timetable",
    "report",
    "retime",
    "simulate",
    "trace",
]

File = str | PathLike[str]
Engine = Literal["auto", "model", "interpreter", "compiled"]
Trains = Iterable[int | str] | int | None


class JobKeywords(TypedDict, total=False):
    runs: int | None
    seed: int
    fixed_delay: int | None
    delays: Source | None
    delay_percent: float | None
    recovery: float
    compulsory_stop: int
    changing_time: int
    maximum_stop: int
    mean: int
    deviation: int
    histograms: Source | None
    no_timetables: bool


def read_timetable(
    file: Source,
    *,
    encoding: str | None = None,
    rows: Rows | None = None,
    sheets: Iterable[str] | None = None,
) -> Timetable:
    """Read a list of calls or a grid, from any kind of file, a list of dicts or a DataFrame."""
    if rows is not None:
        check_choice("rows", rows, ROWS)
    is_several = isinstance(sheets, Iterable | None) and not isinstance(sheets, str)
    names = list(map(str, sheets or ())) if is_several else [str(sheets)]
    with file_context(encoding=encoding):
        return as_timetable(file, rows=rows, sheets=names)


def import_gtfs(
    feed: File, *, date: str | datetime.date, encoding: str | None = None, **options: Any
) -> Timetable:
    """Make a timetable from one day of a GTFS feed. The options are those of the command."""
    from pegasus.formats.gtfs import import_feed

    with file_context(encoding=encoding):
        return import_feed(as_path("feed", feed), LIMITS, date, **options).timetable


def simulate(
    timetable: Timetable | Source,
    *,
    engine: Engine = "auto",
    program: File | None = None,
    **options: Unpack[JobKeywords],
) -> Runs:
    """Run a job, and return every actual time. `program` is a changed copy of program/railway."""
    return collect_runs(load_job(timetable, **options), engine, changed_program(program))


def report(
    timetable: Timetable | Source,
    *,
    against: Timetable | Source | None = None,
    engine: Engine = "auto",
    punctual: int = PUNCTUAL,
    miss_cost: float = MISS_COST,
    along: int | str | None = None,
    **options: Unpack[JobKeywords],
) -> Report:
    """Run a job, and report its punctuality and missed connections, or compare two timetables."""
    from pegasus.planning.report.gathering import gather
    from pegasus.planning.report.report import Report

    with file_context() as context:
        job = load_job(timetable, **options)
        old = None if against is None else as_timetable(against, "against")
    job = with_defaults(job, options, old)
    train = None if along is None else job.timetable.numbered("train", along, "along")
    _warn_if(not job.print_timetables, job, "a report prints no timetables in any case")
    _warn_if(miss_cost != MISS_COST and not old, job, "the miss cost counts only in a comparison")
    inputs = {*context.inputs, *Timetable.of(job.timetable).inputs, *(old.inputs if old else ())}
    return Report(gather(job, engine, punctual, old, miss_cost), train, inputs)


def check(
    timetable: Timetable | Source,
    *,
    program: File | None = None,
    engine: Literal["auto", "interpreter", "compiled"] = "auto",
    **options: Unpack[JobKeywords],
) -> Verdict:
    """Run a job on the machine and on the model, and compare them."""
    job = load_job(timetable, **options)
    _warn_if(job.recovery and job.histograms, job, "with recovery, histograms are not checked")
    silent = job.prints_nothing and not job.recovery
    _warn_if(silent, job, "with nothing to print, no time is compared")
    verdict = check_job(job, changed_program(program), engine).verdict()
    if verdict.error:
        raise verdict.error
    return verdict


def retime(
    timetable: Timetable | Source,
    *,
    within: int = RetimeOptions.within,
    allow: int = RetimeOptions.allow,
    miss_cost: float = RetimeOptions.miss_cost,
    trains: Trains = None,
    shortest_stop: int = RetimeOptions.shortest_stop,
    crossing_margin: int = RetimeOptions.crossing_margin,
    headway: int = RetimeOptions.headway,
    not_earlier: bool = False,
    double_track: bool = False,
    **options: Unpack[JobKeywords],
) -> Retiming:
    """Search for a timetable with less lateness. Here `runs` is the size of the search's sample."""
    from pegasus.planning.retiming.retime import retime_job

    for name in ("fixed_delay", "delays"):
        if options.get(name) is not None:
            advice = "use `mean` and `deviation`, or `delay_percent`"
            raise OptionError(name, f"cannot be used, since retiming needs random delays: {advice}")
    job = with_defaults(load_job(timetable, **options), options)
    chooses_printout = job.histograms or not job.print_timetables
    _warn_if(chooses_printout, job, "a retiming has no printout to choose")
    safety = shortest_stop, crossing_margin, headway, not_earlier, double_track
    limits = RetimeOptions(within, allow, miss_cost, _trains(job, trains), *safety)
    return retime_job(job, limits, job.runs if options.get("runs") else None)


def trace(
    timetable: Timetable | Source,
    *,
    detail: Literal["calls", "rules", "words", "orders"] = "rules",
    trains: Trains = None,
    program: File | None = None,
    **options: Unpack[JobKeywords],
) -> Iterator[dict[str, Any]]:
    """Run a job on the machine, and yield what it does as events, each with its text."""
    check_choice("detail", detail, [each.name.lower() for each in Detail])
    job = load_job(timetable, **options)
    silent = job.runs > 1 and job.prints_nothing
    _warn_if(silent, job, "with nothing to print, the program stops after its first run")
    emulation = Emulation(job, changed_program(program))
    return narration.as_json(emulation, Detail[detail.upper()], _trains(job, trains))


def debug(
    timetable: Timetable | Source, *, program: File | None = None, **options: Unpack[JobKeywords]
) -> JobDebugger:
    """Set a job up to be stepped through, stopped at the loader's first order."""
    debugger = RailwayDebugger.for_job(load_job(timetable, **options), changed_program(program))
    debugger.warn_of_missing_labels()
    return JobDebugger(debugger)


def mark(exercise: File, answer: File, *, seed: int = Job.seed, explain: bool = False) -> Mark:
    """Mark an answer to a shipped exercise, or to the one in a folder.

    With `explain`, the tutor looks for the faulty line of one that fails.
    """
    given = one_answer(str(as_path("answer", answer)))
    marker = Marker(find_exercise(exercise)[0], seed)
    marker.prepare()
    return mark_answer(marker, Tutor(marker) if explain else None, given)


def grade(
    download: File,
    exercises: File | Iterable[File],
    *,
    worksheet: File | None = None,
    column: str | None = None,
    seed: int = Job.seed,
) -> Grades:
    """Mark a class's download, a zip or a folder, on one exercise or on several."""
    from pegasus.course.classes.grading import grade_class

    names = [exercises] if isinstance(exercises, str | PathLike) else list(exercises)
    sheet = None if worksheet is None else as_path("worksheet", worksheet)
    return grade_class(as_path("download", download), names, sheet, column, seed)


def _trains(job: Job, trains: Trains) -> frozenset[int] | None:
    if trains is None:
        return None
    given = trains if isinstance(trains, Iterable) and not isinstance(trains, str) else [trains]
    return frozenset(job.timetable.numbered("train", each, "trains") for each in given)


def _warn_if(unused: object, job: Job, cause: str) -> None:
    if unused:
        warn(Problem(job.timetable.file, None, cause))
