"""The list of commands, and running one."""

from __future__ import annotations

import logging
import sys
from typing import Annotated

import typer

from pegasus.cli import (
    campaign,
    check,
    console,
    convert,
    course,
    debug,
    grade,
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
from pegasus.cli.terminal import BAD_INPUT, print_stderr, set_up_streams, show
from pegasus.files import discard_output, note_redirections

app = new_app(
    "A Ferranti Pegasus emulator, with a reconstruction of the 1963 program by Kitz and Vajda"
    " that spreads random delays through a railway timetable. Begin with: pegasus demo"
)

add(app, jobs.demo, jobs.run, report.report, retime.retime, panel="Timetables")
add(app, convert.convert, gtfs.import_gtfs, samples.samples, panel="Timetables")
add(app, console.console, trace.trace, debug.debug, panel="Teaching")
add(app, course.exercises, course.mark, grade.grade, panel="Teaching")
add(app, check.check, campaign.campaign, vectors.vectors, panel="Checking")
add(app, programs.asm, programs.disasm, programs.exec_, panel="The machine")
app.add_typer(tapes.app, name="tape", short_help=tapes.app.info.help, rich_help_panel="The machine")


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


def run() -> None:
    """Set up the standard streams, and run the command line."""
    set_up_streams()
    note_redirections()
    log = logging.getLogger("pegasus")
    log.addHandler(logging.StreamHandler())
    log.setLevel(logging.INFO if sys.stderr.isatty() else logging.WARNING)
    try:
        app(prog_name="pegasus")
    except OSError as error:  # help is printed by typer, and not by `show`
        discard_output(1)
        print_stderr(str(error))
        sys.exit(BAD_INPUT)
