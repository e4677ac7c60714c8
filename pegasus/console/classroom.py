"""The part of a frame that the classroom shows: the table, the search and the narration."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

from pegasus.railway.timetable import Timetable, clock
from pegasus.reconstruction.debugger import RailwayDebugger
from pegasus.reconstruction.narration.narrator import Detail
from pegasus.reconstruction.view import RailwayView, TableEntry

STORY_LINES = 40


def classroom(debugger: RailwayDebugger, with_story: bool) -> dict[str, Any]:
    if not debugger.whole:
        lists: dict[str, Any] = {name: [] for name in ("trains", "legend", "table", "story")}
        return {"railway": False, "search": None, "charts": None, **lists}
    view, story, machine = debugger.view, debugger.story, debugger.machine
    entries, in_hand, box = list(view.entries(machine)), view.in_hand(machine), view.box(machine)
    with_story, told = with_story and bool(view.run(machine)), with_story
    waits = story.waits() if with_story else []
    events = [e for e in story.events() if e.detail <= Detail.RULES] if with_story else []
    quiet = "No train has been dealt with lately." if told else "It is going too fast to tell."
    histograms = view.histograms(machine)
    return {
        "railway": True,
        "trains": [[n, view.names.train(n)] for n in dict.fromkeys(e.call.train for e in entries)],
        "legend": _legend(view),
        "table": [_row(entry, view.names) for entry in entries],
        "search": {
            "run": view.run(machine),
            "box": box and box.label,
            "row": entries.index(in_hand) if in_hand in entries else None,
            "main": in_hand and view.names.train(in_hand.call.train),
            "waits": [
                list(map(view.names.train_names.label, (c.train, c.pre_train))) for c in waits
            ],
            "waiting": [row for row, e in enumerate(entries) if not e.marked and e.call in waits],
        },
        "story": [[e.text, e.detail is Detail.CALLS] for e in events[-STORY_LINES:]]
        or [[quiet, False]],
        # These only say when a chart is out of date. The page then asks for it.
        "charts": {
            "graph": str(hash((view.names, *entries))),
            "diagram": str(hash((view.names, in_hand, *waits, *entries))),
            "histograms": str(hash(repr(histograms))) if histograms else None,
        },
    }


@lru_cache(1)
def _legend(view: RailwayView) -> list[str]:
    """The teleprinter has only the machine's numbers. These say what each stands for."""
    names, numbering = view.names, view.numbering
    trains = {new: names.train_names.short(own) for own, new in numbering.trains.items()}
    calls = zip(numbering.stations, names.calls, strict=True)
    stations = {new: names.station_names.short(call.station) for new, call in calls}
    keys = {
        kind: [f"{new:02} {label}" for new, label in sorted(labels.items()) if label != str(new)]
        for kind, labels in (("Trains", trains), ("Stations", stations))
    }
    return [f"{kind}: {', '.join(key)}." for kind, key in keys.items() if key]


def _row(entry: TableEntry, names: Timetable) -> dict[str, Any]:
    call = entry.call
    actual = ("" if time is None else clock(time) for time in (entry.arrival, entry.departure))
    return {
        "marked": entry.marked,
        "train": call.train,
        "cells": [
            names.train_names.short(call.train),
            names.station_names.short(call.station),
            clock(call.arrival),
            clock(call.departure),
            f"{names.train_names.short(call.pre_train)} {call.kind}" if call.pre_train else "",
            *actual,
        ],
        "name": f"{names.train(call.train)} at {names.station(call.station)}",
    }
