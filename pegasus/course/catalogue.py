"""The exercises that there are: the shipped course, and any that a teacher has put on a site."""

from __future__ import annotations

import difflib
from dataclasses import replace
from functools import cache
from os import PathLike
from pathlib import Path

from pegasus.context import file_context
from pegasus.course.drawing import DrawnTapes
from pegasus.course.exercise import Exercise, Source
from pegasus.course.exercise_files import SETTINGS, read_exercise
from pegasus.course.published import read_published
from pegasus.errors import InputError, Problem, as_path
from pegasus.files import listed
from pegasus.shipped import PROGRAM

SHIPPED = PROGRAM / "exercises"
PUBLISHED = PROGRAM.parent / "published"  # which only a site has


@cache
def course() -> list[str]:
    """Return the names of the shipped exercises, in order."""
    return (SHIPPED / "course.txt").read_text("utf-8").split()


@cache
def all_exercises() -> dict[str, Exercise]:
    with file_context(encoding="utf-8", warn=lambda problem: None):  # a case may be odd on purpose
        exercises = [read_exercise(SHIPPED / name) for name in course()]
    exercises += [read_published(path.read_text("utf-8")) for path in listed(PUBLISHED, "*.json")]
    return {exercise.name: exercise for exercise in exercises}


def find_exercise(exercise: str | PathLike[str]) -> tuple[Exercise, Path]:
    """Return the exercise in a folder, or else the shipped one of that name, and its folder."""
    folder = as_path("exercise", exercise)
    is_shipped = isinstance(exercise, str) and exercise in course()
    if is_shipped and not (folder / SETTINGS).exists():
        return all_exercises()[str(exercise)], SHIPPED / folder
    if folder.is_dir():
        found = read_exercise(folder)
        if not is_shipped:
            return found, folder
        if _marks_by(found) != _marks_by(shipped := all_exercises()[str(exercise)]):
            cause = "this folder differs from the shipped exercise of that name"
            advice = f"write ./{folder} for the folder, or rename it to have the shipped one"
            raise InputError(Problem(str(folder), None, f"{cause}: {advice}"))
        return replace(found, start=shipped.start), folder  # a student's copy has its start edited
    numbered = [name for number, name in enumerate(course(), 1) if str(number) == str(folder)]
    near = numbered or difflib.get_close_matches(str(folder), course(), 1)
    advice = f"did you mean {near[0]}?" if near else "`pegasus exercises` lists them"
    cause = f"this is neither an exercise's folder nor a shipped exercise: {advice}"
    raise InputError(Problem(str(folder), None, cause))


def _marks_by(exercise: Exercise) -> object:
    """Return all of an exercise that decides a mark."""
    solution = exercise.solution.text if isinstance(exercise.solution, Source) else None
    drawn = [each for each in exercise.drawn if isinstance(each, DrawnTapes)]
    cases = [*exercise.cases, *(each.model for each in drawn)]
    return (
        (solution, exercise.replaces, exercise.steps),
        [(each.image, each.switches, each.step) for each in cases],
        [(each.pattern, each.switches) for each in drawn],
    )
