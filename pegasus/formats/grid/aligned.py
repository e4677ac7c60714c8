"""A table whose cells are divided only by spaces, given cells as a spreadsheet would have them."""

from __future__ import annotations

import csv
import re
from collections.abc import Sequence
from itertools import pairwise, takewhile
from typing import NamedTuple

from pegasus.errors import ProblemLog, quoted
from pegasus.formats.cells import Row
from pegasus.formats.grid import words
from pegasus.formats.values import is_sure_time, is_time
from pegasus.wording import counted

_WORD = re.compile(r'"(?:[^"]|"")*"|\S+(?: (?i:[ap]\.?m\.?)(?<=\d ..)(?!\S))?')
_PHRASE = re.compile(r'"(?:[^"]|"")*"|\S+(?: [^#\s]\S*)*')


class Word(NamedTuple):
    text: str
    start: int
    end: int


def split(row: Row, pattern: re.Pattern[str] = _WORD) -> list[Word]:
    """Return a line's words, with their places."""
    found = pattern.finditer(row.text.expandtabs().rstrip(",; "))
    return [
        Word(next(csv.reader([each[0]]))[0] if each[0][0] == '"' else each[0], *each.span())
        for each in takewhile(lambda each: each[0][0] != "#" or each[0] in row.cells, found)
    ]


def in_columns(
    heading: Row, others: Sequence[Row], body: Sequence[Row], log: ProblemLog
) -> list[Row]:
    """Return those rows, each with a distance, a name, and then a cell under each heading."""
    lines = [split(row) for row in body]
    _refuse_side_by_side(body, lines, log)
    if all(map(_has_no_name, lines)) and not others:
        heads = split(heading, _PHRASE)
        heads = split(heading) if len(heads) < max(map(len, lines)) else heads
        pairs = zip([heading, *body], [heads, *lines], strict=True)
        return [row._replace(cells=_placed(row, line, heads, log)) for row, line in pairs]
    firsts = [line[0].text for line in lines if not words.is_no_call(line[0].text)]
    are_distances = any(not it.strip("0.,") for it in firsts) and all(map(words.is_number, firsts))
    if all(map(is_sure_time, firsts)) and not (are_distances or words.is_corner(heading.cells[0])):
        log.stop(heading.line, words.times_first(heading.cells[0]))
    corner, heads = _heads(heading, lines, one_each=not others)
    has_distance = are_distances or any(map(words.says_distance, corner.split()))
    corner = " ".join(word for word in corner.split() if not words.says_distance(word))
    marks = [[word for word in split(row) if words.is_qualifier(word.text)] for row in others]
    columns = max([heads, *marks], key=len)  # a name may stand over both arr and dep
    rows = [heading._replace(cells=["km", corner, *_placed(heading, heads, columns, log)])]
    for row, its in zip(others, marks, strict=True):
        rows.append(row._replace(cells=["", "", *_placed(row, its, columns, log)]))
    names_at = {it.start for line in lines for it in line[1:2] if words.is_name(it.text)}
    for row, line in zip(body, lines, strict=True):
        remarks = _remarks(row, line, columns) if columns is heads else {}
        line = [word for word in line if not any(word in its for its in remarks.values())]
        is_second_name = "  " in row.text and any(it.start in names_at for it in line[1:2])
        count = min(len(columns), _cells_at_end(line, 1 + (has_distance or is_second_name)))
        # Where the columns are lined up, what is to the left of them is not one of their cells.
        while has_distance and 0 < count < len(columns) and line[-count].end <= columns[0].start:
            count -= 1
        label = [word.text for word in line[: len(line) - count]]
        if has_distance and label[1:]:
            at = next((at for at in (0, -1, -2) if words.is_number(label[at])), None)
            label = label if at is None else [*label[:at], *label[at:][1:]]
        strays = [
            it for it in label[1:] if is_sure_time(it) or (is_time(it) and f"  {it}" in row.text)
        ]
        for stray in [*strays, *filter(words.is_no_call, label[1:][-1:])]:
            cause = f"{row} has {quoted(stray)} where its name should be"
            advice = "give each column a heading, and only a time or a dash"
            log.stop(row.line, f"{cause}: {advice}. {words.AS_A_LIST}")
        cells = _placed(row, line[len(line) - count :], columns, log)
        for at, its in remarks.items():
            cells[at] = " ".join(word.text for word in its)
        rows.append(row._replace(cells=["", " ".join(label), *cells]))
    return rows


