"""A download with a file or a folder for each student, named after them."""

from __future__ import annotations

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Sequence

from pegasus.course.classes.entries import Entry
from pegasus.course.classes.layout import FEEDBACK, Enrolled, Roll, Submission, name_key

_SUFFIX = re.compile(
    r"(?i)(?<=.)(\.pegasus|\.tar)?\.(peg|json|txt|md|html?|eml|url|zip|docx?|odt|pages|rtf|pdf"
    r"|png|jpe?g|heic|rar|7z|t?gz|tar|xlsx?|csv|bin|asm)$"
)


def submissions(entries: Iterable[Entry], exercises: re.Pattern[str]) -> list[Submission]:
    found: dict[str, Submission] = {}
    entries = list(entries)
    parents = {each.parts[0] for each in entries if each.parts[1:] and not each.is_litter}
    for entry in entries:
        name = student_of(entry, exercises)
        if not name and entry.parts[0] in parents and not entry.opener:
            continue  # an exercise's folder, which holds students
        name = name or _SUFFIX.sub("", entry.parts[0])
        folder = re.sub(r"[\\:]|^\.+$", "_", name)
        each = found.setdefault(name, Submission(name, name, f"{folder}/{FEEDBACK}"))
        each.files.append(entry)
    return list(found.values())


def student_of(entry: Entry, exercises: re.Pattern[str]) -> str:
    """Return the first name in a path that is more than an exercise's, less any exercise's."""
    for depth, part in enumerate(entry.parts, 1):
        stem = _SUFFIX.sub("", part) if depth == len(entry.parts) else part
        rest, removed = exercises.subn("", stem)
        if name := rest.strip(" _.-") if removed else stem:
            return unicodedata.normalize("NFC", name)
    return ""


def owners(found: Sequence[Submission], roll: Roll) -> dict[Submission, list[Enrolled]]:
    """Return whose each submission is, where just one student has its name, number or address."""
    known: defaultdict[str, dict[str, Enrolled]] = defaultdict(dict)
    for student in roll.students:
        for name in (*student.known_as, *(each.partition("@")[0] for each in student.known_as)):
            known[name_key(name)].setdefault(student.id, student)
    matches = {each: list(known[key].values()) for each in found if (key := name_key(each.id))}
    return {each: students for each, students in matches.items() if len(students) == 1}
