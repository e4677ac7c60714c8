"""Grading a class: reading its download and its worksheet, and marking on all the cores."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from os import PathLike
from pathlib import Path

from pegasus.checking.workers import WorkerPool
from pegasus.context import current, file_context, progress_bar, warn
from pegasus.course.catalogue import course, find_exercise
from pegasus.course.classes import folders
from pegasus.course.classes.alike import find_alike
from pegasus.course.classes.checks import cautions, refusal
from pegasus.course.classes.download import sort_out
from pegasus.course.classes.entries import Entry, open_download
from pegasus.course.classes.examiner import Examiner
from pegasus.course.classes.grades import Grades
from pegasus.course.classes.layout import Submission
from pegasus.course.classes.students import Student, students_of
from pegasus.course.classes.work import WorkReader
from pegasus.course.classes.worksheet import read_worksheet
from pegasus.course.exercise import Exercise
from pegasus.course.marking import Marker
from pegasus.errors import InputError, OptionError, Problem, quoted


def grade_class(
    path: Path,
    names: Sequence[str | PathLike[str]],
    worksheet: Path | None,
    column: str | None,
    seed: int,
) -> Grades:
    with file_context():
        if column is not None and not worksheet:
            raise OptionError("column", "is a column of the worksheet, so it needs `worksheet`")
        exercises, places = _exercises(names)
        sheet = read_worksheet(worksheet, column) if worksheet else None
        with open_download(path) as entries:
            entries = _without(entries, path, [*places, *filter(None, [worksheet])])
            named = folders.pattern_of([*course(), *(each.name for each in exercises)])
            download = sort_out(entries, named, path.resolve().name.removesuffix(".zip"))
            if cause := refusal(download, sheet, exercises):
                raise InputError(Problem(str(path), None, cause))
            students = students_of(download, sheet.roll if sheet else None)
            markers = [Marker(each, seed, answers=len(download.submissions)) for each in exercises]
            _mark(students, markers)
        students = [each for each in students if not _is_nobody(path, each)]
        for cause in cautions(download, students, named):
            warn(Problem(str(path), None, cause))
        alike = [each for marker in markers for each in find_alike(students, marker)]
        for each in alike:
            each.tell_students()
        return Grades(
            exercises, students, alike, sheet, download.system, path, set(current().inputs)
        )


def _exercises(names: Sequence[str | PathLike[str]]) -> tuple[list[Exercise], list[Path]]:
    if not names:
        raise OptionError("exercises", "is empty: name at least one")
    exercises, places = zip(*map(find_exercise, names), strict=True)
    for at, each in enumerate(exercises):
        if any(each.name == other.name for other in exercises[:at]):
            raise InputError(Problem(str(names[at]), None, "an exercise of this name is set twice"))
    return list(exercises), list(places)


def _without(entries: list[Entry], download: Path, paths: Sequence[Path]) -> list[Entry]:
    """Leave out the teacher's own files, where they are in the download's folder."""
    top = download.resolve()
    inner = [it.relative_to(top).parts for it in map(Path.resolve, paths) if top in it.parents]
    return [it for it in entries if not any(it.parts[: len(parts)] == parts for parts in inner)]


def _mark(students: Sequence[Student], markers: Sequence[Marker]) -> None:
    """Give each student their result. A group's work is marked once."""
    for marker in markers:
        marker.prepare()
    exercises = [each.exercise for each in markers]
    owners: defaultdict[Submission, list[Student]] = defaultdict(list)
    for student in students:
        if student.submission:
            owners[student.submission].append(student)
    works = (WorkReader(exercises).read(each.files) for each in owners)
    # A few small programs do not repay a worker's start.
    workers = len(owners) // (4 if any(each.replaces for each in exercises) else 10)
    with (
        WorkerPool(Examiner(markers).mark, workers) as pool,
        progress_bar(len(owners), "submissions") as progress,
    ):
        results = zip(owners.values(), pool.map(works), strict=True)
        for done, (team, result) in enumerate(results, 1):
            for student in team:
                student.take(result)
            progress(done)


def _is_nobody(path: Path, student: Student) -> bool:
    """Return whether a row is only some file beside the students' own, and warn if so."""
    submission, result = student.submission, student.result
    if student.rows or not (submission and submission.is_stray and result) or result.has_answers:
        return False
    cause = "is not named as a student's work is, and has no answer, so it has no row"
    warn(Problem(str(path), None, f"{quoted(submission.files[0].parts[0])} {cause}"))
    return True
