"""Telling which answers have the same orders, whatever their labels and comments."""

from __future__ import annotations

import hashlib
from difflib import SequenceMatcher

from pegasus.computer.assembler.program import Program, order_at
from pegasus.computer.machine.words import Order
from pegasus.context import file_context
from pegasus.course.exercise import Source
from pegasus.course.marking import Marker

MIN_OWN_ORDERS = 15  # with fewer, two students may well write the same

_MAX_COMPARED = 400  # orders, since the time for that grows with the square
_ADDRESSES_A_PLACE = (*range(0o60, 0o70), 0o72)  # jumps, and reading a block of orders


def fingerprint(marker: Marker, source: Source) -> bytes | None:
    """Return a key for an answer's orders, unless too few of them differ from the start's."""
    with file_context(warn=lambda problem: None):
        orders = _orders(marker.exercise.program(source), source.file)
    given = _orders(marker.start.program, marker.start.file) if marker.start else []
    # An order that is put in moves those after it, so a jump to one of them is still the start's.
    ours, theirs = (
        [(it.f not in _ADDRESSES_A_PLACE and it.n, it.x, it.f, it.m) for it in each[:_MAX_COMPARED]]
        for each in (orders, given)
    )
    blocks = SequenceMatcher(None, theirs, ours, autojunk=False).get_matching_blocks()
    if len(orders) - sum(block.size for block in blocks) < MIN_OWN_ORDERS:
        return None
    return hashlib.sha256(repr(orders).encode()).digest()


def _orders(program: Program, file: str) -> list[Order]:
    places = (at for line, at in program.lines.items() if at and line.file == file)
    return [order for at in places if (order := order_at(program, at)) is not None]
