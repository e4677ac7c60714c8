"""The commands for breakpoints and watchpoints."""

from __future__ import annotations

import re
from collections.abc import Iterator
from pathlib import PurePath

from pegasus.cli.debug import operands
from pegasus.cli.debug.session import command, unknown
from pegasus.computer.assembler.program import SourceLine
from pegasus.computer.debugger.breakpoints import Breakpoint, Watchpoint, Write
from pegasus.computer.debugger.debugger import CommandError
from pegasus.computer.debugger.symbols import place_of
from pegasus.computer.machine import Machine, Place
from pegasus.computer.machine.addresses import A_ORDER, BLOCK, ORDINARY, WRITABLE
from pegasus.railway.timetable import Key
from pegasus.reconstruction.contract import Label
from pegasus.reconstruction.debugger import RailwayDebugger


@command("break [PLACE]")
def break_(debugger: RailwayDebugger, *words: str) -> Iterator[str]:
    """Stop at a label, line or call; or list stops.

    break must_wait             at a label
    break 01-train-search:57    at a line; the start of the file's name will do
    break 15/27                 when the search finds that call unmarked
    break Night Mail/Birch      the same, by names
    break B5.3+                 at an order, by its drum address
    A breakpoint belongs to its drum block, so it does not fire when another
    routine is in the same registers.
    """
    if not words:
        for number, trigger in debugger.triggers.items():
            yield f"{type(trigger).__name__} {number}: {trigger.name}"
        if not debugger.triggers:
            yield "There are no breakpoints or watchpoints."
        return
    trigger = _breakpoint(debugger, _joined(words))
    yield f"Breakpoint {debugger.add(trigger)}: {trigger.name}"


@command("watch WORD")
def watch(debugger: RailwayDebugger, first: str, *more: str) -> Iterator[str]:
    """Stop when a word, or a call's marker, is written.

    watch X7, watch 4.3, watch B129.0, watch run_number: whenever it is written
    watch 15/27: when that call's marker is set or cleared
    It stops just after the order that wrote it, and names that order.
    """
    text = _joined((first, *more))
    key = operands.call(debugger, text)
    trigger = _on_marker(debugger, key) if key else _on_word(operands.word(debugger, text))
    yield f"Watchpoint {debugger.add(trigger)}: {trigger.name}"


@command("delete [N]")
def delete(debugger: RailwayDebugger, number: str = "") -> Iterator[str]:
    """Remove a breakpoint or watchpoint, or all."""
    if not number:
        debugger.triggers.clear()
    elif not debugger.triggers.pop(operands.count(number), None):
        raise CommandError(f"there is no number {number}: type break for a list")
    yield "Deleted."


def source_line(debugger: RailwayDebugger, text: str) -> SourceLine | None:
    """From `FILE:LINE`, or a line's number in the present file."""
    if not (match := re.fullmatch("(?:(.+):)?([0-9]{1,9})", text)):
        return None
    files = debugger.symbols.files
    names = {file: PurePath(file).name.lower() for file in files}
    if match[1]:
        wanted = PurePath(match[1]).name
        found = [file for file, name in names.items() if name == wanted]
        found = found or [file for file, name in names.items() if wanted in name]
    else:
        here = debugger.symbols.line_at(debugger.machine.place)
        own = list(files)[:-1]  # the last is the loader's
        found = own if len(own) == 1 else [here.file] if here else []
    if len(found) != 1:
        advice = f"write FILE:LINE, with one of {', '.join(names[file] for file in found or files)}"
        raise unknown("one file called", match[1] or "", [] if found else names.values(), advice)
    if not 1 <= int(match[2]) <= len(files[found[0]]):
        raise CommandError(f"{names[found[0]]} has lines 1 to {len(files[found[0]])}")
    return files[found[0]][int(match[2]) - 1]


def _joined(words: tuple[str, ...]) -> str:
    """`15 27` is `15/27`, but `Night Mail/Birch` is one call as it stands."""
    return (" " if any("/" in word for word in words) else "/").join(words)


def _described(debugger: RailwayDebugger, key: Key) -> str:
    names = debugger.view.names
    return f"{names.train(key[0])} at {names.station(key[1])}"


def _breakpoint(debugger: RailwayDebugger, text: str) -> Breakpoint:
    is_line = re.search(":[0-9]+$", text)  # whose file may have strokes in its path
    if not is_line and (key := operands.call(debugger, text)):
        return _at_call(debugger, key)
    if line := source_line(debugger, text):
        if found := debugger.symbols.at_line(line):
            return found
        raise CommandError(f"there is no order on or after line {line.number}")
    if (address := operands.drum_address(text.removesuffix("+"))) is not None:
        half = A_ORDER if text.endswith("+") else 0
        places = [Place(n - half, address) for n in ORDINARY[address % BLOCK :: BLOCK]]
        return Breakpoint(text.upper(), places)
    if not (at := debugger.symbols.labels.get(text)):
        raise unknown("label", text, debugger.symbols.labels, "type help break for the forms")
    if not (place := place_of(at)):
        raise CommandError(f"{text} is a word of data, and is never obeyed: try watch {text}")
    return Breakpoint(text, [place])


def _at_call(debugger: RailwayDebugger, key: Key) -> Breakpoint:
    view = debugger.view

    def in_hand(machine: Machine) -> bool:
        entry = view.entry(machine, view.pointer(machine))
        return entry is not None and (entry.call.train, entry.call.station) == key

    places = [place for each in view.program.breakpoints([Label.UNMARKED]) for place in each.places]
    return Breakpoint(_described(debugger, key), places, in_hand)


def _on_marker(debugger: RailwayDebugger, key: Key) -> Watchpoint:
    view = debugger.view

    def marker_changed(machine: Machine, write: Write) -> bool:
        call = view.call(write.new)
        return (call.train, call.station) == key and (write.old < 0) != (write.new < 0)

    name = f"the marker of {_described(debugger, key)}"
    return Watchpoint(name, drum=view.table, when=marker_changed)


def _on_word(word: operands.Word) -> Watchpoint:
    if word.drum_address is None:
        if word.register is None or word.register not in WRITABLE:
            raise CommandError(f"{word.name} is always zero")
        return Watchpoint(word.name, registers=[word.register])

    def is_the_word(machine: Machine, write: Write) -> bool:
        brought_in = write.order is not None and write.order.f == 0o72
        return write.on_drum or (word.in_store(machine) is not None and not brought_in)

    registers = [] if word.register is None else [word.register]
    return Watchpoint(word.name, registers, [word.drum_address], is_the_word)
