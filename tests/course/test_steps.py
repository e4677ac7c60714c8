"""Steps and their points, and drawn cases, which no answer can be fitted to."""

import json
import re
from functools import cache
from pathlib import Path

import pytest
from static_site.record_exercise import publish

import pegasus as api
from pegasus.course.cases import TapeCase
from pegasus.course.catalogue import all_exercises, course
from pegasus.course.drawing import SAMPLED_TAPES, DrawnTapes
from pegasus.course.exercise import Source
from pegasus.course.exercise_files import read_exercise
from pegasus.course.marking import Marker
from pegasus.course.published import as_form, from_form, read_published
from pegasus.course.slices import finish

LATER = "7 1 03|{0} 1 63|1 7 01"
SEEK = """32 5 52|4 1 00|station_field 1 05|1 5 01|table_top 3 00|trains: 3 6 00|SCHEDULED 70 3
calls: 5 1 06|call_fields 1 05|pre_train_found 1 60|ONE_WORD 3 01|SCHEDULED 70 3|calls 1 61
ONE_WORD 3 01|trains 0 60"""
FIELDS = "{0} 5 40|read_number 0 60|{0}: {1} 2 52|7 2 01|"

# What a student does to the start for each step in turn: a pattern, and what takes its place.
STAGES = {
    "count-up": [
        {r"again:.*\n.*\n": "again: 1 2 41|TAPE 2 10|1 1 43|"},
        {r"again: 1 2 41": "done 1 60|again: 1 2 41"},
    ],
    "handswitches": [
        {r" fixed 1 63": "2 1 52|fixed 1 61"},
        {r"HANDSWITCHES 1 00": "15 1 00|3 1 52|TAPE 6 00|punch 1 61|15 1 00"},
        {"fixed 1 61": "fixed 1 63", "punch 1 61": "punch 1 63"},
    ],
    "backwards": [
        {r"punch: .*\n.*\n": "punch: ONE_WORD 2 03|DIGITS 70 2|done 1 60|TAPE 1 10|punch 0 60|"},
        {r"punch: ONE_WORD": "punch: done 2 60|ONE_WORD", r"done 1 60\n": ""},
    ],
    "latest-of-three": [
        {"; 1: your orders": LATER.format("go_back")},
        {"; 2: call it again": "2 1 00|again 5 40|later 0 60|again:"},
    ],
    "pack-a-word": [
        {"; The other.*": FIELDS.format("a", 11) + FIELDS.format("d", 11) + "6 2 52"},
        {"6 2 52": FIELDS.format("p", 5) + FIELDS.format("way", 1)},
    ],
    "markers": [
        {"; Part 1": "read 1 63|SIGN 1 06"},
        {r"search: .*": "search: 0 2 40|look: table 70 2|35 2 01|look 1 63|25 2 53|1 2 43|16 2 10"},
        {"look 1 63": "look 1 63|all_marked 1 60"},
    ],
    "departure-time": [
        {"; STEP 1.*": "5 1 00|compulsory_stop 1 01|" + LATER.format("provisional")},
        {
            r"departure_known 0 60\n": "departure_known 3 60|ACTUAL 70 3|BELOW_ARRIVAL 1 51|",
            "departure_known 0 60 +; replace this": LATER.format("departure_known"),
        },
        {"; STEP 3: is.*": "1 4 45|meeting 4 60", "; STEP 3: its.*": "changing_time 1 01"},
        {"; STEP 4.*": "maximum_stop 5 01|1 5 03|wait_until 5 62|5 1 01"},
    ],
    "train-search": [
        {
            "all_marked 0 60 .*": "SCHEDULED 70 2|pass_over 1 63|unmarked 1 61|SCHEDULED+1 70 2"
            "|all_marked 1 60",
            "pass_over:": "pass_over: ONE_WORD 2 01|examine 0 60",
        },
        {
            r"no_pre_train 0 60 .*(?=\n\n; STEP 3)": "departure_field 1 05|departure_field 1 06"
            "|no_pre_train 1 60|4 5 00|pre_train_field 5 05|no_pre_train 5 60",
            "no_pre_train 0 60 .*": SEEK,
        },
        {
            "pre_train_arrived 0 60 .*": "ONE_WORD 3 03|SCHEDULED 70 3|ONE_WORD 3 01"
            "|pre_train_arrived 1 63|starts_here 1 60",
            "; STEP 4: the pre-train.*": "6 2 00",
        },
    ],
    "maximum-wait": [
        {
            "U0-U2\n": "U0-U3|departure_time+3 3 72|",
            "meeting:\n": "meeting: SCHEDULED 70 3|ABOVE_ARRIVAL 1 52|TIME_DOWN 1 53|1 5 00"
            "|ACTUAL 70 3|BELOW_ARRIVAL 1 51|due:|",
        },
        {"due:": "no_time 5 03|timed 5 61|1 5 00|due 0 60|timed: no_time 5 01|due:"},
    ],
}
SUMS = """version = 2
title = "Add up the digits"
[[step]]
name = "One digit"
points = 1
[[step]]
name = "Any number of digits"
points = 2.5
[[case]]
step = "One digit"
tape = "7."
[[case]]
tapes = '[01]{0,9}\\.'
"""
SUM = "a: 16 1 00|1 2 01|12 1 43|a 1 61|12 2 43|16 2 10|0 0 77"


