"""The commands that run a timetable: demo and run."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated, Literal

import typer

from pegasus.checking.check import check_job
from pegasus.cli.options import (
    ChangedProgram,
    EngineOption,
    ExportOption,
    JobOptions,
    NamesOption,
    TimetableFile,
    option,
)
from pegasus.cli.terminal import FAULT, duration, print_stderr, progress_bar, show, show_whole
from pegasus.formats.results import csv_lines, json_lines
from pegasus.formats.samples import paper_replay
from pegasus.railway.job import Job
from pegasus.reconstruction.loading import load_job
from pegasus.reconstruction.program import changed_program
from pegasus.reconstruction.run import run_job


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
    run = run_job(job, "interpreter")
    show(run.lines())
    assert run.emulation
    seconds, verdict = run.emulation.machine.seconds, check_job(job).verdict()
    effort = f"Pegasus obeyed {run.orders:,} orders: an estimated {duration(seconds)}"
    show([f"{effort} on the real machine.", verdict.message])
    if not verdict:
        raise typer.Exit(FAULT)


def run(
    timetable: TimetableFile,
    options: JobOptions,
    engine: EngineOption = "auto",
    format: Annotated[
        Literal["text", "json", "csv"], option("NAME", "text, json or csv.")
    ] = "text",
    names: NamesOption = False,
    export: ExportOption = None,
    program: ChangedProgram = None,
) -> None:
    """Work out a timetable's actual times, and histograms of lateness.

    Examples:
        pegasus run tapes/paper-timetable.txt --runs 4 --seed 7
        pegasus run tapes/paper-timetable.txt --fixed-delay 8 --format csv
        pegasus run timetable.csv --histograms calls.txt --no-timetables --runs 1000
        pegasus run tapes/paper-timetable.txt --program my-railway
    """
    job = printing_job(options, timetable)
    printing = job.print_timetables and format == "text"
    with progress_bar(job.runs, printing=printing) as progress:
        run = run_job(job, engine, "printout", changed_program(program), export, progress)
        if engine == "auto" and not run.emulation:
            print_stderr("This job is too large for the machine, so these are the model's times.")
        if format == "json":
            show_whole(json_lines(run.results(), job.timetable, lambda: {"orders": run.orders}))
        elif format == "csv":
            show_whole(csv_lines(run.results(), job, names))
        else:
            show(run.lines(names))


def printing_job(options: JobOptions, timetable: Path) -> Job:
    job = load_job(timetable, **options.given())
    if job.prints_nothing:
        print_stderr("warning: with --no-timetables and no histograms, there is nothing to print")
    return job
