"""The part of a frame that the classroom shows: the table, the search and the narration."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

from pegasus.computer.machine.addresses import ACCUMULATORS
from pegasus.computer.machine.words import MODIFIER_SHIFT, modifier
from pegasus.console import pictures
from pegasus.railway.timetable import Timetable, clock
from pegasus.reconstruction.contract import LATEST, Label
from pegasus.reconstruction.debugger import RailwayDebugger
from pegasus.reconstruction.narration.narrator import Detail
from pegasus.reconstruction.view import RailwayView, TableEntry

STORY_LINES = 40


def classroom(debugger: RailwayDebugger, with_story: bool) -> dict[str, Any]:
    """Unless it is `with_story`, it leaves out all that needs a replay."""
    if not debugger.has_table:
        lists = {name: list[Any]() for name in ("trains", "legend", "table", "story", "boxes")}
        return {"railway": False, "search": None, "charts": None, **lists}
    search, names = pictures.search_of(debugger, with_story), debugger.view.names
    trains = dict.fromkeys(entry.call.train for entry in search.table)
    return {
        "railway": True,
        "trains": [[train, names.train(train)] for train in trains],
        "legend": _legend(debugger.view),
        "table": [_row(entry, names) for entry in search.table],
        "search": {
            "run": search.run,
            "box": search.box and search.box.label,
            "row": search.row,
            "main": None if search.main is None else names.train(search.main),
            "waits": [
                list(map(names.train_names.label, (call.train, call.pre_train)))
                for call in search.waits
            ],
            "waiting": search.waiting_rows,
            "summary": search.summary(names),
            "looking_at": search.looking_at(names) if with_story else "",
        },
        "story": _story(debugger, with_story),
        "boxes": (debugger.box_history.moments() if with_story else None) if debugger.whole else [],
        "charts": pictures.keys(debugger, search),
    }


def accumulators(debugger: RailwayDebugger) -> list[list[str]]:
    """Return each accumulator's value, and what that would mean as an address or a time."""

    line = debugger.symbols.line_at(debugger.machine.place)
    at = line and debugger.symbols.lines[line]
    searching = at and at.section.name == Label.TRAIN_SEARCH  # which has no use for a time

    def shown(word: int) -> list[str]:
        address = modifier(word)
        if debugger.has_table and word == address << MODIFIER_SHIFT and word:
            view = debugger.view
            if entry := view.entry(debugger.machine, address):
                train = view.names.train_names.short(entry.call.train)
                return [f"→ {train}/{view.names.station_names.short(entry.call.station)}", ""]
            if address + 1 in view.table:
                return ["→ a zero word", ""]
        return [str(word), f"({clock(word)})" if 0 < word <= LATEST and not searching else ""]

    return [shown(debugger.machine.register(x)) for x in ACCUMULATORS[1:]]


def _story(debugger: RailwayDebugger, with_story: bool) -> list[list[object]]:
    """Return the last lines of the narration, each with whether it is a main one."""
    if names := ", ".join(debugger.lacking):
        said = f"The flowcharts and the narration need these labels: {names}. Step by orders."
        return [[said, False]]
    if not with_story:
        return [["It is going too fast to tell.", False]]
    events = debugger.story.events() if debugger.view.run(debugger.machine) else []
    told = [each for each in events if each.detail <= Detail.RULES or each.kind == "from_the_top"]
    lines = [[each.text, each.detail is Detail.CALLS] for each in told[-STORY_LINES:]]
    return lines or [["No train has been dealt with lately.", False]]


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
