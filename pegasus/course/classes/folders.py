"""A download with a file or a folder for each student, named after them."""

from __future__ import annotations

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Sequence

from pegasus.course.classes.entries import Entry
from pegasus.course.classes.layout import (
    FEEDBACK,
    Enrolled,
    Roll,
    Submission,
    name_key,
    pattern_for,
)

_SUFFIX = re.compile(
    r"(?i)(?<=.)(?:\.(?:pegasus|peg|json|txt|md|html?|eml|url|zip|docx?|odt|pages|rtf|pdf|png|jpe?g"
    r"|heic|rar|7z|t?gz|tar|xlsx?|csv|bin|asm))+( \(\d+\)(?=\.json))?(?:\.json)?$"
)
_COPY = re.compile(r" ?\(\d+\)$")  # as a browser numbers a second file of one name


def pattern_of(exercises: Iterable[str]) -> re.Pattern[str]:
    """Return what finds the words in a file's name that are no part of a student's."""
    return pattern_for([*exercises, "hand-in"])


def submissions(entries: Iterable[Entry], exercises: re.Pattern[str]) -> list[Submission]:
    found: dict[str, Submission] = {}
    entries = list(entries)
    parents = {each.parts[0] for each in entries if each.parts[1:] and not each.is_litter}
    for entry in entries:
        name = student_of(entry, exercises)
        if not name and entry.parts[0] in parents and not entry.opener:
            continue  # an exercise's folder, which holds students
        name = name or _stem(entry.parts[0])
        folder = re.sub(r"[\\:]|^\.+$", "_", name)
        each = found.setdefault(name.casefold(), Submission(name, name, f"{folder}/{FEEDBACK}"))
        each.files.append(entry)
    return list(found.values())


def student_of(entry: Entry, exercises: re.Pattern[str]) -> str:
    """Return the first name in a path that is more than an exercise's, less any exercise's."""
    for depth, part in enumerate(entry.parts, 1):
        stem = _stem(part) if depth == len(entry.parts) else part
        if exercises.fullmatch(stem):
            continue
        # An exercise may be called min, and a student Min.
        rest = exercises.sub(lambda it: it[0] * (it[0].isalpha() and it[0].istitle()), stem)
        name = rest.strip(" _.-") if rest != stem else stem
        return unicodedata.normalize("NFC", name if _COPY.sub("", name) else stem)
    return ""


def _stem(file: str) -> str:
    return _SUFFIX.sub(r"\1", file)


def owners(found: Sequence[Submission], roll: Roll) -> dict[Submission, list[Enrolled]]:
    """Return whose each submission is, where just one student has its name, number or address."""
    known: defaultdict[str, dict[str, Enrolled]] = defaultdict(dict)
    for student in roll.students:
        for name in (*student.known_as, *(each.partition("@")[0] for each in student.known_as)):
            known[name_key(name)].setdefault(student.id, student)
    keys = {each: (name_key(each.id), name_key(_COPY.sub("", each.id))) for each in found}
    known.pop("", None)
    matches = {each: list((known[a] or known[b]).values()) for each, (a, b) in keys.items()}
    return {each: students for each, students in matches.items() if len(students) == 1}
