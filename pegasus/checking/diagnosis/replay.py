"""A job run again for a diagnosis: at full speed to near a run, and then order by order."""

from __future__ import annotations

import copy
from dataclasses import dataclass

from pegasus.computer.assembler.program import SourceLine
from pegasus.computer.debugger.breakpoints import Pause, TriggerSet
from pegasus.computer.debugger.symbols import Symbols
from pegasus.computer.engines import choose
from pegasus.computer.machine import Machine, Place, StopReason
from pegasus.computer.operating import Operator
from pegasus.railway.job import Job
from pegasus.reconstruction.contract import Variable
from pegasus.reconstruction.emulation import Watchdog, expected_orders
from pegasus.reconstruction.program import RailwayProgram
from pegasus.reconstruction.tapes import preloaded_operator

_SLICE = 10_000  # orders between looks at the headway


@dataclass(frozen=True)
class Moment:
    """An order, and how many had been obeyed before it."""

    orders: int
    place: Place
    line: SourceLine | None

    @property
    def source(self) -> str | None:
        return f"{self.line.file}:{self.line.number}" if self.line else None


class Replay:
    def __init__(self, job: Job, program: RailwayProgram, engine: str = "interpreter") -> None:
        self.job, self.program, self.operator = job, program, preloaded_operator(job, program)
        self.machine.engine = choose(engine, expected_orders(job))
        self._symbols = Symbols(program)

    @property
    def machine(self) -> Machine:
        return self.operator.machine

    @property
    def run(self) -> int:
        return self.program.read(self.machine, Variable.RUN_NUMBER)

    def moment(self, obeyed: Place | None = None) -> Moment:
        """The next order, or the one that has just been obeyed at a place."""
        place = obeyed or self.machine.place
        return Moment(self.machine.orders - bool(obeyed), place, self._symbols.line_at(place))

    def skip_to(self, run: int) -> None:
        """Go to a little before a run begins, or before the last that the program does begin."""
        for size in (self.machine.engine.slice_size, _SLICE):
            watchdog, going = Watchdog(self.job, self.program), True
            earlier = latest = _copied(self.operator)
            while going and self.run < run and not watchdog.gives_up(self.operator):
                going = self.operator.run(size).reason is StopReason.BUDGET
                if self.run != self.program.read(latest.machine, Variable.RUN_NUMBER):
                    earlier = latest
                latest = _copied(self.operator)
            self.operator = earlier

    def pause(self, trigger_set: TriggerSet) -> Pause | None:
        """Run to the next thing that is looked out for, or to a stop. None if it never comes."""
        watchdog = None
        while not (pause := trigger_set.run(self.operator, self.machine.orders + _SLICE)):
            watchdog = watchdog or Watchdog(self.job, self.program)
            if watchdog.gives_up(self.operator):
                return None
        return pause


def _copied(operator: Operator) -> Operator:
    other = copy.copy(operator)
    other.machine = copy.copy(operator.machine)
    other.machine.state = operator.machine.state.copy()
    return other
