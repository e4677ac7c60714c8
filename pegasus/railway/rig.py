"""Many jobs on one program, which is loaded only once: that is most of a small job."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import partial

from pegasus.assembler import Program
from pegasus.assembler.program_tape import punch_program
from pegasus.machine import StopReason
from pegasus.operating import Operator, Printout
from pegasus.railway.comparison import Comparison, Difference
from pegasus.railway.emulation import ENDINGS, fault, order_budget
from pegasus.railway.job import Job
from pegasus.railway.punching import data_tapes, handswitches
from pegasus.railway.watchdog import Watchdog, read_warily, require_names
from pegasus.tape import Tape


class Rig:
    def __init__(self, program: Program) -> None:
        require_names(program)
        self.program, self.tape = program, punch_program(program)
        # With one character still to read, none of the program's own orders has been obeyed.
        loading = Operator([Tape(bytes(self.tape)[:-1])])
        loading.run()
        self._loaded = loading.machine.state
        self._loaded.readers[0].tape = bytes(self.tape)

    def operator(self, tapes: Iterable[Tape], switches: Iterable[int]) -> Operator:
        """Just as if it had loaded the program itself, down to the count of orders."""
        operator = Operator([self.tape, *tapes])
        operator.machine.state, operator.loaded = self._loaded.copy(), 1
        for switch in switches:
            operator.machine.set_switch(switch)
        return operator

    def operator_for(self, job: Job) -> Operator:
        return self.operator(data_tapes(job), handswitches(job))

    def lines(self, job: Job, operator: Operator) -> Iterator[str]:
        look = partial(Watchdog(job, self.program).look, operator)
        printout = Printout(operator, order_budget(job), look)
        yield from printout
        stop = printout.stop
        label = self.program.label_at(stop.place)
        if stop.reason is not StopReason.STOP_ORDER or label not in ENDINGS:
            raise fault(job, self.program, operator.machine, stop)

    def difference(self, job: Job, operator: Operator | None = None) -> Difference | None:
        """What `pegasus check` would find."""
        lines = self.lines(job, operator or self.operator_for(job))
        return Comparison(job, read_warily(lines, job)).finish().difference
