"""The machine's results for a job that cannot go on it all at once, piece by piece."""

from __future__ import annotations

from collections.abc import Generator, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import islice, tee
from typing import NamedTuple

from pegasus.checking.campaign.generating import edge_jobs, generate
from pegasus.checking.comparison import Difference, compare, time_difference, until_fault
from pegasus.checking.cutting import ModelRun, Piece, cut
from pegasus.checking.workers import WorkerPool
from pegasus.computer.engines import choose
from pegasus.context import Progress, no_progress
from pegasus.formats.samples import paper_job
from pegasus.railway.job import Job
from pegasus.railway.results import Fault, Result, Run
from pegasus.railway.tabulate import as_run, count_lateness, empty_histograms
from pegasus.reconstruction.emulation import Emulation
from pegasus.reconstruction.program import RailwayProgram
from pegasus.reconstruction.tapes import preloaded_operator
from pegasus.wording import counted

RUNS_AT_ONCE = 16  # which share a reading of each piece's timetable tape
ORDERS_FOR_A_CALL = 2000  # in a run, and about as many to read it: enough to choose an engine by
TRIAL_RUNS, MAX_TRIAL_RUNS = 10, 1000
TRIAL_JOBS = 100  # the start of the default campaign, which ends with the largest job
# For each engine, the orders of pieces that repay the start of a worker: about a second's worth.
ORDERS_FOR_A_WORKER = {"interpreter": 3_000_000, "compiled": 150_000_000}
MAX_WORKERS = 8  # which bounds the memory


class MachineRun(NamedTuple):
    """What the machine made of a piece or a trial."""

    runs: list[Run]
    fault: str | None
    difference: Difference | None  # from the model of that same small job
    orders: int


def run_on_machine(program: RailwayProgram, engine: str, job: Job) -> MachineRun:
    """Run a job that fits, and compare it with the model. This is all that a worker does."""
    operator = preloaded_operator(job, program)
    loading = operator.machine.orders
    items = list(until_fault(Emulation(job, program, engine=engine, operator=operator).results()))
    *_, (_, difference) = compare(job, items)
    fault = next((str(each) for each in items if isinstance(each, Fault)), None)
    runs = [each for each in items if isinstance(each, Run)]
    return MachineRun(runs, fault, difference, operator.machine.orders - loading)


class Pieces:
    """A source of results in which the machine has printed every time in some piece."""

    def __init__(
        self,
        job: Job,
        program: RailwayProgram,
        engine: str,
        progress: Progress = no_progress,
        parallel: bool = True,
    ) -> None:
        self.job, self.program, self._progress = job, program, progress
        orders = (job.runs + 1) * len(job.timetable.calls) * ORDERS_FOR_A_CALL
        self.engine = choose(engine, orders).name
        self._run = partial(run_on_machine, program, self.engine)
        wanted = orders // ORDERS_FOR_A_WORKER[self.engine] if parallel else 1
        self._pool = WorkerPool(self._run, min(wanted, MAX_WORKERS))
        self.orders = self._pieces = self._whole_jobs = self._runs_done = 0

    @property
    def remark(self) -> str:
        """The end of a verdict, which says how the results were come by."""
        tried = self._whole_jobs and f", and on {counted(self._whole_jobs, 'trial job')} run whole"
        return f", which the machine worked out in {counted(self._pieces, 'piece')}{tried or ''}"

    def results(
        self, runs: Iterable[ModelRun]
    ) -> Generator[Result | Difference | None, None, None]:
        """Yield the results, and None after each piece. They end at a piece that differs.

        Any workers end with the generator, so close it if it is not read to the end.
        """
        job, remaining, histograms = self.job, iter(runs), empty_histograms(self.job)
        # No piece works out a first arrival, since it is as scheduled.
        due = [call.arrival or 0 for call in job.timetable.calls]
        with self._pool:
            while some := list(islice(remaining, RUNS_AT_ONCE)):
                printed = {n: ModelRun(n, [], due.copy(), due.copy()) for n, *_ in some}
                if difference := (yield from self._work_out(some, printed)):
                    self._pool.close()
                    yield difference
                    return
                for number, _, arrivals, departures in printed.values():
                    count_lateness(job.timetable, histograms, arrivals)
                    if job.print_timetables:
                        yield as_run(job.timetable, number, arrivals, departures)
                if job.prints_nothing:
                    return
            yield from histograms

    def _work_out(
        self, runs: Sequence[ModelRun], printed: dict[int, ModelRun]
    ) -> Generator[None, None, Difference | None]:
        first, calls = None, len(self.job.timetable.calls)
        pieces, ahead = tee(cut(self.job, runs))
        for piece, done in zip(pieces, self._pool.map(each.job for each in ahead), strict=True):
            self.orders += done.orders
            first, self._pieces = first or piece, self._pieces + 1
            if difference := self._compare_piece(piece, done, printed):
                return difference
            self._progress(self._runs_done + len(runs) * piece.expected[-1].position / calls)
            yield None
        for name, job, counts in () if self._runs_done else self._trials(first):
            done = self._run(job)
            self.orders += done.orders * counts
            if found := done.difference:
                message = f"no piece has differed, but a trial does: {name}. In that trial,"
                message += f" whose times are not the job's, {found.message}"
                return Difference(message, seen_in=(job, found))
            self._whole_jobs += not counts
            yield None
        self._runs_done += len(runs)
        self._progress(self._runs_done)
        return None

    def _trials(self, first: Piece | None) -> Iterator[tuple[str, Job, bool]]:
        """Yield jobs for the paths that no piece takes, each with whether its orders count.

        Pieces have their delays on tape, few runs, no chains of waits, and a pre-train always last.
        """
        job = self.job
        if first and not job.delay_kind.on_tape:
            trial = replace(first.job, delays=None, fixed_delay=job.fixed_delay, runs=TRIAL_RUNS)
            yield "the first piece, with the program's own delays", trial, True
        changed = self.program.is_changed
        runs = min(max(job.runs, TRIAL_RUNS), MAX_TRIAL_RUNS) if changed else TRIAL_RUNS
        yield "the paper's timetable", replace(paper_job(), runs=runs), False
        if changed:
            yield from (("a job at one of the limits", each, False) for each in edge_jobs())
            for number in range(1, TRIAL_JOBS + 1):
                yield f"job {number} of the default campaign", generate(Job.seed, number), False

    def _compare_piece(
        self, piece: Piece, done: MachineRun, printed: dict[int, ModelRun]
    ) -> Difference | None:
        found = done.difference
        timetable, seen_in = self.job.timetable, (piece.job, found) if found else None
        for run, result in zip(piece.runs, done.runs, strict=False):
            for line, at, field, shift in piece.expected:
                time, wanted = getattr(result.calls[line], field), run.times(field)[at]
                if time is None or time + shift != wanted:  # other pieces rest on the model's time
                    time = None if time is None else time + shift
                    wrong = time_difference(timetable, run.number, at, field, time, wanted)
                    return replace(wrong, seen_in=seen_in)
                printed[run.number].times(field)[at] = time + shift
        problem = found.message if found else done.fault
        return (
            Difference(f"in piece {self._pieces:,}, {problem}", seen_in=seen_in)
            if problem
            else None
        )
