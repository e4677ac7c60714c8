"""A job run again for a diagnosis: at full speed to near a run, and then order by order."""

from __future__ import annotations

import copy
from dataclasses import dataclass

from pegasus.assembler.program import SourceLine
from pegasus.debugger.lookout import Lookout, Pause
from pegasus.debugger.symbols import Symbols
from pegasus.engines import choose
from pegasus.machine import Machine, Place, StopReason
from pegasus.operating import Operator
from pegasus.railway.emulation import expected_orders, run_number
from pegasus.railway.job import Job
from pegasus.railway.rig import Rig
from pegasus.railway.watchdog import Watchdog

_SPELL = 10_000  # orders between looks at the headway


@dataclass(frozen=True)
class Moment:
    """An order, and how many had been obeyed before it."""

    orders: int
    place: Place
    line: SourceLine | None


class Replay:
    def __init__(self, job: Job, rig: Rig, engine: str = "interpreter") -> None:
        self.job, self.program, self.operator = job, rig.program, rig.operator_for(job)
        self.machine.engine = choose(engine, expected_orders(job))
        self._symbols = Symbols(rig.program)

    @property
    def machine(self) -> Machine:
        return self.operator.machine

    @property
    def run(self) -> int:
        return run_number(self.program, self.machine)

    def moment(self, obeyed: Place | None = None) -> Moment:
        """The next order, or the one that has just been obeyed at a place."""
        place = obeyed or self.machine.place
        return Moment(self.machine.orders - bool(obeyed), place, self._symbols.line_at(place))

    def skip_to(self, run: int) -> None:
        """Go to a little before a run begins, or before the last that the program does begin."""
        for spell in (self.machine.engine.spell, _SPELL):
            watchdog, going = Watchdog(self.job, self.program), True
            earlier = latest = _copied(self.operator)
            while going and self.run < run and not watchdog.gives_up(self.operator):
                going = self.operator.run(spell).reason is StopReason.BUDGET
                if self.run != run_number(self.program, latest.machine):
                    earlier = latest
                latest = _copied(self.operator)
            self.operator = earlier

    def pause(self, lookout: Lookout) -> Pause | None:
        """Run to the next thing that is looked out for, or to a stop. None if it never comes."""
        watchdog = None
        while not (pause := lookout.run(self.operator, self.machine.orders + _SPELL)):
            watchdog = watchdog or Watchdog(self.job, self.program)
            if watchdog.gives_up(self.operator):
                return None
        return pause


def _copied(operator: Operator) -> Operator:
    other = copy.copy(operator)
    other.machine = copy.copy(operator.machine)
    other.machine.state = operator.machine.state.copy()
    return other
