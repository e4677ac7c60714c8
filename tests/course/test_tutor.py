"""The tutor: the line that it points to, and the truth of what it says."""

import json
from functools import cache
from pathlib import Path
from random import Random

import pytest
from faults.answers import MISSING, PARTS, claims, is_found, planted

import pegasus as api
from pegasus.course.catalogue import all_exercises
from pegasus.course.exercise import Source
from pegasus.course.marking import Marker
from pegasus.course.slices import finish
from pegasus.course.tutor import Tutor, tutor

# An exercise, a line of its solution, what takes its place, and what is said of the first new line.
SLIPS = [
    ("punch-a-digit", "6 1 40", "5 1 40", "is one change from right. Look at its address (N)."),
    ("add-two-digits", "2 1 01", "2 1 41", "is one change from right. Look at its function (F)."),
    ("markers", "13 1 40", "14 1 40", "right but for spaces or line ends: see line"),
    ("count-up", "1 1 43", "1 3 43", "is one change from right. Look at its accumulator (X)."),
    ("backwards", "DIGITS   70 2", "DIGITS 70", "is one change from right. Look at its modifier"),
    ("backwards", "DIGITS   70 2", "TAPE 2 10|DIGITS 70 2", "Without the order on line"),
    ("markers", "examine:    table", "+0|examine: table", "is data, and is obeyed"),
    ("departure-time", "ACTUAL   70 3", "ACTUAL 70", "from right. Look at its modifier (M)."),
    (
        "departure-time",
        "5 1 00",
        "5 2 00|0 1 00|2 1 01",
        "changes X2, which holds the address of the call.",
    ),
    ("train-search", "ONE_WORD 2 01", "1 2 41", "Look at its address (N) and function (F)."),
]


@cache
def marker(name):
    return Marker(all_exercises()[name])


def explained(name, text):
    answer = Source("a.peg", text)
    return finish(Tutor(marker(name)).explain(answer, finish(marker(name).mark(answer))))


def slipped(name, old, new):
    """Return the solution with a slip in it, and the slip's line."""
    before, found, after = all_exercises()[name].solution.text.partition(old)
    assert found
    return before + new.replace("|", "\n") + after, before.count("\n") + 1


@pytest.fixture(autouse=True)
def _no_hurry(monkeypatch):
    monkeypatch.setattr(tutor, "MAX_SECONDS", 600)  # so that no result depends on the clock


@pytest.mark.parametrize(("name", "old", "new", "said"), SLIPS, ids=lambda it: it[:16])
def test_a_slip_is_found_at_its_line(name, old, new, said):
    text, line = slipped(name, old, new)
    mark = explained(name, text)
    assert (mark.faults[0].line, said in mark.faults[0].message) == (line, True), mark.faults
    assert len(mark.faults) <= 3
    assert "Hint for" not in str(mark)


def test_only_a_line_end_that_is_wrong_gets_no_hint_and_one_finding():
    text = "16 1 00\n16 1 01\n16 1 10\n13 2 40\n16 2 10\n0 0 77"
    plain = str(finish(marker("add-two-digits").mark(Source("a", text))))
    assert ("right but for spaces or line ends" in plain, "Hint" in plain) == (True, False)
    assert len(explained("add-two-digits", text).faults) == 1


def test_obeyed_data_is_named_with_no_tutor(pegasus):
    text, line = slipped("markers", "examine:    table", "+0|examine: table")
    mark = finish(marker("markers").mark(Source("a.peg", text)))
    assert f"The word at a.peg:{line} is data, and is obeyed" in mark.message
    Path("a.peg").write_text("1 1 40\n+0\n0 0 77")
    assert "has come to a word of data" in pegasus("debug a.peg", input="continue\n").stdout


def test_a_missing_order_is_placed_and_given_only_on_request():
    text, line = slipped("latest-of-three", "go_back 1 63", "")
    mark = explained("latest-of-three", text)
    assert mark.faults[0].message.startswith(f"An order is missing after line {line - 1}.")
    assert ("go_back 1 63" in str(mark), "go_back 1 63" in str(mark.revealed())) == (False, True)


def test_a_loop_in_which_nothing_changes():
    mark = explained("pack-a-word", "1 1 40\nagain: 2 2 40\nagain 1 61\n0 0 77")
    assert [it.message for it in mark.faults] == [
        "Lines 2 and 3 go round a loop in which nothing changes."
    ]


