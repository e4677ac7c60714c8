"""The faults that are planted in the machine code: the same few slips in every order."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace

from pegasus.checking.campaign.listing import ListedOrder, orders_of, with_order
from pegasus.computer.assembler.program import Location
from pegasus.computer.machine.addresses import A_ORDER, BLOCK, REGISTERS
from pegasus.computer.machine.order_code import Address
from pegasus.computer.machine.orders import FUNCTIONS
from pegasus.computer.machine.words import Order
from pegasus.reconstruction.program import RailwayProgram


@dataclass(frozen=True)
class Planted:
    listed: ListedOrder
    slip: str
    order: Order

    @property
    def name(self) -> str:
        return f"{self.listed.name} {self.slip}"

    def within(self, program: RailwayProgram) -> RailwayProgram:
        return changed(program, self.listed.at, self.order)


def faults_in(program: RailwayProgram, routines: Collection[str]) -> list[Planted]:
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


def changed(program: RailwayProgram, at: Location, order: Order) -> RailwayProgram:
    """The program with one order replaced. Its source is left as it was."""
    block, position = divmod(at.drum_address, BLOCK)
    words = program.blocks[block].copy()
    words[position] = with_order(words[position], at.half, order)
    return replace(program, blocks=program.blocks | {block: words})
