"""The options that several commands take. Their values are validated by the API."""

# No postponed annotations here: typer reads these, by way of the dataclass's signature.
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from pegasus.computer.assembler import Program, assemble
from pegasus.computer.assembler.program_tape import punch_program
from pegasus.computer.machine.addresses import SWITCHES
from pegasus.computer.operating import Operator
from pegasus.computer.tape.files import is_image, read_tape
from pegasus.files import read_bytes
from pegasus.railway.job import Job


def option(metavar: str, help: str, *names: str, panel: str | None = None, **more: Any) -> Any:
    return typer.Option(*names, metavar=metavar, help=help, rich_help_panel=panel, **more)


_job = partial(option, panel="The job")
_suited = partial(_job, show_default="to suit the timetable")
_program = partial(option, panel="The program")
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


@dataclass(frozen=True)
class StudyOptions(JobOptions):
    """The job's options for `report` and `retime`, which work out those that are left out."""

    runs: Annotated[int | None, _suited("N", "How many runs.")] = None
    compulsory_stop: Annotated[int | None, _suited("MINUTES", "c: the shortest stop.")] = None
    changing_time: Annotated[int | None, _suited("MINUTES", "w: the time to change trains.")] = None
    mean: Annotated[int | None, _suited("MINUTES", "Of the random delay.")] = None
    deviation: Annotated[int | None, _suited("MINUTES", "Of the random delay.")] = None


@dataclass(frozen=True)
class ProgramOptions:
    """The options that set the machine up for a program of the user's own."""

    tape: Annotated[
        list[Path] | None,
        _program("FILE", "Data, as text or an image. Each is loaded as the last runs out."),
    ] = None
    second_tape: Annotated[Path | None, _program("FILE", "Data for the second reader.")] = None
    switch: Annotated[
        list[int] | None,
        _program("N", "Set a handswitch. Repeat it for others.", min=0, max=SWITCHES[-1]),
    ] = None
    inhibit_optional_stop: Annotated[
        bool, _program("", "Pass over optional stops.", "--inhibit-optional-stop")
    ] = False

    def operator(self, files: list[Path]) -> tuple[Program | None, Operator]:
        """Return the program, if it came as source, and a machine that is about to load it."""
        program = None if len(files) == 1 and _is_tape(files[0]) else assemble(*files)
        first = punch_program(program) if program else read_tape(files[0])
        operator = Operator([first, *map(read_tape, self.tape or ())], self.switch or ())
        operator.machine.inhibit_optional_stop(self.inhibit_optional_stop)
        if self.second_tape:
            operator.machine.load_tape(read_tape(self.second_tape), reader=1)
        return program, operator


def _is_tape(path: Path) -> bool:
    return not path.is_dir() and (path.suffix.lower() == ".bin" or is_image(read_bytes(path)))
