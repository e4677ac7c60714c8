"""What can be seen by watching an answer fail, order by order."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from itertools import islice

from pegasus.computer.debugger.next_order import next_order
from pegasus.computer.machine import Place, State, control
from pegasus.computer.machine.order_code import DRUM_BLOCK, DRUM_WORD, REGISTER
from pegasus.computer.machine.orders import FUNCTIONS
from pegasus.computer.machine.words import DUMMY
from pegasus.computer.tape import Teleprinter
from pegasus.course.failure import Failure
from pegasus.course.marks import Finding
from pegasus.course.slices import Sliced
from pegasus.course.tutor.draft import Draft, Line
from pegasus.course.tutor.edits import Kind, Option, Site
from pegasus.course.tutor.sieve import effect_of
from pegasus.wording import with_and

_LONGEST_LOOP = 2000  # orders
_MAX_WATCHED = 200_000  # orders
_SLICE = 5000  # orders
_LOADS = (0o00, 0o02, 0o40, 0o42)  # which make no use of what X held


class Watch:
    """Runs an answer on the case that it fails, as often as is needed."""

    def __init__(self, draft: Draft, failure: Failure) -> None:
        self._draft, self._failure = draft, failure
        self._lines = {line.place: line for line in draft.lines}

    def obeyed_data(self) -> Sliced[Finding | None]:
        program = self._draft.program
        for s, place in self._walk():
            line = program.line_at(place)
            at = line and line.file == self._draft.source.file and program.lines[line]
            if line and at and at.half is None:
                message = f"Line {line.number} is data, and is obeyed as if it were orders."
                return Finding(line.number, message, moment=s.orders)
            yield from _pause(s)
        return None

    def changed_accumulator(self, keep: Mapping[int, str]) -> Sliced[Finding | None]:
        """Find an order of the student's that spoils an accumulator which other orders then use."""
        spoilt: dict[int, tuple[int, Finding]] = {}  # with what each held before
        keep = {x: held for x, held in keep.items() if x not in self._draft.rearranged}
        last, before = None, list[int]()
        for s, place in self._walk() if keep else ():
            for x, held in keep.items():
                if x in spoilt and (s.registers[x] == spoilt[x][0] or not (last and last.is_own)):
                    if s.registers[x] != before[x]:  # it is put back, or set afresh
                        del spoilt[x]
                elif last and last.is_own and s.registers[x] != before[x]:
                    message = f"Line {last.number} changes X{x}, which holds {held}."
                    spoilt.setdefault(
                        x, (before[x], Finding(last.number, message, "", s.orders - 1))
                    )
            last, before = self._lines.get(place), s.registers[:8]
            if spoilt and not (last and last.is_own) and (used := _used(s) & spoilt.keys()):
                return spoilt[min(used)][1]
            yield from _pause(s)
        return None

    def idle_loop(self) -> Sliced[Finding | None]:
        """Find a loop that brings the machine back to the very state in which it began."""
        if not self._failure.actual.is_endless:
            return None
        walk = self._walk(_LONGEST_LOOP)
        for s, _ in islice(walk, self._watched):
            yield from _pause(s)
        begun, lines = None, set[int]()
        for s, place in walk:
            if begun and _is_same(s, begun):
                break
            begun = begun or s.copy()
            lines |= {self._lines[place].number} if place in self._lines else set()
        else:
            return None
        if not lines:
            return None
        named = with_and([*map(str, sorted(lines))], 12)
        subject = f"Lines {named} go" if len(lines) > 1 else f"Line {named} goes"
        return Finding(min(lines), f"{subject} round a loop in which nothing changes.")

    def wrong_punching(self) -> Sliced[Line | None]:
        """Return the answer's last order before the printout goes wrong, or before it stops."""
        teleprinter, text, read, last = Teleprinter(), "", 0, None
        for s, place in self._walk():
            if read < len(s.punched):
                text, read = text + teleprinter.print(s.punched[read:]), len(s.punched)
                if not self._failure.expected.printout.startswith(text):
                    break
            last = self._lines.get(place, last)
            yield from _pause(s)
        return last

    def moment_of(self, site: Site, option: Option) -> Sliced[int]:
        """Return the count of orders when an edit would first make a difference."""
        old = site.line.order if site.kind is Kind.CHANGE else DUMMY
        for s, place in self._walk():
            if place == site.line.place and (
                site.kind is Kind.AFTER or effect_of(old, s) != effect_of(option.order, s)
            ):
                return s.orders
            yield from _pause(s)
        return 0

    @property
    def _watched(self) -> int:
        return min(_MAX_WATCHED, 2000 + 4 * self._failure.expected.orders)

    def _walk(self, more: int = 0) -> Iterator[tuple[State, Place]]:
        """Yield the state before each order, and the order's place."""
        s = self._draft.runner.begin(self._failure.case)
        for _ in range(self._watched + more):
            yield s, control.place(s)
            if control.obey(s, 1):
                return


def _pause(s: State) -> tuple[None, ...]:
    return () if s.orders % _SLICE else (None,)


def _used(s: State) -> set[int]:
    """Return the accumulators that the next order names as something to work from."""
    if not (order := next_order(s)) or order.f not in FUNCTIONS:
        return set()
    function = FUNCTIONS[order.f]
    has_x = function.address not in (DRUM_WORD, DRUM_BLOCK) and order.f not in _LOADS
    has_n = function.address is REGISTER and function.reads_n
    return {order.m, order.x * has_x, order.n * has_n}


def _is_same(s: State, other: State) -> bool:
    parts = ("control", "pair", "ovr", "relays", "registers", "drum")
    return s.readers[0].position == other.readers[0].position and all(
        getattr(s, part) == getattr(other, part) for part in parts
    )
