"""Reading the files that refer to a timetable's calls: histogram lists and delays."""

from __future__ import annotations

from pegasus.railway.job import MOST_HISTOGRAMS, RUNS, Delays
from pegasus.railway.reading.findings import Findings, Warn
from pegasus.railway.reading.table import Record, Table
from pegasus.railway.reading.timetables import read_key
from pegasus.railway.reading.values import number
from pegasus.railway.timetable import LATEST, Key, Timetable

MOST_DELAY_LINES = 500_000


def read_histograms(
    data: bytes, file: str, timetable: Timetable, warn: Warn = lambda problem: None
) -> tuple[Key, ...]:
    findings = Findings(file, warn)
    keys: list[Key] = []
    for record in Table(findings, ("train", "station"), required=2).records(data):
        key = read_key(record)
        position = _find(record, key, timetable)
        if position is not None and key in keys:
            cause = f"{timetable.calls[position]} is listed again, so its histogram is repeated"
            findings.warn(record.line, f"{cause}: take out one line")
        keys.append(key)
        if position is not None and (call := timetable.calls[position]).arrival is None:
            cause = f"{call} has no arrival, so there is no lateness to count: choose a later call"
            findings.error(record.line, cause)
        if len(keys) > MOST_HISTOGRAMS:
            cause = f"this is histogram {len(keys)}, and the machine has room for {MOST_HISTOGRAMS}"
            findings.stop(record.line, f"{cause}: divide the list")
    findings.refuse()
    if not keys:
        findings.warn(None, "no call is listed, so there are no histograms")
    return tuple(keys)


def read_delays(
    data: bytes, file: str, timetable: Timetable, warn: Warn = lambda problem: None
) -> Delays:
    findings = Findings(file, warn)
    delays: dict[int, dict[Key, int]] = {}
    table = Table(findings, ("run", "train", "station", "minutes"), 4, MOST_DELAY_LINES)
    for record in table.records(data):
        run = record.read("run", lambda text: number(text, "run", RUNS), 0)
        key = read_key(record)
        minutes = record.read("minutes", lambda text: number(text, "delay", range(LATEST + 1)), 0)
        position = _find(record, key, timetable)
        if position is None:
            continue
        call, listed = timetable.calls[position], delays.setdefault(run, {})
        if timetable.is_first(position):
            cause = f"{call} is where the train starts, and a delay is on the way to a call"
            findings.error(record.line, f"{cause}: name a later station")
        elif run and key in listed:
            findings.error(record.line, f"{call} already has a delay in run {run}: keep one")
        listed[key] = minutes
    findings.refuse()
    if not delays:
        findings.warn(None, "no delay is listed, so every delay is 0")
    return delays


def _find(record: Record, key: Key, timetable: Timetable) -> int | None:
    train, station = key
    if train and station and key not in timetable.index:
        if stations := [timetable.calls[each].station for each in timetable.trains.get(train, [])]:
            cause = f"train {train} does not call at station {station}"
        else:
            cause = f"the timetable has no train {train}"
        choices = ", ".join(map(str, dict.fromkeys(stations or timetable.trains)))
        record.findings.error(record.line, f"{cause}: choose from {choices}")
    return timetable.index.get(key)
