"""Crossings by stretch, beside trying every pair of trains."""

from collections import Counter
from random import Random

import pytest
from jobs import timetable
from networks import network, single_line, stretches

from pegasus.railway.linking.single_track import booked_head_on, with_crossings
from pegasus.railway.linking.stretches import Route
from pegasus.railway.timetable import DAY, Timetable


@pytest.mark.parametrize("make", [single_line, network])
def test_routes_find_every_stretch_and_no_other(make):
    for seed in range(60):
        table = make(seed, 5, 6)
        routes = {
            positions[0]: Route(table.calls[at].station for at in positions)
            for positions in table.trains.values()
        }
        found = {
            (ours + leaves, theirs + arrives)
            for ours, route in routes.items()
            for theirs, other in routes.items()
            for leaves in range(len(route.stations))
            for arrives, station in enumerate(other.stations)
            if ours != theirs
            and station == route.stations[leaves]
            and route.stretch(leaves, other, arrives)
        }
        assert found == {(a, d) for a, _, _, d in stretches(table)}, seed


def test_a_train_waits_for_the_last_that_is_due_off_any_stretch_ahead():
    seen = Counter()
    for seed in range(150):
        table, said = single_line(seed, 7, 5), []
        calls, opposed = with_crossings(table, said.append)[0].calls, list(stretches(table))
        for at, call in enumerate(calls):
            due = [d for a, _, _, d in opposed if a == at and calls[d].arrival <= call.departure]
            if call.pre_train:
                awaited = table.index[call.pre_train, call.station]
                assert awaited in due
                assert calls[awaited].arrival == max(calls[each].arrival for each in due)
                seen["shares a leg", calls[awaited - 1].station == calls[at + 1].station] += 1
            elif due:
                assert any("calls there twice" in each for each in said), seed
        head_on = any(
            calls[a].departure < calls[d].arrival and calls[c].departure < calls[b].arrival
            for a, b, c, d in opposed
        )
        assert bool(booked_head_on(table)) == head_on, seed
        seen["head-on", head_on] += 1
    assert len(seen) == 4
    assert min(seen.values()) > 5


def test_trains_that_follow_one_another_round_a_loop_do_not_oppose():
    calls = "1 1 - 9.00\n1 2 9.05 9.05\n1 3 9.10 9.10\n1 4 9.15 -\n"
    calls += "2 3 - 8.40\n2 4 8.45 8.45\n2 1 8.50 8.50\n2 2 8.55 -\n"
    assert not any(call.waits for call in with_crossings(timetable(calls), pytest.fail)[0].calls)


@pytest.mark.parametrize("start", [1395, 1410, 1425])
def test_midnight_need_not_be_marked(start):
    def gaps(table):
        calls = enumerate(table.calls)
        return [call.waits and (call.pre_train, table.booked_gap(at, 0)) for at, call in calls]

    for seed in range(40):
        marked = single_line(seed, 6, 5, start)
        calls = (c.shifted(-DAY) if c.due(0) >= DAY else c for c in marked.calls)
        plain = Timetable(tuple(calls))
        mixed = Timetable(
            tuple(map(Random(seed).choice, zip(marked.calls, plain.calls, strict=True)))
        )
        tables = [with_crossings(it, print)[0] for it in (marked, plain, mixed)]
        assert gaps(tables[0]) == gaps(tables[1]) == gaps(tables[2]), seed
        assert timetable(tables[1].text()) == tables[1]


def test_the_night_gains_its_marks_and_the_morning_does_not():
    table = timetable("1 1 - 23.40\n1 2 23.58 -\n2 2 - 0.03\n2 1 0.20 -\n3 1 - 6.00\n3 2 6.20 -")
    linked, left_out = with_crossings(table, pytest.fail)
    assert [call.text() for call in linked.calls[2:]] == [
        "02 02 --.-- 00.03+ 01 1",
        "02 01 00.20+ --.-- 00 0",
        "03 01 --.-- 06.00 00 0",
        "03 02 06.20 --.-- 00 0",
    ]
    assert (linked.calls[0], left_out) == (table.calls[0], [])


def test_a_sleeper_is_not_marked_past_the_machines_last_time():
    night = "1 1 - 23.40\n1 2 23.58 -\n2 2 - 0.03\n2 1 0.20 -\n"
    sleepers = "3 3 - 22.00\n3 4 2.00 -\n4 5 - 23.00\n4 4 3.00 11.00\n4 3 12.00 -\n"
    linked, _ = with_crossings(timetable(night + sleepers), pytest.fail)
    assert (linked.calls[7].pre_train, linked.calls[7].departure) == (3, 660)
