"""Which kind of file its rows look like, for when no one has said."""

from __future__ import annotations

from itertools import islice

from pegasus.railway.reading.problem_log import ProblemLog
from pegasus.railway.reading.rows import Data, read_rows
from pegasus.railway.reading.values import may_be_time, whole

_ROWS_LOOKED_AT = 200


def apparent_kind(data: Data, file: str) -> str | None:
    """Return "delays", "timetable" or "histograms" by the shape of the first rows, or None."""
    head = islice(read_rows(data, ProblemLog(file, lambda problem: None)), _ROWS_LOOKED_AT)
    rows = [row.cells for row in head if row.cells and not row.comment]
    if 2 * sum(map(_is_like_a_delay, rows)) > len(rows):
        return "delays"
    if any(may_be_time(cell) for cells in rows for cell in cells[2:]):
        return "timetable"
    if 2 * sum(len(cells) == 2 and not may_be_time(cells[1]) for cells in rows) > len(rows):
        return "histograms"
    return None


def _is_like_a_delay(cells: list[str]) -> bool:
    is_numbered = whole(cells[0]) is not None and whole(cells[-1]) is not None
    return len(cells) == 4 and is_numbered and not may_be_time(cells[-1])
