"""The order code: each function of the machine, declared once.

    X0-X7    accumulators; X0 is zero, X6 is p, X7 is q, and pq is p·2³⁸ + q
    U0-U5    the computing store: 48 ordinary registers, from which alone orders are obeyed
    drum     1,024 blocks of 8 words, the last 128 of them isolated
    OVR      set by a result that does not fit; cleared only by 23, 64 and 65

Each function takes the state `s`, its registers `r`, and the order's N and X, so that the manual's
n is r[n] and its x is r[x]. Modification and the special registers are dealt with in decoding.py.
Everything here is [S] unless it is marked otherwise.
"""

from __future__ import annotations

from pegasus.computer.machine.addresses import BLOCK, ISOLATED, ORDINARY, STORE_BLOCKS, P, Q
from pegasus.computer.machine.order_code import (
    DRUM_BLOCK,
    DRUM_WORD,
    FUNCTIONS,
    JUMP,
    NUMBER,
    PLACES,
    REGISTER,
    Registers,
    function,
)
from pegasus.computer.machine.state import State
from pegasus.computer.machine.stops import Halt, StopReason
from pegasus.computer.machine.timing import wait_for_drum
from pegasus.computer.machine.words import (
    ALL_DIGITS,
    COUNTER_MASK,
    HIGHEST,
    LOWEST,
    MODIFIER_MASK,
    MODIFIER_SHIFT,
    signed,
)

__all__ = ["FUNCTIONS"]


def fit(s: State, value: int) -> int:
    """A result that does not fit sets OVR and wraps."""
    if LOWEST <= value <= HIGHEST:
        return value
    s.ovr = True
    return signed(value)


def set_pq(s: State, r: Registers, value: int) -> None:
    """q takes the low 38 bits and a zero sign digit, and p the rest [R]."""
    r[P] = fit(s, value >> 38)
    r[Q] = value & HIGHEST


def pq_for_shift(r: Registers) -> int:
    """The double-length shifts ignore q's sign digit [R]."""
    return r[P] << 38 | r[Q] & HIGHEST


# Group 0: the result goes to the accumulator.


@function(0o00, "x' = n", REGISTER, reads="n", writes="x")
def load(s: State, r: Registers, n: int, x: int) -> None:
    r[x] = r[n]


@function(0o01, "x' = x + n", REGISTER, reads="n", writes="x")
def add(s: State, r: Registers, n: int, x: int) -> None:
    r[x] = fit(s, r[x] + r[n])


@function(0o02, "x' = -n", REGISTER, reads="n", writes="x")
def load_negative(s: State, r: Registers, n: int, x: int) -> None:
    r[x] = fit(s, -r[n])


@function(0o03, "x' = x - n", REGISTER, reads="n", writes="x")
def subtract(s: State, r: Registers, n: int, x: int) -> None:
    r[x] = fit(s, r[x] - r[n])


@function(0o04, "x' = n - x", REGISTER, reads="n", writes="x")
def subtract_from(s: State, r: Registers, n: int, x: int) -> None:
    r[x] = fit(s, r[n] - r[x])


@function(0o05, "x' = x AND n", REGISTER, reads="n", writes="x")
def collate(s: State, r: Registers, n: int, x: int) -> None:
    r[x] &= r[n]


@function(0o06, "x' = x XOR n", REGISTER, reads="n", writes="x")
def not_equivalent(s: State, r: Registers, n: int, x: int) -> None:
    r[x] ^= r[n]


# Group 1: the result goes to the register. 10 and 12 do not read it, so take no tape [C].


@function(0o10, "n' = x", REGISTER, writes="n")
def store(s: State, r: Registers, n: int, x: int) -> None:
    r[n] = r[x]


@function(0o11, "n' = n + x", REGISTER, reads="n", writes="n")
def add_to_register(s: State, r: Registers, n: int, x: int) -> None:
    r[n] = fit(s, r[n] + r[x])


@function(0o12, "n' = -x", REGISTER, writes="n")
def store_negative(s: State, r: Registers, n: int, x: int) -> None:
    r[n] = fit(s, -r[x])


@function(0o13, "n' = n - x", REGISTER, reads="n", writes="n")
def subtract_in_register(s: State, r: Registers, n: int, x: int) -> None:
    r[n] = fit(s, r[n] - r[x])


@function(0o14, "n' = x - n", REGISTER, reads="n", writes="n")
def subtract_from_in_register(s: State, r: Registers, n: int, x: int) -> None:
    r[n] = fit(s, r[x] - r[n])


@function(0o15, "n' = n AND x", REGISTER, reads="n", writes="n")
def collate_in_register(s: State, r: Registers, n: int, x: int) -> None:
    r[n] &= r[x]


@function(0o16, "n' = n XOR x", REGISTER, reads="n", writes="n")
def not_equivalent_in_register(s: State, r: Registers, n: int, x: int) -> None:
    r[n] ^= r[x]


# Group 2: multiplication and division.


@function(0o20, "pq' = n * x", REGISTER, reads="n", beats=13)
def multiply(s: State, r: Registers, n: int, x: int) -> None:
    set_pq(s, r, r[n] * r[x])


