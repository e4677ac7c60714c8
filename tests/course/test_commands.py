"""The commands exercises, mark and debug --exercise, on shipped exercises and a teacher's own."""

import json
import shutil
from pathlib import Path

import pytest
from processes import started
from static_site.build import build
from static_site.packages import BuildError
from static_site.record_exercise import publish
from visiting import link

from pegasus.course.exercise import Source
from pegasus.course.exercise_files import read_exercise
from pegasus.course.marking import Marker
from pegasus.course.published import read_published
from pegasus.course.slices import finish
from pegasus.course.tutor import Tutor

DEPARTURE = "program/exercises/departure-time"
HEAD = 'version = 1|title = "T"|'
ROUTINE = f'{HEAD}replaces = "02-departure-time.peg"|[[case]]|'
STEPS = f'{HEAD}[[step]]|name = "A"|[[step]]|name = "B"|[[case]]|'


def test_an_exercise_is_listed_printed_and_copied(pegasus):
    assert "11  maximum-wait" in pegasus("exercises").stdout
    assert Path(DEPARTURE, "task.md").read_text() in pegasus("exercises departure-time -o a").stdout
    assert sorted(each.name for each in Path("a").iterdir()) == sorted(
        each.name for each in Path(DEPARTURE).iterdir()
    )
    Path("a/start.peg").write_text("; my work")
    assert "would be overwritten" in pegasus("exercises departure-time -o a", 2).stderr
    assert Path("a/start.peg").read_text() == "; my work"


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("exercises -o a", "needs the name"),
        ("mark train_search a.peg", "did you mean train-search?"),
        ("exercises 3", "did you mean count-up?"),
        ("mark tapes a.peg", "exercise.toml: cannot read it"),
        ("mark count-up empty", "there is no answer in this folder"),
        ("debug a.peg --exercise count-up --runs 2", "only --seed"),
    ],
)
def test_wrong_usage(pegasus, line, said):
    Path("empty").mkdir()
    assert said in pegasus(line, 2).stderr


@pytest.mark.parametrize(
    ("toml", "said"),
    [
        ('title = "T"', "toml: it must begin with: version = 2"),
        ("version = 3|new = 1", "of version 3, which needs a newer pegasus"),
        ("version = 1", "it needs a title"),
        ("version = 1|title = T", "toml:2: this is not TOML"),
        (HEAD, "it needs a [[case]]"),
        (f"{HEAD}[case]", "in double brackets"),
        (f"{HEAD}case = [1]", "case 1: begin it with"),
        (f'{HEAD}replaces = "02.peg"', "must be the bare name of a file in"),
        (f"{HEAD}[[case]]|[[case]]|tape = 34", "toml:4: case 2: tape must be text, in quotes"),
        (f'{HEAD}[[case]]|tape = "a"', "letters must be capitals"),
        (f"{HEAD}[[case]]|switches = [20]", "from 0 to 19"),
        (f"{HEAD}[[case]]|runs = 2", "'runs' is not a key without `replaces`"),
        (f'{ROUTINE}tape = "3"', "'tape' is not a key with `replaces`"),
        (f"{ROUTINE}runs = 2", "it needs a timetable"),
        (f'{ROUTINE}timetable = "none.txt"', "none.txt: cannot read it"),
        (f'{ROUTINE}timetable = "loop.txt"|runs = 0', "toml:4: case 1: runs is 0, but must be"),
        (f'{ROUTINE}timetable = "a\\u0000"', "case 1: timetable is 'a\\x00', which cannot be"),
        (f'{ROUTINE}timetable = "loop.txt"|runs = {"9" * 5000}', "a number is too long"),
        (f'{ROUTINE}timetable = "loop.txt"|runs = 0x{"f" * 5000}', "runs is out of range"),
        (f'{ROUTINE}timetable = "loop.txt"|recovery = 0x{"f" * 5000}', "recovery is out of range"),
        (f"version = 0x{'f' * 5000}", "it must begin with"),
        (f'{ROUTINE}timetable = "loop.txt"|recovery = "5"', "recovery must be a number"),
        (f'{STEPS}step = "C"', "toml:7: case 1: no step is called 'C'; there are 'A', 'B'"),
        (STEPS, "toml:3: step 1: no case has its name"),
        (f'{STEPS}step = "A"', "toml:5: step 2: no case has its name"),
        (STEPS.replace('"B"', '"A"'), "toml:5: step 2: it needs a name of its own"),
        (STEPS.replace('name = "B"', "points = 1"), "step 2: it needs a name"),
        (STEPS.replace('"B"', '"B"|points = -1'), "points must be from 0 to 1,000"),
        (STEPS.replace('"B"', '"B"|points = nan'), "points must be from 0 to 1,000"),
        (STEPS.replace('"B"', '"B"|point = 2'), "'point' is not a key here"),
        (f'{HEAD}[keep]|X9 = "a"|[[case]]', "its keys are the accumulators"),
        (f"{HEAD}[keep]|X2 = 2|[[case]]", "each of keep must be text"),
        (f'{HEAD}[[case]]|tape = "1"|tapes = "1"', "both tape and tapes"),
        (f'{HEAD}[[case]]|tapes = "[0-9"', "tapes is not a regular expression"),
        (f'{HEAD}[[case]]|tapes = "[0-9]."', "toml:3: case 1: the pattern gives"),
        (f'{HEAD}[[case]]|tapes = "(1{{999}}){{999}}"', "more than 2,000 repeats"),
        (f'{HEAD}[[case]]|tapes = "(?=1)2"', "cannot look ahead or behind"),
        (f"{HEAD}[[case]]|drawn_switches = [20]", "from 0 to 19"),
    ],
    ids=lambda value: value[-30:],
)
def test_a_wrong_exercise_is_refused(pegasus, toml, said):
    Path(DEPARTURE, "exercise.toml").write_text(toml.replace("|", "\n"))
    if "replaces" not in toml:
        Path(DEPARTURE, "solution.peg").write_text("0 0 77")
    assert said in pegasus(f"mark {DEPARTURE} a.peg", 2).stderr


