"""A retimed timetable is safe: the six constraints, and the planner's limits."""

from collections import Counter
from dataclasses import replace
from itertools import permutations
from pathlib import Path

import numpy as np
import pytest
from jobs import timetable
from networks import single_line, stretches
from retimings import apart, broken, closes, generated, is_line

from pegasus import api
from pegasus.planning.retiming.constraints import Constraints
from pegasus.planning.retiming.descent import rounded
from pegasus.planning.retiming.options import RetimeOptions
from pegasus.railway.job import Job
from pegasus.railway.timetable import DAY


def extremes(job, terms, seed):
    """Timetables at the edges of what the constraints allow, whatever a search may want."""
    latest = np.array([max(c.arrival or 0, c.departure or 0) for c in job.timetable.calls])
    constraints = Constraints(job, terms, latest)
    wanted = np.random.default_rng(seed).normal(0, 8, (3, len(constraints.most)))
    inside = np.clip(wanted.round().astype(int), constraints.least, constraints.most)
    pressed = constraints.pull_back(inside[1]), constraints.push_on(inside[2])
    every = constraints.least, constraints.most, next(rounded(constraints, wanted[0])), *pressed
    return list(map(constraints.apply, every))


@pytest.mark.slow
def test_whatever_the_search_wants_the_constraints_and_the_limits_hold():
    wrapped = 0
    for seed in range(240):
        job, terms = generated(seed)
        tables = extremes(job, terms, seed)
        for new in tables:
            assert list(broken(job, new, terms)) == [], seed
        assert [timetable(new.text()) for new in tables[:3]] == tables[:3]
        pairs = zip(tables[0].calls, job.timetable.calls, strict=True)
        wrapped += any((now.departure or 0) - (was.departure or 0) > DAY // 2 for now, was in pairs)
    assert wrapped > 10


@pytest.mark.parametrize("start", [600, 1400])
def test_by_default_no_margin_or_headway_is_cut_and_no_overlap_deepens(start):
    limits, seen = RetimeOptions(crossing_margin=2, headway=3), Counter()
    for seed in range(40):
        job = Job(single_line(seed, 7, 5, start), compulsory_stop=seed % 2)
        for new in extremes(job, RetimeOptions(), seed):
            assert list(broken(job, new, limits)) == [], seed
            seen["moved"] += new != job.timetable
        calls = job.timetable.calls
        for a, b, c, d in stretches(job.timetable):
            margins = calls[a].departure - calls[d].arrival, calls[c].departure - calls[b].arrival
            seen["overlap"] += max(margins) < 0
            seen["close"] += 0 <= max(margins) < 10
    assert min(seen[each] for each in ("moved", "overlap", "close")) > 100


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.sweep(6)
def test_nor_does_a_whole_retiming_with_no_options(seed):
    table = single_line(seed, 5, 4)
    job, retiming = Job(table, **api.Timetable.of(table).options), api.retime(table, runs=16)
    assert any(retiming.moves)
    assert list(broken(job, retiming.timetable, RetimeOptions(crossing_margin=2, headway=3))) == []


CALLS = "train,station,arrival,departure\n"
UP = "Mail,Elm,,14:00\nMail,Fir,14:14,14:17\nMail,Oak,14:31,14:43\nMail,Yew,14:57,\n"
OPPOSING = "Goods,Yew,,{}\nGoods,Oak,{},{}\nGoods,Fir,{},{}\nGoods,Elm,{},\n"


def retimed_calls(pegasus, other, options=""):
    Path("in.csv").write_text(CALLS + UP + other)
    pegasus(f"retime in.csv --runs 64 -o new.csv {options}")
    return api.read_timetable("new.csv").calls


@pytest.mark.parametrize(("options", "least"), [("", 2), ("--crossing-margin 0", 0)])
def test_a_crossing_keeps_its_margin(pegasus, options, least):
    other = OPPOSING.format("14:08", "14:22", "14:36", "14:50", "14:53", "15:07")
    calls = retimed_calls(pegasus, other, options)
    assert calls[5].departure - calls[2].arrival == least


@pytest.mark.parametrize(("options", "least"), [("", 3), ("--headway 5", 5), ("--headway 0", 1)])
def test_a_following_train_keeps_its_headway(pegasus, options, least):
    other = "Slow,Elm,,14:00\nSlow,Fir,14:14,14:24\nSlow,Oak,14:38,14:41\nSlow,Yew,14:55,\n"
    calls = retimed_calls(pegasus, other, options)
    assert calls[5].departure - calls[1].departure == least


def test_an_overlap_is_not_deepened_unless_there_are_two_tracks(pegasus):
    other = OPPOSING.format("14:03", "14:17", "14:29", "14:43", "14:55", "15:09")
    for options, is_kept in (("", True), ("--double-track", False)):
        calls = retimed_calls(pegasus, other, options)
        assert (calls[2].arrival - calls[5].departure <= 2) == is_kept


@pytest.mark.parametrize(
    ("limit", "constraints"),
    [
        ({"double_track": False}, {6}),
        ({"shortest_stop": 4}, {2}),
        ({"crossing_margin": 10}, {4, 6}),
        ({"headway": 7}, {5}),
        ({"not_earlier": True}, {7}),
    ],
)
def test_each_would_be_broken_if_it_were_not_asked_for(limit, constraints):
    found = Counter()
    for seed in filter(is_line, range(60)):
        job, terms = generated(seed)
        terms = replace(terms, double_track="double_track" in limit)
        for new in extremes(job, terms, seed)[2:]:
            found.update({*broken(job, new, replace(terms, **limit))})
    assert found.keys() == constraints
    assert min(found.values()) > 5


def test_on_a_line_no_two_trains_come_to_meet_or_overtake_between_their_calls():
    """By the map, which the timetable does not have: here the stations are numbered in order."""
    pairs = Counter()
    for seed in filter(is_line, range(240)):
        job, terms = generated(seed)
        old, terms = job.timetable, replace(terms, double_track=False)
        legs = [
            (at, old.calls[at].station, old.calls[at + 1].station)
            for positions in old.trains.values()
            for at in positions[:-1]
        ]
        tables = extremes(job, terms, seed)[2:]
        for (one, a, b), (other, c, d) in permutations(legs, 2):
            overlap = max(min(a, b), min(c, d)) < min(max(a, b), max(c, d))
            if not overlap or old.calls[one].train == old.calls[other].train:
                continue
            if (a < b) != (c < d):
                pairs["opposing", b == c] += 1
                for new in tables:
                    assert not closes(old, new, one + 1, other, terms.crossing_margin), seed
            for end, step, shared in (("departure", 0, a == c), ("arrival", 1, b == d)):
                if shared and (a < b) == (c < d):
                    pairs["following", (a, b) == (c, d)] += 1
                    times = (
                        [getattr(it.calls[at + step], end) for at in (one, other)]
                        for it in (old, *tables)
                    )
                    assert len({np.sign(apart(*each)) for each in times}) == 1, seed
    assert len(pairs) == 4 < 500 < min(pairs.values())


BRANCH = """train,station,arrival,departure
Flyer,Elm,,11:00
Flyer,Oak,11:18,
Local,Oak,,11:18
Local,Fir,11:27,11:30
Local,Elm,11:40,
Goods,Elm,,11:40
Goods,Fir,11:52,
"""


def retimed(pegasus, options):
    Path("branch.csv").write_text(BRANCH)
    pegasus("convert branch.csv --single-track -o line.csv")
    pegasus(f"retime line.csv --compulsory-stop 0 --runs 64 -o new.csv {options}")
    table = api.read_timetable("new.csv")
    return [time for call in table.calls for time in (call.arrival, call.departure) if time]


def test_a_stopping_train_is_not_booked_out_before_the_fast_one_is_in(pegasus):
    flyer_leaves, flyer_in, local_leaves, *_, local_in, goods_leaves, _ = retimed(pegasus, "")
    assert flyer_leaves < 660
    assert flyer_in <= local_leaves
    assert local_in <= goods_leaves


def test_the_limits_are_options(pegasus):
    old = [660, 678, 678, 687, 690, 700, 700, 712]
    new = retimed(pegasus, "--not-earlier --shortest-stop 3 --crossing-margin 2")
    assert new != old
    assert all(now >= was for now, was in zip(new, old, strict=True))
    assert new[4] - new[3] >= 3
    said = pegasus("retime line.csv --crossing-margin -1 -o other.csv", 2).stderr
    assert "--crossing-margin is -1, but must be a whole number from 0 to 120" in said


def test_trains_that_are_not_clear_are_named_unless_there_are_two_tracks(pegasus):
    Path("in.csv").write_text(BRANCH.replace("Oak,,11:18", "Oak,,11:15"))
    line = "retime in.csv --compulsory-stop 0 --within 0 -o new.csv"
    said = " ".join(pegasus(line).stdout.split())
    assert "'Flyer' and 'Local' are booked head-on between 'Elm' and 'Oak' at 11:15" in said
    assert "head-on" not in pegasus(f"{line} --double-track").stdout


@pytest.mark.slow
def test_a_grids_rows_show_track_that_no_train_does(pegasus):
    rows = ["Station,Flyer,Short", "Elm,11:00,11:00", "Fir,|,10:54", "Yew,|,10:46", "Oak,11:20,"]
    Path("in.csv").write_text("\n".join([*rows, "Lime,11:31,"]))
    pegasus("convert in.csv --single-track -o calls.csv")
    for options, kept in (("", True), ("--double-track", False)):
        line = f"retime calls.csv --compulsory-stop 0 --allow 4 --runs 64 -o new.csv {options}"
        assert ("on one track" in " ".join(pegasus(line).stdout.split())) == kept
        flyer, *_, short = api.read_timetable("new.csv").calls
        assert (short.arrival <= flyer.departure) == kept


@pytest.mark.parametrize("name", ["double_track", "not_earlier"])
def test_a_word_is_not_taken_for_true(name):
    with pytest.raises(ValueError, match=f"{name} is 'no', but must be True or False"):
        api.retime(timetable(BRANCH), **{name: "no"})
