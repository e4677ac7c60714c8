"""The cross-check, on a machine of its own and in a thread of its own."""

from __future__ import annotations

from collections.abc import Callable
from threading import Thread

from pegasus.railway.comparison import Comparison, verdict
from pegasus.railway.emulation import Emulation
from pegasus.railway.job import Job


class _Cancelled(Exception):
    pass


class CrossCheck:
    """`changed` is called, from the other thread, whenever there is something new in `text`."""

    def __init__(self, job: Job, changed: Callable[[], None]) -> None:
        self.text, self.busy = "Checking against the reference model…", True
        self._job, self._changed = job, changed
        Thread(target=self._check, daemon=True).start()

    def cancel(self) -> None:
        if self.busy:
            self.text, self.busy = "The cross-check was stopped.", False

    def _check(self) -> None:
        try:
            emulation = Emulation(self._job, progress=self._progress)
            emulation.keeps_tape = False
            comparison = Comparison(self._job, emulation.results()).finish()
        except _Cancelled:
            return
        self.text, self.busy = f"This job was run afresh. {verdict(comparison)}", False
        self._changed()

    def _progress(self, run: int) -> None:
        if not self.busy:
            raise _Cancelled
        self.text = f"Checking run {run:,} of {self._job.runs:,}. STOP ends the check."
        self._changed()
