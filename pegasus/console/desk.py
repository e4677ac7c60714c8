"""The one machine that every page shows, and what its keys and switches do."""

from __future__ import annotations

from contextlib import suppress
from typing import NamedTuple

from pegasus.computer.debugger import snapshot
from pegasus.computer.debugger.breakpoints import Breakpoint, Hit, Pause
from pegasus.computer.debugger.debugger import CommandError
from pegasus.computer.machine import Place, Stop, StopReason
from pegasus.computer.machine.addresses import A_ORDER, BLOCK, DRUM, REGISTERS, SWITCHES
from pegasus.computer.machine.devices import selected_reader
from pegasus.computer.tape import Tape
from pegasus.console import forms, samples
from pegasus.console.checking import CrossCheck
from pegasus.console.forms import Form, Setup
from pegasus.console.pacing import LONGEST_SLICE, SPEEDS, Pacer
from pegasus.context import file_context
from pegasus.errors import InputError
from pegasus.reconstruction.debugger import Unit
from pegasus.reconstruction.loading import with_switches
from pegasus.reconstruction.narration.flowchart import BOXES

PUNCH_REEL = 10_000_000  # characters, which bounds the memory and the size of a snapshot


class Step(NamedTuple):
    unit: Unit
    marks: list[Breakpoint]  # where it may end
    back: bool = False


