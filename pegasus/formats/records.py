"""What each layout makes of a file's rows: records, and the comments between them."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

from pegasus.errors import ProblemLog
from pegasus.formats.values import BadValue, is_error
from pegasus.railway.timetable import MAX_CALLS

TOO_MANY_CALLS = f"there are more than {MAX_CALLS:,} calls, the limit: divide the timetable"
DAYS_HEADING = re.compile(
    r"(?i)(?:\w+[ _])?(?:days?|runs|dates?|jours|\w*tage|datum)(?:[ _]\w+){0,2}\W*"
)

T = TypeVar("T")
U = TypeVar("U")


class Comment(NamedTuple):
    text: str  # after the #
    line: int
    position: int = 0  # of the call that it stands above, or beside
    is_beside: bool = False


@dataclass(slots=True)
class Record:
    """A line of data, by column."""

    line: int
    cells: dict[str, str]
    log: ProblemLog
    refused: bool = False  # it has too many items or too few, and so has its error already
    is_inferred: bool = False  # a grid's reader chose the direction of travel, or found midnight

    def read(self, column: str, reader: Callable[[str, str], T], instead: U) -> T | U:
        """Return a cell's value. If it has none, note the error and return `instead`."""
        cell = self.cells.get(column, "")
        try:
            return reader(cell, column)
        except BadValue as error:
            if not self.refused:
                hint = ". It is taken for a spreadsheet's error, since no space follows the #"
                self.log.error(self.line, f"{error}{hint if is_error(cell) else ''}")
            return instead


class Contents(NamedTuple):
    records: list[Record]
    comments: list[Comment]
    stations: list[str]  # in the order of a grid
