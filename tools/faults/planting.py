"""The faults that are planted in the machine code: the same few slips in every order."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import dataclass

from pegasus.assembler import Program
from pegasus.machine.addresses import A_ORDER, BLOCK, REGISTERS
from pegasus.machine.order_code import Address
from pegasus.machine.orders import FUNCTIONS
from pegasus.machine.words import Order
from pegasus.regression.listing import Listed, changed, orders_of


@dataclass(frozen=True)
class Planted:
    listed: Listed
    slip: str
    order: Order

    @property
    def name(self) -> str:
        return f"{self.listed.name} {self.slip}"

    def within(self, program: Program) -> Program:
        return changed(program, self.listed.at, self.order)


def faults_in(program: Program, routines: Collection[str]) -> list[Planted]:
    return [
        Planted(listed, slip, order)
        for listed in orders_of(program)
        if listed.at.section.name in routines
        for slip, order in slips(listed.order)
    ]


def slips(order: Order) -> Iterator[tuple[str, Order]]:
    """The function on either side in its group, and the address on either side."""
    group = sorted(f for f in FUNCTIONS if f // 8 == order.f // 8)
    for step in (-1, 1):
        f = group[(group.index(order.f) + step) % len(group)]
        opposite = 0o60 <= f <= 0o65 and f == order.f ^ 1
        # With X0, 60 and 67 both always jump: that is another spelling, and not a fault.
        if (order.x, order.f, f) != (0, 0o60, 0o67):
            yield "sense" if opposite else f"function {f:02o}", order._replace(f=f)
    for step in (-1, 1):
        yield f"address {step:+}", _moved(order, step)


def _moved(order: Order, step: int) -> Order:
    address = FUNCTIONS[order.f].address
    if address is Address.DRUM_WORD:
        n, x = divmod((BLOCK * order.n + order.x + step) % (BLOCK * REGISTERS), BLOCK)
        return order._replace(n=n, x=x)
    if address is Address.JUMP:  # by one order, and not by one pair
        halves = 2 * (order.n % A_ORDER) + (order.n < A_ORDER) + step
        word, half = divmod(halves % REGISTERS, 2)
        return order._replace(n=word if half else word + A_ORDER)
    return order._replace(n=(order.n + step) % REGISTERS)
