"""Users' files as a job for this program: any may be a tape image, and the limits are checked."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

from pegasus.computer.tape.files import as_text, meant_as_image
from pegasus.errors import InputError, Problem, raise_if_any
from pegasus.files import read_bytes
from pegasus.railway.job import FIGURES, Delays, Job, checked_number
from pegasus.railway.reading import Warn, read_delays, read_histograms, read_timetable
from pegasus.railway.timetable import Key, Timetable
from pegasus.reconstruction.contract import LIMITS
from pegasus.reconstruction.limits import check_times, fits

T = TypeVar("T")

PERCENTAGES = {"delay_percent": 1000, "recovery": 100}  # the most that each may be


def read_timetable_file(file: Path, warn: Warn) -> Timetable:
    return load_timetable(read_bytes(file), str(file), warn)


def load_timetable(data: bytes | str, file: str, warn: Warn = lambda problem: None) -> Timetable:
    timetable = read_timetable(_printed(data, file), file, warn)
    if fits(timetable):
        check_times(timetable)
    return timetable


def load_histograms(
    data: bytes | str, file: str, timetable: Timetable, warn: Warn = lambda problem: None
) -> tuple[Key, ...]:
    most = LIMITS.histograms if fits(timetable) else None
    return read_histograms(_printed(data, file), file, timetable, warn, most)


def load_delays(
    data: bytes | str, file: str, timetable: Timetable, warn: Warn = lambda problem: None
) -> Delays:
    return read_delays(_printed(data, file), file, timetable, warn)


def load_job(
    timetable: Timetable,
    warn: Warn,
    histograms: Path | None = None,
    delays: Path | None = None,
    runs: int | None = None,
    no_timetables: bool = False,
    **figures: Any,
) -> Job:
    """From the job options. With no `runs`, there are as many as `delays` lists."""
    figures = _checked(figures | {"runs": runs})
    runs = figures.pop("runs")
    if figures.get("delay_percent") is not None and (
        delays or figures.get("fixed_delay") is not None
    ):
        raise ValueError("delay_percent cannot be used with fixed_delay or delays")
    problems: list[Problem] = []

    def load(loader: Callable[[bytes, str, Timetable, Warn], T], path: Path | None) -> T | None:
        try:
            return loader(read_bytes(path), str(path), timetable, warn) if path else None
        except InputError as error:
            problems.extend(error.problems)
            return None

    keys, listed = load(load_histograms, histograms), load(load_delays, delays)
    raise_if_any(problems)
    last_listed = max(listed or [1])
    if runs and runs < last_listed:
        warn(Problem(str(delays), None, f"the delays after run {runs} are not used"))
    job = Job(timetable, keys, not no_timetables, runs or last_listed, delays=listed, **figures)
    if job.delay_percent is not None and (job.mean, job.deviation) != (Job.mean, Job.deviation):
        cause = "with a delay percent, the mean and the deviation have no effect"
        warn(Problem(timetable.file, None, cause))
    return job


def _checked(figures: dict[str, Any]) -> dict[str, Any]:
    plain = dict(figures)
    for name, value in figures.items():
        if value is None and name in ("runs", "fixed_delay", "delay_percent"):
            continue
        if name in PERCENTAGES:
            plain[name] = checked_number(name, value, 0, PERCENTAGES[name], whole=False)
        elif name in FIGURES:
            plain[name] = checked_number(name, value, FIGURES[name][0], FIGURES[name][-1])
        else:
            raise TypeError(f"{name!r} is not a job option")
    return plain


def _printed(data: bytes | str, file: str) -> bytes | str:
    return as_text(data, file) if isinstance(data, bytes) and meant_as_image(data, file) else data
