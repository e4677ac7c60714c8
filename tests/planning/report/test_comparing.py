import json
import re
from dataclasses import replace
from pathlib import Path

import pytest
from examples import effort
from hypothesis import assume, given
from hypothesis import strategies as st
from jobs import jobs, timetable, timetables
from networks import compare, network

from pegasus.planning.change import Change
from pegasus.planning.paired import Pairing
from pegasus.planning.report import page
from pegasus.planning.report.changes import answer, cautions, measures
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
    assert (found.lateness, found.missed, found.score) == (
        Change(4.5, 4, None),
        Change(0.5, 0, None),
        Change(12, 4, None),
    )
    assert (found.punctuality.old, found.punctuality.new) == pytest.approx((4 / 6, 5 / 6))
    assert found.trains == [(1, Change(0.75, 0.5, None), (0, 0)), (2, Change(3, 3, None), (-4, -4))]
    assert [each.missed for each in found.connections] == [Change(0.5, 0, None)]


@pytest.mark.parametrize("delays", [{}, {"delay_percent": 30, "recovery": 5}])
@pytest.mark.sweep(2)
def test_the_order_of_the_trains_changes_no_delay(delays):
    old = network(5, trains=12, stations=6)
    new = Timetable(tuple(sorted(old.calls, key=lambda call: -call.train)))
    job = Job(new, runs=30, **delays)
    report = gather(job, against=old)
    found = report.comparison
    assert len(found.trains) == 12
    assert len(found.connections) == len(report.figures.connections) > 0
    changes = [*(each.change for each in measures(found)), *(each[1] for each in found.trains)]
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
    assert "is better" in answer(report.comparison, "")[0]


def test_cancelling_a_train_is_not_taken_for_a_remedy():
    line = "{0} 1 --.-- 0{0}.00\n{0} 2 0{0}.20 --.--\n".format
    report = gather(Job(timetable(line(1)), fixed_delay=9), against=timetable(line(1) + line(2)))
    assert report.comparison.score == Change(18, 9, None)
    assert answer(report.comparison, "")[0].endswith("the same punctuality.")


@pytest.mark.parametrize("engine", ["auto", "interpreter"])
def test_the_machine_confirms_the_old_timetable_too(engine, monkeypatch):
    def old_runs(pairing, runs, truly=Pairing.old_runs):
        old = truly(pairing, runs)
        old.arrivals[0, 2] += 1
        return old

    monkeypatch.setattr(Pairing, "old_runs", old_runs)
    with pytest.raises(Fault, match="train 1"):
        gather(Job(timetable(NEW), runs=3), engine, against=timetable(OLD))


def test_the_old_timetable_has_the_machines_last_time_too():
    late = replace(timetable("1 1 --.-- 09.00+\n1 2 10.00+ --.--"), file="late.txt")
    with pytest.raises(Fault, match=r"late\.txt.*after 10\.06\+"):
        gather(Job(timetable(NEW), fixed_delay=9), "model", against=late)


@pytest.mark.parametrize(
    ("new", "old", "options", "word"),
    [
        (NEW, OLD, {"runs": 300}, "better"),
        (OLD, NEW, {"runs": 300}, "worse"),
        (NEW, OLD, {"runs": 10}, "not clear"),
        (NEW, OLD, {"runs": 9}, "not clear"),  # too few for an interval
        (NEW, OLD, {"fixed_delay": 6}, "better"),
        (OLD, OLD, {"runs": 300}, "the same"),
    ],
)
def test_only_a_change_beyond_chance_is_called_better_or_worse(new, old, options, word):
    assert compare(Job(timetable(new), **options), timetable(old)).score.better_or_worse() == word


def test_a_gain_does_not_hide_a_loss_at_the_destination():
    """The long stop moves up the line, which helps two arrivals and harms the last."""
    line = "1 1 --.-- 09.00\n1 2 09.10 {}\n1 3 {}\n1 4 {}\n1 5 09.46 --.--".format
    old = timetable(line("09.10", "09.20 09.20", "09.30 09.36"))
    new = timetable(line("09.16", "09.26 09.26", "09.36 09.36"))
    job = Job(new, runs=2, delays={1: {(1, 2): 6}, 2: {(1, 4): 6}}, compulsory_stop=0)
    assert answer(compare(job, old), "") == [
        "Under the same delays, the new timetable is better overall: its lateness falls by 25.0%."
        " But it is worse in part.",
        "Worse: lateness at destinations rises from 0.00 to 3.00 minutes a train.",
        "Worse: punctuality at destinations falls from 100% to 50.0%.",
    ]


