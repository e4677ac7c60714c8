"""Reading a timetable."""

from __future__ import annotations

import re

from pegasus.errors import printable, quoted
from pegasus.railway.reading import values
from pegasus.railway.reading.checks import check_timetable
from pegasus.railway.reading.findings import Findings, Warn
from pegasus.railway.reading.table import Record, Table
from pegasus.railway.timetable import DAY, LATEST, MOST_CALLS, NUMBERS, Call, Timetable, clock

_COLUMNS = ("train", "station", "arrival", "departure", "pre-train", "direction")
_NAME = re.compile(r"\s*(train|station)\s+([0-9]{1,2})\s*=(.*)", re.IGNORECASE)


def read_timetable(data: bytes, file: str, warn: Warn = lambda problem: None) -> Timetable:
    findings = Findings(file, warn)
    table = Table(findings, _COLUMNS, required=4)
    calls: list[Call] = []
    for record in table.records(data):
        if len(calls) == MOST_CALLS:
            cause = f"this is call {MOST_CALLS + 1}, and the machine has room for {MOST_CALLS}"
            findings.error(record.line, f"{cause}: divide the timetable")
            findings.refuse()
        calls.append(_call(record))
    if not (calls or findings.errors):
        findings.error(None, "there are no calls: give a line for each train at each station")

    timetable = Timetable(tuple(calls), file, *_names(table.comments))
    check_timetable(timetable, findings)
    findings.refuse()
    return timetable


def read_key(record: Record) -> tuple[int, int]:
    """The train and the station, or 0 for one that cannot be read."""
    return (
        record.read("train", lambda text: values.number(text, "train", NUMBERS), 0),
        record.read("station", lambda text: values.number(text, "station", NUMBERS), 0),
    )


def _call(record: Record) -> Call:
    findings, line = record.findings, record.line

    def time(column: str) -> int | None:
        def warn(cause: str) -> None:
            findings.warn(line, cause, once="seconds")

        return record.read(column, lambda text: values.time(text, column, warn), None)

    train, station = read_key(record)
    arrival, departure = time("arrival"), time("departure")
    pre_train = record.read("pre-train", _pre_train, 0)
    crossing = record.read("direction", values.direction, False)
    if pre_train and crossing is None:
        cause = f"pre-train {pre_train} has no direction, so it is taken for a meeting train"
        findings.warn(line, f"{cause}: add 0 to say so, or 1 for a crossing train")
    if arrival is not None and departure is not None and departure < arrival:
        typed = {column: quoted(record.cells[column]) for column in ("arrival", "departure")}
        next_day = clock(departure + DAY) if departure + DAY <= LATEST else "+ after it"
        findings.error(
            line,
            f"the departure {typed['departure']} is before the arrival {typed['arrival']}:"
            f" put it right, or write {next_day} if the train leaves after midnight",
        )
    return Call(train, station, arrival, departure, pre_train, bool(crossing), line)


def _pre_train(text: str) -> int:
    return values.number(text, "pre-train", range(NUMBERS.stop)) if text.strip("-–—") else 0


def _names(comments: list[str]) -> tuple[dict[int, str], dict[int, str]]:
    """From comments such as `# station 3 = Crewe`."""
    names: dict[str, dict[int, str]] = {"train": {}, "station": {}}
    for match in filter(None, map(_NAME.fullmatch, comments)):
        if name := printable(match[3]):
            names[match[1].lower()][int(match[2])] = name
    return names["train"], names["station"]
