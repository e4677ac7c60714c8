"""An assembled program: its words, and where each came from."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from pathlib import PurePath

from pegasus.computer.machine import Place
from pegasus.computer.machine.addresses import A_ORDER, BLOCK
from pegasus.computer.machine.words import Order, split_pair
from pegasus.errors import Problem, as_typed


@dataclass(frozen=True)
class SourceLine:
    file: str
    number: int
    text: str

    @property
    def short_name(self) -> str:
        return f"{PurePath(self.file).name}:{self.number}"

    def problem(self, cause: str) -> Problem:
        return Problem(self.file, self.number, as_typed(cause, self.text))


@dataclass(frozen=True)
class Section:
    """A routine or a table: consecutive drum blocks, meant for consecutive blocks of the store."""

    name: str
    drum_block: int
    store_blocks: range  # empty for words that are only ever used from the drum


@dataclass(frozen=True)
class Location:
    """Where an order or a word lies, on the drum and in the computing store."""

    section: Section
    drum_address: int
    half: int | None  # 0 for an a-order, 1 for a b-order, None for a whole word

    @property
    def address(self) -> int | None:
        """Its address in the computing store, as in a jump. For a word, that is its register."""
        if not self.section.store_blocks:
            return None
        offset = self.drum_address - BLOCK * self.section.drum_block
        return BLOCK * self.section.store_blocks.start + offset + (0 if self.half else A_ORDER)


@dataclass(frozen=True)
class EntryPoint:
    """The loader reads this routine into the computing store, and jumps to this address."""

    section: Section
    address: int

    @property
    def drum_address(self) -> int:
        offset = self.address % A_ORDER - BLOCK * self.section.store_blocks.start
        return BLOCK * self.section.drum_block + offset


@dataclass(frozen=True)
class Program:
    name: str
    blocks: dict[int, list[int]]  # the eight words of each drum block that it uses
    entry: EntryPoint
    labels: dict[str, Location]  # names are in lower case
    constants: dict[str, int]
    lines: dict[SourceLine, Location | None]  # every line of the source, in order

    def __repr__(self) -> str:
        return f"<Program {self.name!r}, {len(self.blocks)} drum blocks>"

    def line_at(self, place: Place) -> SourceLine | None:
        """The source of the order at a place in the running machine."""
        half = 0 if place.address & A_ORDER else 1
        lines = self._lines_by_address
        return lines.get((place.drum_address, half)) or lines.get((place.drum_address, None))

    def label_at(self, place: Place) -> str | None:
        """The last label of the order at this place, if it has one."""
        line = self.line_at(place)
        return self._labels_by_location.get(self.lines[line]) if line else None

    @cached_property
    def _lines_by_address(self) -> dict[tuple[int | None, int | None], SourceLine]:
        return {(at.drum_address, at.half): line for line, at in self.lines.items() if at}

    @cached_property
    def _labels_by_location(self) -> dict[Location | None, str]:
        return {at: name for name, at in self.labels.items()}


def word_at(program: Program, address: int) -> int:
    return program.blocks[address // BLOCK][address % BLOCK]


def order_at(program: Program, at: Location) -> Order | None:
    """Return the order that was assembled there, or None if it is a whole word."""
    return None if at.half is None else split_pair(word_at(program, at.drum_address))[at.half]
