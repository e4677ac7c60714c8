"""The first pass: give every order and word its place on the drum and in the computing store."""

from __future__ import annotations

import re

from pegasus.computer.assembler.names import Names
from pegasus.computer.assembler.program import Location, Section, SourceLine
from pegasus.computer.assembler.syntax import (
    NAME,
    SourceError,
    Statement,
    collecting_errors,
    evaluate,
    within,
)
from pegasus.computer.machine.addresses import BLOCK, DRUM, STORE_BLOCKS
from pegasus.errors import Problem, quoted

_HALVES = 2 * BLOCK  # orders in a block


class Layout:
    def __init__(self, statements: list[Statement], names: Names, problems: list[Problem]) -> None:
        self.placed: list[tuple[Statement, Location]] = []
        self.stop_pairs: set[int] = set()  # by drum address
        self.owners: dict[int, Section] = {}  # by drum block
        self.enter: Statement | None = None
        self._names = names
        self._problems = problems
        self._section: Section | None = None
        self._used = 0  # half-words of the present section
        self._free_block = 0
        self._waiting: dict[str, SourceLine] = {}  # labels, for the next order or word
        self._stop: SourceLine | None = None  # a .stop, for the next order

        for statement in statements:
            with collecting_errors(problems, statement.line):
                self._take(statement)
        self._end_section()

    def _take(self, statement: Statement) -> None:
        if statement.label:
            self._label(statement.label, statement.line)
        match statement.kind:
            case "order":
                self._place(statement, whole_word=False)
            case "number" | ".modifier" | ".text":
                self._refuse_stop()
                self._used += self._used % 2
                self._place(statement, whole_word=True)
            case ".pair" | ".stop":
                self._begin_pair(statement)
            case ".routine" | ".data":
                self._end_section()
                self._begin_section(statement)
            case ".enter":
                if self.enter:
                    raise SourceError("a program has only one .enter")
                self.enter = statement
            case "" | "=":
                pass
            case unknown:
                known = ".routine, .data, .enter, .use, .pair, .stop, .modifier and .text"
                raise SourceError(f"{quoted(unknown)} is not a directive; there are {known}")

    def _label(self, name: str, line: SourceLine) -> None:
        self._names.claim(name, line)
        self._waiting[name] = line

    def _begin_pair(self, statement: Statement) -> None:
        if statement.operand:
            raise SourceError(f"{statement.kind} stands on a line of its own, before the orders")
        if self._used % 2:  # the line itself is then the dummy order that fills the last pair
            self.placed.append((statement, self._here(half=1)))
            self._used += 1
        if statement.kind == ".stop":
            self._stop = statement.line

    def _refuse_stop(self) -> None:
        if self._stop:
            self._problems.append(self._stop.problem("no order follows .stop"))
        self._stop = None

    def _end_section(self) -> None:
        """What is left waiting must not attach itself to the next section, which lies elsewhere."""
        self._refuse_stop()
        for label, line in self._waiting.items():
            self._problems.append(line.problem(f"no order or word follows '{label}'"))
        self._waiting.clear()

    def _begin_section(self, statement: Statement) -> None:
        match = re.fullmatch(
            rf"({NAME})(?: u([0-5])(?:[-–]u([0-5]))?)?(?: at (.+))?", statement.operand
        )
        needs_store = statement.kind == ".routine"
        if not match or (needs_store and not match[2]) or (match[3] or "5") < (match[2] or "0"):
            store = "U0-U5" if needs_store else "[U0-U5]"
            raise SourceError(f"expected {statement.kind} NAME {store} [at DRUM_BLOCK]")
        name, first, last, at = match.groups()
        block = evaluate(at, self._names.constant) if at else self._free_block
        store_blocks = range(int(first), int(last or first) + 1) if first else range(0)
        self._open(Section(name, block, store_blocks))
        self._label(name, statement.line)

    def _open(self, section: Section) -> Section:
        self._section, self._used = section, 0
        # A routine owns all its blocks, filled or not, since it may read them all in.
        for offset in range(len(section.store_blocks)):
            self._own(section, section.drum_block + offset)
        return section

    def _here(self, half: int | None) -> Location:
        # Source with no directive is one routine, with the whole computing store to itself.
        section = self._section or self._open(Section("", 0, range(STORE_BLOCKS)))
        return Location(section, BLOCK * section.drum_block + self._used // 2, half)

    def _own(self, section: Section, block: int) -> None:
        within(range(len(DRUM) // BLOCK), block, "the drum block")
        owner = self.owners.setdefault(block, section)
        if owner is not section:
            raise SourceError(f"drum block {block} already holds {self._names.describe(owner)}")
        self._free_block = max(self._free_block, block + 1)

    def _place(self, statement: Statement, whole_word: bool) -> None:
        at = self._here(None if whole_word else self._used % 2)
        self._names.labels.update(dict.fromkeys(self._waiting, at))
        self._waiting.clear()
        if self._stop:
            self.stop_pairs.add(at.drum_address)
            self._stop = None
        self.placed.append((statement, at))
        before, self._used = self._used, self._used + (2 if whole_word else 1)
        store = at.section.store_blocks
        if store and before == _HALVES * len(store):
            raise SourceError(
                f"{self._names.describe(at.section)} outgrows its blocks here:"
                f" it has room for {BLOCK * len(store)} words, up to {store[-1]}.7"
                + ". If the next block is free, ask for it and read it in"
                * (store[-1] < 5)
            )
        if not store and before % _HALVES == 0:
            self._own(at.section, at.drum_address // BLOCK)
