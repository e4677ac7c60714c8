"""The debugger for timetable jobs, as the fronts have it and as the API does."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from enum import StrEnum, auto
from functools import cached_property
from typing import Any, NamedTuple

from pegasus.computer.assembler import Program
from pegasus.computer.debugger.breakpoints import Breakpoint, Pause
from pegasus.computer.debugger.debugger import CommandError, Debugger, Restored
from pegasus.computer.debugger.symbols import place_of
from pegasus.computer.debugger.timeline import Timeline
from pegasus.computer.machine import Machine, Stop, StopReason
from pegasus.computer.machine.addresses import SWITCHES
from pegasus.computer.machine.machine import DEFAULT_BUDGET
from pegasus.computer.machine.words import modifier
from pegasus.computer.operating import Operator
from pegasus.context import warn
from pegasus.errors import OptionError, Problem
from pegasus.railway.job import Job, check_choice, checked_number
from pegasus.railway.results import Fault
from pegasus.reconstruction import emulation
from pegasus.reconstruction.contract import Label, Variable, as_call
from pegasus.reconstruction.flowchart import BOXES
from pegasus.reconstruction.narration.box_history import BoxHistory
from pegasus.reconstruction.narration.narrator import Detail
from pegasus.reconstruction.narration.search import SearchState, search_state
from pegasus.reconstruction.narration.story import Story
from pegasus.reconstruction.program import RailwayProgram, railway_program
from pegasus.reconstruction.tapes import operator_for
from pegasus.reconstruction.translation import Translation
from pegasus.reconstruction.view import RailwayView


class Unit(StrEnum):
    ORDER = auto()
    BOX = auto()  # of a flowchart; in a program that has none, the stretch up to the next label
    CALL = auto()  # up to the setting of a marker
    RUN = auto()  # up to the end of the working out, before any printing


_ENDS = {
    Unit.BOX: [box.label for box in BOXES],
    Unit.CALL: [Label.MARKED],
    Unit.RUN: [Label.ALL_MARKED],
}


class RailwayDebugger(Debugger):
    """A debugger for any program. `view` and `story` raise if it lacks a label that they need."""

    def __init__(
        self, operator: Operator, program: Program | None = None, job: Job | None = None
    ) -> None:
        self._names = Translation(job).numbering if job else None
        super().__init__(operator, program)

    @classmethod
    def for_job(
        cls,
        job: Job,
        program: RailwayProgram | None = None,
        switches: Collection[int] | None = None,
    ) -> RailwayDebugger:
        """Set a job up with all its tapes, and with its own handswitches or else these."""
        operator = operator_for(job, program := program or railway_program())
        for switch in () if switches is None else SWITCHES:
            operator.machine.set_switch(switch, switch in (switches or ()))
        return cls(operator, program, job)

    def fault(self, job: Job, stop: Stop) -> Fault:
        return emulation.fault(job, self.railway or self.view.program, self.machine, stop)

    def warn_of_missing_labels(self) -> None:
        if self.railway and (names := ", ".join(self.lacking)):
            cause = f"the program does not define {names}, so what needs that is not shown"
            warn(Problem(self.railway.name, None, cause))

    def _adopt(self, timeline: Timeline, program: Program | None) -> None:
        super()._adopt(timeline, program)
        self.railway: RailwayProgram | None = None
        if program and (
            isinstance(program, RailwayProgram) or Label.TRAIN_SEARCH in program.labels
        ):
            self.railway, self._run_on = RailwayProgram.of(program), ()  # each stop ends the job
        self.lacking = self.railway.lacking(self.railway.missing, True) if self.railway else []
        self.whole = bool(self.railway and not self.lacking)  # so that all of it can be shown
        self.has_table = bool(self.railway and set(self.lacking) <= set(Label))
        for made in ("view", "story", "box_history"):
            vars(self).pop(made, None)

    @cached_property
    def view(self) -> RailwayView:
        if not self.railway:
            raise CommandError("this is not the railway program, so it has no timetable")
        same_timetable = self.timeline.present.tapes[2:3] == self._operator.tapes[2:3]
        return RailwayView(self.railway, self._names if same_timetable else None)

    @cached_property
    def story(self) -> Story:
        return Story(self.timeline, self.view)

    @cached_property
    def box_history(self) -> BoxHistory:
        return BoxHistory(self.timeline, self.view)

    def search(self, with_story: bool = True) -> SearchState:
        """Return where the search has got to. The story is slow, but only it knows who waits."""
        return search_state(self.view, self.machine, self.story.waits() if with_story else [])

    def marks(self, unit: Unit) -> list[Breakpoint]:
        """Return the breakpoints at which steps of this size end."""
        if unit is Unit.ORDER:
            return []
        if self.railway:
            return self.railway.breakpoints(_ENDS[unit])
        labels = self.symbols.program.labels if self.symbols.program and unit is Unit.BOX else {}
        places = {name: place_of(at) for name, at in labels.items() if at.half is not None}
        if marks := [Breakpoint(name, [place]) for name, place in places.items() if place]:
            return marks
        raise CommandError(f"this program has no {unit} to step to: step by orders")

    def entry_to(self, file: str, call: Sequence[int] = ()) -> Breakpoint:
        """Return a breakpoint at every order of a file.

        If it has the Departure Time Routine, that waits for a `call`: a run, train and station.
        """
        everywhere, railway = self.symbols.in_file(file), self.railway
        at = railway and railway.labels.get(Label.DEPARTURE_TIME)
        if not (call and railway and at and place_of(at) in everywhere.places):
            return everywhere

        def has_call(machine: Machine) -> bool:
            word = as_call(machine.drum_word(modifier(machine.register(2))))
            return [railway.read(machine, Variable.RUN_NUMBER), word.train, word.station] == [*call]

        return replace(railway.breakpoints([Label.DEPARTURE_TIME])[0], when=has_call)

    def arrival_at(self, file: str, line: int, moment: int) -> Breakpoint:
        """Return a breakpoint at a line's order or word, that waits for a count of orders."""
        there = self.symbols.in_file(file, line)
        return replace(there, when=lambda machine: machine.orders >= moment)

    def restore(self, data: bytes, name: str, *others: Program) -> Restored:
        return super().restore(data, name, *others, railway_program())


