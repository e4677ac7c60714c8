"""What each system's layout comes to: its students' work, and the roll in its worksheet."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from pegasus.course.classes.entries import Entry
from pegasus.errors import printable, quoted
from pegasus.formats.values import BadValue
from pegasus.wording import with_and

FEEDBACK = "feedback.txt"

Table = Sequence[Sequence[str]]


@dataclass(eq=False)
class Submission:
    """What one student or one group has handed in."""

    id: str
    name: str
    feedback: str  # the path under which their system takes a file back
    files: list[Entry] = field(default_factory=list)  # by the names that the student gave them
    is_late: bool = False
    notes: list[str] = field(default_factory=list)
    is_stray: bool = False  # in a system's download, but not named as that system would
    is_group: bool = False  # which only a worksheet can tell
    is_renamed: bool = False  # the worksheet has its number, under quite another name


@dataclass(eq=False)
class Enrolled:
    """A student in a worksheet."""

    id: str
    name: str
    row: int  # its index in the table
    feedback: str  # as for a submission
    known_as: Sequence[str]  # such as an address, after which a plain folder may be named
    groups: Sequence[str] = ()  # the cells that may name their group
    is_late: bool = False
    notes: Sequence[str] = ()


@dataclass(frozen=True)
class Roll:
    """A worksheet's students, and where their grades go."""

    system: str
    students: list[Enrolled]
    grades: int  # the index of a column
    heading: str  # of that column
    maximum: str  # as it is written
    comments: int | None = None
    has_groups: bool = False  # which a translated worksheet may have, and not say


class BadRow(BadValue):
    def __init__(self, row: int, cause: str) -> None:
        super().__init__(cause)
        self.row = row


def cell(row: Sequence[str], column: int) -> str:
    return row[column].strip() if 0 <= column < len(row) else ""


def number_in(text: str) -> float | None:
    """Return a grade or a maximum, with either decimal mark. 1,000 could be one or a thousand."""
    if grouped := re.fullmatch(r"[0-9]{1,3}([.,])[0-9]{3}(?!\1)[.,][0-9]+", text.strip()):
        text = text.replace(grouped[1], "")
    is_number = re.fullmatch(r"-?[0-9]+(\.[0-9]+|,(?![0-9]{3}$)[0-9]+)?", text.strip())
    return float(text.replace(",", ".")) if is_number else None


def chosen_column(header: Sequence[str], likely: Sequence[int], asked: str | None) -> int:
    """Return the column that was asked for, or else the only one that could hold the grades."""
    found = likely
    if asked is not None:
        exact = [at for at, heading in enumerate(header) if heading == asked]
        found = exact or [
            at
            for at, heading in enumerate(header)
            if name_key(asked) in map(name_key, (heading, re.sub(r"\(\d+\)\s*$", "", heading)))
        ]
    if len(found) == 1:
        return found[0]
    offered = found or likely or range(len(header))
    choices = with_and([quoted(header[at]) for at in offered if header[at].strip()], 30)
    cause = "it is not plain which column is for the grades"
    if asked is not None:
        cause = f"{'several columns are' if found else 'no column is'} headed {quoted(asked)}"
    raise BadValue(f"{cause}: give --column one of {choices}")


def name_key(name: str) -> str:
    """Return a name without its letter case, and with one space for whatever parts its words."""
    text = unicodedata.normalize("NFC", printable(name)).casefold()
    return " ".join(re.sub(r"[_.,-]", " ", text).split())


def pattern_for(names: Iterable[str]) -> re.Pattern[str]:
    """Return what finds any of some names within a file's, whatever parts their words."""
    words = [re.findall(r"[^\W_]+", name) for name in sorted(names, key=len, reverse=True)]
    either = "|".join(r"[\W_]*".join(each) for each in words if each) or "(?!)"
    return re.compile(rf"(?i)(?<![^\W\d_])(?:{either})(?![^\W\d_])")
