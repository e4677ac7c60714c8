"""The cross-check, on a machine of its own. It goes in slices, so that the keys are still heard."""

from __future__ import annotations

from collections.abc import Iterator

from pegasus.checking.check import Check
from pegasus.checking.comparison import verdict
from pegasus.computer.machine import StopReason
from pegasus.console.pacing import LONGEST_SLICE
from pegasus.railway.job import Job
from pegasus.reconstruction.contract import Variable
from pegasus.reconstruction.program import railway_program


class CrossCheck:
    def __init__(self, job: Job) -> None:
        self.text, self.busy = "Checking against the reference model…", True
        self._slices = self._check(job)

    def advance(self) -> bool:
        """Do one slice, and say whether `text` has changed."""
        before, self.text = self.text, next(self._slices)
        return self.text != before

    def cancel(self) -> None:
        if self.busy:
            self.text, self.busy = "The cross-check was stopped.", False

    def _check(self, job: Job) -> Iterator[str]:
        program = railway_program()
        check = Check(job, program)
        check.emulation.keeps_tape = False
        operator, results = check.emulation.operator, iter(check)

        def progress() -> str:
            run = min(max(program.read(operator.machine, Variable.RUN_NUMBER), 1), job.runs)
            return f"Checking run {run:,} of {job.runs:,}. STOP ends the check."

        while not check.difference:
            # Asking for a result runs the machine until there is one, which may take hours. So
            # it is run from here until it begins to punch. A final stop only comes round again.
            while (
                not operator.machine.state.punched
                and operator.run(LONGEST_SLICE).reason is StopReason.BUDGET
            ):
                yield progress()
            if next(results, None) is None:
                break
            yield progress()
        self.busy = False
        yield f"This job was run afresh. {verdict(check)}"
