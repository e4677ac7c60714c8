"""A file as rows of cells, be it typed text, CSV, a tape image or a workbook."""

from __future__ import annotations

import csv
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from pegasus.errors import InputError, Problem, quoted
from pegasus.files import as_text
from pegasus.railway.reading.findings import Findings

LONGEST_LINE = 2000

_WORKBOOK, _OLD_WORKBOOK = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_UNSEEN = re.compile("[\ufeff\u200b\u200e\u200f]")  # as left by pasting, and by joining files
_BEFORE_COMMENT = re.compile(r'(?:[^"#]|"[^"]*"|")*+')


@dataclass(frozen=True)
class Row:
    line: int
    cells: list[str]  # with none left empty at the end
    comment: str = ""
    spaced: bool = False  # divided by spaces, so that no cell can be empty

    def __str__(self) -> str:
        return quoted(" ".join(filter(None, self.cells)))


def read_rows(data: bytes, findings: Findings) -> Iterator[Row]:
    if data.startswith(_OLD_WORKBOOK):
        cause = "this is an .xls workbook, or one with a password: save it as .xlsx or CSV"
        raise InputError(Problem(findings.file, None, cause))
    if data.startswith(_WORKBOOK):
        from pegasus.railway.reading.workbook import sheet_rows  # openpyxl is slow to import

        for number, cells in sheet_rows(data, findings):
            yield _row(number, cells)
        return

    text = _UNSEEN.sub("", as_text(data, findings.file))
    delimiter = _delimiter(text)
    for number, line in _lines(text):
        body, comment = _split_comment(line)
        if len(body) > LONGEST_LINE:
            findings.error(number, f"{quoted(body)} is longer than {LONGEST_LINE:,} characters")
            continue
        cells = _split(body, delimiter)
        # A line may be typed with spaces, whatever the others have.
        first = next(filter(None, cells), "")
        if not delimiter or re.match(r"\d+\s+\d", first) or (delimiter == "\t" and _mixed(cells)):
            yield Row(number, body.split(), comment, spaced=True)
        else:
            yield _row(number, cells, comment)


def looks_like_data(text: str) -> bool:
    """Whether figures far outnumber words, as they do not in a title."""
    items = re.findall(r'[^\s,;"]+', text[:LONGEST_LINE])
    words = sum(bool(re.search(r"[^\W\d_]{2}", item)) for item in items)
    figures = sum(bool(re.search(r"\d|^[-–—]+\.[-–—]+$", item)) for item in items)
    return figures > 2 * words


def _lines(text: str) -> Iterator[tuple[int, str]]:
    """Those that are not blank, with their numbers."""
    number, counted = 1, 0
    for match in re.finditer(r"\S.*", text):
        start = text.rfind("\n", 0, match.start()) + 1
        number += text.count("\n", counted, start)
        counted = start
        yield number, text[start : match.end()]


def _split_comment(line: str) -> tuple[str, str]:
    body = _BEFORE_COMMENT.match(line[: LONGEST_LINE + 1])
    end = body.end() if body else 0
    return line[:end], line[end + 1 : end + LONGEST_LINE]


def _delimiter(text: str) -> str | None:
    """What divides most of the first lines of data, or None for spaces."""
    bodies = [_split_comment(line)[0] for _, line in islice(_lines(text), 2000)]
    sample = list(filter(looks_like_data, bodies)) or bodies
    votes = Counter(_delimiter_of(body.strip(" ")) for body in sample)
    return max(votes, key=votes.__getitem__, default=None)


def _delimiter_of(body: str) -> str | None:
    if match := re.match(r"[^\s,;|]*\s*([,;|])", body):
        return match[1]
    return next(
        (each for each in "\t;," if each in body and (each == "\t" or " " not in body)), None
    )


def _split(body: str, delimiter: str | None) -> list[str]:
    if not delimiter:
        return []
    return [
        cell.strip()
        for cell in next(csv.reader([body], delimiter=delimiter, skipinitialspace=True), [])
    ]


def _mixed(cells: list[str]) -> bool:
    """Whether spaces stand between some figures, and tabs between others."""
    return any(re.match(r"[-–—\d.:+]+\s+[-–—\d]", cell) for cell in cells[:6])


def _row(number: int, cells: list[str], comment: str = "") -> Row:
    for position, cell in enumerate(cells):
        if cell.startswith("#"):  # a comment that has been through a spreadsheet
            cells, comment = cells[:position], " ".join(filter(None, cells[position:]))[1:]
            break
    while cells and not cells[-1]:
        cells.pop()
    return Row(number, cells, comment)
