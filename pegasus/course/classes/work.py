"""Reading one student's files, and the zips among them, to find their answers."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from io import BytesIO
from zipfile import ZipFile

from pegasus.context import file_context
from pegasus.course.answers import MAX_ANSWER_BYTES, Answer, answers_in
from pegasus.course.classes.download import whole_class_in
from pegasus.course.classes.entries import Entry, in_zip
from pegasus.course.exercise import Exercise, Source
from pegasus.course.exercise_files import SETTINGS
from pegasus.errors import Problem, printable
from pegasus.files import ZIP_DAMAGE
from pegasus.formats.values import BadValue

MAX_FILES = 5000
MAX_BYTES = 100 * 2**20  # that are read, with a zip counted both packed and unpacked
MAX_ZIP_DEPTH = 3
MAX_TEXT = 4 * 2**20  # characters, of all the answers

_MEMBER = b"PK\x01\x02"  # which begins each file's entry in a zip's directory
_LIKELY = (".peg", ".json", ".html", ".txt")


@dataclass
class Work:
    """All that has come of reading a student's files."""

    answers: list[Answer] = field(default_factory=list)
    unread: list[Problem] = field(default_factory=list)  # each of which may have held an answer
    passed_over: list[Problem] = field(default_factory=list)


class WorkReader:
    """Reads one student's files, within limits that no zip can get round."""

    def __init__(self, exercises: Sequence[Exercise]) -> None:
        self._solutions = {it.solution.text for it in exercises if isinstance(it.solution, Source)}
        self._files, self._bytes, self._text, self._work = MAX_FILES, MAX_BYTES, MAX_TEXT, Work()

    def read(self, files: Iterable[Entry]) -> Work:
        with file_context(warn=self._work.unread.append):
            self._read_all(files, 0)
        return self._work

    def _read_all(self, entries: Iterable[Entry], depth: int) -> None:
        files = [each for each in entries if (each.opener or each.fault) and not each.is_litter]
        if system := whole_class_in(files):
            cause = f"it has a whole class's work from {system}, so grade it by itself"
            self._work.unread.append(Problem(printable(files[0].parts[0]), None, cause))
            return
        copies = {it.parts[:-1] for it in files if it.parts[-1:] in ((SETTINGS,), ("start.peg",))}
        # So that pictures and the like do not use up the limits first.
        for file in sorted(files, key=lambda each: not each.name.lower().endswith(_LIKELY)):
            name = printable(file.name)
            if min(self._files, self._bytes, self._text) <= 0:
                cause = "it and any more are past the limits for one student's files"
                self._work.unread.insert(0, Problem(name, None, cause))
                return
            self._files -= 1
            try:
                if name.lower().endswith(".zip"):
                    self._read_all(self._unzipped(file, depth), depth + 1)
                else:
                    self._read_file(file, name, is_in_a_copy=file.parts[:-1] in copies)
            except BadValue as error:
                self._work.unread.append(Problem(name, None, str(error)))

    def _read_file(self, file: Entry, name: str, is_in_a_copy: bool) -> None:
        """A student may hand in their copy of the exercise, which has its task and solution."""
        if is_in_a_copy and file.parts[-1] in (SETTINGS, "task.md"):
            return
        self._bytes -= min(file.size, MAX_ANSWER_BYTES)
        if not (data := file.read(MAX_ANSWER_BYTES)).strip():
            raise BadValue("it is empty")
        for answer in answers_in(data, name):
            is_given = is_in_a_copy and file.parts[-1] == "solution.peg"
            if is_given and answer.form.get("source") in self._solutions:
                self._work.passed_over.append(Problem(name, None, "it came with the exercise"))
            elif answer.is_prose:
                self._work.passed_over.append(Problem(name, None, "it has no orders and no link"))
            else:
                self._text -= 100 + sum(len(key) + len(text) for key, text in answer.form.items())
                self._work.answers.append(answer)

    def _unzipped(self, file: Entry, depth: int) -> Iterator[Entry]:
        if depth >= MAX_ZIP_DEPTH:
            raise BadValue(f"zips are nested more than {MAX_ZIP_DEPTH} deep here")
        if file.size > self._bytes:
            raise BadValue(f"with it, the work is larger than {MAX_BYTES >> 20} MB, the limit")
        self._bytes -= file.size
        data = file.read(file.size)
        if data.count(_MEMBER) > 10 * MAX_FILES:  # before the whole directory is in memory
            raise BadValue(f"it has more than {10 * MAX_FILES:,} files, which is the limit")
        try:
            entries = list(in_zip(ZipFile(BytesIO(data))))
        except (*ZIP_DAMAGE, OSError, OverflowError):
            raise BadValue("it is not a whole zip") from None
        # Here a path with `..` leaves no doubt of whose the file is.
        return (replace(each, parts=(*file.parts, *each.parts), fault="") for each in entries)
