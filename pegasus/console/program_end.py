"""Whether a program of the user's own has any order left after the stop that it has come to."""

from __future__ import annotations

from pegasus.computer.debugger.debugger import Debugger
from pegasus.computer.debugger.next_order import next_order
from pegasus.computer.machine.addresses import A_ORDER, ORDINARY
from pegasus.computer.machine.control import place_at


def is_past_last_stop(debugger: Debugger) -> bool:
    """A first program has no order after its stop, where a proper one jumps back to it."""
    s = debugger.machine.state
    following, word = next_order(s), s.control % A_ORDER
    if not (following and debugger.stop_behind):
        return False
    if not debugger.symbols.program:
        return not following.digits()
    is_filler = not (s.control & A_ORDER or following.digits())
    return not is_written_as_orders(debugger, (word + is_filler) | A_ORDER)


def is_written_as_orders(debugger: Debugger, n: int) -> bool:
    machine, symbols = debugger.machine, debugger.symbols
    line = symbols.line_at(place_at(machine.state, n)) if n in ORDINARY else None
    at = symbols.lines[line] if line else None
    return bool(at and at.half is not None)
