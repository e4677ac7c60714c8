"""The assert command, by which a script becomes a test."""

from __future__ import annotations

import operator
import re
from collections.abc import Iterator

from pegasus.cli.debug import operands
from pegasus.cli.debug.session import FailedAssertion, command, unknown
from pegasus.computer.debugger.debugger import CommandError
from pegasus.computer.debugger.symbols import place_of
from pegasus.computer.machine.addresses import SWITCHES
from pegasus.errors import printable
from pegasus.railway.timetable import clock
from pegasus.reconstruction.debugger import RailwayDebugger

_SIDE = r'((?:"[^"]*"|[^"=!<>])+)'
_RELATIONS = {
    "==": operator.eq,
    "=": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


@command("assert TEST", whole=True)
def assert_(debugger: RailwayDebugger, test: str) -> Iterator[str]:
    """Check something. If it fails, so does a script.

    assert at LABEL          the present order, or the stop order just obeyed
    assert printed TEXT      somewhere in the printout, however it is spaced
    assert A == B            or !=, <, <=, >, >=
    A and B are numbers, times, words, orders, run, trains, main (the main train),
    ovr, H0 to H19, or a call's 15/27.marker, 15/27.arrival or 15/27.departure.
    """
    kind, _, rest = " ".join(test.lower().split()).partition(" ")
    if kind == "at":
        if rest not in debugger.symbols.labels:
            raise unknown("label", rest, debugger.symbols.labels, "type help assert")
        place, stop = debugger.machine.place, debugger.stop_behind
        holds = place_of(debugger.symbols.labels[rest]) in (place, stop.place if stop else place)
        found = f"it is at {debugger.symbols.label_at(place) or place}"
    elif kind == "printed" and rest:
        holds = rest in " ".join(debugger.machine.output.text().lower().split())
        found = "that is not in the printout"
    elif match := re.fullmatch(f"{_SIDE}([=!<>]=|[=<>]){_SIDE}", test.lower()):
        left, right = (_value(debugger, match[side].replace('"', "").strip()) for side in (1, 3))
        holds = left is not None and right is not None and _RELATIONS[match[2]](left, right)
        as_time = clock if re.search(r"\.(arrival|departure)", test.lower()) else str
        sides = ("not known yet" if value is None else as_time(value) for value in (left, right))
        found = "the left is {} and the right is {}".format(*sides)
    else:
        raise CommandError("expected: assert A == B, assert at LABEL, or assert printed TEXT")
    if not holds:
        raise FailedAssertion(f"assertion failed: {printable(test)}: {found}")
    yield "That holds."


def _value(debugger: RailwayDebugger, text: str) -> int | None:
    machine = debugger.machine
    if (number := operands.number(text)) is not None:
        return number
    name, _, part = text.rpartition(".")
    if part.isalpha() and (key := operands.call(debugger, name)):
        entry = operands.entry(debugger, key)
        parts = {
            "marker": int(entry.marked),
            "arrival": entry.arrival,
            "departure": entry.departure,
        }
        if part not in parts:
            raise unknown("part of a call", part, parts, "write marker, arrival or departure")
        return parts[part]
    if text == "run":
        return debugger.view.run(machine)
    if text == "main" and debugger.railway:
        return debugger.search(debugger.whole).main
    known = {"orders": machine.orders, "ovr": int(machine.ovr)}
    known |= {f"h{number}": int(machine.switch(number)) for number in SWITCHES}
    if text in known:
        return known[text]
    try:
        return operands.word(debugger, text).read(machine)
    except CommandError:
        if debugger.railway and (train := debugger.view.names.find_train(text)):
            return train
        raise
