"""The command that answers the paper's last question."""

from __future__ import annotations

import json
import os
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer

from pegasus.cli.options import (
    JobOptions,
    MissCostOption,
    RecoveryOption,
    TimetableFile,
    find_train,
    up_to,
)
from pegasus.cli.suggest import suggested_command, suggested_options
from pegasus.cli.terminal import (
    INTERRUPTED,
    on_ctrl_c,
    print_stderr,
    show,
    wrapped,
)
from pegasus.errors import printable, printable_as_is
from pegasus.files import check_outputs
from pegasus.planning.retiming.options import MAX_MOVE, RetimeOptions
from pegasus.railway.timetable import Timetable
from pegasus.railway.writing import write_timetable


class Format(StrEnum):
    TEXT = "text"
    JSON = "json"


def _minutes(help: str) -> Any:
    return typer.Option(metavar="MINUTES", help=help, callback=up_to(MAX_MOVE))


def retime(
    timetable: TimetableFile,
    options: JobOptions,
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="NEW", help="The timetable to write.")
    ],
    within: Annotated[int, _minutes("The most that any time may move.")] = RetimeOptions.within,
    allow: Annotated[int, _minutes("The most that a journey may grow.")] = RetimeOptions.allow,
    miss_cost: MissCostOption = RetimeOptions.miss_cost,
    train: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="Move only this train. May be repeated."),
    ] = None,
    recovery: RecoveryOption = 0,
    format: Annotated[Format, typer.Option(help="json lists every move.")] = Format.TEXT,
) -> None:
    """Write a timetable with less lateness and fewer missed connections.

    It moves legs by whole minutes, and states the gain on runs that its search did not see. Here
    --runs is the size of the search's sample, which it chooses if you do not. Ctrl-C keeps the
    best timetable so far.

    Examples:
        pegasus retime tapes/paper-timetable.txt -o new.txt
        pegasus retime tapes/paper-timetable.txt --train 16 --allow 3 -o new.txt
        pegasus retime timetable.xlsx --delay-percent 10 --recovery 5 -o new.xlsx
    """
    for name, given in (("--fixed-delay", options.fixed_delay), ("--delays", options.delays)):
        if given is not None:
            cause = "retiming needs random delays: use --mean and --deviation, or --delay-percent."
            raise typer.BadParameter(cause, param_hint=name)
    job = options.job(timetable, recovery)
    trains = frozenset(find_train(job.timetable, each, "--train") for each in train or ())
    check_outputs([output])
    write_timetable(Timetable(()), output.suffix)  # a form is refused before the search, not after

    from pegasus.planning.report.answer import too_tight
    from pegasus.planning.retiming.retime import retime_job

    for caution in too_tight(job):
        print_stderr("\n".join(wrapped(printable(f"warning: {caution}"))))

    delays = replace(options, runs=None, histograms=None, no_timetables=False).given()
    delays["recovery"] = recovery or None
    with _noting_ctrl_c() as pressed:
        terms = RetimeOptions(within, allow, miss_cost, trains or None)
        retiming = retime_job(job, terms, options.runs, pressed)
        retiming.write(
            output, [f"Retimed from {timetable.name}. {suggested_options(**delays)}".strip()]
        )

    if format is Format.JSON:
        show([json.dumps(retiming.as_json())])
    else:
        show(part for line in retiming.lines() for part in wrapped(line) or [""])
    best = "the best timetable so far to " if retiming.interrupted else ""
    print_stderr(f"Wrote {best}{printable_as_is(output)}.")
    if any(retiming.moves):
        cost = None if miss_cost == RetimeOptions.miss_cost else miss_cost
        command = suggested_command(
            "report", output, against=timetable, runs=retiming.unseen_runs, **delays, miss_cost=cost
        )
        print_stderr(f"To see the two side by side:\n{command}")
    if retiming.interrupted:
        raise typer.Exit(INTERRUPTED)


@contextmanager
def _noting_ctrl_c() -> Iterator[Callable[[], bool]]:
    """The first press is only noted. A second ends the command, as usual."""
    pressed = threading.Event()

    def note() -> None:
        if pressed.is_set():
            raise KeyboardInterrupt
        pressed.set()
        # Not by sys.stderr, which the progress bar may be in the middle of writing to.
        os.write(2, b"\nMeasuring the best timetable so far. Ctrl-C again gives it up.\n")

    with on_ctrl_c(note):
        yield pressed.is_set
