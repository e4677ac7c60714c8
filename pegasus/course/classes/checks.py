"""What is refused, and what is warned of, in a download as a whole."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from pegasus.course.classes import blackboard, canvas, folders
from pegasus.course.classes.download import Download, whole_class_in
from pegasus.course.classes.layout import Submission
from pegasus.course.classes.students import Student
from pegasus.course.classes.worksheet import Worksheet
from pegasus.course.exercise import Exercise
from pegasus.errors import quoted
from pegasus.wording import counted, with_and


def refusal(download: Download, sheet: Worksheet | None, exercises: Sequence[Exercise]) -> str:
    """Return why a download cannot be graded, or else nothing."""
    if not (found := download.submissions):
        return "there is no student's work in it"
    plain = [] if download.system else found
    classes = [(it, system) for it in plain if (system := whole_class_in(it.files))]
    if 2 * len(classes) >= len(found):
        name, system = quoted(classes[0][0].files[0].parts[0]), classes[0][1]
        return f"{name} in it has a whole class's work from {system}: grade that by itself"
    if sheet and download.system == blackboard.NAME:
        return "no upload can be written for Blackboard: leave out the worksheet, and use marks.csv"
    if sheet and download.system not in ("", sheet.roll.system):
        return f"it is from {download.system}, but the worksheet is from {sheet.roll.system}"
    if sheet and not any(step.points for each in exercises for step in each.steps):
        return "its exercises are worth no points, so no grade can be scaled"
    return ""


def cautions(
    download: Download, students: Sequence[Student], exercises: re.Pattern[str]
) -> Iterator[str]:
    """Yield the signs that several students may have been taken for one, and the like."""
    first, *others = download.submissions
    is_guessed = download.system in ("", canvas.NAME)  # other names can pass for Canvas's
    if is_guessed and not others and sum(bool(each.opener) for each in first.files) > 1:
        advice = "If they are several students', give each a file or a folder at the top"
        yield f"all its files are taken as the work of one student, {quoted(first.id)}. {advice}"
    elif nests := [
        it for it in download.submissions if not download.system and _nests(it, exercises)
    ]:
        names = with_and([quoted(each.id) for each in nests], 5)
        advice = "If those are students' folders, move them to the top"
        yield f"each of these is taken as one student, but has several folders: {names}. {advice}"
    if any(each.rows for each in students) and not any(it.rows and it.marks for it in students):
        yield "none of its students is in the worksheet. Are both of one assignment?"
    typed = [it for it in students if it.marks and not canvas.takes_back(it.feedback)]
    if download.system == canvas.NAME and typed:
        whom = f"{counted(len(typed), 'student')} ({with_and([it.label for it in typed], 5)})"
        yield f"Canvas takes feedback only for a named student's upload: send it to {whom}"


def _nests(submission: Submission, exercises: re.Pattern[str]) -> bool:
    """Return whether it has files in several folders that are not named for exercises."""
    inner = (it.at(it.parts[1]) for it in submission.files if it.parts[2:] and not it.is_litter)
    return len({folders.student_of(each, exercises) for each in inner} - {""}) > 1
