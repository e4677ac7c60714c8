"""Reading a timetable."""

from __future__ import annotations

import re
from itertools import islice

from pegasus.errors import printable, quoted
from pegasus.railway.reading import values
from pegasus.railway.reading.checks import check_timetable
from pegasus.railway.reading.findings import Findings, Warn
from pegasus.railway.reading.table import Record, Table
from pegasus.railway.timetable import DAY, LATEST, MOST_CALLS, NUMBERS, Call, Key, Timetable, clock

_COLUMNS = ("train", "station", "arrival", "departure", "pre-train", "direction")
_TIMES = ("arrival", "departure")
_NAME = re.compile(r"\s*(train|station)\s+([0-9]{1,2})\s*=(.*)", re.IGNORECASE | re.DOTALL)


def read_timetable(data: bytes, file: str, warn: Warn = lambda problem: None) -> Timetable:
    findings = Findings(file, warn)
    table = Table(findings, _COLUMNS, required=4)
    records = list(islice(table.records(data), MOST_CALLS + 1))
    dates = (values.date_of(record.cells.get(key, "")) for record in records for key in _TIMES)
    first_date = min(filter(None, dates), default=0)
    calls = [_call(record, first_date) for record in records[:MOST_CALLS]]
    if len(records) > MOST_CALLS:
        cause = f"this is call {MOST_CALLS + 1}, and the machine has room for {MOST_CALLS}"
        findings.stop(records[-1].line, f"{cause}: divide the timetable")
    if not (calls or findings.errors):
        findings.error(None, "there are no calls: give a line for each train at each station")

    timetable = Timetable(tuple(calls), file, *_names(table.comments, findings))
    check_timetable(timetable, findings, _refused_keys(table))
    findings.refuse()
    return timetable


def read_key(record: Record) -> tuple[int, int]:
    """The train and the station, or 0 for one that cannot be read."""
    return (
        record.read("train", lambda text: values.number(text, "train", NUMBERS), 0),
        record.read("station", lambda text: values.number(text, "station", NUMBERS), 0),
    )


def _refused_keys(table: Table) -> dict[int, Key]:
    """The train and station of each line that made no call, if both can be told."""
    unheard = Findings("", lambda problem: None)  # the line has its error already
    keys = {}
    for line, cells in table.refused.items():
        unheard.errors.clear()
        if all(key := read_key(Record(line, cells, unheard))):
            keys[line] = key
    return keys


def _call(record: Record, first_date: int) -> Call:
    findings, line = record.findings, record.line

    def time(column: str) -> int | None:
        def warn(cause: str) -> None:
            findings.warn(line, cause, once="seconds")

        return record.read(column, lambda text: values.time(text, column, warn, first_date), None)

    train, station = read_key(record)
    arrival, departure = time("arrival"), time("departure")
    pre_train = record.read("pre-train", _pre_train, 0)
    crossing = record.read("direction", values.direction, False)
    if pre_train and crossing is None:
        cause = f"pre-train {pre_train} has no direction, so it is taken for a meeting train"
        findings.warn(line, f"{cause}: add 0 to say so, or 1 for a crossing train")
    if arrival is not None and departure is not None and departure < arrival:
        typed = {column: quoted(record.cells[column]) for column in _TIMES}
        advice = "put it right"
        if arrival <= departure + DAY <= LATEST:
            advice += f", or write {clock(departure + DAY)} if the train leaves after midnight"
        else:
            advice += f". A + marks the next day, but only up to {clock(LATEST)}"
        cause = f"the departure {typed['departure']} is before the arrival {typed['arrival']}"
        findings.error(line, f"{cause}: {advice}")
    return Call(train, station, arrival, departure, pre_train, bool(crossing), line)


def _pre_train(text: str) -> int:
    return 0 if values.is_blank(text) else values.number(text, "pre-train", range(NUMBERS.stop))


def _names(comments: dict[int, str], findings: Findings) -> tuple[dict[int, str], dict[int, str]]:
    """From comments such as `# station 3 = Crewe`."""
    names: dict[str, dict[int, str]] = {"train": {}, "station": {}}
    for line, comment in comments.items():
        if (match := _NAME.fullmatch(comment)) and (name := printable(match[3])):
            kind, number = match[1].lower(), int(match[2])
            if (first := names[kind].setdefault(number, name)) != name:
                cause = f"{kind} {number} is already named {quoted(first)}: keep one name"
                findings.warn(line, cause, once=f"{kind} {number}")
    return names["train"], names["station"]
