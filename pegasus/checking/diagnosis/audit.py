"""What each step of the railway program should do, by the model. See docs/regression.md."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import islice

from pegasus.checking.diagnosis.replay import Replay
from pegasus.checking.diagnosis.steps import STEPS, Cause, Ended, Steps
from pegasus.computer.machine import Machine
from pegasus.computer.machine.addresses import BLOCK
from pegasus.computer.machine.words import LOWEST, modifier
from pegasus.computer.tape import Teleprinter
from pegasus.railway.model import Model, running_delays
from pegasus.railway.results import CELLS, Fault, Result, Run
from pegasus.railway.tabulate import cell_of
from pegasus.railway.timetable import clock
from pegasus.reconstruction.contract import (
    LATEST,
    PAPERS_FIXED_DELAY,
    PARAMETERS,
    Constant,
    Label,
    Name,
    Variable,
)
from pegasus.reconstruction.emulation import table_addresses
from pegasus.reconstruction.printout import decode
from pegasus.reconstruction.view import RailwayView

_IN_STORE = (Variable.PARAMETERS, Variable.FIELDS)  # while a run is worked out
NEEDED: tuple[Name, ...] = (
    *STEPS,
    *PARAMETERS,
    *_IN_STORE,
    *Constant,
    Variable.DELAYS_LISTED,
    Variable.HISTOGRAM_COUNT,
)


class Audit:
    """Each method follows a routine to its exit. A call is known by its position."""

    def __init__(self, replay: Replay, view: RailwayView) -> None:
        self.replay, self.view, self.steps = replay, view, Steps(replay)
        self.job, self.timetable, self.model = replay.job, replay.job.timetable, Model(replay.job)
        self.positions = table_addresses(self.job, view.program)
        self.addresses = list(self.positions)
        self.counted = [self.timetable.index[key] for key in self.job.histograms or ()]

    @property
    def machine(self) -> Machine:
        return self.replay.machine

    def first_wrong_step(self, first: int, last: int) -> Cause | None:
        """In the reading of the tapes, or in the runs from about `first` to `last`."""
        try:
            self._read_tapes()
            self.replay.skip_to(first)
            self.steps.pass_to(Label.NEW_RUN)
            done = max(0, self.replay.run)
            for run, delays in islice(enumerate(running_delays(self.job), 1), done, last):
                self.delays, (self.arrivals, self.departures) = delays, self.model.times(delays)
                self._start_run(run)
                self._work_out_run()
                self._end_run(run)
        except Ended as ending:
            return ending.cause
        return None

    def _read_tapes(self) -> None:
        steps = self.steps
        steps.reach(Label.START)
        steps.reach(Label.BEGIN_TIMETABLE, passing=Label.START)
        for label, name in PARAMETERS.items():
            held, wanted = self.view.program.read(self.machine, label), getattr(self.job, name)
            if held != (wanted := PAPERS_FIXED_DELAY if wanted is None else wanted):
                steps.did(f"stored {held} as {label}, and not {wanted}")
        steps.reach(Label.CHECK_TABLE)
        if (needed := self.addresses[-1] - self.addresses[0] + 1) > len(self.view.table):
            steps.found(f"the table needs {needed} words, and ACTUAL is {len(self.view.table)}")
        self._check_table()
        steps.reach(Label.BEGIN_HISTOGRAMS)
        steps.reach(Label.CLEAR_HISTOGRAMS)
        steps.reach(Label.NEW_RUN)
        self._check_table()
        listed = [each[:2] for each in self.view.histograms(self.machine)]
        if listed != list(self.job.histograms or ()):
            steps.did("did not list the calls that are on the histogram tape")
        if any(self._cells()):
            steps.did("did not clear the histograms")
        homes = {name: self.view.program.location(name).drum_address for name in _IN_STORE}
        self.blocks = {name: self._words(home, BLOCK) for name, home in homes.items()}

    def _start_run(self, run: int) -> None:
        from_tape = self.job.delay_kind.on_tape
        self.steps.reach(Label.NEXT_DELAY if from_tape else Label.TRAIN_SEARCH)
        if self.replay.run != run:
            self.steps.did(f"numbered run {run} as {self.replay.run}")
        self._check_table()
        firsts = [positions[0] for positions in self.timetable.trains.values()]
        for position in firsts:
            call = self.timetable.calls[position]
            if call.arrival is not None or call.departure is not None:
                self._check_time(position, "arrival")
        if from_tape:
            self._check_listed([0] * len(self.delays))
            self.steps.reach(Label.TRAIN_SEARCH, passing=Label.NEXT_DELAY)
            self._check_listed(self.delays)
        elif self.view.variable(self.machine, Variable.DELAYS_LISTED) < 0:
            self.steps.did("took H3 to be set")

    def _work_out_run(self) -> None:
        self.unmarked = dict.fromkeys(range(len(self.addresses)))  # a set that keeps its order
        self.table = self._table()  # as it should be
        while True:
            self._reach(Label.FROM_THE_TOP)
            self._reach(Label.AT_NEXT_CALL, self.addresses[0])
            if not self.unmarked:
                break
            position = self._depart(self._search(next(iter(self.unmarked))))
            while self._goes_on(position):
                self._reach(Label.AT_NEXT_CALL, self.addresses[position + 1])
                position = self._depart(self._search(position + 1))
        self.steps.reach(Label.ALL_MARKED)
        self.steps.reach(Label.END_OF_RUN)

    def _search(self, position: int) -> int:
        """From the first unmarked call of a main train, to a call that can be dealt with."""
        while True:
            self._reach(Label.UNMARKED, self.addresses[position])
            awaited = self.model.pre_trains.get(position)
            if awaited is None:
                break
            self._reach(Label.SEEK_PRE_TRAIN, self.addresses[position])
            self._reach(Label.PRE_TRAIN_FOUND, self.addresses[position])
            self._check_pre_train(position, awaited)
            if self.timetable.is_first(awaited) or awaited - 1 not in self.unmarked:
                break
            self._reach(Label.MUST_WAIT)
            train = self.timetable.trains[self.timetable.calls[awaited].train]
            position = next(each for each in train if each in self.unmarked)
        self._reach(Label.DEPARTURE_TIME, self.addresses[position])
        self._check_pre_train(position, awaited)
        if self.machine.register(4) != self.view.word(self.machine, self.addresses[position]):
            self.steps.did(f"handed over the wrong word for {self._name(position)}")
        return position

    def _depart(self, position: int) -> int:
        steps, address = self.steps, self.addresses[position]
        if self.departures[position] > LATEST:
            self._reach(Label.DEPARTURE_TOO_LATE, address)
            steps.stop()
        steps.reach(Label.DEPARTURE_EXIT)
        due = self.timetable.calls[position].departure
        if due is not None:
            self._check_time(position, "departure")
        if self._goes_on(position):
            late, wanted = self.machine.register(3), self.departures[position] - (due or 0)
            if late != wanted:
                steps.did(
                    f"gave {late} as the lateness of {self._name(position)}, and not {wanted}"
                )
            self._reach(Label.RUNNING_DELAY, address)
            self._take_delay(position + 1)
            if self.arrivals[position + 1] > LATEST:
                self._reach(Label.ARRIVAL_TOO_LATE, address)
                steps.stop()
        self._reach(Label.SET_MARKER, address)
        if self._goes_on(position):
            self._check_time(position + 1, "arrival")
        self.table[address - self.addresses[0]] |= LOWEST
        del self.unmarked[position]
        self._reach(Label.MARKED, address)
        return position

    def _take_delay(self, position: int) -> None:
        late = self.machine.register(3)
        self._reach(Label.NEXT_ARRIVAL, self.addresses[position - 1])
        delay, wanted = self.machine.register(6), self.delays[position]
        if delay != wanted:
            self.steps.did(f"gave a delay of {delay} to {self._name(position)}, and not {wanted}")
        if self.machine.register(3) != late:
            self.steps.did("did not keep X3")

    def _end_run(self, run: int) -> None:
        steps = self.steps
        if self.job.print_timetables:
            steps.reach(Label.PRINT_TIMETABLE)
            times = [entry.times() for entry in self.view.entries(self.machine)]
            self._print(Label.COUNT_DELAYS, [Run(run, times)], f"the timetable of run {run}")
        elif self.counted:
            steps.reach(Label.COUNT_DELAYS)
        else:
            steps.reach(Label.NOTHING_TO_PRINT)
            steps.stop()
        cells = self._cells()
        for index, position in enumerate(self.counted[: len(cells) // CELLS]):
            late = self.arrivals[position] - (self.timetable.calls[position].arrival or 0)
            cells[CELLS * index + cell_of(late)] += 1
        steps.reach(Label.ANOTHER_RUN)
        if self._cells() != cells:
            steps.did(f"counted the lateness in run {run} wrongly")
        if run < self.job.runs:
            steps.reach(Label.NEW_RUN)
            return
        if self.counted:
            steps.reach(Label.PRINT_HISTOGRAMS)
            self._print(Label.FINISHED, self.view.histograms(self.machine), "the histograms")
        else:
            steps.reach(Label.FINISHED)
        steps.stop()

    def _print(self, label: Label, stored: Sequence[Result], what: str) -> None:
        before = len(self.machine.state.punched)
        self.steps.reach(label)
        lines = Teleprinter().print(self.machine.state.punched[before:]).split("\n")
        try:
            if not lines[-1] and list(decode(lines, len(self.addresses))) == stored:
                return
        except Fault:
            pass
        self.steps.did(f"misprinted {what}")

    def _reach(self, label: Label, address: int | None = None) -> None:
        """A step within a run. It must keep U4, U5 and the table, and leave an address in X2."""
        self.steps.reach(label)
        held = modifier(self.machine.register(2))
        if address is not None and held != address:
            taken, wanted = (self._name(self.positions.get(each)) for each in (held, address))
            self.steps.did(f"came to {label} with {taken}, and not {wanted}")
        for name, words in self.blocks.items():
            n = self.view.program.location(name).address
            if n and self.machine.state.registers[n : n + BLOCK] != words:
                self.steps.did(f"did not leave the {name} in the computing store")
        if self._table() != self.table:
            self.steps.did("spoilt a train-station-word or its marker")

    def _check_pre_train(self, position: int, awaited: int | None) -> None:
        held = self.machine.register(3)
        found = self.positions.get(modifier(held))
        if found != awaited or (held and awaited is None):
            self.steps.did(
                f"gave {self._name(found)} as the pre-train of {self._name(position)},"
                f" and not {self._name(awaited)}"
            )

    def _check_table(self) -> None:
        for address, position in self.positions.items():
            entry = self.view.entry(self.machine, address)
            if not entry or entry.call != self.timetable.calls[position]:
                self.steps.found(f"the word for {self._name(position)} is not as on the tape")
            if entry.marked:
                self.steps.did(f"left {self._name(position)} marked")

    def _check_listed(self, delays: Sequence[int]) -> None:
        for address, position in self.positions.items():
            held, wanted = (
                self.view.word(self.machine, address + len(self.view.table)),
                delays[position],
            )
            if held != wanted and not self.timetable.is_first(position):
                self.steps.did(
                    f"listed a delay of {held} for {self._name(position)}, and not {wanted}"
                )

    def _check_time(self, position: int, field: str) -> None:
        arrival, departure = self.view.actual(self.machine, self.addresses[position])
        time, times = (
            (arrival, self.arrivals) if field == "arrival" else (departure, self.departures)
        )
        if time != times[position]:
            self.steps.found(
                f"the {field} of {self._name(position)} is left at {clock(time)},"
                f" and not {clock(times[position])}"
            )

    def _cells(self) -> list[int]:
        return self._words(self.view.program.constant(Constant.CELLS), CELLS * len(self.counted))

    def _table(self) -> list[int]:
        """With the two zero words that end it."""
        return self._words(self.addresses[0], self.addresses[-1] - self.addresses[0] + 3)

    def _words(self, first: int, count: int) -> list[int]:
        return self.machine.state.drum[first : first + count]

    def _goes_on(self, position: int) -> bool:
        return position + 1 < len(self.addresses) and not self.timetable.is_first(position + 1)

    def _name(self, position: int | None) -> str:
        return "no call" if position is None else self.timetable.describe(position)
