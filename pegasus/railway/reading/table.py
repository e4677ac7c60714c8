"""Stage 3 for a list: any title, any header, the records, and any closing L."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, dropwhile, pairwise, zip_longest
from operator import not_

from pegasus.errors import quoted
from pegasus.railway.reading.comments import are_figures, is_error, is_value
from pegasus.railway.reading.header import Columns
from pegasus.railway.reading.problem_log import ProblemLog
from pegasus.railway.reading.records import Record
from pegasus.railway.reading.rows import (
    LONGEST_RECORD,
    RULE,
    SPACES,
    Row,
    has_two_figures,
    looks_like_data,
    too_long,
)
from pegasus.railway.reading.values import is_blank, is_time, may_be_time, whole

MOST_OTHERS = 50_000  # lines that are not data, in a file that may be longer
MOST_TITLES = 100  # lines of words above the table or below it, headers among them

_NAMED = ("train", "station", "pre-train")


class Table:
    def __init__(
        self,
        log: ProblemLog,
        columns: Columns,
        is_known: Callable[[dict[str, str]], bool] = lambda cells: False,
    ) -> None:
        """`is_known` tells a line of data that is all names from a title."""
        self.log = log
        self.comments: dict[int, str] = {}  # those on lines of their own
        self._columns = columns
        self._is_known = is_known
        self._titles = 0
        self._doubtful: list[Row] = []  # titles that matter only if no header follows
        self._margin: int | None = None  # empty columns to the left. Known once the data begins

    def records(self, rows: Iterable[Row]) -> Iterator[Record]:
        end, others = None, 0
        for given, following in pairwise(chain(rows, [Row(0, [])])):
            row = self._divided_as_header(given)
            joined = "".join(row.cells)
            if not joined or RULE.fullmatch(joined):
                pass
            elif (
                len(line := row.text or joined) > LONGEST_RECORD
                and "#" not in line[:LONGEST_RECORD]
            ):
                self.log.error(row.line, too_long(line, LONGEST_RECORD))
            elif row.comment and not self._is_data_after_all(row):
                self._take_comment(row, following)
                others -= "=" in row.comment  # every train and station may have its name
            elif joined.partition("#")[0] in ("L", "l"):
                end = end or row.line
            elif end:
                self._after_the_end(row, end)
            elif self._is_data(row, following):
                yield self._record(row)
                continue
            others += 1
            if others > MOST_OTHERS:
                cause = f"more than {MOST_OTHERS:,} lines are comments or not data: take some out"
                self.log.stop(row.line, cause)
        # With a header or an L, a list may be empty on purpose.
        if self._margin is None and not (end or self._columns.header or self.log.errors):
            found = "no line looks like data" if self._titles else "the file is empty"
            self.log.error(None, f"{found}: each line should give {self._columns}")

    def _divided_as_header(self, row: Row) -> Row:
        """The header's divider governs wherever it fits, whatever a cell of remarks may hold."""
        columns = self._columns
        if not (row.text and columns.header) or columns.header.divider in (SPACES, row.divider):
            return row
        other = row.divided_by(columns.header.divider)
        cells = other.cells if row.comment else self._uncommented(other)
        read = [cell for key, cell in zip(columns.layout, cells, strict=False) if key]
        if all(read[:2]):  # a name such as "12 345" is one cell if it is quoted
            read = ["" if f'"{cell}"' in row.text else cell for cell in read]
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
            self.log.warn(row.line, f"{cause}: for a comment, put a space after the #", "#")
            return True
        if is_call or len(row.cells) >= len(columns.layout):
            cause = f"{row} is taken for a comment, and not read"
            self.log.warn(row.line, f"{cause}: if it is data, take out the #")
        return False

    def _take_comment(self, row: Row, following: Row) -> None:
        columns, comment = self._columns, row.comment[1:]
        at_the_top = self._margin is None and not columns.header
        # A column of row numbers may be headed #, but a typed comment may begin with # and a tab.
        fits = row.divider != "\t" or len(row.cells) == len(following.cells)
        numbered = next(filter(None, row.cells)) == "#" and row.divider != SPACES and fits
        if at_the_top and numbered and columns.take_header(row, self.log):
            return
        self.comments[row.line] = comment
        if at_the_top and columns.are_reordered_in(comment):
            cause = f"{quoted(comment.strip())} is a comment, and does not order the columns"
            self.log.warn(row.line, f"{cause}: take out the # to make it a header", "order")

    def _after_the_end(self, row: Row, end: int) -> None:
        cause = f"{row} comes after the L on line {end}"
        if row.comment or looks_like_data(row.cells):
            self.log.error(row.line, f"{cause}, which ends the data: move the L")
        else:
            self._count_title(row)
            self.log.warn(row.line, f"{cause}, and is not read")

    def _is_data(self, row: Row, following: Row) -> bool:
        """Once the data has begun, or a header has been given, there are no more titles."""
        columns, begun = self._columns, self._margin is not None
        if row.comment or (begun and row.cells[0].isdigit()):
            return True
        if columns.header and row.cells == columns.header.cells:  # repeated, as in joined files
            return False
        cells = row.cells if columns.header else list(dropwhile(not_, row.cells))
        named = {key: cell for key, cell in zip(columns.layout, cells, strict=False) if key}
        times = [named.get(key, "") for key in ("arrival", "departure")]
        is_timed = any(map(may_be_time, times))
        if (begun and is_timed) or looks_like_data(row.cells):
            return True
        if columns.take_header(row, self.log, following.cells):
            self._count_title(row)
            return False
        # A title may end in a time too, but the lines under it do not begin as it does.
        is_timed &= all(is_blank(time) or may_be_time(time) for time in times)
        is_timed &= bool(named.get("train") and named.get("station"))
        is_first_call = cells[0] in following.cells[:3] or len(cells) == len(columns.names)
        if (is_timed and is_first_call) or self._is_known(named):
            return True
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
            self.log.warn(row.line, cause + advice)
        elif columns.may_be_reordered_in(" ".join(filled)):
            self._doubtful.append(row)
        return False

    def _count_title(self, row: Row) -> None:
        self._titles += 1
        if self._titles > MOST_TITLES:
            cause = f"more than {MOST_TITLES} lines are not data. Is this the right file?"
            self.log.stop(row.line, f"{cause} Each line should give {self._columns}")

    def _record(self, row: Row) -> Record:
        columns = self._columns
        if self._margin is None:
            self._margin = next(at for at, cell in enumerate(row.cells) if cell)
            for title in () if columns.header else self._doubtful:
                cause = f"{title} is taken for a title, so the columns are {columns}, in that order"
                advice = "begin it with # if it is one, or give a header with those names"
                self.log.warn(title.line, f"{cause}: {advice}")
        cells, headings, layout = self._uncommented(row), columns.headings, columns.layout
        if row.divider == SPACES or (row.divider == "\t" and self._is_padded(cells)):
            cells = list(filter(None, cells))
            layout = [key for key, heading in zip(layout, headings, strict=True) if heading]
            headings = list(filter(None, headings))
        elif not columns.header and not any(cells[: self._margin]):
            cells = cells[self._margin :]

        named = {key: cell for key, cell in zip(layout, cells, strict=False) if key}
        if columns.name_columns:
            headed = zip(map(columns.name_columns.get, headings), cells, strict=False)
            named |= {key: cell for key, cell in headed if key}
        if any(_is_quoted(named.get(key, "")) for key in ("arrival", "departure")):
            named = {key: cell[1:-1] if _is_quoted(cell) else cell for key, cell in named.items()}
        # A first column with no heading is taken for the row numbers that some programs add.
        pairs = zip_longest(cells[1:], headings[1:])
        stray = next((cell for cell, heading in pairs if cell and not heading), None)
        if stray and columns.header:
            cause = f"{quoted(stray)} is in a column with no heading: give it one, or take it out"
        elif stray:
            cause = f"{row} has too many items: take out {quoted(stray)}, or put # before it"
        elif row.divider == SPACES and not named.keys() >= {*columns.required} & {*layout}:
            cause = f"{row} has too few items: give {columns}"
            cause += ", with --.-- for no time" if "arrival" in columns.required else ""
        elif row.divider == SPACES and _has_unquoted_name(named):
            cause = f"{row} has a word where a time should be"
        else:
            return Record(row.line, named, self.log)
        if row.divider == SPACES and sum(cell[:1].isalpha() for cell in cells) > 1:
            cause += '. A name with a space needs quotation marks, as in "Market Junction"'
        self.log.error(row.line, cause)
        return Record(row.line, named, self.log, refused=True)

    def _uncommented(self, row: Row) -> list[str]:
        """In a column that is not read, # is only part of a remark. `#3` and `#N/A` are values."""
        layout, typed = self._columns.layout, row.divider in (SPACES, "\t")
        for at, cell in enumerate(row.cells):
            if "#" not in cell or (at < len(layout) and not layout[at]):
                continue
            if at < len(layout) and layout[at] in _NAMED and _is_name_with_sign(cell):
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


def _is_name_with_sign(cell: str) -> bool:
    """`Platform #2` is a name. In `2 #busy` and `Crewe # busy` there is a comment."""
    before = cell.partition("#")[0].strip()
    return not (is_blank(before) or whole(before) is not None or re.search(r"\s#(\s|$)", cell))


def _is_quoted(cell: str) -> bool:
    """Some programs put single quotes round whatever a spreadsheet should keep as text."""
    return len(cell) > 1 and cell[0] == cell[-1] == "'"


def _has_unquoted_name(cells: dict[str, str]) -> bool:
    return cells.get("arrival", "")[:1].isalpha() and cells["station"][:1].isalpha()
