"""Gradescope's results.json for one student, with a test for each step."""

from __future__ import annotations

import json
import os
from collections.abc import Iterator, Sequence
from functools import partial
from io import BytesIO, FileIO
from pathlib import Path

from pegasus.course.classes.entries import Entry, at_path, in_folder
from pegasus.course.classes.examiner import Result
from pegasus.course.classes.feedback import account, wrapped_text
from pegasus.course.handed_in import IS_A_FOLDER, escaped_name, one_answer
from pegasus.errors import InputError, Problem

_SEE_ABOVE = "See the first test that fails."


def entries(arguments: Sequence[str]) -> Iterator[Entry]:
    """Yield the student's files, by names that show nothing of where they are kept."""
    for argument in arguments:
        given, path = one_answer(argument), Path(argument)
        if given.is_link:
            yield Entry(("the link",), partial(BytesIO, argument.encode(errors="replace")))
        elif given.is_descriptor:
            yield Entry(("the answer",), partial(FileIO, path))
        elif given.fault == IS_A_FOLDER:
            yield from in_folder(path)
        elif given.fault and not os.path.lexists(path):  # the autograder's fault, not the student's
            raise InputError(Problem(argument, None, given.fault))
        else:
            yield from at_path(path, (escaped_name(path.name),))


def results(result: Result) -> str:
    [(exercise, mark)] = result.marks.items()
    first = next((step for step in mark.steps if not step.passed), None)
    told = wrapped_text(account(result, exercise))
    tests = [
        {
            "name": step.name,
            "score": step.points * step.passed,
            "max_score": step.points,
            "status": "passed" if step.passed else "failed",
            "output": "" if step.passed else told if step is first else _SEE_ABOVE,
        }
        for step in mark.steps
    ]
    lead = [f"The answer that counts is in {mark.file}."] * bool(mark.file)
    output = wrapped_text([*lead, *result.remarks]) + told * mark.passed
    formats = dict.fromkeys(("output_format", "test_output_format", "test_name_format"), "text")
    return json.dumps({"score": mark.score, "output": output, **formats, "tests": tests}, indent=2)