@cache
def marker(name):
    return Marker(all_exercises()[name])


def staged(name, steps):
    text = all_exercises()[name].start.text
    for stage in STAGES[name][:steps]:
        for old, new in stage.items():
            text, made = re.subn(old, new.replace("|", "\n"), text, count=1)
            assert made, old
    return text


def write(path, text):
    Path(path).parent.mkdir(exist_ok=True)
    Path(path).write_text(text.replace("|", "\n") if path.endswith(".peg") else text)
    return path


@pytest.fixture
def sums(pegasus):
    for name, text in {"exercise.toml": SUMS, "task.md": "Add.", "solution.peg": SUM}.items():
        write(f"sums/{name}", text)
    write("sums/start.peg", "16 0 10|0 0 77")
    return Path("sums")


@pytest.mark.parametrize("name", STAGES)
def test_each_step_is_passed_without_the_later_ones(name):
    steps = all_exercises()[name].steps
    assert len(STAGES[name]) == len(steps)
    for done in range(1, len(steps) + 1):
        mark = finish(marker(name).mark(Source("a.peg", staged(name, done))))
        assert [step.passed for step in mark.steps] == [at < done for at in range(len(steps))], mark
        assert mark.score == sum(step.points for step in steps[:done])


def test_a_step_is_marked_whatever_became_of_the_others(sums, pegasus):
    write("first.peg", "16 1 00|16 1 10|0 0 77")
    write("second.peg", SUM.replace("12 2 43", "12 2 43|2 3 00|7 3 43|b 3 61|0 2 40|b:"))
    write("sums/exercise.toml", SUMS.replace("{0,9}", "{0,6}"))
    done = pegasus("mark sums first.peg second.peg --format json", 1)
    first, second = json.loads(done.stdout)["answers"]
    assert first["steps"] == [
        {"name": "One digit", "passed": True, "points": 1},
        {"name": "Any number of digits", "passed": False, "points": 2.5},
    ]
    assert (first["score"], second["score"], second["out_of"]) == (1, 2.5, 3.5)
    assert (first["passed"], second["passed"], "faults" in first) == (False, False, False)
    assert "  not yet  One digit (0 of 1)" in pegasus("mark sums second.peg", 1).stdout


def test_the_start_and_a_bare_stop_earn_nothing_even_where_they_would_pass(sums, pegasus):
    write("sums/start.peg", "16 1 00|16 1 10|0 0 77")
    done = pegasus("mark sums sums/start.peg", 1)
    assert "It earns 0 of 3.5 points." in done.stdout
    assert "it passes the step 'One digit'" in done.stderr
    write("sums/solution.peg", "16 1 00|7 1 43|a 1 60|16 1 10|a: 0 0 77")
    assert api.mark(sums, write("a.peg", "0 0 77")).score == 0


def test_version_1_is_one_step_worth_one_point(sums):
    write("sums/exercise.toml", 'version = 1\ntitle = "Sums"\n[[case]]\ntape = "12."')
    mark = api.mark(sums, "sums/solution.peg")
    assert [(it.name, it.passed, it.points) for it in mark.steps] == [("Sums", True, 1)]


