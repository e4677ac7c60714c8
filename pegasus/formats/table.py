"""A list's rows as records: any title, any header, the data, and any closing L."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, dropwhile, pairwise, zip_longest
from operator import not_

from pegasus.errors import ProblemLog, quoted
from pegasus.formats.cells import (
    RULE,
    SPACES,
    Row,
    looks_like_data,
    split_comment,
    split_lines,
    too_long,
)
from pegasus.formats.header import PROSE, Columns
from pegasus.formats.records import Comment, Record
from pegasus.formats.values import (
    HALF_APART,
    YEAR,
    is_half,
    is_near_time,
    is_sure_time,
    is_time,
    is_value,
)

MAX_RECORD_LENGTH = 2000
MAX_OTHERS = 50_000  # lines that are not data, in a file that may be longer
MAX_TITLES = 100  # lines of words above the table or below it, headers among them


class Table:
    def __init__(
        self,
        log: ProblemLog,
        columns: Columns,
        is_known: Callable[[dict[str, str]], bool] = lambda cells: False,
    ) -> None:
        """`is_known` tells a line of data that is all names from a title."""
        self.comments: list[Comment] = []
        self.unknown_header: Row | None = None  # headings, of which too few are known
        self._log, self._columns, self._is_known = log, columns, is_known
        self.titles: list[Row] = []
        self._remarks: list[int] = []  # columns that are not read, to the left of one that is
        self._margin: int | None = None  # empty columns to the left. Known once the data begins

    def records(self, rows: Iterable[Row]) -> Iterator[Record]:
        end, others, count = None, 0, 0
        for given, following in pairwise(chain(rows, [Row(0, [])])):
            row, comment = self._split(given, following)
            joined, is_data = "".join(row.cells), False
            if len(joined) + len(row.cells) - row.cells.count("") > MAX_RECORD_LENGTH:
                self._log.error(row.line, too_long(row.text or joined, MAX_RECORD_LENGTH))
            elif joined in ("L", "l"):
                end = end or row.line
            elif joined and not RULE.fullmatch(joined):
                is_data = self._is_data(row, following, end)
            if comment is not None:
                self.comments.append(Comment(comment, row.line, count, is_data))
            if is_data:
                count += 1
                yield self._record(row)
            # Every train and station may have its name.
            elif (others := others + ("=" not in (comment or ""))) > MAX_OTHERS:
                cause = f"more than {MAX_OTHERS:,} lines are comments or not data: take some out"
                self._log.stop(row.line, cause)
        # With a header or an L, a list may be empty on purpose.
        if not (count or end or self._columns.header or self._log.errors):
            found = "no line looks like data" if self.titles else "the file is empty"
            self._log.stop(None, f"{found}: each line should give {self._columns}")

    def refuse_unknown_header(self, advice: str = "") -> None:
        if row := self.unknown_header:
            self._log.errors.clear()  # they follow from a guess at the columns
            cause = f"the headings {row} are not known: name the columns {self._columns}"
            self._log.stop(row.line, f"{cause}, or begin the line with # if it is a title{advice}")

    def _split(self, given: Row, following: Row) -> tuple[Row, str | None]:
        """Return a row without its comment, and split again if it has a delimiter of its own."""
        columns, is_at_top = self._columns, self._margin is None and not self._columns.header
        row, comment = split_comment(given, self._remarks)
        if comment is not None and not any(row.cells) and given.delimiter != SPACES:
            first, *rest = given.filled()
            at = given.cells.index(first)
            # Row numbers may be headed #, but a typed comment may begin with # and a tab.
            fits = given.delimiter != "\t" or len(given.cells) == len(following.cells)
            if is_at_top and first == "#" and fits and self._take_header(given, following):
                return row, None
            is_remark = at in self._remarks and first != "#" and columns.headings[at].strip("#")
            if is_remark and len(given.cells) >= len(columns.layout) and any(map(is_value, rest)):
                cause = f"{given} may be a comment, or data with a remark that begins with #"
                self._log.error(row.line, f"{cause}: take out the #, or the line")
        if len(row.cells) - row.cells.count("") < len(columns.required) and any(row.cells):
            words = " ".join(filled := row.filled())
            is_figures = row.delimiter == "\t" and all(map(is_value, words.split()))
            if (
                len(filled) == 1
                or row.delimiter == SPACES
                or (is_figures and " " in "".join(filled))
            ):
                is_typed = row.delimiter == SPACES and (filled[1:] or '"' not in row.text)
                line = row.text if is_typed else words
                again = split_lines(iter([(row.line, line)]), self._log, "arrival" in columns.names)
                row, inner = split_comment(next(again, row))
                comment = inner if is_typed or comment is None else comment
        return row, comment

    def _take_header(self, row: Row, following: Row) -> bool:
        if not self._columns.take_header(row, self._log, following.cells):
            return False
        layout = self._columns.layout
        read = [at for at, key in enumerate(layout) if key not in (None, "days")]
        self._remarks = [at for at in range(read[-1]) if at not in read]
        return True

    def _is_data(self, row: Row, following: Row, end: int | None) -> bool:
        """Return whether a row is a record, even a faulty one, and not a title or a header."""
        columns, has_begun = self._columns, self._margin is not None
        if has_begun and not end and (row.cells[0].isdigit() or any(map(is_time, row.cells[2:4]))):
            return True
        if columns.header and row.cells == columns.header.cells:  # repeated, as in joined files
            return False
        cells = row.cells if columns.header else list(dropwhile(not_, row.cells))
        named = {key: cell for key, cell in zip(columns.layout, cells, strict=False) if key}
        is_timed = any(is_time(named.get(key, "")) for key in ("arrival", "departure", "time"))
        if end:
            cause = f"{row} comes after the L on line {end}"
            if is_timed or looks_like_data(row.cells) or self._is_known(named):
                self._log.error(row.line, f"{cause}, which ends the data: move the L")
            self._log.warn(row.line, f"{cause}, and is not read")
        elif (
            (has_begun and is_timed)
            or looks_like_data(row.cells)
            or (
                not self._take_header(row, following)
                and (
                    has_begun
                    or self._is_known(named)
                    or self._is_first_record(row, following, named)
                )
            )
        ):
            return True
        self.titles.append(row)
        if len(self.titles) > MAX_TITLES:
            cause = f"more than {MAX_TITLES} lines are not data. Is this the right file?"
            self._log.stop(row.line, f"{cause} Each line should give {columns}")
        return False

    def _is_first_record(self, row: Row, following: Row, named: dict[str, str]) -> bool:
        """Return whether a row above the data has values where a title would have none."""
        columns, filled = self._columns, row.filled()
        is_wide = len(filled) >= len(columns.required)
        if columns.header:
            has_figures = re.search(r"\d", "".join(filled))
            return bool(has_figures or (is_wide and named.get("train") and named.get("station")))
        values = [it for it in filled if is_value(it) or is_near_time(it)]
        if row.delimiter != SPACES:
            is_wide = len(filled) >= max(2, len(columns.required) - 1)
            if not (is_wide and all(map(YEAR.fullmatch, values))):
                return is_wide
            is_same_train = bool(values) and following.filled()[:1] == filled[:1]
            if values and not is_same_train and any(map(str.isdigit, following.filled()[2:])):
                cause = f"{row} may be a title or data: put # before it, or a header above it"
                self._log.error(row.line, cause)
            return is_same_train
        if "arrival" not in columns.names:
            ends_in_figures = filled[-1].isdigit() and not YEAR.fullmatch(filled[-1])
            return is_wide and filled[0] in values and ends_in_figures and not filled[4:]
        is_prose = PROSE.intersection(map(str.lower, filled)) or re.search(r"\d{4}[-/ ]", row.text)
        is_same_train = following.cells[:1] == filled[:1] and any(map(is_time, filled[2:]))
        has_times = all(named.get(key) in values for key in ("arrival", "departure"))
        return is_same_train or has_times or (any(map(is_sure_time, filled[2:])) and not is_prose)

    def _begin(self, first: Row) -> None:
        """Take the first record's margin, and look at what stands in the place of a header."""
        columns, self._margin = self._columns, first.cells.index(first.filled()[0])
        if columns.header:
            unread = (it for it, key in zip(first.cells, columns.layout, strict=False) if not key)
            for cell in filter(is_half, unread):
                self._log.stop(first.line, f"{quoted(cell)} {HALF_APART}")
            return
        for comment in (it for it in self.comments if not it.is_beside):
            if columns.are_reordered_in(comment.text):
                cause = f"{quoted(comment.text)} is a comment, and does not order the columns"
                self._log.doubt(comment.line, f"{cause}: take out the #, or the line", "order")
        for title in self.titles:
            least = max(len(columns.required), len(first.filled()))
            is_wide = title.delimiter != SPACES and len(title.filled()) >= least
            if is_wide or columns.are_reordered_in(" ".join(title.cells)):
                self.unknown_header = title

    def _record(self, row: Row) -> Record:
        if self._margin is None:
            self._begin(row)
        columns, cells = self._columns, row.cells
        headings, layout = columns.headings, columns.layout
        if row.delimiter == SPACES or (row.delimiter == "\t" and self._is_padded(row)):
            cells = row.filled()
            layout = [key for key, heading in zip(layout, headings, strict=True) if heading]
            headings = list(filter(None, headings))
        elif not columns.header and not any(cells[: self._margin]):
            cells = cells[self._margin :]

        named = {key: cell for key, cell in zip(layout, cells, strict=False) if key}
        if _is_quoted(named.get("arrival", "")) or _is_quoted(named.get("departure", "")):
            named = {key: cell[1:-1] if _is_quoted(cell) else cell for key, cell in named.items()}
        # A first column with no heading is taken for the row numbers that some programs add.
        pairs = zip_longest(cells[1:], headings[1:])
        stray = next((cell for cell, heading in pairs if cell and not heading), None)
        is_spaced = row.delimiter == SPACES
        if stray and columns.header:
            cause = f"{quoted(stray)} is in a column with no heading: give it one, or take it out"
        elif stray:
            cause = f"{row} has too many items: take out {quoted(stray)}, or put # before it"
        elif is_spaced and not named.keys() >= {*columns.required, "time"} & {*layout}:
            cause = f"{row} has too few items: give {columns}"
            cause += ", with --.-- for no time" if "arrival" in columns.required else ""
        elif is_spaced and named.get("arrival", "")[:1].isalpha() and named["station"][0].isalpha():
            cause = f"{row} has a word where a time should be"
        else:
            return Record(row.line, named, self._log)
        if is_spaced and sum(cell[:1].isalpha() for cell in cells) > 1:
            cause += '. A name with a space needs quotation marks, as in "Market Junction"'
        self._log.error(row.line, cause)
        return Record(row.line, named, self._log, refused=True)

    def _is_padded(self, row: Row) -> bool:
        """Return whether tabs only line the columns up: so they do, if each has its value."""
        filled, columns = row.filled(), self._columns
        if len(filled) == len(list(filter(None, columns.headings))):
            return not columns.header or bool(columns.headings[0]) or not row.cells[0]
        in_order = tuple(filter(None, columns.layout)) == columns.names
        are_times = all(is_value(it) and not it.isdigit() for it in filled[2:])
        return in_order and len(filled) == 4 and are_times and "arrival" in columns.names


def _is_quoted(cell: str) -> bool:
    """Return whether a cell has the single quotes by which some programs keep it as text."""
    return len(cell) > 1 and cell[0] == cell[-1] == "'"
