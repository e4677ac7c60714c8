"""Text and CSV as rows of cells, read and written."""

from __future__ import annotations

import csv
import datetime
import io
import re
from collections import defaultdict
from collections.abc import Container, Iterable, Iterator, Sequence
from itertools import chain, islice, zip_longest
from typing import NamedTuple

from pegasus.errors import ProblemLog, quoted
from pegasus.formats.values import is_error, is_near_time, is_sure_time, is_time, is_value
from pegasus.railway.timetable import clock

MAX_LINES = 1_000_000
MAX_LINE_LENGTH = 20_000
SAMPLE = 200  # the rows that show a file's delimiter and its layout
SPACES = " "
RULE = re.compile(r"[-=_+:|*`]{3,}")  # drawn under a header, or between trains

Cell = int | str | datetime.timedelta | None  # to be written
Lines = Iterator[tuple[int, str]]

_NOT_BLANK = re.compile(r"[^\s,;|].*")
_QUOTED = re.compile(r'"[^"]*(?:"|$)')
_BEFORE_COMMENT = re.compile(r'(?:"[^"]*+"|[^#])*+')
_TYPED_ERROR = re.compile(r"#(?:\S*[/!¿]\S*|NV|NAME\?)")  # #WHY? and ### begin comments
_DATE = re.compile(r"\b(?:\d{1,4}([-/.])\d\d?\1\d{1,4}(?:[ T][\d:]+)?|(?:19|20)\d\d(?:[-/]\d+)?)\b")


class Row(NamedTuple):
    line: int
    cells: list[str]
    delimiter: str = ","  # with SPACES no cell is empty, and with tabs an empty one may be padding
    text: str = ""  # the line as it was typed

    def filled(self) -> list[str]:
        return list(filter(None, self.cells))

    def __str__(self) -> str:
        return quoted(" ".join(self.filled()))


class CommentCell(str):
    """A comment to be written, with its #."""


def text_lines(text: str, log: ProblemLog) -> Lines:
    """Yield the lines that are not blank, with their numbers."""
    if text.count("\n") >= MAX_LINES and any(islice(_NOT_BLANK.finditer(text), MAX_LINES, None)):
        log.stop(None, f"the file has more than {MAX_LINES:,} lines. Is this the right file?")
    number, start = 1, 0
    for match in _NOT_BLANK.finditer(text):
        before, start = start, text.rfind("\n", 0, match.start()) + 1
        number += text.count("\n", before, start)
        yield number, text[start : match.end()]


def split_lines(lines: Lines, log: ProblemLog, timed: bool) -> Iterator[Row]:
    """Yield a row for each line, all by one delimiter. `timed` says that the cells hold times."""
    sample, votes, voters = [], defaultdict[str, float](int, {SPACES: 0}), 0
    while voters < SAMPLE and (numbered := next(lines, None)):
        sample.append(numbered)
        if not numbered[1].lstrip('\t "').startswith("#"):  # any number of names may come first
            delimiter, weight = _vote(numbered[1][:MAX_LINE_LENGTH], timed)
            votes[delimiter] += weight
            voters += 1
    delimiter, lines = max(votes, key=votes.__getitem__), chain(sample, lines)
    for number, line in lines:
        if len(line) > MAX_LINE_LENGTH and "#" not in line[:MAX_LINE_LENGTH]:
            log.stop(number, too_long(line))
        line = line[:MAX_LINE_LENGTH]
        if delimiter == SPACES:
            row = Row(number, _words(line, number, log, timed), SPACES, line)
        else:
            cells = _cells(line, delimiter, _continued(line, number, lines, log))
            row = Row(number, cells, delimiter, line)
        if any(row.cells):
            yield row


def _vote(line: str, timed: bool) -> tuple[str, float]:
    """Return the delimiter that makes most sense of a line, and the weight of that evidence."""
    line = re.sub(r"\s#.*", "", _QUOTED.sub("x", line))

    # Tabs are spaces too, so between them 512 in `IC 512` must not count as a time.
    counts = is_sure_time if "\t" in line else is_time

    def sense(delimiter: str) -> tuple[int, bool, int]:
        cells = [it.strip() for it in line.split(None if delimiter == SPACES else delimiter)]
        times = sum(counts(it) or (" " in it and is_near_time(it)) for it in cells[1:])
        return timed * times, delimiter != SPACES, sum(map(is_value, cells))

    line = re.sub(r"(?<=[,;|])\t+", "", line)  # tabs after a comma only line the columns up
    best = max([*(each for each in "\t;,|" if each in line), SPACES], key=sense)
    times, is_delimited, values = sense(best)
    if best == "|" and not re.search(r"\|\s*[^\W\d]", line):
        return best, 0.01  # in a grid, a bar may stand for no call
    return best, (1 + values) * (is_delimited or times > 0 or values > 1)


def _cells(line: str, delimiter: str, more: Iterable[str] = ()) -> list[str]:
    reader = csv.reader(chain([line], more), delimiter=delimiter, skipinitialspace=True)
    return [cell.strip() for cell in next(reader, [])]


def _words(line: str, number: int, log: ProblemLog, timed: bool) -> list[str]:
    """Split a line at its spaces. A comment is its last cell."""
    line = line.rstrip(",; \t")  # as a spreadsheet pads it
    if "#" not in line and '"' not in line:
        return line.split()
    body = "".join(_BEFORE_COMMENT.findall(line)[:1])
    words = _cells(" ".join(body.split()), SPACES, _continued(body, number, iter(()), log))
    comment = line[len(body) :]
    figures = re.findall(r"[^\s,;]+", re.split(r"\s#\s", comment)[0])
    is_record = figures and len(words + figures) >= (4 if timed else 2)
    if is_record and _is_typed_error(figures[0]) and all(map(_is_figure, figures)):
        return words + figures
    return [word or "-" for word in words] + [CommentCell(comment)] * bool(comment)


