"""What a file calls its trains and stations, and the numbers that stand for them."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Mapping
from functools import lru_cache
from itertools import count

from pegasus.errors import ProblemLog, printable, quoted
from pegasus.formats import values
from pegasus.formats.cells import CommentCell
from pegasus.formats.values import BadValue, FormulaCell, is_error
from pegasus.railway.names import folded
from pegasus.wording import some

Identifier = int | str  # a number or a name, with 0 for none

NUMBERS = range(1, 10**18)  # a longer one is kept as a name
# The apostrophe that tells a spreadsheet that what follows is no formula.
_FORMULA = r"""'*[\s"]*[-+=@\uff0d\uff0b\uff1d\uff20]"""
_AT_START = rf"(?={_FORMULA}|'*(?:[\d.]+ ?)?#)"  # or a comment
_DITTO = re.compile(r"""(?i)do\.|ditto|["\u201d\u3003]""")
_LIKE_A_TIME = re.compile(r"(?i)\d\d?[.:,]\d\d?(?::\d\d)?\s*(?:[ap]\.?m\.?)?\s*\+?")


@lru_cache(4096, typed=True)
def identifier(cell: str, what: str, optional: bool = False) -> Identifier:
    """Parse a cell as a number or a name."""
    number, typed = values.whole(cell), f"the {what} {quoted(cell)}"
    advice = "give a name, or a whole number from 1" + (", or 00 for none" if optional else "")
    if optional and (number == 0 or values.is_blank(cell)):
        return 0
    if number is not None and number in NUMBERS:
        return number
    if not printable(cell) or values.is_blank(cell):
        raise BadValue(f"the {what} is missing: {advice}")
    if number is not None and not (number and cell.isdigit()):
        hint = ". A spreadsheet may have made it from a name such as 1E23" if number > 0 else ""
        raise BadValue(f"{typed} is out of range: {advice}{hint}")
    if isinstance(cell, FormulaCell):
        raise BadValue(f"{typed} is {values.UNCALCULATED}")
    if _DITTO.fullmatch(cell):
        raise BadValue(f"{typed} may stand for the one above: write the name in full")
    if _LIKE_A_TIME.fullmatch(cell) or not (name := name_in(cell)) or re.fullmatch(r"#\d+", cell):
        raise BadValue(f"{typed} is neither a name nor a whole number: {advice}")
    return name


def name_in(cell: str) -> str:
    """Return the name in a cell, which is empty if it holds none."""
    if values.is_blank(cell) or is_error(cell) or isinstance(cell, FormulaCell):
        return ""
    return printable(unescaped(cell))


def escaped(text: str, begins_cell: bool = True) -> str:
    """Return a name or a comment with the apostrophes that keep it from being a formula."""
    # A spreadsheet may split a line at semicolons, whatever the quotes say.
    return re.sub(f"^{_AT_START}|" * begins_cell + f"(?<=[;,])(?={_FORMULA})", "'", text)


def unescaped(text: str, begins_cell: bool = True) -> str:
    return re.sub(f"^'{_AT_START}|" * begins_cell + f"(?<=[;,])'(?={_FORMULA})", "", text)


def comment_cell(text: str) -> CommentCell:
    return CommentCell(f"# {escaped(printable(text), begins_cell=False)}".rstrip())


class NameTable:
    """The names of a timetable's trains, or of its stations."""

    def __init__(self, noun: str, log: ProblemLog, names: Mapping[int, str] | None = None) -> None:
        self.noun, self.log = noun, log
        self.by_number: dict[int, str] = {}
        self.unnumbered: set[int] = set()
        self._by_name: dict[str, list[int]] = {}
        for number, name in (names or {}).items():
            self.add(number, name, None)

    def add(self, number: int, name: str, line: int | None) -> None:
        if number not in self.by_number:
            self.by_number[number] = name
            self._by_name.setdefault(folded(name), []).append(number)
        elif folded(first := self.by_number[number]) != folded(name):
            cause = f"{self.noun} {number} is already named {quoted(first)}: keep one name"
            self.log.doubt(line, cause, once=f"{self.noun} {number}")

    def number_all(self, given: Iterable[Identifier], used: Collection[Identifier]) -> None:
        """Give each new name the lowest number that the file does not use."""
        free = (each for each in count(1) if each not in used and each not in self.by_number)
        for name in given:
            if isinstance(name, str):
                if not self.knows(name):
                    self.add(next(free), name, None)
                # A comment may have chosen its number, but the name is what the cells call it.
                if (number := self._by_name[folded(name)][0]) not in used:
                    self.unnumbered.add(number)

    def knows(self, name: str) -> bool:
        return folded(name) in self._by_name

    def number(self, given: Identifier, line: int) -> int:
        """Return the number, or 0 for a name that is not known or that several have."""
        if isinstance(given, int):
            return given
        numbers = self._by_name.get(folded(given), [0])
        if len(numbers) > 1:
            cause = f"more than one {self.noun} is named {quoted(given)}"
            self.log.error(line, f"{cause}: give its number, one of {some(map(str, numbers))}")
            return 0
        return numbers[0]
