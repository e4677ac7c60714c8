"""Grading a class: reading its download and its worksheet, and marking on all the cores."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from os import PathLike
from pathlib import Path

from pegasus.checking.workers import WorkerPool
from pegasus.context import current, file_context, progress_bar, warn
from pegasus.course.catalogue import find_exercise
from pegasus.course.classes import blackboard, canvas
from pegasus.course.classes.download import Download, sort_out
from pegasus.course.classes.entries import Entry, open_download
from pegasus.course.classes.examiner import Examiner, Result
from pegasus.course.classes.grades import Grades
from pegasus.course.classes.layout import Submission, pattern_for
from pegasus.course.classes.sameness import fingerprint
from pegasus.course.classes.students import Alike, Concern, Student, students_of
from pegasus.course.classes.work import WorkReader
from pegasus.course.classes.worksheet import Worksheet, read_worksheet
from pegasus.course.exercise import Exercise, Source
from pegasus.course.marking import Marker
from pegasus.errors import InputError, OptionError, Problem, quoted
from pegasus.wording import counted, with_and

MAX_SAME_AS = 20  # names in one row. The class's page has them all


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
        exercises, folders = _exercises(names)
        sheet = read_worksheet(worksheet, column) if worksheet else None
        with open_download(path) as entries:
            entries = _without(entries, path, [*folders, *filter(None, [worksheet])])
            named = pattern_for(each.name for each in exercises)
            download = sort_out(entries, named, path.resolve().name.removesuffix(".zip"))
            _check(path, download, sheet, exercises)
            students = students_of(download, sheet.roll if sheet else None)
            markers = [Marker(each, seed, answers=len(download.submissions)) for each in exercises]
            _mark(students, markers)
        students = [each for each in students if not _is_nobody(path, each)]
        _warn_of_the_whole(path, download, students, sheet)
        alike = [each for marker in markers for each in _compare(students, marker)]
        return Grades(exercises, students, alike, sheet, path, set(current().inputs))


def _exercises(names: Sequence[str | PathLike[str]]) -> tuple[list[Exercise], list[Path]]:
    if not names:
        raise OptionError("exercises", "is empty: name at least one")
    exercises, folders = zip(*map(find_exercise, names), strict=True)
    for at, each in enumerate(exercises):
        if any(each.name == other.name for other in exercises[:at]):
            raise InputError(Problem(str(names[at]), None, "an exercise of this name is set twice"))
    return list(exercises), list(folders)


def _without(entries: list[Entry], download: Path, paths: Sequence[Path]) -> list[Entry]:
    """Leave out the teacher's own files, where they are in the download's folder."""
    top = download.resolve()
    inner = [it.relative_to(top).parts for it in map(Path.resolve, paths) if top in it.parents]
    return [it for it in entries if not any(it.parts[: len(parts)] == parts for parts in inner)]


def _check(
    path: Path, download: Download, sheet: Worksheet | None, exercises: Sequence[Exercise]
) -> None:
    cause = ""
    if not download.submissions:
        cause = "there is no student's work in it"
    elif sheet and download.system == blackboard.NAME:
        cause = (
            "no upload can be written for Blackboard: leave out the worksheet, and use marks.csv"
        )
    elif sheet and download.system not in ("", sheet.roll.system):
        cause = f"it is from {download.system}, but the worksheet is from {sheet.roll.system}"
    elif sheet and not any(step.points for each in exercises for step in each.steps):
        cause = "its exercises are worth no points, so no grade can be scaled"
    if cause:
        raise InputError(Problem(str(path), None, cause))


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
        for done, (team, result) in enumerate(
            zip(owners.values(), pool.map(works), strict=True), 1
        ):
            for student in team:
                _take(student, result)
            progress(done)


def _take(student: Student, result: Result) -> None:
    student.result = result
    if not result.has_answers:
        student.flag(Concern.UNREADABLE, "No answer was found in what was handed in.")
    elif result.unread and not all(result.marks.values()):
        student.flag(Concern.UNREADABLE)
    student.notes += [*result.unread, *(() if all(result.marks.values()) else result.passed_over)]
    for name, mark in result.marks.items() if result.has_answers else ():
        if not mark.file:
            student.notes.append(f"No answer to {name}.")
        elif not (mark.passed or mark.failure):
            student.notes.append(f"The answer to {name} does not assemble.")
        elif any(each.mends_all for each in mark.faults or ()):
            student.notes.append(f"The answer to {name} is one order from right.")


def _is_nobody(path: Path, student: Student) -> bool:
    """Return whether a row is only some file beside the students' own, and warn if so."""
    submission, result = student.submission, student.result
    if student.rows or not (submission and submission.is_stray and result) or result.has_answers:
        return False
    cause = "is not named as a student's work is, and has no answer, so it has no row"
    warn(Problem(str(path), None, f"{quoted(submission.files[0].parts[0])} {cause}"))
    return True


def _warn_of_the_whole(
    path: Path, download: Download, students: Sequence[Student], sheet: Worksheet | None
) -> None:
    causes = []
    only = download.submissions
    if not (download.system or only[1:]) and sum(bool(it.opener) for it in only[0].files) > 1:
        advice = "If that is the whole class, give that folder as the download"
        causes.append(
            f"all of it is taken as the work of one student, {quoted(only[0].id)}. {advice}"
        )
    if sheet and not any(each.rows and each.submission for each in students):
        causes.append("none of its students is in the worksheet. Are both of one assignment?")
    typed = [it for it in students if it.submission and not canvas.takes_back(it.feedback)]
    if download.system == canvas.NAME and typed:
        whom = f"{counted(len(typed), 'student')} ({with_and([it.label for it in typed], 5)})"
        causes.append(f"Canvas takes feedback only for a named student's upload: send it to {whom}")
    for cause in causes:
        warn(Problem(str(path), None, cause))


def _compare(students: Sequence[Student], marker: Marker) -> list[Alike]:
    """Find the sets of answers that have the same orders, and tell each row of the others."""
    name, solution = marker.exercise.name, marker.exercise.solution
    solutions = fingerprint(marker, solution) if isinstance(solution, Source) else None
    sets: defaultdict[bytes, list[Student]] = defaultdict(list)
    for student in students:
        if key := student.result and student.result.fingerprints.get(name):
            sets[key].append(student)
    alike = [
        Alike(name, members, key == solutions)
        for key, members in sets.items()
        if key == solutions or len({each.submission for each in members}) > 1
    ]
    for each in alike:
        for student in each.students:
            others = [it for it in each.students if it.submission is not student.submission]
            listed = ["solution"] * each.is_the_solution + [it.label for it in others[:MAX_SAME_AS]]
            student.same_as += [it for it in listed if it not in student.same_as]
            whose = ["the solution"] * each.is_the_solution
            whose += [counted(len(others), "other")] * bool(others)
            student.flag(
                Concern.SAME, f"The answer to {name} has the orders of {with_and(whose, 2)}."
            )
    return alike
