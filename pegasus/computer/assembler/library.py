"""The .use directive, which brings in a routine from program/library."""

from __future__ import annotations

import re
from dataclasses import replace
from functools import cache

from pegasus.computer.assembler.program import SourceLine
from pegasus.computer.assembler.syntax import NAME, SourceError, Statement, collecting_errors, parse
from pegasus.errors import Problem, quoted
from pegasus.files import listed
from pegasus.shipped import PROGRAM

FOLDER = "library/"
PRIVATE = "__"  # joins a routine's name to each of its own, so that none clashes with a user's


@cache
def routine_names() -> list[str]:
    return [path.stem for path in listed(PROGRAM / FOLDER, "*.peg")]


def with_library(statements: list[Statement], problems: list[Problem]) -> list[Statement]:
    """Put each routine that is asked for at the end of the section that asks for it."""
    result, waiting, used = list[Statement](), list[Statement](), set[str]()
    for statement in statements:
        if statement.kind in (".routine", ".data"):
            result += waiting
            waiting.clear()
        elif statement.kind == ".use":
            with collecting_errors(problems, statement.line):
                if statement.operand in used:
                    raise SourceError(f"{quoted(statement.operand)} has been asked for already")
                waiting += _routine(statement.operand)
                used.add(statement.operand)
            statement = replace(statement, kind="")
        result.append(statement)
    return result + waiting


@cache
def _routine(name: str) -> list[Statement]:
    if name not in routine_names():
        known = ", ".join(routine_names())
        raise SourceError(f"the library has no routine {quoted(name)}; it has {known}")
    file = f"{FOLDER}{name}.peg"
    lines = enumerate((PROGRAM / file).read_text("utf-8").splitlines(), 1)
    statements = [parse(SourceLine(file, number, text)) for number, text in lines]

    def private(text: str) -> str:
        return re.sub(rf"\b(?!{name}\b){NAME}", rf"{name}{PRIVATE}\g<0>", text)

    return [
        replace(each, label=each.label and private(each.label), operand=private(each.operand))
        for each in statements
    ]
