"""The check command."""

from __future__ import annotations

import json
import sys
from contextlib import nullcontext
from enum import StrEnum, auto
from pathlib import Path
from typing import Annotated

import typer

from pegasus.checking.check import Check
from pegasus.checking.comparison import verdict
from pegasus.checking.diagnosis.diagnosis import diagnose_check
from pegasus.checking.loaded_program import LoadedProgram
from pegasus.checking.pieces import PieceCheck, start_check
from pegasus.cli.engines import EngineName, EngineOption
from pegasus.cli.jobs import ExportOption, exporting, printing_job
from pegasus.cli.options import ChangedProgram, JobOptions, NamesOption
from pegasus.cli.outcomes import Outcome, junit
from pegasus.cli.suggest import suggested_command
from pegasus.cli.terminal import print_stderr, progress_bar, show, show_whole, wrapped
from pegasus.errors import InputError
from pegasus.railway.formats import csv_lines, json_lines
from pegasus.reconstruction.limits import TooLate
from pegasus.reconstruction.program import load_program


class CheckFormat(StrEnum):
    TEXT = auto()
    JSON = auto()
    CSV = auto()
    JUNIT = auto()


def check(
    timetables: Annotated[
        list[Path],
        typer.Argument(metavar="TIMETABLE...", help="Each is checked with the same options."),
    ],
    options: JobOptions,
    engine: EngineOption = EngineName.AUTO,
    format: Annotated[
        CheckFormat, typer.Option(metavar="NAME", help="text, json, csv or junit.")
    ] = CheckFormat.TEXT,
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
    if engine is EngineName.MODEL:
        raise typer.BadParameter(
            "choose an emulator to compare the model with.", param_hint="--engine"
        )
    alone = len(timetables) == 1
    if not alone and (export or format is CheckFormat.CSV):
        raise typer.BadParameter("--export and --format csv take only one timetable.")
    try:
        loaded = LoadedProgram(load_program(program))
    except InputError as error:
        if format is CheckFormat.JUNIT:
            show(
                [junit([Outcome(each, "It was not checked.", error=error) for each in timetables])]
            )
        raise
    outcomes: list[Outcome] = []

    def conclude(file: Path, check: Check | PieceCheck) -> dict[str, object]:
        debug = (
            suggested_command("debug", file, **options.given(), program=program)
            if isinstance(check, Check)
            else None
        )
        fault = None if check.difference else check.fault
        outcomes.append(
            Outcome(file, verdict(check), diagnose_check(check, loaded, engine), debug, fault)
        )
        return {"orders": check.orders, **_summary(outcomes)}

    def check_one(file: Path) -> None:
        job = printing_job(options, file)
        with progress_bar(job.runs) as progress:
            if export:  # which takes the whole job, or refuses
                check: Check | PieceCheck = Check(job, loaded.program, progress, engine)
            else:
                check = start_check(job, loaded, progress, engine)
            with exporting(check.emulation, export) if isinstance(check, Check) else nullcontext():
                if alone and format is CheckFormat.JSON:
                    show_whole(json_lines(check, job.timetable, lambda: conclude(file, check)))
                    return
                if format is CheckFormat.CSV:
                    show_whole(csv_lines(check, job, names))
                else:
                    check.finish(whole=bool(export))
                conclude(file, check)

    for file in timetables:
        try:
            check_one(file)
        except (InputError, TooLate) as error:
            if alone and format is not CheckFormat.JUNIT:
                raise
            verb = "read" if isinstance(error, InputError) else "checked"
            outcomes.append(Outcome(file, f"It could not be {verb}.", error=error))
        lines = outcomes[-1].lines(named=not alone)
        if format is CheckFormat.TEXT:
            show([*wrapped(lines[0]), *lines[1:]] if sys.stdout.isatty() else lines)
        else:
            print_stderr("\n".join(lines))
        if outcomes[-1].error:
            print_stderr(str(outcomes[-1].error))

    if format is CheckFormat.JUNIT:
        show([junit(outcomes)])
    elif format is CheckFormat.JSON and not alone:
        show([json.dumps(_summary(outcomes), indent=2)])
    raise typer.Exit(max(outcome.status for outcome in outcomes))


def _summary(outcomes: list[Outcome]) -> dict[str, object]:
    checks = [outcome.as_json() for outcome in outcomes]
    return {"agree": all(each["agree"] for each in checks), "checks": checks}
