"""The --engine option: what a job is run on."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from enum import StrEnum, auto
from typing import Annotated

import typer

from pegasus.assembler import Program
from pegasus.cli.terminal import tell
from pegasus.machine import control
from pegasus.railway.emulation import Emulation
from pegasus.railway.job import Job
from pegasus.railway.model import simulate
from pegasus.railway.results import Progress, Result


class Engine(StrEnum):
    AUTO = auto()
    INTERPRETER = auto()
    COMPILED = auto()
    MODEL = auto()


class Emulator(StrEnum):
    """The engines for a command that the model cannot serve."""

    AUTO = auto()
    INTERPRETER = auto()
    COMPILED = auto()


EngineOption = Annotated[
    Engine,
    typer.Option(
        metavar="NAME",
        help="auto, interpreter or compiled for the emulator; model for the reference model.",
    ),
]
EmulatorOption = Annotated[
    Emulator, typer.Option(metavar="NAME", help="auto, interpreter or compiled.")
]


def announced(engine: control.Engine) -> control.Engine:
    """Say why nothing will seem to happen, if the engine has yet to be compiled."""
    if engine.name == Emulator.COMPILED and sys.stderr.isatty():
        from pegasus.compiled.cache import folder, is_warm

        if not is_warm():
            tell(
                "Compiling the engine. "
                + (
                    "It is kept for next time."
                    if folder()
                    else "To keep it, set NUMBA_CACHE_DIR to a writable folder."
                )
            )
    return engine


def emulate(
    job: Job, engine: Engine, progress: Progress, program: Program | None = None
) -> Emulation:
    emulation = Emulation(job, program, progress, engine)
    emulation.keeps_tape = False
    announced(emulation.machine.engine)
    return emulation


def results(job: Job, engine: Engine, progress: Progress) -> Iterator[Result]:
    if engine is Engine.MODEL:
        return simulate(job, progress)
    return emulate(job, engine, progress).results()
