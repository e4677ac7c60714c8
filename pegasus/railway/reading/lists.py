"""Reading the files that refer to a timetable's calls: histogram lists and delays."""

from __future__ import annotations

from pegasus.railway.job import LISTED_DELAYS, RUNS, Delays
from pegasus.railway.reading.calls import read_key
from pegasus.railway.reading.header import Columns
from pegasus.railway.reading.names import NameTable, name_in, some
from pegasus.railway.reading.problem_log import ProblemLog, Warn
from pegasus.railway.reading.records import Record
from pegasus.railway.reading.rows import Data, read_rows
from pegasus.railway.reading.table import Table
from pegasus.railway.reading.values import number, whole
from pegasus.railway.timetable import Key, Timetable


def read_histograms(
    data: Data,
    file: str,
    timetable: Timetable,
    warn: Warn = lambda problem: None,
    most: int | None = None,
) -> tuple[Key, ...]:
    log = ProblemLog(file, warn)
    finder, keys, seen = _CallFinder(timetable, log), list[Key](), set[Key]()
    table = Table(log, Columns(("train", "station"), 2), finder.is_named_in)
    for record in table.records(read_rows(data, log)):
        if not (key := finder.find(record)):
            continue
        position = timetable.index[key]
        if key in seen:
            cause = f"{timetable.describe(position)} is listed again, so its histogram is repeated"
            log.warn(record.line, f"{cause}: take out one line")
        keys.append(key)
        seen.add(key)
        if timetable.calls[position].arrival is None:
            cause = f"{timetable.describe(position)} has no arrival, so there is no lateness to"
            log.error(record.line, f"{cause} count: choose a later call")
        if most and len(keys) > most:
            cause = f"this is histogram {len(keys)}, and the machine has room for {most}"
            log.stop(record.line, f"{cause}: divide the list")
    log.raise_if_any()
    if not keys:
        log.warn(None, "no call is listed, so there are no histograms")
    return tuple(keys)


def read_delays(
    data: Data, file: str, timetable: Timetable, warn: Warn = lambda problem: None
) -> Delays:
    log = ProblemLog(file, warn)
    finder, delays = _CallFinder(timetable, log), dict[int, dict[Key, int]]()
    table = Table(log, Columns(("run", "train", "station", "minutes"), 4), finder.is_named_in)
    for record in table.records(read_rows(data, log)):
        run = record.read("run", lambda text, _: number(text, "run", RUNS), 0)
        key = finder.find(record)
        minutes = record.read("minutes", lambda text, _: number(text, "delay", LISTED_DELAYS), 0)
        if not key:
            continue
        position, listed = timetable.index[key], delays.setdefault(run, {})
        if timetable.is_first(position):
            cause = f"{timetable.describe(position)} is where the train starts, and a delay is on"
            log.error(record.line, f"{cause} the way to a call: name a later station")
        elif run and key in listed:
            cause = f"{timetable.describe(position)} already has a delay in run {run}"
            log.error(record.line, f"{cause}: keep one")
        listed[key] = minutes
    log.raise_if_any()
    if not delays:
        log.warn(None, "no delay is listed, so every delay is 0")
    return delays


class _CallFinder:
    """Finds a call by its train and station, each a number or a name."""

    def __init__(self, timetable: Timetable, log: ProblemLog) -> None:
        self._timetable = timetable
        self._trains = NameTable("train", log, timetable.train_names)
        self._stations = NameTable("station", log, timetable.station_names)

    def is_named_in(self, cells: dict[str, str]) -> bool:
        """Whether a line of words is data: only the timetable can tell it from a title."""
        train, station = (name_in(cells.get(column, "")) for column in ("train", "station"))
        named = self._trains.knows(train), self._stations.knows(station)
        if self._timetable.names_in_cells:
            return any(named)
        return all(named) or (any(named) and bool(whole(train) or whole(station)))

    def find(self, record: Record) -> Key | None:
        timetable, log = self._timetable, record.log
        train, station = read_key(record)
        if record.refused or not (train and station):
            return None
        errors = len(log.errors)
        key = self._trains.number(train, record.line), self._stations.number(station, record.line)
        if key in timetable.index:
            return key
        if len(log.errors) > errors:
            return None
        if positions := timetable.trains.get(key[0]):
            cause = f"{timetable.train(key[0])} does not call at station {station}"
            stations = dict.fromkeys(timetable.calls[each].station for each in positions)
            choices = map(timetable.station_names.label, stations)
        else:
            cause = f"the timetable has no train {train}"
            choices = map(timetable.train_names.label, timetable.trains)
        log.error(record.line, f"{cause}: choose from {some(choices)}")
        return None
