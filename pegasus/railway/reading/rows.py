"""Stage 1: a file as rows of cells, be it typed text, CSV or a workbook."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from pegasus.errors import quoted
from pegasus.files import decode_text
from pegasus.railway.reading.comments import is_error, is_value, words_before_comment
from pegasus.railway.reading.foreign import WORKBOOK, refuse_foreign_format
from pegasus.railway.reading.problem_log import ProblemLog
from pegasus.railway.reading.values import DASH, date_of, is_time, may_be_time

Data = bytes | str | list[list[str]]  # a file, its text, or cells that a caller has

MOST_LINES = 1_000_000
LONGEST_LINE = 20_000
LONGEST_RECORD = 2000  # only a grid needs longer lines
SPACES = " "
RULE = re.compile(r"[-=_+:|*`]{3,}")  # drawn under a header, or between trains

_NOT_BLANK = re.compile(r'[^\s,;|"].*')
_PLAIN_CSV = re.compile(r"[0-9]+(?:,[-0-9.:+]+)+")
_NAMED_CSV = re.compile(r'\w++(?: ?[^\W\d][\w .-]*+|(?<=[^\W\d]) [\w .-]++)?,\w[^"#;|\t]*+')
_PLAIN_WORDS = re.compile(r"[0-9]+(?: [-0-9.:+]+)+")
_DIVIDED = re.compile(r"(?m)^.*\S[ \t,;|]+\S.*")
_QUOTED = re.compile(r'"[^"]*"')
_REST_OF_CELL = re.compile(r'((?:[^"]|"")*+)"(?:[,;\t].*)?$', re.MULTILINE)
_NUMBER_SIGN = re.compile(r'(?i)\b(train|station|run) ?#(?=[,;\t|"]|$)')  # in a heading
_FIGURES = rf"(?:[\d.:+]|{DASH})++"
_TWO_FIGURES = re.compile(rf"{_FIGURES}\s+{_FIGURES}(?:\s|,\d|$)")
_DATE = re.compile(r"\b(?:\d{1,4}([-/.])\d\d?\1\d{1,4}(?:[ T][\d:]+)?|(?:19|20)\d\d(?:[-/]\d+)?)\b")


class Row(NamedTuple):
    line: int
    cells: list[str]
    # With SPACES no cell can be empty, and with tabs an empty one may be padding.
    divider: str = ","
    comment: str = ""  # the whole of a line that begins with #, which may yet prove to be data
    text: str = ""  # the line, if it might be divided otherwise
    undivided: tuple[str, ...] = ()  # the cells as saved, if the whole line was in one of them

    def divided_by(self, divider: str) -> Row:
        cells = next(csv.reader([self.text], delimiter=divider, skipinitialspace=True))
        return self._replace(cells=[cell.strip() for cell in cells], divider=divider)

    def __str__(self) -> str:
        return quoted(" ".join(filter(None, self.cells)))


def read_rows(
    data: Data, log: ProblemLog, most: int = MOST_LINES, timed: bool = False
) -> Iterator[Row]:
    """Yield up to `most` rows that are not blank. A workbook's sheet may have to be `timed`."""
    if isinstance(data, list):
        yield from (_from_cells(Row(n, cells)) for n, cells in enumerate(data, 1) if any(cells))
        return
    refuse_foreign_format(data, log.file)
    if isinstance(data, bytes) and data.startswith(WORKBOOK):
        from pegasus.railway.reading.workbook import sheet_rows  # openpyxl is slow to import

        for number, cells in sheet_rows(data, log, _is_timed_data if timed else looks_like_data):
            if sum(map(len, cells)) > LONGEST_LINE:
                log.error(number, too_long(max(cells, key=len)))
            else:
                yield _from_cells(Row(number, cells))
        return

    text = decode_text(data, log.file, lambda doubt: log.warn(doubt.line, doubt.cause))
    if text.count("\n") >= most and next(islice(_NOT_BLANK.finditer(text), most, None), None):
        log.stop(None, f"the file has more than {most:,} lines. Is this the right file?")
    for number, line in _lines(text):
        if len(line) > LONGEST_LINE and "#" not in line[:LONGEST_LINE]:
            log.error(number, too_long(line))
        elif _is_open(line):
            log.error(number, f"{quoted(line)} has a quotation mark that is not closed: close it")
        elif _PLAIN_CSV.fullmatch(line):  # nearly every line of a long file
            yield Row(number, line.split(","))
        elif _NAMED_CSV.fullmatch(line):
            yield Row(number, [cell.strip() for cell in line.split(",")], text=line)
        elif _PLAIN_WORDS.fullmatch(line):
            yield Row(number, line.split(), SPACES, text=line)
        else:
            is_comment = line.lstrip().startswith("#")
            yield _from_text(number, line[: LONGEST_RECORD if is_comment else LONGEST_LINE])


