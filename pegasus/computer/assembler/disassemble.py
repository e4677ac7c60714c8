"""From words back to source text."""

from __future__ import annotations

from collections.abc import Iterator

from pegasus.computer.assembler.program import EntryPoint, Location, Section
from pegasus.computer.assembler.program_tape import read_program
from pegasus.computer.machine.addresses import BLOCK, drum_name, jump_name, register_name
from pegasus.computer.machine.order_code import Address
from pegasus.computer.machine.orders import FUNCTIONS
from pegasus.computer.machine.words import COUNTER_MASK, Order, is_stop_pair, split_pair
from pegasus.computer.tape import Tape


def order_text(order: Order) -> str:
    """An order as the period wrote it: `5.0 1 01 4`."""
    function = FUNCTIONS.get(order.f)
    address = function.address if function else Address.NUMBER
    name = {Address.REGISTER: register_name, Address.JUMP: jump_name}.get(address, str)
    return f"{name(order.n)} {order.x} {order.f:02o}" + (f" {order.m}" if order.m else "")


def disassemble(tape: Tape) -> str:
    """Source that assembles to the same program tape."""
    blocks, entry = read_program(tape)
    entered = entry.section
    own = range(entered.drum_block, entered.drum_block + len(entered.store_blocks))
    lines = [".enter start"]
    for block in sorted(blocks):
        if block == own.start:
            section = entered
            store = f"U{section.store_blocks[0]}-U{section.store_blocks[-1]}"
            lines += ["", f".routine {section.name} {store} at {block}"]
            words = [word for each in own for word in blocks[each]]
        elif block not in own:
            section, words = Section(f"block_{block}", block, range(0)), blocks[block]
            lines += ["", f".data {section.name} at {block}"]
        else:
            continue
        # Zeros at the end go without saying, unless the program is entered among them.
        first = BLOCK * block
        while len(words) > 1 and not words[-1] and first + len(words) - 1 != entry.drum_address:
            words = words[:-1]
        for address, word in enumerate(words, first):
            lines += _word_lines(word, [Location(section, address, half) for half in (0, 1)], entry)
    return "\n".join(lines) + "\n"


def _word_lines(word: int, halves: list[Location], entry: EntryPoint) -> Iterator[str]:
    def line(at: Location, text: str, remark: str) -> str:
        label = "start:" if at.address == entry.address else ""
        address = "" if at.address is None else jump_name(at.address)
        return f"{label:8}{text:>15}   ; {drum_name(at.drum_address):7}{address:5}{remark}".rstrip()

    orders = split_pair(word)
    assigned = all(order.f in FUNCTIONS for order in orders)
    # Nothing in a word says which it is. Numbers are mostly positive or small, and pairs are not.
    if assigned and (word < -COUNTER_MASK or halves[0].drum_address == entry.drum_address):
        if is_stop_pair(word):
            yield ".stop"
        for at, order in zip(halves, orders, strict=True):
            yield line(at, order_text(order), FUNCTIONS[order.f].notation)
    else:
        as_orders = "as orders: " + " / ".join(map(order_text, orders))
        yield line(halves[0], f"{word:+}", as_orders if assigned and word > COUNTER_MASK else "")
