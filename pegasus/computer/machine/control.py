"""The order loop: fetch a pair, obey its a-order, obey its b-order."""

from __future__ import annotations

from dataclasses import replace

from pegasus.computer.machine.addresses import A_ORDER, BLOCK, ORDINARY, STORE_BLOCKS
from pegasus.computer.machine.decoding import PAIRS, decode_pair, modify
from pegasus.computer.machine.orders import FUNCTIONS
from pegasus.computer.machine.state import State
from pegasus.computer.machine.stops import Halt, Place, Stop, StopReason
from pegasus.computer.machine.timing import FETCH_BEATS
from pegasus.computer.machine.words import modifier, split_pair

_END = ORDINARY.stop
_NEXT_PAIR = A_ORDER + 1  # from a b-order to the a-order that follows


class Engine:
    """What obeys a machine's orders. This one is the interpreter."""

    name = "interpreter"
    slice_size = 10_000  # orders between looks at the STOP key

    def obey(self, s: State, budget: int) -> Stop | None:
        """Obey at least one order and at most `budget`, unless the machine stops first."""
        return obey(s, budget)


def obey(s: State, budget: int) -> Stop | None:
    """Obey `budget` orders, unless the machine stops first."""
    r, control, pair, left = s.registers, s.control, s.pair, budget
    try:
        while True:  # not "while left": CPython 3.11 speeds up only this form in mid-loop
            if left <= 0:
                return None
            # A pair is fetched once [S], so an a-order cannot change its own b-order [R].
            if A_ORDER <= control < _END:
                word = r[control]
                try:
                    effect, n, x, beats, b_order = PAIRS[word]
                except KeyError:
                    effect, n, x, beats, b_order = decode_pair(word)
                jump = effect(s, r, n, x)
                s.beats += beats
                left -= 1
                if jump is not None:
                    control = jump
                    continue
                control, pair = control - A_ORDER, word
                if not left:
                    return None
                effect, n, x, beats = b_order
            elif pair is not None:  # the last run ended between the two
                effect, n, x, beats = (PAIRS.get(pair) or decode_pair(pair))[-1]
            elif control | A_ORDER < _END:  # a jump to a b-order
                word = r[control + A_ORDER]
                effect, n, x, beats = (PAIRS.get(word) or decode_pair(word))[-1]
                beats += FETCH_BEATS
            else:
                raise Halt(StopReason.OUTSIDE_STORE)  # [C]

            jump = effect(s, r, n, x)
            s.beats += beats
            left -= 1
            control, pair = control + _NEXT_PAIR if jump is None else jump, None
    except Halt as halt:
        s.control, s.pair = control, pair
        stop = Stop(halt.reason, place(s))
        if halt.reason is StopReason.STOP_ORDER:  # the one stop whose order has been obeyed
            stop = replace(stop, number=_number(s, word if pair is None else pair))
            s.beats += beats
            s.optional_stop_made = False
            left -= 1
            if control >= A_ORDER:
                control, pair = control - A_ORDER, word
            else:
                control, pair = control + _NEXT_PAIR, None
        return stop
    finally:
        s.control, s.pair = control, pair
        s.orders += budget - left


def _number(s: State, word: int) -> int:
    """N of the stop order in hand. The store may no longer hold the word that was fetched."""
    n, x, f, m = split_pair(word)[s.control < A_ORDER]
    return modify(FUNCTIONS[f], n, x, modifier(s.registers[m]))[0]


def place(s: State) -> Place:
    """Where the next order is, in the computing store and on the drum."""
    if s.pair is not None:
        block, position = divmod(s.control % A_ORDER, BLOCK)
        a_order, _ = split_pair(s.pair)
        if (a_order.f, a_order.x) == (0o72, block):  # the pair has just replaced its own block
            return Place(s.control, None if s.displaced is None else BLOCK * s.displaced + position)
    return place_at(s, s.control)


def place_at(s: State, address: int) -> Place:
    """An address in the computing store, with the drum word that was last read in there."""
    block, position = divmod(address % A_ORDER, BLOCK)
    origin = s.origins[block] if block < STORE_BLOCKS else None
    return Place(address, None if origin is None else BLOCK * origin + position)
