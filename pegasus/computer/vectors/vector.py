"""A vector, and what the machine makes of it. Words here are unsigned, as in the files."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from pegasus.computer.machine import State
from pegasus.computer.machine.addresses import (
    A_ORDER,
    ACCUMULATORS,
    ORDINARY,
    REGISTERS,
    drum_name,
    jump_name,
)
from pegasus.computer.machine.control import Engine
from pegasus.computer.machine.words import HIGHEST, LOWEST, signed, split_pair, unsigned

# The order is given to the machine as a b-order already fetched, so it is in no register. From
# this address the next order would be 128, which cannot be mistaken for any jump's N.
_OUTSIDE = A_ORDER - 1


@dataclass(frozen=True)
class Initial:
    registers: dict[int, int] = field(default_factory=dict)
    drum: dict[int, int] = field(default_factory=dict)
    ovr: bool = False
    tape: list[int] = field(default_factory=list)  # in the main reader


@dataclass(frozen=True)
class Final:
    """Only the words that change need be there."""

    registers: dict[int, int]
    drum: dict[int, int]
    ovr: bool
    jump: int | None
    extras: dict[str, Any]  # any of stop, tape, punched and relays


@dataclass(frozen=True)
class Vector:
    name: str
    order: int
    initial: Initial
    final: Final

    @property
    def function(self) -> int:
        return split_pair(self.order)[1].f


def set_up(order: int, initial: Initial) -> State:
    """A machine that is about to obey the order."""
    s = State(ovr=initial.ovr, control=_OUTSIDE, pair=order)
    for store, words in ((s.registers, initial.registers), (s.drum, initial.drum)):
        for address, word in words.items():
            store[address] = signed(word)
    s.readers[0].tape = bytes(initial.tape)
    return s


def outcome(order: int, initial: Initial, engine: Engine) -> Final:
    before, after = set_up(order, initial), set_up(order, initial)
    stop = engine.obey(after, 1)
    return Final(
        _changes(before.registers, after.registers),
        _changes(before.drum, after.drum),
        after.ovr,
        after.control if after.orders and after.control < REGISTERS else None,
        {
            "stop": stop and stop.reason.name,
            "tape": initial.tape[after.readers[0].position :],
            "punched": list(after.punched),
            "relays": after.relays,
        },
    )


def differences(vector: Vector, engine: Engine) -> Iterator[str]:
    """Each way in which the machine does not do as the vector says."""
    try:
        wanted, found = vector.final, outcome(vector.order, vector.initial, engine)
    except Exception as error:  # a broken order may raise anything
        yield f"the emulator raised {error!r}"
        return
    before = set_up(vector.order, vector.initial)
    for name, store, expected, changed in (
        (_register, before.registers, wanted.registers, found.registers),
        (_drum_word, before.drum, wanted.drum, found.drum),
    ):
        for address in sorted(expected.keys() | changed.keys()):
            old = unsigned(store[address])
            if (word := changed.get(address, old)) != expected.get(address, old):
                right = f"be {expected[address]}" if address in expected else f"stay {old}"
                yield f"{name(address)} is {word}, but should {right}"
    if found.ovr != wanted.ovr:
        yield "OVR is set, but should be clear" if found.ovr else "OVR is clear, but should be set"
    if found.jump != wanted.jump:
        yield f"jump is {_jump(found.jump)}, but should be {_jump(wanted.jump)}"
    for key, value in wanted.extras.items():
        if found.extras[key] != value:
            yield f"{key} is {_shown(found.extras[key])}, but should be {_shown(value)}"


def _changes(before: list[int], after: list[int]) -> dict[int, int]:
    if before == after:  # far quicker, and nearly always so of the drum
        return {}
    if min(after) < LOWEST or max(after) > HIGHEST:  # which `unsigned` would hide
        raise OverflowError("a result has more than 39 digits")
    return {at: unsigned(word) for at, word in enumerate(after) if word != before[at]}


def _register(n: int) -> str:
    if n in ACCUMULATORS:
        return f"register {n} (X{n})"
    return f"register {n} ({jump_name(n)})" if n in ORDINARY else f"register {n}"


def _drum_word(address: int) -> str:
    return f"drum word {address} ({drum_name(address)})"


def _jump(n: int | None) -> str:
    return "null" if n is None else f"{n} ({jump_name(n)})"


def _shown(value: object) -> str:
    return "null" if value is None else str(value)
