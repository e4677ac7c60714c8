"""From a difference to its cause: the run is replayed, and each step is held against the model."""

from __future__ import annotations

from dataclasses import dataclass, replace
from itertools import islice

from pegasus.assembler import Program
from pegasus.assembler.program import SourceLine
from pegasus.debugger.flowchart import BOXES
from pegasus.debugger.lookout import Lookout, Pause, Watchpoint, Write
from pegasus.debugger.railway_view import RailwayView, actual_times
from pegasus.debugger.symbols import Symbols, at_labels
from pegasus.debugger.timeline import SPACING, Timeline
from pegasus.machine import Machine, Place
from pegasus.machine.words import modifier
from pegasus.operating import Operator
from pegasus.railway.comparison import Comparison, Difference
from pegasus.railway.emulation import Emulation, order_budget, table_addresses
from pegasus.railway.job import Job
from pegasus.railway.model import Model, order_of_processing, running_delays, simulate
from pegasus.railway.results import CELLS
from pegasus.railway.timetable import clock

SEARCH, DEPARTURE = "the Train Searching Routine", "the Departure Time Routine"
_RULES = ("compulsory_stop", "changing_time", "maximum_stop")
_ROUTINES = {"train_search": SEARCH, "departure_time": DEPARTURE, "departure_exit": DEPARTURE}


@dataclass(frozen=True)
class Moment:
    """An order, and how many had been obeyed before it."""

    orders: int
    place: Place
    line: SourceLine | None


@dataclass(frozen=True)
class Cause:
    routine: str
    finding: str
    moment: Moment


@dataclass(frozen=True)
class Diagnosis:
    difference: Difference
    cause: Cause | None = None
    rule: str | None = None  # by which the model has its value
    stored: Moment | None = None  # the order that stored the emulator's


def diagnose(job: Job, program: Program, difference: Difference) -> Diagnosis:
    view = RailwayView.of(program, job.timetable)
    if not view:
        return Diagnosis(difference)
    if difference.run is None and not job.print_timetables:  # the timetables would say which run
        shown = replace(job, print_timetables=True)
        earlier = Comparison(shown, Emulation(shown, program).results()).finish().difference
        difference = earlier if earlier and earlier.run else difference
    return _Audit(job, view, difference).diagnosis()


