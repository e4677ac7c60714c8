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
from pegasus.console.classroom import accumulators, classroom
from pegasus.console.desk import Desk
from pegasus.console.pacing import SPEEDS
from pegasus.console.status import status
from pegasus.console.workbench import workbench
from pegasus.reconstruction.debugger import RailwayDebugger

Frame = dict[str, Any]

PAPER = 20_000  # the last characters punched, which the teleprinter's roll shows
TAPE_IN_VIEW = 100  # characters on each side of a head


def frame(desk: Desk, with_story: bool = True) -> Frame:
    """Unless it is `with_story`, it leaves out the slow part."""
    debugger, machine = desk.debugger, desk.debugger.machine
    timeline, speed = debugger.timeline, SPEEDS[desk.pacer.speed]
    return {
        **settings(desk),
        "title": desk.setup.title,
        "status": status(desk),
        "verdict": desk.check.text if desk.check else "",
        "checked_form": desk.check.form if desk.check else None,
        "mark": desk.marking and desk.marking.shown,
        "accumulators": accumulators(debugger) if desk.setup.job else [],
        "inhibit": desk.panel.inhibit,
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
        **classroom(debugger, with_story),
    }


def settings(desk: Desk) -> Frame:
    """Return the keys on which the page's next request may depend, before a frame can come."""
    return {
        "fresh": desk.fresh,
        "holds": desk.setup.kind,
        "form": desk.setup.form,
        "switches": desk.panel.switches,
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
