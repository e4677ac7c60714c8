"""The shipped exercises: right answers pass, and likely mistakes fail with a message that helps."""

import re
from dataclasses import replace
from functools import cache
from pathlib import Path

import pytest

from pegasus.checking.campaign.generating import generate
from pegasus.course.catalogue import SHIPPED, all_exercises, course
from pegasus.course.exercise import Source
from pegasus.course.marking import Marker
from pegasus.course.slices import finish
from pegasus.railway.job import DelayKind
from pegasus.railway.model import running_delays
from pegasus.reconstruction.emulation import Emulation
from pegasus.reconstruction.program import railway_sources
from pegasus.reconstruction.tapes import preloaded_operator

COURSE = course()
ROUTINES = ["departure-time", "train-search", "maximum-wait"]

# An exercise, what is changed in its solution, and what the failure must say. A bar ends a line.
MISTAKES = [
    ("punch-a-digit", "3 1 40|16 1 10", "3 1 40", ["expected  '1963'", "punched   '196'"]),
    ("punch-a-digit", "0 0 77", "", ["runs past its last order", "comes to stop 0"]),
    ("punch-a-digit", "9 1 40", "1963 1 40", ["does not assemble", "must be from 0 to 127"]),
    ("add-two-digits", "2 1 01", "2 1 41", ["punched   '5'", "41 adds the number N"]),
    ("add-two-digits", "2 1 01", "TAPE 1 01", ["a.peg:12 it waits for more tape"]),
    ("count-up", "1 1 43", "", ["has not stopped after", "expected  '123'"]),
    ("count-up", "again: done 1 60|1 2 41|TAPE 2 10|1 1 43|again 0 60",
     "again: 1 2 41|TAPE 2 10|1 1 43|again 1 61", ["tape is '0'", "test for zero before"]),
    ("count-up", "again: done", "again done", ["a label needs a colon"]),
    ("handswitches", "listed 1 63", "listed 1 61", ["H4 set", "Test the sign"]),
    ("handswitches", "2 1 52", "1 1 52", ["H2 set", "up by 2 places"]),
    ("handswitches", "3 1 52|listed 1 63", "2 1 52|fixed 1 63|1 1 52|listed 1 63", ["outranks"]),
    ("backwards", "ONE_WORD 2 03|DIGITS 70 2", "DIGITS 70 2|ONE_WORD 2 03", ["one word past"]),
    ("backwards", "ONE_WORD 2 03", "1 2 43", ["has not stopped after"]),
    ("backwards", "DIGITS 70 2", "DIGITS 70 2|done 1 60", ["A digit may be 0"]),
    ("latest-of-three", "go_back 1 63", "go_back 1 62", ["expected  '565'", "X7 is the later"]),
    ("latest-of-three", "compared: 2 1 00", "compared: 3 1 00", ["with the first time in X1"]),
    ("latest-of-three", "print 5 40", "compared 5 40", ["has not stopped after"]),
    ("latest-of-three", "print 5 40", "got_second 5 40", ["a link of its own"]),
    ("pack-a-word", "arrival: 11 2 52", "arrival: 5 2 52", ["that field's own width"]),
    ("pack-a-word", "direction: 1 2 52|7 2 01", "direction: 1 2 52", ["the last digit of all"]),
    ("markers", "read 1 63", "", ["tape is '121.'", "listed twice"]),
    ("markers", "all_marked 1 60", "done 1 60", ["stop 0, where the solution comes to stop 1"]),
    ("markers", "25 2 53", "", ["expected  '2'", "punched   '0'"]),
    ("departure-time", "compulsory_stop 1 01", "3 1 41", ["c is not always 3"]),
    ("departure-time", "meeting 4 60", "meeting 4 61", ["Step 2", "Neither w nor m"]),
    ("departure-time", "changing_time 1 01", "", ["Step 3", "arrival + w"]),
    ("departure-time", "wait_until 5 62", "wait_until 0 60", ["Step 4", "no longer than"]),
    ("departure-time", "connection_lost: 5 1 01", "departure_known 0 60", ["does wait that long"]),
    ("departure-time", "departure_known 1 62", "", ["never sooner"]),
    ("departure-time", "held_for_stop:", "held_for_stop: 0 6 00", ["20.07  --.--"]),
    ("departure-time", "next_arrival:", "", ["railway/03-running-delay.peg:", "is not defined"]),
    ("train-search", "1 4 00", "0 4 00", ["Step 1", "its word in X4"]),
    ("train-search", "ONE_WORD 2 01", "", ["has not stopped after", "last at a.peg:"]),
    ("train-search", "32 5 52", "33 5 52", ["(pre_train_absent) it comes to stop 42"]),
    ("train-search", "no_pre_train 1 60", "", ["stop 42", "need not wait"]),
    ("train-search", "pre_train_arrived 1 63", "pre_train_arrived 0 60", ["Step 4"]),
    ("train-search", "6 2 00", "3 2 00", ["X2 goes to its first call"]),
    ("maximum-wait", "departure_time+3 3 72", "", ["add the order departure_time+3 3 72"]),
    ("maximum-wait", "departure_time U0-U3", "departure_time U0-U2", ["outgrows its blocks"]),
    ("maximum-wait", "due_known 1 60", "", ["Count from its fictitious arrival"]),
    ("maximum-wait", "due_known 1 60", "due_known 0 60", ["scheduled arrival, which is in its"]),
]  # fmt: skip


@cache
def marker(name):
    return Marker(all_exercises()[name])


def mark(name, text):
    return finish(marker(name).mark(Source("a.peg", text)))


