"""The one machine that every page shows, and what its keys and switches do."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress

from pegasus.console import forms, samples
from pegasus.console.checking import CrossCheck
from pegasus.console.forms import Form, Setup
from pegasus.console.pacing import LONGEST_SPELL, SPEEDS, Pacer
from pegasus.debugger import snapshot
from pegasus.debugger.debugger import Refusal, Unit
from pegasus.debugger.lookout import Pause
from pegasus.errors import InputError, Problem
from pegasus.machine import Stop, StopReason
from pegasus.machine.addresses import DRUM, REGISTERS, SWITCHES
from pegasus.machine.devices import selected_reader
from pegasus.tape import Tape

SHORT_STEP = 100_000  # orders. A longer step goes on in spells, as a run does.
PUNCH_REEL = 10_000_000  # characters, which bounds the memory and the size of a snapshot


class Desk:
    """Only the worker's thread may touch it. `nudge` asks that thread for a fresh frame."""

    def __init__(self, nudge: Callable[[], None] = lambda: None) -> None:
        self.pacer = Pacer()
        self.running = False  # the RUN key is down, though the machine may be waiting for tape
        self.pause: Pause | None = None  # what last held it up
        self.stepping: Unit | None = None  # what it is running to, if it is not just running
        self.notice = ""  # why it stopped, if that was none of the machine's doing
        self.check: CrossCheck | None = None
        self.monitored = 1  # a register, or REGISTERS on from a drum address
        self.job_form, self.program_form = samples.sample_jobs()[0], samples.sample_programs()[0]
        self._nudge = nudge
        self.setup = forms.job_setup(self.job_form, lambda problem: None)
        self.debugger = self.setup.debugger([])

    @property
    def waiting(self) -> bool:
        return _stopped_by(self.pause) is StopReason.NO_TAPE

    @property
    def busy(self) -> bool:
        return self.running and not self.waiting

    @property
    def flat_out(self) -> bool:
        return self.busy and bool(self.stepping or SPEEDS[self.pacer.speed].flat_out)

    @property
    def switches(self) -> list[int]:
        return list(filter(self.debugger.machine.switch, SWITCHES))

    def tick(self, seconds: float) -> None:
        punched = len(self.debugger.machine.state.punched)
        if self.stepping:
            self._step_on(self.stepping, LONGEST_SPELL)
        elif pause := self.pacer.spell(self.debugger, seconds):
            self.pause = pause
            self.running = self.waiting
        if len(self.debugger.machine.state.punched) > max(punched, PUNCH_REEL):
            self.give_up(f"The punch has used its {PUNCH_REEL:,} characters of tape. Press START.")

    def give_up(self, notice: str) -> None:
        self._held(None)
        self.notice = notice

    # The keys and switches

    def start(self) -> None:
        """The operator clears the machine and rewinds the tapes, and then presses START."""
        self._begin(self.switches)

    def run(self) -> None:
        self._held(None)
        self.running = True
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
        if back:
            self._held(self.debugger.back(1, Unit(unit)))
        else:
            self._step_on(Unit(unit), SHORT_STEP)

    def _step_on(self, unit: Unit, budget: int) -> None:
        self._held(self.debugger.forward(1, unit, budget))
        if _stopped_by(self.pause) is StopReason.BUDGET:
            self.running, self.pause, self.stepping = True, None, unit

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
        saved = snapshot.load(data, name)
        if saved.tapes != self.debugger.timeline.present.tapes:
            switches = list(filter(saved.machine.switch, SWITCHES))
            form = forms.job_form(name, saved.tapes, switches)
            with suppress(InputError):  # a job goes in the form, if that would give the same tapes
                if forms.job_setup(form, lambda problem: None).operator([]).tapes == saved.tapes:
                    self.load_job(form)
        self.debugger.restore(data, name)
        if saved.tapes != self.setup.operator([]).tapes:
            self.setup = Setup(name, self.debugger.symbols.program, tuple(saved.tapes))
        self._held(None)

    def cross_check(self) -> None:
        if not (job := self.setup.job_with(self.switches)):
            raise Refusal("only a timetable job can be checked against the model")
        if self.check:
            self.check.cancel()
        self.check = CrossCheck(job, self._nudge)

    def _set_up(self, setup: Setup) -> None:
        """From one job to the next, the switches that the form leaves alone stay as they are."""
        if self.check:
            self.check.cancel()
        kept = (
            [n for n in self.switches if n not in (1, 2, 3)] if self.setup.job and setup.job else []
        )
        self.setup, self.check = setup, None
        self._begin([*setup.switches, *kept])

    def _begin(self, switches: list[int]) -> None:
        old, self.debugger = self.debugger, self.setup.debugger(switches)
        if old.symbols.program is self.setup.program:
            for trigger in old.triggers.values():
                self.debugger.add(trigger)
        if old.machine.state.inhibit_optional_stop:
            self.inhibit(True)
        self._held(None)

    def _held(self, pause: Pause | None) -> None:
        self.running, self.pause, self.stepping, self.notice = False, pause, None, ""


def _stopped_by(pause: Pause | None) -> StopReason | None:
    return pause.stop.reason if pause and pause.stop else None
