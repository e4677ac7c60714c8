"""The debugger, with what it can show of the railway program: boxes, calls, runs and the story."""

from __future__ import annotations

from enum import StrEnum, auto
from functools import cached_property

from pegasus.computer.assembler import Program
from pegasus.computer.debugger.breakpoints import Breakpoint
from pegasus.computer.debugger.debugger import CommandError, Debugger, Restored
from pegasus.computer.debugger.symbols import place_of
from pegasus.computer.debugger.timeline import Timeline
from pegasus.computer.operating import Operator
from pegasus.context import warn
from pegasus.errors import Problem
from pegasus.railway.job import Job
from pegasus.reconstruction.contract import Label
from pegasus.reconstruction.narration.flowchart import BOXES
from pegasus.reconstruction.narration.story import Story
from pegasus.reconstruction.program import RailwayProgram, railway_program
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
        self,
        operator: Operator,
        program: Program | None = None,
        job: Job | None = None,
    ) -> None:
        self._names = Translation(job).numbering if job else None
        super().__init__(operator, program)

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
        for made in ("view", "story"):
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

    def restore(self, data: bytes, name: str, *others: Program) -> Restored:
        return super().restore(data, name, *others, railway_program())
