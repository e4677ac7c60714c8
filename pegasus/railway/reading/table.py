"""Rows as a table: any title, any header, the records, and any closing L."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import chain, pairwise, zip_longest
from typing import TypeVar

from pegasus.errors import quoted
from pegasus.railway.reading.comments import are_figures, is_error, is_value
from pegasus.railway.reading.findings import Findings
from pegasus.railway.reading.header import Columns
from pegasus.railway.reading.rows import SPACES, Row, has_two_figures, looks_like_data, read_rows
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
        cell = self.cells.get(column, "")
        try:
            return reader(cell)
        except BadValue as error:
            hint = ". It is taken for a spreadsheet's error, since no space follows the #"
            self.findings.error(self.line, f"{error}{hint if is_error(cell) else ''}")
            return instead


class Table:
    def __init__(
        self, findings: Findings, columns: tuple[str, ...], required: int, most: int = MOST_LINES
    ) -> None:
        self.findings = findings
        self.comments: dict[int, str] = {}  # those on lines of their own
        self.refused: dict[int, dict[str, str]] = {}  # lines with too many items or too few
        self._columns = Columns(columns, required)
        self._most = most
        self._titles = 0
        self._doubtful: list[Row] = []  # titles that matter only if no header follows
        self._margin: int | None = None  # empty columns to the left. Known once the data begins

    def records(self, data: bytes) -> Iterator[Record]:
        end, others = None, 0
        rows = chain(read_rows(data, self.findings, self._most), [Row(0, [])])
        for given, following in pairwise(rows):
            row = self._divided_as_header(given)
            whole = "".join(row.cells)
            if not whole or _RULE.fullmatch(whole):
                pass
            elif row.comment and not self._is_data_after_all(row):
                self._take_comment(row, following)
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

    def _divided_as_header(self, row: Row) -> Row:
        """The header's divider governs wherever it fits, whatever a cell of remarks may hold."""
        columns = self._columns
        if not (row.text and columns.header) or columns.header.divider in (SPACES, row.divider):
            return row
        other = row.divided_by(columns.header.divider)
        cells = other.cells if row.comment else self._uncommented(other)
        read = [cell for key, cell in zip(columns.layout, cells, strict=False) if key]
        fits = len(read) >= len(columns.required) and not any(map(has_two_figures, read))
        return other if fits else row

    def _is_data_after_all(self, row: Row) -> bool:
        """Whether the # that begins a row is only part of one cell."""
        columns = self._columns
        first, *rest = filter(None, row.cells)
        if row.divider == SPACES:
            fits = len(columns.required) <= 1 + len(rest) <= len(columns.names)
            return fits and is_error(first, typed=True) and are_figures(rest)
        if not (rest and (any(map(is_value, rest)) or are_figures(rest))):
            return False
        at = row.cells.index(first)
        if is_error(first) or not columns.header or at >= len(columns.layout):
            return is_error(first)
        if columns.layout[at]:  # nobody begins a comment with empty cells, but for tabs
            return any(columns.layout[:at]) and row.divider != "\t"
        if columns.headings[at] in ("", "#"):  # row numbers
            return False
        # In a column of remarks, it may be either.
        named = dict(zip(columns.layout, row.cells, strict=False))
        is_call = all(named.get(key, "").isdigit() for key in ("train", "station"))
        if is_call and named.keys() >= {*columns.required} and not re.match(r"#+(\s|$)", first):
            cause = f"{quoted(first)} is taken for a remark, so its line and any like it are read"
            self.findings.warn(row.line, f"{cause}: for a comment, put a space after the #", "#")
            return True
        if is_call or len(row.cells) >= len(columns.layout):
            cause = f"{row} is taken for a comment, and not read"
            self.findings.warn(row.line, f"{cause}: if it is data, take out the #")
        return False

    def _take_comment(self, row: Row, following: Row) -> None:
        columns, comment = self._columns, row.comment[1:]
        at_the_top = self._margin is None and not columns.header
        # A column of row numbers may be headed #, but a typed comment may begin with # and a tab.
        fits = row.divider != "\t" or len(row.cells) == len(following.cells)
        numbered = next(filter(None, row.cells)) == "#" and row.divider != SPACES and fits
        if at_the_top and numbered and columns.take_header(row, self.findings):
            return
        self.comments[row.line] = comment
        if at_the_top and columns.are_reordered_in(comment):
            cause = f"{quoted(comment.strip())} is a comment, and does not order the columns"
            self.findings.warn(row.line, f"{cause}: take out the # to make it a header", "order")

    def _after_the_end(self, row: Row, end: int) -> None:
        cause = f"{row} comes after the L on line {end}"
        if row.comment or looks_like_data(row.cells):
            self.findings.error(row.line, f"{cause}, which ends the data: move the L")
        else:
            self._count_title(row)
            self.findings.warn(row.line, f"{cause}, and is not read")

    def _is_data(self, row: Row) -> bool:
        """Once the data has begun, or a header has been given, there are no more titles."""
        columns, begun = self._columns, self._margin is not None
        if row.comment or (begun and row.cells[0].isdigit()):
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
        elif columns.may_be_reordered_in(" ".join(filled)):
            self._doubtful.append(row)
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
            for title in () if columns.header else self._doubtful:
                cause = f"{title} is taken for a title, so the columns are {columns}, in that order"
                advice = "begin it with # if it is one, or give a header with those names"
                self.findings.warn(title.line, f"{cause}: {advice}")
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
        self.refused[row.line] = named
        return None

    def _uncommented(self, row: Row) -> list[str]:
        """In a column that is not read, # is only part of a remark. `#3` and `#N/A` are values."""
        layout, typed = self._columns.layout, row.divider in (SPACES, "\t")
        for at, cell in enumerate(row.cells):
            if "#" not in cell or (at < len(layout) and not layout[at]):
                continue
            is_data = is_error(cell, typed and at == len(row.cells) - 1) or cell[1:].isdigit()
            if not is_data or (typed and at >= len(layout) + (self._margin or 0)):
                return [*row.cells[:at], cell.partition("#")[0].strip()]
        return row.cells

    def _is_padded(self, cells: list[str]) -> bool:
        """Whether tabs only line the columns up: so they do, if every column has its value."""
        filled, columns = list(filter(None, cells)), self._columns
        if len(filled) == len(list(filter(None, columns.headings))):
            return not columns.header or bool(columns.headings[0]) or not cells[0]
        in_order = tuple(filter(None, columns.layout)) == columns.names
        four = len(filled) == len(columns.required) and all(map(is_time, filled[2:]))
        return in_order and four and "arrival" in columns.names
