"""The railway program's tables, read from a running machine. Nothing here comes from the model."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import count

from pegasus.assembler import Program
from pegasus.debugger.flowchart import Box, boxes_by_order
from pegasus.machine import Machine
from pegasus.machine.addresses import A_ORDER, DRUM
from pegasus.machine.words import DIGITS, modifier
from pegasus.railway.emulation import run_number
from pegasus.railway.job import MOST_HISTOGRAMS
from pegasus.railway.results import CELLS, Histogram, Times
from pegasus.railway.timetable import Call, Timetable

# The train-station-word, from the sign digit down, with the number of digits in each field.
FIELDS = {
    "marker": 1,
    "train": 5,
    "station": 5,
    "arrival": 11,
    "departure": 11,
    "pre-train": 5,
    "direction": 1,
}
NO_TIME = 2047
TABLES = ("table", "actual", "histogram_list", "cells")  # constants that place them on the drum


def fields(word: int) -> dict[str, int]:
    values, below = {}, DIGITS
    for name, width in FIELDS.items():
        below -= width
        values[name] = word >> below & (1 << width) - 1
    return values


def as_call(word: int) -> Call:
    _, train, station, arrival, departure, pre_train, direction = fields(word).values()
    times = (None if time == NO_TIME else time for time in (arrival, departure))
    return Call(train, station, next(times), next(times), pre_train, bool(direction))


def actual_times(word: int) -> tuple[int, int]:
    """The arrival, which may be negative, and the departure in an actual word."""
    return word >> 17, word & NO_TIME


@dataclass(frozen=True)
class Entry:
    """A call in the table. Its actual times are None until the program has worked them out."""

    address: int
    call: Call
    marked: bool
    arrival: int | None
    departure: int | None

    def times(self) -> Times:
        call = self.call
        return Times(
            call.train, call.station, call.arrival, call.departure, self.arrival, self.departure
        )


class RailwayView:
    def __init__(self, program: Program, names: Timetable | None = None) -> None:
        self.program = program
        self.names = names or Timetable(())  # used for the names of trains and stations alone
        self.table = range(
            program.constants["table"], program.constants["table"] + program.constants["actual"]
        )
        self._boxes = boxes_by_order(program)

    @classmethod
    def of(cls, program: Program | None, names: Timetable | None = None) -> RailwayView | None:
        """None unless the program is the railway program, or one changed from it."""
        if not program or "train_search" not in program.labels:
            return None
        tables = [program.constants.get(name, -1) for name in TABLES]
        return cls(program, names) if all(address in DRUM for address in tables) else None

    def run(self, machine: Machine) -> int:
        """The number of the run in hand, or 0 before the first."""
        return run_number(self.program, machine)

    def variable(self, machine: Machine, label: str) -> int:
        """From the computing store if its block is meant to be there, and else from the drum."""
        at = self.program.labels.get(label)
        if at is None:
            return 0
        return (
            machine.drum_word(at.drum_address)
            if at.address is None
            else machine.register(at.address)
        )

    def parameter(self, machine: Machine, label: str) -> int:
        """As it stands on the drum, whatever routine is in the computing store."""
        return machine.drum_word(self.program.labels[label].drum_address)

    def box(self, machine: Machine) -> Box | None:
        place = machine.place
        return self._boxes.get((place.drum_address, 0 if place.address & A_ORDER else 1))

    def word(self, machine: Machine, address: int) -> int:
        return machine.state.drum[address % len(DRUM)]  # a faulty program may point anywhere

    def actual(self, machine: Machine, address: int) -> tuple[int, int]:
        return actual_times(self.word(machine, address + len(self.table)))

    def entry(self, machine: Machine, address: int) -> Entry | None:
        word, before = self.word(machine, address), self.word(machine, address - 1)
        if not word or address not in self.table:
            return None
        call, marked = as_call(word), word < 0
        arrival, departure = self.actual(machine, address)
        arrived = call.arrival is not None and (before < 0 or (marked and not before))
        left = call.departure is not None and marked
        return Entry(
            address, call, marked, arrival if arrived else None, departure if left else None
        )

    def entries(self, machine: Machine) -> Iterator[Entry]:
        for address in count(self.table.start):
            if entry := self.entry(machine, address):
                yield entry
            elif address + 1 not in self.table or not self.word(machine, address + 1):
                return

    def in_hand(self, machine: Machine) -> Entry | None:
        """The call that the two routines are dealing with, whose address they keep in X2."""
        box = self.box(machine)
        if not box or box.label in ("from_the_top", "all_marked"):
            return None
        return self.entry(machine, modifier(machine.register(2)))

    def timetable(self, machine: Machine) -> Timetable:
        return replace(self.names, calls=tuple(entry.call for entry in self.entries(machine)))

    def histograms(self, machine: Machine) -> list[Histogram]:
        listed, cells = (self.program.constants[name] for name in ("histogram_list", "cells"))
        histograms = []
        for index in range(min(self.variable(machine, "histogram_count"), MOST_HISTOGRAMS)):
            call = as_call(self.word(machine, modifier(self.word(machine, listed + index))))
            counts = [self.word(machine, cells + CELLS * index + cell) for cell in range(CELLS)]
            histograms.append(Histogram(call.train, call.station, counts))
        return histograms
