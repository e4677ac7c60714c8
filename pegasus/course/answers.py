"""Reading one answer, which is source, saved work or a share link, and marking it."""

from __future__ import annotations

import re
import zlib
from pathlib import Path, PurePath

from pegasus.computer.tape.files import as_text
from pegasus.context import file_context, warn
from pegasus.course.exercise import Exercise, Source
from pegasus.course.handed_in import MAX_ANSWER_BYTES, TOO_LARGE, HandedIn
from pegasus.course.links import linked_work, saved_work
from pegasus.course.marking import Marker
from pegasus.course.marks import Mark
from pegasus.course.slices import finish
from pegasus.course.tutor import Tutor
from pegasus.course.typed_page import TypedPage
from pegasus.errors import InputError, Problem, quoted
from pegasus.files import note_inputs, reporting_os_errors
from pegasus.formats.values import BadValue
from pegasus.reconstruction.program import railway_sources

_ADVICE = ": paste a link into a plain text file, or ask for it again"
_AS_TEXT = "save the source as plain text"
_OTHER_KINDS = {  # by suffix, and then by how the file begins, since it may have been renamed
    (".docx", ".doc", ".odt", ".pages"): f"it is a word processor's document: {_AS_TEXT}",
    (".rtf", b"{\\rtf"): f"it is rich text (RTF): {_AS_TEXT}",
    (".pdf", b"%PDF-"): f"it is a PDF: {_AS_TEXT}",
    (".png", ".jpg", ".jpeg"): f"it is a picture: {_AS_TEXT}",
    (".zip", b"PK\x03\x04"): "it is a zip archive: unpack it, and mark what is in it",
}


def mark_answer(marker: Marker, tutor: Tutor | None, answer: HandedIn) -> Mark:
    """Mark one answer. Whatever is wrong with it is in the mark, and is not raised."""
    warnings: list[Problem] = []
    try:
        with file_context(warn=warnings.append):
            source = read_answer(answer, marker.exercise)
    except InputError as error:
        source = Source(answer.name, "")
        mark = Mark.refused(answer.name, marker.exercise.steps, "It cannot be read", error.problems)
    else:
        mark = finish(marker.mark(source)).with_warnings(warnings)
    return finish(tutor.explain(source, mark)) if tutor else mark


def read_answer(answer: HandedIn, exercise: Exercise) -> Source:
    try:
        if answer.fault:
            raise BadValue(answer.fault)
        text = answer.given if answer.is_link else _text_of(Path(answer.given))
        return Source(answer.name, _source_in(text, answer.name, exercise))
    except BadValue as cause:
        raise InputError(Problem(answer.name, None, str(cause))) from None


def _text_of(path: Path) -> str:
    note_inputs([path])
    with reporting_os_errors(path, "read"), path.open("rb") as file:
        data = file.read(MAX_ANSWER_BYTES + 1)
    if len(data) > MAX_ANSWER_BYTES:
        raise BadValue(TOO_LARGE)
    for signs, cause in _OTHER_KINDS.items():
        starts = tuple(each for each in signs if isinstance(each, bytes))
        if data.startswith(starts) or (path.suffix.lower() in signs and b"\0" in data):
            raise BadValue(cause)
    return as_text(data, str(path), errors="replace")


def _source_in(text: str, file: str, exercise: Exercise) -> str:
    suffix = PurePath(file).suffix.lower()
    try:
        if text.lstrip().startswith("{"):
            work = saved_work(text)
        elif suffix == ".peg" and not re.match(r"\s*+(https?:/|#share=)", text):
            return text
        elif suffix in (".html", ".htm"):
            page = TypedPage(text)
            if (work := linked_work("\n".join([*page.addresses, page.text]))) is None:
                return page.text
        elif (work := linked_work(text)) is None:
            if text.strip():
                warn(Problem(file, None, "it has no link outside a comment, so is read as source"))
            return text
        kind, form = work["kind"], work["form"]
        if not all(isinstance(each, str) for each in form.values()):
            raise TypeError
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError, zlib.error):
        raise BadValue("this link or saved work is damaged or cut short" + _ADVICE) from None
    if form.get("exercise") not in (None, "", exercise.name):
        raise BadValue(f"it answers {quoted(form['exercise'])}, and not {quoted(exercise.name)}")
    field = "source" if kind == "program" else exercise.replaces
    if field not in form:
        raise BadValue(f"it does not hold {exercise.replaces or 'a program'}")
    if others := [name for name in railway_sources() if name in form and name != field]:
        warn(Problem(file, None, f"its changes to {', '.join(others)} are not marked"))
    return str(form[field])
