"""On a single line, a train waits for the last that is due off the stretch ahead of it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import chain
from typing import NamedTuple, TypeVar

from pegasus.errors import quoted
from pegasus.railway.linking.choosing import choose_links, warn_of_some
from pegasus.railway.linking.stretches import shared_routes
from pegasus.railway.linking.visits import Link, Station, StopTime, Train, Visit, hours, legs
from pegasus.railway.timetable import DAY, Timetable, clock

SMALL_HOURS = 4 * 60

T = TypeVar("T", bound=Timetable)


class _Opposition(NamedTuple):
    """A departure and an opposing arrival at one end of a stretch, and their calls at the other."""

    leaving: Visit
    arriving: Visit
    reaching: Visit
    entering: Visit


def crossings(trains: Sequence[Train], warn: Callable[[str], None]) -> list[Link]:
    """Return a link for each departure that follows an opposing arrival, in the trains' order."""
    trains = [train for train in trains if train.on_rails]
    why = "so neither waits for the other: that stretch has two tracks, or a loop with no call"
    warn_of_some([f"{pair}, {why}" for pair in _head_on(trains)], warn)
    awaited = {each.leaving: each.arriving for each in _nearest_opposing(trains, after=False)}
    return [Link(each, awaited[each], "crossing") for each, _ in legs(trains) if each in awaited]


def booked_head_on(timetable: Timetable) -> list[str]:
    """Name two trains for each stretch on which opposing trains are booked at once."""
    return _head_on([visit.train for visit in _visits(timetable)[0] if not visit.at])


def with_crossings(timetable: T, warn: Callable[[str], None]) -> T:
    """Give each departure its crossing train. A call that has a pre-train already keeps it."""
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


def _nearest_opposing(trains: Sequence[Train], after: bool) -> Iterator[_Opposition]:
    """For each departure, yield the last opposing arrival there by then, or the first after."""
    stations = ((stop.station for stop in train.stops) for train in trains)
    routes = dict(zip(trains, shared_routes(stations), strict=True))
    events: dict[Station, list[tuple[int, bool, Visit]]] = defaultdict(list)
    for leaving, arriving in legs(trains):
        events[leaving.stop.station].append((leaving.stop.departure, True, leaving))
        events[arriving.stop.station].append((arriving.stop.arrival, False, arriving))

    for there in events.values():
        there.sort(key=lambda event: event[:2])
        arrivals: list[Visit] = []
        # Trains that call alike look only at what has come since: how many had, and which opposed.
        known: dict[object, tuple[int, list[Visit]]] = {}
        for _, is_departure, visit in reversed(there) if after else there:
            if not is_departure:
                arrivals.append(visit)
                continue
            route = routes[visit.train]
            way = visit if route.is_shuttle else (route, visit.at)  # a train never opposes itself
            seen, found = known.get(way, (0, []))
            since = map(arrivals.__getitem__, reversed(range(seen, len(arrivals))))
            for other in chain(since, found):
                ends = route.stretch(visit.at, routes[other.train], other.at)
                if ends and other.train is not visit.train:
                    found, far = [other], (Visit(visit.train, ends[0]), Visit(other.train, ends[1]))
                    yield _Opposition(visit, other, *far)
                    break
            known[way] = len(arrivals), found


def _head_on(trains: Sequence[Train]) -> list[str]:
    """Name the first two trains that are found on each stretch at once, in order of time."""
    pairs = [
        sorted((each.leaving, each.entering), key=lambda visit: visit.stop.departure)
        for each in _nearest_opposing(trains, after=True)
        if each.entering.stop.departure < each.reaching.stop.arrival
    ]
    named: dict[tuple[Station, Station], str] = {}
    for one, other in sorted(pairs, key=lambda pair: pair[1].stop.departure):
        here, there = sorted((one.stop.station, other.stop.station))
        named.setdefault(
            (here, there),
            f"{quoted(one.train.name)} and {quoted(other.train.name)} are booked head-on between"
            f" {quoted(here.name)} and {quoted(there.name)} at {hours(other.stop.departure)}",
        )
    return list(named.values())
