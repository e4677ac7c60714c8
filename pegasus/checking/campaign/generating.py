"""Good jobs, made up from a seed.

Stations are few and times are close, so that trains hold one another up and the rules often tie.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from random import Random

from pegasus.railway.job import MINUTES, SEEDS, Delays, Job
from pegasus.railway.model import Model, running_delays
from pegasus.railway.timetable import DAY, Call, Key, Timetable
from pegasus.reconstruction.contract import LATEST, LIMITS, NUMBERS

_LARGE = 500  # one job in so many has up to 31 calls for each of 31 trains
_FULL = 100  # this job fills the table and the histogram list, which no other is likely to do


def generate(seed: int, number: int) -> Job:
    """A job depends on nothing but these two, so it is the same whichever core makes it."""
    random = Random(f"{seed} {number}")
    if number == _FULL:
        return replace(largest_job(), seed=random.randrange(SEEDS.stop))
    routes = _routes(random, large=number % _LARGE == 0)
    timetable = _with_pre_trains(random, Timetable(_calls(random, routes)))
    runs = random.choice([1, 1, 2, 3, 12 if len(timetable.calls) < 8 else 1])
    histograms = _histograms(random, timetable)
    job = Job(
        timetable,
        histograms,
        print_timetables=random.random() > (0.2 if histograms else 0.02),
        runs=runs,
        seed=random.choice([SEEDS[0], SEEDS[-1], *_seeds(random, 8)]),
        fixed_delay=_minutes(random) if random.random() < 0.3 else None,
        delays=_delays(random, timetable, runs) if random.random() < 0.35 else None,
        compulsory_stop=_minutes(random),
        changing_time=_minutes(random),
        maximum_stop=_minutes(random),
        mean=_minutes(random),
        deviation=_minutes(random),
    )
    if job.delays is not None and random.random() < 0.5:
        job = _at_the_last_cell(job, random.choice([248, 249, 252, 253]))
    return _at_the_limit(job, random.choice([-1, 0, 0, 1, 2])) if random.random() < 0.15 else job


def largest_job() -> Job:
    """31 trains of 31 calls, each waiting everywhere for the next, with 64 histograms."""
    calls = tuple(
        Call(train, station, 20 * station, 20 * station + 4, (train + 1) % 32, station % 2 == 0)
        for train in NUMBERS
        for station in NUMBERS
    )
    return Job(Timetable(calls), tuple((call.train, call.station) for call in calls[15::15]))


def edge_jobs() -> Iterator[Job]:
    """Yield jobs for faults that few generated jobs would show."""
    # The longest chain of pre-trains, which must not be taken for a circle.
    legs = (
        (Call(n, n, None, 60, (n + 1) % 32, True), Call(n, n - 1 or 31, 61, None)) for n in NUMBERS
    )
    yield Job(Timetable(sum(legs, ())), fixed_delay=0)
    # An arrival and then a departure at the latest time, and one minute after it.
    for departure in (None, 2043):
        late = Timetable((Call(1, 1, None, 2000), Call(1, 2, 2040, departure)))
        yield from (Job(late, fixed_delay=(3 if departure else 6) + more) for more in (0, 1))
    # A departure that is too late already, before a pre-train that does not hold it.
    yield Job(Timetable((Call(1, 1, 2044, 2045, 2), Call(2, 1, 2000, None))))
    # A train that must wait, just after times that would leave X7 too small a count of waits.
    waits = (Call(2, 3, None, 90, 3), Call(3, 4, None, 60), Call(3, 3, 70, None))
    yield Job(Timetable((Call(1, 1, None, 30), *waits)))
    late_waits = (Call(2, 5, None, 2000), Call(2, 3, 2017, 2020, 3), *waits[1:])
    yield Job(Timetable(late_waits), fixed_delay=0)
    # Every cell of a histogram, and both edges of the last.
    short = Timetable((Call(1, 1, None, 60), Call(1, 2, 70, None)))
    lateness = [*range(0, 248, 4), 248, 249, 252, 253]
    delays = {run: {(1, 2): late} for run, late in enumerate(lateness, 1)}
    yield Job(short, ((1, 2),), False, len(lateness), delays=delays)
    # A run whose number needs more than five digits of a word.
    yield Job(short, runs=33)
    # Two calls with the same word, whose difference must not be taken for the end of the table.
    yield Job(Timetable((Call(1, 1, 60, 60), Call(1, 1, 60, 60), Call(2, 1, 70, 80))))
    # A word whose times are all ones, so that anything added to it carries into its station.
    ones = (Call(31, 1, None, 60), Call(2, 1, None, 2046), Call(2, 2, 2046, None))
    yield Job(Timetable(ones), ((2, 2),), fixed_delay=0)
    # The longest histogram comes after a short one.
    line = Timetable((Call(1, 1, 60, 70), Call(1, 2, 80, 90), Call(1, 3, 100, None)))
    yield Job(line, ((1, 2), (1, 1), (1, 3)), delays={1: {(1, 2): 5, (1, 3): 100}})


def _seeds(random: Random, count: int) -> list[int]:
    """Not by `choices`: a browser's Python has 32 bits, too few for this range's length."""
    return [int(random.random() * SEEDS.stop) for _ in range(count)]


def _minutes(random: Random) -> int:
    if random.random() < 0.95:
        return random.randrange(random.choice([4, 13]))
    return random.choice([MINUTES[-1], random.choice(MINUTES)])


def _routes(random: Random, large: bool) -> dict[int, list[int]]:
    """The stations of each train."""
    count, longest = random.choices([(2, 4), (4, 5), (8, 4), (31, 2)], [3, 4, 2.5, 0.5])[0]
    count, longest = (31, 31) if large else (random.randint(count // 2, count), longest)
    stations = random.sample(NUMBERS, longest if large else random.randint(2, 5))
    on_a_line = random.random() < 0.5

    def route() -> list[int]:
        length = min(longest, random.randint(1, longest + 1))
        if not on_a_line:  # it may call twice at a station
            return random.choices(stations, k=length)
        first = random.randint(0, max(0, len(stations) - length))
        return stations[first : first + length][:: random.choice([1, -1])]

    return {train: route() for train in random.sample(NUMBERS, count)}


def _calls(random: Random, routes: dict[int, list[int]]) -> tuple[Call, ...]:
    start = random.choice([0, 0, DAY - 20, DAY - 5, random.randrange(DAY)])
    plain_after_midnight, pace = random.random() < 0.3, random.choice([3, 8, 15])
    calls = []
    for train, route in routes.items():
        now = start + random.randrange(2 * pace)
        for leg, station in enumerate(route, 1):
            now -= DAY if plain_after_midnight and now >= DAY else 0
            leaves = min(LATEST, now + random.randrange(pace))
            arrival = None if leg == 1 and random.random() < 0.7 else now
            departure = None if leg == len(route) and random.random() < 0.6 else leaves
            calls.append(Call(train, station, arrival, departure))
            now = min(LATEST, leaves + random.randrange(pace))
    return tuple(calls)


def _with_pre_trains(random: Random, timetable: Timetable) -> Timetable:
    """The departures are put in some order, and each waits only for what comes before it.

    So there is no circle. If whole trains go last first, the search must follow long chains.
    """
    turns = [call.train for call in reversed(timetable.calls)]
    if random.random() < 0.7:
        random.shuffle(turns)
    waiting = {train: iter(positions) for train, positions in timetable.trains.items()}
    calls, keenness = list(timetable.calls), random.choice([0.3, 0.8, 1])
    arrived: dict[int, list[int]] = {}  # the trains at each station, the latest last

    def arrive(position: int) -> None:
        call = calls[position]
        has_a_time = call.arrival is not None or call.departure is not None
        if has_a_time and timetable.index[call.train, call.station] == position:
            arrived.setdefault(call.station, []).append(call.train)

    for positions in timetable.trains.values():
        arrive(positions[0])
    for train in turns:
        call = calls[position := next(waiting[train])]
        others = [other for other in arrived.get(call.station, []) if other != train]
        if call.departure is None:  # any number will do, since it is ignored
            others = [random.choice([0, 0, train, random.choice(NUMBERS)])]
        if others and random.random() < keenness:
            call = replace(call, pre_train=random.choice([others[-1], random.choice(others)]))
        calls[position] = replace(call, crossing=random.random() < 0.4)
        if position != timetable.trains[train][-1]:
            arrive(position + 1)
    return Timetable(tuple(calls))


def _histograms(random: Random, timetable: Timetable) -> tuple[Key, ...] | None:
    keys = [key for key, at in timetable.index.items() if timetable.calls[at].arrival is not None]
    if random.random() < 0.55:
        return None
    count = random.choices([0, 1, 3, 8, 9, LIMITS.histograms], [1, 10, 10, 2, 2, 1])[0]
    return tuple(random.choices(keys, k=count)) if keys else ()


def _delays(random: Random, timetable: Timetable, runs: int) -> Delays:
    def minutes() -> int:
        if random.random() < 0.98:
            return random.randrange(12)
        return random.choice([LATEST, *random.choices(range(600), k=3)])

    keys = [key for key, at in timetable.index.items() if not timetable.is_first(at)]
    listed = {
        run: {key: minutes() for key in random.sample(keys, random.randint(0, min(40, len(keys))))}
        for run in range(1, runs + 1)
    }
    return {run: delays for run, delays in listed.items() if delays}


def _at_the_last_cell(job: Job, lateness: int) -> Job:
    """Make a counted call just so late in the first run."""
    timetable, delays = job.timetable, job.delays or {}
    for key in job.histograms or ():
        if not timetable.is_first(position := timetable.index[key]):
            listed = next(running_delays(job))
            late = Model(job).times(listed)[0][position] - (timetable.calls[position].arrival or 0)
            minutes = max(0, listed[position] + lateness - late)
            return replace(job, delays={**delays, 1: {**delays.get(1, {}), key: minutes}})
    return job


def _at_the_limit(job: Job, beyond: int) -> Job:
    """Put every time later, until the latest actual one is so far beyond what a word can hold."""
    model, calls = Model(job), job.timetable.calls
    latest = max(max(times) for delays in running_delays(job) for times in model.times(delays))
    scheduled = max(call.departure or call.arrival or 0 for call in calls)
    shift = max(0, min(LATEST + beyond - latest, LATEST - scheduled))
    return replace(job, timetable=Timetable(tuple(call.shifted(shift) for call in calls)))
