"""The command that answers the paper's last question."""

from __future__ import annotations

import json
import os
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from pegasus import api
from pegasus.cli.options import (
    FormatOption,
    GridOption,
    MissCostOption,
    RecoveryOption,
    StudyOptions,
    TimetableFile,
    option,
)
from pegasus.cli.suggest import suggested_command, suggested_options
from pegasus.cli.terminal import INTERRUPTED, on_ctrl_c, print_stderr, show, wrapped
from pegasus.context import file_context
from pegasus.errors import printable_as_is
from pegasus.files import check_outputs
from pegasus.formats.timetables import write_grid, write_timetable
from pegasus.planning.retiming.options import RetimeOptions
from pegasus.railway.timetable import Timetable


def retime(
    timetable: TimetableFile,
    options: StudyOptions,
    output: Annotated[Path, option("NEW", "The timetable to write.", "--output", "-o")],
    within: Annotated[
        int, option("MINUTES", "The most that any time may move.")
    ] = RetimeOptions.within,
    allow: Annotated[
        int, option("MINUTES", "The most that a journey may grow.")
    ] = RetimeOptions.allow,
    miss_cost: MissCostOption = RetimeOptions.miss_cost,
    train: Annotated[
        list[str] | None, option("NAME", "Move only this train. May be repeated.")
    ] = None,
    shortest_stop: Annotated[
        int, option("MINUTES", "Cut no stop below this, even if the compulsory stop is less.")
    ] = RetimeOptions.shortest_stop,
    crossing_margin: Annotated[
        int, option("MINUTES", "Keep this from an opposing train's arrival to a departure.")
    ] = RetimeOptions.crossing_margin,
    headway: Annotated[
        int, option("MINUTES", "Keep this between one train and the next, at both ends of a leg.")
    ] = RetimeOptions.headway,
    not_earlier: Annotated[
        bool, option("", "Let no train leave earlier.", "--not-earlier")
    ] = False,
    double_track: Annotated[
        bool, option("", "Let opposing trains pass between stations.", "--double-track")
    ] = False,
    recovery: RecoveryOption = 0,
    grid: GridOption = False,
    format: FormatOption = "text",
) -> None:
    """Write a timetable with less lateness and fewer missed connections.

    It moves legs by whole minutes, and states the gain on runs that its search did not see. Here
    --runs is the size of the search's sample, which it chooses if you do not. Ctrl-C keeps the
    best timetable so far.

    Examples:
        pegasus retime tapes/paper-timetable.txt -o new.txt
        pegasus retime tapes/paper-timetable.txt --train 16 --allow 3 -o new.txt
        pegasus retime timetable.xlsx --delay-percent 10 --recovery 5 -o new.xlsx
        pegasus retime tapes/grid.csv --not-earlier --headway 5 --grid -o new.csv
    """
    check_outputs([output])
    write_timetable(Timetable(()), output.suffix)  # a form is refused before the search, not after
    delays = replace(options, runs=None, histograms=None, no_timetables=False).given()
    delays["recovery"] = recovery or None
    keywords = options.given(recovery=recovery, miss_cost=miss_cost)
    old = api.read_timetable(timetable)
    if grid:
        write_grid(old, output.suffix)  # and so is what no grid can show
    with _noting_ctrl_c() as pressed, file_context(interrupted=pressed):
        retiming = api.retime(
            old,
            within=within,
            allow=allow,
            trains=train or None,
            shortest_stop=shortest_stop,
            crossing_margin=crossing_margin,
            headway=headway,
            not_earlier=not_earlier,
            double_track=double_track,
            **keywords,
        )
        heading = f"Retimed from {timetable.name}. {suggested_options(**delays)}"
        retiming.write(output, [heading.strip()], grid=grid)

    if format == "json":
        show([json.dumps(retiming.as_json())])
    else:
        show(part for line in retiming.lines() for part in wrapped(line) or [""])
    best = "the best timetable so far to " if retiming.interrupted else ""
    print_stderr(f"Wrote {best}{printable_as_is(output)}.")
    # Without its pre-trains, the new timetable would seem better than it is.
    if any(retiming.moves) and not (grid and any(call.waits for call in old.calls)):
        cost = None if miss_cost == RetimeOptions.miss_cost else miss_cost
        command = suggested_command(
            "report", output, against=timetable, runs=retiming.unseen_runs, **delays, miss_cost=cost
        )
        print_stderr(f"To see the two side by side:\n{command}")
    if retiming.interrupted:
        raise typer.Exit(INTERRUPTED)


@contextmanager
def _noting_ctrl_c() -> Iterator[Callable[[], bool]]:
    """Yield a function that tells whether Ctrl-C was pressed. A second press ends the command."""
    pressed = threading.Event()

    def note() -> None:
        if pressed.is_set():
            raise KeyboardInterrupt
        pressed.set()
        # Not by sys.stderr, which the progress bar may be in the middle of writing to.
        os.write(2, b"\nMeasuring the best timetable so far. Ctrl-C again gives it up.\n")

    with on_ctrl_c(note):
        yield pressed.is_set
