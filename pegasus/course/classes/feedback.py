"""What a student is told of their work. It has no mended order, and nothing of any other."""

from __future__ import annotations

import textwrap
from collections.abc import Iterable, Iterator, Sequence
from io import BytesIO
from zipfile import ZIP_DEFLATED, ZipFile

from pegasus.course.classes.examiner import Result
from pegasus.course.classes.students import Student
from pegasus.course.exercise import Exercise
from pegasus.course.marks import total_of
from pegasus.errors import printable_as_is

_WIDTH = 80


def feedback_zip(exercises: Sequence[Exercise], students: Iterable[Student]) -> bytes:
    with ZipFile(packed := BytesIO(), "w", ZIP_DEFLATED) as archive:
        for student in {each.submission: each for each in students}.values():  # a group has one
            if student.result:
                path, text = student.feedback, wrapped_text(_letter(exercises, student.result))
                while path in archive.NameToInfo:  # two plain names may come to one path
                    path = f"_{path}"
                archive.writestr(path, text.encode("utf-8-sig", "replace"))
    return packed.getvalue()


def comment(student: Student) -> str:
    """Return the feedback on one line."""
    said = list(student.result.unread) if student.result else []
    for name, mark in student.marks.items():
        said.append(f"{name} earns {mark.score} of {mark.out_of}.")
        said += [] if mark.passed else [mark.message.removesuffix(".") + "."]
        said += [each.message for each in mark.faults or ()][:1]
    return " ".join(said)


def account(result: Result, exercise: str) -> list[str]:
    """Return what one answer did, and what the tutor has found. Indented lines stay as they are."""
    mark = result.marks[exercise]
    lines = [*mark.account(), *([""] if mark.advice() else []), *mark.advice()]
    return lines + [f"  {each}" for each in result.blamed.get(exercise, ())]


def wrapped_text(lines: Iterable[str]) -> str:
    def wrapped(line: str) -> list[str]:
        return [line] if line[:1] in " " else textwrap.wrap(line, _WIDTH, break_on_hyphens=False)

    return "".join(f"{each}\n" for line in lines for each in wrapped(printable_as_is(line)))


def _letter(exercises: Sequence[Exercise], result: Result) -> Iterator[str]:
    out_of = total_of(mark.out_of for mark in result.marks.values())
    yield f"Your work earns {result.score} of {out_of} points."
    yield from ["", *result.remarks] if result.remarks else ()
    for exercise in exercises:
        mark = result.marks[exercise.name]
        heading = f"{exercise.title} ({exercise.name}): {mark.score} of {mark.out_of}"
        yield from ["", heading, "-" * min(len(heading), _WIDTH)]
        if mark.file:
            yield f"The answer that counts is in {mark.file}."
            yield from (f"  {step}" for step in mark.steps)
            yield ""
        yield from account(result, exercise.name)
