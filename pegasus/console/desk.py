"""The one machine that every page shows, and what its keys and switches do."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from pegasus.console import forms
from pegasus.console.checking import CrossCheck
from pegasus.console.forms import Form, Setup
from pegasus.console.pacing import SPEEDS, Pacer
from pegasus.debugger.debugger import Debugger, Refusal, Unit
from pegasus.debugger.lookout import Pause
from pegasus.errors import Problem
from pegasus.machine import Stop, StopReason
from pegasus.machine.addresses import DRUM, REGISTERS, SWITCHES
from pegasus.machine.devices import selected_reader
from pegasus.tape import Tape

LONGEST_STEP = 10_000_000  # orders spent in looking for the next box or call


class Desk:
    """Only the worker's thread may touch it. `nudge` asks that thread for a fresh frame."""

    setup: Setup
    debugger: Debugger

    def __init__(self, nudge: Callable[[], None] = lambda: None) -> None:
        self.pacer = Pacer()
        self.running = False  # the RUN key is down, though the machine may be waiting for tape
        self.pause: Pause | None = None  # what last held it up
        self.check: CrossCheck | None = None
        self.monitored = 1  # a register, or REGISTERS on from a drum address
        self.job_form, self.program_form = forms.sample_jobs()[0], forms.sample_programs()[0]
        self._nudge = nudge
        self._set_up(forms.job_setup(self.job_form, lambda problem: None))

    @property
    def busy(self) -> bool:
        stop = self.pause and self.pause.stop
        return self.running and not (stop and stop.reason is StopReason.NO_TAPE)

    @property
    def switches(self) -> list[int]:
        return list(filter(self.debugger.machine.switch, SWITCHES))

    def tick(self, seconds: float) -> None:
        if pause := self.pacer.spell(self.debugger, seconds):
            self.pause = pause
            self.running = bool(pause.stop and pause.stop.reason is StopReason.NO_TAPE)

    # The keys and switches

    def start(self) -> None:
        """The operator clears the machine and rewinds the tapes, and then presses START."""
        old, switches = self.debugger, self.switches
        self._begin(switches)
        if old.symbols.program is self.setup.program:
            for trigger in old.triggers.values():
                self.debugger.add(trigger)
        if old.machine.state.inhibit_optional_stop:
            self.inhibit(True)

    def run(self) -> None:
        self.running, self.pause = True, None
        self.pacer.rest()

    def stop(self) -> None:
        if self.running:
            self._held(Pause(Stop(StopReason.STOP_KEY, self.debugger.machine.place)))
        if self.check:
            self.check.cancel()

    def switch(self, number: int, on: bool) -> None:
        if number not in SWITCHES:
            raise Refusal(f"there is no handswitch {number}")
        self.debugger.change(lambda machine: machine.set_switch(number, on))
        if number == 1 and self.setup.job and not self.debugger.timeline.now and not self.running:
            self.start()  # H1 decides whether the operator fetches the histogram tape

    def inhibit(self, on: bool) -> None:
        self.debugger.change(lambda machine: machine.inhibit_optional_stop(on))

    def speed(self, index: int, hurry: bool) -> None:
        self.pacer.speed, self.pacer.hurry = min(max(index, 0), len(SPEEDS) - 1), hurry

    def monitor(self, word: int) -> None:
        self.monitored = min(max(word, 0), REGISTERS + DRUM[-1])

    # The debugger

    def step(self, unit: str, back: bool) -> None:
        if unit not in list(Unit):
            raise Refusal("a step is by order, box, call or run")
        move = self.debugger.back if back else partial(self.debugger.forward, budget=LONGEST_STEP)
        self._held(move(1, Unit(unit)))

    def go_to(self, moment: int) -> None:
        timeline = self.debugger.timeline
        self._held(self.debugger.go_to(min(max(moment, timeline.first), timeline.furthest)))

    def toggle_breakpoint(self, file: int, line: int) -> None:
        files = list(self.debugger.symbols.files.values())
        if file not in range(len(files)) or line - 1 not in range(len(files[file])):
            raise Refusal("there is no such line")
        if not (wanted := self.debugger.symbols.at_line(files[file][line - 1])):
            raise Refusal("there is no order on or after that line")
        triggers = self.debugger.triggers
        if numbers := [number for number, each in triggers.items() if each == wanted]:
            del triggers[numbers[0]]
        else:
            self.debugger.add(wanted)

    # Loading

    def load_job(self, form: Form) -> list[Problem]:
        warnings: list[Problem] = []
        self._set_up(forms.job_setup(form, warnings.append))
        self.job_form = forms.BLANK_JOB | form
        return warnings

    def load_program(self, form: Form) -> None:
        self._set_up(forms.program_setup(form))
        self.program_form = forms.BLANK_PROGRAM | form

    def load_program_tape(self, tape: Tape) -> None:
        self._set_up(Setup(tape.name, None, (tape,)))

    def load_tape(self, tape: Tape) -> None:
        reader = selected_reader(self.debugger.machine.state)
        self.debugger.change(lambda machine: machine.load_tape(tape, reader))
        self.pause = None

    def restore(self, data: bytes, name: str) -> None:
        self.debugger.restore(data, name)
        tapes = self.debugger.timeline.present.tapes
        if tapes != self.setup.operator(self.switches).tapes:
            self.setup, self.check = Setup(name, self.debugger.symbols.program, tuple(tapes)), None
        self._held(None)

    def cross_check(self) -> None:
        if not (job := self.setup.job_with(self.switches)):
            raise Refusal("only a timetable job can be checked against the model")
        if self.check:
            self.check.cancel()
        self.check = CrossCheck(job, self._nudge)

    def _set_up(self, setup: Setup) -> None:
        if self.check:
            self.check.cancel()
        self.setup, self.check = setup, None
        self._begin(list(setup.switches))

    def _begin(self, switches: list[int]) -> None:
        job = self.setup.job
        self.debugger = Debugger(
            self.setup.operator(switches), self.setup.program, job.timetable if job else None
        )
        self._held(None)

    def _held(self, pause: Pause | None) -> None:
        self.running, self.pause = False, pause
