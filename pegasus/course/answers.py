"""Reading the answers in a file, which has source, saved work, a hand-in or share links."""

from __future__ import annotations

import re
import zlib
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path, PurePath
from typing import Any

from pegasus.computer.tape.files import as_text
from pegasus.course.exercise import Exercise, Source
from pegasus.course.handed_in import HandedIn
from pegasus.course.links import ORDER_LINE, linked_works, saved_works
from pegasus.course.typed_page import TypedPage
from pegasus.errors import InputError, Problem, quoted
from pegasus.files import note_inputs, reporting_os_errors
from pegasus.formats.values import BadValue
from pegasus.reconstruction.program import railway_sources
from pegasus.wording import with_and

MAX_ANSWER_BYTES = 2 * 2**20
MAX_ANSWERS = 50  # from one student to one exercise

_ADVICE = ": paste a link into a plain text file, or ask for it again"
_AS_TEXT = "save the source as plain text"
_STATEMENT = re.compile(  # even one that is wrongly typed, but not a greeting or a name
    r"\s*+\w++\s*+:\s*+(?:[;#]|$)"  # a label
    r"|\s*+(?:\w++\s*+:\s*+)?[.+-]\s*+[^\s.-]"  # a directive, or a word of data
    r"|[^;#]*?(?:=|\s\d{2,3}\b|\s\d\s++\w?\d)"  # a definition, or an order
)
_OTHER_KINDS = {  # by suffix, and then by how the file begins, since it may have been renamed
    (".docx", ".doc", ".odt", ".pages"): f"it is a word processor's document: {_AS_TEXT}",
    (".rtf", b"{\\rtf"): f"it is rich text (RTF): {_AS_TEXT}",
    (".pdf", b"%PDF-"): f"it is a PDF: {_AS_TEXT}",
    (".png", ".jpg", ".jpeg", ".heic"): f"it is a picture: {_AS_TEXT}",
    (".rar", ".7z", ".tar", ".gz", ".tgz"): "it is an archive, but not a zip: make a zip",
    (".xlsx", ".xls", ".ods", ".pptx"): f"it is a spreadsheet or slides: {_AS_TEXT}",
    (".zip", b"PK\x03\x04"): "it is a zip archive: unpack it, or give it to `pegasus grade`",
}


@dataclass(frozen=True)
class Answer:
    """Bare source, or a piece of work as docs/saved-work.md has it."""

    file: str
    kind: str | None  # that of the work. Bare source has none
    form: Mapping[str, str]
    is_link: bool = False

    @property
    def exercise(self) -> str:
        """The exercise that it says it answers, if it says."""
        return self.form.get("exercise", "")

    @cached_property
    def is_prose(self) -> bool:
        """Whether it is text with no sign of being a program, which would have two orders."""
        return self._is_bare_text and len(ORDER_LINE.findall(self.form["source"])) < 2

    def why_not_for(self, exercise: Exercise) -> str:
        """Return why it cannot be an answer to an exercise, or else nothing."""
        if self.exercise not in ("", exercise.name):
            return f"it answers {quoted(self.exercise)}, and not {quoted(exercise.name)}"
        if self._field(exercise) not in self.form:
            return f"it does not hold {exercise.replaces or 'a program'}"
        return ""

    def source(self, exercise: Exercise) -> Source:
        is_a_message = self._is_bare_text and not self.is_prose
        return Source(self.file, self._body if is_a_message else self.form[self._field(exercise)])

    def warnings(self, exercise: Exercise) -> list[Problem]:
        others = [it for it in railway_sources() if it in self.form and it != self._field(exercise)]
        if others:
            return [Problem(self.file, None, f"its changes to {', '.join(others)} are not marked")]
        text = self.form["source"].strip() if self._is_bare_text else ""
        if text and (self.is_prose or "#share=" in text):
            cause = "it has no link outside a comment, so is read as source"
            return [Problem(self.file, None, cause)]
        return []

    @cached_property
    def _body(self) -> str:
        return _without_greetings(self.form["source"])

    @property
    def _is_bare_text(self) -> bool:
        return self.kind is None and PurePath(self.file).suffix.lower() != ".peg"

    def _field(self, exercise: Exercise) -> str:
        return "source" if self.kind in (None, "program") else exercise.replaces


