"""Reading a timetable, stage by stage."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import chain, islice

from pegasus.railway.reading.calls import TIMES, make_timetable
from pegasus.railway.reading.checks import check_timetable, slow_leg
from pegasus.railway.reading.foreign import WORKBOOK, refuse_foreign_format
from pegasus.railway.reading.grid.reading import read_grid
from pegasus.railway.reading.head import Head
from pegasus.railway.reading.header import Columns
from pegasus.railway.reading.layout import is_grid
from pegasus.railway.reading.problem_log import ProblemLog, Warn
from pegasus.railway.reading.records import TOO_MANY_CALLS
from pegasus.railway.reading.rows import Data, Row, read_rows
from pegasus.railway.reading.table import MOST_OTHERS, Table
from pegasus.railway.timetable import MOST_CALLS, Timetable

COLUMNS = ("train", "station", "arrival", "departure", "pre-train", "direction")
_ROWS_THAT_SHOW_THE_LAYOUT = 200
_TIMED_LINE = re.compile(rb"(?m)^[^#\n]*?[0-9][.:]?[0-9]{2}")


def read_timetable(data: Data, file: str, warn: Warn = lambda problem: None) -> Timetable:
    log, columns = ProblemLog(file, warn), Columns(COLUMNS, required=4)
    if not isinstance(data, list) and _is_far_too_long(data):
        refuse_foreign_format(data, file)
        log.stop(None, TOO_MANY_CALLS)
    rows = read_rows(data, log, timed=True)
    head = list(_head(rows))

    if is_grid(Head(head, columns), log):
        head += rows
        records, stations = read_grid(head, log)
        comments = {row.line: row.comment[1:] for row in head if row.comment}
    else:
        table = Table(log, columns)
        records = list(islice(table.records(chain(head, rows)), MOST_CALLS + 1))
        comments, stations = table.comments, []
        has_times = any(record.cells.get(column) for record in records for column in TIMES)
        if records and not (has_times or columns.header or log.errors):
            log.stop(None, f"no line has a time: each should give {columns}")
    if len(records) > MOST_CALLS:
        log.stop(records[MOST_CALLS].line, TOO_MANY_CALLS)
    if not (records or log.errors):
        log.error(None, "there are no calls: give a line for each train at each station")
    timetable, refused = make_timetable(records, comments, stations, log)

    check_timetable(timetable, log, refused)
    log.raise_if_any()
    calls = zip(timetable.calls, records, strict=True)
    if slow := slow_leg(timetable, {call.train for call, record in calls if record.is_long}):
        log.warn(*slow)
    return timetable


def _is_far_too_long(data: bytes | str) -> bool:
    """Counting the lines with a time is far quicker than reading them."""
    text = data.encode(errors="replace") if isinstance(data, str) else data
    lines = _TIMED_LINE.finditer(text) if not text.startswith(WORKBOOK) else ()
    return any(islice(lines, MOST_CALLS + MOST_OTHERS, None))


def _head(rows: Iterator[Row]) -> Iterator[Row]:
    """The first rows, however many comments come before them."""
    count = 0
    while count < _ROWS_THAT_SHOW_THE_LAYOUT and (row := next(rows, None)):
        count += not row.comment
        yield row
