"""Watching a changed program, which may loop for ever or print anything."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from pegasus.assembler import Program
from pegasus.errors import InputError, Problem, quoted
from pegasus.machine.addresses import DRUM
from pegasus.operating import Operator
from pegasus.railway.emulation import run_number
from pegasus.railway.job import Job
from pegasus.railway.printout import decode
from pegasus.railway.results import Fault, Result

_LONGEST_LINE = 200


class Watchdog:
    """Headway is a run begun, a marker set or tape read. So a loop is soon seen, in any job."""

    def __init__(self, job: Job, program: Program) -> None:
        require_names(program)
        self._job, self._program = job, program
        words = len(job.timetable.calls) + len(job.timetable.trains)
        self._table = DRUM[program.constants["table"] :][:words]
        # Several times what the longest search, or the longest piece of printing, can take.
        self.patience = 50_000 + 2000 * words + 15_000 * len(job.histograms or ())
        self._run = self._since = 0
        self._seen: set[tuple[int, int, int]] = set()

    def gives_up(self, operator: Operator) -> bool:
        machine = operator.machine
        run = min(run_number(self._program, machine), self._job.runs)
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


def require_names(program: Program) -> None:
    """These are all that a changed program must keep, for its results to be checked."""
    lacking = [label for label in ("run_number", "finished") if label not in program.labels]
    lacking += [] if program.constants.get("table", -1) in DRUM else ["TABLE"]
    if lacking:
        cause = f"the program does not define {' or '.join(lacking)}: begin from program/railway"
        raise InputError(Problem(program.name, None, cause))


def read_warily(lines: Iterable[str], job: Job) -> Iterator[Result]:
    """As `decode`, which could not take a number of thousands of digits."""

    def legible(line: str) -> str:
        if len(line) > _LONGEST_LINE:
            raise Fault(f"the printout has a line of {len(line):,} characters: {quoted(line)}")
        return line

    return decode(map(legible, lines), len(job.timetable.calls))
