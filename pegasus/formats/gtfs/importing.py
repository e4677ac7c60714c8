"""From a feed to a timetable."""

from __future__ import annotations

import datetime
from collections import Counter
from itertools import groupby
from typing import NamedTuple

from pegasus.errors import InputError, ProblemLog, quoted, raise_if_any
from pegasus.formats.gtfs.dwell import calls_of, with_stops
from pegasus.formats.gtfs.feed import Feed, FeedRow
from pegasus.formats.gtfs.midnight import shifts, written_times
from pegasus.formats.gtfs.selection import Selection, narrower, select
from pegasus.formats.gtfs.services import route_modes, trips_on
from pegasus.formats.gtfs.trains import read_trains
from pegasus.formats.gtfs.transfers import meetings
from pegasus.formats.gtfs.units import unit_links
from pegasus.formats.timetables import Timetable
from pegasus.railway.job import Limits
from pegasus.railway.linking.choosing import choose_links, spare_left_out
from pegasus.railway.linking.line_order import along_the_line
from pegasus.railway.linking.single_track import crossings
from pegasus.railway.linking.visits import Link, Station, Train, Visit, hours, legs
from pegasus.railway.names import Names
from pegasus.railway.timetable import DAY, MAX_CALLS, Call
from pegasus.railway.validation import LONG_LEG, check_timetable, slow_leg

HALF_DAY = DAY // 2


class Imported(NamedTuple):
    timetable: Timetable
    vehicles: Counter[str]  # trains, buses and so on
    links: Counter[str]  # by their kinds
    left_out: list[int]  # the minutes to spare of each wait that the timetable cannot hold
    narrower: dict[str, str]  # if it is too large for the machine, options for a part that is not


def import_day(
    feed: Feed,
    date: datetime.date,
    routes: list[str],
    selection: Selection,
    single_track: bool,
    limits: Limits,
    all_rail: bool = False,
) -> Imported:
    modes = route_modes(feed, routes, all_rail)
    running = read_trains(feed, trips_on(feed, date, modes, routes, selection.until), modes)
    trains = with_stops(feed, select(feed, running, selection))
    _refuse_half_days(feed, trains, running)
    feed.progress(70)
    wanted = [*unit_links(feed, trains), *meetings(feed, trains)]
    wanted += crossings(trains, feed.warn) if single_track else []
    links = choose_links(wanted, feed.warn)
    visits = calls_of(feed, trains, links)
    if len(visits) > MAX_CALLS:
        cause = f"there are {len(visits):,} calls, and the limit is {MAX_CALLS:,}"
        feed.stop(f"{cause}: choose fewer routes, a time window or a range of stations")
    feed.progress(85)

    timetable = _timetable(visits, links, {})
    if not (is_too_large := limits.exceeded_by(timetable)):
        timetable = _timetable(visits, links, shifts(feed, visits, links, limits.latest))
    log = ProblemLog("the timetable", is_literal=True)
    try:
        check_timetable(timetable, log, {})
        raise_if_any(log.errors)
    except InputError as error:
        feed.stop(f"these trains do not make a timetable that can be run:\n{error}")
    if slow := slow_leg(timetable):
        feed.warn(slow[1])
    asked = max((link.changing_time or 0 for link in links.values()), default=0)
    if asked and asked > (minutes := timetable.options["changing_time"]):
        cause = f"min_transfer_time asks for up to {asked} minutes, but the changing time is"
        feed.warn(f"{cause} {minutes} at every station, unless you give another")
    return Imported(
        timetable,
        Counter("train" if train.on_rails else modes[train.route] for train in trains),
        Counter(link.kind for link in links.values()),
        spare_left_out(wanted, links),
        narrower(running, trains, selection, limits) if is_too_large else {},
    )


def _refuse_half_days(feed: Feed, trains: list[Train], running: list[Train]) -> None:
    """Refuse a leg of over 12 hours, unless it is far over, and the way back is as long."""
    if not (long := _long_legs(trains)):
        return
    both_ways = _long_legs(running).keys()
    for (here, there), (leaving, arriving) in long.items():
        minutes = arriving.stop.arrival - leaving.stop.departure
        if minutes % HALF_DAY < LONG_LEG or (there, here) not in both_ways:
            cause = f"{leaving} takes over 12 hours to reach {quoted(there.name)}"
            advice = "put the time right, on the 24-hour clock, or leave out its route"
            row = FeedRow(str(feed.path / "stop_times.txt"), arriving.stop.line or 1)
            feed.error(row, f"{cause} ({hours(arriving.stop.arrival)}): {advice}")
    feed.raise_if_any()


def _long_legs(trains: list[Train]) -> dict[tuple[Station, Station], tuple[Visit, Visit]]:
    """Return the first train's, between each two stations."""
    return {
        (leaving.stop.station, arriving.stop.station): (leaving, arriving)
        for leaving, arriving in legs(reversed(trains))
        if arriving.stop.arrival - leaving.stop.departure > HALF_DAY
    }


def _timetable(visits: list[Visit], links: dict[Visit, Link], shift: dict[Visit, int]) -> Timetable:
    by_train = groupby(visits, lambda visit: visit.train)
    routes = {train: [visit.stop.station for visit in its] for train, its in by_train}
    numbers = {train: number for number, train in enumerate(routes, 1)}
    stations = {each: number for number, each in enumerate(along_the_line(routes.values()), 1)}

    def call(visit: Visit) -> Call:
        link = links.get(visit)
        return Call(
            numbers[visit.train],
            stations[visit.stop.station],
            *written_times(visit, shift.get(visit, 0)),
            numbers[link.awaited.train] if link else 0,
            bool(link and link.crossing),
        )

    return Timetable(
        tuple(map(call, visits)),
        train_names=Names({number: train.name for train, number in numbers.items() if train.name}),
        station_names=Names({number: each.name for each, number in stations.items() if each.name}),
    )
