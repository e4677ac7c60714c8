"""Jobs to retime, and the constraints as docs/retiming.md states them."""

from dataclasses import replace
from functools import cache
from itertools import combinations, pairwise, permutations
from random import Random

import numpy as np
from networks import network, single_line, stretches

from pegasus.planning.retiming.options import RetimeOptions
from pegasus.railway.job import Job
from pegasus.railway.linking.single_track import with_crossings
from pegasus.railway.timetable import DAY, Call, Timetable


def apart(later, earlier):
    """On the clock, the short way round."""
    return (later - earlier + DAY // 2) % DAY - DAY // 2


def closes(old, new, arrives, leaves, margin):
    """Whether an arrival that was clear of a departure is now within the margin, and closer."""
    was, now = (apart(it.calls[leaves].departure, it.calls[arrives].arrival) for it in (old, new))
    return was >= 0 and now < min(was, margin)


def deepens(old, new, enters, ends, other_enters, other_ends):
    """Whether two trains overlap by more: in the time that they share, in the least move that
    clears them, or in the wait that the second to enter would need."""
    is_second = apart(*(old.calls[at].departure for at in (enters, other_enters))) >= 0

    def overlaps(table):
        ins, outs = (enters, other_enters), (ends, other_ends)
        spans = [apart(table.calls[b].arrival, table.calls[a].departure) for a in ins for b in outs]
        return max(0, min(spans)), max(0, min(spans[1:3])), max(0, spans[1]) * is_second

    return any(now > was for was, now in zip(overlaps(old), overlaps(new), strict=True))


@cache
def track(calls, here, there):
    """The legs of any train that lie between two stations, turned to run from the first."""
    legs = set()
    for start, end in combinations(range(len(calls)), 2):
        route = [call.station for call in calls[start : end + 1]]
        route = route if route[0] == here else route[::-1]
        once = route.count(here) == route.count(there) == 1
        if (
            calls[start].train == calls[end].train
            and once
            and route[-1] == there != route[0] == here
        ):
            legs.update(pairwise(route))
    return legs


def broken(job, new, terms):
    """The numbers of the constraints that fail, from the two timetables alone. 0 is the form.

    7 is a departure that has been made earlier.
    """
    old, c, w = job.timetable, job.compulsory_stop, job.changing_time
    shortest, clear = max(c, terms.shortest_stop), terms.crossing_margin

    def times(table, at):
        return table.calls[at].arrival, table.calls[at].departure

    def stop(table, at):
        return table.calls[at].departure - table.calls[at].arrival

    def journey(table, first, *others):
        return (table.calls[others[-1]].arrival - table.calls[first].departure) % DAY

    def margin(table, at):
        call = table.calls[at]
        arrival, departure = times(table, table.index[call.pre_train, call.station])
        return call.departure - (departure - c if arrival is None else arrival)

    def headway(table, one, other, end):
        return apart(*(times(table, at + end)[1 - end] for at in (one, other)))

    if old.running_times != new.running_times:
        yield 0
    for at, call in enumerate(old.calls):
        free = terms.trains is None or call.train in terms.trains
        for was, now in zip(times(old, at), times(new, at), strict=True):
            if was is not None and abs(apart(now, was)) > terms.within * free:
                yield 1
        leaves = new.calls[at].departure
        if terms.not_earlier and leaves is not None and apart(leaves, call.departure) < 0:
            yield 7
        if None not in times(old, at) and stop(new, at) < min(shortest, stop(old, at)):
            yield 2
        if call.waits and margin(new, at) < min(clear if call.crossing else w, margin(old, at)):
            yield 4
    for positions in old.trains.values():
        if journey(new, *positions) > journey(old, *positions) + terms.allow:
            yield 3
    routes = [[old.calls[at].station for at in positions] for positions in old.trains.values()]
    in_order = all(sorted(it) in (it, it[::-1]) for it in routes if len({*it}) == len(it))
    line = [Call(0, station, None, None) for station in sorted(old.stations)]
    known = (*old.calls, *line) if in_order and not terms.double_track else old.calls
    legs = [
        (at, (a.station, b.station), track(known, a.station, b.station))
        for at, (a, b) in enumerate(pairwise(old.calls))
        if a.train == b.train
    ]
    for (one, ends, ours), (other, other_ends, theirs) in permutations(legs, 2):
        for end in (0, 1):
            together = any(leg[end] == ends[end] == other_ends[end] for leg in ours & theirs)
            was, now = (headway(table, one, other, end) for table in (old, new))
            closer = abs(now) < min(abs(was), terms.headway)
            if together and (closer or np.sign(was) != np.sign(now)):
                yield 5
        opposed = any(leg[::-1] in theirs for leg in ours) and not terms.double_track
        opposed &= old.calls[one].train != old.calls[other].train
        if opposed and (
            closes(old, new, one + 1, other, clear)
            or deepens(old, new, one, one + 1, other, other + 1)
        ):
            yield 6
    for stretch in [] if terms.double_track else stretches(old):
        if closes(old, new, stretch[3], stretch[0], clear) or deepens(old, new, *stretch):
            yield 6


def generated(seed):
    """By day, from 00.00, or over midnight with the later times plain wherever they can be.

    Half are on a single line, with or without its crossings, and half of all have limits.
    """
    random = Random(seed)
    start = (600, 0, 1410, 1425)[seed % 4]
    table = (single_line if is_line(seed) else network)(
        seed, random.randint(3, 9), random.randint(3, 5), start
    )
    if is_line(seed) and random.random() < 0.5:
        table = with_crossings(table, lambda cause: None)[0]
    if start == 1425:
        grouped = list(zip(table.wait_groups, table.calls, strict=True))
        before = {group for group, call in grouped if (call.arrival or call.departure) < DAY}
        table = Timetable(tuple(c if group in before else c.shifted(-DAY) for group, c in grouped))
    delays = random.choice([{}, {"delay_percent": 25, "recovery": 10}])
    job = Job(table, seed=seed, compulsory_stop=random.choice([0, 1, 3]), **delays)
    trains = frozenset(random.sample(list(table.trains), 2)) if seed % 5 == 0 else None
    terms = RetimeOptions(random.choice([1, 5, 9]), random.choice([0, 0, 3]), 15, trains)
    if random.random() < 0.5:
        terms = replace(
            terms,
            shortest_stop=random.choice([0, 2, 4]),
            crossing_margin=random.choice([0, 2, 15]),
            headway=random.choice([0, 3, 6]),
            not_earlier=random.random() < 0.4,
            double_track=random.random() < 0.2,
        )
    return job, terms


def is_line(seed):
    return seed // 4 % 2 == 1
