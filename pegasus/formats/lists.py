"""The lists that refer to a timetable's calls, read and written: histograms and delays."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from pegasus.errors import ProblemLog, Warn
from pegasus.formats.calls import read_key
from pegasus.formats.cells import Cell, write_csv
from pegasus.formats.header import Columns
from pegasus.formats.names import NameTable, escaped, name_in
from pegasus.formats.records import Record
from pegasus.formats.sources import Data, read_sheets
from pegasus.formats.table import Table
from pegasus.formats.values import number, whole
from pegasus.railway.job import LISTED_DELAYS, RUNS, Delays
from pegasus.railway.timetable import Key, Timetable
from pegasus.wording import some

_HISTOGRAMS = ("train", "station")
_DELAYS = ("run", "train", "station", "minutes")


def read_histograms(
    data: Data,
    file: str,
    timetable: Timetable,
    warn: Warn = lambda problem: None,
    most: int | None = None,
) -> tuple[Key, ...]:
    log = ProblemLog(file)
    finder, keys, seen = _CallFinder(timetable, log), list[Key](), set[Key]()
    for record in _records(data, _HISTOGRAMS, finder, log):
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
    if not keys:
        log.warn(None, "no call is listed, so there are no histograms")
    log.finish(warn)
    return tuple(keys)


def read_delays(
    data: Data, file: str, timetable: Timetable, warn: Warn = lambda problem: None
) -> Delays:
    log = ProblemLog(file)
    finder, delays = _CallFinder(timetable, log), dict[int, dict[Key, int]]()
    for record in _records(data, _DELAYS, finder, log):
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
    if not delays:
        log.warn(None, "no delay is listed, so every delay is 0")
    log.finish(warn)
    return delays


def write_histograms(keys: Iterable[Key], timetable: Timetable) -> str:
    return write_csv([_HISTOGRAMS, *(_typed(key, timetable) for key in keys)])


def write_delays(delays: Delays, timetable: Timetable) -> str:
    rows = ((run, *_typed(key, timetable), its[key]) for run, its in delays.items() for key in its)
    return write_csv([_DELAYS, *rows])


def _typed(key: Key, timetable: Timetable) -> list[Cell]:
    names = timetable.train_names.as_typed(key[0]), timetable.station_names.as_typed(key[1])
    return list(map(escaped, names))


def _records(
    data: Data, columns: tuple[str, ...], finder: _CallFinder, log: ProblemLog
) -> Iterator[Record]:
    table = Table(log, Columns(columns, len(columns)), finder.is_named_in)
    for record in table.records(read_sheets(data, log, timed=False)[0].rows):
        table.refuse_unknown_header()
        yield record


class _CallFinder:
    """Finds a call by its train and station, each a number or a name."""

    def __init__(self, timetable: Timetable, log: ProblemLog) -> None:
        self._timetable = timetable
        self._trains = NameTable("train", log, timetable.train_names)
        self._stations = NameTable("station", log, timetable.station_names)

    def is_named_in(self, cells: dict[str, str]) -> bool:
        """Return whether a line of words is data: only the timetable can tell it from a title."""
        train, station = (name_in(cells.get(column, "")) for column in ("train", "station"))
        named = self._trains.knows(train), self._stations.knows(station)
        if self._timetable.names_in_cells:
            return any(named) or whole(station) in self._timetable.stations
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
