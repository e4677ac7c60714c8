"""The trace command."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Iterator
from enum import StrEnum, auto
from functools import partial
from itertools import chain
from typing import Annotated

import typer

from pegasus.cli.options import ChangedProgram, JobOptions, TimetableFile, find_train
from pegasus.cli.terminal import print_stderr, show, show_whole, wrapped
from pegasus.railway.formats import json_items, names_of
from pegasus.railway.timetable import Timetable
from pegasus.reconstruction.emulation import Emulation
from pegasus.reconstruction.narration.narrator import Detail, Event
from pegasus.reconstruction.narration.trace import trace as events_of
from pegasus.reconstruction.program import load_program


class Level(StrEnum):
    CALLS = auto()
    RULES = auto()
    WORDS = auto()
    ORDERS = auto()


class TraceFormat(StrEnum):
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
        list[str] | None,
        typer.Option(
            metavar="NAME", help="Only what concerns this train, by number or name. It may repeat."
        ),
    ] = None,
    format: Annotated[
        TraceFormat, typer.Option(metavar="NAME", help="text or json.")
    ] = TraceFormat.TEXT,
    program: ChangedProgram = None,
) -> None:
    """Tell in plain English how the machine works a timetable out.

    Examples:
        pegasus trace tapes/paper-timetable.txt --detail calls
        pegasus trace tapes/paper-timetable.txt --train 15 --fixed-delay 8
    """
    job = options.job(timetable)
    if job.runs > 1 and not (job.print_timetables or job.histograms):
        print_stderr("warning: with nothing to print, the program stops after its first run")
    trains = [find_train(job.timetable, each, "--train") for each in train or ()]
    emulation = Emulation(job, load_program(program))
    events = (
        event
        for event in events_of(emulation, Detail[detail.name])
        if not trains or _concerns(event, trains)
    )
    if format is TraceFormat.JSON:
        show_whole(chain("[", json_items(map(partial(_as_json, job.timetable), events)), "]"))
    else:
        show(event_lines(events, wrap=sys.stdout.isatty()))


def _as_json(timetable: Timetable, event: Event) -> dict[str, object]:
    key = (event.call.train, event.call.station) if event.call else (0, 0)
    return {**event.as_json(), **names_of(timetable, *key)}


def _concerns(event: Event, trains: list[int]) -> bool:
    if event.call is None:
        return event.detail is Detail.CALLS
    return event.call.train in trains or (
        event.kind == "switched" and event.call.pre_train in trains
    )


def event_lines(events: Iterable[Event], wrap: bool = True) -> Iterator[str]:
    """Finer details are set further in."""
    for event in events:
        indent = "  " * (event.detail - 1)
        yield from (
            wrapped(event.text, indent) if wrap and event.kind != "order" else [indent + event.text]
        )
