"""The cross-check, on a machine of its own. It goes in slices, so that the keys are still heard."""

from __future__ import annotations

from pegasus.checking.check import check_job
from pegasus.console.pacing import LONGEST_SLICE
from pegasus.railway.job import Job


class CrossCheck:
    def __init__(self, job: Job) -> None:
        self.text, self.busy, self._runs = "Checking against the reference model…", True, job.runs
        self._check = check_job(
            job, engine="interpreter", progress=self._at, slice_orders=LONGEST_SLICE
        )

    def advance(self) -> bool:
        """Do one slice, and return whether `text` has changed."""
        before = self.text
        if not self._check.advance():
            self.text, self.busy = f"This job was run afresh. {self._check.verdict()}", False
        return self.text != before

    def cancel(self) -> None:
        if self.busy:
            self.text, self.busy = "The cross-check was stopped.", False

    def _at(self, run: float) -> None:
        self.text = f"Checking run {max(run, 1):,} of {self._runs:,}. STOP ends the check."
