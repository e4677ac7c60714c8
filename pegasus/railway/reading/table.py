"""Rows as a table: any title, any header, the records, and any closing L."""

from __future__ import annotations

import difflib
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import TypeVar

from pegasus.errors import quoted
from pegasus.railway.reading.findings import Findings
from pegasus.railway.reading.rows import Row, looks_like_data, read_rows
from pegasus.railway.reading.values import BadValue

T = TypeVar("T")
U = TypeVar("U")

_OTHER_NAMES = {"arr": "arrival", "dep": "departure", "dir": "direction", "delay": "minutes"}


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
    """The first `required` of its columns must be there. Without a header they come in order."""

    def __init__(self, findings: Findings, columns: tuple[str, ...], required: int) -> None:
        self.findings = findings
        self.comments: list[str] = []  # those on lines of their own
        self.marked = False  # whether it has a header or an L, and so may be empty on purpose
        self._columns = columns
        self._required = columns[:required]
        self._header: Row | None = None
        self._layout: list[str | None] = list(columns)

    def records(self, data: bytes) -> Iterator[Record]:
        begun, end, empty = False, None, True
        for row in read_rows(data, self.findings):
            if not row.cells:
                self.comments += [row.comment] if row.comment else []
                continue
            empty = False
            is_data = looks_like_data(" ".join(row.cells))
            if [cell.upper() for cell in row.cells if cell] == ["L"]:
                end, self.marked = end or row.line, True
            elif end and is_data:
                cause = f"{row} comes after the L on line {end}, which ends the data: move the L"
                self.findings.error(row.line, cause)
            elif end:
                self.findings.warn(row.line, f"{row} comes after the L, and is not read", "after")
            elif not is_data and self._take_header(row):
                self.marked = True
            elif begun or is_data or self._fits(row):
                begun = True
                if record := self._record(row):
                    yield record
            elif any(re.search(r"\d", cell) for cell in row.cells):
                cause = f"{row} is taken for a title, and not read: begin it with # if it is one"
                self.findings.warn(row.line, cause, "title")
        if not (begun or self.marked):
            found = "the file is empty" if empty else "no line of the file looks like data"
            self.findings.error(None, f"{found}: each line should give {self._listed()}")

    def _listed(self) -> str:
        return f"{', '.join(self._required[:-1])} and {self._required[-1]}"

    def _fits(self, row: Row) -> bool:
        """Whether a row with many words in it is data all the same."""
        figures = sum(bool(re.fullmatch(r"[-–—\d.:+]+", cell)) for cell in row.cells)
        if self._header:
            return figures > 0
        return not row.spaced and figures > 0 and len(row.cells) >= len(self._required)

    def _take_header(self, row: Row) -> bool:
        cells = row.cells
        if row.spaced or len(cells) == 1:
            cells = re.findall(r"(?i)pre\W?train|[^\s,;]+", " ".join(cells))
        layout = list(map(self._column, cells))
        known = list(filter(None, layout))
        missing = [column for column in self._required if column not in known]
        mostly_known = len(known) > 1 and 2 * len(known) > len(list(filter(None, cells)))
        if not mostly_known and (missing or cells is not row.cells):
            return False

        for column in missing:
            cause = f"the header {row} has no {column} column: it needs {self._listed()}"
            self.findings.error(row.line, cause)
        for column in {column for column in known if known.count(column) > 1}:
            self.findings.error(row.line, f"the header has two {column} columns: keep one")
        for cell, meaning in zip(cells, layout, strict=True):
            if cell and not meaning:
                self._unknown_column(row, cell, known)
        if missing:
            self.findings.refuse()  # every line would only repeat it
        self._header, self._layout = Row(row.line, cells), layout
        return True

    def _column(self, cell: str) -> str | None:
        name = re.sub(r"[\W_]", "", cell.lower())
        name = re.sub(r"(?<=.)(time|number|no)$", "", name)
        name = _OTHER_NAMES.get(name, name)
        return next((each for each in self._columns if each.replace("-", "") == name), None)

    def _unknown_column(self, row: Row, cell: str, known: list[str]) -> None:
        unused = [column for column in self._columns if column not in known]
        if near := difflib.get_close_matches(cell.lower(), unused, 1, cutoff=0.8):
            self.findings.error(
                row.line, f"the column {quoted(cell)} is not known: write {near[0]}"
            )
        else:
            self.findings.warn(row.line, f"the column {quoted(cell)} is not read", f"column {cell}")

    def _record(self, row: Row) -> Record | None:
        cells = row.cells
        if not self._header:
            while not cells[0]:  # the table does not begin in the first column
                cells = cells[1:]
        # Tabs that only line the columns up leave empty cells where there can be none.
        if len(cells) > len(self._layout) or (not self._header and "" in cells[:2]):
            packed = list(filter(None, cells))
            cells = packed if len(packed) in (len(self._required), len(self._layout)) else cells

        if len(cells) > len(self._layout):
            extra = quoted(next(filter(None, cells[len(self._layout) :])))
            cause = f"{row} has too many items: take out {extra}, or put # before it"
        elif row.spaced and len(cells) < len(self._required):
            cause = f"{row} has too few items: give {self._listed()}"
            cause += ", with --.-- for no time" if "arrival" in self._required else ""
        elif stray := self._under_no_heading(cells):
            cause = f"{quoted(stray)} is in a column with no heading: give it one"
        else:
            named = {key: cell for key, cell in zip(self._layout, cells, strict=False) if key}
            return Record(row.line, named, self.findings)
        self.findings.error(row.line, cause)
        return None

    def _under_no_heading(self, cells: list[str]) -> str | None:
        """A first column with no heading is taken for the row numbers that some programs add."""
        headings = self._header.cells if self._header else []
        pairs = zip(cells[1:], headings[1:], strict=False)
        return next((cell for cell, heading in pairs if cell and not heading), None)
