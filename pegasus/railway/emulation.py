"""Operating the machine for a job: load the tapes, press the keys, and read what it punches."""

from __future__ import annotations

from collections.abc import Iterator

from pegasus.assembler import Program
from pegasus.engines import choose
from pegasus.machine import Machine, Stop, StopReason
from pegasus.machine.words import modifier
from pegasus.operating import Operator, Printout, describe
from pegasus.railway.job import Job
from pegasus.railway.printout import decode
from pegasus.railway.punching import operator_for, railway_program
from pegasus.railway.results import Fault, Progress, Result, TooLate, no_progress

ENDINGS = ("finished", "nothing_to_print")  # the stops that are not errors


class Emulation:
    """One job on one machine, whose engine is "interpreter", "compiled" or "auto"."""

    def __init__(
        self,
        job: Job,
        program: Program | None = None,
        progress: Progress = no_progress,
        engine: str = "interpreter",
        operator: Operator | None = None,  # one who is ready for this job already
    ) -> None:
        self.job = job
        self.program = program or railway_program()
        self.operator = operator or operator_for(job, self.program)
        self.machine = self.operator.machine
        self.machine.engine = choose(engine, expected_orders(job))
        self.budget = order_budget(job)
        self.keeps_tape = True
        self._progress = progress

    def lines(self) -> Iterator[str]:
        """The printout, as it is punched."""
        printout = Printout(
            self.operator,
            self.budget,
            lambda: self._progress(run_number(self.program, self.machine)),
        )
        printout.keeps_tape = self.keeps_tape
        yield from printout
        stop = printout.stop
        if (
            stop.reason is not StopReason.STOP_ORDER
            or self.program.label_at(stop.place) not in ENDINGS
        ):
            raise fault(self.job, self.program, self.machine, stop)

    def results(self) -> Iterator[Result]:
        return decode(self.lines(), len(self.job.timetable.calls))


def order_budget(job: Job) -> int:
    """Far more orders than a sound program needs, so that only one that loops is cut off."""
    words = len(job.timetable.calls) + len(job.timetable.trains)
    return 2_000_000 + job.runs * (400 * words**2 + 2000 * words + 50_000)


def expected_orders(job: Job) -> int:
    """Roughly how long the job is, and on the low side: enough to choose an engine by."""
    if not (job.print_timetables or job.histograms):
        return 0
    is_random = job.fixed_delay is None and job.delays is None
    return (
        job.runs * len(job.timetable.calls) * (100 + 150 * is_random + 300 * job.print_timetables)
    )


def run_number(program: Program, machine: Machine) -> int:
    at = program.labels.get("run_number")
    return machine.drum_word(at.drum_address) if at else 0


def fault(job: Job, program: Program, machine: Machine, stop: Stop) -> Fault:
    """What the operator makes of a stop, from its place and from the monitor tubes."""
    label = program.label_at(stop.place) if stop.reason is StopReason.STOP_ORDER else None
    if label in ("departure_too_late", "arrival_too_late"):
        departs = label == "departure_too_late"
        address = modifier(machine.register(2)) + (0 if departs else 1)
        position = table_addresses(job, program).get(address)
        if position is not None:
            return TooLate(job.timetable, run_number(program, machine), position, departs)
    return Fault(f"the machine stopped: {describe(stop, program)}")


def table_addresses(job: Job, program: Program) -> dict[int, int]:
    """Which call is at each drum address. A zero word follows each train."""
    top = program.constants.get("table", 0)
    return {
        top + position + gaps: position
        for gaps, positions in enumerate(job.timetable.trains.values())
        for position in positions
    }