def _has_no_name(line: list[Word]) -> bool:
    return all(is_sure_time(word.text) or words.is_no_call(word.text) for word in line)


def _refuse_side_by_side(body: Sequence[Row], lines: list[list[Word]], log: ProblemLog) -> None:
    """Refuse a table in which most lines have a name, times, another name and more times."""

    def shape(line: list[Word]) -> str:
        return "".join("n" * words.is_name(it.text) + "t" * is_time(it.text) for it in line)

    twice = [
        row
        for row, line in zip(body, lines, strict=True)
        if re.search("nt+n+t", shape(line)) and _has_time_within(line)
    ]
    if 2 * len(twice) > len(lines):
        cause = f"{twice[0]} shows that two tables stand side by side"
        log.stop(twice[0].line, f"{cause}: put one below the other, or save them as CSV")


def _has_time_within(line: list[Word]) -> bool:
    """Return whether a time is set apart before the last name. Route 101 East has none."""
    label = line[: len(line) - _cells_at_end(line)]
    return any(
        is_sure_time(word.text) or (is_time(word.text) and word.start > before.end + 1)
        for before, word in pairwise(label)
    )


def _remarks(row: Row, line: list[Word], heads: list[Word]) -> dict[int, list[Word]]:
    """Return the words that are lined up under headings such as Days, by their columns."""
    ends = [*(head.start for head in heads), len(row.text.expandtabs())][1:]
    found = {
        at: [it for it in line[1:] if head.start <= it.start < end and not is_sure_time(it.text)]
        for at, (head, end) in enumerate(zip(heads, ends, strict=True))
        if words.heads_remarks(head.text, surely=True) and "  " in row.text.expandtabs()
    }
    return {at: its for at, its in found.items() if its}


def _cells_at_end(line: list[Word], name_words: int | None = None) -> int:
    """Count the times and gaps that end a line. The first word is always a name.

    An `x` counts only after so many `name_words`, and not where it ends a name, as in Terminal X.
    """
    is_lined_up = any(word.start > before.end + 1 for before, word in pairwise(line))
    for at in range(len(line) - 1, 0, -1):
        word, before = line[at], line[at - 1]
        ends_name = is_lined_up and word.start == before.end + 1 and words.is_name(before.text)
        may_be_x = name_words is not None and at >= name_words and not ends_name
        is_gap = words.is_gap if may_be_x else words.is_no_call
        if not (is_gap(word.text) or is_time(word.text)):
            return len(line) - 1 - at
    return len(line) - 1


def _heads(heading: Row, lines: list[list[Word]], one_each: bool) -> tuple[str, list[Word]]:
    """Return the corner, and each column's heading. Two spaces divide names that have one."""
    most = max(map(_cells_at_end, lines))
    heads = split(heading, _PHRASE)
    is_quoted = heading.text.lstrip().startswith('"') and "  " not in heading.text.expandtabs()
    names_start = min(line[0].start for line in lines)
    if is_quoted or len(heads) < max(2 * (heads[0].start <= names_start), most * one_each):
        heads = split(heading)
    corner: list[Word] = []
    clocked = max(sum(words.are_clock_times([word.text]) for word in line) for line in lines)
    while heads[1:] and (words.is_corner(heads[0].text) or heads[0].text == "\\"):
        if corner and one_each and len(heads) == clocked:  # a station may be called Miles
            break
        corner.append(heads.pop(0))
    if not corner and len(heads) > most and heads[0].start <= names_start:
        corner.append(heads.pop(0))
    return " ".join(word.text for word in corner), heads


def _placed(row: Row, cells: list[Word], heads: list[Word], log: ProblemLog) -> list[str]:
    """Put cells under their headings. If there are gaps, each must stand under just one."""
    if len(cells) == len(heads):
        return [cell.text for cell in cells]
    placed = [""] * len(heads)
    is_lined_up = "  " in row.text.expandtabs()
    for cell in cells:
        under = [at for at, it in enumerate(heads) if it.start < cell.end and cell.start < it.end]
        if not is_lined_up or len(under) != 1 or placed[under[0]]:
            cause = f"{row} has {counted(len(cells), 'time')} for {counted(len(heads), 'column')}"
            cause += f", and it is not clear where {quoted(cell.text)} belongs"
            log.stop(row.line, f"{cause}: give each column a time, or a dash for no call")
        placed[under[0]] = cell.text
    return placed
