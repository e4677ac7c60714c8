"""Planting slips in the text of a right answer, and checking what the tutor says of them.

It shares nothing with the tutor's own editing.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from random import Random

from pegasus.computer.machine.orders import FUNCTIONS
from pegasus.course.marks import Finding

PARTS = "NXFM"
MISSING = "missing"

_ORDER = re.compile(r"\s*(\w+:)?\s*([^\s.+;-][^\s;]*)\s+(?:(\d)\s+)?(\d\d)(?:\s+(\d))?\s*(?:;.*)?")


def order_lines(text: str) -> dict[int, re.Match[str]]:
    matches = enumerate(map(_ORDER.fullmatch, text.split("\n")), 1)
    return {
        number: match for number, match in matches if match and "=" not in match[0].split(";")[0]
    }


def planted(text: str, part: str, random: Random) -> tuple[str, int]:
    """Return an answer with one part of one order changed, or an order missing, and its line.

    A wrong N is a neighbouring number, the N of another order, or any number, with equal chances.
    """
    orders = order_lines(text)
    number = random.choice(list(orders))
    label, *fields = (each or "" for each in orders[number].groups())
    if part == MISSING:
        fields = []
    elif part == "N":
        near = f"{fields[0]}{random.choice('+-')}1"
        others = [match[2] for match in orders.values()]
        fields[0] = random.choice([near, random.choice(others), str(random.randrange(128))])
    elif part == "F":
        fields[2] = f"{random.choice(list(FUNCTIONS)):02o}"
    else:
        fields[PARTS.index(part)] = str(random.randrange(8))
    return _with_line(text, number, " ".join([label, *fields])), number


def is_found(text: str, number: int, part: str, faults: list[Finding]) -> bool:
    """Return whether a finding is at the line. For a gap, the order on either side will do."""
    lines = [*order_lines(text)]
    sides = [*[n for n in lines if n < number][-1:], *[n for n in lines if n > number][:1]]
    return any(each.line in (sides if part == MISSING else [number]) for each in faults)


def claims(text: str, faults: list[Finding]) -> Iterator[tuple[str, str | None]]:
    """Yield each source that a finding says will pass, with its step, if it names just one."""
    for each in faults:
        if not (
            goal := re.search(r"from right|every case passes|step '(.*)' passes", each.message)
        ):
            continue
        label, *fields = (it or "" for it in order_lines(text)[each.line].groups())
        old, new = " ".join(fields), each.mend.rpartition(" is ")[2].removesuffix(".")
        if "missing after" in each.message:
            new = f"{old}\n{new}"
        elif "missing just before" in each.message:
            new = f"{new}\n{old}"
        elif goal[0] == "from right":
            _, *mended = (it or "" for it in order_lines(new)[1].groups())
            changed = [a for a, b in zip(fields, mended, strict=True) if a.lower() != b.lower()]
            assert len(changed) == 1 or not mended[1], each  # function 70 may drop its X
        yield _with_line(text, each.line, f"{label} {new}"), goal[1]


def _with_line(text: str, number: int, line: str) -> str:
    lines = text.split("\n")
    return "\n".join([*lines[: number - 1], line, *lines[number:]])
