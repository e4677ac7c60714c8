"""The commands that run a timetable: demo, run and check."""

from __future__ import annotations

from enum import StrEnum, auto
from itertools import tee
from pathlib import Path
from typing import Annotated

import typer

from pegasus.cli.engines import Engine, EngineOption, emulate
from pegasus.cli.options import JobOptions, TimetableFile
from pegasus.cli.terminal import FAULT, counted, duration, progress_bar, show, show_whole, tell
from pegasus.files import write_folder
from pegasus.railway.comparison import Comparison
from pegasus.railway.emulation import Emulation
from pegasus.railway.export import exported
from pegasus.railway.formats import csv_lines, json_lines
from pegasus.railway.job import Job
from pegasus.railway.model import simulate
from pegasus.railway.printout import decode, lay_out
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
    show([f"{effort} on the real machine.", _verdict(comparison)])
    _end(comparison)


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
    job = _job(options, timetable)
    with progress_bar(
        job.runs, printing=job.print_timetables and format is Format.TEXT
    ) as progress:
        emulation = None if engine is Engine.MODEL else emulate(job, engine, progress)
        results = emulation.results() if emulation else simulate(job, progress)
        if format is Format.TEXT:
            show(emulation.lines() if emulation else lay_out(results))
        elif format is Format.JSON:
            show_whole(
                json_lines(
                    results, lambda: {"orders": emulation.machine.orders if emulation else 0}
                )
            )
        else:
            show_whole(csv_lines(results, job.print_timetables))
    if emulation and export:
        write_folder(export, exported(emulation))


def check(
    timetable: TimetableFile,
    options: JobOptions,
    engine: EngineOption = Engine.AUTO,
    format: FormatOption = Format.TEXT,
    export: ExportOption = None,
) -> None:
    """Run a job on the emulator and on the reference model, and compare them.

    The exit status is 1 if they differ. JSON and CSV hold the emulator's results.

    Examples:
        pegasus check tapes/paper-timetable.txt --runs 100
        pegasus check tapes/paper-timetable.txt --delays tapes/paper-delays.csv --format json
    """
    if engine is Engine.MODEL:
        raise typer.BadParameter(
            "choose an emulator to compare the model with.", param_hint="--engine"
        )
    job = _job(options, timetable)
    with progress_bar(job.runs) as progress:
        emulation = emulate(job, engine, progress)
        comparison = Comparison(job, emulation.results())

        def outcome() -> dict[str, object]:
            difference = comparison.difference
            return {
                "orders": emulation.machine.orders,
                "agree": difference is None,
                "difference": difference and difference.message,
            }

        if format is Format.JSON:
            show_whole(json_lines(comparison, outcome))
        elif format is Format.CSV:
            show_whole(csv_lines(comparison, job.print_timetables))
        else:
            for _ in comparison:
                pass
    if export:
        write_folder(export, exported(emulation))
    if format is Format.TEXT:
        show([_verdict(comparison)])
    else:
        tell(_verdict(comparison))
    _end(comparison)


def _job(options: JobOptions, timetable: Path) -> Job:
    job = options.job(timetable)
    if not (job.print_timetables or job.histograms):
        tell("warning: with --no-timetables and no histograms, there is nothing to print")
    return job


def _verdict(comparison: Comparison) -> str:
    if comparison.difference:
        return f"The reference model differs: {comparison.difference.message}."
    agreed = (
        f"{counted(comparison.times, 'time')} and {counted(comparison.histograms, 'histogram')}"
    )
    return f"The reference model agrees on {agreed}" + (
        ", and stops too." if comparison.fault else "."
    )


def _end(comparison: Comparison) -> None:
    if comparison.fault:
        raise comparison.fault
    if comparison.difference:
        raise typer.Exit(FAULT)
