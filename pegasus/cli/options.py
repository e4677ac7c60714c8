"""The options that several commands take. Their values are validated by the API."""

# No postponed annotations here: typer reads these, by way of the dataclass's signature.
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from pegasus.railway.job import Job


def option(metavar: str, help: str, *names: str, panel: str | None = None, **more: Any) -> Any:
    return typer.Option(*names, metavar=metavar, help=help, rich_help_panel=panel, **more)


_job = partial(option, panel="The job")
TimetableFile = Annotated[
    Path,
    typer.Argument(
        metavar="TIMETABLE", help="Text, CSV, an .xlsx sheet or a tape image.", show_default=False
    ),
]
ChangedProgram = Annotated[
    Path | None, option("DIR", "A changed copy of program/railway, to use in its place.")
]
EngineOption = Annotated[
    str,
    option(
        "NAME", "auto, interpreter or compiled for the emulator; model for the reference model."
    ),
]
EmulatorOption = Annotated[
    Literal["auto", "interpreter", "compiled"], option("NAME", "auto, interpreter or compiled.")
]
FormatOption = Annotated[Literal["text", "json"], option("NAME", "text or json.")]
ExportOption = Annotated[Path | None, option("DIR", "Write the job as tapes, for another Pegasus.")]
RecoveryOption = Annotated[
    float, _job("P", "The share of running time, in %, that a late train can win back.")
]
MissCostOption = Annotated[
    float, option("MINUTES", "The lateness that a missed connection is worth in the score.")
]
NamesOption = Annotated[
    bool, typer.Option("--names", help="Show the names that the file has only in its comments.")
]
GridOption = Annotated[
    bool, typer.Option("--grid", help="Write a grid, with a table for each direction.")
]
SingleTrackOption = Annotated[
    bool, typer.Option("--single-track", help="Trains wait for those coming the other way.")
]


@dataclass(frozen=True)
class JobOptions:
    histograms: Annotated[
        Path | None, _job("FILE", "Calls to make histograms of. Without it, H1 is set.")
    ] = None
    no_timetables: Annotated[bool, _job("", "Print no timetables (H0).", "--no-timetables")] = False
    runs: Annotated[int | None, _job("N", "How many runs: 1, or as many as --delays lists.")] = None
    seed: Annotated[int, _job("N", "Starts the random numbers.")] = Job.seed
    fixed_delay: Annotated[int | None, _job("MINUTES", "The same delay on every leg (H2).")] = None
    delays: Annotated[
        Path | None, _job("FILE", "Delays from a CSV of run, train, station, minutes (H3).")
    ] = None
    delay_percent: Annotated[
        float | None, _job("P", "Delays that average P% of each leg's running time (H3).")
    ] = None
    compulsory_stop: Annotated[int | None, _job("MINUTES", "c: the shortest stop.")] = (
        Job.compulsory_stop
    )
    changing_time: Annotated[int | None, _job("MINUTES", "w: the time to change trains.")] = (
        Job.changing_time
    )
    maximum_stop: Annotated[int, _job("MINUTES", "m: the longest stop for a meeting train.")] = (
        Job.maximum_stop
    )
    mean: Annotated[int | None, _job("MINUTES", "Of the random delay.")] = Job.mean
    deviation: Annotated[int | None, _job("MINUTES", "Of the random delay.")] = Job.deviation

    def given(self, **others: object) -> dict[str, Any]:
        """Return the options that differ from their defaults, and the others, as keywords."""
        defaults = vars(type(self)())
        return {
            name: value for name, value in vars(self).items() if value != defaults[name]
        } | others


def _suited(help: str, metavar: str = "MINUTES") -> Any:
    return _job(metavar, help, show_default="to suit the timetable")


@dataclass(frozen=True)
class StudyOptions(JobOptions):
    """The job's options for `report` and `retime`, which work out those that are left out."""

    runs: Annotated[int | None, _suited("How many runs.", "N")] = None
    compulsory_stop: Annotated[int | None, _suited("c: the shortest stop.")] = None
    changing_time: Annotated[int | None, _suited("w: the time to change trains.")] = None
    mean: Annotated[int | None, _suited("Of the random delay.")] = None
    deviation: Annotated[int | None, _suited("Of the random delay.")] = None
