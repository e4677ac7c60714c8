"""Moodle's download of all submissions, and its grading worksheet, in any language."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence

from pegasus.course.classes.entries import Entry
from pegasus.course.classes.layout import (
    FEEDBACK,
    BadRow,
    Enrolled,
    Roll,
    Submission,
    Table,
    cell,
    chosen_column,
    name_key,
    number_in,
)
from pegasus.errors import printable, quoted
from pegasus.formats.values import BadValue

NAME = "Moodle"
# A folder's name, or the beginning of a file's. The default group has no number.
PATTERN = re.compile(r"(?s)(?P<who>.*?)(?:_([0-9]+))?_assignsubmission_([a-z0-9]+)(?:_(.*))?")

_IDENTIFIER = re.compile(r"([^0-9]+)([0-9]+)")  # Participant 7
_NOT_IN_A_FOLDERS_NAME = re.compile(r"""&?amp;|[&<>"`|':\\/]""")


def submissions(entries: Iterable[Entry]) -> list[Submission]:
    found: dict[str, Submission] = {}
    for entry in entries:
        top, *rest = entry.parts
        match = PATTERN.fullmatch(top)
        assert match
        name, number, plugin, file = match.groups()
        feedback = top.removesuffix(file) + FEEDBACK if file else f"{top}/{FEEDBACK}"
        each = found.setdefault(number or name, Submission(number or name, name, feedback))
        if plugin == "file":
            each.feedback = feedback
        each.files.append(entry.at(file, *rest) if file else entry.at(*rest or [top]))
    return list(found.values())


def roll(table: Table, column: str | None) -> Roll | None:
    """Return the roll of a grading worksheet, or None if this is no such thing."""
    top, rows = _participants(table)
    if not rows:
        return None
    header = table[top]
    columns = [[cell(table[at], index) for at in rows] for index in range(len(header) + 1)]
    headed = {name_key(heading): index for index, heading in enumerate(header)}
    grades, maximum = _grades(header, columns, list(rows), column)
    is_english = "identifier" in headed
    # A blind worksheet has no names, and its second column is the status.
    is_named = grades > 2 and 2 * len(set(columns[1])) > len(rows)
    names = headed.get("full name") if is_english else 1 if is_named else None
    # The group comes just before the grade, or before the marker who has been allotted.
    groups = [at for at in (grades - 2, grades - 1) if at > 1 and not is_english]
    groups += [headed["group"]] if "group" in headed else []
    own = [
        at for at in range(grades) if at not in (*groups, *map(headed.get, ("status", "marker")))
    ]
    students = []
    for at, identifier in rows.items():
        word, number = identifier.groups()
        status = cell(table[at], headed.get("status", -1))
        notes = ["Moodle has the work only as a draft."] * status.startswith("Draft")
        if cell(table[at], headed.get("grade can be changed", -1)) == "No":
            notes.append("Moodle has locked the grade, and will not take another.")
        name = "" if names is None else cell(table[at], names)
        folder = _NOT_IN_A_FOLDERS_NAME.sub("", printable(name or word)).replace("_", " ")
        students.append(
            Enrolled(
                *(number, name, at, f"{folder}_{number}_assignsubmission_file/{FEEDBACK}"),
                known_as=[number, *(cell(table[at], index) for index in own)],
                groups=[cell(table[at], index) for index in groups],
                is_late=bool(re.search(r"\blate\b", status)),
                notes=notes,
            )
        )
    comments = headed.get("feedback comments") if is_english else _comments(header, columns, grades)
    return Roll(NAME, students, grades, header[grades], maximum, comments, "group" in headed)


def _participants(table: Table) -> tuple[int, dict[int, re.Match[str]]]:
    """Return the index of the header, and each later row's identifier, by its index."""
    filled = [at for at, row in enumerate(table) if "".join(row).strip()]
    headed = (
        (at, index)
        for at in filled
        for index, heading in enumerate(table[at])
        if heading.strip().casefold() == "identifier"
    )
    top, column = next(headed, (None, 0))
    matches = {at: _IDENTIFIER.fullmatch(cell(table[at], column)) for at in filled[1:]}
    found = {at: it for at, it in matches.items() if it and table[at][3:] and at > (top or 0)}
    if not found:
        return 0, {}
    [(word, _)] = Counter(each[1] for each in found.values()).most_common(1)
    rows = {at: each for at, each in found.items() if each[1] == word}
    top = filled[filled.index(min(rows)) - 1] if top is None else top
    if others := [at for at in filled if at > top and at not in rows]:
        first = quoted(cell(table[others[0]], column))
        raise BadRow(others[0], f"{first} is no participant: take this row out")
    return top, rows


