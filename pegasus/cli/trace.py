"""The trace command."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Iterator
from enum import StrEnum, auto
from itertools import chain
from typing import Annotated

import typer

from pegasus.assembler import assemble
from pegasus.cli.options import ChangedProgram, JobOptions, TimetableFile
from pegasus.cli.terminal import show, show_whole, tell, wrapped
from pegasus.debugger.narration import Detail, Event
from pegasus.debugger.trace import trace as events_of
from pegasus.railway.emulation import Emulation
from pegasus.railway.formats import json_items


class Level(StrEnum):
    CALLS = auto()
    RULES = auto()
    WORDS = auto()
    ORDERS = auto()


class Format(StrEnum):
    TEXT = auto()
    JSON = auto()


def trace(
    timetable: TimetableFile,
    options: JobOptions,
    detail: Annotated[
        Level,
        typer.Option(
            metavar="LEVEL",
            help="calls: waits and markers. rules: each sum too. words: each word examined too."
            " orders: each order too.",
        ),
    ] = Level.RULES,
    train: Annotated[
        list[int] | None,
        typer.Option(metavar="N", help="Only what concerns this train. Repeat it for others."),
    ] = None,
    format: Annotated[Format, typer.Option(metavar="NAME", help="text or json.")] = Format.TEXT,
    program: ChangedProgram = None,
) -> None:
    """Tell in plain English how the machine works a timetable out.

    Examples:
        pegasus trace tapes/paper-timetable.txt --detail calls
        pegasus trace tapes/paper-timetable.txt --train 15 --fixed-delay 8
    """
    job = options.job(timetable)
    if job.runs > 1 and not (job.print_timetables or job.histograms):
        tell("warning: with nothing to print, the program stops after its first run")
    if unknown := set(train or ()) - set(job.timetable.trains):
        raise typer.BadParameter(
            f"the timetable has no train {min(unknown)}.", param_hint="--train"
        )
    emulation = Emulation(job, assemble(program) if program else None)
    events = (
        event
        for event in events_of(emulation, Detail[detail.name])
        if not train or _concerns(event, train)
    )
    if format is Format.JSON:
        show_whole(chain("[", json_items(event.as_json() for event in events), "]"))
    else:
        show(told(events, wrap=sys.stdout.isatty()))


def _concerns(event: Event, trains: list[int]) -> bool:
    if event.call is None:
        return event.detail is Detail.CALLS
    return event.call.train in trains or (
        event.kind == "switched" and event.call.pre_train in trains
    )


def told(events: Iterable[Event], wrap: bool = True) -> Iterator[str]:
    """Finer details are set further in."""
    for event in events:
        indent = "  " * (event.detail - 1)
        yield from (
            wrapped(event.text, indent) if wrap and event.kind != "order" else [indent + event.text]
        )
