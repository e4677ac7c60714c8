"""Canvas's download of submissions, and its exported gradebook."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence

from pegasus.course.classes.entries import Entry
from pegasus.course.classes.layout import (
    FEEDBACK,
    Enrolled,
    Roll,
    Submission,
    Table,
    cell,
    chosen_column,
    name_key,
    number_in,
)
from pegasus.errors import quoted
from pegasus.formats.values import BadValue

NAME = "Canvas"
PATTERN = re.compile(
    r"(?s)(?P<stem>(?:(?P<who>\S*?)_)??(?P<late>LATE_)?(?P<id>(?<=_)[0-9]+|anon_[0-9A-Za-z]+)_"
    r"(?:(?P<upload>[0-9]+_)|(?=(?:text|link)\.html$)))(?P<file>.+)"
)

_ASSIGNMENT = re.compile(r"(?s).*\([0-9]+\)\s*")  # its title and its number


def submissions(entries: Iterable[Entry]) -> list[Submission]:
    """Return each student's work, or nothing if the names only look like Canvas's."""
    found, owner_of = dict[str, Submission](), dict[str, str]()
    is_reused = False  # whether two students have one upload's number
    for entry in entries:
        match = PATTERN.fullmatch(entry.parts[0])
        assert match
        name, feedback = match["who"] or "", match["stem"] + FEEDBACK
        each = found.setdefault(match["id"], Submission(match["id"], name, feedback))
        if each.name != name:
            return []
        if match["upload"]:  # Canvas takes a file back only in reply to one
            each.feedback = feedback
            is_reused |= owner_of.setdefault(match["upload"], each.id) != each.id
        each.is_late |= bool(match["late"])
        each.files.append(entry.at(match["file"], *entry.parts[1:]))
    first, *others = {each.name for each in found.values()} or {""}
    is_a_prefix = not others and (is_reused or first != first.lower())  # such as a course's code
    return [] if is_a_prefix else list(found.values())


def takes_back(feedback: str) -> bool:
    return bool(re.search(rf"_[0-9]+_[0-9]+_{FEEDBACK}$", feedback))


def roll(table: Table, column: str | None) -> Roll | None:
    """Return the roll of a gradebook, or None if this is no such thing."""
    firsts = [name_key(cell(row, 0)) for row in table]
    top = next((at for at, it in enumerate(firsts) if it in ("student", "lastname")), None)
    if top is None or "id" not in (keys := list(map(name_key, table[top]))):
        return None
    if "points possible" not in firsts:
        raise BadValue("it has no row of 'Points Possible': export the gradebook again")
    header, maxima, ids = table[top], table[firsts.index("points possible")], keys.index("id")
    scored = [at for at in range(len(header)) if number_in(cell(maxima, at)) is not None]
    likely = [at for at, it in enumerate(header) if _ASSIGNMENT.fullmatch(it)] or scored
    grades = chosen_column(header, likely, column)
    if not (number_in(maximum := cell(maxima, grades)) or 0) > 0:
        cause = f"the points possible for {quoted(header[grades])} are {quoted(maximum)}"
        raise BadValue(f"{cause}, so no grade can be scaled to them")
    known = keys.index("section") if "section" in keys else ids + 1
    students = []
    for at, row in enumerate(table[top + 1 :], top + 1):
        if number := cell(row, ids).removesuffix(".0"):  # as a data frame saves it
            name = ", ".join(map(str.strip, row[:ids]))
            turned = " ".join(reversed(name.split(",", 1)))
            feedback = f"{re.sub(r'[^0-9A-Za-z]', '', number)}_{FEEDBACK}"
            students.append(Enrolled(number, name, at, feedback, [name, turned, *row[ids:known]]))
    return Roll(NAME, students, grades, header[grades], maximum)


def owners(found: Sequence[Submission], roll: Roll) -> dict[Submission, list[Enrolled]]:
    by_id = {each.id: each for each in roll.students}
    return {each: [by_id[each.id]] for each in found if each.id in by_id}