def _continued(line: str, number: int, lines: Lines, log: ProblemLog) -> Iterator[str]:
    """Yield the lines over which a quoted cell runs on, as long as csv asks for them."""
    if "#" in _QUOTED.sub("", line):  # the open quotation mark is in a comment
        return
    for _, more in islice(lines, 5):
        inside = more.partition('"')[0][:MAX_LINE_LENGTH]
        if re.search(r"\S[ \t,;|]+\S", inside) and looks_like_data([inside]):
            break  # a stray quotation mark must not swallow the calls after it
        yield " " + more[:MAX_LINE_LENGTH]
    log.stop(number, f"{quoted(line)} has a quotation mark that is not closed: close it")


def too_long(text: str, most: int = MAX_LINE_LENGTH) -> str:
    return f"the line with {quoted(text)} is longer than {most:,} characters: divide it"


def looks_like_data(cells: Sequence[str]) -> bool:
    """Return whether a row has figures as no title has: two to begin, two times, or few words."""
    items = re.findall(r'[^\s,;"]+', _DATE.sub("date", " ".join(cells)[:2000]))
    figures = [bool(re.search(r"\d", item)) or ("." in item and is_value(item)) for item in items]
    words = sum(bool(re.search(r"[^\W\d_]{2}", item)) for item in items)
    times = [bool(re.fullmatch(r"\d\d?[.:]\d\d?\+?|\W+\.\W+|\d\d?:\d\d:\d\d", it)) for it in items]
    if len(items) == 1:  # 7 or 1/2 is a line gone wrong, but S1 and v2.10 are names
        return figures[0] and not words and (items[0][0].isdigit() or times[0])
    return (
        (len(items) > 1 and items[0].isdigit() and figures[1])
        or any(map(min, times, times[1:]))
        or sum(figures) > 2 * words
    )


def split_comment(row: Row, remarks: Container[int] = ()) -> tuple[Row, str | None]:
    """Return a row without its comment, and the comment. In a column of `remarks`, # is text."""
    for at, cell in enumerate(row.cells):
        if "#" not in cell or (start := _comment_start(row, at, at in remarks)) is None:
            continue
        rest = [cell[start:], *filter(None, row.cells[at + 1 :])]
        # Typed text has the comment's own commas.
        typed = row.text[row.text.find(rest[0]) :] if rest[1:] and rest[0] in row.text else ""
        comment = typed.rstrip(",; \t") or " ".join(rest)
        cells = [*row.cells[:at], cell[:start].strip()][: at + bool(start)]
        return row._replace(cells=cells), comment[1:].strip()
    return row, None


def _comment_start(row: Row, at: int, is_remark: bool) -> int | None:
    cell, is_first = row.cells[at], not any(row.cells[:at])
    if row.delimiter == SPACES:  # a whole comment may have been quoted
        is_quoted = is_first and cell.startswith("#") and not is_error(cell)
        return 0 if isinstance(cell, CommentCell) or is_quoted else None
    if is_error(cell) and is_first:
        others = [other for other in row.cells[at + 1 :] if other]
        is_data = any(map(is_value, others)) or (others and all(map(is_error, others)))
        return None if is_data else 0
    if is_first and cell.startswith("#"):
        return 0
    is_typed = row.delimiter == "\t" and at == len(row.cells) - 1 and not _is_typed_error(cell)
    if is_remark or re.fullmatch(r"#\d+", cell) or (is_error(cell) and not is_typed):
        return None
    before = cell.partition("#")[0].strip()
    if not before or is_value(before) or re.match(r"(?i)(meeting|crossing) ?#\D", cell):
        return cell.index("#")
    alone = re.search(r"\s#\s", cell)  # `Dock #2` is a name
    return alone.start() + 1 if alone else None


def _is_typed_error(cell: str) -> bool:
    return is_error(cell) and bool(_TYPED_ERROR.fullmatch(cell))


def _is_figure(cell: str) -> bool:
    return is_value(cell) or is_error(cell)


def write_csv(rows: Iterable[Sequence[Cell]]) -> str:
    def typed(cell: Cell) -> Cell:
        if isinstance(cell, datetime.timedelta):
            return "{:02}:{:02}".format(*divmod(cell // datetime.timedelta(minutes=1), 60))
        return cell

    csv.writer(text := io.StringIO(), lineterminator="\n").writerows(map(typed, it) for it in rows)
    return text.getvalue()


def write_text(rows: Iterable[Sequence[Cell]], lined_up: bool = True) -> str:
    """Return rows with spaces between their cells."""
    lines = [list(map(_word, row)) for row in rows]
    cells = ([it for it in line if not isinstance(it, CommentCell)] for line in lines)
    columns = zip_longest(*cells, [], fillvalue="") if lined_up else ()
    widths = [min(24, max(map(len, column))) for column in columns]
    padded = (map(str.ljust, line, chain(widths, [0] * len(line))) for line in lines)
    return "".join((" " * (1 + lined_up)).join(line).rstrip() + "\n" for line in padded)


def _word(cell: Cell) -> str:
    if isinstance(cell, datetime.timedelta):
        return clock(cell // datetime.timedelta(minutes=1))
    if isinstance(cell, CommentCell):
        return cell
    if re.fullmatch(r"[\w.:+-]*", text := "-" if cell is None else str(cell)):
        return text
    csv.writer(word := io.StringIO(), quoting=csv.QUOTE_ALL, lineterminator="").writerow([text])
    return word.getvalue()