@function(0o21, "pq' = n * x, with p rounded", REGISTER, reads="n", beats=13)
def multiply_rounded(s: State, r: Registers, n: int, x: int) -> None:
    set_pq(s, r, r[n] * r[x] + (1 << 37))


@function(0o22, "pq' = pq + n * x", REGISTER, reads="n", beats=14)
def multiply_and_add(s: State, r: Registers, n: int, x: int) -> None:
    set_pq(s, r, (r[P] << 38) + r[Q] + r[n] * r[x])


@function(0o23, "justify n and q", REGISTER, reads="n", writes="n")
def justify(s: State, r: Registers, n: int, x: int) -> None:
    """Carry into n what an addition left in q's sign digit and OVR. Carries [S], the rest [R]."""
    if_clear, if_set = (-1, 1) if r[Q] < 0 else (0, -2)
    carry = if_set if s.ovr else if_clear
    s.ovr = False
    r[n] = fit(s, r[n] + carry)
    r[Q] &= HIGHEST


def set_quotient(s: State, r: Registers, dividend: int, divisor: int, rounded: bool) -> None:
    """A division that cannot be done sets OVR [R], and leaves p and q as they were [C]."""
    if divisor:
        quotient = (2 * dividend + divisor) // (2 * divisor) if rounded else dividend // divisor
        if LOWEST <= quotient <= HIGHEST:
            r[P] = dividend - divisor * quotient
            r[Q] = quotient
            return
    s.ovr = True


@function(0o24, "q' = xq / n, p' = remainder", REGISTER, reads="n", beats=41)
def divide(s: State, r: Registers, n: int, x: int) -> None:
    """In outline [S]; the rest, such as that it rounds down, [R]."""
    set_quotient(s, r, (r[x] << 38) + r[Q], r[n], rounded=False)


@function(0o25, "q' = xq / n rounded, p' = remainder", REGISTER, reads="n", beats=41)
def divide_rounded(s: State, r: Registers, n: int, x: int) -> None:
    """[R]"""
    set_quotient(s, r, (r[x] << 38) + r[Q], r[n], rounded=True)


@function(0o26, "q' = x / n rounded, p' = remainder", REGISTER, reads="n", beats=41)
def divide_fractions(s: State, r: Registers, n: int, x: int) -> None:
    """In outline [S]; the rest [R]."""
    set_quotient(s, r, r[x] << 38, r[n], rounded=True)


# Group 4: as group 0, with the number N itself.


@function(0o40, "x' = N", NUMBER, writes="x")
def load_number(s: State, r: Registers, n: int, x: int) -> None:
    r[x] = n


@function(0o41, "x' = x + N", NUMBER, writes="x")
def add_number(s: State, r: Registers, n: int, x: int) -> None:
    r[x] = fit(s, r[x] + n)


@function(0o42, "x' = -N", NUMBER, writes="x")
def load_negative_number(s: State, r: Registers, n: int, x: int) -> None:
    r[x] = -n


@function(0o43, "x' = x - N", NUMBER, writes="x")
def subtract_number(s: State, r: Registers, n: int, x: int) -> None:
    r[x] = fit(s, r[x] - n)


@function(0o44, "x' = N - x", NUMBER, writes="x")
def subtract_from_number(s: State, r: Registers, n: int, x: int) -> None:
    r[x] = fit(s, n - r[x])


@function(0o45, "x' = x AND N", NUMBER, writes="x")
def collate_number(s: State, r: Registers, n: int, x: int) -> None:
    r[x] &= n


@function(0o46, "x' = x XOR N", NUMBER, writes="x")
def not_equivalent_number(s: State, r: Registers, n: int, x: int) -> None:
    r[x] ^= n


# Group 5: shifts.


@function(0o50, "x' = x * 2^N", PLACES, writes="x")
def scale_up(s: State, r: Registers, n: int, x: int) -> None:
    r[x] = fit(s, r[x] << n)


@function(0o51, "x' = x / 2^N, rounded", PLACES, writes="x")
def scale_down(s: State, r: Registers, n: int, x: int) -> None:
    """A half goes up [R]."""
    r[x] = (2 * r[x] >> n) + 1 >> 1


@function(0o52, "shift x up N places", PLACES, writes="x")
def shift_up(s: State, r: Registers, n: int, x: int) -> None:
    r[x] = signed(r[x] << n)


@function(0o53, "shift x down N places", PLACES, writes="x")
def shift_down(s: State, r: Registers, n: int, x: int) -> None:
    if n:
        r[x] = (r[x] & ALL_DIGITS) >> n


@function(0o54, "pq' = pq * 2^N", PLACES)
def scale_pq_up(s: State, r: Registers, n: int, x: int) -> None:
    """In outline [S]. With N = 0 nothing changes, not even q's sign digit [R]. So too for 55."""
    if n:
        set_pq(s, r, pq_for_shift(r) << n)


