"""Work that pauses now and then, for a front that cannot wait."""

from __future__ import annotations

from collections.abc import Generator
from typing import TypeVar

from pegasus.computer.machine import Machine, Stop, StopReason

T = TypeVar("T")
Sliced = Generator[None, None, T]


def finish(work: Sliced[T]) -> T:
    """Do sliced work all at once, and return its result."""
    while True:
        try:
            next(work)
        except StopIteration as done:
            result: T = done.value
            return result


def run_until(machine: Machine, end: int) -> Sliced[Stop]:
    """Run a machine until it stops, or its count of orders is `end`."""
    while True:
        stop = machine.run(min(5 * machine.engine.slice_size, end - machine.orders))
        if stop.reason is not StopReason.BUDGET or machine.orders >= end:
            return stop
        yield
