"""An answer as the tutor reads it: its orders, which of them are the student's, and its names."""

from __future__ import annotations

import difflib
import re
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass

from pegasus.computer.assembler.program import Location, SourceLine, order_at
from pegasus.computer.assembler.syntax import NAME, ORDER, SourceError, Statement, parse
from pegasus.computer.debugger.symbols import place_of
from pegasus.computer.machine import Place
from pegasus.computer.machine.words import Order
from pegasus.course.exercise import Exercise, Source
from pegasus.course.trial import Runner

MAX_ORDERS = 400  # that are looked at, in one answer


@dataclass(frozen=True, eq=False)
class Line:
    """A line of the answer that has an order."""

    number: int
    label: str | None  # on the line itself
    text: str  # the order, in lower case
    order: Order
    at: Location
    place: Place
    is_target: bool  # a label leads to it, or it is the first
    is_own: bool  # the start does not have it
    is_near_own: bool  # the answer differs from the start just here

    @property
    def fields(self) -> tuple[str, str | None]:
        """The text of N, and that of X if it is written."""
        match = re.fullmatch(ORDER, self.text)
        assert match
        return match[1], match[2]


class Draft:
    def __init__(self, source: Source, runner: Runner, exercise: Exercise) -> None:
        self.source, self.runner, self.program = source, runner, runner.program
        placed = {line: at for line, at in self.program.lines.items() if at}
        statements = [it for it in map(parse, placed) if it.kind == "order"]
        ours = [it for it in statements if it.line.file == source.file][:MAX_ORDERS]
        # A start that has been edited in place does not show what was given.
        given = [] if source == exercise.start else _orders(exercise.start)
        own, near, dropped = _differences([it.operand for it in given], [it.operand for it in ours])
        # The accumulators that the answer has taken over from the start's own orders.
        parts = (re.fullmatch(ORDER, given[index].operand) for index in dropped)
        self.rearranged = {int(it[2]) for it in parts if it and it[2]}
        targets = set(self.program.labels.values())
        self.lines = [
            Line(
                *(it.line.number, it.label, it.operand, order, at, place),
                is_target=at in targets or not index,
                is_own=index in own,
                is_near_own=index in near,
            )
            for index, it in enumerate(ours)
            if (order := order_at(self.program, at := placed[it.line])) and (place := place_of(at))
        ]
        # How often each N is written with each function, here and in the start.
        matches = (re.fullmatch(ORDER, it.operand) for it in (*statements, *given))
        self.usage = Counter((it[1], it[3]) for it in matches if it)
        # The names and numbers that the student has seen, or has used.
        self.known = {*re.findall(r"\w+", exercise.task.lower())}
        self.known |= {it.operand.split()[0] for it in (*ours, *given)}
        self._spelling = {
            name.lower(): name
            for line in self.program.lines
            for name in re.findall(rf"(?i)^\s*+({NAME})\s*+[:=]", line.text)
        }

    def as_typed(self, order: str) -> str:
        """Return an order with its names in the letter case of their definitions."""
        return re.sub(rf"\b{NAME}", lambda name: self._spelling.get(name[0], name[0]), order)

    def with_orders(self, line: Line, orders: list[str]) -> Source:
        """Return the source with some orders in place of a line's. Its label goes on the first."""
        texts = self.source.text.split("\n")
        texts[line.number - 1] = (f"{line.label}: " if line.label else "") + "\n".join(orders)
        return Source(self.source.file, "\n".join(texts))


def _orders(source: Source) -> list[Statement]:
    statements = []
    for number, text in enumerate(source.text.split("\n"), 1):
        with suppress(SourceError):
            statements.append(parse(SourceLine(source.file, number, text)))
    return [each for each in statements if each.kind == "order"]


def _differences(start: list[str], answer: list[str]) -> tuple[set[int], ...]:
    """Return indexes: of the answer's new orders, of those by a change, and of the start's lost."""
    own, near, dropped = set[int](), set[int](), set[int]()
    matcher = difflib.SequenceMatcher(None, start, answer, autojunk=False)
    for kind, old_first, old_end, first, end in matcher.get_opcodes():
        if kind != "equal":
            own.update(range(first, end))
            near.update(range(first - 1, end + 1))
            dropped.update(range(old_first, old_end))
    return own, near, dropped