def test_a_solution_must_assemble_and_stop(pegasus, monkeypatch):
    monkeypatch.setattr("pegasus.course.expected.MAX_SOLUTION_ORDERS", 1000)
    for text, said in (("a 0 60", "solution.peg:1: 'a' is not"), ("a: a 0 60", "has not stopped")):
        Path("program/exercises/count-up/solution.peg").write_text(text)
        assert said in pegasus("mark program/exercises/count-up a.peg", 2).stderr


def test_a_solution_that_would_pass_wrong_answers_is_warned_of(pegasus):
    folder = Path("program/exercises/latest-of-three")
    (folder / "exercise.toml").write_text(f'{HEAD}[[case]]|tape = "1 2 3"'.replace("|", "\n"))
    said = pegasus(f"mark {folder} {folder}/start.peg").stderr
    assert "it punches nothing" in said
    assert "on case 1 it ends with 'no tape in the reader'" in said


def test_no_site_is_built_round_a_solution(pegasus):
    with pytest.raises(BuildError, match="its solution would be published"):
        build(Path("program"), [Path(DEPARTURE)])


def test_a_folder_with_a_shipped_name_must_be_named_as_a_folder(pegasus):
    pegasus("exercises add-two-digits -o count-up")
    refused = pegasus("mark count-up count-up/solution.peg", 2)
    assert (refused.stdout, "write ./count-up" in refused.stderr) == ("", True)
    assert "passed" in pegasus("mark ./count-up count-up/solution.peg").stdout


def test_a_students_copy_may_have_the_shipped_name(pegasus):
    pegasus("exercises markers -o markers")
    Path("markers/start.peg").write_bytes(Path("markers/solution.peg").read_bytes())
    assert pegasus("mark markers markers/start.peg").stderr == ""


def test_a_case_may_have_names_and_any_job_option(pegasus):
    shutil.copy("tapes/grid.csv", DEPARTURE)
    options = 'timetable = "grid.csv"|delay_percent = 20|recovery = 5.5|runs = 2'
    Path(DEPARTURE, "exercise.toml").write_text((ROUTINE + options).replace("|", "\n"))
    said = pegasus(f"mark {DEPARTURE} {DEPARTURE}/start.peg", 1).stdout
    assert "cut down from case 1" in said
    assert "station 01 is " in said


