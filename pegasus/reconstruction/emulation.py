"""Operating the machine for a job: load the tapes, press the keys, and read what it punches."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import TypeVar

from pegasus.computer.engines import choose
from pegasus.computer.machine import Machine, Stop
from pegasus.computer.machine.addresses import DRUM
from pegasus.computer.machine.words import modifier
from pegasus.computer.operating import Operator, Printout, describe
from pegasus.context import Progress, no_progress
from pegasus.files import check_outputs
from pegasus.railway.job import DelayKind, Job
from pegasus.railway.results import Fault, Result
from pegasus.reconstruction.contract import ENDINGS, Constant, Label, Variable
from pegasus.reconstruction.limits import TooLate
from pegasus.reconstruction.printout import decode
from pegasus.reconstruction.program import RailwayProgram, railway_program
from pegasus.reconstruction.tapes import export_job, operator_for
from pegasus.reconstruction.translation import Translation

T = TypeVar("T")


class Emulation:
    """One job on one machine, whose engine is "interpreter", "compiled" or "auto"."""

    remark = ""  # for a check's verdict, which has none to make of a job run whole

    def __init__(
        self,
        job: Job,
        program: RailwayProgram | None = None,
        progress: Progress = no_progress,
        engine: str = "interpreter",
        operator: Operator | None = None,  # one who is ready for this job, and keeps its output
        export: Path | None = None,  # where the tapes are written when the job ends
    ) -> None:
        self.job, self.translation, self.export = job, Translation(job), export
        self.program = program or railway_program()
        self.watchdog, self._progress = Watchdog(job, self.program), progress
        self.operator = operator or operator_for(self.translation.job, self.program)
        self.machine = self.operator.machine
        self.machine.engine = choose(engine, expected_orders(job))
        self._printout = Printout(self.operator, keeps_tape=bool(export or operator))
        check_outputs([export / "job.json"] if export else [], make_folders=True)

    @property
    def orders(self) -> int:
        return self.machine.orders

    @property
    def engine(self) -> str:
        return self.machine.engine.name

    def lines(self) -> Iterator[str]:
        """Yield the printout, as it is punched."""
        return self._exporting(line for line in self._lines() if line is not None)

    def results(self) -> Iterator[Result]:
        return filter(None, self.slices())

    def slices(self, orders: int | None = None) -> Iterator[Result | None]:
        """Yield the results, and None after each slice of so many orders."""
        printed = decode(self._lines(orders), len(self.job.timetable.calls))
        return self._exporting(each and self.translation.restore(each) for each in printed)

    def check_ending(self, stop: Stop) -> None:
        if self.program.stop_label(stop) not in ENDINGS:
            raise fault(self.job, self.program, self.machine, stop)

    def _lines(self, orders: int | None = None) -> Iterator[str | None]:
        for lines in self._printout.slices(orders):
            self._progress(self.program.read(self.machine, Variable.RUN_NUMBER))
            self.watchdog.check(self.operator)
            yield from (*lines, None)
        self.check_ending(self._printout.stop)

    def _exporting(self, items: Iterator[T]) -> Iterator[T]:
        stopped = None
        try:
            yield from items
        except Fault as error:  # a job that ends at an error stop is exported too
            stopped = error
        if self.export:
            export_job(self.job, self.operator, self.export)
        if stopped:
            raise stopped


def expected_orders(job: Job) -> int:
    """Estimate the job's orders, on the low side, to choose an engine by."""
    if job.prints_nothing:
        return 0
    is_random = job.delay_kind is DelayKind.RANDOM
    return (
        job.runs * len(job.timetable.calls) * (100 + 150 * is_random + 300 * job.print_timetables)
    )


def fault(job: Job, program: RailwayProgram, machine: Machine, stop: Stop) -> Fault:
    """Return the fault that a stop stands for, from its place and from the accumulators."""
    label = program.stop_label(stop)
    if label in (Label.DEPARTURE_TOO_LATE, Label.ARRIVAL_TOO_LATE):
        departs = label == Label.DEPARTURE_TOO_LATE
        address = modifier(machine.register(2)) + (0 if departs else 1)
        position = table_addresses(job, program).get(address)
        if position is not None:
            run = program.read(machine, Variable.RUN_NUMBER)
            return TooLate(job.timetable, run, position, departs, program.is_changed)
    return Fault(f"the machine stopped: {describe(stop, program)}")


def table_addresses(job: Job, program: RailwayProgram) -> dict[int, int]:
    """Return the position of the call at each drum address. A zero word follows each train."""
    top = program.constant(Constant.TABLE)
    return {
        top + position + gaps: position
        for gaps, positions in enumerate(job.timetable.trains.values())
        for position in positions
    }


class Watchdog:
    """Detects an endless loop: too long with no run begun, no marker set and no tape read."""

    def __init__(self, job: Job, program: RailwayProgram) -> None:
        program.require([Variable.RUN_NUMBER, Constant.TABLE], "to run it")
        self._job, self._program = job, program
        words = len(job.timetable.calls) + len(job.timetable.trains)
        self._table = DRUM[program.constant(Constant.TABLE) :][:words]
        # Several times what the longest search, or the longest piece of printing, can take.
        self.patience = 50_000 + 2000 * words + 15_000 * len(job.histograms or ())
        self._run = self._since = 0
        self._seen: set[tuple[int, int, int]] = set()

    def gives_up(self, operator: Operator) -> bool:
        machine = operator.machine
        run = min(self._program.read(machine, Variable.RUN_NUMBER), self._job.runs)
        if run > self._run:
            self._run, self._seen = run, set()
        markers = sum(machine.drum_word(address) < 0 for address in self._table)
        sign = operator.loaded, machine.state.readers[0].position, markers
        if sign not in self._seen:
            self._seen.add(sign)
            self._since = machine.orders
        return machine.orders - self._since > self.patience

    def check(self, operator: Operator) -> None:
        if self.gives_up(operator):
            raise Fault("the program runs on and makes no headway")
