"""From a word to what its two orders do.

Most orders are unmodified and name plain registers, and decode to their bare function. The rest are
wrapped here, once for each word, so that the common ones pay nothing for the rare.
"""

from __future__ import annotations

from pegasus.machine.addresses import BLOCK, DRUM, REGISTERS, TAPE_CHECKED, TAPE_DIRECT, WRITABLE
from pegasus.machine.devices import punch_character, read_character
from pegasus.machine.order_code import Address, Effect, Function, Registers
from pegasus.machine.orders import FUNCTIONS
from pegasus.machine.state import State
from pegasus.machine.stops import Halt, StopReason
from pegasus.machine.timing import FETCH_BEATS, ORDER_BEATS
from pegasus.machine.words import Order, is_stop_pair, modifier, split_pair

Decoded = tuple[Effect, int, int, int]  # the effect, N, X and the beats that it always takes

_TAPE = (TAPE_CHECKED, TAPE_DIRECT)
_STAND_IN = 8  # an unused register, which takes the place of a special one for the one order


def decode(order: Order) -> Decoded:
    n, x, f, m = order
    function = FUNCTIONS.get(f)
    if function is None:
        return _unassigned, n, x, 0
    beats = ORDER_BEATS + function.extra_beats
    if m:
        return _modified(function, x, m), n, x, beats
    if function.address is Address.PLACES:
        beats += n
    return _effect(function, n, x), n, x, beats


def modify(function: Function, n: int, x: int, m: int) -> tuple[int, int]:
    """N and X as the modifier m changes them [R]."""
    if function.address is Address.REGISTER:
        return (n + m % BLOCK) % REGISTERS, x
    if function.address is Address.JUMP:
        return (n + m) % REGISTERS, x
    if function.address is Address.DRUM_WORD:
        return divmod((BLOCK * n + x + m) % len(DRUM), BLOCK)
    return (n + (m // BLOCK if function.code >= 0o72 else m)) % 1024, x


def _effect(function: Function, n: int, x: int) -> Effect:
    if function.address is Address.REGISTER and (
        n in _TAPE or (function.writes_n and n not in WRITABLE)
    ):
        effect = _with_special_register(function)
    else:
        effect = function.effect
    return _keeping_x0(effect) if function.writes_x and x == 0 else effect


def _modified(function: Function, x: int, m: int) -> Effect:
    # Only a register's number can make the order special, and that is not known until it is obeyed.
    by_register = function.address is Address.REGISTER
    shifts = function.address is Address.PLACES
    plain = _effect(function, 1, x)

    def effect(s: State, r: Registers, n: int, x: int) -> int | None:
        n, x = modify(function, n, x, modifier(r[m]))
        if shifts:
            s.beats += n
        if by_register and n not in WRITABLE:
            return _effect(function, n, x)(s, r, n, x)
        return plain(s, r, n, x)

    return effect


def _with_special_register(function: Function) -> Effect:
    """The result is punched or discarded, but it still sets OVR if it does not fit [C]."""

    def effect(s: State, r: Registers, n: int, x: int) -> None:
        r[_STAND_IN] = read_character(s, n) if function.reads_n and n in _TAPE else r[n]
        function.effect(s, r, _STAND_IN, x)
        result, r[_STAND_IN] = r[_STAND_IN], 0
        if function.writes_n and n in _TAPE:
            punch_character(s, n, result)

    return effect


def _keeping_x0(inner: Effect) -> Effect:
    def effect(s: State, r: Registers, n: int, x: int) -> int | None:
        jump = inner(s, r, n, x)
        r[0] = 0
        return jump

    return effect


def _after_optional_stop(inner: Effect) -> Effect:
    """The machine stops before the a-order of a stop pair, unless the key inhibits it [R]."""

    def effect(s: State, r: Registers, n: int, x: int) -> int | None:
        if not (s.optional_stop_made or s.inhibit_optional_stop):
            s.optional_stop_made = True
            raise Halt(StopReason.OPTIONAL_STOP)
        jump = inner(s, r, n, x)
        s.optional_stop_made = False
        return jump

    return effect


def _unassigned(s: State, r: Registers, n: int, x: int) -> None:
    """The machine stops [R], and stays at the order [C]."""
    raise Halt(StopReason.UNASSIGNED_ORDER)


def _with_fetch(decoded: Decoded) -> Decoded:
    effect, n, x, beats = decoded
    return effect, n, x, beats + FETCH_BEATS


class _Pairs(dict[int, tuple[Decoded, Decoded, Decoded]]):
    """For each word met: its a-order, its b-order, and its b-order when reached by a jump.

    It is keyed by the word and not by its place, so a program that changes itself needs no care.
    """

    def __missing__(self, word: int) -> tuple[Decoded, Decoded, Decoded]:
        if len(self) > 50_000:  # a program may make up new orders for ever
            self.clear()
        a, b = map(decode, split_pair(word))
        if is_stop_pair(word):
            a = (_after_optional_stop(a[0]), *a[1:])
        decoded = self[word] = _with_fetch(a), b, _with_fetch(b)
        return decoded


PAIRS = _Pairs()
