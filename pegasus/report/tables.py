"""The figures as CSV and as JSON, which hold the same four tables."""

from __future__ import annotations

import csv
import io
import json
import re
from collections.abc import Iterator, Mapping

from pegasus.errors import printable
from pegasus.railway.job import Job
from pegasus.railway.results import CELLS
from pegasus.railway.timetable import Timetable
from pegasus.report.figures import Figures, Lateness

_CALL = ("train", "train_name", "station", "station_name")
_LATENESS = ("event", "scheduled", "mean", "percentile_95", "most", "own", "passed_on")
_MEETING = ("meeting_train", "meeting_train_name", "slack", "runs", "missed", "share")
COLUMNS = {
    "trains": ("rank", *_CALL, *_LATENESS),
    "connections": (*_CALL, *_MEETING, "share_low", "share_high"),
    "calls": (*_CALL, *_LATENESS),
    "histograms": (*_CALL, "cell", "minutes_from", "minutes_to", "count"),
}

# A spreadsheet may split a line at semicolons, whatever the quotes say, so a cell can begin there.
_FORMULA = re.compile(r"""(^|[;,])(?=[\s"]*[-+=@－＋＝＠])""")

Row = tuple[object, ...]


def inert(name: str | None) -> str | None:
    """A name with an apostrophe wherever a spreadsheet might begin a formula."""
    return None if name is None else _FORMULA.sub(r"\1'", printable(name))


def as_csv(figures: Figures) -> dict[str, bytes]:
    """Each table by its name."""
    files = {}
    for name, rows in _tables(figures).items():
        file = io.StringIO()
        csv.writer(file, lineterminator="\n").writerows([COLUMNS[name], *rows])
        text = file.getvalue()
        # Without a byte-order mark, Excel garbles accented names.
        files[name] = text.encode("ascii" if text.isascii() else "utf-8-sig")
    return files


def as_json(figures: Figures, engine: str) -> bytes:
    tables = {
        name: [dict(zip(COLUMNS[name], row, strict=True)) for row in rows]
        for name, rows in _tables(figures).items()
    }
    whole = {"engine": engine, "job": _parameters(figures.job), **tables}
    return (json.dumps(whole, indent=1) + "\n").encode()


def _parameters(job: Job) -> Mapping[str, object]:
    fixed = "random" if job.fixed_delay is None else "fixed"
    names = ("runs", "seed", "fixed_delay", "mean", "deviation")
    rules = ("compulsory_stop", "changing_time", "maximum_stop")
    return {
        "timetable": inert(job.timetable.file),
        "delays": fixed if job.delays is None else "listed",
        **{name: getattr(job, name) for name in (*names, *rules)},
    }


def _tables(figures: Figures) -> dict[str, list[Row]]:
    timetable = figures.job.timetable
    return {
        "trains": [(n, *_lateness(timetable, each)) for n, each in enumerate(figures.trains, 1)],
        "connections": list(_connections(figures)),
        "calls": [_lateness(timetable, each) for each in figures.calls],
        "histograms": list(_cells(figures)),
    }


def _call(timetable: Timetable, train: int, station: int) -> Row:
    names = timetable.train_names.get(train), timetable.station_names.get(station)
    return train, inert(names[0]), station, inert(names[1])


def _lateness(timetable: Timetable, each: Lateness) -> Row:
    values = (getattr(each, name) for name in _LATENESS)
    return (
        *_call(timetable, each.call.train, each.call.station),
        *(round(value, 6) if isinstance(value, float) else value for value in values),
    )


def _connections(figures: Figures) -> Iterator[Row]:
    timetable = figures.job.timetable
    for each in figures.connections:
        call, shares = each.call, (each.share, *(each.interval or (None, None)))
        yield (
            *_call(timetable, call.train, call.station),
            call.pre_train,
            inert(timetable.train_names.get(call.pre_train)),
            each.slack,
            figures.job.runs,
            each.missed,
            *(share and round(share, 9) for share in shares),
        )


def _cells(figures: Figures) -> Iterator[Row]:
    """As far as the last cell that any histogram uses."""
    cells = (cell for each in figures.histograms for cell in range(CELLS) if each.cells[cell])
    used = max(cells, default=0) + 1
    for train, station, counts in figures.histograms:
        for cell, count in enumerate(counts[:used]):
            minutes = max(0, 4 * cell - 3), None if cell == CELLS - 1 else 4 * cell
            yield *_call(figures.job.timetable, train, station), cell, *minutes, count
