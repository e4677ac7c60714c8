"""A class's marks as CSV, JSON and JUnit XML."""

from __future__ import annotations

import json
from collections.abc import Sequence

from pegasus.checking.junit import JUnitCase, junit_xml
from pegasus.course.marking import Mark, Marker
from pegasus.formats.cells import Cell, write_csv
from pegasus.formats.results import escape_formula

_KEYS = ("file", "passed", "message", "words", "orders")


def as_csv(marker: Marker, marks: Sequence[Mark]) -> str:
    rows: list[Sequence[Cell]] = [_KEYS]
    for each in marks:
        file, message = map(escape_formula, (each.file, each.message))
        rows.append([file, str(each.passed).lower(), message, each.words, each.orders])
    return write_csv(rows).removesuffix("\n")


def as_json(marker: Marker, marks: Sequence[Mark]) -> str:
    answers = [{key: getattr(each, key) for key in (*_KEYS, "lines")} for each in marks]
    solution = {"words": marker.solution_words, "orders": marker.solution_orders}
    whole = {"exercise": marker.exercise.name, "solution": solution, "answers": answers}
    return json.dumps(whole, indent=2)


def as_junit(marker: Marker, marks: Sequence[Mark]) -> str:
    cases = [JUnitCase(it.file, "" if it else "failure", it.lines, it.message) for it in marks]
    return junit_xml(f"pegasus mark {marker.exercise.name}", cases)


FORMATS = {"csv": as_csv, "json": as_json, "junit": as_junit}
