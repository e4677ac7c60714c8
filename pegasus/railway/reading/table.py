"""Rows as a table: any title, any header, the records, and any closing L."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import zip_longest
from typing import TypeVar

from pegasus.errors import quoted
from pegasus.railway.reading.findings import Findings
from pegasus.railway.reading.header import Columns
from pegasus.railway.reading.rows import COMMENT, SPACES, Row, looks_like_data, read_rows
from pegasus.railway.reading.values import BadValue, is_time

T = TypeVar("T")
U = TypeVar("U")

MOST_LINES = 10_000
MOST_OTHERS = 50_000  # lines that are not data, in a file that may be longer
MOST_TITLES = 100  # lines of words above the table or below it, headers among them

_RULE = re.compile(r"[-=_+:|*`]{3,}")  # drawn under a header, or between trains


@dataclass
class Record:
    """A line of data, by column. A cell that is wrong is noted, and something stands in for it."""

    line: int
    cells: dict[str, str]
    findings: Findings

    def read(self, column: str, reader: Callable[[str], T], instead: U) -> T | U:
        try:
            return reader(self.cells.get(column, ""))
        except BadValue as error:
            self.findings.error(self.line, str(error))
            return instead


class Table:
    def __init__(
        self, findings: Findings, columns: tuple[str, ...], required: int, most: int = MOST_LINES
    ) -> None:
        self.findings = findings
        self.comments: dict[int, str] = {}  # those on lines of their own
        self._columns = Columns(columns, required)
        self._most = most
        self._titles = 0
        self._margin: int | None = None  # empty columns to the left. Known once the data begins

    def records(self, data: bytes) -> Iterator[Record]:
        end, others = None, 0
        for row in read_rows(data, self.findings, self._most):
            whole = "".join(row.cells)
            if not whole or _RULE.fullmatch(whole):
                self._take_comment(row)
            elif whole.partition("#")[0] in ("L", "l"):
                end = end or row.line
            elif end:
                self._after_the_end(row, end)
            elif self._is_data(row) and (record := self._record(row)):
                yield record
                continue
            others += 1
            if others > MOST_OTHERS:
                cause = f"more than {MOST_OTHERS:,} lines are comments or not data: take some out"
                self.findings.stop(row.line, cause)
        # With a header or an L, a list may be empty on purpose.
        if self._margin is None and not (end or self._columns.header or self.findings.errors):
            found = "no line looks like data" if self._titles else "the file is empty"
            self.findings.error(None, f"{found}: each line should give {self._columns}")

    def _take_comment(self, row: Row) -> None:
        if not row.comment:
            return
        self.comments[row.line] = row.comment
        at_the_top = self._margin is None and not self._columns.header
        if at_the_top and self._columns.are_reordered_in(row.comment):
            cause = f"{quoted(row.comment.strip())} is a comment, and does not order the columns"
            self.findings.warn(row.line, f"{cause}: take out the # to make it a header", "order")

    def _after_the_end(self, row: Row, end: int) -> None:
        cause = f"{row} comes after the L on line {end}"
        if looks_like_data(row.cells):
            self.findings.error(row.line, f"{cause}, which ends the data: move the L")
        else:
            self._count_title(row)
            self.findings.warn(row.line, f"{cause}, and is not read")

    def _is_data(self, row: Row) -> bool:
        """Once the data has begun, or a header has been given, there are no more titles."""
        columns, begun = self._columns, self._margin is not None
        if begun and row.cells[0].isdigit():
            return True
        if columns.header and row.cells == columns.header.cells:  # repeated, as in joined files
            return False
        if looks_like_data(row.cells):
            return True
        if columns.take_header(row, self.findings):
            self._count_title(row)
            return False
        filled = list(filter(None, row.cells))
        is_wide = row.divider != SPACES and len(filled) >= len(columns.required)
        has_figures = any(re.search(r"\d", cell) for cell in filled)
        if begun or (columns.header and has_figures):
            return True
        has_value = any(is_time(cell) or re.fullmatch(r"\d\d?", cell) for cell in filled)
        if has_value and row.divider != SPACES and len(filled) >= len(columns.required) - 1:
            return True
        self._count_title(row)
        if has_figures or is_wide or columns.header:
            cause = f"{row} is taken for a title, and not read: begin it with # if it is one"
            advice = "" if has_figures or columns.header else f", or name the columns {columns}"
            self.findings.warn(row.line, cause + advice)
        return False

    def _count_title(self, row: Row) -> None:
        self._titles += 1
        if self._titles > MOST_TITLES:
            cause = f"more than {MOST_TITLES} lines are not data. Is this the right file?"
            self.findings.stop(row.line, f"{cause} Each line should give {self._columns}")

    def _record(self, row: Row) -> Record | None:
        columns = self._columns
        if self._margin is None:
            self._margin = next(at for at, cell in enumerate(row.cells) if cell)
        cells, headings, layout = self._uncommented(row), columns.headings, columns.layout
        if row.divider == SPACES or (row.divider == "\t" and self._is_padded(cells)):
            cells = list(filter(None, cells))
            layout = [key for key, heading in zip(layout, headings, strict=True) if heading]
            headings = list(filter(None, headings))
        elif not columns.header and not any(cells[: self._margin]):
            cells = cells[self._margin :]

        named = {key: cell for key, cell in zip(layout, cells, strict=False) if key}
        # A first column with no heading is taken for the row numbers that some programs add.
        pairs = zip_longest(cells[1:], headings[1:])
        stray = next((cell for cell, heading in pairs if cell and not heading), None)
        if stray and columns.header:
            cause = f"{quoted(stray)} is in a column with no heading: give it one, or take it out"
        elif stray:
            cause = f"{row} has too many items: take out {quoted(stray)}, or put # before it"
        elif row.divider == SPACES and not named.keys() >= {*columns.required}:
            cause = f"{row} has too few items: give {columns}"
            cause += ", with --.-- for no time" if "arrival" in columns.required else ""
        else:
            return Record(row.line, named, self.findings)
        self.findings.error(row.line, cause)
        return None

    def _uncommented(self, row: Row) -> list[str]:
        """In a column that is not read, # is only part of a remark. `#3` and `###` are values."""
        layout = self._columns.layout
        for at, cell in enumerate(row.cells):
            if "#" not in cell or (at < len(layout) and not layout[at]):
                continue
            if (mark := COMMENT.search(cell)) and not re.fullmatch(r"#[#\d]+", cell):
                return [*row.cells[:at], cell[: mark.start()].strip()]
        return row.cells

    def _is_padded(self, cells: list[str]) -> bool:
        """Whether tabs only line the columns up: so they do, if every column has its value."""
        filled, columns = list(filter(None, cells)), self._columns
        if len(filled) == len(list(filter(None, columns.headings))):
            return not columns.header or bool(columns.headings[0]) or not cells[0]
        in_order = tuple(filter(None, columns.layout)) == columns.names
        four = len(filled) == len(columns.required) and all(map(is_time, filled[2:]))
        return in_order and four and "arrival" in columns.names
