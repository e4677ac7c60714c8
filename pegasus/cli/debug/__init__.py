"""The debug command: the terminal's front on the debugger."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from pegasus import api
from pegasus.cli.options import ChangedProgram, JobOptions, ProgramOptions, option
from pegasus.cli.terminal import print_stderr
from pegasus.computer.assembler.program_tape import is_program_tape
from pegasus.computer.tape.files import read_text
from pegasus.course.catalogue import find_exercise
from pegasus.course.handed_in import one_answer
from pegasus.course.marking import Marker
from pegasus.course.stepping import debug_answer
from pegasus.errors import printable_as_is
from pegasus.files import read_bytes
from pegasus.railway.job import Job
from pegasus.reconstruction.debugger import RailwayDebugger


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
    script: Annotated[Path | None, option("FILE", "Take the commands from a file.")] = None,
    at: Annotated[int, option("ORDERS", "Begin after this many orders.", min=0)] = 0,
    program: ChangedProgram = None,
    exercise: Annotated[
        str | None, option("NAME", "FILE answers this exercise: stop where the tutor points.")
    ] = None,
) -> None:
    """Step through a timetable job, or any program, forwards and backwards.

    Type help at the prompt. From a script or a pipe, the exit status is 1 if an assertion fails,
    and 2 if a command is refused.

    Examples:
        pegasus debug tapes/paper-timetable.txt
        pegasus debug program/examples/primes.peg
        pegasus debug tapes/crossing.txt --fixed-delay 10 --script lesson.txt
        pegasus debug answer.peg --exercise count-up
    """
    from pegasus.cli.debug.conversation import run_session  # prompt-toolkit is slow to import

    if exercise is not None:
        others = replace(options, seed=Job.seed) != JobOptions(), program, files[1:]
        if any(others) or program_options != ProgramOptions():
            raise typer.BadParameter("--exercise takes one answer, and of the options only --seed.")
        debugger = _at_the_failure(files[0], exercise, options.seed)
        at = at or debugger.timeline.now
    elif len(files) > 1 or _is_program(files[0]):
        if options != JobOptions() or program:
            raise typer.BadParameter(f"{files[0]} is a program, so it takes no job options.")
        source, operator = program_options.operator(files)
        debugger = RailwayDebugger(operator, source)
        debugger.warn_of_missing_labels()
    else:
        if program_options != ProgramOptions():
            raise typer.BadParameter(
                f"{files[0]} is a timetable, so it takes only the job options."
            )
        debugger = api.debug(files[0], program=program, **options.given()).session
    raise typer.Exit(
        run_session(debugger, at, (str(script), read_text(script)) if script else None)
    )


def _at_the_failure(answer: Path, exercise: str, seed: int) -> RailwayDebugger:
    marker = Marker(find_exercise(exercise)[0], seed)
    debugger, case, mark = debug_answer(marker, one_answer(str(answer)))
    debugger.warn_of_missing_labels()
    lead = (
        f"This is {case.name}, which it fails."
        if mark.failure
        else f"It passes. This is {case.name}."
    )
    stopped = [f"The machine is stopped at line {each.line}." for each in (mark.faults or [])[:1]]
    print_stderr("\n".join(map(printable_as_is, [lead, *case.lines(), *mark.advice(), *stopped])))
    return debugger


def _is_program(path: Path) -> bool:
    if path.is_dir() or path.suffix.lower() == ".peg":
        return True
    data = read_bytes(path) if path.is_file() else b""  # a pipe can be read only once
    return is_program_tape(data)
