"""The command that writes any timetable as a list of calls."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from pegasus import api
from pegasus.cli.options import SingleTrackOption, option
from pegasus.cli.terminal import print_stderr, warn
from pegasus.errors import Problem, printable_as_is
from pegasus.railway.linking.single_track import with_crossings
from pegasus.wording import counted


def convert(
    file: Annotated[
        Path, typer.Argument(metavar="FILE", help="A grid or a list of calls.", show_default=False)
    ],
    output: Annotated[
        Path, option("OUT", "The list to write: text, .csv or .xlsx.", "--output", "-o")
    ],
    single_track: SingleTrackOption = False,
) -> None:
    """Write any timetable as a list of calls, to which pre-trains can be added.

    Examples:
        pegasus convert tapes/grid.csv -o calls.csv
        pegasus convert tapes/grid.csv --single-track -o line.txt
    """
    timetable = api.read_timetable(file)
    if single_track:
        timetable = with_crossings(timetable, lambda cause: warn(Problem(str(file), None, cause)))
    timetable.write(output)
    calls = timetable.calls
    counts = {
        "train": len(timetable.trains),
        "station": len(timetable.stations),
        "call": len(calls),
        "crossing": sum(call.waits and call.crossing for call in calls),
        "meeting": sum(call.waits and not call.crossing for call in calls),
    }
    summary = ", ".join(counted(count, noun) for noun, count in counts.items() if count)
    print_stderr(f"Wrote {printable_as_is(output)}: {summary}.")