@pytest.mark.parametrize("name", COURSE)
@pytest.mark.sweep(3)
def test_the_solution_passes_and_the_start_assembles_and_fails(name):
    exercise = all_exercises()[name]
    right, wrong = mark(name, exercise.solution.text), mark(name, exercise.start.text)
    assert (right.passed, wrong.passed, bool(wrong.failure)) == (True, False, True)
    assert (right.words, right.orders) == (
        marker(name).expected.words,
        marker(name).solution_orders,
    )
    assert "Warning" not in right.message + wrong.message
    assert wrong.failure.case.hint
    assert (right.score, wrong.score) == (right.out_of, 0)


@pytest.mark.parametrize("name", COURSE)
def test_no_step_is_passed_by_the_start_or_by_stopping(name):
    """Whatever is added to them, so that the marker does not know them for what they are."""
    exercise = all_exercises()[name]
    idle = [
        f"{exercise.start.text}\n.data spare\n+1",
        *["0 0 00\n0 0 77"] * (not exercise.replaces),
    ]
    for text in idle:
        result = mark(name, text)
        assert (result.score, bool(result.failure)) == (0, True)


@pytest.mark.parametrize("name", COURSE)
@pytest.mark.sweep(4)
def test_an_answer_of_another_shape_passes(name):
    text = (Path(__file__).parent / f"second_answers/{name}.peg").read_text("utf-8")
    exercise, result = all_exercises()[name], mark(name, text)
    assert result, str(result)
    assert exercise.program(Source("", text)).blocks != exercise.program(exercise.solution).blocks


@pytest.mark.parametrize(("name", "old", "new", "said"), MISTAKES, ids=lambda it: str(it)[:20])
@pytest.mark.sweep(5)
def test_a_likely_mistake_fails_and_is_told_why(name, old, new, said):
    pattern = r"(?:\s*;.*)*\s+".join(map(re.escape, old.replace("|", " ").split()))
    code = re.sub(r"(?m)^;.*", ";", all_exercises()[name].solution.text)
    text, made = re.subn(rf"(?<!\S){pattern}", new.replace("|", "\n"), code, count=1)
    assert made
    result = mark(name, text)
    assert not result
    assert [each for each in said if each not in str(result)] == [], str(result)


def test_the_course_is_whole():
    assert sorted(COURSE) == sorted(each.name for each in SHIPPED.iterdir() if each.is_dir())
    assert {each[0] for each in MISTAKES} == set(COURSE)
    page = (Path(__file__).parents[2] / "docs/course.md").read_text("utf-8")
    assert re.findall(r"(?m)^\| `([a-z-]+)` \|", page.split("\n## ")[0]) == COURSE


def test_the_copies_of_the_1963_routines_are_true():
    exercises, sources = all_exercises(), railway_sources()
    assert exercises["departure-time"].solution.text == sources["02-departure-time.peg"]
    assert exercises["maximum-wait"].start.text == sources["02-departure-time.peg"]
    assert exercises["train-search"].solution.text == sources["01-train-search.peg"]


@pytest.mark.parametrize("name", ROUTINES)
def test_the_cases_vary(name):
    jobs = [case.job for case in marker(name).all_cases]
    for figure in ("compulsory_stop", "changing_time", "maximum_stop"):
        assert len({getattr(job, figure) for job in jobs}) > 10
    assert {job.delay_kind for job in jobs} == set(DelayKind) - {DelayKind.PERCENT}
    endings = {finish(marker(name).expected.of(case)).number for case in marker(name).all_cases}
    assert endings >= {0, 44, 45}


def times_with_a_maximum_wait(job, delays):
    """The rule of `maximum-wait`, by recursion, from the words of its task."""
    calls, c = job.timetable.calls, job.compulsory_stop

    def due(at):
        return calls[at].departure - c if calls[at].arrival is None else calls[at].arrival

    @cache
    def arrival(at):
        if at == 0 or calls[at - 1].train != calls[at].train:
            return due(at)
        return due(at) + departure(at - 1) - calls[at - 1].departure + delays[at]

    @cache
    def departure(at):
        call = calls[at]
        provisional = max(call.departure, arrival(at) + c)
        if not call.pre_train:
            return provisional
        other = [(each.train, each.station) for each in calls].index((call.pre_train, call.station))
        if call.crossing:
            return max(provisional, arrival(other))
        wait = min(arrival(other) + job.changing_time, due(other) + job.maximum_stop)
        return max(provisional, wait)

    return [
        (
            call.arrival if call.arrival is None else arrival(at),
            call.departure if call.departure is None else departure(at),
        )
        for at, call in enumerate(calls)
    ]


@pytest.mark.slow
def test_the_solution_of_maximum_wait_follows_its_rule():
    exercise = all_exercises()["maximum-wait"]
    jobs = [*(case.job for case in exercise.cases), *(generate(17, n) for n in range(1, 100))]
    solution, old = exercise.program(exercise.solution), exercise.program(exercise.start)

    def times(job, program):
        runs = Emulation(job, program, operator=preloaded_operator(job, program)).results()
        return [[(each.arrival, each.departure) for each in run.calls] for run in runs]

    agreed = changed = 0
    for job in (replace(each, histograms=None, print_timetables=True) for each in jobs):
        stated = [times_with_a_maximum_wait(job, delays) for delays in running_delays(job)]
        if max(time or 0 for run in stated for call in run for time in call) < 1900:
            assert times(job, solution) == stated
            agreed, changed = agreed + 1, changed + (times(job, old) != stated)
    assert agreed > 70
    assert changed > 15
