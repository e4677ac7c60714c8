"""The small edits that the tutor tries, made from the answer's own names and numbers."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

from pegasus.computer.assembler.encoding import encode_order
from pegasus.computer.assembler.library import PRIVATE
from pegasus.computer.assembler.names import Names
from pegasus.computer.assembler.program import Section
from pegasus.computer.assembler.syntax import SourceError
from pegasus.computer.machine.addresses import (
    ACCUMULATORS,
    CONSTANTS,
    HANDSWITCHES,
    REGISTERS,
    TAPE_CHECKED,
    jump_name,
    register_name,
)
from pegasus.computer.machine.order_code import (
    DRUM_BLOCK,
    DRUM_WORD,
    JUMP,
    NUMBER,
    REGISTER,
    Address,
)
from pegasus.computer.machine.orders import FUNCTIONS
from pegasus.computer.machine.words import DIGITS, DUMMY, STOP, Order
from pegasus.course.exercise import Source
from pegasus.course.tutor.draft import Draft, Line

# The functions that an order is likely to have. Any other is tried only if the answer has it.
_USUAL = {0o00, 0o01, 0o03, 0o04, 0o05, 0o06, 0o10, 0o40, 0o41, 0o43, 0o45, 0o51, 0o52, 0o53}
_USUAL |= {0o60, 0o61, 0o62, 0o63, 0o70, 0o71, 0o72, STOP}
_SPECIAL_REGISTERS = (HANDSWITCHES, TAPE_CHECKED, *CONSTANTS)
_FOR_EACH_KIND = {FUNCTIONS[code].address: code for code in (0o00, 0o40, 0o52, 0o60, 0o70, 0o72)}


class Kind(Enum):
    CHANGE = auto()  # or taking out
    AFTER = auto()  # putting an order in after the line
    BEFORE = auto()  # putting one in before it, but after its label


class Option(NamedTuple):
    """An order to try. One with no text stands for taking the line out."""

    cost: float  # how much more unusual it is than the order that is there
    order: Order
    text: str
    parts: tuple[str, ...] = ()  # of the line's order that it changes
    is_contrived: bool = False  # it may work, but nobody is likely to have meant it


@dataclass(frozen=True, eq=False)
class Site:
    line: Line
    kind: Kind

    def edited(self, draft: Draft, option: Option) -> Source:
        old, new = self.line.text, option.text
        orders = {Kind.CHANGE: [new], Kind.AFTER: [old, new], Kind.BEFORE: [new, old]}
        return draft.with_orders(self.line, orders[self.kind])


Edits = dict[Site, list[Option]]


class _Tier(Enum):
    LIKELY = auto()
    POSSIBLE = auto()
    OTHER = auto()  # tried only as a change to N


class _Operand(NamedTuple):
    text: str
    n: int
    x: int | None  # for a word of the drum
    tier: _Tier


class Editing:
    """Makes the edits of one answer."""

    def __init__(self, draft: Draft) -> None:
        self._draft = draft
        self._names = Names(draft.program.constants, draft.program.labels)
        self._functions = Counter[int]()
        self._written = {address: Counter[str]() for address in Address}
        for (text, function), times in draft.usage.items():
            if known := FUNCTIONS.get(int(function, 8) if max(function) < "8" else -1):
                self._functions[known.code] += times
                self._written[known.address][text] += times
        self._by_tier: dict[tuple[_Tier, Section], list[Option]] = {}
        self._operands = {address: self._vocabulary(address) for address in Address}

    def one_part(self, lines: list[Line]) -> Edits:
        """Return each change to N, X, F or M alone, and the taking out of the line."""
        return {Site(line, Kind.CHANGE): [*self._changes(line)] for line in lines}

    def two_parts(self, lines: list[Line]) -> Edits:
        """Return each likely order that differs from a line's in two parts."""
        return {
            Site(line, Kind.CHANGE): [
                option._replace(parts=parts)
                for option in self._orders(_Tier.LIKELY, line.at.section)
                if len(parts := _differing(line.order, option.order)) == 2
            ]
            for line in lines
        }

    def additions(self, lines: list[Line], likely: bool) -> Edits:
        """Return the likely orders, or else the less likely, to be put in beside each line."""
        sites = [Site(line, Kind.BEFORE) for line in lines if line.is_target]
        sites += [Site(line, Kind.AFTER) for line in lines if line.order[1:3] != (0, 0o60)]
        tier = _Tier.LIKELY if likely else _Tier.POSSIBLE
        return {site: self._orders(tier, site.line.at.section) for site in sites}

    def _changes(self, line: Line) -> Iterator[Option]:
        (n, x, f, m), (name, written_x) = line.order, line.fields
        address, oddness = FUNCTIONS[f].address, self._cost(name, line.order, seen=1)

        def option(part: str, name: str, order: Order, has_x: bool) -> Option:
            new = self._option(name, order, has_x)
            return new._replace(cost=new.cost - oddness, parts=(part,))

        has_x = written_x is not None
        yield Option(-0.1 - oddness, DUMMY, "")
        is_word = address is DRUM_WORD and not has_x
        kind = DRUM_BLOCK if address is DRUM_WORD and has_x else address
        for it in self._operands_in(line.at.section, kind):
            if (order := Order(it.n, it.x or 0 if is_word else x, f, m)) != line.order:
                yield option("N", it.text, order, has_x)
        for other in ACCUMULATORS:
            if has_x and other != x:
                yield option("X", name, Order(n, other, f, m), has_x)
            if other != m:
                yield option("M", name, Order(n, x, f, other), has_x)
        for code in FUNCTIONS.keys() - {f}:  # a label's value depends on the function
            for with_x in {has_x, has_x and FUNCTIONS[code].address is not DRUM_WORD}:
                if changed := self._encoded(_text(name, Order(n, x, code, m), with_x)):
                    yield option("F", name, changed, with_x)

    def _orders(self, tier: _Tier, section: Section) -> list[Option]:
        if (tier, section) not in self._by_tier:
            self._by_tier[tier, section] = [
                self._option(it.text, order, it.x is None)
                for code in sorted({*_USUAL, *(line.order.f for line in self._draft.lines)})
                for it in self._operands_in(section, FUNCTIONS[code].address)
                if it.tier is tier
                for order in _with_accumulators(code, it)
            ]
        return self._by_tier[tier, section]

    def _operands_in(self, section: Section, address: Address) -> list[_Operand]:
        """Return the operands, less the labels of routines that this one has no way to.

        Routines take turns in the store, so a jump to such a label may work by coincidence.
        """
        if address is not JUMP:
            return self._operands[address]
        labels, lines = self._names.labels, self._draft.lines
        own = {line.at.section for line in lines}
        entries = {line.fields[0] for line in lines if line.at.section == section}
        entries |= {each.name for each in own}
        entries |= {it for it in self._draft.known & labels.keys() if labels[it].section not in own}
        return [
            each
            for each in self._operands[address]
            if each.text in entries
            or each.text not in labels
            or labels[each.text].section == section
        ]

    def _option(self, name: str, order: Order, has_x: bool) -> Option:
        cost = self._cost(name, order)
        return Option(cost, order, _text(name, order, has_x), is_contrived=cost >= 2)

    def _cost(self, name: str, order: Order, seen: int = 0) -> float:
        """Return how unusual an order is, beside the others. `seen` leaves out the order itself."""
        address = FUNCTIONS[order.f].address
        is_plain = address is REGISTER and order.n in ACCUMULATORS and name.isdigit()
        return (
            (0 if self._draft.usage[name, f"{order.f:02o}"] > seen else 0.5)
            + (0 if is_plain or self._written[address][name] > seen else 1)
            + (0 if order.f in _USUAL or self._functions[order.f] > seen else 2)
            + (2 if order.m and address is not DRUM_WORD else 0)
            + (2 if FUNCTIONS[order.f].writes_x and not order.x else 0)
            + (1 if address is JUMP and name not in self._names.labels else 0)
        )

    def _vocabulary(self, address: Address) -> list[_Operand]:
        """Return every value of N for a kind of order, each in the best way of writing it."""
        found: dict[tuple[Order, object], _Operand] = {}
        has_x, plain = address is not DRUM_WORD, Order(0, 0, _FOR_EACH_KIND[address])
        for tier, names in zip(_Tier, self._names_for(address), strict=True):
            for name in names:
                if order := self._encoded(_text(name, plain, has_x)):
                    x = None if has_x else order.x
                    # A label is not the number that it equals: it moves, and it has a routine.
                    at = self._names.labels.get(name) if address in (NUMBER, JUMP) else None
                    found.setdefault((order, at), _Operand(name, order.n, x, tier))
        return list(found.values())

    def _names_for(self, address: Address) -> tuple[list[str], list[str], list[str]]:
        """Return the ways of writing N for a kind of order, in each tier."""
        draft, numbers = self._draft, range(REGISTERS)
        sections = {line.at.section for line in draft.lines}
        labels = {name: at for name, at in draft.program.labels.items() if PRIVATE not in name}
        local = [name for name, at in labels.items() if at.section in sections]
        orders = [name for name in local if labels[name].half is not None]
        here = {line.fields[0] for line in draft.lines}
        written = [name for name, _ in self._written[address].most_common()]
        known = sorted((it for it in written if it in draft.known), key=lambda it: it not in here)
        if address is JUMP:
            return [*orders, *known], [], [*written, *map(jump_name, numbers)]
        if address is REGISTER:
            words = [name for name in local if name not in orders]
            likely = [
                *map(str, ACCUMULATORS),
                *(it for it in known if not it.isdigit() or it in here),
            ]
            possible = [*written, *map(str, _SPECIAL_REGISTERS)]
            return [*likely, *words], possible, [*local, *map(register_name, numbers)]
        if address in (DRUM_WORD, DRUM_BLOCK):
            names = [*draft.program.constants, *labels]
            nearby = [f"{name}{more}" for more in ("", "+1", "+2", "+3", "+4") for name in names]
            return known, written, [*nearby, *map(str, numbers)]
        # A label is a number too, in a subroutine's link.
        links = orders if address is NUMBER else []
        likely = [it for it in known if it in here or not it.isdigit()]
        possible = [*links, *map(str, range(DIGITS))]
        return [*likely, "0", "1"], possible, [*written, *map(str, numbers)]

    def _encoded(self, text: str) -> Order | None:
        with suppress(SourceError):
            return encode_order(text, self._names)
        return None


def _with_accumulators(code: int, operand: _Operand) -> list[Order]:
    """Return an order with each X that makes sense, or for a word of the drum with each M."""
    if operand.x is not None:
        return [Order(operand.n, operand.x, code, m) for m in ACCUMULATORS]
    numbers = [0] if code == STOP else ACCUMULATORS[FUNCTIONS[code].writes_x :]
    return [Order(operand.n, x, code) for x in numbers]


def _text(name: str, order: Order, has_x: bool) -> str:
    return " ".join(
        [name, *[str(order.x)] * has_x, f"{order.f:02o}", *[str(order.m)] * bool(order.m)]
    )


def _differing(old: Order, new: Order) -> tuple[str, ...]:
    if old.x != new.x and all(FUNCTIONS[it.f].address is DRUM_WORD for it in (old, new)):
        old = old._replace(n=-1, x=new.x)  # N and X are written as one address
    return tuple(
        part for part, ours, theirs in zip("NXFM", old, new, strict=True) if ours != theirs
    )
