"""The command for single-order test vectors."""

from __future__ import annotations

from collections import Counter
from pathlib import Path
from typing import Annotated

import typer

from pegasus.cli.options import EmulatorOption, option
from pegasus.cli.terminal import FAULT, print_stderr, show
from pegasus.computer.engines import choose
from pegasus.computer.tape.files import read_text
from pegasus.computer.vectors.files import RECORDED, read_vectors, write_vectors
from pegasus.computer.vectors.generating import generate
from pegasus.computer.vectors.vector import Vector, differences
from pegasus.errors import Problem, collecting, printable, raise_if_any
from pegasus.files import write_files
from pegasus.wording import counted

_SEED, _COUNT = 1963, 50


def vectors(
    files: Annotated[
        list[Path] | None,
        typer.Argument(metavar="FILE", help="JSON lists of vectors. By default, the shipped set."),
    ] = None,
    engine: EmulatorOption = "auto",
    write: Annotated[
        Path | None, option("FILE", "Write a set for every function, and run nothing.")
    ] = None,
    seed: Annotated[int | None, option("N", f"For --write. By default, {_SEED}.", min=0)] = None,
    count: Annotated[
        int | None,
        option(
            "N",
            f"For --write: random vectors for each function. By default, {_COUNT}.",
            min=0,
            max=500,
        ),
    ] = None,
) -> None:
    """Run single-order test vectors, or write a set for another emulator.

    The exit status is 1 if any fails. Those that it ships or writes record this project's reading
    of the machine, not the hardware.

    Examples:
        pegasus vectors
        pegasus vectors --write vectors.json --seed 7
        pegasus vectors vectors.json --engine interpreter
    """
    if files and write:
        raise typer.BadParameter("give either files of vectors to run, or --write FILE.")
    if write:
        made = list(generate(_SEED if seed is None else seed, _COUNT if count is None else count))
        write_files({write: write_vectors(made).encode()})
        print_stderr(f"Wrote {counted(len(made), 'vector')} to {write}.")
    elif seed is not None or count is not None:
        raise typer.BadParameter("--seed and --count are only for --write.")
    else:
        _run(_read(files or [RECORDED]), engine, in_detail=bool(files))


def _read(files: list[Path]) -> list[tuple[Path, list[Vector]]]:
    sets: list[tuple[Path, list[Vector]]] = []
    problems: list[Problem] = []
    for file in files:
        with collecting(problems):
            sets.append((file, read_vectors(read_text(file), str(file))))
    raise_if_any(problems)
    return sets


def _run(sets: list[tuple[Path, list[Vector]]], name: str, in_detail: bool) -> None:
    engine, failures = choose(name), Counter[int]()
    for file, members in sets:
        for number, vector in enumerate(members, 1):
            if wrong := list(differences(vector, engine)):
                failures[vector.function] += 1
            if wrong and in_detail:
                heading = f"{file}: vector {number} ({printable(vector.name)}) fails:"
                show([heading, *(f"  {each}" for each in wrong)])
    for code, count in sorted(failures.items()):
        show([f"Function {code:02o} is wrong in {counted(count, 'vector')}."])
    total, failed = sum(len(members) for _, members in sets), failures.total()
    show([f"{counted(total, 'vector')}: {total - failed:,} passed, {failed:,} failed."])
    if failed:
        raise typer.Exit(FAULT)
