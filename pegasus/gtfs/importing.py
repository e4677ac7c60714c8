"""From a feed to a timetable, and the job's figures that suit it."""

from __future__ import annotations

import datetime
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from pegasus.errors import InputError
from pegasus.gtfs.feed import Feed
from pegasus.gtfs.links import choose_links
from pegasus.gtfs.midnight import shifts, written_times
from pegasus.gtfs.selection import Selection, select, stations_of
from pegasus.gtfs.services import trips_on
from pegasus.gtfs.trains import Train, read_trains
from pegasus.gtfs.visits import Link, Visit
from pegasus.railway.job import MINUTES, Job
from pegasus.railway.reading import read_timetable
from pegasus.railway.timetable import Call, Timetable

PAPERS_LEG = 12  # the mean minutes from one station to the next in the paper's timetable


class Imported(NamedTuple):
    timetable: Timetable
    settings: dict[str, int]  # by the names of a Job's fields


def import_day(
    feed: Feed, date: datetime.date, routes: Sequence[str], selection: Selection, single_track: bool
) -> Imported:
    trains = select(feed, read_trains(feed, trips_on(feed, date, routes)), selection)
    links = choose_links(feed, trains, single_track)
    visits = [Visit(train, at) for train in trains for at in range(len(train.stops))]
    shift = shifts(feed, visits, links)
    numbers = {train: number for number, train in enumerate(trains, 1)}
    stations = {station: number for number, station in enumerate(stations_of(trains), 1)}

    def call(visit: Visit) -> Call:
        link = links.get(visit)
        return Call(
            numbers[visit.train],
            stations[visit.stop.station],
            *written_times(visit, shift[visit]),
            numbers[link.awaited.train] if link else 0,
            bool(link and link.crossing),
        )

    timetable = Timetable(
        tuple(map(call, visits)),
        train_names={number: train.name for train, number in numbers.items() if train.name},
        station_names={number: each.name for each, number in stations.items() if each.name},
    )
    try:
        read_timetable(timetable.text().encode(), "the timetable")
    except InputError as error:
        feed.stop(f"these trains do not make a timetable that can be run:\n{error}")
    return Imported(timetable, _settings(feed, trains, list(links.values())))


def _settings(feed: Feed, trains: list[Train], links: list[Link]) -> dict[str, int]:
    """The paper's figures, lowered until no train is late unless it is delayed."""
    stops = [stop.departure - stop.arrival for train in trains for stop in train.stops[1:-1]]
    settings = {"compulsory_stop": min([Job.compulsory_stop, *stops])}
    if meetings := [link for link in links if not link.crossing]:
        settings["changing_time"] = _changing_time(feed, meetings)
        # A train booked to stand for m or longer would never wait. The paper allows m - c more.
        waiting = [link.waiting.stop for link in meetings if link.waiting.at]
        booked = [stop.departure - stop.arrival for stop in waiting]
        longest = max([settings["compulsory_stop"], *booked])
        settings["maximum_stop"] = min(
            MINUTES[-1], longest + Job.maximum_stop - Job.compulsory_stop
        )
    legs = [b.arrival - a.departure for train in trains for a, b in pairwise(train.stops)]
    scale = min(1, sum(legs) / len(legs) / PAPERS_LEG)
    settings["mean"] = int(Job.mean * scale)
    settings["deviation"] = max(1, round(Job.deviation * scale))
    return settings


def _changing_time(feed: Feed, meetings: list[Link]) -> int:
    """The program has one for all connections, and a train booked with less would leave late."""
    asked = [link.changing_time for link in meetings if link.changing_time is not None]
    tightest = min(meetings, key=lambda link: link.slack)
    minutes = min(max(asked, default=Job.changing_time), tightest.slack, MINUTES[-1])
    if asked and minutes < max(asked):
        feed.warn(
            f"min_transfer_time asks for up to {max(asked)} minutes, but the changing time is"
            f" {minutes}: {tightest.waiting} is booked to leave {tightest.slack} after"
            f" {tightest.pre_train}"
        )
    return minutes
