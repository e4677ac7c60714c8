"""What each layout makes of a file's cells: a line of data, by column."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

from pegasus.railway.reading.comments import is_error
from pegasus.railway.reading.problem_log import ProblemLog
from pegasus.railway.reading.values import BadValue
from pegasus.railway.timetable import MOST_CALLS

TOO_MANY_CALLS = (
    f"there are more than {MOST_CALLS:,} calls, which is the limit: divide the timetable"
)

T = TypeVar("T")
U = TypeVar("U")


@dataclass(slots=True)
class Record:
    """A line of data, by column. A cell that is wrong is noted, and something stands in for it."""

    line: int
    cells: dict[str, str]
    log: ProblemLog
    refused: bool = False  # it has too many items or too few, and so has its error already
    is_long: bool = False  # its train is marked as running into another day

    def read(self, column: str, reader: Callable[[str, str], T], instead: U) -> T | U:
        cell = self.cells.get(column, "")
        try:
            return reader(cell, column)
        except BadValue as error:
            if self.refused:
                return instead
            hint = ". It is taken for a spreadsheet's error, since no space follows the #"
            self.log.error(self.line, f"{error}{hint if is_error(cell) else ''}")
            return instead
