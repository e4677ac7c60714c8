"""The debug command: the terminal's front on the debugger."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from pegasus.assembler import assemble
from pegasus.assembler.program_tape import MARK
from pegasus.cli.options import ChangedProgram, JobOptions
from pegasus.cli.program_options import ProgramOptions
from pegasus.debugger.debugger import Debugger
from pegasus.files import is_image, read_bytes, read_text
from pegasus.railway.punching import operator_for, railway_program


def debug(
    files: Annotated[
        list[Path],
        typer.Argument(
            metavar="FILE...",
            help="A timetable; or .peg files, a folder of them or a program tape.",
        ),
    ],
    options: JobOptions,
    program_options: ProgramOptions,
    script: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Take the commands from a file.")
    ] = None,
    at: Annotated[
        int, typer.Option(metavar="ORDERS", min=0, help="Begin after this many orders.")
    ] = 0,
    program: ChangedProgram = None,
) -> None:
    """Step through a timetable job, or any program, forwards and backwards.

    Type help at the prompt. From a script or a pipe, the exit status is 1 if an assertion fails,
    and 2 if a command is refused.

    Examples:
        pegasus debug tapes/paper-timetable.txt
        pegasus debug program/examples/primes.peg
        pegasus debug tapes/crossing.txt --fixed-delay 10 --script lesson.txt
    """
    from pegasus.cli.debug.conversation import converse  # prompt-toolkit is slow to import

    if len(files) > 1 or _is_program(files[0]):
        if options != JobOptions() or program:
            raise typer.BadParameter(f"{files[0]} is a program, so it takes no job options.")
        source, operator = program_options.operator(files)
        debugger = Debugger(operator, source)
    else:
        if program_options != ProgramOptions():
            raise typer.BadParameter(
                f"{files[0]} is a timetable, so it takes only the job options."
            )
        job, source = options.job(files[0]), assemble(program) if program else railway_program()
        debugger = Debugger(operator_for(job, source), source, job.timetable)
    raise typer.Exit(converse(debugger, at, (str(script), read_text(script)) if script else None))


def _is_program(path: Path) -> bool:
    if path.is_dir() or path.suffix.lower() == ".peg":
        return True
    data = read_bytes(path) if path.is_file() else b""  # a pipe can be read only once
    return is_image(data) and data.lstrip(b"\0").startswith(bytes([MARK]))
