"""Many jobs on one program, which is loaded only once: that is most of a small job."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache

from pegasus.checking.check import Check
from pegasus.checking.comparison import Difference
from pegasus.computer.assembler.program_tape import punch_program
from pegasus.computer.operating import Operator
from pegasus.computer.tape import Tape
from pegasus.railway.job import Job
from pegasus.reconstruction.contract import Constant, Variable
from pegasus.reconstruction.program import RailwayProgram, railway_program
from pegasus.reconstruction.tapes import data_tapes, handswitches


class LoadedProgram:
    def __init__(self, program: RailwayProgram) -> None:
        program.require([Variable.RUN_NUMBER, Constant.TABLE], "to check it")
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
        return (
            Check(job, self.program, operator=operator or self.operator_for(job))
            .finish()
            .difference
        )


@cache
def loaded_program() -> LoadedProgram:
    return LoadedProgram(railway_program())
