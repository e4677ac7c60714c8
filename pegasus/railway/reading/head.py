"""What the first rows of a timetable show, for the rules in `layout` to ask."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from itertools import dropwhile, pairwise, takewhile

from pegasus.errors import quoted
from pegasus.railway.reading.grid import words
from pegasus.railway.reading.grid.tables import divided_alike, has_corner, is_comment, rows_of_times
from pegasus.railway.reading.header import Columns
from pegasus.railway.reading.rows import SPACES, Row
from pegasus.railway.reading.values import whole

Fault = tuple[int, str]  # a line, and a cause
_LETTERED = re.compile(r"(?:0?[1-9]|1[0-2])[0-5][0-9][apAP]")


class Head:
    def __init__(self, rows: Sequence[Row], columns: Columns) -> None:
        self._given, self._columns = rows, columns
        # As a list's reader sees them: each divided in its own way.
        self._data = [row for row in rows if not is_comment(row) and any(row.cells)]
        self._typed = list(map(_from_margin, self._data))
        # As a grid's reader sees them.
        alike = divided_alike(rows)
        timed = rows_of_times(alike)
        self._lines = [
            _from_margin(row) for row, has_times in zip(alike, timed, strict=True) if has_times
        ]
        start = timed.index(True) if any(timed) else 0
        self._above = alike[:start]
        self._corner = [it for row in self._above for it in row.cells[:3] if words.is_corner(it)]
        self._is_corner_empty = bool(
            start and alike[start].cells[0] and not alike[start - 1].cells[0]
        )
        self._headings = [
            row
            for row in self._above
            if row.divider != SPACES and all(row.cells[2:4] or [""]) and not _is_numbered(row.cells)
        ]
        self._misfits = sum(not _may_be_call(cells) for cells in self._lines)

    def has_list_header(self) -> bool:
        first = next((row for row in self._given if any(row.cells[1:]) and not row.comment), None)
        return any(self._columns.are_named_in(row, row is first) for row in self._given)

    def has_numbered_calls(self) -> bool:
        """Under headings, `1,1,9:00,10:00` may be a station, unless its train calls again."""
        return _has_leg(self._typed, _is_numbered) or (self._is_numbered() and not self._headings)

    def heads_stations(self) -> bool:
        corner = self._corner
        if self._is_numbered():  # a title is then too little
            corner = [cell for row in self._headings for cell in row.cells[:3]]
        says_station = any(map(words.says_station, corner)) and not any(
            map(words.says_train, corner)
        )
        return says_station or any(map(words.says_distance, corner))

    def has_named_leg(self) -> bool:
        return 4 * self._misfits <= len(self._lines) and _has_leg(self._lines, _may_be_call)

    def has_grid_shape(self) -> bool:
        lines = self._lines
        is_labelled = bool(self._above or (lines[1:] and not lines[0][0].isdigit()))
        has_more_times = 2 * self._misfits > len(lines) and is_labelled
        has_corner = bool(self._corner) or self._is_corner_empty
        return (has_more_times or has_corner) and not self._is_numbered()

    def fault(self) -> Fault | None:
        """Return why the file is neither a list nor a grid, if that is clear."""
        return (
            self._lettered_times()
            or self._no_train_column()
            or self._names_above_calls()
            or self._either()
            or self._too_many_times()
        )

    def _lettered_times(self) -> Fault | None:
        """`605A` is never read as a time, since trains have such names."""
        rows = [row for row in self._data if not has_corner(row)]
        cells = [(row.line, cell) for row in rows for cell in row.cells[1:]]
        lettered = [(line, cell) for line, cell in cells if _LETTERED.fullmatch(cell)]
        if len(lettered) <= 1 + 2 * sum(words.is_time(cell) for _, cell in cells):
            return None
        line, cell = lettered[0]
        advice = f"write it and the others as {cell}M or {cell[:-3]}:{cell[-3:]}"
        return line, f"{quoted(cell)} may be a name, and is not read as a time: {advice}"

    def _no_train_column(self) -> Fault | None:
        for row in self._above[-1:]:
            if self._columns.has_only_times(row):
                advice = f"head a list's columns {self._columns}"
                return row.line, f"no column of {row} is headed train: {advice}"
        return None

    def _names_above_calls(self) -> Fault | None:
        rows = [(row, any(map(words.is_sure_time, row.cells[1:]))) for row in self._data]
        titles = [row for (row, timed), (_, next_timed) in pairwise(rows) if next_timed > timed]
        names = [list(dropwhile(words.says_train, row.cells)) for row in titles]
        if not (titles[1:] and all(it and it[0] and not any(it[1:]) for it in names)):
            return None
        # A station at which nothing calls also stands alone, but then a heading is above it.
        is_headed = any(
            any(row.cells[1:]) and (row.divider != SPACES or below.line == row.line + 1)
            for row, below in pairwise(self._data[: self._data.index(titles[0]) + 1])
        )
        # One name over one column of times is a grid, unless it stands over the stations.
        lines = [row for row, timed in rows if timed]
        is_wide = any(sum(map(words.is_time, row.cells[1:])) > 1 for row in lines)
        is_wide |= all(row.divider != SPACES for row in lines) and not any(map(has_corner, titles))
        if is_headed or not is_wide:
            return None
        cause = f"each train's name stands above its calls, as {titles[0]} does"
        return titles[0].line, f"{cause}: put it on each of their lines, as {self._columns}"

    def _either(self) -> Fault | None:
        """Each line may be a train with one call, or a station with two trains."""
        are_full = all(
            sum(map(words.is_time, cells[2:])) == 2 and not any(cells[4:]) for cells in self._lines
        )
        if self._headings and self._lines[1:] and are_full and not self.has_grid_shape():
            row = self._headings[-1]
            cause = f"{row} may head a grid, or a list in which no train has a second call"
            advice = (
                f"put Station above a grid's stations, or name a list's columns {self._columns}"
            )
            return row.line, f"{cause}: {advice}"
        return None

    def _too_many_times(self) -> Fault | None:
        """Past a list's times, most lines have figures such as 0641, which are no pre-trains."""
        trains = {"", *(cells[0].lstrip("0") for cells in self._lines)}
        rests = (takewhile(lambda it: "#" not in it, cells[4:]) for cells in self._lines)
        wide = sum(
            any(words.is_time(it) and it.lstrip("0") not in trains for it in r) for r in rests
        )
        if not self._above or 2 * wide <= len(self._lines) or self.has_grid_shape():
            return None
        cause = f"the lines under {self._above[-1]} have more times than a list of calls has"
        return self._above[-1].line, f"{cause}: for a grid, write {words.CORNERS}"

    def _is_numbered(self) -> bool:
        """Return whether, from the first line that begins with two numbers, all are such calls."""
        lines = dropwhile(lambda cells: not _is_numbered(cells), self._typed)
        figures = [cells for cells in lines if re.search(r"\d", "".join(cells))]
        are_calls = (
            _is_numbered(it) and not words.is_time(it[1]) and _may_be_call(it) for it in figures
        )
        return bool(figures) and all(are_calls) and not any(map(words.corner_sides, self._corner))


