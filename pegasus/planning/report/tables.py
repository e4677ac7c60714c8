"""The figures as CSV and as JSON, which hold the same tables."""

from __future__ import annotations

import io
import json
from collections.abc import Iterable, Iterator, Mapping
from itertools import chain
from typing import Any

from pegasus.formats.cells import write_csv
from pegasus.formats.results import escape_formula, json_items
from pegasus.planning.change import Change, Comparison
from pegasus.planning.figures import Figures, Lateness
from pegasus.planning.report.answer import parameters
from pegasus.planning.report.changes import measures
from pegasus.planning.report.gathering import Findings
from pegasus.railway.results import CELLS, cell_minutes
from pegasus.railway.timetable import Call, Timetable

_CALL = ("train", "train_name", "station", "station_name")
_LATENESS = ("event", "scheduled", "mean", "percentile_95", "most", "own", "passed_on")
_MEETING = ("meeting_train", "meeting_train_name", "slack", "runs", "missed", "share")
COLUMNS = {
    "trains": ("rank", *_CALL, *_LATENESS),
    "connections": (*_CALL, *_MEETING, "share_low", "share_high"),
    "calls": (*_CALL, *_LATENESS),
    "histograms": (*_CALL, "cell", "minutes_from", "minutes_to", "count"),
    "waits": (*_CALL, "pre_train", "pre_train_name", "kind", "held_share", "held", "passed_on"),
    "times": (*_CALL, "old_arrival", "old_departure", "arrival", "departure"),
}

Row = tuple[Any, ...]


def names(compared: bool) -> list[str]:
    """Return the names of a report's tables. Only a comparison has old and new times."""
    return [name for name in COLUMNS if compared or name != "times"]


def as_csv(report: Findings) -> dict[str, bytes]:
    """Each table by its name."""
    files = {}
    for name, rows in _tables(report).items():
        text = write_csv(chain([COLUMNS[name]], rows))
        # Without a byte-order mark, Excel garbles accented names.
        files[name] = text.encode("ascii" if text.isascii() else "utf-8-sig")
    return files


def as_json(report: Findings) -> bytes:
    """A row to a line, so that a nation's rows are never all in memory as objects."""
    figures, file = report.figures, io.BytesIO()
    head = {
        "engine": report.engine,
        "confirmed_runs": list(report.confirmed_runs),
        "job": parameters(figures.job),
        "punctuality": _punctuality(figures),
        "against": report.comparison and _against(report.comparison),
    }
    file.write(json.dumps(head, indent=1).removesuffix("\n}").encode())
    for name, rows in _tables(report).items():
        file.write(f',\n "{name}": [\n'.encode())
        objects = (dict(zip(COLUMNS[name], row, strict=True)) for row in rows)
        file.writelines(f"  {line}\n".encode() for line in json_items(objects))
        file.write(b" ]")
    file.write(b"\n}\n")
    return file.getvalue()


def _punctuality(figures: Figures) -> Mapping[str, object] | None:
    if not (found := figures.punctuality):
        return None
    low, high = (round(each, 9) for each in found.interval) if found.interval else (None, None)
    return {
        "minutes": found.minutes,
        "arrivals": found.arrivals,
        "share": round(found.share, 9),
        "share_low": low,
        "share_high": high,
        "at_destinations": round(found.at_destinations, 9),
        "trains": [
            {**_train(figures.job.timetable, train), "share": round(share, 9)}
            for train, share in found.by_train.items()
        ],
    }


def _against(comparison: Comparison) -> Mapping[str, object]:
    timetable = comparison.new
    return {
        "timetable": escape_formula(comparison.old.file),
        "miss_cost": comparison.miss_cost,
        "shared_legs": comparison.shared_legs,
        **{each.key: _change(each.change, each.word) for each in measures(comparison)},
        "trains": [_train(timetable, t.train) | _change(t.lateness) for t in comparison.trains],
        "connections": [
            dict(zip(_CALL, _call(timetable, call.train, call.station), strict=True))
            | {"meeting_train": call.pre_train}
            | _change(missed)
            for call, missed in comparison.connections
        ],
    }


def _train(timetable: Timetable, train: int) -> dict[str, object]:
    return {"train": train, "train_name": escape_formula(timetable.train_names.get(train))}


def _change(change: Change, word: str = "") -> dict[str, object]:
    values = (change.old, change.new, change.difference, *(change.interval or (None, None)))
    keys = ("old", "new", "difference", "difference_low", "difference_high")
    figures = {key: value and round(value, 9) for key, value in zip(keys, values, strict=True)}
    return {**figures, "verdict": word or change.better_or_worse()}


def _tables(report: Findings) -> dict[str, Iterable[Row]]:
    figures, timetable = report.figures, report.figures.job.timetable
    return {
        "trains": ((n, *_lateness(timetable, each)) for n, each in enumerate(figures.trains, 1)),
        "connections": _connections(figures),
        "calls": (_lateness(timetable, each) for each in figures.calls),
        "histograms": _cells(figures),
        "waits": _waits(figures),
        **({"times": _times(report.comparison)} if report.comparison else {}),
    }


def _times(comparison: Comparison) -> Iterator[Row]:
    for old, new in chain.from_iterable(comparison.times.values()):
        call = _call(comparison.new, new.train, new.station)
        yield *call, old.arrival, old.departure, new.arrival, new.departure


def _call(timetable: Timetable, train: int, station: int) -> Row:
    names = timetable.train_names.get(train), timetable.station_names.get(station)
    return train, escape_formula(names[0]), station, escape_formula(names[1])


def _lateness(timetable: Timetable, each: Lateness) -> Row:
    values = (getattr(each, name) for name in _LATENESS)
    return (
        *_call(timetable, each.call.train, each.call.station),
        *(round(value, 6) if isinstance(value, float) else value for value in values),
    )


def _with_pre_train(timetable: Timetable, call: Call) -> Row:
    name = escape_formula(timetable.train_names.get(call.pre_train))
    return *_call(timetable, call.train, call.station), call.pre_train, name


def _connections(figures: Figures) -> Iterator[Row]:
    for each in figures.connections:
        shares = (it and round(it, 9) for it in (each.share, *(each.interval or (None, None))))
        call = _with_pre_train(figures.job.timetable, each.call)
        yield *call, each.slack, figures.job.runs, each.missed, *shares


def _waits(figures: Figures) -> Iterator[Row]:
    for each in figures.waits:
        values = (round(value, 6) for value in (each.share, each.minutes, each.passed_on))
        yield *_with_pre_train(figures.job.timetable, each.call), each.call.kind, *values


def _cells(figures: Figures) -> Iterator[Row]:
    """As far as the last cell that any histogram uses."""
    cells = (cell for each in figures.histograms for cell in range(CELLS) if each.cells[cell])
    used = max(cells, default=0) + 1
    for train, station, counts in figures.histograms:
        call = _call(figures.job.timetable, train, station)
        for cell, count in enumerate(counts[:used]):
            yield *call, cell, *cell_minutes(cell), count
