"""On a single line, a train waits for the last that is due from its next station."""

from __future__ import annotations

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from pegasus.errors import quoted
from pegasus.railway.linking.choosing import choose_links, warn_of_some
from pegasus.railway.linking.visits import Link, Station, StopTime, Train, Visit, hours, legs
from pegasus.railway.timetable import DAY, Timetable, clock

SMALL_HOURS = 4 * 60

Leg = tuple[Station, Station]


def crossings(trains: Sequence[Train], warn: Callable[[str], None]) -> list[Link]:
    trains = [train for train in trains if train.on_rails]
    coming: dict[Leg, list[Visit]] = defaultdict(list)
    for leaving, arriving in legs(trains):
        coming[leaving.stop.station, arriving.stop.station].append(arriving)
    for visits in coming.values():
        visits.sort(key=_arrival)
    _warn_of_skipping(trains, warn)
    warn_of_some(list(_head_on(coming)), warn)

    links = []
    for waiting, arriving in legs(trains):
        opposing = coming.get((arriving.stop.station, waiting.stop.station), [])
        for at in reversed(range(bisect_right(opposing, waiting.stop.departure, key=_arrival))):
            if opposing[at].train is not waiting.train:
                links.append(Link(waiting, opposing[at], "crossing"))
                break
    return links


def with_crossings(timetable: Timetable, warn: Callable[[str], None]) -> Timetable:
    """A call that has a pre-train already keeps it."""
    visits, days = _visits(timetable)
    given = [
        Link(
            visit,
            visits[timetable.index[call.pre_train, call.station]],
            "crossing" if call.crossing else "meeting",
        )
        for visit, call in zip(visits, timetable.calls, strict=True)
        if call.waits
    ]
    trains = [visit.train for visit in visits if not visit.at]
    _warn_of_small_hours(trains, warn)
    wanted, astray = [], []
    for link in crossings(trains, warn):
        if days[link.waiting] == days[link.awaited]:
            wanted.append(link)
        else:
            astray.append(link.left_out("midnight lies between them, so mark the later with +"))
    warn_of_some(astray, warn)
    links = choose_links(wanted, warn, given)
    calls = (
        replace(call, pre_train=int(kept.awaited.train.trip), crossing=kept.crossing)
        if (kept := links.get(visit))
        else call
        for visit, call in zip(visits, timetable.calls, strict=True)
    )
    return replace(timetable, calls=tuple(calls))


def _warn_of_small_hours(trains: Sequence[Train], warn: Callable[[str], None]) -> None:
    """A train that begins just after midnight may be the day's first, or its last."""
    first = min(trains, key=lambda train: train.stops[0].departure)
    last = max(trains, key=lambda train: train.stops[-1].arrival)
    begins, ends = first.stops[0].departure, last.stops[-1].arrival
    if first is not last and begins < SMALL_HOURS and begins + DAY < ends + 60:
        cause = f"{quoted(first.name)} begins at {clock(begins)}, which is taken for the morning"
        cause += f" before {quoted(last.name)} ends at {clock(ends)}"
        warn(f"{cause}: if they run on the same night, mark its times with +")


def _visits(timetable: Timetable) -> tuple[list[Visit], dict[Visit, int]]:
    """One for each call, and the days that were added to its times to make the train's rise."""
    stations = {
        number: Station(str(number), timetable.station_names.label(number))
        for number in timetable.stations
    }
    days: dict[Visit, int] = {}
    for number, positions in timetable.trains.items():
        stops: list[StopTime] = []
        added = []
        for call in (timetable.calls[position] for position in positions):
            times = [time for time in (call.arrival, call.departure) if time is not None] or [0]
            added.append(max(0, -((times[0] - stops[-1].departure) // DAY)) if stops else 0)
            shift = DAY * added[-1]
            stops.append(StopTime(stations[call.station], times[0] + shift, times[-1] + shift))
        train = Train(timetable.train_names.label(number), tuple(stops), trip=str(number))
        days |= {Visit(train, at): each for at, each in enumerate(added)}
    return list(days), days


def _arrival(visit: Visit) -> int:
    return visit.stop.arrival


def _head_on(coming: dict[Leg, list[Visit]]) -> Iterator[str]:
    """For each leg, the first two trains that are booked on it at once, in opposite directions."""
    for (here, there), visits in coming.items():
        if here >= there or (there, here) not in coming:
            continue
        both = visits + coming[there, here]
        spans = [(each.train.stops[each.at - 1].departure, _arrival(each), each) for each in both]
        last_due: dict[Station, Visit] = {}  # of those that have left, by where they are bound
        for leaves, arrives, visit in sorted(spans, key=lambda span: span[:2]):
            other = last_due.get(visit.neighbour(-1))
            if other and leaves < _arrival(other):
                yield (
                    f"{quoted(other.train.name)} and {quoted(visit.train.name)} are booked head-on"
                    f" between {quoted(here.name)} and {quoted(there.name)} at {hours(leaves)}, so"
                    " neither waits for the other: that leg has two tracks, or a loop with no call"
                )
                break
            if arrives >= _arrival(last_due.get(visit.stop.station, visit)):
                last_due[visit.stop.station] = visit


def _warn_of_skipping(trains: Sequence[Train], warn: Callable[[str], None]) -> None:
    """Trains oppose each other only on a leg that both have, and a fast train's legs are longer."""
    routes = {tuple(stop.station for stop in train.stops): train for train in trains}
    first: dict[Station, dict[Train, int]] = defaultdict(dict)  # each route's first call there
    last: dict[Station, dict[Train, int]] = defaultdict(dict)
    runners: dict[Leg, dict[Train, None]] = defaultdict(dict)
    for route, train in routes.items():
        for at, station in enumerate(route):
            first[station].setdefault(train, at)
            last[station][train] = at
        for leg in pairwise(route):
            runners[leg][train] = None
    for (here, there), running in runners.items():
        both = first[there].keys() & last[here].keys()
        opposing = (other for other in both if first[there][other] <= last[here][other])
        if any(other not in runners.get((there, here), ()) for other in opposing):
            cause = (
                f"{quoted(next(iter(running)).name)} runs from {quoted(here.name)} to"
                f" {quoted(there.name)} without the calls that others make"
            )
            warn(f"{cause}: on such legs, it and they do not wait for each other")
            return
