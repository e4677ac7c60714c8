"""Timetables from a railway's GTFS feed. See docs/gtfs.md."""

from __future__ import annotations

import datetime
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from pegasus.context import file_context, progress_bar, warn
from pegasus.errors import OptionError
from pegasus.formats.gtfs import values
from pegasus.formats.gtfs.feed import Feed
from pegasus.formats.gtfs.importing import Imported, import_day
from pegasus.formats.gtfs.selection import Selection
from pegasus.formats.gtfs.services import Route, routes_on
from pegasus.railway.job import Limits
from pegasus.railway.timetable import DAY

__all__ = ["Imported", "Route", "import_feed", "list_routes"]


def list_routes(feed: Path, date: object) -> list[Route]:
    day = _date(date)
    return routes_on(Feed(feed, warn), day)


def import_feed(
    feed: Path,
    limits: Limits,
    date: object,
    routes: Iterable[object] = (),
    all_rail: bool = False,
    single_track: bool = False,
    from_time: object = None,
    to_time: object = None,
    from_station: object = None,
    to_station: object = None,
) -> Imported:
    """Validate an import's options, and import that day's trains."""
    day, first, last = _date(date), _time("from_time", from_time), _time("to_time", to_time)
    given = routes if isinstance(routes, Iterable) and not isinstance(routes, str) else [routes]
    if not (ids := list(dict.fromkeys(str(each).strip() for each in given))) and not all_rail:
        raise OptionError("routes", "must name a route, unless `all_rail` is given")
    if (from_station is None) != (to_station is None):
        raise OptionError("from_station", "and `to_station` go together: give both")
    if first is not None and last is not None and last < first:
        last += DAY  # a window across midnight
    ends = None if from_station is None else (str(from_station), str(to_station))
    with file_context() as context, progress_bar(100, "per cent") as progress:
        source, selection = Feed(feed, warn, progress), Selection(first, last, ends)
        found = import_day(source, day, ids, selection, single_track, limits, all_rail)
    inputs = frozenset(context.inputs)
    return found._replace(timetable=replace(found.timetable, file=str(feed), inputs=inputs))


def _date(value: object) -> datetime.date:
    if isinstance(value, datetime.date):
        return datetime.date.fromordinal(value.toordinal())
    if not (day := values.day(str(value))):
        raise OptionError("date", f"is {value!r}, which is not a date such as 2026-03-11")
    return datetime.date.fromordinal(day)


def _time(name: str, value: object) -> int | None:
    if value is None:
        return None
    if (seconds := values.seconds(str(value).replace(".", ":"))) is None:
        raise OptionError(name, f"is {value!r}, which is not a time such as 06:30")
    return seconds // 60
