"""Seeded timetables of any size, in which trains really do wait for one another."""

from dataclasses import replace
from random import Random

from pegasus.planning import paired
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
    pairing = paired.Pairing(job, old, miss_cost)
    for batch in batches(job):
        pairing.add(batch)
    return pairing.changes()