def test_a_mend_of_one_step_does_not_claim_more():
    start = all_exercises()["departure-time"].start.text
    text = start.replace(
        "; STEP 1", "5 1 00\ncompulsory_stop 1 01\n7 1 03\nprovisional 1 62\n1 7 01 ;"
    )
    first = explained("departure-time", text).faults[0]
    assert text.split("\n")[first.line - 1] == "provisional 1 62"
    assert "the step '1. The compulsory stop' passes" in first.message
    assert "from right" not in first.message


def test_a_spoilt_accumulator_outranks_a_mend_that_only_avoids_it():
    text, line = slipped("departure-time", "1 5 03", "5 6 00|1 6 03|6 5 00")
    first = explained("departure-time", text).faults[0]
    assert (first.line, "changes X6" in first.message) == (line, True)


def test_a_jump_is_not_sent_to_a_label_of_a_routine_that_is_not_there():
    text, _ = slipped("departure-time", "set_marker 1 60", "next_arrival 1 60")
    assert [it.mend for it in explained("departure-time", text).faults] == [
        "The order that was tried is set_marker 1 60."
    ]


def test_an_accumulator_that_is_put_back_is_not_blamed():
    text, _ = slipped("departure-time", "5 1 00", "1 2 41|1 2 43|5 1 00|3 1 41|3 1 41")
    assert not [each for each in explained("departure-time", text).faults if "X2" in each.message]


def test_the_search_ends_in_time_with_what_it_has(monkeypatch):
    monkeypatch.setattr(tutor, "MAX_SECONDS", 1e-9)
    mark = explained("add-two-digits", slipped("add-two-digits", "2 1 01", "2 1 41")[0])
    assert (mark.faults, "no one line" in str(mark)) == ([], True)


@pytest.mark.parametrize("name", [*all_exercises()][2:])
@pytest.mark.sweep(4)
def test_every_mend_that_is_told_passes_when_it_is_typed_in(name):
    right = (Path(__file__).parent / f"second_answers/{name}.peg").read_text("utf-8")
    random, found, told = Random(name), [], 0
    for parts in [*PARTS, "NX", "FF", *[[MISSING]] * (name == "count-up")]:
        text = right
        for part in parts:
            text, line = planted(text, part, random)
        if not (mark := explained(name, text)).failure:
            continue
        found += [is_found(text, line, part, mark.faults)] if len(parts) == 1 else []
        for mended, step in claims(text, mark.faults):
            steps = finish(marker(name).mark(Source("b.peg", mended))).steps
            assert all(each.passed for each in steps if step in (None, each.name)), mended
            told += 1
    assert told
    assert all(found)


def test_the_command_and_the_api(pegasus):
    text, line = slipped("backwards", "DIGITS   70 2", "DIGITS 70")
    Path("a.peg").write_text(text)
    Path("b.peg").write_text("nonsense")
    files = "a.peg b.peg program/exercises/backwards/solution.peg"
    done = pegasus(f"mark backwards {files} --explain --format json", 1)
    wrong, broken, right = json.loads(done.stdout)["answers"]
    message = f"Line {line} is one change from right. Look at its modifier (M)."
    assert wrong["faults"] == [{"line": line, "message": message}]
    assert (broken["faults"], "faults" in right, "70 2" in done.stdout) == ([], False, False)
    assert message in pegasus("mark backwards a.peg --explain --format csv", 1).stdout
    assert "DIGITS 70 2" in " ".join(pegasus("mark backwards a.peg --reveal", 1).stdout.split())
    assert api.mark("backwards", "a.peg", explain=True).faults[0].message == message
    assert api.mark("backwards", "a.peg").faults is None


@pytest.mark.parametrize(("name", "old", "new", "_"), SLIPS[6:9], ids=lambda it: it[:16])
def test_the_debugger_stops_where_the_tutor_points(pegasus, name, old, new, _):
    text, line = slipped(name, old, new)
    Path("a.peg").write_text(text)
    done = pegasus(f"debug a.peg --exercise {name}", input="where\n")
    assert f"stopped at line {line}." in done.stderr
    assert f"a.peg:{line}" in done.stdout.partition("(pegasus) where")[2]
