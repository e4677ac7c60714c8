"""Running a program on one case, to see what it punches and how it ends."""

from __future__ import annotations

from collections.abc import Generator
from dataclasses import dataclass, field
from typing import TypeVar

from pegasus.computer.debugger.symbols import entry_place
from pegasus.computer.machine import Machine, Stop, StopReason
from pegasus.computer.machine.addresses import A_ORDER
from pegasus.computer.machine.control import place_at
from pegasus.computer.machine.decoding import modify
from pegasus.computer.machine.orders import FUNCTIONS
from pegasus.computer.machine.words import modifier, split_pair
from pegasus.computer.operating import ran_past_the_end
from pegasus.course.cases import Case
from pegasus.reconstruction.program import RailwayProgram

T = TypeVar("T")
Sliced = Generator[None, None, T]  # work that pauses now and then, for a front that cannot wait

_SLICE = 50_000  # orders


@dataclass(frozen=True)
class Trial:
    """Two are equal if they punched the same text and ended in the same way."""

    printout: str
    reason: str  # the value of a StopReason
    number: int | None  # of a stop order
    orders: int = field(compare=False)  # from the program's first
    where: str = field(default="", compare=False)  # the line and label of its last order
    ran_past: bool = field(default=False, compare=False)

    @property
    def is_endless(self) -> bool:
        return self.reason == StopReason.BUDGET.value


def try_case(program: RailwayProgram, case: Case, limit: int) -> Sliced[Trial]:
    """Run a program until it stops, or has obeyed `limit` orders."""
    operator, first = program.preloaded(case.tapes, case.switches), entry_place(program)
    machine = operator.machine
    while machine.place != first and not machine.step():  # the last orders of the loader
        pass
    begun = machine.orders
    while True:
        stop = operator.run(min(_SLICE, begun + limit - machine.orders))
        if stop.reason is not StopReason.BUDGET or machine.orders - begun >= limit:
            break
        yield
    yield
    line, label = program.line_at(stop.place), program.label_at(stop.place)
    return Trial(
        machine.output.text(),
        stop.reason.value,
        _stop_number(machine, stop),
        machine.orders - begun,
        line.short_name + (f" ({label})" if label else "") if line else str(stop.place),
        ran_past_the_end(stop, operator, program),
    )


def finish(work: Sliced[T]) -> T:
    """Do sliced work all at once, and return its result."""
    while True:
        try:
            next(work)
        except StopIteration as done:
            result: T = done.value
            return result


def _stop_number(machine: Machine, stop: Stop) -> int | None:
    if stop.reason is not StopReason.STOP_ORDER:
        return None
    address, origin = stop.place.address, stop.place.drum_address
    word = machine.register(address | A_ORDER)
    if origin is not None and place_at(machine.state, address) != stop.place:
        word = machine.drum_word(origin)  # the pair has read another block over itself
    n, x, f, m = split_pair(word)[0 if address & A_ORDER else 1]
    return modify(FUNCTIONS[f], n, x, modifier(machine.register(m)))[0]
