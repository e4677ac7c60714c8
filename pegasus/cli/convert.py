"""The command that writes any timetable as a list of calls, or as a grid."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Annotated, Literal

import typer

from pegasus import api
from pegasus.cli.options import GridOption, SingleTrackOption, option
from pegasus.cli.terminal import print_stderr, warn
from pegasus.context import file_context
from pegasus.errors import Problem, printable_as_is
from pegasus.planning.connections import close_waits
from pegasus.railway.linking.single_track import with_crossings
from pegasus.wording import counted


def convert(
    file: Annotated[
        Path, typer.Argument(metavar="FILE", help="A grid or a list of calls.", show_default=False)
    ],
    output: Annotated[
        Path, option("OUT", "The file to write: text, .csv or .xlsx.", "--output", "-o")
    ],
    rows: Annotated[
        Literal["trains", "stations"] | None,
        option("SIDE", "What a grid's rows are, trains or stations, if it does not say."),
    ] = None,
    sheet: Annotated[
        list[str] | None, option("NAME", "A sheet of a workbook to read. May be repeated.")
    ] = None,
    single_track: SingleTrackOption = False,
    grid: GridOption = False,
) -> None:
    """Write any timetable as a list of calls, to which pre-trains can be added, or as a grid.

    Examples:
        pegasus convert tapes/grid.csv -o calls.csv
        pegasus convert tapes/grid.csv --single-track -o line.txt
        pegasus convert line.xlsx --sheet Down --sheet Up --rows trains -o calls.csv
        pegasus convert tapes/paper-timetable.txt --grid -o grid.xlsx
    """
    warnings: list[Problem] = []  # held back, so that a refusal is the only message
    with file_context(warn=warnings.append):
        timetable = api.read_timetable(file, rows=rows, sheets=sheet)
    if single_track:
        timetable.refuse_different_days()
    for warning in warnings:
        warn(warning)
    left_out: list[int] = []
    if single_track:
        timetable, left_out = with_crossings(
            timetable, lambda it: warn(Problem(str(file), None, it))
        )
    timetable.write(output, grid=grid)
    waits = [] if grid else [call for call in timetable.calls if call.waits]
    counts = {
        "train": len(timetable.trains),
        "station": len(timetable.stations),
        "call": len(timetable.calls),
        "crossing": sum(call.crossing for call in waits),
        "meeting": sum(not call.crossing for call in waits),
    }
    say_written(output, counts, () if grid else close_waits(timetable, left_out))


def say_written(output: Path, counts: Mapping[str, int], notes: Iterable[str]) -> None:
    summary = ", ".join(counted(count, noun) for noun, count in counts.items() if count)
    print_stderr("\n".join([f"Wrote {printable_as_is(output)}: {summary}.", *notes]))
