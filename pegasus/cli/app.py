"""The list of commands."""

from __future__ import annotations

from typing import Annotated

import typer

from pegasus.cli import (
    campaign,
    check,
    console,
    convert,
    course,
    debug,
    gtfs,
    jobs,
    programs,
    report,
    retime,
    samples,
    tapes,
    trace,
    vectors,
)
from pegasus.cli.commands import add, new_app
from pegasus.cli.terminal import show

app = new_app(
    "A Ferranti Pegasus emulator, with a reconstruction of the 1963 program by Kitz and Vajda"
    " that spreads random delays through a railway timetable. Begin with: pegasus demo"
)

add(app, jobs.demo, jobs.run, report.report, retime.retime, panel="Timetables")
add(app, convert.convert, gtfs.import_gtfs, samples.samples, panel="Timetables")
add(app, console.console, trace.trace, debug.debug, panel="Teaching")
add(app, course.exercises, course.mark, panel="Teaching")
add(app, check.check, campaign.campaign, vectors.vectors, panel="Checking")
add(app, programs.asm, programs.disasm, programs.exec_, panel="The machine")
app.add_typer(tapes.app, name="tape", rich_help_panel="The machine")


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        show([f"pegasus {version('ferranti-pegasus-railway')}"])
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    pass
