"""The --engine option: what a job is run on."""

from __future__ import annotations

from collections.abc import Iterator
from enum import StrEnum, auto
from typing import Annotated

import typer

from pegasus.assembler import Program
from pegasus.railway.emulation import Emulation
from pegasus.railway.job import Job
from pegasus.railway.model import simulate
from pegasus.railway.results import Progress, Result


class Engine(StrEnum):
    AUTO = auto()
    INTERPRETER = auto()
    MODEL = auto()


EngineOption = Annotated[
    Engine,
    typer.Option(
        metavar="NAME", help="auto or interpreter for the emulator; model for the reference model."
    ),
]


def emulate(
    job: Job, engine: Engine, progress: Progress, program: Program | None = None
) -> Emulation:
    return Emulation(job, program, progress)


def results(job: Job, engine: Engine, progress: Progress) -> Iterator[Result]:
    if engine is Engine.MODEL:
        return simulate(job, progress)
    return emulate(job, engine, progress).results()