def _from_margin(row: Row) -> list[str]:
    cells = row.cells[next((at for at, cell in enumerate(row.cells) if cell), 0) :]
    filled = list(filter(None, cells))  # tabs may only line the columns up
    return filled if row.divider == "\t" and len(filled) > 3 else cells


def _is_numbered(cells: list[str]) -> bool:
    """Whether it begins with two numbers, the second a small one."""
    train, station = map(whole, [*cells, "", ""][:2])
    return bool(train and station and station < 100)


def _may_be_call(cells: list[str]) -> bool:
    if len(cells) < 3 or any(map(words.is_sure_time, cells[4:6])):
        return False
    train, station, arrival = cells[:3]
    if _is_numbered(cells) and not words.is_time(station):
        return True
    is_mark = bool(words.split_label(station).mark)
    are_times = words.is_time(station) and words.is_time(arrival) and not train.isdigit()
    return not (
        is_mark
        or are_times
        or words.is_sure_time(station)
        or words.is_no_call(station)
        or not (words.is_time(arrival) or words.is_no_call(arrival) or arrival[0].isdigit())
        or any(map(words.is_time, cells[5:6]))
    )


def _has_leg(lines: list[list[str]], is_call: Callable[[list[str]], bool]) -> bool:
    return any(
        one[:1] == other[:1] and one[1:2] != other[1:2] and is_call(one) and is_call(other)
        for one, other in pairwise(lines)
    )