@pytest.mark.parametrize(
    ("name", "text"),
    [
        # For 2, and for 4 to 8, it punches all nine digits.
        ("count-up", "16 1 00|z 1 60|1 2 40|16 2 10|1 1 43|z 1 60|2 2 40|16 2 10|3 2 40|16 2 10"
         "|2 1 43|z 1 60|" + "".join(f"{n} 2 40|16 2 10|" for n in range(4, 10)) + "z: 0 0 77"),
        # It goes wrong only from the hundredth digit.
        ("backwards", "r: 16 1 00|1 3 00|12 3 43|p 3 60|200 71 2|35 2 01|1 4 41|r 0 60"
         "|p: 100 4 43|z 4 60|q: z 2 60|35 2 03|200 70 2|16 1 10|q 0 60|z: 0 0 77"),
    ],
)  # fmt: skip
def test_an_answer_that_is_fitted_to_some_cases_fails(name, text):
    assert finish(marker(name).mark(Source("a.peg", text.replace("|", "\n")))).failure


def test_what_a_task_only_advises_is_not_demanded():
    tasks = {name: " ".join(each.task.split()) for name, each in all_exercises().items()}
    assert (
        "Only the printout is marked, but this is the way that we advise"
        in tasks["latest-of-three"]
    )
    assert "it is best to leave X7 alone" in tasks["train-search"]


def test_a_site_does_not_give_away_the_cases_that_are_held_back(sums, pegasus):
    site = Marker(read_published(publish(read_exercise(sums))), held_back=False)
    full = Marker(read_exercise(sums))
    seen, held = ({case.data for case in cases} for cases in (site.cases[1], full.held_back))
    assert len(seen) == len(held) == SAMPLED_TAPES
    assert {case.data for case in full.cases[1]} == seen | held
    assert not seen & held
    assert "every case here" in finish(site.mark(Source("a", SUM.replace("|", "\n")))).message

    assert {case.data for case in Marker(read_exercise(sums)).held_back} == held
    assert {case.data for case in Marker(read_exercise(sums), seed=1).held_back} != held
    write("sums/solution.peg", f"{SUM} ; a comment")
    assert {case.data for case in Marker(read_exercise(sums)).held_back} != held


@pytest.mark.parametrize("name", course())
def test_cases_are_held_back_wherever_the_range_allows(name):
    is_small = name in ("punch-a-digit", "add-two-digits", "count-up")
    assert bool(marker(name).held_back) != is_small


def drawn(pattern, switches=()):
    return DrawnTapes(TapeCase("case 1", 0, "", [], ""), pattern, switches, "toml", 1)


@pytest.mark.parametrize(
    ("pattern", "tapes"),
    [
        (r"\d", list("0123456789")),
        (r"^[+-]?1$", ["+1", "-1", "1"]),
        (r"(1|22){0,2}\.", [".", "1.", "11.", "122.", "22.", "221.", "2222."]),
        (r"([12]) \1", ["1 1", "2 2"]),
    ],
)
def test_a_small_range_is_tried_whole(pattern, tapes):
    assert sorted(case.data for case in drawn(pattern).sample) == tapes
    assert drawn(pattern).held_back(1) == []


@pytest.mark.parametrize(
    ("pattern", "shortest", "longest"),
    [
        (r"[0-9]{0,300}\.", 1, 301),
        (r"([0-9]{2}|[0-9]{5,7}|\.){3}", 3, 21),
        (r"[0-9]+( [0-9]+)*", 1, 440),
    ],
)
def test_a_sample_has_the_shortest_and_the_longest(pattern, shortest, longest):
    tapes = [case.data for case in drawn(pattern).sample]
    assert (min(map(len, tapes)), max(map(len, tapes))) == (shortest, longest)
    assert all(re.fullmatch(pattern, tape) for tape in tapes)


def test_handswitches_are_drawn():
    assert [case.switches for case in drawn("1", [2, 3]).sample] == [[], [3], [2], [2, 3]]
    sample = drawn("1", range(20)).sample
    assert {0, 20} < {len(case.switches) for case in sample}


def test_the_form_that_the_page_opens_gives_the_job_that_ran():
    for case in marker("departure-time").all_cases:
        fields = {key: getattr(case, key) for key in ("name", "step", "hint", "switches", "legend")}
        assert from_form(as_form(case), **fields).image == case.image
