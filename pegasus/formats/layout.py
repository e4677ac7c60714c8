"""Whether a timetable's rows are a list of calls or a grid."""

from __future__ import annotations

import re
from itertools import dropwhile, pairwise
from operator import not_

from pegasus.formats.calls import TIMES
from pegasus.formats.cells import RULE, SPACES, Row
from pegasus.formats.grid import words
from pegasus.formats.grid.tables import rows_of_times
from pegasus.formats.header import Columns
from pegasus.formats.sources import Sheet
from pegasus.formats.values import is_blank, is_near_time, is_sure_time, is_time, whole


def is_grid(sheet: Sheet, columns: Columns, has_sides: bool) -> bool:
    """Return whether a sheet is a grid. `has_sides` says that the user has called it one."""
    if _has_list_header(sheet, columns):
        return False
    rows = [row for row in sheet.head if row.cells[0] != "#" and not RULE.fullmatch(str(row)[1:-1])]
    timed = rows_of_times(rows)
    if not any(timed[1:]) and any(is_near_time(cell) for row in rows[1:] for cell in row.cells[1:]):
        return True  # whose reader says just what is wrong with them
    start = timed.index(True) if any(timed) else len(rows[:1])
    lines = [_cells(row) for row, has_times in zip(rows, timed, strict=True) if has_times]
    calls = [cells for cells in lines if _may_be_call(cells)]
    # Over calls that begin with two numbers, words divided by spaces are only a title.
    is_numbered = len(calls) == len(lines) > 0 and all(map(_is_numbered, calls))
    above = [row for row in rows[:start] if not is_numbered or _is_heading(row)]
    corner = [cell for row in above for cell in row.cells[:3] if words.is_corner(cell)]
    says_station = any(map(words.says_station, corner)) and not any(map(words.says_train, corner))
    if has_sides or says_station or any(map(words.says_distance, corner)):
        return True
    if any(map(words.corner_sides, corner)) or any(map(_has_trains_second, above)):
        return True
    if {words.split_label(cells[0]).mark for cells in lines if cells[0][1:]} >= {"a", "d"}:
        return True
    has_leg = any(one[0] == other[0] and one[1] != other[1] for one, other in pairwise(calls))
    if has_leg and 4 * len(calls) >= 3 * len(lines):
        return False
    is_corner_empty = bool(above and lines and rows[start].cells[0]) and is_blank(
        above[-1].cells[0]
    )
    is_labelled = bool(above or (lines[1:] and not lines[0][0].isdigit()))
    return bool(corner) or is_corner_empty or (is_labelled and 2 * len(calls) < len(lines))


def _has_list_header(sheet: Sheet, columns: Columns) -> bool:
    """Return whether a row names a list's columns. One that names only its times is refused."""
    wide = [row for row in sheet.head if row.filled()[1:]]
    for row in wide:
        headings, known = columns.meanings(row._replace(cells=row.cells[:50]))
        times = [it for it, key in zip(headings, known, strict=True) if key in TIMES]
        missing = [key for key in ("train", "station") if key not in known]
        if not missing and (
            times
            or any(
                re.search("(?i)arrival|departure", it) for it in headings if row.delimiter != SPACES
            )
        ):
            return True
        is_title = not all(known) or missing[1:]
        if row.delimiter == SPACES and is_title:
            continue
        # Under another heading, `Station, arr, dep` are the marks of a grid.
        is_marks = (row is not wide[0] or missing[1:]) and words.is_marks(row)
        has_both = known.count("arrival") == known.count("departure") == 1 and not is_marks
        if (has_both and row.cells[0] != "#") or any(re.search("(?i).time", it) for it in times):
            sheet.log.stop(row.line, columns.lacks(row, missing))
    return False


def _has_trains_second(row: Row) -> bool:
    """Return whether a heading has Train after a column such as Days, where a list has none."""
    cells = row.filled()
    return _is_heading(row) and words.heads_remarks(cells[0]) and words.says_train(cells[1])


def _is_heading(row: Row) -> bool:
    return row.delimiter != SPACES and len(row.filled()) > 2


def _cells(row: Row) -> list[str]:
    cells = list(dropwhile(not_, row.cells))
    return row.filled() if row.delimiter == "\t" and len(row.filled()) > 3 else cells


def _is_numbered(cells: list[str]) -> bool:
    """Return whether a line begins with two numbers, the second a small one."""
    return bool(whole(cells[0])) and 0 < (whole(cells[1]) or 0) < 100


def _may_be_call(cells: list[str]) -> bool:
    if len(cells) < 3 or any(map(is_sure_time, cells[4:6])):
        return False
    train, station, arrival = cells[:3]
    return _is_numbered(cells) or not (
        words.split_label(station).mark
        or (is_time(station) and is_time(arrival) and not train.isdigit())
        or is_sure_time(station)
        or words.is_no_call(station)
        or not (is_time(arrival) or words.is_no_call(arrival) or arrival[0].isdigit())
    )
