"""Timetables from Python: read one, run it, check it and retime it. See docs/api.md.

numpy is imported only when it is needed, since the browser has none.
"""

from __future__ import annotations

import warnings
from collections.abc import Iterable
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, TypedDict, Unpack

from pegasus.checking.comparison import disagreement, verdict
from pegasus.checking.diagnosis.diagnosis import diagnose_check
from pegasus.checking.loaded_program import LoadedProgram, loaded_program
from pegasus.checking.pieces import confirm, start_check
from pegasus.context import file_context
from pegasus.errors import Problem
from pegasus.planning.retiming.options import RetimeOptions
from pegasus.planning.retiming.outcome import Retiming
from pegasus.railway.job import Job
from pegasus.railway.results import Fault
from pegasus.railway.timetable import Timetable
from pegasus.reconstruction.limits import fits
from pegasus.reconstruction.loading import load_job, read_timetable_file
from pegasus.reconstruction.program import load_program

if TYPE_CHECKING:
    import numpy as np

    Minutes = np.ma.MaskedArray[tuple[int, int], np.dtype[np.int32]]

File = str | PathLike[str]
_EMULATORS = ("auto", "interpreter", "compiled")


class JobKeywords(TypedDict, total=False):
    runs: int | None
    seed: int
    fixed_delay: int | None
    delays: File | None
    delay_percent: float | None
    recovery: float
    compulsory_stop: int
    changing_time: int
    maximum_stop: int
    mean: int
    deviation: int
    histograms: File | None
    no_timetables: bool


@dataclass(frozen=True, eq=False)
class Runs:
    """Actual times, in minutes from the first midnight: a row to a run and a column to a call."""

    timetable: Timetable = field(repr=False)
    arrivals: Minutes
    departures: Minutes
    confirmed_runs: tuple[int, ...]  # those that the machine has worked out, counting from 1

    @property
    def lateness(self) -> Minutes:
        """Of each arrival, against the timetable. An early train is 0 late."""
        import numpy as np

        due = np.array([call.arrival or 0 for call in self.timetable.calls], np.int32)
        return np.ma.masked_array(
            np.maximum(self.arrivals.data - due, 0), self.arrivals.mask.copy("K")
        )


@dataclass(frozen=True)
class Verdict:
    """It is true if the two agree, so that `assert check(...)` cannot pass by mistake."""

    agree: bool
    message: str

    def __bool__(self) -> bool:
        return self.agree

    def __str__(self) -> str:
        return self.message


def _warn(problem: Problem) -> None:
    warnings.warn(str(problem), stacklevel=1)


def read_timetable(file: File, *, encoding: str | None = None) -> Timetable:
    """A list of calls or a grid, from text, CSV, a workbook or a tape image."""
    with file_context(encoding=encoding):
        return read_timetable_file(Path(file), _warn)


def simulate(
    timetable: Timetable | File,
    *,
    engine: Literal["auto", "model", "interpreter", "compiled"] = "auto",
    **options: Unpack[JobKeywords],
) -> Runs:
    """With "auto", the model does the runs, and the machine confirms the first if it has room."""
    import numpy as np

    from pegasus.reconstruction.batches import job_batches

    _check_engine(engine, (*_EMULATORS, "model"))
    job = _job(timetable, **options)
    calls = job.timetable.calls
    # As in a batch, a call's times lie together, which makes the copying quick.
    arrivals, departures = (np.empty((job.runs, len(calls)), np.int32, "F") for _ in range(2))
    for batch in job_batches(job, engine):
        kind = np.promote_types(arrivals.dtype, batch.arrivals.dtype)  # for times past 32 bits
        arrivals, departures = (each.astype(kind, copy=False) for each in (arrivals, departures))
        rows = slice(batch.first - 1, batch.first - 1 + len(batch.arrivals))
        arrivals[rows], departures[rows] = batch.arrivals, batch.departures

    confirmed = () if engine in ("auto", "model") else tuple(range(1, job.runs + 1))
    if engine == "auto" and fits(job.timetable):
        if difference := confirm(job, {1: (arrivals[0].tolist(), departures[0].tolist())}):
            raise Fault(disagreement(difference))
        confirmed = (1,)

    def masked(times: Any, name: str) -> Minutes:
        missing = np.zeros(times.shape, bool, "F")
        missing[:, [at for at, call in enumerate(calls) if getattr(call, name) is None]] = True
        return np.ma.masked_array(times, missing)

    return Runs(
        job.timetable, masked(arrivals, "arrival"), masked(departures, "departure"), confirmed
    )


def check(
    timetable: Timetable | File,
    *,
    program: File | None = None,
    engine: Literal["auto", "interpreter", "compiled"] = "auto",
    **options: Unpack[JobKeywords],
) -> Verdict:
    """Compare the machine with the model. `program` is a changed copy of program/railway."""
    _check_engine(engine, _EMULATORS)
    loaded = loaded_program() if program is None else LoadedProgram(load_program(program))
    comparison = start_check(_job(timetable, **options), loaded, engine=engine)
    comparison.finish()
    diagnosis = diagnose_check(comparison, loaded, engine)
    if comparison.fault and not diagnosis:
        raise comparison.fault
    reasons = diagnosis.lines(verdict(comparison)) if diagnosis else []
    return Verdict(not diagnosis, "\n".join([verdict(comparison), *reasons]))


def retime(
    timetable: Timetable | File,
    *,
    within: int = RetimeOptions.within,
    allow: int = RetimeOptions.allow,
    miss_cost: float = RetimeOptions.miss_cost,
    trains: Iterable[int | str] | None = None,
    **options: Unpack[JobKeywords],
) -> Retiming:
    """A timetable with less lateness. Here `runs` is the size of the search's sample."""
    from pegasus.planning.retiming.retime import retime_job

    if options.get("fixed_delay") is not None or options.get("delays"):
        raise ValueError("retiming needs random delays, so fixed_delay and delays cannot be used")
    job = _job(timetable, **options)
    chosen = None if trains is None else _trains(job.timetable, trains)
    sample = job.runs if options.get("runs") else None
    return retime_job(job, RetimeOptions(within, allow, miss_cost, chosen), sample)


def _trains(timetable: Timetable, trains: Iterable[int | str]) -> frozenset[int]:
    numbers = set()
    for train in [trains] if isinstance(trains, int | str) else trains:
        if (number := timetable.find_train(str(train))) is None:
            raise ValueError(f"the timetable has no train {train!r}")
        numbers.add(number)
    return frozenset(numbers)


def _check_engine(engine: str, names: tuple[str, ...]) -> None:
    if engine not in names:
        raise ValueError(f"engine is {engine!r}, but must be one of {', '.join(names)}")


def _job(timetable: Timetable | File, **options: Any) -> Job:
    if not isinstance(timetable, Timetable):
        timetable = read_timetable(timetable)
    options |= {name: Path(options[name]) for name in ("histograms", "delays") if options.get(name)}
    return load_job(timetable, _warn, **options)
