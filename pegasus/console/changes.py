"""The 1963 program with a user's changes. A form holds each changed file under its name."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache

from pegasus.context import file_context, warn
from pegasus.errors import Problem
from pegasus.reconstruction.contract import Constant, Label, Variable
from pegasus.reconstruction.program import (
    RailwayProgram,
    railway_program,
    railway_sources,
    with_sources,
)

# By these the operator tells how far it has got, and which tape it wants.
_NEEDED = (Variable.RUN_NUMBER, Constant.TABLE, Variable.LINE_LINK, Label.DELAY_TAPE)


def changed_files(form: Mapping[str, str]) -> dict[str, str]:
    return {name: form[name] for name, it in railway_sources().items() if form.get(name, it) != it}


def program_with(files: Mapping[str, str]) -> RailwayProgram:
    """The same files give the same object, so that loading them again keeps the breakpoints."""
    if not files:
        return railway_program()
    program, warnings = _assembled(tuple(files.items()))
    for warning in warnings:
        warn(warning)
    if names := ", ".join(program.lacking(program.missing, layout=True)):
        cause = f"the changed program does not define {names}, so the classroom cannot follow it"
        warn(Problem("", None, f"{cause} in full"))
    return program


@lru_cache(4)
def _assembled(files: tuple[tuple[str, str], ...]) -> tuple[RailwayProgram, list[Problem]]:
    warnings: list[Problem] = []
    with file_context(warn=warnings.append):
        program = replace(with_sources(dict(files), {}), name="")  # not that of its first file
    program.require(_NEEDED, "to run it")
    _ = program.tape
    return program, warnings
