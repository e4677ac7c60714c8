"""A program's orders, each with its source and with where it leads."""

from __future__ import annotations

from dataclasses import dataclass

from pegasus.computer.assembler import Program
from pegasus.computer.assembler.program import Location, SourceLine, order_at
from pegasus.computer.assembler.syntax import parse
from pegasus.computer.machine.addresses import A_ORDER
from pegasus.computer.machine.words import Order, is_stop_pair, make_pair, split_pair

JUMPS = range(0o60, 0o70)


@dataclass(frozen=True)
class ListedOrder:
    line: SourceLine
    at: Location
    order: Order
    label: str  # the last one at or before it
    offset: int  # orders on from that label

    @property
    def name(self) -> str:
        """Which outlasts changes to comments, and to the rest of the program."""
        return f"{self.label}+{self.offset}" if self.offset else self.label

    @property
    def following(self) -> int:
        """The address of the next order, as in a jump."""
        address = self.at.address or 0
        return address + A_ORDER + 1 if self.at.half else address - A_ORDER

    @property
    def forks(self) -> bool:
        """Whether it is a jump with two ways to go. X0 is always zero."""
        n, x, f, _ = self.order
        return f in JUMPS and (x != 0 or f > 0o63) and n != self.following


def orders_of(program: Program) -> list[ListedOrder]:
    """Those that were written, and not the dummies with which the assembler fills out a pair."""
    labels = {at: name for name, at in program.labels.items()}
    orders, label, offset = [], "", 0
    for line, at in program.lines.items():
        if at and (order := order_at(program, at)) and parse(line).kind == "order":
            label, offset = (labels[at], 0) if at in labels else (label, offset + 1)
            orders.append(ListedOrder(line, at, order, label, offset))
    return orders


def with_order(word: int, half: int | None, order: Order) -> int:
    a, b = split_pair(word)
    return make_pair(*((a, order) if half else (order, b)), go=not is_stop_pair(word))
