"""The model on arrays gives the plain model's every time."""

import sys
from dataclasses import replace

import pytest
from examples import effort
from hypothesis import given
from hypothesis import strategies as st
from jobs import jobs, run_times
from networks import network

from pegasus.railway import array_delays, arrays
from pegasus.railway.job import Job
from pegasus.railway.timetable import Call, Timetable
from pegasus.reconstruction.run import arrays_are_faster


def array_times(job):
    times = []
    for first, arrivals, departures in arrays.batches(job):
        assert first == len(times) + 1
        times += zip(arrivals.tolist(), departures.tolist(), strict=True)
    return times


@effort(1.5)
@given(jobs(), st.none() | st.floats(0, 1000), st.just(0) | st.floats(0, 100))
def test_any_small_job(job, delay_percent, recovery):
    job = replace(job, delay_percent=delay_percent, recovery=recovery)
    assert array_times(job) == list(run_times(job))


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"seed": 2**32 - 1, "mean": 255, "deviation": 255},
        {"fixed_delay": 2, "compulsory_stop": 0},
        {"delay_percent": 12.5, "recovery": 7, "seed": 2**32 - 1},
    ],
)
def test_a_network_in_several_batches(monkeypatch, options):
    monkeypatch.setattr(arrays, "BATCH", 3000)
    monkeypatch.setattr(array_delays, "IN_CACHE", 100)
    job = Job(network(1, trains=150, stations=12), runs=12, **options)
    assert max(batch.arrivals.size for batch in arrays.batches(job)) <= 3000
    assert array_times(job) == list(run_times(job))


@pytest.mark.parametrize("step", [2**25, 2**58])
def test_lateness_that_piles_up_does_not_overflow(step):
    """Each train is due to leave long before the one that it waits for arrives."""
    calls = []
    for train in range(1, 101):
        calls += [Call(train, train, None, 0, train - 1, True), Call(train, train + 1, step, None)]
    job = Job(Timetable(tuple(calls)), runs=2)
    times = array_times(job)
    assert times == list(run_times(job))
    assert times[0][0][-1] >= 100 * step


def test_arrays_are_used_only_for_long_jobs_and_if_numpy_is_there(monkeypatch):
    job = Job(network(1, trains=7, stations=5))
    assert not arrays_are_faster(job)
    assert arrays_are_faster(replace(job, runs=10_000))
    monkeypatch.setitem(sys.modules, "numpy", None)
    assert not arrays_are_faster(replace(job, runs=10_000))
