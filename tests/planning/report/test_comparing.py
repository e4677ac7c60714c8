import json
import re
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from jobs import jobs, timetable, timetables
from networks import network

from pegasus.planning.change import Change
from pegasus.planning.paired import Pairing
from pegasus.planning.report import page
from pegasus.planning.report.changes import answer, cautions
from pegasus.planning.report.gathering import gather
from pegasus.planning.report.tables import as_json
from pegasus.railway.job import Job
from pegasus.railway.results import Fault
from pegasus.railway.timetable import Timetable
from pegasus.reconstruction.limits import TooLate

EXPRESS = "1 1 --.-- 09.00\n1 2 09.20 09.25 2 0\n1 3 09.45 --.--\n"
OLD = EXPRESS + "2 4 --.-- 09.00\n2 2 09.20 --.--\n"
NEW = EXPRESS + "2 4 --.-- 08.56\n2 2 09.16 --.--\n"


def test_a_remedy_worked_by_hand():
    # The feeder is 6 late. It held the express 3 minutes and still missed it. Now it holds it 2.
    job = Job(timetable(NEW), runs=2, delays={1: {(2, 2): 6}})
    found = gather(job, against=timetable(OLD), punctual=2).comparison
    assert found.totals[1:] == (Change(4.5, 4, None), Change(0.5, 0, None), Change(12, 4, None))
    assert (found.punctuality.old, found.punctuality.new) == pytest.approx((4 / 6, 5 / 6))
    assert found.trains == [(1, Change(0.75, 0.5, None), (0, 0)), (2, Change(3, 3, None), (-4, -4))]
    assert [each.missed for each in found.connections] == [Change(0.5, 0, None)]


@pytest.mark.parametrize("delays", [{}, {"delay_percent": 30, "recovery": 5}])
def test_the_order_of_the_trains_changes_no_delay(delays):
    old = network(5, trains=12, stations=6)
    new = Timetable(tuple(sorted(old.calls, key=lambda call: -call.train)))
    job = Job(new, runs=30, **delays)
    report = gather(job, against=old)
    found = report.comparison
    assert len(found.trains) == 12
    assert len(found.connections) == len(report.figures.connections) > 0
    changes = [*found.totals[1:], found.punctuality, *(each[1] for each in found.trains)]
    changes += [each.missed for each in found.connections]
    assert {(each.difference, each.interval) for each in changes} == {(0, (0, 0))}
    assert report.figures == gather(job, "model").figures


def test_what_only_one_timetable_has_is_pointed_out():
    new = timetable("1 1 --.-- 09.00\n1 2 09.20 09.25\n1 3 09.45 09.50\n1 5 10.00 --.--")
    found = gather(Job(new, runs=20), against=timetable(OLD)).comparison
    legs, connections = cautions(found)
    assert "2 legs in common" in legs
    assert "The old has 1 more, and the new 1." in legs
    assert "lacks 1 connection" in connections
    assert [each.train for each in found.trains] == [1]


def test_listed_delays_leave_nothing_to_chance():
    job = Job(timetable(NEW), runs=12, delays={1: {(2, 2): 6}})
    report = gather(job, "model", against=timetable(OLD))
    assert report.comparison.trains[0].lateness.interval is None
    assert "is better" in next(answer(report.figures, report.comparison))


def test_cancelling_a_train_is_not_taken_for_a_remedy():
    line = "{0} 1 --.-- 0{0}.00\n{0} 2 0{0}.20 --.--\n".format
    report = gather(Job(timetable(line(1)), fixed_delay=9), against=timetable(line(1) + line(2)))
    assert report.comparison.totals.score == Change(18, 9, None)
    assert next(answer(report.figures, report.comparison)).endswith("the same punctuality.")


@pytest.mark.parametrize("engine", ["auto", "interpreter"])
def test_the_machine_confirms_the_old_timetable_too(engine, monkeypatch):
    def add(pairing, new, truly=Pairing.add):
        old = truly(pairing, new)
        old.arrivals[0, 2] += 1
        return old

    monkeypatch.setattr(Pairing, "add", add)
    with pytest.raises(Fault, match="train 1"):
        gather(Job(timetable(NEW), runs=3), engine, against=timetable(OLD))


def test_the_old_timetable_has_the_machines_last_time_too():
    late = replace(timetable("1 1 --.-- 09.00+\n1 2 10.00+ --.--"), file="late.txt")
    with pytest.raises(Fault, match=r"late\.txt.*after 10\.06\+"):
        gather(Job(timetable(NEW), fixed_delay=9), "model", against=late)


@pytest.mark.parametrize(
    ("change", "fixed", "word"),
    [
        (Change(5, 4, (-1.5, -0.5)), False, "better"),
        (Change(4, 5, (0.5, 1.5)), False, "worse"),
        (Change(5, 4, (-2.5, 0.5)), False, "not clear"),
        (Change(5, 4, None), False, "not clear"),  # too few runs
        (Change(5, 4, None), True, "better"),
        (Change(4, 4, (0, 0)), False, "the same"),
    ],
)
def test_only_a_change_beyond_chance_is_called_better_or_worse(change, fixed, word):
    assert Change.better_or_worse(change, fixed) == word


def test_the_command(pegasus):
    Path("old.txt").write_text(OLD)
    Path("new.txt").write_text(NEW)
    said = pegasus("report new.txt --against old.txt --runs 300 --json both.json").stdout
    assert said.startswith("Under the same delays, the new timetable is better")
    assert "95% interval" in said
    html = Path("report.html").read_text(encoding="utf-8")
    assert html.count("<img") == 3
    assert "Connection by connection" in html

    pegasus("report old.txt --runs 300 --json old.json")
    both, old = (json.loads(Path(name).read_text()) for name in ("both.json", "old.json"))
    missed = both["against"]["missed"]
    assert missed["old"] == old["connections"][0]["share"]
    assert missed["new"] == both["connections"][0]["share"]
    assert missed["difference_low"] < missed["difference"] < missed["difference_high"] < 0
    assert "is worse" in pegasus("report old.txt --against new.txt --runs 300").stdout
    assert "already uses" in pegasus("report new.txt --against old.txt -o old.txt", 2).stderr
    assert Path("old.txt").read_text() == OLD


@settings(max_examples=30)
@given(jobs(), timetables(), st.booleans())
def test_any_two_timetables_have_a_page(job, other, itself):
    try:
        report = gather(job, "model", against=job.timetable if itself else other)
    except TooLate:
        assume(False)
    along, opening = page.train_to_follow(report.figures), page.sentences(report)
    text = page.page(report, page.draw(report, along), along, opening).decode()
    assert not re.search(r"\b(nan|inf|None)\b", re.sub(r'src="[^"]*"', "", text))
    changes = json.loads(as_json(report))["against"]
    assert not itself or changes["score"]["difference"] == changes["punctuality"]["difference"] == 0
