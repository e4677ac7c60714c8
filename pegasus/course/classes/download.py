"""Telling which system a download is from, and so whose each of its files is."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from pegasus.course.classes import blackboard, canvas, folders, moodle
from pegasus.course.classes.entries import Entry
from pegasus.course.classes.layout import Submission
from pegasus.course.handed_in import LITTER, MAX_DEPTH

_SYSTEMS = [
    (moodle.NAME, moodle.PATTERN, moodle.submissions),
    (blackboard.NAME, blackboard.PATTERN, blackboard.submissions),
    (canvas.NAME, canvas.PATTERN, canvas.submissions),
]


@dataclass(frozen=True)
class Download:
    system: str  # empty for plain folders
    submissions: list[Submission]


def sort_out(entries: Sequence[Entry], exercises: re.Pattern[str], name: str) -> Download:
    """Give each file to its student. `exercises` finds an exercise's name in a file's.

    A lone folder may be the whole class's, as zipping and unzipping leave it. It is, if it has a
    system's layout, or folders for several students, or the `name` of the download itself.
    """
    inner, wrappers = entries, list[str]()
    while True:
        if download := _from_a_system(inner, exercises):
            return download
        inner = [each for each in inner if not LITTER.fullmatch(each.parts[0])]
        below = [each.at(*each.parts[1:]) for each in inner if each.parts[1:]]
        if not below or len({each.parts[0] for each in inner}) > 1 or wrappers[MAX_DEPTH:]:
            break
        wrappers.append(inner[0].parts[0])
        inner = below
    in_folders = [each for each in inner if each.parts[1:] and not each.is_litter]
    students = {folders.student_of(each.at(each.parts[0]), exercises) for each in in_folders}
    depth = len(wrappers) if len(students - {""}) > 1 else int(wrappers[:1] == [name])
    kept = (
        each
        for each in entries
        if each.parts[depth:] and not each.at(*each.parts[: depth + 1]).is_litter
    )
    return Download("", folders.submissions((it.at(*it.parts[depth:]) for it in kept), exercises))


def whole_class_in(entries: Iterable[Entry]) -> str:
    """Return the system that has named most of some files, and for several students, if one has."""
    files = [each for each in entries if each.opener and not each.is_litter]
    for system, pattern, _ in _SYSTEMS:
        matches = (next(filter(None, map(pattern.fullmatch, it.parts)), None) for it in files)
        students = [each["who"] for each in matches if each]
        fewest = 4 if system == canvas.NAME else 2  # other names can pass for Canvas's
        if len(set(students)) >= fewest and 2 * len(students) > len(files):
            return system
    return ""


def _from_a_system(entries: Sequence[Entry], exercises: re.Pattern[str]) -> Download | None:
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