class TrainStationWord(NamedTuple):
    """A word's fields, and then the call's actual times, which are None until worked out."""

    marked: bool
    train: int
    station: int
    arrival: int | None
    departure: int | None
    pre_train: int
    crossing: bool
    actual_arrival: int | None
    actual_departure: int | None


def _recorded(method: Callable[..., None]) -> Callable[..., None]:
    def change(self: _LiveMachine, *values: Any, **named: Any) -> None:
        self.debugger.change(lambda machine: method(machine, *values, **named))

    return change


class _LiveMachine(Machine):
    """The debugger's machine at any moment. What is done to it goes into the history."""

    def __init__(self, debugger: RailwayDebugger) -> None:
        self.debugger = debugger

    def __repr__(self) -> str:
        return f"<Machine after {self.orders:,} orders, at {self.place}>"

    def __getattr__(self, name: str) -> Any:
        return getattr(object.__getattribute__(self, "debugger").machine, name)

    set_switch, load_tape = _recorded(Machine.set_switch), _recorded(Machine.load_tape)
    start, inhibit_optional_stop = (
        _recorded(Machine.start),
        _recorded(Machine.inhibit_optional_stop),
    )

    def step(self) -> Stop | None:
        return (self.debugger.forward(1) or Pause()).stop

    def run(self, budget: int = DEFAULT_BUDGET) -> Stop:
        pause, self.debugger.interrupted = self.debugger.forward(budget) or Pause(), False
        return pause.stop or Stop(StopReason.BUDGET, self.place)

    def stop(self) -> None:
        self.debugger.interrupted = True


class JobDebugger:
    """A job that can be stepped both ways. A move returns the `Stop` that cut it short, if any."""

    def __init__(self, debugger: RailwayDebugger) -> None:
        self.session, self.machine = debugger, _LiveMachine(debugger)

    def __repr__(self) -> str:
        place = self.label or self.machine.place
        return f"<JobDebugger after {self.machine.orders:,} orders, at {place}>"

    @property
    def label(self) -> str | None:
        """The label of the next order, if it has one."""
        return self.session.symbols.label_at(self.machine.place)

    def step(self, count: int = 1, unit: str = "order") -> Stop | None:
        return self._move(self.session.forward, count, self._marks(unit))

    def back(self, count: int = 1, unit: str = "order") -> Stop | None:
        return self._move(self.session.back, count, self._marks(unit))

    def run_to(self, label: str) -> Stop | None:
        """Run until the program next comes to a label."""
        at = self.session.symbols.labels.get(str(label).lower())
        if not (at and at.half is not None and (place := place_of(at))):
            raise OptionError("label", f"is {label!r}, but no order has that label")
        return self._move(self.session.forward, 1, [Breakpoint(label, [place])])

    def word(self, train: int | str, station: int | str) -> TrainStationWord:
        """Return a call's train-station-word, as it stands on the drum."""
        view = self.session.view
        key = view.names.numbered("train", train), view.names.numbered("station", station)
        if key not in view.names.index:
            raise OptionError("station", f"is {station!r}, where train {train} does not call")
        if not (entry := view.find(self.machine, key)):
            raise ValueError("the timetable has not been read yet: run_to('train_search') first")
        c, actual = entry.call, (entry.arrival, entry.departure)
        return TrainStationWord(
            entry.marked,
            c.train,
            c.station,
            c.arrival,
            c.departure,
            c.pre_train,
            c.crossing,
            *actual,
        )

    def story(self) -> list[str]:
        """Return what has lately happened, in the words of `pegasus trace`."""
        return [each.text for each in self.session.story.events() if each.detail <= Detail.RULES]

    def _marks(self, unit: str) -> list[Breakpoint]:
        check_choice("unit", unit, list(Unit))
        return self.session.marks(Unit(unit))

    def _move(self, move: Callable[..., Pause | None], count: int, marks: object) -> Stop | None:
        before = self.machine.orders
        try:
            return (move(checked_number("count", count, 0, 10**12), marks) or Pause()).stop
        except KeyboardInterrupt:  # which may land in the middle of an order
            self.session.timeline.go_to(before)
            raise
