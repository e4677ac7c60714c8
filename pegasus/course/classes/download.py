"""Telling which system a download is from, and so whose each of its files is."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass

from pegasus.course.classes import blackboard, canvas, folders, moodle
from pegasus.course.classes.entries import Entry
from pegasus.course.classes.layout import Submission
from pegasus.course.handed_in import LITTER

_SYSTEMS = [
    (moodle.NAME, moodle.PATTERN, moodle.submissions),
    (blackboard.NAME, blackboard.PATTERN, blackboard.submissions),
    (canvas.NAME, canvas.PATTERN, canvas.submissions),
]


@dataclass(frozen=True)
class Download:
    system: str  # empty for plain folders
    submissions: list[Submission]


def sort_out(entries: Sequence[Entry], exercises: re.Pattern[str], is_zip: bool) -> Download:
    """Give each file to its student. `exercises` finds an exercise's name in a file's."""
    inner, plain = entries, None
    while inner:
        if download := from_a_system(inner, exercises):
            return download
        kept = [each for each in inner if not LITTER.fullmatch(each.parts[0])]
        plain = kept if plain is None else plain
        if len({each.parts[0] for each in kept}) != 1:
            break
        # A lone folder may be the whole class's, as zipping and unzipping leave it.
        inner = [each.at(*each.parts[1:]) for each in kept if each.parts[1:]]
        if plain is kept and _holds_students(inner, exercises, is_zip):
            plain = None
    return Download("", folders.submissions(plain or [], exercises))


def from_a_system(entries: Sequence[Entry], exercises: re.Pattern[str]) -> Download | None:
    """Return the download, if at least half of the names at its top are one system's."""
    tops = {each.parts[0] for each in entries if not each.parts[0].startswith("._")}
    others = {each for each in tops if not LITTER.fullmatch(each)}
    for system, pattern, submissions in _SYSTEMS:
        ours = set(filter(pattern.fullmatch, tops))
        if len(ours) < len(others - ours):
            continue
        if found := submissions(each for each in entries if each.parts[0] in ours):
            strays = others - ours
            added = folders.submissions((it for it in entries if it.parts[0] in strays), exercises)
            for each in added:
                each.is_stray = True
            return Download(system, found + added)
    return None


def _holds_students(inner: Sequence[Entry], exercises: re.Pattern[str], is_zip: bool) -> bool:
    """Return whether what is in a lone folder is several students' work, and not one's."""
    kept = [each for each in inner if not each.is_litter]
    files = [each for each in kept if each.opener]
    if not all(folders.student_of(each, exercises) for each in files):
        return False
    has_only_folders = all(each.parts[1:] for each in files)
    return len(folders.submissions(kept, exercises)) > 1 and (is_zip or has_only_folders)
