"""Marking what a student has handed in for an exercise. Of several answers, the best counts."""

from __future__ import annotations

from collections.abc import Iterable

from pegasus.context import file_context
from pegasus.course.answers import Answer, read_answers
from pegasus.course.handed_in import HandedIn
from pegasus.course.marking import Marker
from pegasus.course.marks import Mark
from pegasus.course.slices import finish
from pegasus.course.tutor import Tutor
from pegasus.errors import InputError, Problem

Marked = tuple[Answer, Mark]


def mark_answer(marker: Marker, tutor: Tutor | None, handed_in: HandedIn) -> Mark:
    """Mark one file or link. Whatever is wrong with it is in the mark, and is not raised."""
    exercise, warnings = marker.exercise, list[Problem]()
    try:
        with file_context(warn=warnings.append):
            answers = read_answers(handed_in, exercise)
    except InputError as error:
        source = exercise.start
        mark = Mark.refused(handed_in.name, exercise.steps, "It cannot be read", error.problems)
    else:
        answer, mark = best_of(marker, mark_each(marker, answers))
        source, mark = answer.source(exercise), mark.with_warnings(warnings)
    return finish(tutor.explain(source, mark)) if tutor else mark


def mark_each(marker: Marker, answers: Iterable[Answer]) -> list[Marked]:
    """Mark answers in turn, as far as one that passes."""
    exercise, marked = marker.exercise, []
    for answer in answers:
        mark = finish(marker.mark(answer.source(exercise)))
        marked.append((answer, mark.with_warnings(answer.warnings(exercise))))
        if mark.passed:
            break
    return marked


def best_of(marker: Marker, marked: Iterable[Marked]) -> Marked:
    """Return the highest score. Of equals, it is the first that is not the start, and that runs."""

    def merit(each: Marked) -> tuple[float, bool, bool, bool]:
        (answer, mark), exercise = each, marker.exercise
        is_begun = answer.source(exercise).text != exercise.start.text
        return mark.score, mark.passed, is_begun, mark.failure is not None

    return max(marked, key=merit)
