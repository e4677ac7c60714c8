"""What the next order does, in a sentence.

The rule is the order's own notation, with this order's registers put in. What will come of it is
found by obeying the order on a copy of the machine.
"""

from __future__ import annotations

import copy
import re
from collections.abc import Iterator
from dataclasses import replace

from pegasus.computer.assembler.library import FOLDER, PRIVATE
from pegasus.computer.debugger.debugger import Debugger
from pegasus.computer.debugger.next_order import next_order
from pegasus.computer.machine import Machine, Stop, StopReason
from pegasus.computer.machine.addresses import (
    A_ORDER,
    ACCUMULATORS,
    BLOCK,
    CONSTANTS,
    HANDSWITCHES,
    ORDINARY,
    TAPE_CHECKED,
    TAPE_DIRECT,
    drum_name,
    jump_name,
    register_name,
)
from pegasus.computer.machine.control import place_at
from pegasus.computer.machine.decoding import modify
from pegasus.computer.machine.order_code import Address, Function
from pegasus.computer.machine.orders import FUNCTIONS
from pegasus.computer.machine.words import is_stop_pair, modifier
from pegasus.computer.operating import is_data_among_orders, ran_past_the_end
from pegasus.computer.tape import Teleprinter
from pegasus.computer.tape.code import FIGURE_SHIFT, LETTER_SHIFT
from pegasus.wording import capital

_TAPE = (TAPE_CHECKED, TAPE_DIRECT)
_SIGNS = {"!=": "is not", ">=": "≥", "*": "×", "-": "−", "/": "÷", "remainder": "the remainder"}
_TERM = re.compile(r"8N \+ X|block X|jump|!=|>=|[*/-]|\b(remainder|pq|xq|[xnpqN])\b")
_SPOKEN = {"\r": "a carriage return", "\n": "a line feed", " ": "a space"}


def next_order_sentence(debugger: Debugger) -> str:
    s = debugger.machine.state
    order = next_order(s)
    if order is None:
        return "There is no order here: control has left the computing store."
    if not (function := FUNCTIONS.get(order.f)):
        return f"There is no function {order.f:02o}, so the machine will stop."
    sentences, (n, x, _, m) = [], order
    if s.control & A_ORDER and is_stop_pair(s.registers[s.control]):
        stop = Stop(StopReason.OPTIONAL_STOP, debugger.machine.place)
        if is_data_among_orders(stop, debugger.symbols.program):
            return "This word is data, but the program has come to it as if it were orders."
        if ran_past_the_end(stop, debugger.timeline.present, debugger.symbols.program):
            what = "a number" if s.registers[s.control] else "empty"
            return f"This word is {what}. The program has run past its last order."
        if not (s.optional_stop_made or s.inhibit_optional_stop):
            sentences.append("First comes an optional stop.")
    if m:
        n, x = modify(function, n, x, by := modifier(s.registers[m]))
        sentences.append(f"The modifier of X{m} is {by}.")
    if not order.digits():
        return " ".join([*sentences, "Do nothing. This order only fills a pair."])
    rule = capital(_rule(debugger, function, n, x))
    return " ".join([*sentences, f"{rule}.", *_outcome(debugger, function, n, x)])


def _rule(debugger: Debugger, function: Function, n: int, x: int) -> str:
    notation = function.notation
    if function.writes_n and n in _TAPE:
        notation = notation.replace("n' = ", "punch a character from ")
    if function.code == 0o60 and x == 0:
        notation = "jump"  # since X0 is always zero
    notation = re.sub(r", (\w+)' = ", r", and \1 to ", notation)
    if function.address is not Address.JUMP:
        notation = re.sub(r"^(.+?)'? = ", r"set \1 to ", notation)
    terms = _SIGNS | {
        "x": f"X{x}",
        "n": _register(debugger, n),
        "N": str(n),
        "p": "X6",
        "q": "X7",
        "pq": "the long number in X6 and X7",
        "xq": f"the long number in X{x} and X7" if x else "X7",
        "8N + X": drum_name(BLOCK * n + x),
        "block X": "the accumulators" if x == 7 else f"block U{x}",
        "jump": f"jump to {_destination(debugger, n)}",
    }
    return _TERM.sub(lambda match: terms[match[0]], notation)


def _register(debugger: Debugger, n: int) -> str:
    if n in ACCUMULATORS:
        return f"X{n}"
    if n in _TAPE:
        return "the next character on the tape"
    if n == HANDSWITCHES:
        return "the handswitches"
    if n in CONSTANTS:
        return f"the constant in register {n}"
    label = (
        debugger.symbols.label_at(place_at(debugger.machine.state, n)) if n in ORDINARY else None
    )
    return f"register {register_name(n)}" + (f" ({label})" if label else "")


def _destination(debugger: Debugger, n: int) -> str:
    place = place_at(debugger.machine.state, n % (2 * A_ORDER))
    line, label = debugger.symbols.line_at(place), debugger.symbols.label_at(place)
    if not line:
        return jump_name(place.address)
    if line.file.startswith(FOLDER):
        return f"{label or line.short_name}, in the library".replace(PRIVATE, "'s ")
    return f"{label} (line {line.number})" if label else f"line {line.number}"


def _outcome(debugger: Debugger, function: Function, n: int, x: int) -> Iterator[str]:
    before, operator = debugger.machine.state, copy.copy(debugger.timeline.present)
    operator.machine = Machine()
    after = replace(before, punched=bytearray(), inhibit_optional_stop=True).copy()
    operator.machine.state = after
    reason = operator.run(1).reason
    if reason is StopReason.NO_TAPE:
        yield "It will wait, for there is no tape left to read."
    elif reason is StopReason.WRITE_WITH_OVERFLOW:
        yield "The machine will stop instead, because the overflow is set."
    if reason not in (StopReason.BUDGET, StopReason.STOP_ORDER):
        return

    changed = [r for r, word in enumerate(after.registers) if word != before.registers[r]]
    if len(changed) > 3:
        yield f"{len(changed)} words will change."
    for r in changed if len(changed) <= 3 else ():
        name = f"X{r}" if r in ACCUMULATORS else f"Register {register_name(r)}"
        yield f"{name} will go from {before.registers[r]} to {after.registers[r]}."
    if after.ovr != before.ovr:
        yield f"The overflow will be {'set' if after.ovr else 'cleared'}."
    if after.punched:
        yield f"That is {_character(before.punched, after.punched[0])}."
    if function.address is Address.JUMP:
        jumps = function.effect(replace(before), before.registers.copy(), n, x) is not None
        yield "It will jump." if jumps else "It will not jump."


def _character(punched: bytearray, code: int) -> str:
    if code in (FIGURE_SHIFT, LETTER_SHIFT):
        return "letter shift" if code == LETTER_SHIFT else "figure shift"
    teleprinter = Teleprinter(shows_erase=True)
    teleprinter.resume(punched, len(punched))
    text = teleprinter.print([code]) or "\r"
    return _SPOKEN.get(text, f"“{text}”")
