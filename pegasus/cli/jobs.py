"""The commands that run a timetable: demo and run."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from enum import StrEnum, auto
from itertools import tee
from pathlib import Path
from typing import Annotated

import typer

from pegasus.checking.comparison import Comparison, verdict
from pegasus.cli.engines import EngineName, EngineOption
from pegasus.cli.options import JobOptions, NamesOption, TimetableFile
from pegasus.cli.terminal import FAULT, duration, print_stderr, progress_bar, show, show_whole
from pegasus.errors import InputError, Problem
from pegasus.files import write_folder
from pegasus.railway.formats import csv_lines, json_lines
from pegasus.railway.job import Job
from pegasus.railway.results import Fault, Result
from pegasus.railway.samples import paper_replay
from pegasus.reconstruction.emulation import Emulation, exported
from pegasus.reconstruction.layout import lay_out, shown_lines
from pegasus.reconstruction.printout import decode
from pegasus.reconstruction.run import quickest_model_results, uses_model


class RunFormat(StrEnum):
    TEXT = auto()
    JSON = auto()
    CSV = auto()


FormatOption = Annotated[RunFormat, typer.Option(metavar="NAME", help="text, json or csv.")]
ExportOption = Annotated[
    Path | None, typer.Option(metavar="DIR", help="Write the job as tapes, for another Pegasus.")
]


def demo() -> None:
    """Run the paper's example on the emulator, and check it against the model.

    Examples:
        pegasus demo
    """
    job = paper_replay()
    print_stderr(
        "The four runs of Kitz and Vajda (1963), on a reconstruction of their program.\n"
        "The timetable and the delays are a language model's reading of the paper's appendix.\n"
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
    engine: EngineOption = EngineName.AUTO,
    format: FormatOption = RunFormat.TEXT,
    names: NamesOption = False,
    export: ExportOption = None,
) -> None:
    """Work out a timetable's actual times, and histograms of lateness.

    Examples:
        pegasus run tapes/paper-timetable.txt --runs 4 --seed 7
        pegasus run tapes/paper-timetable.txt --fixed-delay 8 --format csv
        pegasus run timetable.csv --histograms calls.txt --no-timetables --runs 1000
    """
    if engine is EngineName.MODEL and export:
        raise typer.BadParameter("the model has no tapes to export.", param_hint="--engine")
    job = printing_job(options, timetable)

    def show_results(results: Iterable[Result], orders: Callable[[], int]) -> None:
        if format is RunFormat.JSON:
            show_whole(json_lines(results, job.timetable, lambda: {"orders": orders()}))
        elif format is RunFormat.CSV:
            show_whole(csv_lines(results, job, names))
        else:
            show(lay_out(results, job.timetable, names))

    printing = job.print_timetables and format is RunFormat.TEXT
    with progress_bar(job.runs, printing=printing) as progress:
        if uses_model(job, engine) and not export:
            if engine is EngineName.AUTO:
                print_stderr(
                    "This job is too large for the machine, so these are the model's times."
                )
            show_results(quickest_model_results(job, progress), lambda: 0)
            return
        emulation = Emulation(job, progress=progress, engine=engine)
        with exporting(emulation, export):
            if format is RunFormat.TEXT:
                show(shown_lines(emulation, names))
            else:
                show_results(emulation.results(), lambda: emulation.machine.orders)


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
        print_stderr("warning: with --no-timetables and no histograms, there is nothing to print")
    return job
