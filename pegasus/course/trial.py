"""Running a program on one case, to see what it punches and how it ends."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property

from pegasus.computer.debugger.symbols import entry_place
from pegasus.computer.machine import State, StopReason
from pegasus.computer.machine.control import Engine
from pegasus.computer.operating import Operator, ran_past_the_end
from pegasus.computer.tape import Teleprinter
from pegasus.course.cases import Case
from pegasus.course.replay import Layout, Replays
from pegasus.course.slices import Sliced, run_until
from pegasus.reconstruction.program import RailwayProgram

_INTERPRETER = Engine()


@dataclass(frozen=True)
class Trial:
    """Two are equal if they punched the same text and ended in the same way."""

    printout: str
    reason: str  # the value of a StopReason
    number: int | None  # of a stop order
    orders: int = field(compare=False)  # from the program's first
    where: str = field(default="", compare=False)  # the line and label of its last order
    ran_past: bool = field(default=False, compare=False)
    obeyed_data: bool = field(default=False, compare=False)  # that line is a word of data

    @property
    def is_endless(self) -> bool:
        return self.reason == StopReason.BUDGET.value

    def ends_as(self, other: Trial) -> bool:
        return (self.reason, self.number) == (other.reason, other.number)

    def is_but_for_spaces(self, other: Trial) -> bool:
        """Return whether the two would be equal with no spaces and no line ends."""
        ours, theirs = ("".join(each.printout.split()) for each in (self, other))
        return self.ends_as(other) and ours == theirs


class Runner:
    """Loads a program once, and runs it on case after case. `file` is the answer's part of it."""

    def __init__(self, program: RailwayProgram, file: str, engine: Engine = _INTERPRETER) -> None:
        self.program, self.file = program, file
        self._operator = Operator([program.tape])
        self.machine = self._operator.machine
        self.machine.engine = engine

    @cached_property
    def layout(self) -> Layout | None:
        return Layout.of(self.program, self.file)

    @cached_property
    def _entered(self) -> State:
        """The state in which the loader leaves the machine, at the program's first order."""
        machine, first = self.machine, entry_place(self.program)
        machine.state = self.program.loaded_by(machine.engine)
        while machine.place != first and not machine.step():
            pass
        return machine.state

    def begin(self, case: Case) -> State:
        """Put the machine at the program's first order, with a case's tapes and handswitches."""
        state = self.machine.state = self._entered.copy()
        state.readers[0].tape, state.readers[0].position = case.image, 0
        for switch in case.switches:
            self.machine.set_switch(switch)
        return state

    def run(self, case: Case, limit: int, replays: Replays | None = None) -> Sliced[Trial]:
        """Run a case until the program stops, or has obeyed `limit` orders."""
        machine, program, begun = self.machine, self.program, self.begin(case).orders
        stop = None
        if replays is not None and self.layout:
            stop = yield from replays.run(machine, self.layout, case, begun + limit)
        stop = stop or (yield from run_until(machine, begun + limit))
        line, label = program.line_at(stop.place), program.label_at(stop.place)
        at = line and program.lines[line]
        trial = Trial(
            Teleprinter().print(machine.state.punched),
            stop.reason.value,
            stop.number,
            machine.orders - begun,
            line.short_name + (f" ({label})" if label else "") if line else str(stop.place),
            ran_past_the_end(stop, self._operator, program),
            bool(at and at.half is None),
        )
        yield
        return trial
