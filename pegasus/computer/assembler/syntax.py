"""Source lines taken apart, and the arithmetic allowed in their fields."""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

from pegasus.computer.assembler.program import SourceLine
from pegasus.computer.machine.addresses import A_ORDER, BLOCK
from pegasus.errors import MAX_ERRORS, InputError, Problem, quoted

NAME = r"[a-z_][a-z0-9_]*"
ORDER = r"(\S+) (?:([0-9]) ?)?([0-9]{2})(?: ([0-9]))?"  # N, X, F and M

_LINE = re.compile(
    rf'\s*+(?:(?P<label>{NAME})\s*+:)?+(?P<body>(?:[^";#]|"[^"]*+")*+)(?:[;#].*)?', re.IGNORECASE
)


class SourceError(Exception):
    """What is wrong with the line in hand."""


class collecting_errors:
    """Notes a mistake against its line and carries on, so that all are reported together.

    It is a class because it is entered several times for every line, and `contextmanager` is slow.
    """

    def __init__(self, problems: list[Problem], line: SourceLine) -> None:
        self._problems, self._line = problems, line

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, mistake: BaseException | None, traceback: object) -> bool:
        if not isinstance(mistake, SourceError):
            return False
        self._problems.append(self._line.problem(str(mistake)))
        if len(self._problems) >= MAX_ERRORS:
            cause = f"reading ended after {MAX_ERRORS:,} errors. Is this the right file?"
            raise InputError(*self._problems, Problem(self._line.file, None, cause)) from None
        return True


@dataclass(frozen=True)
class Statement:
    line: SourceLine
    label: str | None
    kind: str  # "" for nothing, "order", "number", "=", or a directive such as ".routine"
    operand: str  # the rest, in lower case unless it is text to be printed


@lru_cache(4096)  # marking assembles the rest of the 1963 program with every answer
def parse(line: SourceLine) -> Statement:
    match = _LINE.fullmatch(line.text)
    if not match:
        raise SourceError("a quotation mark is not closed")
    body = " ".join(match["body"].lower().split())
    if odd := re.match(r"(\w[^\s:]*):", body):
        cause = "a label is letters, digits and _, with no digit first, and a line has only one"
        raise SourceError(f"{quoted(odd[1])} cannot be a label here: {cause}")
    if dash := re.match(r'[^"]*?(?:^|[ =,])([‐-―−])\w', body):
        raise SourceError(f"{quoted(dash[1])} is no minus sign: type - in its place")
    if dollar := re.match(r'[^"$]*\$([0-9a-f]+)\b', body):
        raise SourceError(f"a hexadecimal number begins with 0x: write 0x{dollar[1].upper()}")
    if body.startswith("."):
        kind, _, body = body.partition(" ")
        if kind == ".text":
            body = match["body"].strip()[len(kind) :].strip()
    elif "=" in body:
        kind = "="
    elif body.startswith(("+", "-")):
        kind = "number"
    else:
        kind = "order" if body else ""
        if named := re.fullmatch(r"\S+ (?:x(\d) \d\d(?: x?\d)?|(?:\d )?\d\d x(\d))", body):
            number = named[1] or named[2]
            raise SourceError(f"an accumulator is just its number: write {number} for X{number}")
        if not match["label"] and (label := _label_with_no_colon(body)):
            raise SourceError(f"a label needs a colon: if '{label}' is one, put : after it")
    return Statement(line, match["label"] and match["label"].lower(), kind, body)


def _label_with_no_colon(body: str) -> str | None:
    """Return the first word of a line that is no order, but would be whole without that word."""
    match = re.fullmatch(rf"({NAME})(?: {ORDER}| [+-][\w.]+| \.[a-z]+ .*)?", body)
    return match[1] if match and not re.fullmatch(ORDER, body) else None


def evaluate(expression: str, value_of: Callable[[str], int]) -> int:
    """A sum of products of numbers, names and addresses such as `1.3`."""
    total = 0
    is_short = len(expression) < 40  # a long one would fill the cache's memory
    for factor, names in (_terms if is_short else _terms.__wrapped__)(expression):
        for name in names:
            factor *= value_of(name)
        total += factor
    return total


@lru_cache(4096)
def _terms(expression: str) -> list[tuple[int, list[str]]]:
    """Return each product in a sum, as a number and the names that it is multiplied by."""
    if address := re.fullmatch(r"([0-7]\.[0-7])\+", expression):
        return [(_number(address[1]) - A_ORDER, [])]
    term = r"[\w.]+(?: ?\* ?[\w.]+)*"
    if not re.fullmatch(rf"[+-]? ?{term}(?: ?[+-] ?{term})*", expression):
        raise SourceError(f"cannot read {quoted(expression)} as a number, a name or a sum")
    terms = []
    for sign, product in re.findall(r"([+-]?)([^+-]+)", expression.replace(" ", "")):
        atoms = product.split("*")
        names = [atom for atom in atoms if re.fullmatch(NAME, atom)]
        factor = math.prod(_number(atom) for atom in atoms if not re.fullmatch(NAME, atom))
        terms.append((-factor if sign == "-" else factor, names))
    return terms


def _number(text: str) -> int:
    if re.fullmatch(r"[0-7]\.[0-7]", text):
        return A_ORDER + BLOCK * int(text[0]) + int(text[2])
    try:
        return int(text, 0 if text.startswith(("0b", "0o", "0x")) else 10)
    except ValueError:
        hint = "; an address is block.position, each from 0 to 7" if "." in text else ""
        raise SourceError(f"{quoted(text)} is not a number{hint}") from None


def within(allowed: range, value: int, what: str, hint: str = "") -> int:
    if value not in allowed:
        shown = value if abs(value) < 10**30 else "enormous"
        raise SourceError(
            f"{what} is {shown}, but must be from {allowed[0]} to {allowed[-1]}{hint}"
        )
    return value
