"""The model's short cuts, beside the long way round."""

from examples import effort
from hypothesis import given
from jobs import jobs, run_times
from networks import network

from pegasus.railway.job import Job
from pegasus.railway.model import order_of_processing, running_delays
from pegasus.railway.timetable import Call, Timetable


def searched(timetable):
    """The Train Searching Routine, step by step."""
    remaining = {train: positions.copy() for train, positions in timetable.trains.items()}
    for first in remaining:
        train = first
        while remaining[first]:
            call = timetable.calls[remaining[train][0]]
            awaited = timetable.index.get((call.pre_train, call.station))
            if call.waits and awaited - 1 in remaining[call.pre_train]:
                train = call.pre_train
            else:
                yield remaining[train].pop(0)
                train = train if remaining[train] else first


def test_the_order_of_processing_is_that_of_the_search():
    for seed in range(60):
        timetable = network(seed, trains=60, stations=3 + seed % 9)
        assert order_of_processing(timetable) == list(searched(timetable))


def test_a_long_chain_of_waits_needs_no_recursion():
    count, calls = 5000, []
    for train in range(1, count + 1):
        waits_for = train + 1 if train < count else 0
        calls += [Call(train, train + 1, None, 0, waits_for, True), Call(train, train, 0, None)]
    arrivals, _ = next(run_times(Job(Timetable(tuple(calls)), fixed_delay=1)))
    assert arrivals[1] == count


@effort(0.4)
@given(jobs())
def test_the_delays_can_be_taken_up_at_any_run(job):
    assert list(running_delays(job, job.runs)) == list(running_delays(job))[-1:]
