"""Trying thousands of edits on one case, to find the few that are worth marking.

The line in question is replaced by a trap. At each arrival there, the edits that have the same
effect go on together as one run, and the rest are run later from a snapshot. A run is given up at
its first wrong character. This only proposes: an edit that gets through is marked in the usual way.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable
from functools import lru_cache
from typing import Any, NamedTuple

from pegasus.computer.machine import State, StopReason, control
from pegasus.computer.machine.addresses import A_ORDER, BLOCK, TAPE_CHECKED, TAPE_DIRECT
from pegasus.computer.machine.decoding import decode
from pegasus.computer.machine.order_code import REGISTER, Effect
from pegasus.computer.machine.orders import FUNCTIONS
from pegasus.computer.machine.stops import Halt
from pegasus.computer.machine.words import Order, is_stop_pair, make_pair, split_pair
from pegasus.computer.tape import Teleprinter
from pegasus.course.cases import Case, JobCase
from pegasus.course.replay import toggle_stop
from pegasus.course.slices import Sliced
from pegasus.course.trial import Runner, Trial
from pegasus.course.tutor.draft import Line
from pegasus.course.tutor.edits import Edits, Kind, Option, Site
from pegasus.railway.job import DelayKind

_TRAP = Order(0, 0, 0o76)  # an unassigned function
_TRAPPED = StopReason.UNASSIGNED_ORDER
_LOOK_EVERY = 100  # orders, between looks at the punch
_PAUSE_EVERY = 200  # such looks


class _Step(NamedTuple):
    """An order, decoded."""

    effect: Effect
    n: int
    x: int
    seen: int  # how many registers show all that it does. With 0, it reaches beyond them.


@lru_cache(50_000)
def _decoded(order: Order) -> _Step:
    function, reach = FUNCTIONS[order.f], BLOCK - 1 if order.m else 0
    uses_tape = function.address is REGISTER and TAPE_CHECKED - reach <= order.n <= TAPE_DIRECT
    seen = 0 if uses_tape or order.f > 0o70 else 128 if function.writes_n else BLOCK
    return _Step(*decode(order)[:3], seen)


def effect_of(order: Order, s: State) -> Hashable:
    """Return a key that is equal for orders that would do the same to this state."""
    effect, n, x, seen = _decoded(order)
    if not seen:
        return order
    registers, ovr = s.registers.copy(), s.ovr
    jump = effect(s, registers, n, x)
    key, s.ovr = (jump, s.ovr, *registers[:seen]), ovr
    return key


class _Drum(list[int]):
    """A drum that notes what is written over, since going back is quicker than copying."""

    def __init__(self, words: list[int]) -> None:
        super().__init__(words)
        self.undo: list[tuple[int, list[int]]] = []

    def __setitem__(self, at: Any, words: Any) -> None:
        if isinstance(at, slice):  # as an order writes. A trap is set by its address.
            self.undo.append((at.start, self[at]))
        super().__setitem__(at, words)

    def changes(self) -> Hashable:
        """Return what now differs from the beginning."""
        first = {at + n: old for at, words in self.undo[::-1] for n, old in enumerate(words)}
        return frozenset((at, self[at]) for at, old in first.items() if self[at] != old)

    def go_back(self, count: int) -> None:
        while len(self.undo) > count:
            at, words = self.undo.pop()
            super().__setitem__(slice(at, at + len(words)), words)


class Sieve:
    """Sifts edits of one answer by one case."""

    def __init__(self, runner: Runner, case: Case, expected: Trial, actual: Trial) -> None:
        self._runner, self._case, self._expected = runner, case, expected
        self._answer_passes = actual == expected
        self.effort = 0  # so far, in short bursts of the machine
        own = 0 if actual.is_endless else min(2 * actual.orders, 20 * expected.orders)
        allowed = 200 + max(3 * expected.orders, own)
        self._end = runner.begin(case).orders + allowed
        # With a layout, a run's printout depends only on what the run has left on the drum.
        self._end_of_run = runner.layout.end_of_run if runner.layout else None
        self._patience = _orders_for_a_run(case) if self._end_of_run else allowed

    def sift(self, edits: Edits, done: Callable[[], None] = lambda: None) -> Sliced[Edits]:
        """Return the edits with which the answer seems to pass. `done` is told of each site."""
        arrivals = yield from self._first_arrivals({site.line for site in edits})
        kept: Edits = {}
        for site, options in edits.items():
            if state := arrivals.get(site.line):
                kept[site] = yield from self._survivors(site, options, state.copy())
            elif self._answer_passes:
                kept[site] = options
            done()
        return {site: options for site, options in kept.items() if options}

    def _first_arrivals(self, lines: set[Line]) -> Sliced[dict[Line, State]]:
        """Return the state as each line is first come to, before anything wrong is punched."""
        s, waiting = self._runner.begin(self._case), {line.place: line for line in lines}
        found: dict[Line, State] = {}
        for line in lines:
            _put(s, line, _TRAP)
        while waiting and s.orders < self._end and self._expected.printout.startswith(_printout(s)):
            if not (stop := control.obey(s, 10 * _LOOK_EVERY)):
                yield
            elif stop.reason is _TRAPPED and (reached := waiting.pop(stop.place, None)):
                found[reached] = copy = s.copy()
                for other in waiting.values():
                    _put(copy, other, other.order)
                _put(s, reached, reached.order)
            else:
                break
        return found

    def _survivors(self, site: Site, options: list[Option], s: State) -> Sliced[list[Option]]:
        drum = s.drum = _Drum(s.drum)
        if self._end_of_run:
            toggle_stop(s, self._end_of_run)
        survivors, wrong_tables = list[Option](), set[Hashable]()
        pending = [(options, _snapshot(s, drum), s.orders + self._patience, False)]
        while pending:
            group, snapshot, give_up_at, is_midway = pending.pop()
            _restore(s, drum, snapshot)
            table, punched, stop = None, len(s.punched), None
            is_at_line = True
            while s.orders < min(give_up_at, self._end):
                if is_at_line:
                    try:
                        if is_midway or not _begin_line(site, s):
                            if not is_midway and len(groups := _split(group, s)) > 1:
                                snapshot = _snapshot(s, drum)
                                pending += [(each, snapshot, give_up_at, True) for each in groups]
                                break
                            _finish_line(site, group[0].order, s)
                    except _Stopped as stopped:
                        survivors += group if self._is_right(s, *stopped.args) else ()
                        break
                    table, is_midway = None, False
                stop = control.obey(s, _LOOK_EVERY)
                self.effort += 1
                if not self.effort % _PAUSE_EVERY:
                    yield
                is_new, punched = punched != len(s.punched), len(s.punched)
                if is_new and not self._expected.printout.startswith(_printout(s)):
                    wrong_tables.add(table)
                    break
                is_at_line = bool(
                    stop and stop.reason is _TRAPPED and stop.place == site.line.place
                )
                if not stop or is_at_line:
                    continue
                if stop.place != self._end_of_run:
                    if self._is_right(s, stop.reason, stop.number):
                        survivors += group
                    else:
                        wrong_tables.add(table)
                    break
                table, give_up_at = (drum.changes(), s.ovr, punched), self._end
                if table in wrong_tables:
                    break
        return survivors

    def _is_right(self, s: State, reason: StopReason, number: int | None) -> bool:
        return Trial(_printout(s), reason.value, number, 0) == self._expected


class _Stopped(Exception):
    """The machine has stopped at the line itself. It has the reason, and any stop's number."""


