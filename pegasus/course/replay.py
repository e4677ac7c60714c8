"""Replaying the 1963 program's reading and printing, which are the same for every right answer.

A job goes to and fro between working out a run, from `train_search` to `end_of_run`, and all the
rest. If an answer is part of the working out, each stretch of the rest is run once for a case, and
what it did to the machine is kept. The next answer has that done to its machine, provided that it
has left the drum just the same. If it has not, the machine runs on in the usual way.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import compress, count
from operator import ne

from pegasus.computer.debugger.symbols import place_of
from pegasus.computer.machine import Machine, Place, State, Stop, StopReason
from pegasus.computer.machine.addresses import ACCUMULATORS, BLOCK, ORDINARY, STORE_BLOCKS
from pegasus.computer.machine.words import LOWEST, MODIFIER_SHIFT, is_stop_pair, modifier
from pegasus.course.cases import Case, JobCase
from pegasus.course.slices import Sliced, run_until
from pegasus.reconstruction.contract import Constant, Label, Variable
from pegasus.reconstruction.program import RailwayProgram, railway_program

_UNTOUCHED = 0x2A5A5A5A5A  # put in each register before a stretch, to see which it writes
_SEARCH = -1  # stands for the block of train_search, wherever that is

Writes = list[tuple[int, int]]  # addresses and words


@dataclass(frozen=True)
class Layout:
    """Where a program has its parts. A longer answer moves all that follows it on the drum."""

    search: Place
    end_of_run: Place
    own: slice  # of the drum: the answer's words
    moved: range  # of the drum: the routines from new_run on
    shift: int  # words, from where the shipped program has those

    @classmethod
    def of(cls, program: RailwayProgram, file: str) -> Layout | None:
        """Return the layout, unless the answer is no part of the working out, or lies oddly."""
        needed = Label.TRAIN_SEARCH, Label.NEW_RUN, Label.END_OF_RUN
        own = [at for line, at in program.lines.items() if at and line.file == file]
        if program.lacking(needed) or not own:
            return None
        search, new_run, end = (program.labels[name] for name in needed)
        first, last = min(it.drum_address for it in own), max(it.drum_address for it in own)
        top, shipped = BLOCK * (max(program.blocks) + 1), railway_program()
        shift = new_run.drum_address - shipped.labels[Label.NEW_RUN].drum_address
        start, finish = place_of(search), place_of(end)
        if not (
            start
            and finish
            and _program_start() <= first <= last < new_run.drum_address
            and top == BLOCK * (max(shipped.blocks) + 1) + shift <= _data_start()
            and (search.drum_address % BLOCK, search.half) == (0, 0)
            and not is_stop_pair(program.blocks[search.drum_address // BLOCK][0])
        ):
            return None
        return cls(start, finish, slice(first, last + 1), range(new_run.drum_address, top), shift)

    def to_shipped(self, address: int) -> int:
        return address - self.shift if address in self.moved else address

    def from_shipped(self, address: int) -> int:
        return address + self.shift if address + self.shift in self.moved else address


@dataclass(frozen=True)
class _Stretch:
    """What a stretch did, with the shipped program's addresses."""

    needs: Writes  # what the working out before it must have written
    drum: Writes
    origins: dict[int, int]  # the drum block that it left in each block of the store
    registers: Writes  # that then differ
    link: int  # the word in line_link, which is an address in a routine that moves
    punched: bytes
    position: int  # of the reader
    orders: int
    control: int
    pair: int | None
    stop: Stop | None  # if it ended the job


class Replays:
    """The stretches of each case, as the first program to run it had them."""

    def __init__(self) -> None:
        self._stretches: dict[Case, list[_Stretch]] = {}

    def run(self, machine: Machine, layout: Layout, case: Case, end: int) -> Sliced[Stop | None]:
        """Run a case from the program's first order. None means that it must be run on."""
        if not isinstance(case, JobCase):
            return None
        s, stretches = machine.state, self._stretches.setdefault(case, [])
        toggle_stop(s, layout.end_of_run)
        shadow = s.drum.copy()  # the drum, as it should be
        for index in count():
            shadow[layout.own] = s.drum[layout.own]
            if index == len(stretches):
                needs = _differences(shadow, s.drum)
                if any(_program_start() <= address < _data_start() for address, _ in needs):
                    break
                if not (recorded := (yield from _record(machine, layout, needs, end))):
                    break
                stretches.append(recorded)
            stretch = stretches[index]
            for address, word in stretch.needs:
                shadow[address] = word
            if shadow != s.drum or s.orders + stretch.orders >= end:
                break
            if stop := _replay(stretch, s, shadow, layout):
                return stop
            tapes = len(s.punched), s.readers[0].position
            stop = yield from run_until(machine, end)
            if stop != Stop(StopReason.OPTIONAL_STOP, layout.end_of_run):
                return stop
            s.optional_stop_made = False
            if s.ovr or s.relays or tapes != (len(s.punched), s.readers[0].position):
                break
        toggle_stop(s, layout.end_of_run)
        return None


