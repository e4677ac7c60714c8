"""Jobs for the tests: written out, generated, and the largest that there can be."""

from dataclasses import replace

from hypothesis import strategies as st

from pegasus import InputError
from pegasus.checking.check import check_job
from pegasus.formats.timetables import read_timetable
from pegasus.railway.job import Job
from pegasus.railway.model import Model, running_delays
from pegasus.railway.timetable import DAY, Call, Timetable
from pegasus.reconstruction.contract import LATEST


def timetable(text):
    return read_timetable(text.encode(), "t.txt")


def cross_check(job):
    """The emulator's results, once the model has confirmed them."""
    check = check_job(job, engine="interpreter")
    results = list(check.results())
    assert check.verdict().agree
    return results


numbers = st.sampled_from([1, 31]) | st.integers(1, 31)
minutes = st.integers(0, 12) | st.integers(0, 12) | st.integers(0, 255)


@st.composite
def timetables(draw):
    """Few stations and close times, so that trains really do hold one another up."""
    stations = draw(st.lists(numbers, min_size=1, max_size=5, unique=True))
    start = draw(st.sampled_from([0, 1, 600, 1400, 1439, 1950]))
    plain_after_midnight = draw(st.booleans())
    calls = []
    for train in draw(st.lists(numbers, min_size=1, max_size=6, unique=True)):
        now = start + draw(st.integers(0, 20))
        route = draw(st.lists(st.sampled_from(stations), min_size=1, max_size=5))
        for leg, station in enumerate(route):
            arrival, departure = min(now, LATEST), min(now + draw(st.integers(0, 8)), LATEST)
            now = departure + draw(st.integers(0, 15))
            if plain_after_midnight and arrival >= DAY:
                arrival, departure = arrival - DAY, departure - DAY
            if leg == 0 and draw(st.integers(0, 3)) < 3:
                arrival = None
            if leg == len(route) - 1 and draw(st.integers(0, 3)) < 3:
                departure = None
            calls.append(Call(train, station, arrival, departure))

    for position, call in enumerate(calls):
        others = sorted({c.train for c in calls if c.station == call.station} - {call.train})
        if pre_train := draw(st.sampled_from([0, *others, *others])):
            calls[position] = replace(call, pre_train=pre_train, crossing=draw(st.booleans()))
            try:
                timetable(Timetable(tuple(calls)).text())
            except InputError:  # a circle, or a pre-train with no time
                calls[position] = call
    return timetable(Timetable(tuple(calls)).text())


@st.composite
def jobs(draw):
    table = draw(timetables())
    arrivals = [key for key, at in table.index.items() if table.calls[at].arrival is not None]
    delayable = [key for key, at in table.index.items() if not table.is_first(at)]
    runs = draw(st.integers(1, 3))
    histograms = delays = None
    if draw(st.booleans()):
        size = draw(st.sampled_from([0, 1, 3, 8, 9, 64])) if arrivals else 0
        histograms = tuple(draw(st.sampled_from(arrivals)) for _ in range(size))
    if delayable and draw(st.integers(0, 3)) == 3:
        listed = st.dictionaries(st.sampled_from(delayable), minutes)
        delays = draw(st.dictionaries(st.integers(1, runs), listed))
    return Job(
        table,
        histograms,
        print_timetables=draw(st.integers(0, 4)) < 4,
        runs=runs,
        seed=draw(st.sampled_from([0, 2**32 - 1]) | st.integers(0, 2**32 - 1)),
        fixed_delay=draw(st.none() | minutes),
        delays=delays,
        compulsory_stop=draw(minutes),
        changing_time=draw(minutes),
        maximum_stop=draw(minutes),
        mean=draw(minutes),
        deviation=draw(minutes),
    )


def long_line(trains=40, stations=6, start=300):
    """A file too large for the machine. Each train waits for the one before, in both ways."""
    lines = []
    for train in range(1, trains + 1):
        for station in range(1, stations + 1):
            due = start + 4 * train + 10 * station
            arrival, departure = (f"{time // 60}.{time % 60:02}" for time in (due, due + 2))
            times = f"{arrival if station > 1 else '-'} {departure if station < stations else '-'}"
            waits = f"{train - 1} {train % 2}" if 1 < station < stations else "0 0"
            lines.append(f"{train} {station} {times} {waits if train > 1 else '0 0'}")
    return "\n".join(lines) + "\nL\n"


def run_times(job):
    """The plain model's times in each run, with no limit on how late they may be."""
    return map(Model(job).times, running_delays(job))
