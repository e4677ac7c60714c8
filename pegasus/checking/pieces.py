"""The cross-check of a job that cannot go on the machine all at once, piece by piece."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

from pegasus.checking.check import Check
from pegasus.checking.comparison import Comparison, Difference, time_difference
from pegasus.checking.cutting import ModelRun, Piece, cut
from pegasus.checking.loaded_program import LoadedProgram, loaded_program
from pegasus.computer.engines import choose
from pegasus.context import Progress, no_progress
from pegasus.railway.job import Job
from pegasus.railway.model import RunTimes, running_delays
from pegasus.railway.results import Histogram, Result, Run
from pegasus.railway.tabulate import tabulate
from pegasus.reconstruction.run import model_times
from pegasus.reconstruction.translation import Translation

RUNS_AT_ONCE = 16  # which share a reading of each piece's timetable tape
ORDERS_FOR_A_CALL = 2000  # in a run, and about as many to read it: enough to choose an engine by
TRIAL_RUNS = 10


class PieceCheck(Comparison):
    """It gives a run only when the machine has printed each of its times in some piece."""

    def __init__(
        self,
        job: Job,
        loaded: LoadedProgram,
        progress: Progress = no_progress,
        engine: str = "interpreter",
    ) -> None:
        super().__init__(job, ())
        self._loaded, self._progress = loaded, progress
        self._engine = choose(
            engine, (job.runs + 1) * len(job.timetable.calls) * ORDERS_FOR_A_CALL
        ).name
        self._runs_done = self.orders = 0
        self.failed: Check | None = None  # the piece in which the machine differed

    def __iter__(self) -> Iterator[Result]:
        with suppress(_Differs):
            for result in tabulate(self.job, self._confirmed_times()):
                self.histograms += isinstance(result, Histogram)
                yield result

    def _confirmed_times(self) -> Iterator[RunTimes]:
        waiting: list[ModelRun] = []
        for number, (delays, times) in enumerate(model_times(self.job), 1):
            waiting.append(ModelRun(number, delays, *times))
            if len(waiting) == RUNS_AT_ONCE or number == self.job.runs:
                if not self.confirms(waiting):
                    raise _Differs
                yield from ((run.arrivals, run.departures) for run in waiting)
                waiting = []

    def confirms(self, runs: Sequence[ModelRun]) -> bool:
        calls = self.job.timetable.calls
        first_piece = None
        for piece in cut(self.job, runs):
            first_piece, self.difference = first_piece or piece, self._run(piece)
            if self.difference:
                return False
            self.pieces += 1
            self._progress(self._runs_done + len(runs) * piece.expected[-1].position / len(calls))
        for run in runs:  # no piece works out a first arrival, since it is as scheduled
            for first, *_ in self.job.timetable.trains.values():
                if calls[first].arrival not in (None, run.arrivals[first]):
                    self.difference = self._differs(run, first, "arrival", calls[first].arrival)
                    return False
        if first_piece and not self._runs_done and (found := self._try_the_delays(first_piece)):
            self.difference = found
            return False
        self.times += len(runs) * sum(
            (c.arrival is not None) + (c.departure is not None) for c in calls
        )
        self._runs_done += len(runs)
        self._progress(self._runs_done)
        return True

    def _try_the_delays(self, piece: Piece) -> Difference | None:
        """Pieces have their delays on tape. So the first is also run with the job's own kind."""
        job = self.job
        if job.delay_kind.on_tape:
            return None
        trial = replace(piece.job, delays=None, fixed_delay=job.fixed_delay, runs=TRIAL_RUNS)
        check, _ = self._check(trial)
        found = check.difference
        return found and Difference(
            "every piece agrees, but not a trial of the program's own delays on the first piece."
            f" In that trial, whose times are not the job's, {found.message}"
        )

    def _run(self, piece: Piece) -> Difference | None:
        check, printed = self._check(piece.job)
        for run, result in zip(piece.runs, printed, strict=False):
            for line, at, field, shift in piece.expected:
                time = getattr(result.calls[line], field)
                if time != run.time(field, at) - shift:
                    return self._differs(run, at, field, None if time is None else time + shift)
        if found := check.difference.message if check.difference else check.fault:
            return Difference(f"in piece {self.pieces + 1:,}, {found}")
        return None

    def _check(self, job: Job) -> tuple[Check, list[Run]]:
        operator = self._loaded.operator_for(job)
        self.orders -= operator.machine.orders  # the program is loaded only once
        check = Check(job, self._loaded.program, engine=self._engine, operator=operator)
        printed = [each for each in check if isinstance(each, Run)]
        self.orders += check.orders
        self.failed = check if check.difference else None
        return check, printed

    def _differs(self, run: ModelRun, at: int, field: str, time: int | None) -> Difference:
        return time_difference(self.job.timetable, run.number, at, field, time, run.time(field, at))


class _Differs(Exception):
    """There is no use in going on."""


def start_check(
    job: Job, loaded: LoadedProgram, progress: Progress = no_progress, engine: str = "auto"
) -> Check | PieceCheck:
    """All at once if the job can be, and else in pieces. Nothing is run until it is read."""
    if job.recovery:  # the machine would count lateness from the working times
        job = replace(job, histograms=None, print_timetables=True)
    if Translation(job).why_too_large:
        return PieceCheck(job, loaded, progress, engine)
    return Check(job, loaded.program, progress, engine)


def confirm(
    job: Job,
    runs: Mapping[int, RunTimes],
    progress: Progress = no_progress,
    delays: Mapping[int, list[int]] | None = None,
    engine: str = "auto",
) -> Difference | None:
    """Have the machine work out some runs, and give the first difference from these times.

    The first run of a job that fits is run just as it is, with the machine's own random numbers.
    Runs that had other delays than the job's own are given theirs in `delays`.
    """
    first = replace(job, runs=1, histograms=None, print_timetables=True)
    loaded, numbers = loaded_program(), sorted(runs)
    if 1 in runs and not delays and not Translation(first).why_too_large:
        whole = Check(first, loaded.program, engine=engine, operator=loaded.operator_for(first))
        whole.modelled = tabulate(first, [runs[numbers.pop(0)]])
        if whole.finish().difference or not numbers:
            progress(len(runs))
            return whole.difference
    done = len(runs) - len(numbers)
    check = PieceCheck(
        replace(job, runs=len(numbers)), loaded, lambda n: progress(done + n), engine
    )
    delays = delays or {each: next(running_delays(job, each)) for each in numbers}
    check.confirms([ModelRun(each, delays[each], *runs[each]) for each in numbers])
    return check.difference