def _grades(
    header: Sequence[str], columns: Table, rows: Sequence[int], asked: str | None
) -> tuple[int, str]:
    """Return the column of grades, and the maximum, which is in the next and is always the same."""

    def is_maximum(at: int) -> bool:
        maxima = set(map(number_in, columns[at]))
        return len(maxima) == 1 and (maxima.pop() or 0) > 0

    def has_grades(at: int) -> bool:
        return all(number_in(each) is not None for each in columns[at] if each.strip("-"))

    keys = list(map(name_key, header))
    named = [at for at, key in enumerate(keys) if key == "grade"]
    shaped = [at for at in range(1, len(header)) if has_grades(at) and is_maximum(at + 1)]
    at = chosen_column(header, named or shaped, asked)
    maximum = keys.index("maximum grade") if "maximum grade" in keys else at + 1
    if not (at in named or (has_grades(at) and at + 1 == maximum)):
        raise BadValue(f"the column {quoted(header[at])} does not hold grades")
    usual = Counter(map(number_in, columns[maximum])).most_common(1)[0][0] or 0
    if usual <= 0:
        cause = f"there is no maximum beside {quoted(header[at])}"
        raise BadValue(f"{cause}: the assignment must be graded in points, and not on a scale")
    for row, text in zip(rows, columns[maximum], strict=True):
        if number_in(text) != usual:
            raise BadRow(row, f"its maximum is {quoted(text)}, where others have {usual:g}")
    return at, columns[maximum][0]


def _comments(header: Sequence[str], columns: Table, grades: int) -> int | None:
    """Find the comments, which follow "Last modified (grade)", by that heading's brackets."""
    dates = [at for at, it in enumerate(header) if at > grades and it.strip().endswith((")", "）"))]
    if not dates or dates[-1] + 2 != len(header):
        return None
    return None if "-" in columns[dates[-1] + 1] else dates[-1] + 1  # a date that there is not


def owners(found: Sequence[Submission], roll: Roll) -> dict[Submission, list[Enrolled]]:
    """Return whose each submission is, and note which are groups'.

    A group's number may also be some participant's.
    """
    by_id = {each.id: each for each in roll.students}
    members: defaultdict[str, list[Enrolled]] = defaultdict(list)
    spellings: defaultdict[str, set[str]] = defaultdict(set)
    for student in roll.students:
        for group in filter(None, set(student.groups)):
            members[_key(group)].append(student)
            spellings[_key(group)].add(group)
    folders = Counter(_key(each.name) for each in found)

    def is_own(each: Submission) -> bool:
        """Before groups had one folder, each member's had the group's name and their own."""
        student = by_id.get(each.id)
        if not (student and student.name):
            return False
        own = [student.name, *(f"{group}-{student.name}" for group in student.groups)]
        return _key(each.name) in map(_key, own)

    groups = [each for each in found if _key(each.name) in members and not is_own(each)]
    whose = {each: [by_id[each.id]] for each in found if each.id in by_id}
    if groups or roll.has_groups:
        whose = {each: students for each, students in whose.items() if is_own(each)}
        for each in found:
            each.is_group = each not in whose
    for each, (student,) in whose.items():
        each.is_renamed = _are_strangers(each, student)
    if found[1:] and all(each.is_renamed for each in whose):
        whose = {}  # the numbers are another assignment's
        for each in found:
            each.is_renamed = False
    for each in groups:
        if folders[key := _key(each.name)] == len(spellings[key]) == 1:
            whose[each] = members[key]
    return whose


def _are_strangers(submission: Submission, student: Enrolled) -> bool:
    """Return whether their names have no word in common. A blind name is in the identifier."""
    ours, theirs, identifier = (
        set(re.findall(r"[^\W\d_]+", _key(each)))
        for each in (submission.name, student.name, " ".join(student.known_as[:2]))
    )
    return bool(ours and theirs) and not ours & (theirs | identifier)


def _key(name: str) -> str:
    return name_key(_NOT_IN_A_FOLDERS_NAME.sub("", name))