class Desk:
    """No method takes long. What does, such as a run or a long step, goes on in `tick`."""

    def __init__(self) -> None:
        self.pacer = Pacer()
        self.running = False  # the RUN key is down, though the machine may be waiting for tape
        self.pause: Pause | None = None  # what last held it up
        self.steps: list[Step] = []  # the one under way, and those asked for meanwhile
        self.notice = ""  # why it stopped, if that was none of the machine's doing
        self.check: CrossCheck | None = None
        self.monitored = 1  # a register, or REGISTERS on from a drum address
        self.job_form, self.program_form = samples.sample_jobs()[0], samples.sample_programs()[0]
        self.fresh = True  # nothing has been loaded or run, so a page may put in its saved work
        self.holds = "job"  # which form is in the machine: "job", "program" or neither
        self.entered = 0  # the moment at which a program of the user's own begins
        self.setup = forms.job_setup(self.job_form)
        self.debugger = self.setup.debugger()

    @property
    def waiting(self) -> bool:
        return _stopped_by(self.pause) is StopReason.NO_TAPE

    @property
    def busy(self) -> bool:
        return self.running and not self.waiting

    @property
    def flat_out(self) -> bool:
        return self.busy and bool(self.steps or SPEEDS[self.pacer.speed].flat_out)

    @property
    def checking(self) -> bool:
        return bool(self.check and self.check.busy)

    @property
    def switches(self) -> list[int]:
        return list(filter(self.debugger.machine.switch, SWITCHES))

    def tick(self, seconds: float) -> None:
        punched = len(self.debugger.machine.state.punched)
        if self.steps:
            self._step_on()
        elif pause := self.pacer.advance(self.debugger, seconds):
            self.pause = pause
            self.running = self.waiting
        if len(self.debugger.machine.state.punched) > max(punched, PUNCH_REEL):
            self.give_up(f"The punch has used its {PUNCH_REEL:,} characters of tape. Press START.")

    def give_up(self, notice: str) -> None:
        self._held(None)
        self.notice = notice
        if self.check:
            self.check.cancel()

    # The keys and switches

    def start(self) -> None:
        """The operator clears the machine and rewinds the tapes, and then presses START."""
        self._begin(self.switches)

    def run(self) -> None:
        debugger = self.debugger
        if self.entered and debugger.timeline.now == self.entered and not self.pause:
            # A breakpoint counts only when it is come to, and one on the first order never is.
            marks = (each for each in debugger.triggers.values() if isinstance(each, Breakpoint))
            if hits := tuple(Hit(each) for each in marks if debugger.machine.place in each.places):
                self._held(Pause(hits=hits))
                return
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
            raise CommandError(f"there is no handswitch {number}")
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
            raise CommandError("a step is by order, box, call or run")
        self._take(Step(Unit(unit), self.debugger.marks(Unit(unit)), back))

    def run_to(self, box: str, short: bool) -> None:
        """To the next time that it comes to a box of the flowcharts, or to the box before that."""
        labels = [each.label for each in BOXES if each.label == box]
        if not (labels and self.debugger.railway):
            raise CommandError("this program has no such box")
        back = [Step(Unit.BOX, self.debugger.marks(Unit.BOX), True)] if short else []
        self._take(Step(Unit.BOX, self.debugger.railway.breakpoints(labels)), *back)

    def _take(self, *steps: Step) -> None:
        if not (under_way := self.steps):
            self._held(None)
        self.steps = [*under_way, *steps]
        if not under_way:
            self._step_on()

    def _step_on(self) -> None:
        debugger = self.debugger
        while self.steps:
            (_, marks, back), *rest = self.steps
            if back:
                pause = debugger.back(1, marks, one_stretch=bool(marks))
            else:
                pause = debugger.forward(1, marks, LONGEST_SLICE)
            if _stopped_by(pause) in (StopReason.BUDGET, StopReason.STOP_KEY):
                self.running = True
                return
            self._held(pause)
            self.steps = [] if pause else rest

    def go_to(self, moment: int) -> None:
        timeline = self.debugger.timeline
        last = timeline.furthest + LONGEST_SLICE
        self._held(self.debugger.go_to(min(max(moment, timeline.first), last)))

    def toggle_breakpoint(self, file: int, line: int) -> None:
        files = list(self.debugger.symbols.files.values())
        if file not in range(len(files)) or line - 1 not in range(len(files[file])):
            raise CommandError("there is no such line")
        if not (wanted := self.debugger.symbols.at_line(files[file][line - 1])):
            raise CommandError("there is no order on or after that line")
        triggers = self.debugger.triggers
        if numbers := [number for number, each in triggers.items() if each == wanted]:
            del triggers[numbers[0]]
        else:
            self.debugger.add(wanted)

    def set_breakpoints(self, lines: list[int]) -> None:
        """In the first file, in place of all others. A line with no order after it is left out."""
        symbols = self.debugger.symbols
        source, chosen = next(iter(symbols.files.values())), set(lines)
        wanted = filter(None, (symbols.at_line(line) for line in source if line.number in chosen))
        self.debugger.triggers.clear()
        for breakpoint in {each.name: each for each in wanted}.values():
            self.debugger.add(breakpoint)

    # Loading

    def reset(self) -> None:
        """The paper's job, with no handswitch, key or breakpoint left from before."""
        self.load_job(samples.sample_jobs()[0])
        self.debugger = self.setup.debugger()

    def load_job(self, form: Form) -> None:
        self._set_up(forms.job_setup(form))
        self.job_form, self.holds = forms.BLANK_JOB | form, "job"

    def load_program(self, form: Form) -> None:
        self._set_up(forms.program_setup(form))
        self.program_form, self.holds = forms.BLANK_PROGRAM | form, "program"

    def load_program_tape(self, tape: Tape) -> None:
        self._set_up(Setup(tape.name, None, (tape,)))
        self.holds = ""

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
                with file_context(warn=lambda problem: None):  # loading it will give the warnings
                    tapes = forms.job_setup(form).debugger().timeline.present.tapes
                if tapes == saved.tapes:
                    self.load_job(form)
        self.debugger.restore(data, name)
        if saved.tapes != self.setup.debugger().timeline.present.tapes:
            self.setup = Setup(name, self.debugger.symbols.program, tuple(saved.tapes))
            self.entered, self.holds = 0, ""
        self._held(None)

    def cross_check(self) -> None:
        if not self.setup.job:
            raise CommandError("only a timetable job can be checked against the model")
        if self.check:
            self.check.cancel()
        self.check = CrossCheck(with_switches(self.setup.job, self.switches))

    def _set_up(self, setup: Setup) -> None:
        """From one job to the next, the switches that the form leaves alone stay as they are."""
        if self.check:
            self.check.cancel()
        kept = {*self.switches} - forms.FORM_SWITCHES if self.setup.job and setup.job else ()
        self.setup, self.check = setup, None
        self._begin([*setup.switches, *kept])

    def _begin(self, switches: list[int]) -> None:
        old, self.debugger = self.debugger, self.setup.debugger(switches)
        self.entered = 0 if self.setup.job else self._enter()
        if old.symbols.program is self.setup.program:
            for trigger in old.triggers.values():
                self.debugger.add(trigger)
        if old.machine.state.inhibit_optional_stop:
            self.inhibit(True)
        self._held(None)

    def _enter(self) -> int:
        """Let the loader read a program of the user's own, and stop at its first order."""
        debugger, program = self.debugger, self.setup.program
        if not program:
            return 0
        entry, section = program.entry, program.entry.section
        offset = entry.address % A_ORDER - BLOCK * section.store_blocks.start
        first = Place(entry.address, BLOCK * section.drum_block + offset)
        # The loader takes five orders to a character at least. Those need no watching.
        debugger.forward(5 * len(self.setup.tapes[0]))
        debugger.forward(1, [Breakpoint("the first order", [first])], 1_000_000)
        return debugger.timeline.now

    def _held(self, pause: Pause | None) -> None:
        self.running, self.pause, self.steps, self.notice = False, pause, [], ""
        self.fresh = False


def _stopped_by(pause: Pause | None) -> StopReason | None:
    return pause.stop.reason if pause and pause.stop else None
