"""--delay-percent and --recovery."""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from jobs import run_times, timetable
from scipy import stats

import pegasus
from pegasus.railway.delays import ONE, proportional_delays
from pegasus.railway.job import Job
from pegasus.railway.tabulate import tabulate
from pegasus.railway.timetable import Call, Timetable

UNLIKELY = 0.001
OVERNIGHT = """
1 1 --.-- 23.20
1 2 23.50 23.52
1 3 00.52 00.55
1 4 04.15 --.--

2 1 00.05 00.07
2 2 00.17 --.--
"""


def drawn(minutes, percent, seeds=(1963,), runs=200):
    """Runs by legs, for a train with 200 legs of the same length."""
    calls = tuple(Call(1, 1, *[leg * minutes % 1440] * 2) for leg in range(201))
    jobs = [Job(Timetable(calls), seed=seed, delay_percent=percent) for seed in seeds]
    return np.array([proportional_delays(j, run + 1)[1:] for j in jobs for run in range(runs)])


@pytest.mark.parametrize(
    ("seed", "run", "delays"),
    [
        (1963, 1, [0, 4, 36, 23, 0, 3]),
        (1963, 2, [0, 30, 30, 152, 0, 6]),
        (0, 1, [0, 3, 1, 26, 0, 3]),
        (2**32 - 1, 999_999, [0, 30, 24, 42, 0, 4]),
    ],
)
def test_these_delays_are_promised_to_later_releases(seed, run, delays):
    job = Job(timetable(OVERNIGHT), seed=seed, delay_percent=37.5)
    assert proportional_delays(job, run) == delays


def test_no_quantile_depends_on_the_last_bits_of_a_logarithm():
    quantiles = (-math.log((step + 0.5) / ONE) * ONE for step in range(ONE))
    assert min(abs(each % 1 - 0.5) for each in quantiles) > 10_000 * math.ulp(12.0 * ONE)


@pytest.mark.parametrize(("minutes", "percent"), [(2, 2.5), (7, 10), (30, 7.5), (200, 20)])
def test_the_mean_and_spread_are_those_of_an_exponential_rounded_at_random(minutes, percent):
    delays, mean = drawn(minutes, percent).ravel(), minutes * percent / 100
    ratio = math.exp(-1 / mean)
    chance = mean * (1 - ratio)  # of a minute or more; each further minute is `ratio` as likely
    variance = chance * (1 + ratio) / (1 - ratio) ** 2 - mean**2
    assert delays.mean() == pytest.approx(mean, abs=3.3 * math.sqrt(variance / len(delays)))
    assert delays.std() == pytest.approx(math.sqrt(variance), rel=0.04)

    edges = sorted({math.ceil(mean * each / 2) for each in range(1, 9)})
    beyond = [1, *(chance * ratio ** (edge - 1) for edge in edges), 0]
    expected = [len(delays) * (more - fewer) for more, fewer in pairwise(beyond)]
    counts, _ = np.histogram(delays, [0, *edges, np.inf])
    assert stats.chisquare(counts, expected).pvalue > UNLIKELY


def test_the_machine_runs_with_such_delays_and_gives_the_models_times():
    calls = tuple(Call(1, leg + 1, 30 * leg, 30 * leg) for leg in range(26))
    machine, model = (
        pegasus.simulate(
            Timetable(calls), engine=each, runs=60, delay_percent=10, compulsory_stop=0
        )
        for each in ("interpreter", "model")
    )
    assert machine.arrivals.tolist() == model.arrivals.tolist()
    delays = machine.arrivals[:, 1:] - machine.departures[:, :-1] - 30
    assert (delays.mean(), delays.std()) == pytest.approx((3, 3), rel=0.1)


@pytest.mark.parametrize("engine", ["interpreter", "model"])
def test_recovery_at_a_crossing_worked_by_hand(tmp_path, engine):
    """Train 1 has margins of 2 and 3 minutes, and train 2 has one of 1."""
    table = timetable(
        "1 1 --.-- 10.00\n1 2 10.25 10.28\n1 3 10.53 --.--\n\n2 2 --.-- 10.26 1 1\n2 1 10.45 --.--"
    )
    (tmp_path / "d.csv").write_text("run,train,station,minutes\n1,1,2,6\n2,1,2,0\n")
    runs = pegasus.simulate(table, engine=engine, delays=tmp_path / "d.csv", recovery=10)
    assert (runs.arrivals - 600).tolist() == [[None, 29, 54, None, 47], [None, 23, 50, None, 44]]
    assert runs.lateness.tolist() == [[None, 4, 1, None, 2], [None, 0, 0, None, 0]]


def test_a_delay_says_nothing_of_the_next_leg_run_or_seed():
    bands = np.digitize(drawn(100, 20), [6, 14, 28])
    by_seed = np.digitize(drawn(100, 20, seeds=range(100), runs=1), [6, 14, 28])
    for each in (bands, bands.T, by_seed):
        table = stats.contingency.crosstab(each[:-1].ravel(), each[1:].ravel()).count
        assert stats.chi2_contingency(table).pvalue > UNLIKELY


def test_whole_runs_and_whole_legs_vary_as_independent_delays_would():
    delays = drawn(100, 20)
    for totals in (delays.sum(axis=0), delays.sum(axis=1)):
        assert totals.std() == pytest.approx(20 * math.sqrt(200), rel=0.15)


def test_margins_add_up_along_a_train():
    # 7.5% of 30, 90 and 290 minutes is 2, 6 and 21. Train 2 begins again, and has none.
    working = Job(timetable(OVERNIGHT), recovery=7.5).working_timetable
    assert [call.arrival for call in working.calls] == [None, 1430 - 2, 52 - 4, 255 - 15, 5, 17]
    assert [call.departure for call in working.calls] == [1400, 1432, 55, None, 7, None]


@pytest.mark.parametrize(("percent", "minutes", "margin"), [(29, 100, 29), (4.1, 1000, 41)])
def test_a_margin_is_exact(percent, minutes, margin):
    job = Job(Timetable((Call(1, 1, None, 0), Call(1, 2, minutes, None))), recovery=percent)
    assert job.working_timetable.calls[1].arrival == minutes - margin


def test_a_histogram_counts_an_early_train_as_on_time():
    job = Job(timetable(OVERNIGHT), ((1, 4),), False, fixed_delay=0, recovery=10)
    assert next(tabulate(job, run_times(job))).cells[:2] == [1, 0]
    late = replace(job, delays={1: {(1, 4): 24}})  # the last leg's margin is 20
    assert next(tabulate(late, run_times(late))).cells[:2] == [0, 1]
