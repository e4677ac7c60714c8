"""The commands that run a timetable: demo and run."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from enum import StrEnum, auto
from itertools import tee
from pathlib import Path
from typing import Annotated

import typer

from pegasus.cli.engines import Engine, EngineOption, emulate
from pegasus.cli.options import JobOptions, TimetableFile
from pegasus.cli.terminal import FAULT, duration, progress_bar, show, show_whole, tell
from pegasus.errors import InputError, Problem
from pegasus.files import write_folder
from pegasus.railway.comparison import Comparison, verdict
from pegasus.railway.emulation import Emulation
from pegasus.railway.export import exported
from pegasus.railway.formats import csv_lines, json_lines
from pegasus.railway.job import Job
from pegasus.railway.model import simulate
from pegasus.railway.printout import decode, lay_out
from pegasus.railway.results import Fault, Result
from pegasus.railway.samples import paper_replay


class Format(StrEnum):
    TEXT = auto()
    JSON = auto()
    CSV = auto()


FormatOption = Annotated[Format, typer.Option(metavar="NAME", help="text, json or csv.")]
ExportOption = Annotated[
    Path | None, typer.Option(metavar="DIR", help="Write the job as tapes, for another Pegasus.")
]


def demo() -> None:
    """Run the paper's example on the emulator, and check it against the model.

    Examples:
        pegasus demo
    """
    job = paper_replay()
    tell(
        "The four runs of Kitz and Vajda (1963), on a reconstruction of their program.\n"
        "The timetable and the delays are a model's reading of the paper's appendix.\n"
        "Columns: train, station, scheduled arrival and departure, then the actual ones.\n"
    )
    emulation = Emulation(job)
    printed, decoded = tee(emulation.lines())
    show(printed)
    comparison = Comparison(job, decode(decoded, len(job.timetable.calls))).finish()
    machine = emulation.machine
    effort = f"Pegasus obeyed {machine.orders:,} orders: an estimated {duration(machine.seconds)}"
    show([f"{effort} on the real machine.", verdict(comparison)])
    if comparison.difference:
        raise typer.Exit(FAULT)


def run(
    timetable: TimetableFile,
    options: JobOptions,
    engine: EngineOption = Engine.AUTO,
    format: FormatOption = Format.TEXT,
    export: ExportOption = None,
) -> None:
    """Work out a timetable's actual times, and histograms of lateness.

    Examples:
        pegasus run tapes/paper-timetable.txt --runs 4 --seed 7
        pegasus run tapes/paper-timetable.txt --fixed-delay 8 --format csv
        pegasus run timetable.csv --histograms calls.txt --no-timetables --runs 1000
    """
    if engine is Engine.MODEL and export:
        raise typer.BadParameter("the model has no tapes to export.", param_hint="--engine")
    job = printing_job(options, timetable)
    printing = job.print_timetables and format is Format.TEXT
    with progress_bar(job.runs, printing=printing) as progress:
        if engine is Engine.MODEL:
            _show(job, format, simulate(job, progress), lambda: 0)
            return
        emulation = emulate(job, engine, progress)
        with exporting(emulation, export):
            if format is Format.TEXT:
                show(emulation.lines())
            else:
                _show(job, format, emulation.results(), lambda: emulation.machine.orders)


def _show(job: Job, format: Format, results: Iterable[Result], orders: Callable[[], int]) -> None:
    if format is Format.JSON:
        show_whole(json_lines(results, lambda: {"orders": orders()}))
    elif format is Format.CSV:
        show_whole(csv_lines(results, job.print_timetables))
    else:
        show(lay_out(results))


@contextmanager
def exporting(emulation: Emulation, folder: Path | None) -> Iterator[None]:
    """A job that ends at an error stop is exported too. Any other need not keep its output."""
    emulation.keeps_tape = bool(folder)
    if folder and folder.exists() and not folder.is_dir():
        raise InputError(Problem(str(folder), None, "this is a file: --export needs a folder"))
    fault = None
    try:
        yield
    except Fault as error:
        fault = error
    if folder:
        write_folder(folder, exported(emulation))
    if fault:
        raise fault


def printing_job(options: JobOptions, timetable: Path) -> Job:
    job = options.job(timetable)
    if not (job.print_timetables or job.histograms):
        tell("warning: with --no-timetables and no histograms, there is nothing to print")
    return job
