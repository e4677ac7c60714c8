"""A job on the emulator beside the model, with a program that may be faulty."""

from __future__ import annotations

from pegasus.checking.comparison import Comparison
from pegasus.computer.operating import Operator
from pegasus.context import Progress, no_progress
from pegasus.railway.job import Job
from pegasus.reconstruction.emulation import Emulation, Watchdog
from pegasus.reconstruction.program import RailwayProgram


class Check(Comparison):
    def __init__(
        self,
        job: Job,
        program: RailwayProgram,
        progress: Progress = no_progress,
        engine: str = "interpreter",
        operator: Operator | None = None,
    ) -> None:
        def meanwhile(run: float) -> None:
            progress(run)
            watchdog.look(self.emulation.operator)

        watchdog = Watchdog(job, program)
        self.emulation = Emulation(job, program, meanwhile, engine, operator)
        super().__init__(job, self.emulation.results())

    @property
    def orders(self) -> int:
        return self.emulation.machine.orders
