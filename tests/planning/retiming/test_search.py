"""The five constraints, and the search beside trying every timetable."""

from dataclasses import replace
from itertools import combinations, pairwise, product
from random import Random

import numpy as np
import pytest
from jobs import timetable
from networks import compare, network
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
from pegasus.railway.timetable import DAY, Timetable


def apart(later, earlier):
    """On the clock, the short way round."""
    return (later - earlier + DAY // 2) % DAY - DAY // 2


def broken(job, new, terms):
    """The numbers of the constraints that fail, from the two timetables alone. 0 is the form."""
    old, c, w = job.timetable, job.compulsory_stop, job.changing_time

    def times(table, at):
        return table.calls[at].arrival, table.calls[at].departure

    def stop(table, at):
        return table.calls[at].departure - table.calls[at].arrival

    def journey(table, first, *others):
        return (table.calls[others[-1]].arrival - table.calls[first].departure) % DAY

    def margin(table, at):
        call = table.calls[at]
        arrival, departure = times(table, table.index[call.pre_train, call.station])
        return call.departure - (departure - c if arrival is None else arrival)

    def order(table, one, other):
        ends = zip(
            *([times(table, at)[1], times(table, at + 1)[0]] for at in (one, other)), strict=True
        )
        return [np.sign(apart(*end)) for end in ends]

    if old.running_times != new.running_times:
        yield 0
    for at, call in enumerate(old.calls):
        free = terms.trains is None or call.train in terms.trains
        for was, now in zip(times(old, at), times(new, at), strict=True):
            if was is not None and abs(apart(now, was)) > terms.within * free:
                yield 1
        if None not in times(old, at) and stop(new, at) < min(c, stop(old, at)):
            yield 2
        if call.waits and margin(new, at) < min(0 if call.crossing else w, margin(old, at)):
            yield 4
    for positions in old.trains.values():
        if journey(new, *positions) > journey(old, *positions) + terms.allow:
            yield 3
    legs = [
        (at, a.station, b.station)
        for at, (a, b) in enumerate(pairwise(old.calls))
        if a.train == b.train
    ]
    for (one, *leg), (other, *same) in combinations(legs, 2):
        if leg == same and order(old, one, other) != order(new, one, other):
            yield 5


def generated(seed):
    """By day, from 00.00, or over midnight with the later times plain wherever they can be."""
    random = Random(seed)
    start = (600, 0, 1410, 1425)[seed % 4]
    table = network(seed, random.randint(3, 9), random.randint(3, 5), start)
    if start == 1425:
        grouped = list(zip(table.wait_groups, table.calls, strict=True))
        before = {group for group, call in grouped if (call.arrival or call.departure) < DAY}
        table = Timetable(tuple(c if group in before else c.shifted(-DAY) for group, c in grouped))
    delays = random.choice([{}, {"delay_percent": 25, "recovery": 10}])
    job = Job(table, seed=seed, compulsory_stop=random.choice([0, 1, 3]), **delays)
    trains = frozenset(random.sample(list(table.trains), 2)) if seed % 5 == 0 else None
    return job, RetimeOptions(random.choice([1, 5, 9]), random.choice([0, 0, 3]), 15, trains)


def test_whatever_the_search_wants_the_constraints_hold():
    wrapped = 0
    for seed in range(120):
        job, terms = generated(seed)
        latest = np.array([max(c.arrival or 0, c.departure or 0) for c in job.timetable.calls])
        constraints = Constraints(job, terms.within, terms.allow, terms.trains, latest)
        wanted = np.random.default_rng(seed).normal(0, 8, len(constraints.most))
        for moves in (constraints.least, constraints.most, next(rounded(constraints, wanted))):
            new = constraints.apply(moves)
            assert list(broken(job, new, terms)) == [], seed
            assert timetable(new.text()) == new
        pairs = zip(constraints.apply(constraints.least).calls, job.timetable.calls, strict=True)
        wrapped += any((now.departure or 0) - (was.departure or 0) > DAY // 2 for now, was in pairs)
    assert wrapped > 10


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.filterwarnings("ignore::UserWarning")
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
def test_the_search_finds_the_best_of_all_timetables(job, terms):
    every, sample = list(every_timetable(job, terms)), Sample(job, terms.miss_cost)
    constraints = Constraints(job, terms.within, terms.allow)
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
    constraints = Constraints(job, within=5, allow=1)
    found = Search(job, constraints, 15, job.runs).best(no_progress, lambda: False)
    before, after = Sample(job, 15).scores([0 * found, found], job.runs)
    assert after == pytest.approx(least_score(job, constraints), rel=0.002)
    assert after < 0.9 * before


def test_the_sample_scores_a_retiming_as_its_timetable_is_scored(monkeypatch):
    monkeypatch.setattr("pegasus.planning.retiming.sample.FIRST_RUN", 1)
    for seed in range(20):
        job, terms = generated(seed)
        job, constraints = replace(job, runs=50), Constraints(job, terms.within, terms.allow)
        moves = next(
            rounded(constraints, np.random.default_rng(seed).normal(0, 4, len(constraints.most)))
        )
        score = compare(replace(job, timetable=constraints.apply(moves)), job.timetable).score
        scores = Sample(job, 15).scores([0 * moves, moves], job.runs)
        assert scores.tolist() == pytest.approx([score.old, score.new])
