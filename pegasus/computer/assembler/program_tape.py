"""The program tape, in the form that program/loader.peg reads [C]. See docs/tapes.md.

Each record is a mark and ten words: an address, a block of eight, and a checksum.
"""

from __future__ import annotations

from functools import lru_cache
from itertools import islice

from pegasus.computer.assembler.program import EntryPoint, Program, Section
from pegasus.computer.machine.addresses import (
    A_ORDER,
    ACCUMULATORS,
    BLOCK,
    ISOLATED,
    REGISTERS,
    STORE_BLOCKS,
)
from pegasus.computer.machine.words import (
    DUMMY,
    LOWEST,
    Order,
    make_pair,
    pack,
    signed,
    split_pair,
    unpack,
)
from pegasus.computer.tape import Tape
from pegasus.computer.tape.files import is_image
from pegasus.computer.tape.tape import HOLES
from pegasus.errors import InputError, Problem

MARK = 20  # the arrow. Another layout of tape would take another mark.
RUN_OUT = bytes(10)  # an inch of blank tape, to thread the reader with

_WORD_BITS = 8 * HOLES
_RECORD_CHARACTERS = (BLOCK + 2) * _WORD_BITS // HOLES
_BLOCK_SHIFT = 28  # the address is a modifier
_ENTRY = LOWEST  # in place of an address: obey this block


def punch_program(program: Program) -> Tape:
    """The tape ends with its last record, so the program's first character is its own data's."""
    if max(program.blocks) >= ISOLATED.start // BLOCK:
        cause = "a tape cannot load the isolated store, which is drum blocks 896 to 1023"
        raise InputError(Problem(program.name, None, cause))
    section = program.entry.section
    if section.drum_block + len(section.store_blocks) > REGISTERS:
        cause = f"'{section.name}' is entered first, so it must lie within drum blocks 0 to 127"
        raise InputError(Problem(program.name, None, cause))

    records = [[block << _BLOCK_SHIFT, *words] for block, words in program.blocks.items()]
    records.append([_ENTRY, *_entry_block(program.entry)])
    summed = ([*words, -sum(words) - serial] for serial, words in enumerate(records, 1))
    punched = (bytes([MARK]) + b"".join(map(_characters, words)) for words in summed)
    return Tape(RUN_OUT + b"".join(punched), program.name)


@lru_cache(4096)
def _characters(word: int) -> bytes:
    return bytes(unpack(pack([word], _WORD_BITS), HOLES))


def is_program_tape(data: bytes) -> bool:
    return is_image(data) and data.lstrip(b"\0").startswith(bytes([MARK]))


def read_program(tape: Tape) -> tuple[dict[int, list[int]], EntryPoint]:
    """The drum blocks on a program tape, and its entry."""

    def refusal(cause: str) -> InputError:
        return InputError(Problem(tape.name, None, cause))

    blocks: dict[int, list[int]] = {}
    characters = enumerate(tape, 1)
    marks = ((position, character) for position, character in characters if character)
    for serial, (position, mark) in enumerate(marks, 1):
        if mark != MARK:
            raise refusal(f"not a program tape: character {position} does not begin a record")
        record = [character for _, character in islice(characters, _RECORD_CHARACTERS)]
        if len(record) < _RECORD_CHARACTERS:
            break
        address, *words, checksum = unpack(pack(record, HOLES), _WORD_BITS)
        if signed(address + sum(words) + checksum + serial):
            raise refusal(f"record {serial}, from character {position}, fails its checksum")
        if address >= 0:
            blocks[address >> _BLOCK_SHIFT] = words
        elif entry := _read_entry(words, blocks):
            return blocks, entry
        else:
            raise refusal(f"record {serial} is not an entry as the assembler writes one")
    raise refusal("the tape ends before the program does")


def _entry_block(entry: EntryPoint) -> list[int]:
    """Orders that the loader obeys in U5: clear the accumulators, read the routine, and jump."""
    section = entry.section
    orders = [Order(0, x, 0o00) for x in ACCUMULATORS[1:]]
    orders += [Order(section.drum_block + i, u, 0o72) for i, u in enumerate(section.store_blocks)]
    orders.append(Order(entry.address, 0, 0o60))
    # The last read may be into U5 itself, so it must share its pair with the jump.
    orders = [DUMMY] * (2 * BLOCK - len(orders)) + orders
    return list(map(make_pair, orders[::2], orders[1::2]))


def _read_entry(words: list[int], blocks: dict[int, list[int]]) -> EntryPoint | None:
    orders = [order for word in words for order in split_pair(word)]
    reads = [order for order in orders if order.f == 0o72]
    if not reads:
        return None
    section = Section("entered", reads[0].n, range(reads[0].x, reads[-1].x + 1))
    entry = EntryPoint(section, orders[-1].n)
    within_store = entry.address % A_ORDER // BLOCK in section.store_blocks
    on_tape = all(read.n in blocks and read.x < STORE_BLOCKS for read in reads)
    return entry if within_store and on_tape and _entry_block(entry) == words else None
