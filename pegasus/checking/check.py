"""Checking a job on the machine against the model, whole or in pieces."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

from pegasus.checking.comparison import Difference, Step, compare, until_fault
from pegasus.checking.cutting import ModelRun
from pegasus.checking.diagnosis.diagnosis import Diagnosis, diagnose
from pegasus.checking.pieces import Pieces
from pegasus.context import Progress, no_progress, progress_bar
from pegasus.railway.job import Job, check_choice
from pegasus.railway.model import RunTimes, running_delays
from pegasus.railway.results import Fault, Histogram, Result, Run
from pegasus.railway.tabulate import as_run
from pegasus.reconstruction.emulation import Emulation
from pegasus.reconstruction.program import RailwayProgram, railway_program
from pegasus.reconstruction.run import EMULATORS, model_times
from pegasus.reconstruction.translation import Translation
from pegasus.wording import counted


@dataclass(frozen=True)
class Verdict:
    """What a check found. It is true if the two agree, so `assert check(...)` is a sound test."""

    agree: bool
    message: str
    diagnosis: Diagnosis | None = field(default=None, repr=False, compare=False)
    # Bad input, or a fault that the model has too.
    error: Exception | None = field(default=None, repr=False, compare=False)

    def __bool__(self) -> bool:
        return self.agree

    def __str__(self) -> str:
        return self.message


class Check:
    """A check that goes on as it is read: by `results`, by `advance`, and last by `verdict`."""

    def __init__(
        self,
        source: Emulation | Pieces,
        steps: Iterator[Step],
        replays: bool,
        close: Callable[[], None] = lambda: None,
    ) -> None:
        self.source, self.job, self._close = source, source.job, close
        self.replays = replays  # whether the job can be run again whole, to find a cause
        self._difference: Difference | None = None
        self._fault: Fault | None = None
        self._agreed, self._slices = Counter[str](), self._tally(steps)

    def results(self) -> Iterator[Result]:
        """Yield the machine's results, going on past any difference."""
        return filter(None, self._slices)

    def advance(self) -> bool:
        """Do one slice, and return whether there is more to do before the verdict."""
        return next(self._slices, False) is not False and not self._difference

    def verdict(self) -> Verdict:
        """Go on to the first difference or the end, and look for the cause of any difference."""
        try:
            while not self._difference and self.advance():
                pass
        finally:
            self._close()  # or a traceback that a notebook keeps would keep the workers too
        if self._difference:
            job, source = self.job if self.replays else None, self.source
            found = diagnose(job, source.program, self._difference, source.engine)
            return Verdict(False, "\n".join(found.lines()), found)
        agreed = " and ".join(counted(count, noun) for noun, count in self._agreed.items() if count)
        if self._fault:
            said = f"{agreed and ' on '}{agreed}, and stops there too"
        else:
            said = f" on {agreed}{self.source.remark}" if agreed else " that nothing is printed"
        return Verdict(True, f"The reference model agrees{said}.", error=self._fault)

    def _tally(self, steps: Iterator[Step]) -> Iterator[Result | None]:
        for item, self._difference in steps:
            if isinstance(item, Fault):
                self._fault, item = item, None
            elif isinstance(item, Run):
                self._agreed["time"] += sum(time is not None for c in item.calls for time in c[-2:])
            elif isinstance(item, Histogram):
                self._agreed["histogram"] += 1
            yield item


def check_job(
    job: Job,
    program: RailwayProgram | None = None,
    engine: str = "auto",
    *,
    progress: Progress = no_progress,
    export: Path | None = None,
    slice_orders: int | None = None,
    runs: list[ModelRun] | None = None,
    in_pieces: bool = False,
) -> Check:
    """Set up a check: whole if the job fits the machine or is to be exported, else in pieces.

    With `runs`, the machine is held to those times, and not to the plain model's. A check in
    slices has one core, and the pieces of any other are shared among them all.
    """
    check_choice("engine", engine, EMULATORS)
    program = program or railway_program()
    if job.recovery or runs:  # with recovery, the machine counts lateness from the working times
        job = replace(job, histograms=None, print_timetables=True)
    modelled = (as_run(job.timetable, n, *times) for n, _, *times in runs) if runs else None
    if export or not (in_pieces or Translation(job).why_too_large):
        whole = Emulation(job, program, progress, engine, export=export)
        items = until_fault(whole.slices(slice_orders))
        return Check(whole, compare(job, items, modelled), replays=not runs)
    pieces = Pieces(job, program, engine, progress, parallel=slice_orders is None)
    every = runs or (ModelRun(n, it, *times) for n, (it, times) in enumerate(model_times(job), 1))
    results = pieces.results(every)
    return Check(pieces, compare(job, results, modelled), replays=False, close=results.close)


def confirm(
    job: Job,
    runs: Mapping[int, RunTimes],
    delays: Mapping[int, list[int]] | None = None,
    engine: str = "auto",
) -> tuple[int, ...]:
    """Have the machine work out some runs, and return their numbers. Raise Fault if it differs.

    The first run of a job that fits is run just as it is, with the machine's own random numbers.
    Runs that had other delays than the job's own are given theirs in `delays`.
    """
    given = delays or {number: next(running_delays(job, number)) for number in runs}
    every = [ModelRun(number, given[number], *runs[number]) for number in sorted(runs)]
    whole = int(1 in runs and not delays and not Translation(replace(job, runs=1)).why_too_large)
    for some in filter(None, (every[:whole], every[whole:])):
        part, cut = replace(job, runs=len(some)), not whole or some[0].number > 1
        with progress_bar(len(some), "runs confirmed on the machine") as progress:
            check = check_job(part, None, engine, progress=progress, runs=some, in_pieces=cut)
            if not (verdict := check.verdict()):
                raise Fault(f"{job.timetable.file}: {verdict}")
    return tuple(sorted(runs))
