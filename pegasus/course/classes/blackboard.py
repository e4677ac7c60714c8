"""Blackboard's download, with a receipt for each attempt. Only the latest attempt counts."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from functools import partial
from io import BytesIO

from pegasus.course.classes.entries import Entry
from pegasus.course.classes.layout import FEEDBACK, Submission
from pegasus.errors import InputError
from pegasus.files import decode_text
from pegasus.formats.values import BadValue

NAME = "Blackboard"
# The word "attempt" may be in another language.
PATTERN = re.compile(
    r"(?s)(?P<stem>(?P<who>.+?_.+?)_[^\W\d_]+_(?P<time>[0-9]{4}(?:-[0-9]{2}){5}))"
    r"(?:\.txt|_(?P<file>.+))"
)

_MAX_RECEIPT = 2**20  # bytes
_STUDENT = re.compile(r"[^:\n]*: *(.*) \((.+)\) *")  # on the receipt's first line


def submissions(entries: Iterable[Entry]) -> list[Submission]:
    attempts: defaultdict[str, dict[str, list[tuple[re.Match[str], Entry]]]] = defaultdict(dict)
    for entry in entries:
        match = PATTERN.fullmatch(entry.parts[0])
        assert match
        attempts[match["who"]].setdefault(match["time"], []).append((match, entry))
    # The assignment's name and a username may each have underscores.
    endings = Counter(who.rpartition("_")[2] for who in attempts)
    found = []
    for who, times in attempts.items():
        latest, ending = times[max(times)], who.rpartition("_")[2]
        username = ending if endings[ending] == 1 else who  # until a receipt settles it
        each = Submission(username, username, f"{latest[0][0]['stem']}_{FEEDBACK}")
        for match, entry in latest:
            if match["file"]:
                each.files.append(entry.at(match["file"], *entry.parts[1:]))
            else:
                _take_receipt(each, who, entry)
        if len(times) > 1:
            each.notes.append(f"Of {len(times)} attempts, only the latest is marked.")
        found.append(each)
    return found


def _take_receipt(submission: Submission, who: str, entry: Entry) -> None:
    """Take the student's name from a receipt, and any text that they typed."""
    text = _text(entry)
    student = _STUDENT.fullmatch(text.partition("\n")[0][:1000])
    if student and who.endswith(f"_{student[2]}"):
        submission.name, submission.id = student.groups()
    if typed := _typed(text):
        name = "typed.html" if re.search(r"(?i)<(p|br|div|pre)\b", typed) else "typed.txt"
        submission.files.append(Entry((name,), partial(_open_typed, entry)))
    elif not text:
        submission.files.append(Entry(("the receipt",), fault="it is not text, or is over 1 MB"))


def _text(receipt: Entry) -> str:
    try:
        data = receipt.read(_MAX_RECEIPT)
        return "" if data[_MAX_RECEIPT:] else decode_text(data, receipt.name, errors="replace")
    except (BadValue, InputError):
        return ""


def _typed(text: str) -> str:
    """Return the submission field. Of a translated receipt return all, since it may have a link."""
    _, label, rest = text.partition("\nSubmission Field:")
    if not label:
        return text * ("#share=" in text)
    typed = rest.rsplit("\nComments:", 1)[0].rsplit("\nFiles:", 1)[0].strip("\n")
    return "" if typed.strip().startswith("There is no student submission text") else typed


def _open_typed(receipt: Entry) -> BytesIO:
    """Read it again, so that a class's receipts are not all held at once."""
    return BytesIO(_typed(_text(receipt)).encode("utf-8-sig"))
