"""The trace command."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import Annotated, Any

from pegasus import api
from pegasus.cli.options import ChangedProgram, FormatOption, JobOptions, TimetableFile, option
from pegasus.cli.terminal import show, show_whole, wrapped
from pegasus.formats.results import json_items

_LEVELS = ("calls", "rules", "words", "orders")


def trace(
    timetable: TimetableFile,
    options: JobOptions,
    detail: Annotated[
        str,
        option(
            "LEVEL",
            "calls: waits and markers. rules: each sum too. words: each word examined too."
            " orders: each order too.",
        ),
    ] = "rules",
    train: Annotated[
        list[str] | None,
        option("NAME", "Only what concerns this train, by number or name. It may repeat."),
    ] = None,
    format: FormatOption = "text",
    program: ChangedProgram = None,
) -> None:
    """Tell in plain English how the machine works a timetable out.

    Examples:
        pegasus trace tapes/paper-timetable.txt --detail calls
        pegasus trace tapes/paper-timetable.txt --train 15 --fixed-delay 8
    """
    events = api.trace(
        timetable, trains=train or None, program=program, **options.given(detail=detail)
    )
    if format == "json":
        show_whole(chain("[", json_items(events), "]"))
    else:
        show(event_lines(events, wrap=sys.stdout.isatty()))


def event_lines(events: Iterable[dict[str, Any]], wrap: bool = True) -> Iterator[str]:
    """Yield the events' text, with finer details set further in."""
    for event in events:
        indent, text = "  " * _LEVELS.index(event["detail"]), event["text"]
        yield from wrapped(text, indent) if wrap and event["event"] != "order" else [indent + text]
