"""A student's row in the gradebook, and making those rows from the download and the worksheet."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum
from statistics import median

from pegasus.course.classes import canvas, folders, moodle
from pegasus.course.classes.download import Download
from pegasus.course.classes.examiner import Result
from pegasus.course.classes.layout import Enrolled, Roll, Submission
from pegasus.course.marks import Mark, total_of
from pegasus.errors import printable, quoted


class Concern(Enum):
    """Why a student needs the teacher's eye."""

    UNREADABLE = "Work that could not be read"
    UNASSEMBLED = "An answer that does not assemble"
    NO_WORK = "No work"
    UNKNOWN = "Not in the worksheet"
    RENAMED = "Another name in the worksheet"
    SAME = "The same orders as another"
    REGRADED = "Had a grade already"


@dataclass(eq=False)
class Student:
    id: str
    name: str
    late: bool = False
    same_as: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)  # for the teacher
    concerns: set[Concern] = field(default_factory=set, repr=False)
    rows: list[int] = field(default_factory=list, repr=False)  # of the worksheet
    feedback: str = field(default="", repr=False)  # the path of their file in the zip
    submission: Submission | None = field(default=None, repr=False)
    result: Result | None = field(default=None, repr=False)

    @property
    def marks(self) -> dict[str, Mark]:
        """Each exercise's mark, by its name. There are none if nothing was handed in."""
        return self.result.marks if self.result else {}

    @property
    def total(self) -> float | None:
        return self.result.score if self.result else None

    @property
    def label(self) -> str:
        """What they are called in a list, where two may have one name."""
        name, number = printable(self.name), printable(self.id)
        return number if name in ("", number) else f"{name} ({number})"

    def flag(self, concern: Concern, note: str = "") -> None:
        self.concerns.add(concern)
        self.notes += [note] if note else []

    def take(self, result: Result) -> None:
        """Keep what their work has earned, and note what the teacher should know of it."""
        self.result = result
        if not result.has_answers:
            self.flag(Concern.UNREADABLE, "No answer was found in what was handed in.")
        elif result.unread and not result.passed:
            self.flag(Concern.UNREADABLE)
        self.notes += result.remarks or result.unread
        for name, mark in result.marks.items() if result.has_answers else ():
            if not mark.file:
                self.notes.append(f"No answer to {name}.")
            elif mark.is_refused:
                self.flag(Concern.UNASSEMBLED, f"The answer to {name} does not assemble.")
            elif mark.is_one_order_from_right:
                self.notes.append(f"The answer to {name} is one order from right.")


def median_total(students: Iterable[Student]) -> float:
    """Return the median of those who have handed in work."""
    return total_of([median([each.total for each in students if each.total is not None] or [0])])


def students_of(download: Download, roll: Roll | None) -> list[Student]:
    """Return one row for each student: those in the worksheet, in its order, and then the rest."""
    enrolled: dict[str, Student] = {}
    for each in roll.students if roll else ():
        student = enrolled.setdefault(each.id, Student(each.id, each.name, feedback=each.feedback))
        student.rows.append(each.row)
        student.late |= each.is_late
        student.notes += each.notes
    whose, others = _owners(download, roll) if roll else {}, dict[str, Student]()
    # Where there are groups, Moodle would take a participant's number for a group's.
    has_groups = any(each.is_group for each in download.submissions) or bool(
        roll and roll.has_groups
    )
    for submission in download.submissions:
        owners = [enrolled[each.id] for each in whose.get(submission, ())]
        if not owners:
            # Its number may be a group's, and so also a participant's.
            key = submission.name if submission.id in enrolled else submission.id
            key += " (unknown)" * (key in enrolled)
            owners = [others.setdefault(key, Student(key, "", feedback=submission.feedback))]
            if roll and not owners[0].concerns:
                owners[0].flag(Concern.UNKNOWN, "Not in the worksheet, so not in the upload.")
        for student in dict.fromkeys(owners):
            if has_groups or (download.system and not submission.is_stray):
                student.feedback = submission.feedback
            _give(student, submission)
    for student in enrolled.values():
        if not student.submission:
            student.flag(Concern.NO_WORK, "Nothing was handed in.")
    return [*enrolled.values(), *others.values()]


def _owners(download: Download, roll: Roll) -> Mapping[Submission, Sequence[Enrolled]]:
    plain = [each for each in download.submissions if each.is_stray or not download.system]
    named = [each for each in download.submissions if download.system and not each.is_stray]
    owners = moodle.owners if roll.system == moodle.NAME else canvas.owners
    return {**owners(named, roll), **folders.owners(plain, roll)}


def _give(student: Student, submission: Submission) -> None:
    if submission.is_group and student.rows:
        student.notes.append(f"The work is that of the group {quoted(submission.name)}.")
    else:
        student.name = student.name or submission.name
    if submission.is_renamed:
        student.flag(Concern.RENAMED, f"The download calls them {quoted(submission.name)}.")
    student.late |= submission.is_late
    student.notes += submission.notes
    if earlier := student.submission:  # a copy, since a group's is shared
        submission = replace(earlier, files=[*earlier.files, *submission.files])
    student.submission = submission