def _begin_line(site: Site, s: State) -> bool:
    """Obey the line's own order, if the edit comes after it. Return whether that has jumped."""
    if s.control & A_ORDER:
        s.pair = s.registers[s.control]  # as fetched, since the order may read a block over it
    s.orders += 1
    return site.kind is Kind.AFTER and _obey(site.line.order, s)


def _finish_line(site: Site, order: Order, s: State) -> None:
    if _obey(order, s) or (site.kind is Kind.BEFORE and _obey(site.line.order, s)):
        return
    if s.control & A_ORDER:
        s.control -= A_ORDER
    else:
        s.control, s.pair = s.control + A_ORDER + 1, None


def _obey(order: Order, s: State) -> bool:
    """Obey an order that is not in the store. Return whether it has jumped."""
    effect, n, x, _ = _decoded(order)
    try:
        jump = effect(s, s.registers, n, x)
    except Halt as halt:
        number = order.n if halt.reason is StopReason.STOP_ORDER else None
        raise _Stopped(halt.reason, number) from None
    if jump is not None:
        s.control, s.pair = jump, None
    return jump is not None


def _split(options: list[Option], s: State) -> list[list[Option]]:
    if len(options) == 1:
        return [options]
    groups = defaultdict[Hashable, list[Option]](list)
    for option in options:
        groups[effect_of(option.order, s)].append(option)
    return list(groups.values())


def _put(s: State, line: Line, order: Order) -> None:
    """Put an order in a line's place: on the drum, in the store, and in the pair in hand."""

    def patched(word: int) -> int:
        a, b = split_pair(word)
        return make_pair(*((a, order) if line.at.half else (order, b)), go=not is_stop_pair(word))

    address, register = line.at.drum_address, line.place.address | A_ORDER
    if s.pair is not None and control.place(s) == line.place:
        s.pair = patched(s.pair)
    s.drum[address] = patched(s.drum[address])
    if control.place_at(s, register).drum_address == address:
        s.registers[register] = patched(s.registers[register])


def _snapshot(s: State, drum: _Drum) -> tuple[Any, ...]:
    lengths = len(s.punched), len(drum.undo)
    flags = s.ovr, s.relays, s.optional_stop_made, s.displaced
    place = s.control, s.pair, s.orders, s.readers[0].position
    return s.registers.copy(), s.origins.copy(), flags, place, *lengths


def _restore(s: State, drum: _Drum, snapshot: tuple[Any, ...]) -> None:
    s.registers[:], s.origins[:], flags, place, punched, written = snapshot
    s.ovr, s.relays, s.optional_stop_made, s.displaced = flags
    s.control, s.pair, s.orders, s.readers[0].position = place
    del s.punched[punched:]
    drum.go_back(written)


def _printout(s: State) -> str:
    return Teleprinter().print(s.punched)


def _orders_for_a_run(case: Case) -> int:
    """Return about twice the orders that working out one run takes. More is taken for a loop."""
    assert isinstance(case, JobCase)
    calls = len(case.job.timetable.calls)
    return 200 + calls * (450 if case.job.delay_kind is DelayKind.RANDOM else 150) + 3 * calls**3
