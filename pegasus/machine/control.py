"""The order loop: fetch a pair, obey its a-order, obey its b-order."""

from __future__ import annotations

from pegasus.machine.addresses import A_ORDER, BLOCK, ORDINARY, STORE_BLOCKS
from pegasus.machine.decoding import PAIRS
from pegasus.machine.state import State
from pegasus.machine.stops import Halt, Place, Stop, StopReason
from pegasus.machine.words import split_pair

_END = ORDINARY.stop


def obey(s: State, budget: int) -> Stop | None:
    """Obey `budget` orders, unless the machine stops first."""
    r, control, left = s.registers, s.control, budget
    # A pair is fetched once, so an a-order cannot change the b-order that follows it [R].
    word = s.pair or 0
    held = None if s.pair is None else PAIRS[word][1]
    try:
        while True:  # not "while left": CPython 3.11 speeds up only this form in mid-loop
            if left <= 0:
                return None
            if held:
                effect, n, x, beats = held
                following, b_order = control + A_ORDER + 1, None
            elif control | A_ORDER >= _END:
                raise Halt(StopReason.OUTSIDE_STORE)  # [C]
            elif control >= A_ORDER:
                word = r[control]
                (effect, n, x, beats), b_order, _ = PAIRS[word]
                following = control - A_ORDER
            else:
                effect, n, x, beats = PAIRS[r[control + A_ORDER]][2]
                following, b_order = control + A_ORDER + 1, None

            jump = effect(s, r, n, x)
            s.beats += beats
            left -= 1
            if jump is None:
                control, held = following, b_order
            else:
                control, held = jump, None
    except Halt as halt:
        s.control, s.pair = control, word if held else None
        stop = Stop(halt.reason, place(s))
        if halt.reason is StopReason.STOP_ORDER:  # the one stop whose order has been obeyed
            s.beats += beats
            s.optional_stop_made = False
            left -= 1
            control, held = following, b_order
        return stop
    finally:
        s.control, s.pair = control, word if held else None
        s.orders += budget - left


def place(s: State) -> Place:
    """Where the next order is, in the computing store and on the drum."""
    block, position = divmod(s.control % A_ORDER, BLOCK)
    origin = s.origins[block] if block < STORE_BLOCKS else None
    if s.pair is not None:
        a_order, _ = split_pair(s.pair)
        if (a_order.f, a_order.x) == (0o72, block):  # the pair has just replaced its own block
            origin = s.displaced
    return Place(s.control, None if origin is None else BLOCK * origin + position)