@pytest.mark.slow
def test_a_class_of_routines_on_several_cores(pegasus):
    def handed_in(name, **files):
        form = {"exercise": "departure-time", **files}
        Path("class", name).write_text(link({"kind": "changes", "form": form}))

    Path("class").mkdir()
    right = Path(DEPARTURE, "solution.peg").read_text()
    handed_in("1.txt", **{"02-departure-time.peg": right, "03-running-delay.peg": "spoilt"})
    handed_in("2.txt")
    Path("class/3.peg").write_text(right.replace("compulsory:", "compulsory: compulsory 0 60"))
    with Path("class/marks.json").open("w") as marks:
        arguments = "mark", "departure-time", "class", "--format", "json"
        assert b"worker" not in started(*arguments, stdout=marks).communicate()[1]
    first, second, third = json.loads(Path("class/marks.json").read_text())["answers"]
    assert (first["passed"], first["words"]) == (True, 35)
    assert "its changes to 03-running-delay.peg are not marked" in first["message"]
    assert "does not hold 02-departure-time.peg" in second["message"]
    assert "has not stopped" in third["message"]


@pytest.mark.posix
def test_one_of_several_answers_may_come_on_standard_input(pegasus):
    Path("wrong.peg").write_text("nonsense")
    process = started("mark", "departure-time", "wrong.peg", "/dev/stdin")
    assert b"gibberish" in process.communicate(b".routine departure_time U0\ngibberish")[0]


@pytest.mark.slow
def test_the_seed_changes_the_generated_jobs_which_catch_what_no_case_does(pegasus):
    """This answer takes a departure of 10.07+, which no word can hold, for no departure."""
    exercise = read_exercise(Path(DEPARTURE))
    one, other = ([it.image for it in Marker(exercise, seed).all_cases] for seed in (1, 2))
    assert sum(each not in other for each in one) == 60
    Path("a.peg").write_text(exercise.solution.text.replace("departure_too_late 1 62", "0 0 00"))
    said = pegasus("mark departure-time a.peg --seed 2", 1).stdout
    assert "where the solution comes to stop 44" in said
    assert "pegasus debug a.peg --exercise departure-time --seed 2\n" in said


@pytest.mark.parametrize(
    ("name", "first", "punched"),
    [("count-up", "TAPE 1 00", "321"), ("departure-time", "time+1 1 72", "09.54  09.53")],
)
def test_the_suggested_command_steps_into_the_case(pegasus, name, first, punched):
    shutil.copy(f"program/exercises/{name}/start.peg", "my answer.peg")
    *_, command = pegasus(f"mark {name} 'my answer.peg'", 1).stdout.splitlines()
    said = pegasus(command.strip().removeprefix("pegasus "), input="where\ncontinue\nprintout\n")
    at_first, _, printout = said.stdout.rpartition("(pegasus) printout")
    assert "which it fails" in said.stderr
    assert first in at_first.split("(pegasus) continue")[0]
    assert punched in printout


@pytest.mark.slow
def test_a_published_exercise_marks_alike_with_no_solution(pegasus):
    exercise = read_exercise(Path("program/exercises/maximum-wait"))
    text = publish(exercise)
    assert "due_known" in exercise.solution.text
    assert "due_known" not in text
    assert "solution.peg" not in text
    marker = Marker(read_published(text))
    right = finish(marker.mark(Source("a", exercise.solution.text)))
    assert (right.passed, right.words, marker.solution_orders) == (True, 40, right.orders)
    wrong = Source("a", exercise.solution.text.replace("due_known 1 60", "due_known 1 61"))
    failed = finish(marker.mark(wrong))
    shown = failed.failure.case
    smaller = [each for each in marker.cases[shown.step] if each.size < shown.size]
    assert smaller
    assert not finish(marker.first_failure(marker.runner(wrong), smaller))
    assert not marker.held_back
    first, *_ = finish(Tutor(marker).explain(wrong, failed)).faults
    assert "due_known 1 61" in wrong.text.split("\n")[first.line - 1]
