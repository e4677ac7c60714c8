"""Seeded timetables of any size, in which trains really do wait for one another."""

from dataclasses import replace
from itertools import combinations, pairwise, permutations, product
from random import Random

from pegasus.planning.comparing import ComparisonTally
from pegasus.railway.arrays import batches
from pegasus.railway.timetable import Call, Timetable


def network(seed, trains, stations, start=600, longest=6):
    """A train waits only for one that is on its way already, so there are no circles."""
    random, calls, set_out = Random(seed), [], []
    for train in range(1, trains + 1):
        now, left = start + random.randrange(4 * trains), -1
        route = random.sample(range(1, stations + 1), random.randint(2, min(stations, longest)))
        for station in route:
            leaves = now + random.choice([0, 1, 3, 4, 7])
            arrival = None if station == route[0] and random.random() < 0.8 else now
            departure = None if station == route[-1] and random.random() < 0.8 else leaves
            calls.append(Call(train, station, arrival, departure))
            set_out.append(left)
            now, left = leaves + random.randint(1, 15), leaves

    for at, call in enumerate(calls):
        if call.departure is not None and random.random() < 0.6:
            others = [
                other.train
                for other, left in zip(calls, set_out, strict=True)
                if other.station == call.station
                and other.train != call.train
                and left < call.departure
                and abs((other.arrival or other.departure or 0) - call.departure) < 15
            ]
            if others:
                crossing = random.random() < 0.5
                calls[at] = replace(call, pre_train=random.choice(others), crossing=crossing)
    return Timetable(tuple(calls))


def compare(job, old, miss_cost=15):
    tally = ComparisonTally(job, old, miss_cost)
    for batch in batches(job):
        tally.add(batch)
    return tally.comparison()


def single_line(seed, trains, stations, start=600):
    """Stopping trains, fast ones and shuttles, both ways along stations numbered in order.

    Train 1 calls everywhere. There are no pre-trains, and some trains may be booked head-on.
    """
    random, calls = Random(seed), []
    for train in range(1, trains + 1):
        route = [*range(1, stations + 1)]
        if train > 1:
            turns = random.sample(route, 2)
            if random.random() < 0.3:
                back = [each for each in route if (each < turns[1]) == (turns[0] < turns[1])]
                turns += random.sample([each for each in back if each != turns[1]], 1)
            stopping, route = random.choice([1, 1, 0.5, 0]), turns[:1]
            for here, there in pairwise(turns):
                between = range(here, there, 1 if here < there else -1)[1:]
                route += [*(each for each in between if random.random() < stopping), there]
        arrival, now = None, start + random.randrange(7 * trains)
        for here, there in pairwise(route):
            calls.append(Call(train, here, arrival, now))
            arrival = now + abs(there - here) * random.randint(2, 4)
            now = arrival + random.choice([0, 1, 3, 6])
        calls.append(Call(train, route[-1], arrival, None))
    return Timetable(tuple(calls))


def stretches(table):
    """By trying all. Each is where a train enters and ends, and where an opposing one does."""

    def stations(positions):
        return [table.calls[at].station for at in positions]

    def calls_at(positions, start, end):  # a shuttle's way back does not count
        is_shuttle = len({*stations(positions)}) < len(positions)
        return {*stations(range(start, end + 1) if is_shuttle else positions)}

    for ours, theirs in permutations(table.trains.values(), 2):
        for (a, b), (c, d) in product(combinations(ours, 2), combinations(theirs, 2)):
            if stations([a, b]) == stations([d, c]) != stations([b, a]):
                shared = calls_at(ours, a, b) & calls_at(theirs, c, d)
                if shared.isdisjoint(stations([*range(a + 1, b), *range(c + 1, d)])):
                    yield a, b, c, d
