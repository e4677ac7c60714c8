"""The railway program's tables, read from a running machine. Nothing here comes from the model."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, count

from pegasus.computer.assembler.program import SourceLine
from pegasus.computer.machine import Machine
from pegasus.computer.machine.addresses import DRUM
from pegasus.computer.machine.words import modifier
from pegasus.railway.results import CELLS, Histogram, Times
from pegasus.railway.timetable import Call, Key, Timetable
from pegasus.reconstruction.contract import LIMITS, Constant, Label, Variable, actual_times, as_call
from pegasus.reconstruction.flowchart import FlowchartBox, boxes_by_order
from pegasus.reconstruction.program import RailwayProgram
from pegasus.reconstruction.translation import Numbering

NEEDED = (*Constant, Variable.RUN_NUMBER)


@dataclass(frozen=True)
class TableEntry:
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
    def __init__(self, program: RailwayProgram, numbering: Numbering | None = None) -> None:
        program.require(NEEDED, "to read its tables", layout=True)
        self.program, self._found = program, dict[Key, int]()
        self.numbering = numbering or Numbering(Timetable(()))
        self.names = self.numbering.timetable  # used for the names of trains and stations alone
        top = program.constant(Constant.TABLE)
        self.table = range(top, top + program.constant(Constant.ACTUAL))

    @cached_property
    def _boxes(self) -> dict[SourceLine | None, FlowchartBox]:
        return boxes_by_order(self.program)

    @cached_property
    def _past_marked(self) -> list[SourceLine | None]:
        """The orders of the box "Set the marker" that come after the one labelled `marked`."""
        orders = [order for order, box in self._boxes.items() if box.label is Label.SET_MARKER]
        places = [order and self.program.lines[order] for order in orders]
        marked = self.program.labels.get(Label.MARKED)
        return orders[places.index(marked) + 1 :] if marked in places else []

    def run(self, machine: Machine) -> int:
        """The number of the run in hand, or 0 before the first."""
        return self.program.read(machine, Variable.RUN_NUMBER)

    def variable(self, machine: Machine, name: Variable) -> int:
        """Return a variable from the computing store if it is kept there, else from the drum."""
        at = self.program.location(name)
        return (
            machine.drum_word(at.drum_address)
            if at.address is None
            else machine.register(at.address)
        )

    def box(self, machine: Machine) -> FlowchartBox | None:
        return self._boxes.get(self.program.line_at(machine.place))

    def word(self, machine: Machine, address: int) -> int:
        return machine.state.drum[address % len(DRUM)]  # a faulty program may point anywhere

    def call(self, word: int) -> Call:
        """Return a word's call in the timetable's own numbers."""
        return self.numbering.own_call(as_call(word))

    def actual(self, machine: Machine, address: int) -> tuple[int, int]:
        return actual_times(self.word(machine, address + len(self.table)))

    def entry(self, machine: Machine, address: int) -> TableEntry | None:
        word, before = self.word(machine, address), self.word(machine, address - 1)
        if not word or address not in self.table:
            return None
        call, marked = self.call(word), word < 0
        arrival, departure = self.actual(machine, address)
        arrived = call.arrival is not None and (before < 0 or (marked and not before))
        left = call.departure is not None and marked
        return TableEntry(
            address, call, marked, arrival if arrived else None, departure if left else None
        )

    def entries(self, machine: Machine) -> Iterator[TableEntry]:
        for address in count(self.table.start):
            if entry := self.entry(machine, address):
                yield entry
            elif address + 1 not in self.table or not self.word(machine, address + 1):
                return

    def find(self, machine: Machine, key: Key) -> TableEntry | None:
        """Return the entry for a train and station, looking first where it was last found."""
        last = self.entry(machine, self._found.get(key, 0))
        for entry in chain(filter(None, [last]), self.entries(machine)):
            if (entry.call.train, entry.call.station) == key:
                self._found[key] = entry.address
                return entry
        return None

    def pointer(self, machine: Machine) -> int:
        """Return the address in X2, where the two routines keep that of their call."""
        return modifier(machine.register(2))

    def in_hand(self, machine: Machine) -> TableEntry | None:
        """Return the word that the present order deals with. It may not be the main train's."""
        box = self.box(machine)
        if not box or box.label in (Label.FROM_THE_TOP, Label.ALL_MARKED):
            return None
        address, line = self.pointer(machine), self.program.line_at(machine.place)
        # Once the marker is set, X2 moves on before the box is left.
        if line in self._past_marked and self.word(machine, address) >= 0:
            address -= self.word(machine, address - 1) < 0
        return self.entry(machine, address)

    def histograms(self, machine: Machine) -> list[Histogram]:
        listed, cells = map(self.program.constant, (Constant.HISTOGRAM_LIST, Constant.CELLS))
        histograms = []
        for index in range(
            min(self.variable(machine, Variable.HISTOGRAM_COUNT), LIMITS.histograms)
        ):
            call = self.call(self.word(machine, modifier(self.word(machine, listed + index))))
            counts = [self.word(machine, cells + CELLS * index + cell) for cell in range(CELLS)]
            histograms.append(Histogram(call.train, call.station, counts))
        return histograms
