"""A graded class as its teacher has it: its rows, a summary, and the files to write."""

from __future__ import annotations

from collections.abc import Sequence
from os import PathLike
from pathlib import Path

from pegasus.context import file_context, warn
from pegasus.course.classes.alike import Alike
from pegasus.course.classes.feedback import comment, feedback_zip
from pegasus.course.classes.layout import number_in
from pegasus.course.classes.page import class_page
from pegasus.course.classes.students import Concern, Student, median_total
from pegasus.course.classes.worksheet import Worksheet
from pegasus.course.exercise import Exercise
from pegasus.course.marks import total_of
from pegasus.errors import InputError, Problem, as_path, printable, quoted
from pegasus.files import check_outputs, note_inputs, write_folder
from pegasus.formats.cells import write_csv
from pegasus.formats.results import escape_formula
from pegasus.wording import counted

MARKS, UPLOAD, FEEDBACK_ZIP, PAGE = "marks.csv", "upload.csv", "feedback.zip", "class.html"

_MAX_NAMED = 12  # students, under each heading of the summary


class Grades:
    """Every student's marks for some exercises."""

    def __init__(
        self,
        exercises: Sequence[Exercise],
        students: list[Student],
        alike: Sequence[Alike],
        worksheet: Worksheet | None,
        system: str,
        download: Path,
        inputs: set[Path | int],
    ) -> None:
        self.students = students
        self.out_of = total_of(step.points for each in exercises for step in each.steps)
        self._exercises, self._alike, self._worksheet = exercises, alike, worksheet
        self._system, self._download, self._inputs = system, download.absolute(), inputs
        self._upload = self._filled(worksheet) if worksheet else None

    def __repr__(self) -> str:
        return f"<Grades of {counted(len(self.students), 'student')}, out of {self.out_of}>"

    def __str__(self) -> str:
        marked = [each for each in self.students if each.marks]
        layout = f"{self._system}'s" if self._system else "a file or a folder for each student"
        lines = [f"The download is read as {layout}."]
        if roll := self._worksheet and self._worksheet.roll:
            lines += [
                f"The upload has the grades under {quoted(roll.heading)}, out of {roll.maximum}."
            ]
        lines += [
            f"{len(marked):,} of {counted(len(self.students), 'student')} handed in work."
            f" The median is {median_total(marked)} of {self.out_of}."
        ]
        names = [printable(each.name) for each in self._exercises]
        for name, exercise in zip(names, self._exercises, strict=True):
            passed = sum(each.marks[exercise.name].passed for each in marked)
            lines.append(f"  {name:{max(map(len, names))}}  {passed:,} passed")
        for concern, students in self._concerns().items():
            lines += ["", f"{concern.value} ({len(students):,}):"]
            lines += [f"  {each.label}" for each in students[:_MAX_NAMED]]
            lines += [f"  and {len(students) - _MAX_NAMED:,} more"] * bool(students[_MAX_NAMED:])
        return "\n".join(lines)

    def write(self, folder: str | PathLike[str]) -> list[Path]:
        """Write the marks, any upload, the feedback and the class's page. Return the files."""
        folder = as_path("folder", folder)
        page = class_page(
            self._exercises, self.out_of, self.students, self._concerns(), self._alike
        )
        files = {MARKS: self._marks(), **({UPLOAD: self._upload} if self._upload else {})}
        files |= {FEEDBACK_ZIP: feedback_zip(self._exercises, self.students), PAGE: page}
        with file_context():
            note_inputs(self._inputs)
            check_folder(folder, self._download, bool(self._upload))
            write_folder(folder, files)
        if not self._upload and (folder / UPLOAD).exists():
            warn(Problem(str(folder / UPLOAD), None, "it is older, and does not have these marks"))
        return [folder / name for name in files]

    def _concerns(self) -> dict[Concern, list[Student]]:
        found = {it: [each for each in self.students if it in each.concerns] for it in Concern}
        return {concern: students for concern, students in found.items() if students}

    def _marks(self) -> bytes:
        """Return the gradebook. Excel needs the byte-order mark to read accents."""
        names = [each.name for each in self._exercises]
        last = "total", "out_of", "late", "same_as", "note"
        rows = [["id", "name", *map(escape_formula, names), *last]]
        for each in self.students:
            scores = [each.marks[name].score if each.marks else None for name in names]
            figures = ["" if it is None else str(it) for it in (*scores, each.total, self.out_of)]
            texts = each.id, each.name, "; ".join(each.same_as), " ".join(each.notes)
            number, name, same_as, note = map(escape_formula, texts)
            rows.append([number, name, *figures, "true" * each.late, same_as, note])
        return write_csv(rows).encode("utf-8-sig", "replace")

    def _filled(self, sheet: Worksheet) -> bytes:
        """Return the upload, and note in each row what has become of a grade that was there."""
        grades, comments = {}, {}
        for student in self.students:
            if not (result := student.result):
                continue
            new = sheet.scaled(result.score / self.out_of)
            for row in student.rows:
                old = sheet.grade_at(row)
                # It may be EX, for excused, or the teacher may have marked what we cannot read.
                if old and (number_in(old) is None or not result.has_answers):
                    student.flag(Concern.REGRADED, f"The upload keeps the grade {quoted(old)}.")
                    continue
                if old and number_in(old) != number_in(new):
                    student.flag(Concern.REGRADED, f"The upload has {new} in place of {old}.")
                grades[row], comments[row] = new, comment(student)
        return sheet.filled(grades, comments)


def check_folder(folder: Path, download: Path, has_upload: bool) -> None:
    """Raise InputError if a class's files may not be written in a folder."""
    if folder.resolve().is_relative_to(download.resolve()) and download.is_dir():
        cause = "it is within the download, where it would pass for a student: choose another"
        raise InputError(Problem(str(folder), None, cause))
    names = [MARKS, FEEDBACK_ZIP, PAGE, *[UPLOAD] * has_upload]
    check_outputs([folder / name for name in names], make_folders=True)