def junctions(count, feeders_arrive):
    """So many copies of OLD, each with its own trains and stations."""
    return timetable(
        "".join(
            f"{n} {n} --.-- 09.25 {n + 1} 0\n{n} 99 09.45 --.--\n"
            f"{n + 1} 98 --.-- 09.{feeders_arrive - 10:02}\n{n + 1} {n} 09.{feeders_arrive} --.--\n"
            for n in range(1, 2 * count, 2)
        )
    )


def test_the_worse_connections_and_trains_are_named_or_counted():
    said = answer(compare(Job(junctions(12, 20), fixed_delay=7), junctions(12, 12)), "--json")
    assert (
        "Worse: the connection from train 2 to train 1 at station 1 is missed in 100% of runs,"
        " up from 0%."
    ) in said
    assert "Worse: 2 more connections. --json lists them all." in said
    assert said[-1].endswith("It also rises for trains 3, 5, 7, 9 and 7 more.")


def test_among_many_connections_it_takes_more_to_be_called_worse():
    found = compare(Job(junctions(40, 20), runs=180), junctions(40, 19))
    above_0 = [each.missed for each in found.connections if each.missed.interval[0] > 0]
    assert len(above_0) > 2 * sum(each.better_or_worse() == "worse" for each in above_0) > 0


def test_a_longer_journey_is_pointed_out():
    new = timetable(OLD.replace("09.25", "09.28").replace("09.45", "09.48"))
    said = answer(compare(Job(new, fixed_delay=4), timetable(OLD)), "")
    assert said[-1] == "The new timetable adds 3 minutes to 1 journey."


@pytest.mark.parametrize(
    "text",
    [
        EXPRESS + "2 2 09.20 --.--",
        "1 2 --.-- 09.25 2 0\n2 4 --.-- 09.00\n2 2 09.20 --.--",
        "1 2 --.-- 09.25 2 0\n2 2 09.20 --.--",
    ],
)
def test_a_train_of_one_call_keeps_its_connection(text):
    found = compare(Job(timetable(text), runs=10), timetable(text))
    assert (len(found.connections), list(cautions(found)), found.times) == (1, [], {})
    assert found.score.interval == (0, 0)


def test_a_connection_is_kept_by_a_train_that_now_starts_further_back():
    old = timetable(OLD.replace("1 1 --.-- 09.00\n1 2 09.20", "1 2 --.--"))
    found = compare(Job(timetable(OLD)), old)
    assert (len(found.connections), found.old_connections, found.new_legs) == (1, 0, 1)


def test_no_change_is_written_as_nothing_or_as_all():
    change = Change(0.99991, 0.99997, (0.00001, 0.00011))
    assert change.written(share=True) == ("99.991%", "99.997%", "+0.006", "+0.001 to +0.011")


def test_the_command(pegasus):
    Path("old.txt").write_text(OLD)
    Path("new.txt").write_text(NEW)
    said = pegasus("report new.txt --against old.txt --runs 300 --json both.json --csv .").stdout
    assert said.split("\n\n")[1].startswith("Under the same delays, the new timetable is better")
    assert "95% interval" in said
    html = Path("report.html").read_text(encoding="utf-8")
    assert html.count("<img") == 3
    assert "Connection by connection" in html
    assert "Lateness at destinations falls" in said
    cells = re.sub(r"<[^>]*>", " ", html.partition("Old and new times")[2]).split()
    assert "4 09.00 08.56 −4 2 09.20 09.16 −4" in " ".join(cells)
    assert Path("times.csv").read_text().splitlines()[1:] == ["2,,4,,,540,,536", "2,,2,,560,,556,"]

    pegasus("report old.txt --runs 300 --json old.json")
    both, old = (json.loads(Path(name).read_text()) for name in ("both.json", "old.json"))
    missed = both["against"]["missed"]
    assert missed["old"] == old["connections"][0]["share"]
    assert missed["new"] == both["connections"][0]["share"]
    assert missed["difference_low"] < missed["difference"] < missed["difference_high"] < 0
    assert "is worse" in pegasus("report old.txt --against new.txt --runs 300").stdout
    assert "already uses" in pegasus("report new.txt --against old.txt -o old.txt", 2).stderr
    assert Path("old.txt").read_text() == OLD


@effort(0.3)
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
