"""The check command."""

from __future__ import annotations

import json
import sys
from collections import deque
from pathlib import Path
from typing import Annotated, Literal

import typer

from pegasus.checking.check import Check, Verdict, check_job
from pegasus.checking.formats import Outcome, as_json, as_junit
from pegasus.cli.jobs import printing_job
from pegasus.cli.options import ChangedProgram, ExportOption, JobOptions, NamesOption, option
from pegasus.cli.suggest import suggested_command
from pegasus.cli.terminal import (
    BAD_INPUT,
    FAULT,
    print_stderr,
    progress_bar,
    show,
    show_whole,
    wrapped,
)
from pegasus.errors import InputError, printable_as_is
from pegasus.formats.results import csv_lines, json_lines
from pegasus.railway.results import Fault
from pegasus.reconstruction.program import changed_program


def check(
    timetables: Annotated[
        list[Path],
        typer.Argument(metavar="TIMETABLE...", help="Each is checked with the same options."),
    ],
    options: JobOptions,
    engine: Annotated[str, option("NAME", "auto, interpreter or compiled.")] = "auto",
    format: Annotated[
        Literal["text", "json", "csv", "junit"], option("NAME", "text, json, csv or junit.")
    ] = "text",
    names: NamesOption = False,
    export: ExportOption = None,
    program: ChangedProgram = None,
) -> None:
    """Run a job on the emulator and on the reference model, and compare them.

    If they differ, it finds the order that went wrong, and the exit status is 1. For one
    timetable, JSON and CSV also hold the emulator's results. A timetable that is too large for the
    machine is cut into pieces that fit.

    Examples:
        pegasus check tapes/paper-timetable.txt --runs 100
        pegasus check tapes/paper-timetable.txt --program my-railway
        pegasus check tapes/meeting.txt tapes/crossing.txt --format junit
    """
    alone, outcomes = len(timetables) == 1, list[Outcome]()
    if not alone and (export or format == "csv"):
        raise typer.BadParameter("--export and --format csv take only one timetable.")

    def conclude(file: Path, check: Check) -> dict[str, object]:
        debug = suggested_command("debug", file, **options.given(), program=program)
        outcomes.append(Outcome(file, check.verdict(), debug if check.replays else None))
        return {"orders": check.source.orders, **as_json(outcomes)}

    def check_one(file: Path) -> None:
        changed, job = changed_program(program), printing_job(options, file)
        with progress_bar(job.runs) as progress:
            check = check_job(job, changed, engine, progress=progress, export=export)
            if alone and format == "json":
                show_whole(
                    json_lines(check.results(), job.timetable, lambda: conclude(file, check))
                )
                return
            if format == "csv":
                show_whole(csv_lines(check.results(), job, names))
            elif export:  # which takes the whole job, even past a difference
                deque(check.results(), 0)
            conclude(file, check)

    for file in timetables:
        try:
            check_one(file)
        except (InputError, Fault) as error:
            if alone and format != "junit":
                raise
            outcomes.append(Outcome(file, Verdict(False, "It could not be checked.", error=error)))
        first, *rest = outcome_lines(outcomes[-1])
        first = first if alone else f"{printable_as_is(file)}: {first}"
        if format == "text":
            show([*(wrapped(first) if sys.stdout.isatty() else [first]), *rest])
        else:
            print_stderr("\n".join([first, *rest]))
        if outcomes[-1].verdict.error:
            print_stderr(str(outcomes[-1].verdict.error))

    if format == "junit":
        show([as_junit(outcomes)])
    elif format == "json" and not alone:
        show([json.dumps(as_json(outcomes), indent=2)])
    if any(isinstance(each.verdict.error, InputError) for each in outcomes):
        raise typer.Exit(BAD_INPUT)
    raise typer.Exit(FAULT * any(each.verdict.error or not each.verdict for each in outcomes))


def outcome_lines(outcome: Outcome) -> list[str]:
    """Return its lines, wrapped but for the first and for orders and commands."""
    first, *rest = outcome.lines()
    return [first, *(part for it in rest for part in ([it] if it[0] == " " else wrapped(it)))]
