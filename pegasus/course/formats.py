"""A class's marks as CSV, JSON and JUnit XML."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterable, Iterator
from dataclasses import asdict
from textwrap import indent
from typing import Any

from pegasus.checking.junit import JUnitCase, junit_xml
from pegasus.course.marking import Marker
from pegasus.course.marks import Mark
from pegasus.formats.cells import write_csv
from pegasus.formats.results import escape_formula

_KEYS = ("file", "passed", "message", "words", "orders", "score", "out_of")

Told = tuple[Mark, list[str]]  # a mark, and all the lines that a front says of it


def as_csv(marker: Marker, marks: Iterable[Told]) -> Iterator[str]:
    yield write_csv([_KEYS]).removesuffix("\n")
    for each, _ in marks:
        file, message = map(escape_formula, (each.file, _with_faults(each)))
        figures = each.words, each.orders, str(each.score), str(each.out_of)
        yield write_csv([[file, str(each.passed).lower(), message, *figures]]).removesuffix("\n")


def as_json(marker: Marker, marks: Iterable[Told]) -> Iterator[str]:
    solution = {"words": marker.expected.words, "orders": marker.solution_orders}
    whole = {"exercise": marker.exercise.name, "solution": solution, "answers": []}
    yield json.dumps(whole, indent=2).removesuffix("]\n}")
    waiting = ""  # until it is known whether a comma must follow
    for each, lines in marks:
        answer: dict[str, Any] = {key: getattr(each, key) for key in _KEYS}
        answer |= {"steps": list(map(asdict, each.steps)), "lines": lines}
        if each.faults is not None:
            answer["faults"] = [{"line": it.line, "message": it.message} for it in each.faults]
        yield from [waiting + ","] if waiting else []
        waiting = indent(json.dumps(answer, indent=2), "    ")
    yield f"{waiting}\n  ]\n}}"


def as_junit(marker: Marker, marks: Iterable[Told]) -> Iterator[str]:
    cases = [
        JUnitCase(each.file, "" if each else "failure", () if each else lines, _with_faults(each))
        for each, lines in marks
    ]
    yield junit_xml(f"pegasus mark {marker.exercise.name}", cases)


def _with_faults(mark: Mark) -> str:
    return " ".join([mark.message, *(each.message for each in mark.faults or ())])


FORMATS: dict[str, Callable[[Marker, Iterable[Told]], Iterator[str]]] = {
    "csv": as_csv,
    "json": as_json,
    "junit": as_junit,
}
