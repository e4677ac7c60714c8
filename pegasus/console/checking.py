"""The cross-check, on a machine of its own. It goes in slices, so that the keys are still heard."""

from __future__ import annotations

from collections.abc import Sequence

from pegasus.checking.check import check_job
from pegasus.computer.debugger.debugger import CommandError
from pegasus.console import forms
from pegasus.console.changes import changed_files
from pegasus.console.pacing import LONGEST_SLICE
from pegasus.reconstruction.loading import with_switches


class CrossCheck:
    """Its text always names the job, and the handswitches with which it is run."""

    def __init__(self, form: forms.Form, switches: Sequence[int]) -> None:
        setup = forms.set_up("job", form, switches)
        assert setup.job
        if forms.lacks_delay_tape(setup.job, switches):
            raise CommandError(forms.NO_DELAY_TAPE)
        names = ", ".join(f"H{number}" for number in switches) or "no handswitch"
        files = ", ".join(changed_files(setup.form))
        on = f", on the program with {files} changed" if files else ""
        self._subject, self._runs = f"“{setup.title}”, with {names} set{on}", setup.job.runs
        self.form, self.text, self.busy = setup.form, f"Checking {self._subject}…", True
        job = with_switches(setup.job, switches)
        self._check = check_job(
            job, setup.railway, "interpreter", progress=self._at, slice_orders=LONGEST_SLICE
        )

    def advance(self) -> bool:
        """Do one slice, and return whether `text` has changed."""
        before = self.text
        if not self._check.advance():
            verdict = self._check.verdict()
            stop = f" It stops at {verdict.error}." if verdict.error else ""
            self.text, self.busy = f"{self._subject}, was run afresh. {verdict}{stop}", False
        return self.text != before

    def cancel(self) -> None:
        self.text, self.busy = f"The check of {self._subject}, was stopped.", False

    def _at(self, run: float) -> None:
        self.text = f"Checking {self._subject}: run {max(run, 1):,} of {self._runs:,}."
        self.text += " STOP ends the check."
