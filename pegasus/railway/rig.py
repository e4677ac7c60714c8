"""Many jobs on one program, which is loaded only once: that is most of a small job."""

from __future__ import annotations

from collections.abc import Iterable

from pegasus.assembler import Program
from pegasus.assembler.program_tape import punch_program
from pegasus.operating import Operator
from pegasus.railway.comparison import Comparison, Difference
from pegasus.railway.emulation import Emulation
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

    def difference(self, job: Job, operator: Operator | None = None) -> Difference | None:
        """What `pegasus check` would find."""
        ready, watchdog = operator or self.operator_for(job), Watchdog(job, self.program)
        emulation = Emulation(job, self.program, lambda run: watchdog.look(ready), operator=ready)
        return Comparison(job, read_warily(emulation.lines(), job)).finish().difference
