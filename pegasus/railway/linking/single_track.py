"""On a single line, a train waits for the last that is due off the stretch ahead of it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import chain
from typing import NamedTuple, TypeVar

from pegasus.errors import quoted
from pegasus.railway.linking.choosing import choose_links, spare_left_out, warn_of_some
from pegasus.railway.linking.stretches import shared_routes
from pegasus.railway.linking.visits import Link, Station, StopTime, Train, Visit, hours, legs
from pegasus.railway.timetable import DAY, Call, Timetable

SMALL_HOURS, QUIET = 4 * 60, 60  # minutes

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
    return _head_on([visit.train for visit in _visits(timetable) if not visit.at])


def with_crossings(timetable: T, warn: Callable[[str], None]) -> tuple[T, list[int]]:
    """Give each departure its crossing train, unless it has a pre-train already.

    Also return the minutes to spare of those that are left out.
    """
    visits, calls = _visits(timetable), timetable.calls
    given = [
        Link(visit, visits[timetable.index[call.pre_train, call.station]], call.kind)
        for visit, call in zip(visits, calls, strict=True)
        if call.waits
    ]
    # The days that each call's times leave unmarked. Calls that are linked already move together.
    unmarked = [
        (visit.stop.arrival - call.due(0)) // DAY for visit, call in zip(visits, calls, strict=True)
    ]
    own = dict(zip(visits, unmarked, strict=True))
    days = dict(zip(visits, (unmarked[group] for group in timetable.wait_groups), strict=True))

    def can_be_written(link: Link) -> bool:
        apart = {each[link.waiting] - each[link.awaited] for each in (own, days)}
        return apart == {0} or (len(apart) == 1 and link.slack <= SMALL_HOURS)

    wanted = crossings([visit.train for visit in visits if not visit.at], warn)
    links = choose_links(filter(can_be_written, wanted), warn, given)
    linked = tuple(
        replace(call, pre_train=int(kept.awaited.train.trip), crossing=kept.crossing)
        if (kept := links.get(visit))
        else call
        for visit, call in zip(visits, calls, strict=True)
    )
    marked = _mark_midnight(linked, list(days.values()))
    return replace(timetable, calls=marked), spare_left_out(wanted, links)


def _mark_midnight(calls: tuple[Call, ...], days: list[int]) -> tuple[Call, ...]:
    """If a wait spans an unmarked midnight, mark the small hours, and all else that it needs."""
    groups, first = Timetable(calls).wait_groups, dict[int, int]()
    if len({*zip(groups, days, strict=True)}) == len({*groups}):
        return calls
    times = (call.departure or call.arrival or 0 for call in calls)
    late = {group for group, time in zip(groups, times, strict=True) if time > SMALL_HOURS}
    for group, day in zip(groups, days, strict=True):
        first[group] = min(day - (day == 1 and group not in late), first.get(group, day))
    moves = (DAY * (day - first[group]) for group, day in zip(groups, days, strict=True))
    return tuple(map(Call.shifted, calls, moves))


def _after_midnight(trains: Sequence[Train]) -> set[Train]:
    """Return the trains that are first by the clock, but carry on from the evening's.

    If the line is never quiet for an hour, there are none: its day has to begin somewhere.
    """
    busy_until, night = max(train.stops[-1].arrival for train in trains) - DAY, set[Train]()
    for train in sorted(trains, key=lambda train: train.start):
        if train.start >= busy_until + QUIET or (train.start >= SMALL_HOURS and not night):
            return night
        night.add(train)
        busy_until = max(busy_until, train.stops[-1].arrival)
    return set()


def _visits(timetable: Timetable) -> list[Visit]:
    """Return one for each call, with days added to its times where midnight is not marked."""
    stations = {
        number: Station(str(number), timetable.station_names.label(number))
        for number in timetable.stations
    }
    trains = []
    for number, positions in timetable.trains.items():
        stops: list[StopTime] = []
        for call in (timetable.calls[position] for position in positions):
            times = [time for time in (call.arrival, call.departure) if time is not None] or [0]
            shift = -DAY * ((times[0] - stops[-1].departure) // DAY) if stops else 0
            stops.append(StopTime(stations[call.station], times[0] + shift, times[-1] + shift))
        trains.append(Train(timetable.train_names.label(number), tuple(stops), trip=str(number)))
    night = _after_midnight(trains)
    trains = [train.days_later(train in night) for train in trains]
    return [Visit(train, at) for train in trains for at in range(len(train.stops))]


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
