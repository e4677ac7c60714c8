"""The check command."""

from __future__ import annotations

import json
import sys
from enum import StrEnum, auto
from pathlib import Path
from typing import Annotated

import typer

from pegasus.assembler import assemble
from pegasus.cli.engines import Engine, EngineOption, emulate
from pegasus.cli.jobs import ExportOption, exporting, printing_job
from pegasus.cli.options import ChangedProgram, JobOptions
from pegasus.cli.outcomes import Outcome, command_line, junit
from pegasus.cli.terminal import progress_bar, show, show_whole, tell, wrapped
from pegasus.debugger.diagnosis import diagnose
from pegasus.errors import InputError
from pegasus.railway.comparison import Comparison, verdict
from pegasus.railway.emulation import Emulation
from pegasus.railway.formats import csv_lines, json_lines
from pegasus.railway.punching import railway_program
from pegasus.railway.rig import Rig
from pegasus.railway.watchdog import Watchdog, read_warily


class Format(StrEnum):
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
    engine: EngineOption = Engine.AUTO,
    format: Annotated[
        Format, typer.Option(metavar="NAME", help="text, json, csv or junit.")
    ] = Format.TEXT,
    export: ExportOption = None,
    program: ChangedProgram = None,
) -> None:
    """Run a job on the emulator and on the reference model, and compare them.

    If they differ, it finds the order that went wrong, and the exit status is 1. For one
    timetable, JSON and CSV also hold the emulator's results.

    Examples:
        pegasus check tapes/paper-timetable.txt --runs 100
        pegasus check tapes/paper-timetable.txt --program my-railway
        pegasus check tapes/meeting.txt tapes/crossing.txt --format junit
    """
    if engine is Engine.MODEL:
        raise typer.BadParameter(
            "choose an emulator to compare the model with.", param_hint="--engine"
        )
    alone = len(timetables) == 1
    if not alone and (export or format is Format.CSV):
        raise typer.BadParameter("--export and --format csv take only one timetable.")
    try:
        rig = Rig(assemble(program) if program else railway_program())
    except InputError as error:
        if format is Format.JUNIT:
            show(
                [junit([Outcome(each, "It was not checked.", error=error) for each in timetables])]
            )
        raise
    outcomes: list[Outcome] = []

    def conclude(file: Path, emulation: Emulation, comparison: Comparison) -> dict[str, object]:
        difference = comparison.difference
        outcomes.append(
            Outcome(
                file,
                verdict(comparison),
                diagnose(emulation.job, rig, difference, engine) if difference else None,
                command_line("debug", file, options, program),
                comparison.fault if not difference else None,
            )
        )
        return {"orders": emulation.machine.orders, **_summary(outcomes)}

    def check_one(file: Path) -> None:
        job = printing_job(options, file)
        watchdog = Watchdog(job, rig.program)
        with progress_bar(job.runs) as progress:

            def meanwhile(run: int) -> None:
                progress(run)
                watchdog.look(emulation.operator)

            emulation = emulate(job, engine, meanwhile, rig.program)
            comparison = Comparison(job, read_warily(emulation.lines(), job))
            with exporting(emulation, export):
                if alone and format is Format.JSON:
                    show_whole(
                        json_lines(comparison, lambda: conclude(file, emulation, comparison))
                    )
                    return
                if format is Format.CSV:
                    show_whole(csv_lines(comparison, job.print_timetables))
                else:
                    comparison.finish(whole=bool(export))
                conclude(file, emulation, comparison)

    for file in timetables:
        try:
            check_one(file)
        except InputError as error:
            if alone and format is not Format.JUNIT:
                raise
            outcomes.append(Outcome(file, "It could not be read.", error=error))
        lines = outcomes[-1].lines(named=not alone)
        if format is Format.TEXT:
            show([*wrapped(lines[0]), *lines[1:]] if sys.stdout.isatty() else lines)
        else:
            tell("\n".join(lines))
        if outcomes[-1].error:
            tell(str(outcomes[-1].error))

    if format is Format.JUNIT:
        show([junit(outcomes)])
    elif format is Format.JSON and not alone:
        show([json.dumps(_summary(outcomes), indent=2)])
    raise typer.Exit(max(outcome.status for outcome in outcomes))


def _summary(outcomes: list[Outcome]) -> dict[str, object]:
    checks = [outcome.as_json() for outcome in outcomes]
    return {"agree": all(each["agree"] for each in checks), "checks": checks}
