"""The railway program, or a changed copy, checked against the contract.

Python finds a name only through here, so one that is missing is never passed over in silence.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields
from functools import cache, cached_property
from os import PathLike

from pegasus.computer.assembler import Program, assemble, assemble_text
from pegasus.computer.assembler.program import Location, word_at
from pegasus.computer.assembler.program_tape import punch_program
from pegasus.computer.debugger.breakpoints import Breakpoint
from pegasus.computer.debugger.symbols import place_of
from pegasus.computer.machine import Machine, State, Stop, StopReason
from pegasus.computer.machine.addresses import DRUM
from pegasus.computer.machine.control import Engine
from pegasus.computer.machine.words import STOP, Order, split_pair
from pegasus.computer.operating import Operator
from pegasus.computer.tape import Tape
from pegasus.context import file_context
from pegasus.errors import InputError, Problem, as_path
from pegasus.files import listed
from pegasus.reconstruction.contract import MASKS, STOPS, Constant, Label, Name, Variable
from pegasus.shipped import PROGRAM

MAX_LOADING_ORDERS = 1_000_000  # orders: enough to fill the drum


@dataclass(frozen=True, repr=False)
class RailwayProgram(Program):
    @classmethod
    def of(cls, program: Program) -> RailwayProgram:
        return cls(*(getattr(program, each.name) for each in fields(Program)))

    @cached_property
    def missing(self) -> list[Name]:
        """The contract's names that are not defined, or not as the right kind of thing."""
        orders = {name for name, at in self.labels.items() if at.half is not None and place_of(at)}
        return [
            *(each for each in Label if each not in orders),
            *(each for each in Variable if each not in self.labels or each in orders),
            *(each for each in Constant if self.constants.get(each.name.lower(), -1) not in DRUM),
        ]

    @property
    def is_changed(self) -> bool:
        return self.blocks != railway_program().blocks

    def lacking(self, names: Iterable[Name], layout: bool = False) -> list[str]:
        """Return which of these names are missing, and with `layout`, which field masks differ."""
        wanted = set(names)
        return [str(name) for name in self.missing if name in wanted] + [
            f"{label} as {mask:#b}"
            for label, mask in MASKS.items()
            if layout and (at := self.labels.get(label)) and word_at(self, at.drum_address) != mask
        ]

    def require(self, names: Iterable[Name], purpose: str = "", layout: bool = False) -> None:
        if lacking := self.lacking(names, layout):
            listed = " or ".join(lacking[:6]) + (" or others" if lacking[6:] else "")
            cause = f"the program does not define {listed}" + (purpose and f", needed {purpose}")
            raise InputError(Problem(self.name, None, f"{cause}: see program/railway"))

    def location(self, name: Label | Variable) -> Location:
        if name in self.missing:
            self.require([name])
        return self.labels[name]

    def constant(self, name: Constant) -> int:
        if name in self.missing:
            self.require([name])
        return self.constants[name.name.lower()]

    def breakpoints(self, labels: Iterable[Label]) -> list[Breakpoint]:
        """Return a breakpoint at each label, named after it."""
        places = {label: place_of(self.location(label)) for label in labels}
        return [Breakpoint(label, [place]) for label, place in places.items() if place]

    def read(self, machine: Machine, name: Variable) -> int:
        """Return a variable from the drum, whatever routine is in the computing store."""
        return machine.drum_word(self.location(name).drum_address)

    @cached_property
    def tape(self) -> Tape:
        return Tape(punch_program(self), "program")

    def preloaded(self, tapes: Iterable[Tape], switches: Iterable[int]) -> Operator:
        """Return an operator who has loaded the program already, which is most of a small job.

        The machine is just as if it had read the tape itself, down to the count of orders.
        """
        operator = Operator([self.tape, *tapes])
        operator.machine.state, operator.loaded = self._loaded.copy(), 1
        for switch in switches:
            operator.machine.set_switch(switch)
        return operator

    @cached_property
    def _loaded(self) -> State:
        return self.loaded_by(Engine())

    def loaded_by(self, engine: Engine) -> State:
        """Return the state of a machine that has read all but the tape's last character."""
        # With one character still to read, none of the program's own orders has been obeyed.
        loading = Operator([Tape(bytes(self.tape)[:-1])])
        loading.machine.engine = engine
        loading.run(MAX_LOADING_ORDERS)
        loading.machine.state.readers[0].tape = bytes(self.tape)
        return loading.machine.state

    def stop_label(self, stop: Stop) -> Label | None:
        """Return which of the contract's stops this is, by its label or else by its number."""
        line = self.line_at(stop.place) if stop.reason is StopReason.STOP_ORDER else None
        if not (line and (at := self.lines[line])):
            return None
        order = split_pair(word_at(self, at.drum_address))[at.half or 0]
        for label, number in STOPS.items():
            if (
                order == Order(number, 0, STOP)
                if label in self.missing
                else at == self.labels[label]
            ):
                return label
        return None


@cache
def railway_program() -> RailwayProgram:
    with file_context(encoding="utf-8"):  # whatever the user's own files are in
        return RailwayProgram.of(assemble(PROGRAM / "railway"))


@cache
def railway_sources() -> dict[str, str]:
    """Return the shipped program's source, by the names of its files."""
    return {path.name: path.read_text("utf-8") for path in listed(PROGRAM / "railway", "*.peg")}


def with_sources(changed: Mapping[str, str], names: Mapping[str, str]) -> RailwayProgram:
    """Assemble the program with some files changed. Messages call any in `names` by those."""
    sources = {**railway_sources(), **changed}
    return RailwayProgram.of(assemble_text({names.get(it, it): sources[it] for it in sources}))


def changed_program(folder: str | PathLike[str] | None) -> RailwayProgram | None:
    """Assemble a changed copy of the program, if one is named."""
    return None if folder is None else RailwayProgram.of(assemble(as_path("program", folder)))
