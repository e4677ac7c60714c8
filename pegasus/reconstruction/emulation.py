"""Operating the machine for a job: load the tapes, press the keys, and read what it punches."""

from __future__ import annotations

import json
from collections.abc import Iterator

from pegasus.computer.engines import choose
from pegasus.computer.machine import Machine, Stop
from pegasus.computer.machine.addresses import DRUM
from pegasus.computer.machine.words import modifier, unsigned
from pegasus.computer.operating import Operator, Printout, describe, isolated_store
from pegasus.context import Progress, no_progress
from pegasus.railway.job import DelayKind, Job
from pegasus.railway.results import Fault, Result
from pegasus.reconstruction.contract import ENDINGS, Constant, Label, Variable
from pegasus.reconstruction.limits import TooLate
from pegasus.reconstruction.printout import decode
from pegasus.reconstruction.program import RailwayProgram, railway_program
from pegasus.reconstruction.tapes import handswitches, operator_for
from pegasus.reconstruction.translation import Translation


class Emulation:
    """One job on one machine, whose engine is "interpreter", "compiled" or "auto"."""

    def __init__(
        self,
        job: Job,
        program: RailwayProgram | None = None,
        progress: Progress = no_progress,
        engine: str = "interpreter",
        operator: Operator | None = None,  # one who is ready for this job already
    ) -> None:
        self.job, self.translation = job, Translation(job)
        self.program = program or railway_program()
        self.operator = operator or operator_for(self.translation.job, self.program)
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
            lambda: self._progress(self.program.read(self.machine, Variable.RUN_NUMBER)),
        )
        printout.keeps_tape = self.keeps_tape
        yield from printout
        self.check_ending(printout.stop)

    def check_ending(self, stop: Stop) -> None:
        if self.program.stop_label(stop) not in ENDINGS:
            raise fault(self.job, self.program, self.machine, stop)

    def results(self) -> Iterator[Result]:
        return self.translation.restore(decode(self.lines(), len(self.job.timetable.calls)))


def order_budget(job: Job) -> int:
    """Far more orders than a sound program needs, so that only one that loops is cut off."""
    words = len(job.timetable.calls) + len(job.timetable.trains)
    return 2_000_000 + job.runs * (400 * words**2 + 2000 * words + 50_000)


def expected_orders(job: Job) -> int:
    """Roughly how long the job is, and on the low side: enough to choose an engine by."""
    if not (job.print_timetables or job.histograms):
        return 0
    is_random = job.delay_kind is DelayKind.RANDOM
    return (
        job.runs * len(job.timetable.calls) * (100 + 150 * is_random + 300 * job.print_timetables)
    )


def fault(job: Job, program: RailwayProgram, machine: Machine, stop: Stop) -> Fault:
    """What the operator makes of a stop, from its place and from the monitor tubes."""
    label = program.stop_label(stop)
    if label in (Label.DEPARTURE_TOO_LATE, Label.ARRIVAL_TOO_LATE):
        departs = label == Label.DEPARTURE_TOO_LATE
        address = modifier(machine.register(2)) + (0 if departs else 1)
        position = table_addresses(job, program).get(address)
        if position is not None:
            return TooLate(
                job.timetable, program.read(machine, Variable.RUN_NUMBER), position, departs
            )
    return Fault(f"the machine stopped: {describe(stop, program)}")


def table_addresses(job: Job, program: RailwayProgram) -> dict[int, int]:
    """Which call is at each drum address. A zero word follows each train."""
    top = program.constant(Constant.TABLE)
    return {
        top + position + gaps: position
        for gaps, positions in enumerate(job.timetable.trains.values())
        for position in positions
    }


class Watchdog:
    """Headway is a run begun, a marker set or tape read. So a loop is soon seen, in any job."""

    def __init__(self, job: Job, program: RailwayProgram) -> None:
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

    def look(self, operator: Operator) -> None:
        if self.gives_up(operator):
            raise Fault("the program runs on and makes no headway")


def exported(emulation: Emulation) -> dict[str, bytes]:
    tapes = {f"{tape.name}.bin": bytes(tape) for tape in emulation.operator.tapes}
    description = {
        "isolated_store": [unsigned(word) for word in isolated_store()],
        "handswitches": handswitches(emulation.job),
        "tapes": list(tapes),
        "output": "output.bin",
    }
    if legend := emulation.translation.numbering.legend():
        description["legend"] = legend
    return tapes | {
        "output.bin": bytes(emulation.machine.state.punched),
        "job.json": (json.dumps(description, indent=2) + "\n").encode(),
    }