@function(0o55, "pq' = pq / 2^N", PLACES)
def scale_pq_down(s: State, r: Registers, n: int, x: int) -> None:
    if n:
        set_pq(s, r, pq_for_shift(r) >> n)


@function(0o56, "normalise pq, taking the places from x", NUMBER, writes="x")
def normalise(s: State, r: Registers, n: int, x: int) -> None:
    """Shift pq into [¼, ½) or [-½, -¼): one place down, or up to N - 1 places up [R]."""
    pq, exponent = pq_for_shift(r), r[x]
    significant = (~pq if pq < 0 else pq).bit_length()
    places = min(75 - significant, n - 1) if pq else n - 1
    set_pq(s, r, pq >> 1 if places < 0 else pq << places)
    r[x] = fit(s, exponent - places)
    s.beats += abs(places)


# Group 6: jumps.


@function(0o60, "jump if x = 0", JUMP)
def jump_if_zero(s: State, r: Registers, n: int, x: int) -> int | None:
    return None if r[x] else n


@function(0o61, "jump if x != 0", JUMP)
def jump_unless_zero(s: State, r: Registers, n: int, x: int) -> int | None:
    return n if r[x] else None


@function(0o62, "jump if x >= 0", JUMP)
def jump_unless_negative(s: State, r: Registers, n: int, x: int) -> int | None:
    return n if r[x] >= 0 else None


@function(0o63, "jump if x < 0", JUMP)
def jump_if_negative(s: State, r: Registers, n: int, x: int) -> int | None:
    return n if r[x] < 0 else None


@function(0o64, "jump if OVR is clear; clear it", JUMP)
def jump_unless_overflow(s: State, r: Registers, n: int, x: int) -> int | None:
    was_set, s.ovr = s.ovr, False
    return None if was_set else n


@function(0o65, "jump if OVR is set; clear it", JUMP)
def jump_if_overflow(s: State, r: Registers, n: int, x: int) -> int | None:
    was_set, s.ovr = s.ovr, False
    return n if was_set else None


@function(0o66, "add 1 to x's modifier; jump unless it starts a block", JUMP, writes="x")
def unit_modify(s: State, r: Registers, n: int, x: int) -> int | None:
    """The modifier wraps within its own digits [C]."""
    modifier = (r[x] >> MODIFIER_SHIFT) + 1 & MODIFIER_MASK
    r[x] = r[x] & (LOWEST | COUNTER_MASK) | modifier << MODIFIER_SHIFT
    return n if modifier % BLOCK else None


@function(0o67, "take 1 from x's counter; jump unless it is 0", JUMP, writes="x")
def unit_count(s: State, r: Registers, n: int, x: int) -> int | None:
    """In outline [S]; the rest [R]. The counter wraps within its own digits [C]."""
    counter = r[x] - 1 & COUNTER_MASK
    r[x] = r[x] & ~COUNTER_MASK | counter
    return n if counter else None


# Group 7: the drum, the relays and the stop.


def write_drum(s: State, address: int, words: list[int]) -> None:
    """OVR stops the machine before a wrong result is put away. The isolated store is safe [R]."""
    if s.ovr:
        raise Halt(StopReason.WRITE_WITH_OVERFLOW)
    wait_for_drum(s, address, len(words))
    if address not in ISOLATED:
        s.drum[address : address + len(words)] = words


@function(0o70, "X1 = drum word 8N + X", DRUM_WORD)
def read_word(s: State, r: Registers, n: int, x: int) -> None:
    address = BLOCK * n + x
    wait_for_drum(s, address, 1)
    r[1] = s.drum[address]


@function(0o71, "drum word 8N + X = X1", DRUM_WORD)
def write_word(s: State, r: Registers, n: int, x: int) -> None:
    write_drum(s, BLOCK * n + x, r[1:2])


@function(0o72, "block X = drum block N", DRUM_BLOCK)
def read_block(s: State, r: Registers, n: int, x: int) -> None:
    """Block 7 is the accumulators, and X0 stays zero [R]. There is no block 6 to change [C]."""
    address = BLOCK * n
    wait_for_drum(s, address, BLOCK)
    if x < STORE_BLOCKS:
        first = ORDINARY.start + BLOCK * x
        r[first : first + BLOCK] = s.drum[address : address + BLOCK]
        s.displaced, s.origins[x] = s.origins[x], n
    elif x == 7:
        r[1:BLOCK] = s.drum[address + 1 : address + BLOCK]


@function(0o73, "drum block N = block X", DRUM_BLOCK)
def write_block(s: State, r: Registers, n: int, x: int) -> None:
    """Block 6 is unused registers, so it writes zeros [C]."""
    first = 0 if x == 7 else ORDINARY.start + BLOCK * x
    write_drum(s, BLOCK * n, r[first : first + BLOCK])


@function(0o74, "set the relays to N", NUMBER)
def condition(s: State, r: Registers, n: int, x: int) -> None:
    """There are seven relays, which take N's low bits [R]."""
    s.relays = n & 127


@function(0o77, "stop", NUMBER)
def stop(s: State, r: Registers, n: int, x: int) -> None:
    raise Halt(StopReason.STOP_ORDER)