def too_long(text: str, most: int = LONGEST_LINE) -> str:
    return f"the line with {quoted(text)} is longer than {most:,} characters: divide it"


def looks_like_data(cells: list[str]) -> bool:
    """Whether a row has figures as a title has not: two to begin, two times, or hardly a word."""
    items = re.findall(r'[^\s,;"]+', _DATE.sub("date", " ".join(cells)[:LONGEST_RECORD]))
    figures = [bool(re.search(r"\d", item)) or (is_time(item) and "." in item) for item in items]
    words = sum(bool(re.search(r"[^\W\d_]{2}", item)) for item in items)
    times = [figure and is_time(item) for figure, item in zip(figures, items, strict=True)]
    if len(items) == 1:  # 7 or 1/2 is a line gone wrong, but S1 and v2.10 are names
        return figures[0] and not words and (items[0][0].isdigit() or times[0])
    return (
        (len(items) > 1 and items[0].isdigit() and figures[1])
        or any(map(min, times, times[1:]))
        or sum(figures) > 2 * words
    )


def _is_timed_data(cells: list[str]) -> bool:
    """A cover sheet may have figures, such as a year or a version."""
    items = [*cells, *re.split(r"[\s,;]+", " ".join(cells)[:LONGEST_RECORD])]
    times = (may_be_time(item) or item.startswith("=") for item in items)
    return looks_like_data(cells) and len(set(filter(None, items))) > 1 and any(times)


def has_two_figures(cell: str) -> bool:
    """Spaces may stand between some figures and tabs between others, and 10,20 may be a time."""
    return bool(_TWO_FIGURES.match(cell)) and not date_of(cell)


def _lines(text: str) -> Iterator[tuple[int, str]]:
    """Those that are not blank, with their numbers. Quoted cells may run over several."""
    number, start, end = 1, 0, 0
    while match := _NOT_BLANK.search(text, end):
        before, start = start, text.rfind("\n", 0, match.start()) + 1
        number += text.count("\n", before, start)
        end = match.end()
        line = text[start:end]
        while len(line) < LONGEST_RECORD and _is_open(line):
            rest = _REST_OF_CELL.match(text, end, end + LONGEST_RECORD)
            # A stray quotation mark must not swallow the lines of data after it.
            if not rest or any(looks_like_data([each]) for each in _DIVIDED.findall(rest[1])):
                break
            end = rest.end()
            line = text[start:end].replace("\n", " ")
        yield number, line


def _is_open(line: str) -> bool:
    """Whether a line ends inside a quoted cell."""
    if '"' not in line:
        return False
    body = _QUOTED.sub("", line[:LONGEST_LINE]).partition("#")[0]
    return bool(re.search(r'(?:^|[,;\t]) *"', body))


def _from_text(number: int, line: str, nested: bool = False) -> Row:
    bare = _QUOTED.sub('""', line)
    if line.lstrip().startswith("#"):
        row = Row(number, line.split(), SPACES, line.lstrip().rstrip(",;\t "), line)
        return row.divided_by(divider) if (divider := _divider(bare)) else row
    line, body = _NUMBER_SIGN.sub(r"\1", line), _NUMBER_SIGN.sub(r"\1", bare).partition("#")[0]
    spaced = Row(number, [], SPACES, text=line)
    if divider := _divider(body):
        row = spaced.divided_by(divider)
        typed = row.cells[:6] if divider == "\t" else row.cells[:1]
        if not (any(row.cells[1:]) and any(map(has_two_figures, typed))):
            return row if nested else _from_cells(row)
    elif not nested and (whole := re.fullmatch(r'"((?:[^"]|"")++)"', line.strip())):
        return _from_cells(Row(number, [whole[1].replace('""', '"').strip()]))
    return spaced._replace(cells=words_before_comment(line))


def _divider(body: str) -> str | None:
    """The commonest. Commas in a remark count last, and tabs beside a comma not at all."""
    body = re.sub(r"(?<=[,;|])\t+", "", body)
    present = [each for each in ";,|\t" if each in body]
    bare = re.sub(r"[,;] [^\W\d]", "", body.strip())
    return max(present, key=lambda each: (bare.count(each), body.count(each)), default=None)


def _from_cells(row: Row) -> Row:
    filled = list(filter(None, row.cells))
    if filled and filled[0].startswith("#"):  # a comment that has been through a spreadsheet?
        return row._replace(comment=" ".join(filled))
    first, *rest = filled or [""]
    alone = not rest or (rest[0][0] == "#" and not (is_error(rest[0]) or any(map(is_value, rest))))
    if alone and not is_time(first) and re.search(r"[\s,;]", first):
        # A spreadsheet that does not know the divider puts the whole line in one cell.
        inner = _from_text(row.line, first, nested=True)
        if rest or row.divider == "|":
            return inner._replace(text=row.text)
        return inner._replace(undivided=tuple(row.cells))
    return row
