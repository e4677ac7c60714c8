"""The options that describe a job, which several commands take."""

# No postponed annotations here: typer reads these, by way of the dataclass's signature.
from collections.abc import Callable
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Annotated, Any, TypeVar

import typer

from pegasus.cli.terminal import warn
from pegasus.errors import InputError, Problem, refuse
from pegasus.files import read_bytes
from pegasus.railway.job import MINUTES, RUNS, SEEDS, Job
from pegasus.railway.reading import Warn, read_delays, read_histograms, read_timetable
from pegasus.railway.timetable import Timetable

T = TypeVar("T")

TimetableFile = Annotated[
    Path,
    typer.Argument(
        metavar="TIMETABLE", help="Text, CSV, an .xlsx sheet or a tape image.", show_default=False
    ),
]


ChangedProgram = Annotated[
    Path | None,
    typer.Option(
        "--program", metavar="DIR", help="A changed copy of program/railway, to use in its place."
    ),
]


def _option(name: str, help: str, metavar: str | None = None, within: range | None = None) -> Any:
    def check(value: int | None) -> int | None:
        if within and value is not None and value not in within:
            raise typer.BadParameter(f"{value} is not from {within[0]} to {within[-1]:,}.")
        return value

    return typer.Option(name, help=help, metavar=metavar, callback=check, rich_help_panel="The job")


def _minutes(name: str, help: str) -> Any:
    return _option(name, help, "MINUTES", MINUTES)


@dataclass(frozen=True)
class JobOptions:
    histograms: Annotated[
        Path | None,
        _option("--histograms", "Calls to make histograms of. Without it, H1 is set.", "FILE"),
    ] = None
    no_timetables: Annotated[bool, _option("--no-timetables", "Print no timetables (H0).")] = False
    runs: Annotated[
        int | None, _option("--runs", "How many runs: 1, or as many as --delays lists.", "N", RUNS)
    ] = None
    seed: Annotated[int, _option("--seed", "Starts the random numbers.", "N", SEEDS)] = Job.seed
    fixed_delay: Annotated[
        int | None, _minutes("--fixed-delay", "The same delay on every leg (H2).")
    ] = None
    delays: Annotated[
        Path | None,
        _option("--delays", "Delays from a CSV of run, train, station, minutes (H3).", "FILE"),
    ] = None
    compulsory_stop: Annotated[int, _minutes("--compulsory-stop", "c: the shortest stop.")] = (
        Job.compulsory_stop
    )
    changing_time: Annotated[int, _minutes("--changing-time", "w: the time to change trains.")] = (
        Job.changing_time
    )
    maximum_stop: Annotated[
        int, _minutes("--maximum-stop", "m: the longest stop for a meeting train.")
    ] = Job.maximum_stop
    mean: Annotated[int, _minutes("--mean", "Of the random delay.")] = Job.mean
    deviation: Annotated[int, _minutes("--deviation", "Of the random delay.")] = Job.deviation

    def arguments(self) -> list[str]:
        """As they would be typed."""
        words = []
        for each in fields(self):
            if (value := getattr(self, each.name)) != each.default:
                words += [
                    f"--{each.name.replace('_', '-')}",
                    *([] if value is True else [str(value)]),
                ]
        return words

    def job(self, file: Path) -> Job:
        timetable = read_timetable(read_bytes(file), str(file), warn)
        problems: list[Problem] = []

        def read(reader: Callable[[bytes, str, Timetable, Warn], T], path: Path | None) -> T | None:
            try:
                return reader(read_bytes(path), str(path), timetable, warn) if path else None
            except InputError as error:
                problems.extend(error.problems)
                return None

        histograms, delays = read(read_histograms, self.histograms), read(read_delays, self.delays)
        refuse(problems)
        last_listed = max(delays or [1])
        if self.runs and self.runs < last_listed:
            warn(Problem(str(self.delays), None, f"the delays after run {self.runs} are not used"))
        return Job(
            timetable,
            histograms,
            not self.no_timetables,
            self.runs or last_listed,
            self.seed,
            self.fixed_delay,
            delays,
            self.compulsory_stop,
            self.changing_time,
            self.maximum_stop,
            self.mean,
            self.deviation,
        )
