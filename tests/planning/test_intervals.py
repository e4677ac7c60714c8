"""A 95% interval holds the truth at least 90% of the time, and is not needlessly wide."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from jobs import timetable
from networks import compare
from scipy import stats

from pegasus import read_timetable
from pegasus.planning.comparing import ComparisonTally
from pegasus.planning.intervals import MeanTally, bonferroni, share_interval
from pegasus.planning.report.changes import measures
from pegasus.planning.tally import Tally
from pegasus.railway.arrays import batches
from pegasus.railway.job import Job
from pegasus.shipped import TAPES

SEEDS, MANY_RUNS = 200, 100_000
EXPRESS = "1 1 --.-- 09.00\n1 2 09.20 09.25 2 0\n1 3 09.45 --.--\n"
JUNCTION = timetable(EXPRESS + "2 4 --.-- 08.40\n2 5 08.55 08.58\n2 2 09.18 --.--")
GRID, PAPER = (read_timetable(TAPES / name) for name in ("grid.csv", "paper-timetable.txt"))


def moved(table, train, minutes):
    calls = (call.shifted(minutes * (call.train == train)) for call in table.calls)
    return replace(table, calls=tuple(calls))


def estimates(job, old):
    """Every figure that has an interval, with that interval."""
    tally = Tally(job)
    comparing = old and ComparisonTally(job, old, 15)
    for batch in batches(job):
        tally.add(batch)
        if comparing:
            comparing.add(batch)
    figures = tally.figures()
    shares = {"share": figures.punctuality} | {each.call: each for each in figures.connections}
    found = {key: (each.share, each.interval) for key, each in shares.items()}
    if comparing:
        both = comparing.comparison()
        changes = [(each.key, each.change) for each in measures(both)]
        changes += [each[:2] for each in (*both.trains, *both.connections)]
        found |= {("change", key): (each.difference, each.interval) for key, each in changes}
    return found


@pytest.mark.parametrize(
    ("job", "old"),
    [
        (Job(GRID, runs=100, compulsory_stop=0, delay_percent=6, recovery=6), None),
        (Job(moved(JUNCTION, 2, -3), runs=10), JUNCTION),
        (Job(moved(PAPER, 15, 3), runs=30), PAPER),
    ],
    ids=["rare lateness", "few runs", "the paper's"],
)
@pytest.mark.slow
def test_every_interval_holds_the_truth_for_nine_seeds_in_ten(job, old):
    truths, held = estimates(replace(job, runs=MANY_RUNS), old), Counter()
    for seed in range(SEEDS):
        for key, (_, (low, high)) in estimates(replace(job, seed=seed), old).items():
            held[key] += low <= truths[key][0] <= high
    assert held.keys() == truths.keys()
    assert {key: count for key, count in held.items() if count < 0.9 * SEEDS} == {}


@pytest.mark.parametrize("runs", [*range(1, 31), 100, 1000])
def test_the_interval_of_a_share_holds_whatever_the_truth(runs):
    """The chance is worked out exactly, and is at its least just outside some interval."""
    lows, highs = np.array([share_interval(count, runs) for count in range(runs + 1)]).T
    truths = np.clip([*(lows[:100] - 1e-9), *(highs[:100] + 1e-9)], 0, 1)[:, None]
    chances = stats.binom.pmf(np.arange(runs + 1), runs, truths)
    assert (chances * ((lows <= truths) & (truths <= highs))).sum(axis=1).min() >= 0.9


@pytest.mark.parametrize(("count", "runs"), [(4, 8), (0, 999_999), (250, 1000)])
def test_away_from_small_counts_it_is_wilsons(count, runs):
    expected = stats.binomtest(count, runs).proportion_ci(method="wilson")
    assert share_interval(count, runs) == pytest.approx(tuple(expected))


@pytest.mark.parametrize(("runs", "most"), [(12, 1.5), (1000, 1.03), (10_000, 1.005)])
def test_the_interval_of_a_mean_closes_in_on_students(runs, most):
    values, tally = np.random.default_rng(1).normal(size=(1, runs)), MeanTally(1)
    tally.add(values[:, :5])
    tally.add(values[:, 5:])
    low, high = stats.ttest_1samp(values[0], 0).confidence_interval()
    assert tally.means == pytest.approx((low + high) / 2)
    assert 1 < tally.margins(1) / ((high - low) / 2) < most


@pytest.mark.parametrize(("tests", "runs"), [(1, 10), (8, 10), (2000, 30), (2000, 1000)])
def test_the_correction_for_many_tests(tests, runs):
    expected = stats.t.isf(0.025 / tests, runs - 1) / stats.t.isf(0.025, runs - 1)
    assert bonferroni(tests, runs) == pytest.approx(expected, rel=0.005)


def test_only_what_cannot_differ_has_an_interval_of_no_width():
    """Train 3 waits for train 1, which waits for train 2. No delay here is long enough to tell."""
    old = timetable("""
        1 1 --.-- 09.00 2 1
        1 2 09.10 --.--
        2 2 --.-- 08.00
        2 1 08.10 --.--
        3 2 --.-- 10.00 1 1
        3 3 10.10 --.--
    """)
    for train, certain in ((2, {2}), (3, {1, 2})):
        found = compare(Job(moved(old, train, 1), runs=10), old)
        assert {each.lateness.difference for each in found.trains} == {0}
        assert {each.train for each in found.trains if each.lateness.interval == (0, 0)} == certain