def toggle_stop(s: State, place: Place) -> None:
    """Make a pair into an optional stop, or back again, on the drum and in the store."""
    assert place.drum_address is not None
    s.drum[place.drum_address] ^= LOWEST
    if s.origins[(place.address - ORDINARY.start) // BLOCK] == place.drum_address // BLOCK:
        s.registers[place.address] ^= LOWEST


def _record(machine: Machine, layout: Layout, needs: Writes, end: int) -> Sliced[_Stretch | None]:
    """Run a stretch on a copy of the machine. Return None if it goes past the limit."""
    before, copy = machine.state, Machine()
    s = copy.state = before.copy()
    scratch = [*ACCUMULATORS[1:], *ORDINARY[BLOCK:]]  # the stretch begins in U0
    for n in scratch:
        s.registers[n] = _UNTOUCHED
    s.origins[1:] = [None] * (STORE_BLOCKS - 1)
    for trap in (layout.end_of_run, layout.search):
        toggle_stop(s, trap)
    stop = yield from run_until(copy, end)
    for trap in (layout.end_of_run, layout.search):
        toggle_stop(s, trap)
    goes_on = stop == Stop(StopReason.OPTIONAL_STOP, layout.search)
    if s.ovr or not (goes_on or stop.reason is StopReason.STOP_ORDER):
        return None

    origins = {block: at for block, at in enumerate(s.origins) if at is not None}
    plain = dict.fromkeys(scratch, _UNTOUCHED)
    for block, origin in origins.items():
        plain.update(zip(ORDINARY[BLOCK * block :], _block(s, origin), strict=False))
        is_search = goes_on and BLOCK * origin == layout.search.drum_address
        origins[block] = _SEARCH if is_search else layout.to_shipped(BLOCK * origin) // BLOCK
    link = s.drum[_line_link()]
    shipped_link = layout.to_shipped(modifier(link)) << MODIFIER_SHIFT
    drum = [(layout.to_shipped(at), word) for at, word in _differences(before.drum, s.drum)]
    registers = [(n, s.registers[n]) for n, word in plain.items() if s.registers[n] != word]
    place = Place(stop.place.address, layout.to_shipped(stop.place.drum_address or 0))
    return _Stretch(
        needs,
        _relinked(drum, link, shipped_link, [_line_link()]),
        origins,
        _relinked(registers, link, shipped_link, [1]),
        shipped_link,
        bytes(s.punched[len(before.punched) :]),
        *(s.readers[0].position, s.orders - before.orders, s.control, s.pair),
        None if goes_on else replace(stop, place=place),
    )


def _replay(stretch: _Stretch, s: State, shadow: list[int], layout: Layout) -> Stop | None:
    link = layout.from_shipped(modifier(stretch.link)) << MODIFIER_SHIFT
    for address, word in stretch.drum:
        if address < layout.moved.stop - layout.shift:
            word = link if word == stretch.link and address == _line_link() else word
            address = layout.from_shipped(address)
        s.drum[address] = shadow[address] = word
    for block, origin in stretch.origins.items():
        at = layout.from_shipped(BLOCK * origin) if origin >= 0 else layout.search.drum_address
        first, s.origins[block] = ORDINARY.start + BLOCK * block, (at or 0) // BLOCK
        s.registers[first : first + BLOCK] = _block(s, (at or 0) // BLOCK)
    for n, word in _relinked(stretch.registers, stretch.link, link, [1]):
        s.registers[n] = word
    s.punched += stretch.punched
    s.readers[0].position, s.control, s.pair = stretch.position, stretch.control, stretch.pair
    s.orders += stretch.orders
    if not (stop := stretch.stop):
        s.control = layout.search.address
        return None
    place = Place(stop.place.address, layout.from_shipped(stop.place.drum_address or 0))
    return replace(stop, place=place)


def _relinked(writes: Writes, old: int, new: int, addresses: Sequence[int]) -> Writes:
    return [(at, new if word == old and at in addresses else word) for at, word in writes]


def _block(s: State, number: int) -> list[int]:
    return s.drum[BLOCK * number : BLOCK * (number + 1)]


def _differences(old: list[int], new: list[int]) -> Writes:
    return [(address, new[address]) for address in compress(count(), map(ne, old, new))]


def _program_start() -> int:
    """Return the drum address of the first routine. The variables lie before it."""
    return railway_program().labels[Label.TRAIN_SEARCH].drum_address


def _data_start() -> int:
    return railway_program().constant(Constant.HISTOGRAM_LIST)


def _line_link() -> int:
    return railway_program().labels[Variable.LINE_LINK].drum_address
