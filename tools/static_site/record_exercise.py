"""Print a teacher's exercise as `published.read_published` reads it. This needs the package."""

from __future__ import annotations

import json
import sys
from dataclasses import asdict, fields, replace
from pathlib import Path

from pegasus.context import file_context
from pegasus.course.cases import Case
from pegasus.course.exercise import Exercise
from pegasus.course.exercise_files import read_exercise
from pegasus.course.marking import Marker
from pegasus.course.published import as_form
from pegasus.course.slices import finish
from pegasus.errors import InputError, Problem

_IN_FORM = ("data", "job")


def publish(exercise: Exercise) -> str:
    marker = Marker(exercise, held_back=False)
    marker.prepare()

    def recorded(case: Case) -> dict[str, object]:
        trial = replace(finish(marker.expected.of(case)), where="")  # a line of the solution
        kept = {it.name: getattr(case, it.name) for it in fields(case) if it.name not in _IN_FORM}
        return {"case": kept | {"form": as_form(case)}, "trial": asdict(trial)}

    whole = {
        **{key: getattr(exercise, key) for key in ("name", "title", "task", "replaces", "keep")},
        "start": exercise.start.text,
        "steps": list(map(asdict, exercise.steps)),
        "words": marker.expected.words,
        "cases": list(map(recorded, exercise.cases)),
        "sample": list(map(recorded, exercise.sample)),
    }
    exercise.program(exercise.start)  # which must assemble
    if finish(marker.mark(exercise.start)):
        raise InputError(Problem(exercise.start.file, None, "this passes, so it is a solution"))
    return json.dumps(whole)


def main(folder: str) -> str | None:
    """Print an exercise, and return what is wrong with it, if anything is."""

    def print_warning(problem: Problem) -> None:
        print(replace(problem, cause=f"warning: {problem.cause}"), file=sys.stderr)

    try:
        with file_context(warn=print_warning):
            print(publish(read_exercise(Path(folder))))
    except InputError as error:
        return str(error)
    return None


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]))
