"""Checks of the orders that bring a routine in from the drum. A slip there makes it run wild."""

from __future__ import annotations

from collections.abc import Iterator

from pegasus.computer.assembler.names import Names
from pegasus.computer.assembler.program import Location, Program, order_at
from pegasus.computer.assembler.syntax import SourceError, Statement
from pegasus.computer.machine.addresses import BLOCK
from pegasus.computer.machine.words import Order
from pegasus.errors import Problem

READ_BLOCK = 0o72


def check_block_read(order: Order, statement: Statement, at: Location, names: Names) -> None:
    """Refuse a read of the wrong block, into the wrong block, or over the next order."""
    label = names.labels.get(statement.operand.split()[0].partition("+")[0])
    if order.f != READ_BLOCK or order.m or not label or not label.section.store_blocks:
        return
    name, store = names.describe(label.section), label.section.store_blocks
    meant_for = store.start + order.n - label.section.drum_block
    if meant_for not in store:
        raise SourceError(f"drum block {order.n} is past the end of {name}")
    if order.x != meant_for:
        raise SourceError(f"this block of {name} is assembled for U{meant_for}, not U{order.x}")
    if at.half == 1 and at.address is not None and at.address // BLOCK == order.x:
        raise SourceError(
            f"this b-order replaces its own block, U{order.x}, so the next line would be lost:"
            " put .pair before it"
        )


def unread_blocks(program: Program, names: Names) -> Iterator[Problem]:
    """Yield a warning for each block that is meant for the computing store, and never read in.

    A modified read may reach any block, so it is taken to read whatever no plain one begins.
    """
    placed = {line: at for line, at in program.lines.items() if at}
    orders = (order_at(program, at) for at in placed.values())
    reads = [order for order in orders if order and order.f == READ_BLOCK]
    read, modified = ({it.n for it in reads if bool(it.m) is m} for m in (False, True))
    for line, at in placed.items():
        section, block = at.section, at.drum_address // BLOCK
        own = range(section.drum_block, section.drum_block + len(section.store_blocks))
        if not own or block in read or section == program.entry.section:
            continue
        if modified and (read.isdisjoint(own) or not modified.isdisjoint(own)):
            continue
        read.add(block)  # one warning will do
        name, offset = names.describe(section), block - own.start
        order = f"{name[1:-1]}{f'+{offset}' if offset else ''} {section.store_blocks[offset]} 72"
        yield line.problem(
            f"nothing reads in the block of {name} that has this line,"
            f" U{section.store_blocks[offset]}" + (f": add the order {order}" * bool(section.name))
        )
