"""Making a class's download, as each system gives it, and reading what `grade` makes of it."""

import csv
import io
import json
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

from visiting import link

from pegasus.course.catalogue import SHIPPED, all_exercises


def solution(exercise):
    return (SHIPPED / exercise / "solution.peg").read_text("utf-8")


RIGHT = solution("count-up")
PARTLY = "16 1 00\n0 2 40\nagain: 1 2 41\n16 2 10\n1 1 43\nagain 1 61\n0 0 77\n"  # 2 of 3
WRONG = "16 1 00\n16 1 10\n16 1 10\n0 0 77\n"
ADDS = solution("add-two-digits")
WORD = b"PK\x03\x04\0\0\xff\xfe" * 9
MOODLE = (
    "Identifier,Full name,Email address,Status,Grade,Maximum Grade,Grade can be changed,"
    "Last modified (submission),Last modified (grade),Feedback comments"
)


def work(exercise, text):
    file = all_exercises()[exercise].replaces
    form = {"exercise": exercise, file or "source": text}
    return {"kind": "changes" if file else "program", "form": form}


def address(exercise, text):
    return "https://example.org/class/" + link(work(exercise, text))


def hand_in(*answers, version=1):
    works = [work(*each) for each in answers]
    return json.dumps({"format": "pegasus hand-in", "version": version, "answers": works})


def typed(text):
    """Return source as a web editor saves it."""
    return "".join(f"<p>{line.replace('  ', '&nbsp; ') or '<br>'}</p>" for line in text.split("\n"))


def zipped(files):
    with ZipFile(packed := io.BytesIO(), "w", ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return packed.getvalue()


def save(files, as_zip=True):
    """Write a download, in which a name that ends in a slash is a folder. Return its name."""
    if as_zip:
        Path("class.zip").write_bytes(zipped(files))
        return "class.zip"
    for name, data in files.items():
        path = Path("class", name)
        (path if name.endswith("/") else path.parent).mkdir(parents=True, exist_ok=True)
        if not name.endswith("/"):
            path.write_bytes(data.encode() if isinstance(data, str) else data)
    return "class"


def moodle_folder(number, plugin="file", name=None):
    return f"{name or f'Student {number}'}_{number}_assignsubmission_{plugin}"


def moodle_row(number, name=None, status="Submitted for grading", grade="", comment=""):
    cells = f"Participant {number}", name or f"Student {number}", f"s{number}@example.org", status
    csv.writer(text := io.StringIO()).writerow([*cells, grade, "100.00", "Yes", "-", "-", comment])
    return text.getvalue().removesuffix("\r\n")


def table(path, delimiter=","):
    with Path(path).open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file, delimiter=delimiter))


class Graded:
    """What the command has written and said."""

    def __init__(self, done, folder="out"):
        self.summary, self.warnings, self.folder = done.stdout, done.stderr, Path(folder)
        header, *rows = table(self.folder / "marks.csv")
        self.rows = {row[0]: dict(zip(header, row, strict=True)) for row in rows}
        assert len(self.rows) == len(rows), "a student has two rows"
        with ZipFile(self.folder / "feedback.zip") as archive:
            names = archive.namelist()
            self.feedback = {name: archive.read(name).decode("utf-8-sig") for name in names}
        assert len(self.feedback) == len(names)
        self.page = (self.folder / "class.html").read_text("utf-8")

    def column(self, heading):
        return {number: row[heading] for number, row in self.rows.items()}

    @property
    def totals(self):
        return self.column("total")

    def changes(self, delimiter=","):
        """Return each cell of the upload that differs, by its row's first cell and its column."""
        old, new = table("sheet.csv", delimiter), table(self.folder / "upload.csv", delimiter)
        return {
            (before[0], at): cell
            for before, after in zip(old, new, strict=True)
            for at, (was, cell) in enumerate(zip(before, after, strict=True))
            if was != cell
        }


def grade(pegasus, files, sheet=None, options="count-up", as_zip=True):
    if sheet is not None:
        Path("sheet.csv").write_bytes(sheet if isinstance(sheet, bytes) else sheet.encode())
        options += " --worksheet sheet.csv"
    return Graded(pegasus(f"grade {save(files, as_zip)} {options} -o out"))
