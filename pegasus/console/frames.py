"""All that a page shows, as JSON. Each page is sent only the keys that have changed."""

from __future__ import annotations

from functools import lru_cache
from pathlib import PurePath
from typing import Any

from pegasus.computer.assembler.disassemble import order_text
from pegasus.computer.debugger.breakpoints import Breakpoint
from pegasus.computer.debugger.next_order import next_order
from pegasus.computer.debugger.symbols import Symbols
from pegasus.computer.machine import Machine, Place, State
from pegasus.computer.machine.addresses import REGISTERS
from pegasus.computer.machine.devices import selected_reader
from pegasus.computer.machine.orders import FUNCTIONS
from pegasus.computer.machine.words import DIGITS, ORDER_DIGITS, unsigned
from pegasus.computer.tape import Teleprinter
from pegasus.console.desk import Desk
from pegasus.console.pacing import SPEEDS
from pegasus.console.status import status
from pegasus.console.workbench import workbench
from pegasus.railway.timetable import Timetable, clock
from pegasus.reconstruction.debugger import RailwayDebugger
from pegasus.reconstruction.narration.narrator import Detail
from pegasus.reconstruction.view import RailwayView, TableEntry

Frame = dict[str, Any]

PAPER = 20_000  # the last characters punched, which the teleprinter's roll shows
TAPE_IN_VIEW = 100  # characters on each side of a head
STORY_LINES = 40


def frame(desk: Desk, with_story: bool = True) -> Frame:
    """Unless it is `with_story`, it leaves out the slow part."""
    debugger, machine = desk.debugger, desk.debugger.machine
    timeline, speed = debugger.timeline, SPEEDS[desk.pacer.speed]
    return {
        "title": desk.setup.title,
        "fresh": desk.fresh,
        "holds": desk.holds,
        "job_form": desk.job_form,
        "program_form": desk.program_form,
        "status": status(desk),
        "check": {"text": desk.check.text if desk.check else "", "possible": bool(desk.setup.job)},
        "switches": desk.switches,
        "inhibit": machine.state.inhibit_optional_stop,
        "pace": {
            "index": desk.pacer.speed,
            "hurry": desk.pacer.hurry,
            "counted": bool(speed.orders),
            "flat_out": speed.flat_out,
        },
        "clock": {"orders": machine.orders, "seconds": machine.seconds},
        "timeline": {"first": timeline.first, "now": timeline.now, "furthest": timeline.furthest},
        "order": _order(machine),
        "monitor": _monitor(machine, desk.monitored),
        "ovr": machine.ovr,
        "reader": _reader(debugger),
        "punch": _tape(machine.state.punched, len(machine.state.punched)),
        "printout": _printout(machine.state),
        "source": _source(debugger.symbols),
        "line": _line(debugger.symbols, machine.place),
        "breakpoints": [
            _line(debugger.symbols, place)
            for trigger in debugger.triggers.values()
            if isinstance(trigger, Breakpoint)
            for place in trigger.places
        ],
        "workbench": workbench(desk),
        **_railway(debugger, with_story),
    }


def changes(sent: Frame, latest: Frame) -> Frame:
    return {key: value for key, value in latest.items() if key not in sent or sent[key] != value}


def _order(machine: Machine) -> Frame:
    order = next_order(machine.state)
    function = FUNCTIONS.get(order.f) if order else None
    return {
        "place": str(machine.place),
        "digits": f"{order.digits() if order else 0:0{ORDER_DIGITS}b}",
        "text": order_text(order) if order else "",
        "meaning": function.notation if function else "no such order",
    }


def _monitor(machine: Machine, word: int) -> Frame:
    value = machine.register(word) if word < REGISTERS else machine.drum_word(word - REGISTERS)
    return {"word": word, "value": value, "digits": f"{unsigned(value):0{DIGITS}b}"}


def _tape(tape: bytes | bytearray, position: int) -> Frame:
    start = max(0, position - TAPE_IN_VIEW)
    characters = list(tape[start : position + TAPE_IN_VIEW])
    return {"characters": characters, "start": start, "position": position, "length": len(tape)}


def _reader(debugger: RailwayDebugger) -> Frame:
    operator, s = debugger.timeline.present, debugger.machine.state
    reader = s.readers[selected_reader(s)]
    # The next tape goes in only when an order wants it. The railway program may not want it.
    is_due = not (debugger.railway and operator.loaded) and not selected_reader(s)
    if is_due and reader.position == len(reader.tape) and operator.tapes[operator.loaded :]:
        following = operator.tapes[operator.loaded]
        return _tape(bytes(following), 0) | {"name": following.name}
    last = operator.tapes[operator.loaded - 1] if operator.loaded else None
    name = last.name if last is not None and len(last) == len(reader.tape) else ""
    return _tape(reader.tape, reader.position) | {"name": name}


def _printout(s: State) -> str:
    start, teleprinter = max(0, len(s.punched) - PAPER), Teleprinter(shows_erase=True)
    teleprinter.resume(s.punched, start)
    return teleprinter.print(s.punched[start:])


@lru_cache(1)
def _source(symbols: Symbols) -> list[Frame]:
    """Each line with whether it is an order."""
    return [
        {
            "name": PurePath(file).name,
            "lines": [
                [line.text, bool((at := symbols.lines[line]) and at.half is not None)]
                for line in lines
            ],
        }
        for file, lines in symbols.files.items()
    ]


def _line(symbols: Symbols, place: Place) -> list[int] | None:
    line = symbols.line_at(place)
    return [list(symbols.files).index(line.file), line.number] if line else None


def _railway(debugger: RailwayDebugger, with_story: bool) -> Frame:
    if not debugger.whole:
        lists: Frame = {name: [] for name in ("trains", "legend", "table", "story")}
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


def _row(entry: TableEntry, names: Timetable) -> Frame:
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
