"""The commands that show the machine and its program."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

from pegasus.cli.debug import operands
from pegasus.cli.debug.breakpoints import source_line
from pegasus.cli.debug.session import command, unknown
from pegasus.cli.terminal import duration
from pegasus.computer.assembler.disassemble import order_text
from pegasus.computer.assembler.program import SourceLine
from pegasus.computer.debugger.debugger import CommandError
from pegasus.computer.debugger.next_order import next_order
from pegasus.computer.machine.addresses import (
    A_ORDER,
    ACCUMULATORS,
    BLOCK,
    ORDINARY,
    SWITCHES,
    drum_name,
    jump_name,
)
from pegasus.computer.machine.devices import selected_reader
from pegasus.computer.machine.orders import FUNCTIONS
from pegasus.computer.machine.words import (
    COUNTER_MASK,
    DIGITS,
    LOWEST,
    is_stop_pair,
    modifier,
    split_pair,
    unsigned,
)
from pegasus.computer.tape import Teleprinter
from pegasus.computer.tape.drawing import draw
from pegasus.errors import InputError
from pegasus.railway.timetable import clock
from pegasus.reconstruction.contract import FIELDS, as_call, word_fields
from pegasus.reconstruction.debugger import RailwayDebugger
from pegasus.wording import counted

_AROUND = 6  # lines of source, or rows of tape, on each side


@command("where")
def where(debugger: RailwayDebugger) -> Iterator[str]:
    """Show the present order, and the box it is in."""
    machine, box, run = debugger.machine, None, 0
    line, order = debugger.symbols.line_at(machine.place), next_order(machine.state)
    with suppress(CommandError, InputError):  # another program, or a label is missing
        run = debugger.view.run(machine)
        box = debugger.view.box(machine)
    moment = f"After {counted(machine.orders, 'order')}" + (f", run {run}" if run else "")
    yield f"{moment}. Box: {box.text}" if box else f"{moment}."
    names = line.short_name if line else None, debugger.symbols.label_at(machine.place)
    yield "  " + "  ".join([*filter(None, names), str(machine.place)])
    if line:
        yield f"> {_shown(line).strip()}"
    elif order:
        meaning = FUNCTIONS[order.f].notation if order.f in FUNCTIONS else "unassigned"
        yield f"> {order_text(order)}    ; {meaning}"


def _shown(line: SourceLine) -> str:
    return "".join(each if each.isprintable() else " " for each in line.text.expandtabs())


@command("list [PLACE]")
def list_(debugger: RailwayDebugger, place: str = "") -> Iterator[str]:
    """Show the source here, or at a label or line."""
    symbols = debugger.symbols
    here = symbols.line_at(debugger.machine.place)
    middle = _line(debugger, place) if place else here
    if not middle:  # there is no source, so the store is all there is to show
        yield from store(debugger, str(min(5, debugger.machine.place.address % A_ORDER // BLOCK)))
        return
    yield middle.short_name.partition(":")[0]
    for line in symbols.files[middle.file][
        max(0, middle.number - 1 - _AROUND) : middle.number + _AROUND
    ]:
        yield f"{'>' if line == here else ' '}{line.number:3} {_shown(line)}".rstrip()


def _line(debugger: RailwayDebugger, place: str) -> SourceLine:
    symbols = debugger.symbols
    at = symbols.labels.get(place)
    if at:
        return next(line for line, location in symbols.lines.items() if location == at)
    if line := source_line(debugger, place):
        return line
    raise unknown("label", place, symbols.labels, "write a label, or FILE:LINE")


@command("accumulators")
def accumulators(debugger: RailwayDebugger) -> Iterator[str]:
    """Show X1 to X7, OVR, handswitches and the clock."""
    machine = debugger.machine
    yield f"  {'number':>15}{'modifier':>10}{'counter':>10}"
    for x in ACCUMULATORS[1:]:
        value = machine.register(x)
        entry = None
        with suppress(CommandError, InputError):
            entry = debugger.view.entry(machine, modifier(value))
        remark = ""
        if entry and not value & COUNTER_MASK and value > 0:
            call = operands.call_name(debugger.view.names, *entry.times()[:2])
            remark = f"  the address of {call}"
        yield f"X{x}{value:15}{drum_name(modifier(value)):>10}{value & COUNTER_MASK:10}{remark}"
    switches = " ".join(f"H{number}" for number in SWITCHES if machine.switch(number))
    yield f"OVR is {'set' if machine.ovr else 'clear'}. Handswitches set: {switches or 'none'}."
    yield f"A real Pegasus would have taken an estimated {duration(machine.seconds)}."


@command("store [BLOCK]")
def store(debugger: RailwayDebugger, block: str = "") -> Iterator[str]:
    """Show what is in U0 to U5, or one block's words."""
    machine = debugger.machine
    blocks = {name: u for u in range(len(ORDINARY) // BLOCK) for name in (f"{u}", f"u{u}")}
    if block and block not in blocks:
        raise unknown("block", block, [], "write U0 to U5")
    sections = {
        at.drum_address // BLOCK: at.section.name for at in debugger.symbols.lines.values() if at
    }
    for u in [blocks[block]] if block else sorted(set(blocks.values())):
        origin = machine.state.origins[u]
        source = "not read from the drum" if origin is None else f"from drum block {origin}"
        name = sections.get(-1 if origin is None else origin)
        yield f"U{u}  {source}" + (f", {name}" if name else "")
        for n in ORDINARY[BLOCK * u : BLOCK * (u + 1)] if block else ():
            here = ">" if machine.place.address | A_ORDER == n else " "
            value = machine.register(n)
            yield f"{here} {jump_name(n)}  {_as_orders(value):36}{value:15}"
    if not block:
        yield "Type store U0, and so on, for the words."


@command("word WORD")
def word(debugger: RailwayDebugger, text: str) -> Iterator[str]:
    """Show a word as orders, a number and a call.

    A word is X1, a register such as 4.3, a drum word such as B129.0, a label,
    or a call such as 15/27. Or give a number, in decimal or after 0b or 0o.
    """
    value = operands.number(text)
    if value is None:
        found = operands.word(debugger, text)
        value = found.read(debugger.machine)
        yield found.name
    yield f"as a number    {value}, or the fraction {value / -LOWEST:+.12f}"
    yield f"as orders      {_as_orders(value)}"
    yield f"as a modifier  {drum_name(modifier(value))}, with counter {value & COUNTER_MASK}"
    if debugger.railway:
        yield "as a train-station-word"
        yield from _drawn(value)
        with suppress(InputError):  # a label is missing, as was said at the start
            held = as_call(value)
            meant = (f"train {held.train:02} ", f"station {held.station:02} ")
            yield from (line for line in debugger.view.numbering.legend() if line.startswith(meant))
    else:
        yield f"as digits      {unsigned(value):0{DIGITS}b}"


def _as_orders(value: int) -> str:
    return " / ".join(map(order_text, split_pair(value))) + (
        " (stop)" if is_stop_pair(value) else ""
    )


def _drawn(value: int) -> Iterator[str]:
    call, values = as_call(value), word_fields(value)
    meanings = {name: str(number) for name, number in values.items()} | {
        "marker": "set" if value < 0 else "clear",
        "arrival": clock(call.arrival),
        "departure": clock(call.departure),
        "pre-train": str(call.pre_train or "none"),
        "direction": call.kind if call.pre_train else "",
    }
    digits = {name: f"{values[name]:0{width}b}" for name, width in FIELDS.items()}
    widths = {name: max(len(name), width) for name, width in FIELDS.items()}
    for row in ({name: name for name in FIELDS}, digits, meanings):
        yield "| " + " | ".join(f"{row[name]:^{widths[name]}}" for name in FIELDS) + " |"


@command("tape")
def tape(debugger: RailwayDebugger) -> Iterator[str]:
    """Draw the tape under the reader."""
    s = debugger.machine.state
    reader = s.readers[selected_reader(s)]
    which = "second" if selected_reader(s) else "main"
    yield f"The {which} reader has read {reader.position:,} of {len(reader.tape):,} characters."
    start = max(0, reader.position - _AROUND)
    teleprinter = Teleprinter()
    teleprinter.resume(reader.tape, start)  # the last shift decides what the holes mean
    rows = draw(reader.tape[start : reader.position + _AROUND], teleprinter)
    for position, row in enumerate(rows, start):
        yield f"{'>' if position == reader.position else ' '} {row}"


@command("printout [LINES]")
def printout(debugger: RailwayDebugger, lines: str = "20") -> Iterator[str]:
    """Show the last lines that have been printed."""
    printed = debugger.machine.output.text().splitlines()
    yield from printed[max(0, len(printed) - (operands.count(lines) or 1)) :] or [
        "Nothing has been printed."
    ]