class _Audit:
    """Looks at one run: the one that differs, or else the last."""

    def __init__(self, job: Job, view: RailwayView, difference: Difference) -> None:
        self.job, self.view, self.difference = job, view, difference
        self.timetable, self.symbols = job.timetable, Symbols(view.program)
        self.run = difference.run or job.runs
        self.positions = table_addresses(job, view.program)

        self.model = Model(job)
        self.delays = next(islice(running_delays(job), self.run - 1, None))
        self.arrivals, self.departures = self.model.times(self.delays)
        self.order = order_of_processing(job.timetable)

        self.begun = 0  # how many calls the search has handed over
        self.cause: Cause | None = None
        self.routine: str | None = None  # that of the last box, while the run is being worked out
        self.writers: dict[tuple[int, str], Moment] = {}  # by drum address and field
        self.operator = self._approach()

    @property
    def machine(self) -> Machine:
        return self.operator.machine

    def diagnosis(self) -> Diagnosis:
        table, cells = self.view.table, self.view.program.constants["cells"]
        labels = [box.label for box in BOXES] + ["marked", "new_run"]
        watched = Watchpoint(
            "", drum=range(table.start, cells + CELLS * len(self.job.histograms or ()))
        )
        lookout = Lookout([*at_labels(self.view.program, labels), watched])
        end = self.machine.orders + order_budget(replace(self.job, runs=1))
        pause: Pause | None = Pause()
        while pause and not pause.stop and self.view.run(self.machine) <= self.run:
            pause = lookout.run(self.operator, end)
            for hit in pause.hits if pause else ():
                if hit.write:
                    self._note(hit.write)
                elif self.view.run(self.machine) == self.run:
                    self._check(hit.trigger.name)
        stored = self._stored()
        cause = self.cause or self._later_cause(pause, stored)
        return Diagnosis(self.difference, cause, self._rule(), stored)

    def _approach(self) -> Operator:
        """At full speed, to a little before the run."""
        timeline, before = Timeline(Emulation(self.job, self.view.program).operator), 0
        while self.run > 1 and self.view.run(timeline.present.machine) < self.run:
            before = timeline.now
            if timeline.play(timeline.present, before + SPACING) or before > order_budget(self.job):
                break
        return timeline.at(before)

    def _moment(self, place: Place | None = None) -> Moment:
        """The present order, or the one just obeyed at `place`."""
        at = place or self.machine.place
        return Moment(self.machine.orders - bool(place), at, self.symbols.line_at(at))

    def _routine_at(self, moment: Moment) -> str:
        at = self.symbols.lines[moment.line] if moment.line else None
        return (
            _ROUTINES.get(at.section.name, f"the routine {at.section.name}") if at else "no routine"
        )

    def _note(self, write: Write) -> None:
        moment = self._moment(write.place)
        self.writers[write.address, "word"] = moment
        # The arrival is written again, unchanged, when the departure goes in beside it.
        first = (write.address, "arrival") not in self.writers
        if first or actual_times(write.old)[0] != actual_times(write.new)[0]:
            self.writers[write.address, "arrival"] = moment

    def _blame(
        self, finding: str, moment: Moment | None = None, routine: str | None = None
    ) -> None:
        moment = moment or self._moment()
        self.cause = self.cause or Cause(routine or self._routine_at(moment), finding, moment)

    def _check(self, label: str) -> None:
        self.routine = None if label == "new_run" else self._routine_at(self._moment())
        if self.cause:
            return
        if label == "from_the_top" and not self.begun:
            self._check_table()
        elif label == "departure_time":
            self._check_choice()
        elif label == "all_marked":
            if self.begun < len(self.order):
                self._blame(
                    f"it ended the run before {self._name(self.order[self.begun])} was marked"
                )
            self.routine = None
        elif self.begun:
            self._check_call(label, self.order[self.begun - 1])

    def _check_table(self) -> None:
        for address, position in self.positions.items():
            entry, writer = (
                self.view.entry(self.machine, address),
                self.writers.get((address, "word")),
            )
            if not entry or entry.call != self.timetable.calls[position]:
                finding = f"the word for {self._name(position)} is not as on the timetable tape"
                self._blame(finding, routine="the routines that read the timetable")
            elif entry.marked:
                self._blame(f"{self._name(position)} is marked before the run begins", writer)
            elif self.timetable.is_first(position) and entry.call.departure is not None:
                self._check_time(position, "arrival", self.arrivals)

    def _check_choice(self) -> None:
        chosen, found = (self.positions.get(modifier(self.machine.register(x))) for x in (2, 3))
        wanted = self.order[self.begun] if self.begun < len(self.order) else None
        self.begun += 1
        if chosen is None or chosen != wanted:
            finding = f"it chose {self._name(chosen)}, where the order of processing has {self._name(wanted)}"
        elif found != self.model.pre_trains.get(chosen) or (
            found is None and self.machine.register(3)
        ):
            finding = (
                f"for {self._name(chosen)} it gave {self._name(found)} as the pre-train,"
                f" and not {self._name(self.model.pre_trains.get(chosen))}"
            )
        elif self.machine.register(4) != self.view.word(self.machine, self._address(chosen)):
            finding = f"it handed over the wrong word for {self._name(chosen)}"
        elif any(
            self.view.variable(self.machine, each) != getattr(self.job, each) for each in _RULES
        ):
            finding = "c, w and m are not in the computing store"
        else:
            return
        self._blame(finding, routine=SEARCH)

    def _check_call(self, label: str, position: int) -> None:
        goes_on = position + 1 < len(self.order) and not self.timetable.is_first(position + 1)
        if label == "departure_exit" and self.timetable.calls[position].departure is not None:
            self._check_time(position, "departure", self.departures)
        elif label == "next_arrival" and goes_on:
            delay, wanted = self.machine.register(6), self.delays[position + 1]
            if delay != wanted:
                finding = f"it gave {delay} minutes on the way to {self._name(position + 1)}, and not {wanted}"
                self._blame(finding, routine="the routines for the running delay")
        elif label == "marked":
            if goes_on:
                self._check_time(position + 1, "arrival", self.arrivals)
            entry = self.view.entry(self.machine, self._address(position))
            if not entry or not entry.marked or entry.call != self.timetable.calls[position]:
                self._blame(f"it did not set just the marker of {self._name(position)}")

    def _check_time(self, position: int, field: str, wanted: list[int]) -> None:
        time = self.view.actual(self.machine, self._address(position))[field == "departure"]
        if time != wanted[position]:
            finding = f"the {field} of {self._name(position)} is left at {clock(time)}, and not {clock(wanted[position])}"
            writer = self._writer(position, field)
            self._blame(finding, writer, DEPARTURE if self.begun else None)

    def _later_cause(self, pause: Pause | None, stored: Moment | None) -> Cause:
        """No step was wrong. So the machine stopped or went round, or the fault comes after."""
        if self.difference.field is None:
            moment = self._moment(pause.stop.place) if pause and pause.stop else self._moment()
            finding = "it stops here" if pause and pause.stop else "it does not get beyond here"
            return Cause(self.routine or self._routine_at(moment), finding, moment)
        if self.difference.field == "cells" and stored:
            return Cause(
                self._routine_at(stored), "the times are right, but are wrongly counted", stored
            )
        finding = "what was stored is right, but it is printed wrongly"
        return Cause("the printing routines", finding, stored or self._moment())

    def _stored(self) -> Moment | None:
        position, field = self.difference.position, self.difference.field
        if position is None or field is None:
            return None
        if field in ("arrival", "departure"):
            return self._writer(position, field)
        if field != "cells":
            return self.writers.get((self._address(position), "word"))
        call = self.timetable.calls[position]
        index = (self.job.histograms or ()).index((call.train, call.station))
        held = self.view.histograms(self.machine)[index : index + 1]
        wanted = list(simulate(replace(self.job, print_timetables=False)))[index : index + 1]
        cells = self.view.program.constants["cells"] + CELLS * index
        writers = [self.writers.get((cells + cell, "word")) for cell in range(CELLS)]
        return (
            max(filter(None, writers), key=lambda each: each.orders, default=None)
            if held != wanted
            else None
        )

    def _writer(self, position: int, field: str) -> Moment | None:
        address = self._address(position) + len(self.view.table)
        return self.writers.get((address, "arrival" if field == "arrival" else "word"))

    def _rule(self) -> str | None:
        position, field = self.difference.position, self.difference.field
        if position is None or field not in ("arrival", "departure", "cells"):
            return None
        if field == "cells":
            return "a lateness goes in cell (lateness + 3) / 4, or else the last"
        if field == "departure":
            return self.model.departure(position, self.arrivals)[1]
        if self.timetable.is_first(position):
            return "a train is on time at its first station"
        due, delay = self.timetable.calls[position].arrival or 0, self.delays[position]
        late = self.arrivals[position] - due - delay
        return f"due {clock(due)}, plus {late} late from the last station, plus {delay} delay"

    def _address(self, position: int) -> int:
        return list(self.positions)[position]

    def _name(self, position: int | None) -> str:
        return "no call" if position is None else self.timetable.describe(position)
