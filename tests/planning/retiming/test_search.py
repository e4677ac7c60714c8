"""The search, beside trying every timetable."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from networks import compare, network
from retimings import broken, generated
from scipy import optimize, sparse

from pegasus.context import no_progress
from pegasus.planning.retiming.constraints import Constraints
from pegasus.planning.retiming.descent import MOVE_COST, rounded
from pegasus.planning.retiming.options import RetimeOptions
from pegasus.planning.retiming.retime import retime_job
from pegasus.planning.retiming.sample import FIRST_RUN, Sample
from pegasus.planning.retiming.search import Search
from pegasus.railway.job import Job
from pegasus.railway.model import running_delays
from pegasus.railway.timetable import Timetable


@pytest.mark.parametrize("seed", range(2, 7))
@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.sweep(5)
def test_a_retimed_timetable_keeps_them_and_is_better(seed):
    job, terms = generated(seed)
    retiming = retime_job(job, terms, sample=64)
    assert list(broken(job, retiming.timetable, terms)) == []
    assert retiming.score.interval[1] < 0


def every_timetable(job, terms):
    """With its moves. It knows the constraints only by `broken`."""
    calls = job.timetable.calls
    legs = [at for at, call in enumerate(calls) if call.departure is not None]
    for minutes in product(range(-terms.within, terms.within + 1), repeat=len(legs)):
        moves, moved = np.zeros(len(calls) + 1, np.int64), list(calls)
        moves[legs] = minutes
        for at, move in zip(legs, minutes, strict=True):
            moved[at] = replace(moved[at], departure=calls[at].departure + move)
            if at + 1 < len(calls) and not job.timetable.is_first(at + 1):
                moved[at + 1] = replace(moved[at + 1], arrival=calls[at + 1].arrival + move)
        if not any(broken(job, Timetable(tuple(moved)), terms)):
            yield moves


def tiny(count):
    for seed in range(1000):
        table = network(seed, trains=3, stations=3, longest=3)
        legs = sum(call.departure is not None for call in table.calls)
        if legs <= 5 and sum(call.waits for call in table.calls) >= 2 and (count := count - 1) >= 0:
            yield (
                Job(table, runs=256, seed=seed, compulsory_stop=seed % 3),
                RetimeOptions(2, seed % 2 * 2),
            )


@pytest.mark.parametrize(("job", "terms"), list(tiny(5)))
@pytest.mark.sweep(5)
def test_the_search_finds_the_best_of_all_timetables(job, terms):
    every, sample = list(every_timetable(job, terms)), Sample(job, terms.miss_cost)
    constraints = Constraints(job, terms)
    found = Search(job, constraints, terms.miss_cost, job.runs).best(no_progress, lambda: False)
    assert found.tolist() in np.array(every).tolist()
    *costs, cost = sample.scores([*every, found], job.runs) + MOVE_COST * np.abs(
        [*every, found]
    ).sum(axis=1)
    assert cost == pytest.approx(min(costs))


def least_score(job, constraints):
    """By linear programming, which can state the rules if no train meets another."""
    table, count = job.timetable, len(job.timetable.calls) + 1
    gaps = [
        *zip(constraints.ahead % count, constraints.behind % count, constraints.slack, strict=True)
    ]
    cost, fixed, constant = np.zeros((job.runs + 1) * count), count - 1, 0
    every = running_delays(replace(job, runs=FIRST_RUN + job.runs - 1), FIRST_RUN)
    for run, delays in enumerate(every, 1):
        # The unknowns are the moves, and then each run's actual departures.
        def arrival(at, run=run, delays=delays):
            call = table.calls[at]
            if not table.is_first(at):
                return run * count + at - 1, table.running_times[at] + delays[at]
            return (
                (fixed, call.arrival)
                if call.arrival
                else (at, call.departure - job.compulsory_stop)
            )

        for at, call in enumerate(table.calls):
            if call.departure is not None:
                unknown, minutes = arrival(at)
                gaps += [(at, run * count + at, -call.departure)]
                gaps += [(unknown, run * count + at, -minutes - job.compulsory_stop)]
            if call.waits:
                unknown, minutes = arrival(table.index[call.pre_train, call.station])
                gaps += [(unknown, run * count + at, -minutes)]
            if not table.is_first(at):
                cost[[run * count + at - 1, at - 1]] += 1, -1
                constant += arrival(at)[1] - call.arrival
    ahead, behind, slack = np.array(gaps).T
    unknowns = sparse.eye(len(cost), format="csr")
    bounds = [
        *zip(constraints.least, constraints.most, strict=True),
        *[(0, None)] * (len(cost) - count),
    ]
    best = optimize.linprog(cost, unknowns[ahead] - unknowns[behind], slack, bounds=bounds)
    return (best.fun + constant) / job.runs


def test_with_crossings_alone_it_comes_near_the_least_score_that_there_is():
    calls = (replace(call, crossing=True) for call in network(2, trains=30, stations=8).calls)
    job = Job(Timetable(tuple(calls)), runs=32, compulsory_stop=1)
    constraints = Constraints(
        job, RetimeOptions(allow=1, crossing_margin=0, headway=1, double_track=True)
    )
    found = Search(job, constraints, 15, job.runs).best(no_progress, lambda: False)
    before, after = Sample(job, 15).scores([0 * found, found], job.runs)
    assert after == pytest.approx(least_score(job, constraints), rel=0.002)
    assert after < 0.9 * before


def test_the_sample_scores_a_retiming_as_its_timetable_is_scored(monkeypatch):
    monkeypatch.setattr("pegasus.planning.retiming.sample.FIRST_RUN", 1)
    for seed in range(20):
        job, terms = generated(seed)
        job, constraints = replace(job, runs=50), Constraints(job, terms)
        moves = next(
            rounded(constraints, np.random.default_rng(seed).normal(0, 4, len(constraints.most)))
        )
        score = compare(replace(job, timetable=constraints.apply(moves)), job.timetable).score
        scores = Sample(job, 15).scores([0 * moves, moves], job.runs)
        assert scores.tolist() == pytest.approx([score.old, score.new])
