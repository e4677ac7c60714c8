"""All that a page shows, as JSON. Each page is sent only the keys that have changed."""

from __future__ import annotations

from functools import lru_cache
from pathlib import PurePath
from typing import Any

from pegasus.assembler.disassemble import order_text
from pegasus.console.desk import Desk
from pegasus.console.pacing import SPEEDS
from pegasus.console.status import status
from pegasus.debugger.debugger import Debugger
from pegasus.debugger.lookout import Breakpoint
from pegasus.debugger.narration import Detail
from pegasus.debugger.next_order import next_order
from pegasus.debugger.railway_view import Entry
from pegasus.debugger.symbols import Symbols
from pegasus.machine import Machine, Place, State
from pegasus.machine.addresses import REGISTERS
from pegasus.machine.devices import selected_reader
from pegasus.machine.orders import FUNCTIONS
from pegasus.machine.words import DIGITS, ORDER_DIGITS, unsigned
from pegasus.railway.timetable import Timetable, clock
from pegasus.tape import Teleprinter
from pegasus.tape.code import FIGURE_SHIFT, LETTER_SHIFT

Frame = dict[str, Any]

PAPER = 20_000  # the last characters punched, which the teleprinter's roll shows
TAPE_IN_VIEW = 100  # characters on each side of a head
STORY_LINES = 40


def frame(desk: Desk, told: bool = True) -> Frame:
    """Unless it is `told` it has no story, which is the slow part."""
    debugger, machine = desk.debugger, desk.debugger.machine
    timeline, speed = debugger.timeline, SPEEDS[desk.pacer.speed]
    return {
        "title": desk.setup.title,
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
        **_railway(debugger, told),
    }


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


def _reader(debugger: Debugger) -> Frame:
    operator, s = debugger.timeline.present, debugger.machine.state
    reader = s.readers[selected_reader(s)]
    if not operator.loaded and not reader.tape and operator.tapes:  # it goes in at the first order
        return _tape(bytes(operator.tapes[0]), 0) | {"name": operator.tapes[0].name}
    last = operator.tapes[operator.loaded - 1] if operator.loaded else None
    name = last.name if last is not None and len(last) == len(reader.tape) else ""
    return _tape(reader.tape, reader.position) | {"name": name}


def _printout(s: State) -> str:
    start, teleprinter = max(0, len(s.punched) - PAPER), Teleprinter()
    if s.punched.rfind(LETTER_SHIFT, 0, start) > s.punched.rfind(FIGURE_SHIFT, 0, start):
        teleprinter.print([LETTER_SHIFT])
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


def _railway(debugger: Debugger, told: bool) -> Frame:
    view, story, machine = debugger.railway, debugger.story, debugger.machine
    if not (view and story):
        return {
            "railway": False,
            "trains": [],
            "table": [],
            "search": None,
            "story": [],
            "charts": None,
        }
    entries, in_hand, box = list(view.entries(machine)), view.in_hand(machine), view.box(machine)
    waits = story.waits() if told else []
    events = [e for e in story.events() if e.detail <= Detail.RULES] if told else []
    quiet = "No train has been dealt with lately." if told else "It is going too fast to tell."
    histograms = view.histograms(machine)
    return {
        "railway": True,
        "trains": [[n, view.names.train(n)] for n in dict.fromkeys(e.call.train for e in entries)],
        "table": [_row(entry, view.names) for entry in entries],
        "search": {
            "run": view.run(machine),
            "box": box and box.label,
            "row": entries.index(in_hand) if in_hand in entries else None,
            "main": in_hand and view.names.train(in_hand.call.train),
            "waits": [[call.train, call.pre_train] for call in waits],
            "waiting": [row for row, e in enumerate(entries) if not e.marked and e.call in waits],
        },
        "story": [[e.text, e.detail is Detail.CALLS] for e in events[-STORY_LINES:]]
        or [[quiet, False]],
        # These only say when a chart is out of date. The page then asks for it.
        "charts": {
            "graph": str(hash((view.names, *entries))),
            "histograms": str(hash(repr(histograms))) if histograms else None,
        },
    }


def _row(entry: Entry, names: Timetable) -> Frame:
    call = entry.call
    actual = ("" if time is None else clock(time) for time in (entry.arrival, entry.departure))
    kind = "crossing" if call.crossing else "meeting"
    return {
        "marked": entry.marked,
        "cells": [
            call.train,
            call.station,
            clock(call.arrival),
            clock(call.departure),
            f"{call.pre_train} {kind}" if call.pre_train else "",
            *actual,
        ],
        "name": f"{names.train(call.train)} at {names.station(call.station)}",
    }
