"""The marker's short cuts, which must change no verdict."""

from dataclasses import astuple, replace
from pathlib import Path
from random import Random

import pytest
from faults.answers import PARTS, planted

from pegasus.course.catalogue import all_exercises
from pegasus.course.exercise import Source
from pegasus.course.marking import Marker
from pegasus.course.replay import Replays, toggle_stop
from pegasus.course.slices import finish
from pegasus.course.trial import Runner
from pegasus.errors import InputError
from pegasus.reconstruction.tapes import operator_for

ROUTINES = ["departure-time", "train-search"]


def second_answer(name):
    return (Path(__file__).parent / f"second_answers/{name}.peg").read_text("utf-8")


def outcome(runner, case, replays):
    """All of a trial and of the machine after it, but for the clock."""
    trial, s = finish(runner.run(case, 200_000, replays)), runner.machine.state
    end = runner.layout.end_of_run
    if s.drum[end.drum_address] >= 0:
        toggle_stop(s, end)
    return astuple(trial), s.registers, s.drum, s.origins, s.ovr, s.readers[0].position


def recorded(name, step):
    marker, replays = Marker(all_exercises()[name]), Replays()
    cases = marker.all_cases[::step]
    for case in cases:
        finish(marker.expected.solution.run(case, 10**6, replays))
    return marker, cases, replays


@pytest.mark.parametrize("name", ROUTINES)
@pytest.mark.parametrize("more", ["", ".data own\n+1\n.data more\n+2"])
def test_a_replay_leaves_the_machine_as_a_run_does(name, more, monkeypatch):
    marker, cases, replays = recorded(name, 3)
    runner = marker.runner(Source("a", second_answer(name) + more))
    assert runner.layout.shift or not more
    monkeypatch.setattr("pegasus.course.replay._record", None)  # so that all is replayed
    for case in cases:
        assert outcome(runner, case, replays) == outcome(runner, case, None), case.name


@pytest.mark.parametrize("name", ROUTINES)
@pytest.mark.parametrize("seed", range(4))
@pytest.mark.sweep(8)
@pytest.mark.filterwarnings("ignore:.*nothing reads in")
def test_a_wrong_answer_fares_the_same_with_replays(name, seed):
    (marker, cases, replays), random, failed = recorded(name, 13), Random(seed), 0
    for part in PARTS * 3:
        try:
            runner = marker.runner(Source("a", planted(second_answer(name), part, random)[0]))
        except InputError:
            continue
        for case in cases:
            ran = outcome(runner, case, None)
            assert ran == outcome(runner, case, replays)
            failed += ran[0][0] != finish(marker.expected.of(case)).printout
    assert failed


def test_joined_tapes_give_what_an_operator_gets():
    marker = Marker(all_exercises()["departure-time"])
    for case in marker.all_cases[::9]:
        (operator := operator_for(case.job)).run()
        assert operator.machine.output.text() == finish(marker.expected.of(case)).printout


def test_a_class_is_marked_alike_by_the_compiled_engine():
    pytest.importorskip("numba")
    exercise = all_exercises()["departure-time"]
    right = second_answer("departure-time")
    plain, fast = Marker(exercise), Marker(exercise, answers=1000)
    assert fast.expected.solution.machine.engine.name == "compiled"
    for text in (right, right.replace("held 4 63", "held 4 62"), exercise.start.text):
        ours, theirs = (finish(marker.mark(Source("a", text))) for marker in (plain, fast))
        assert (ours, ours.lines) == (theirs, theirs.lines)


def test_the_same_orders_are_not_run_again_but_keep_their_own_lines(monkeypatch):
    marker, runs, run = Marker(all_exercises()["count-up"]), [], Runner.run
    marker.prepare()
    monkeypatch.setattr(Runner, "run", lambda *given: runs.append(given) or run(*given))
    first = finish(marker.mark(Source("a.peg", "16 1 00\n16 1 00")))
    runs.clear()
    second = finish(marker.mark(Source("b.peg", "; mine\n16 1 00\n16 1 00")))
    assert ("a.peg:2" in first.message, "b.peg:3" in second.message, len(runs)) == (True, True, 1)
    assert replace(first, file="", message="") == replace(second, file="", message="")
