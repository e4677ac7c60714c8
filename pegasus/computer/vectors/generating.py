"""A seeded set of vectors: for every function, its edge cases and then random ones."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import chain, product, repeat
from random import Random

from pegasus.computer.assembler.disassemble import order_text
from pegasus.computer.machine.addresses import (
    ACCUMULATORS,
    BLOCK,
    CONSTANTS,
    HANDSWITCHES,
    ISOLATED,
    ORDINARY,
    REGISTERS,
    TAPE_CHECKED,
    TAPE_DIRECT,
    WRITABLE,
    P,
    Q,
)
from pegasus.computer.machine.control import Engine
from pegasus.computer.machine.decoding import modify
from pegasus.computer.machine.order_code import (
    DRUM_BLOCK,
    DRUM_WORD,
    JUMP,
    PLACES,
    REGISTER,
    Function,
)
from pegasus.computer.machine.orders import FUNCTIONS
from pegasus.computer.machine.words import (
    COUNTER_MASK,
    DIGITS,
    HIGHEST,
    LOWEST,
    MODIFIER_MASK,
    MODIFIER_SHIFT,
    Order,
    modifier,
    unsigned,
)
from pegasus.computer.vectors.vector import Initial, Vector, outcome

_EXTREMES = (0, 1, -1, HIGHEST, LOWEST)
_SPECIAL = (0, 8, HANDSWITCHES, TAPE_CHECKED, TAPE_DIRECT, *CONSTANTS, ORDINARY.stop)
_SHIFTS = (0, 1, 2, 37, 38, 39, 64, 76, 77, 127)


@dataclass(frozen=True)
class _Case:
    """The order's fields, and the values of what they name. What is None is left to chance."""

    about: str
    N: int | None = None
    X: int | None = None
    M: int | None = 0
    n: int | None = None
    x: int | None = None
    m: int | None = None
    p: int | None = None
    q: int | None = None
    ovr: bool | None = False
    tape: bool = True


def generate(seed: int, count: int) -> Iterator[Vector]:
    """With `count` random vectors for each function. The results are the interpreter's."""
    for f in range(64):
        random = Random(64 * seed + f)
        if function := FUNCTIONS.get(f):
            cases = chain(_edges(function), repeat(_Case("random", M=None, ovr=None), count))
        else:
            cases = chain([_Case("unassigned")])
        for serial, case in enumerate(cases, 1):
            order, initial = _draw(random, f, case)
            final = outcome(order.digits(), initial, Engine())
            # The keys beyond the common form appear only where they have something to say.
            relevant = {"tape": bool(initial.tape), "relays": f == 0o74}
            extras = {key: it for key, it in final.extras.items() if relevant.get(key, it)}
            name = f"{order_text(order)}: {case.about} #{serial}"
            yield Vector(name, order.digits(), initial, replace(final, extras=extras))


def _edges(function: Function) -> Iterator[_Case]:
    plain = ORDINARY.start
    for x, ovr in product(ACCUMULATORS if function.address is DRUM_BLOCK else (0, P, Q), (0, 1)):
        yield _Case(f"X{x}" + " with OVR set" * ovr, X=x, ovr=bool(ovr))
    for n, m in product((0, 127), (1, BLOCK - 1, BLOCK, 1023, MODIFIER_MASK)):
        yield _Case(f"modified by {m}", N=n, M=2, m=m)
    yield _Case("modified by its own accumulator", X=2, M=2)

    if function.address is REGISTER:
        for x, n in product(_EXTREMES, repeat=2):
            yield _Case("extreme values", N=plain, X=1, x=x, n=n)
        for n, value in product(_SPECIAL, (None, LOWEST)):
            yield _Case("special register", N=n, X=1, x=value)
        for n in (1, P, Q):
            yield _Case("an accumulator as N", N=n, X=1)
        yield _Case("no tape", N=TAPE_CHECKED, tape=False)
        yield _Case("modified to the tape", N=HANDSWITCHES, M=2, m=1)
        if function.code >= 0o20:
            for q, n, ovr in product((3, -3), (2, -2), (False, True)):
                yield _Case("halves and carries", N=plain, X=1, x=0, n=n, q=q, ovr=ovr)
            for each, n in product(_EXTREMES, (1, HIGHEST, LOWEST)):
                yield _Case("extreme p and q", N=plain, X=1, x=-1, n=n, p=each, q=each)
    elif function.address is PLACES or function.code == 0o56:
        for n, each in product(_SHIFTS, (*_EXTREMES, -3)):
            yield _Case("extreme shift", N=n, X=1, x=each, p=each >> 1, q=each)
    elif function.address is JUMP:
        ends = [m << MODIFIER_SHIFT for m in (BLOCK - 2, BLOCK - 1, MODIFIER_MASK)]
        for x in (*_EXTREMES, 2, COUNTER_MASK, *ends):
            yield _Case("extreme value", X=1, x=x)
    elif function.address in (DRUM_WORD, DRUM_BLOCK):
        for m in (ISOLATED.start - 1, ISOLATED.start):
            yield _Case("edge of the isolated store", N=0, X=0, M=2, m=m)
    else:
        for x, n in product(_EXTREMES, (0, 1, 127)):
            yield _Case("extreme values", N=n, X=1, x=x)


def _draw(random: Random, f: int, case: _Case) -> tuple[Order, Initial]:
    def word(given: int | None = None) -> int:
        """Of any length, so that divisions fit and sums overflow about as often as not."""
        drawn = random.getrandbits(DIGITS) + LOWEST >> random.choice((0, random.randrange(DIGITS)))
        return unsigned(drawn if given is None else given)

    function = FUNCTIONS.get(f)
    address = function and function.address
    numbers = sorted(WRITABLE) if address is REGISTER else range(REGISTERS)
    order = Order(
        random.choice(numbers) if case.N is None else case.N,
        random.choice(ACCUMULATORS) if case.X is None else case.X,
        f,
        random.choice((0, random.choice(ACCUMULATORS))) if case.M is None else case.M,
    )
    # p and q are always there, so that an order which should leave them is seen to.
    r = {P: word(case.p), Q: word(case.q), order.x: word(case.x), order.m: word()}
    if case.m is not None:
        r[order.m] = r[order.m] & COUNTER_MASK | case.m << MODIFIER_SHIFT
    n, x = (
        modify(function, order.n, order.x, modifier(r[order.m]))
        if function and order.m
        else order[:2]
    )

    drum: dict[int, int] = {}
    tape: list[int] = []
    if address is REGISTER:
        r.setdefault(n, word(case.n))
        if n in (TAPE_CHECKED, TAPE_DIRECT) and case.tape:
            tape = [random.randrange(32), random.randrange(32)]
    elif address is DRUM_WORD:
        r.setdefault(1, word())
        drum = {BLOCK * n + x: word()}
    elif address is DRUM_BLOCK:
        for position in range(BLOCK):
            r.setdefault((0 if x == 7 else ORDINARY.start + BLOCK * x) + position, word())
            drum[BLOCK * n + position] = word()
    registers = {at: r[at] for at in sorted(r) if at in WRITABLE}
    if address is REGISTER and n == HANDSWITCHES:
        registers[n] = random.getrandbits(20) << DIGITS - 20
    ovr = random.random() < 0.25 if case.ovr is None else case.ovr
    return order, Initial(registers, drum, ovr, tape)
