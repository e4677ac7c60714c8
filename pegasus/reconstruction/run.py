"""Running a job, on the emulator or on the model. numpy is imported only for arrays."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from pegasus.context import Progress, no_progress
from pegasus.errors import OptionError
from pegasus.railway.job import DelayKind, Job, check_choice
from pegasus.railway.model import Model, RunTimes, order_of_processing, running_delays
from pegasus.railway.results import Fault, Result, Run, Times
from pegasus.railway.tabulate import tabulate
from pegasus.railway.timetable import Call, Timetable
from pegasus.reconstruction.contract import LATEST
from pegasus.reconstruction.emulation import Emulation
from pegasus.reconstruction.limits import TooLate, fits
from pegasus.reconstruction.printout import complete_results, lay_out
from pegasus.reconstruction.program import RailwayProgram
from pegasus.reconstruction.translation import Translation

if TYPE_CHECKING:
    from pegasus.railway.arrays import Batch

EMULATORS = ("auto", "interpreter", "compiled")
_PRINTED_AT_ONCE = 200  # runs


@dataclass(frozen=True)
class JobRun:
    """A job that runs as its results are read, which may be done once, in one of three forms."""

    job: Job
    emulation: Emulation | None  # None if the model runs it
    progress: Progress

    @property
    def orders(self) -> int:
        return self.emulation.orders if self.emulation else 0

    def results(self) -> Iterator[Result]:
        if self.emulation:
            return self.emulation.results()
        if not arrays_are_faster(self.job):
            return model_results(self.job, self.progress)
        return tabulate(self.job, (each.run(n) for each in self.batches() for n in each.numbers))

    def lines(self, names: bool = False) -> Iterator[str]:
        """Yield the printout: the machine's own lines, unless something must be translated."""
        timetable, emulation = self.job.timetable, self.emulation
        if emulation and not names and emulation.translation.prints_as_is:
            return emulation.lines()
        return lay_out(self.results(), timetable, names)

    def batches(self) -> Iterator[Batch]:
        """Yield every time as arrays, some runs at a time. The purpose must be "study"."""
        from pegasus.railway import arrays

        if self.emulation:
            yield from _printed_batches(self.job, self.results())
            return
        for batch in arrays.batches(self.job):
            yield from check_batch(self.job.timetable, batch)
            self.progress(batch.numbers[-1])


def run_job(
    job: Job,
    engine: str = "auto",
    purpose: Literal["printout", "study"] = "printout",
    program: RailwayProgram | None = None,
    export: Path | None = None,
    progress: Progress = no_progress,
) -> JobRun:
    """Choose an engine for a job, and set it up. `program` is a changed one."""
    check_choice("engine", engine, (*EMULATORS, "model"))
    if engine == "model" and (program or export):
        cause = "cannot run a changed `program`" if program else "has no tapes to `export`"
        raise OptionError("engine", f"is model, which {cause}")
    # "auto" gives a study to the model, and the caller has the machine confirm some runs.
    may_be_model = engine == "auto" and not (program or export)
    if engine == "model" or (
        may_be_model and (purpose == "study" or Translation(job).why_too_large)
    ):
        return JobRun(job, None, progress)
    if purpose == "study":
        job = replace(job, histograms=None, print_timetables=True)
    return JobRun(job, Emulation(job, program, progress, engine, export=export), progress)


def translated_printout(job: Job, text: str, finished: bool) -> str:
    """Return a teleprinter's text as `JobRun.lines` would give it, as far as it is complete."""
    if (translation := Translation(job)).prints_as_is:
        return text
    results = complete_results(text, len(job.timetable.calls), finished)
    return "".join(f"{it}\n" for it in lay_out(map(translation.restore, results), job.timetable))


def model_results(job: Job, progress: Progress = no_progress) -> Iterator[Result]:
    """Yield the plain model's results, as far as the run in which the machine would stop."""
    return tabulate(job, (times for _, times in model_times(job, progress)))


def model_times(job: Job, progress: Progress = no_progress) -> Iterator[tuple[list[int], RunTimes]]:
    """Yield each run's delays and its times."""
    model, limited = Model(job), fits(job.timetable)
    for number, delays in enumerate(running_delays(job), 1):
        progress(number)
        times = model.times(delays)
        if limited:
            _check_run(job.timetable, number, times)
        yield delays, times


def check_batch(timetable: Timetable, batch: Batch) -> Iterator[Batch]:
    """Yield a batch as far as the run in which the machine would stop, and then raise TooLate."""
    first, arrivals, departures = batch
    if fits(timetable) and max(arrivals.max(), departures.max()) > LATEST:
        row = int(((arrivals > LATEST) | (departures > LATEST)).any(axis=1).argmax())
        if row:
            yield batch._replace(arrivals=arrivals[:row], departures=departures[:row])
        _check_run(timetable, first + row, batch.run(first + row))
    yield batch


def _check_run(timetable: Timetable, run: int, times: RunTimes) -> None:
    """Raise TooLate for the first time, in the order of processing, that no word can hold."""
    arrivals, departures = times
    if max(max(arrivals), max(departures)) > LATEST:
        late, order = [*(each > LATEST for each in arrivals), False], order_of_processing(timetable)
        position = next(each for each in order if departures[each] > LATEST or late[each + 1])
        departs = departures[position] > LATEST
        raise TooLate(timetable, run, position if departs else position + 1, departs)


def _printed_batches(job: Job, results: Iterator[Result]) -> Iterator[Batch]:
    """Yield printed timetables as arrays. A changed program may have left something out."""
    import numpy as np

    from pegasus.railway.arrays import Batch

    def shape(calls: Iterable[Call | Times]) -> list[tuple[int, int, bool, bool]]:
        return [(c.train, c.station, c.arrival is None, c.departure is None) for c in calls]

    calls, wanted = job.timetable.calls, shape(job.timetable.calls)
    due = [call.due(job.compulsory_stop) for call in calls]  # a fictitious arrival is not printed
    for first in range(1, job.runs + 1, _PRINTED_AT_ONCE):
        arrivals, departures = [], []
        for number in range(first, min(first + _PRINTED_AT_ONCE, job.runs + 1)):
            run = next(results, None)
            if not (isinstance(run, Run) and run.number == number and shape(run.calls) == wanted):
                raise Fault(f"the program did not print every time of run {number}")
            arrivals.append(
                [due[at] if c.arrival is None else c.arrival for at, c in enumerate(run.calls)]
            )
            departures.append([times.departure or 0 for times in run.calls])
        yield Batch(first, np.array(arrivals, np.int32), np.array(departures, np.int32))
    if next(results, None):  # this also sees how the job ends
        raise Fault(f"the program printed more after run {job.runs}")


def arrays_are_faster(job: Job) -> bool:
    """Return whether numpy is there, and would repay its import. The costs are microseconds."""
    drawing = {DelayKind.RANDOM: 8, DelayKind.PERCENT: 3}.get(job.delay_kind, 0)
    plain = job.runs * len(job.timetable.calls) * (0.6 + drawing)
    starting = 3000 if sys.modules.get("numpy") else 100_000
    return plain > starting and find_spec("numpy") is not None
