"""The one machine that every page shows, and what its keys and switches do."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

from pegasus.computer.debugger import snapshot
from pegasus.computer.debugger.breakpoints import Breakpoint, Hit, Pause
from pegasus.computer.debugger.debugger import CommandError
from pegasus.computer.debugger.symbols import entry_place
from pegasus.computer.machine import Stop, StopReason
from pegasus.computer.machine.addresses import DRUM, REGISTERS, SWITCHES
from pegasus.computer.machine.devices import selected_reader
from pegasus.computer.tape import Tape
from pegasus.console import forms, samples, snapshots
from pegasus.console.checking import CrossCheck
from pegasus.console.course import Marking
from pegasus.console.forms import Form, Setup
from pegasus.console.pacing import LONGEST_SLICE, SPEEDS, Pacer
from pegasus.console.panel import Panel
from pegasus.console.program_end import is_past_last_stop
from pegasus.reconstruction.debugger import Unit
from pegasus.reconstruction.flowchart import BOXES

PUNCH_REEL = 10_000_000  # characters, which bounds the memory and the size of a snapshot


class Step(NamedTuple):
    unit: Unit
    marks: list[Breakpoint]  # where it may end
    back: bool = False


class Desk:
    """No method takes long. What does, such as a run or a long step, goes on in `tick`."""

    def __init__(self) -> None:
        self.reset()
        self.fresh = True  # nothing has been loaded or run, so a page may put in its saved work

    def reset(self) -> None:
        """Go back to the paper's job, with nothing left of any user."""
        self.pacer, self.panel, self.fresh = Pacer(), Panel(), False
        self.running = False  # the RUN key is down, though the machine may be waiting for tape
        self.pause: Pause | None = None  # what last held it up
        self.steps: list[Step] = []  # the one under way, and those asked for meanwhile
        self.notice = ""  # why it stopped, if that was none of the machine's doing
        self.check: CrossCheck | None = None
        self.marking: Marking | None = None
        self.monitored = 1  # a register, or REGISTERS on from a drum address
        self.entered = 0  # the moment at which a program of the user's own begins
        self.setup = forms.set_up("job", samples.sample_jobs()[0])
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
    def side_work(self) -> list[CrossCheck | Marking]:
        """What is under way on other machines than the desk's."""
        return [each for each in (self.check, self.marking) if each and each.busy]

    @property
    def ended(self) -> bool:
        """Whether the program has come to its last stop, after which there is nothing to obey."""
        debugger = self.debugger
        return bool(debugger.ending) or (not self.setup.job and is_past_last_stop(debugger))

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
        for work in self.side_work:
            work.cancel()

    # The keys and switches

    def start(self) -> None:
        """The operator clears the machine and rewinds the tapes, and then presses START."""
        old, self.debugger = self.debugger, self.setup.debugger(self.panel.switches)
        self.panel.moved_at = 0
        self.panel.apply(self.debugger)
        self.entered = 0 if self.setup.job else self._enter()
        if old.symbols.program is self.setup.program:
            for trigger in old.triggers.values():
                self.debugger.add(trigger)
        self._held(None)

    def start_if_spent(self) -> None:
        """Press START if going on would not give what the form and the handswitches now show."""
        if self.ended or (self.setup.job and (self.waiting or self.panel.moved_at)):
            self.start()

    def run(self) -> None:
        debugger = self.debugger
        if self.entered and debugger.timeline.now == self.entered and not self.pause:
            # A breakpoint counts only when it is come to, and one on the first order never is.
            marks = (each for each in debugger.triggers.values() if isinstance(each, Breakpoint))
            if hits := tuple(Hit(each) for each in marks if debugger.machine.place in each.places):
                self._held(Pause(hits=hits))
                return
        self._held(None)
        self.panel.apply(debugger)
        self.running = True
        self.pacer.rest()

    def stop(self) -> None:
        if self.running:
            self._held(Pause(Stop(StopReason.STOP_KEY, self.debugger.machine.place)))
        for work in self.side_work:
            work.cancel()

    def move_switches(self, on: list[int], off: list[int]) -> None:
        """Set some handswitches and clear others. But for a snapshot, nothing else moves one."""
        if wrong := [number for number in on if number not in SWITCHES]:
            raise CommandError(f"there is no handswitch {wrong[0]}")
        if (switches := sorted({*self.panel.switches} - {*off} | {*on})) != self.panel.switches:
            self.panel.switches, self.check, self.fresh = switches, None, False
            self.panel.apply(self.debugger)

    def inhibit(self, on: bool) -> None:
        self.panel.inhibit = on
        self.panel.apply(self.debugger)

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

    def run_to_file(self, file: str, call: list[int]) -> None:
        self._take(Step(Unit.BOX, [self.debugger.entry_to(file, call)]))

    def run_to_line(self, file: str, line: int, moment: int) -> None:
        """To a line, at or after a count of orders. The machine may be there already."""
        there, machine = self.debugger.arrival_at(file, line, moment), self.debugger.machine
        if not (machine.place in there.places and there.when(machine)):
            self._take(Step(Unit.BOX, [there]))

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
                pause = self._step_back(marks)
            elif self.ended:
                pause = Pause(debugger.stop_behind)
            else:
                self.panel.apply(debugger)
                pause = debugger.forward(1, marks, LONGEST_SLICE)
            if _stopped_by(pause) in (StopReason.BUDGET, StopReason.STOP_KEY):
                self.running = True
                return
            self._held(pause)
            self.steps = [] if pause else rest

    def _step_back(self, marks: list[Breakpoint]) -> Pause | None:
        """Go back a step, but not out of a program of the user's own and into the loader."""
        debugger, before = self.debugger, self.debugger.timeline.now
        pause = debugger.back(1, marks, one_stretch=bool(marks))
        if debugger.timeline.now < self.entered <= before:
            pause = debugger.go_to(self.entered) or Pause()
        if not self.setup.job:  # whose next order is explained from the machine as it stands
            self.panel.apply(debugger)
        return pause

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

    def load(self, kind: str, form: Form) -> None:
        self._set_up(self.proofread(kind, form))

    def proofread(self, kind: str, form: Form) -> Setup:
        if kind not in ("job", "program"):
            raise CommandError("a form is a job or a program")
        return forms.set_up(kind, form, self.panel.switches)

    def load_program_tape(self, tape: Tape) -> None:
        self._set_up(Setup(tape.name, None, (tape,)))

    def load_tape(self, tape: Tape) -> None:
        reader = selected_reader(self.debugger.machine.state)
        self.debugger.change(lambda machine: machine.load_tape(tape, reader))
        self.pause = None

    def restore(self, data: bytes, name: str) -> None:
        saved = snapshot.load(data, name)
        setup = snapshots.setup_for(data, name, saved.tapes, self.setup)
        if setup and (setup.kind, setup.form) != (self.setup.kind, self.setup.form):
            self._set_up(setup)
        self.debugger.restore(data, name)
        if not setup:
            self.setup = Setup(name, self.debugger.symbols.program, tuple(saved.tapes))
            self.entered = 0
        moved_at = min(self.panel.moved_at, saved.machine.orders)  # our history may lead to it
        self.panel, self.check = replace(Panel.of(saved.machine), moved_at=moved_at), None
        self._held(None)

    def cross_check(self, form: Form) -> None:
        self.check = None  # if this one cannot be made, the last must not be taken for it
        self.check = CrossCheck(form, self.panel.switches)

    def mark(self, exercise: str, source: str, explain: bool) -> None:
        self.marking, self.notice = None, ""
        self.marking = Marking(exercise, source, explain)

    def _set_up(self, setup: Setup) -> None:
        self.setup, self.check = setup, None
        self.start()

    def _enter(self) -> int:
        """Let the loader read a program of the user's own, and stop at its first order."""
        debugger, program = self.debugger, self.setup.program
        if not program:
            return 0
        # The loader takes five orders to a character at least. Those need no watching.
        debugger.forward(5 * len(self.setup.tapes[0]))
        debugger.forward(1, [Breakpoint("the first order", [entry_place(program)])], 1_000_000)
        return debugger.timeline.now

    def _held(self, pause: Pause | None) -> None:
        self.running, self.pause, self.steps, self.notice = False, pause, [], ""
        self.fresh = False


def _stopped_by(pause: Pause | None) -> StopReason | None:
    return pause.stop.reason if pause and pause.stop else None
