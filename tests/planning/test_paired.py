"""The score, and two timetables under the same delays."""

from dataclasses import replace

import numpy as np
import pytest
from jobs import timetable
from networks import compare, network

from pegasus.planning.paired import Pairing
from pegasus.railway.job import Job
from pegasus.railway.model import running_delays
from pegasus.railway.names import Names
from pegasus.railway.timetable import Timetable

CONNECTION = """
1 1 --.-- 10.00
1 2 10.20 --.--

2 3 --.-- 10.00
2 2 10.20 {} 1 0
2 4 {} --.--
"""
TIGHT, EASY = (timetable(CONNECTION.format(*t)) for t in (("10.25", "10.45"), ("10.35", "10.55")))


def test_a_score_worked_by_hand():
    # Train 1 comes at 10.29. Train 2 gives up at 10.28, and so ends 3 late, unless it leaves later.
    changes = compare(Job(EASY, delays={1: {(1, 2): 9}}), TIGHT, miss_cost=10)
    assert [(each.old, each.new) for each in (changes.lateness, changes.missed, changes.score)] == [
        (12, 9),
        (1, 0),
        (22, 9),
    ]
    assert changes.score.interval is None


def test_an_early_train_is_not_late():
    changes = compare(Job(EASY, delays={1: {(1, 2): 9}}, recovery=10), EASY)
    assert changes.lateness.new == 7


@pytest.mark.parametrize("options", [{}, {"delay_percent": 20}])
def test_the_order_of_the_trains_makes_no_difference(options):
    new = network(3, trains=20, stations=6)
    old = Timetable(tuple(new.calls[at] for t in reversed(new.trains.values()) for at in t))
    score = compare(Job(new, runs=50, **options), old).score
    assert (score.difference, score.interval) == (0, (0, 0))


def test_trains_are_known_by_name_when_their_numbers_differ():
    new = replace(TIGHT, train_names=Names({1: "Slow", 2: "Fast"}))
    calls = (replace(c, train=c.train + 1, pre_train=2 * c.pre_train) for c in new.calls)
    old = Timetable(tuple(calls), train_names=Names({2: "Slow", 3: "Fast"}))
    assert compare(Job(new, runs=20), old).score.interval == (0, 0)


def test_a_leg_that_only_the_old_timetable_has_gets_delays_of_its_own():
    job = Job(Timetable(TIGHT.calls[:2]), runs=2000)
    pairing = Pairing(job, TIGHT)
    delays = pairing.old_delays(range(1, 2001))
    assert (pairing.shared_legs, pairing.unshared_legs) == (1, 2)
    assert delays[:2].T.tolist() == list(running_delays(job))
    assert delays[3:].mean() == pytest.approx(2.45, abs=0.15)
    assert abs(np.corrcoef(delays[1], delays[3])[0, 1]) < 0.07
