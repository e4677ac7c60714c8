"""The options that describe a job, which several commands take."""

# No postponed annotations here: typer reads these, by way of the dataclass's signature.
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import typer

from pegasus.cli.terminal import warn
from pegasus.errors import printable
from pegasus.planning.retiming.options import MAX_MISS_COST
from pegasus.railway.job import MINUTES, RUNS, SEEDS, Job
from pegasus.railway.timetable import Timetable
from pegasus.reconstruction.loading import PERCENTAGES, load_job, read_timetable_file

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


def up_to(most: int) -> Callable[[float | None], float | None]:
    """An option's callback. Unlike typer's own bounds, it refuses nan."""

    def check(value: float | None) -> float | None:
        if value is not None and not 0 <= value <= most:
            raise typer.BadParameter(f"{value:g} is not from 0 to {most:,}.")
        return value

    return check


def _percent(name: str, help: str) -> Any:
    check = up_to(PERCENTAGES[name.removeprefix("--").replace("-", "_")])
    return typer.Option(name, help=help, metavar="P", callback=check, rich_help_panel="The job")


RecoveryOption = Annotated[
    float,
    _percent("--recovery", "The share of running time, in %, that a late train can win back."),
]
MissCostOption = Annotated[
    float,
    typer.Option(
        metavar="MINUTES",
        help="The lateness that a missed connection is worth in the score.",
        callback=up_to(MAX_MISS_COST),
    ),
]
NamesOption = Annotated[
    bool, typer.Option("--names", help="Show the names that the file has only in its comments.")
]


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
    delay_percent: Annotated[
        float | None,
        _percent("--delay-percent", "Delays that average P% of each leg's running time (H3)."),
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

    def given(self) -> dict[str, Any]:
        """Return the options that differ from their defaults, as keywords for the API."""
        defaults = vars(JobOptions())
        return {name: value for name, value in vars(self).items() if value != defaults[name]}

    def job(self, file: Path, recovery: float = 0) -> Job:
        if self.delay_percent is not None and (self.delays or self.fixed_delay is not None):
            cause = "it cannot be used with --fixed-delay or --delays."
            raise typer.BadParameter(cause, param_hint="--delay-percent")
        return load_job(read_timetable_file(file, warn), warn, recovery=recovery, **vars(self))


def find_train(timetable: Timetable, text: str, option: str) -> int:
    if number := timetable.find_train(text):
        return number
    raise typer.BadParameter(f"the timetable has no train {printable(text)}.", param_hint=option)