def read_answers(handed_in: HandedIn, exercise: Exercise) -> list[Answer]:
    """Return a file's or a link's answers to one exercise. Raise InputError if it has none."""
    try:
        if handed_in.fault:
            raise BadValue(handed_in.fault)
        if handed_in.is_link:
            return _those_for(exercise, _answers_in_text(handed_in.given, handed_in.name))
        note_inputs([path := Path(handed_in.given)])
        with reporting_os_errors(path, "read"), path.open("rb") as file:
            data = file.read(MAX_ANSWER_BYTES + 1)
        return _those_for(exercise, answers_in(data, handed_in.name))
    except BadValue as cause:
        raise InputError(Problem(handed_in.name, None, str(cause))) from None


def answers_in(data: bytes, file: str) -> list[Answer]:
    """Return all the answers in a file. Raise BadValue if it cannot be read."""
    for signs, cause in _OTHER_KINDS.items():
        starts = tuple(each for each in signs if isinstance(each, bytes))
        if data.startswith(starts) or (PurePath(file).suffix.lower() in signs and b"\0" in data):
            raise BadValue(cause)
    if len(data) > MAX_ANSWER_BYTES:
        raise BadValue(f"it is larger than {MAX_ANSWER_BYTES >> 20} MB, the limit for an answer")
    try:
        return _answers_in_text(as_text(data, file, errors="replace"), file)
    except InputError:
        raise BadValue(f"it is not text: {_AS_TEXT}, in UTF-8") from None


def _answers_in_text(text: str, file: str) -> list[Answer]:
    suffix, addresses, works = PurePath(file).suffix.lower(), [], []
    try:
        if suffix in (".html", ".htm"):
            page = TypedPage(text)
            text, addresses = page.text, page.addresses
        if text.lstrip().startswith("{"):
            return [_as_answer(work, file) for work in saved_works(text)]
        if suffix != ".peg" or re.match(r"\s*+(https?:/|#share=)", text):
            works = linked_works("\n".join([*addresses, text]), file)
        linked = [_as_answer(work, file, is_link=True) for work in works]
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError, zlib.error):
        raise BadValue("this link or saved work is damaged or cut short" + _ADVICE) from None
    return linked or [Answer(file, None, {"source": text})]


def _without_greetings(text: str) -> str:
    """Blank the lines of words that come before the first statement, and after the last."""
    lines = text.split("\n")
    statements = [at for at, line in enumerate(lines) if _STATEMENT.match(line)]
    first, last = min(statements, default=0), max(statements, default=len(lines))
    return "\n".join(line * (first <= at <= last) for at, line in enumerate(lines))


def _as_answer(work: Any, file: str, is_link: bool = False) -> Answer:
    if not all(isinstance(each, str) for each in (work["kind"], *work["form"].values())):
        raise TypeError
    return Answer(file, work["kind"], work["form"], is_link)


def _those_for(exercise: Exercise, answers: list[Answer]) -> list[Answer]:
    ours = [each for each in answers if not each.why_not_for(exercise)]
    if not ours and len(answers) == 1:
        raise BadValue(answers[0].why_not_for(exercise))
    if not ours:
        others = list(dict.fromkeys(quoted(each.exercise) for each in answers if each.exercise))
        only = f", but only to {with_and(others, 5)}" if others else ""
        raise BadValue(f"it has no answer to {quoted(exercise.name)}{only}")
    if ours[1:] and ours[0].is_link:  # a message may quote someone else's
        raise BadValue(f"it has {len(ours)} different links: put each in a file of its own")
    if ours[MAX_ANSWERS:]:
        raise BadValue(f"it has more than {MAX_ANSWERS} answers to this exercise, the limit")
    return ours
