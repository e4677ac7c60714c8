"""What a table shows of its two sides, for the rules in `layout` to ask."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import cached_property

from pegasus.errors import quoted
from pegasus.railway.reading.grid import words
from pegasus.railway.reading.grid.columns import Column, Grid, arrange
from pegasus.railway.reading.grid.tables import GridTable
from pegasus.railway.reading.grid.words import Label


class Sides:
    """A table, with both its readings."""

    def __init__(self, table: GridTable, columns: list[Column]) -> None:
        self.line = table.heading.line
        self.lines = [row.line for row in table.body]
        self._columns = columns
        self.station_rows = arrange(columns, is_turned=False)
        self._corner = self.station_rows.corner

    @cached_property
    def train_rows(self) -> Grid:
        return arrange(self._columns, is_turned=True)

    def says_train_rows(self) -> bool:
        return ("train", "station") in map(words.corner_sides, self._corner)

    def says_station_rows(self) -> bool:
        alone = any(words.says_station(it) and not words.says_train(it) for it in self._corner)
        return alone or ("station", "train") in map(words.corner_sides, self._corner)

    def says_train(self) -> bool:
        return any(map(words.says_train, self._corner))

    def top_is_like_stations(self) -> bool:
        top, side = _is_marked(self.train_rows.top), _is_marked(self.train_rows.side)
        return top if top != side else self.only_side_has_digits()

    def side_is_like_stations(self) -> bool:
        top, side = self.station_rows.top, self.station_rows.side
        is_numbered = has_digits(top) or any(it.half and not it.name for it in top)
        return _is_marked(side) or (is_numbered and not has_digits(side))

    def only_side_has_digits(self) -> bool:
        """Trains with no names count, since they are numbered."""
        top, side = self.train_rows.top, self.train_rows.side
        is_numbered = has_digits(side) or not any(label.name for label in side)
        return is_numbered and any(label.name for label in top) and not has_digits(top)


def has_digits(labels: Sequence[Label]) -> bool:
    return any(re.search(r"\d", label.name) for label in labels)


def _is_marked(labels: Sequence[Label]) -> bool:
    return any(label.mark for label in labels)


def listed(labels: Sequence[Label], most: int = 3) -> str:
    """Return the first few names, for a message."""
    names = [quoted(name) for name in dict.fromkeys(label.name for label in labels) if name]
    *others, last = (
        [*names[:most], "the rest"] if names[most:] and most > 1 else names[:most] or ["''"]
    )
    return f"{', '.join(others)} and {last}" if others else last
