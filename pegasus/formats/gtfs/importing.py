"""From a feed to a timetable, and the job's figures that suit it."""

from __future__ import annotations

import datetime
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

from pegasus.errors import InputError, ProblemLog, raise_if_any
from pegasus.formats.gtfs.feed import Feed
from pegasus.formats.gtfs.midnight import shifts, written_times
from pegasus.formats.gtfs.selection import Selection, narrower, select
from pegasus.formats.gtfs.services import route_modes, trips_on
from pegasus.formats.gtfs.settings import booked_stop, compulsory_stop, settings
from pegasus.formats.gtfs.trains import read_trains
from pegasus.formats.gtfs.transfers import meetings
from pegasus.formats.gtfs.units import unit_links
from pegasus.formats.timetables import Timetable
from pegasus.railway.job import Limits
from pegasus.railway.linking.choosing import choose_links
from pegasus.railway.linking.line_order import along_the_line
from pegasus.railway.linking.single_track import crossings
from pegasus.railway.linking.visits import Link, Train, Visit
from pegasus.railway.names import Names
from pegasus.railway.timetable import MAX_CALLS, Call
from pegasus.railway.validation import check_timetable, slow_leg


class Imported(NamedTuple):
    timetable: Timetable
    vehicles: Counter[str]  # trains, buses and so on
    links: Counter[str]  # by their kinds
    narrower: dict[str, str]  # if it is too large for the machine, options for a part that is not


def import_day(
    feed: Feed,
    date: datetime.date,
    routes: Sequence[str],
    selection: Selection,
    single_track: bool,
    limits: Limits,
    all_rail: bool = False,
) -> Imported:
    modes = route_modes(feed, routes, all_rail)
    running = read_trains(feed, trips_on(feed, date, modes, routes), modes)
    trains = select(feed, running, selection)
    feed.progress(70)
    wanted = [*unit_links(feed, trains), *meetings(feed, trains)]
    links = choose_links(wanted + (crossings(trains, feed.warn) if single_track else []), feed.warn)
    visits = _calls(feed, trains, links)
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
    return Imported(
        replace(timetable, options=settings(feed, visits, links.values())),
        Counter("train" if train.on_rails else modes[train.route] for train in trains),
        Counter(link.kind for link in links.values()),
        narrower(running, trains, selection, limits) if is_too_large else {},
    )


def _calls(feed: Feed, trains: list[Train], links: dict[Visit, Link]) -> list[Visit]:
    """A passing point is no call, unless the train is booked to stand there or a link needs it."""
    visits = [Visit(train, at) for train in trains for at in range(len(train.stops))]
    passing = {
        visit
        for visit in visits
        if not (visit.stop.sets_down or visit.stop.picks_up) and visit.is_on_the_way
    }
    if not passing:
        return visits
    shortest = compulsory_stop([visit for visit in visits if visit not in passing])
    passing = {visit for visit in passing if booked_stop(visit) < max(1, shortest)}
    linked = {visit for link in links.values() for visit in (link.waiting, link.awaited)}
    for visit in (visit for visit in visits if visit in passing):
        if visit not in linked:
            cause = "takes up and sets down nobody, so it is left out as a passing point"
            feed.warn(f"{visit} {cause}, as are any like it", once="passing")
        elif booked_stop(visit) < shortest:
            cause = "only passes, but is kept as a call because trains cross there"
            feed.warn(f"{visit} {cause}: that shortens the compulsory stop", once="crossing point")
    return [visit for visit in visits if visit not in passing or visit in linked]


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
