"""The delays are taken from the emulator's printout, not from the model."""

from collections import Counter
from itertools import islice, pairwise

import pytest
from jobs import cross_check
from scipy import stats

from pegasus.railway.job import Job
from pegasus.railway.model import random_delays
from pegasus.railway.timetable import Call, Timetable

DRAWS = 5000
UNLIKELY = 0.01


@pytest.fixture(scope="module")
def delays():
    calls = tuple(Call(1, 1, 0, 0) for _ in range(51))
    runs = cross_check(Job(Timetable(calls), runs=DRAWS // 50, compulsory_stop=0))
    return [b.arrival - a.departure for run in runs for a, b in pairwise(run.calls)]


def fit(delays):
    """Against a normal delay of mean 2 and deviation 4, cut to whole minutes and to 0."""
    below = [0, *stats.norm(2, 4).cdf(range(1, 13)), 1]
    counts = Counter(min(delay, 12) for delay in delays)
    expected = [len(delays) * (high - low) for low, high in pairwise(below)]
    return stats.chisquare([counts[minutes] for minutes in range(13)], expected).pvalue


def independence(delays, lag=1):
    bands = [min(3, (delay + 2) // 3) for delay in delays]
    table = stats.contingency.crosstab(bands[:-lag], bands[lag:]).count
    return stats.chi2_contingency(table).pvalue


def test_the_delays_have_the_stated_distribution(delays):
    assert len(delays) == DRAWS
    assert fit(delays) > UNLIKELY


@pytest.mark.parametrize("lag", [1, 2, 3])
def test_one_delay_does_not_predict_another(delays, lag):
    assert independence(delays, lag) > UNLIKELY


def test_neighbouring_seeds_do_not_begin_alike():
    firsts = [next(random_delays(seed, 2, 4)) for seed in range(DRAWS)]
    assert fit(firsts) > UNLIKELY


def test_these_tests_fail_a_poor_generator():
    def small_multiplier(uniform=12345678901):
        while True:
            total = 0
            for _ in range(48):
                uniform = 3 * uniform % 2**38  # so each number says much about the next
                total += uniform / 2**44
            yield max(0, int(128 * total - 46))

    poor = list(islice(small_multiplier(), DRAWS))
    assert fit(poor) < UNLIKELY
    assert independence(sorted(poor)) < UNLIKELY
