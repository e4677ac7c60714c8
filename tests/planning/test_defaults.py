"""The figures that `report` and `retime` work out from the timetable."""

import json
from pathlib import Path

import pytest
from feeds import DATE, files, hhmm, write
from jobs import timetable

import pegasus as api
from pegasus.railway.defaults import with_defaults
from pegasus.railway.job import Job

PAPER = "tapes/paper-timetable.txt"
NAMES = ("runs", "compulsory_stop", "changing_time", "maximum_stop", "mean", "deviation")


def junction(stop=3, change=6, leg=15):
    """Train 2 stands at station 2, and waits there for train 1."""
    leaves = 600 + leg + stop
    return (
        f"1 4 - {hhmm(leaves - change - leg)}\n1 2 {hhmm(leaves - change)} -\n"
        f"2 1 - 10:00\n2 2 {hhmm(600 + leg)} {hhmm(leaves)} 1 0\n2 3 {hhmm(leaves + leg)} -\n"
    )


def used(pegasus, line):
    pegasus(f"report {line} --engine model --json figures.json")
    job = json.loads(Path("figures.json").read_text())["job"]
    return tuple(job[name] for name in NAMES)


@pytest.mark.parametrize(
    ("shape", "figures"),
    [
        ({}, (3, 5, 8, 2, 4)),
        ({"stop": 9, "leg": 90}, (3, 5, 8, 2, 4)),
        ({"stop": 1}, (1, 5, 8, 2, 4)),
        ({"change": 4}, (3, 5, 8, 2, 4)),
        ({"change": 3}, (3, 3, 8, 2, 4)),
        ({"change": 0, "stop": 0}, (0, 0, 8, 2, 4)),
        ({"change": -2}, (3, 5, 8, 2, 4)),  # no changing time makes that a connection
        ({"leg": 6}, (3, 5, 8, 1, 2)),
        ({"leg": 1}, (3, 5, 8, 0, 1)),
    ],
)
def test_each_figure_follows_the_timetable(shape, figures):
    job = with_defaults(Job(timetable(junction(**shape))), given={})
    assert tuple(getattr(job, name) for name in NAMES) == (1000, *figures)


@pytest.mark.parametrize(
    ("options", "figures"),
    [
        ("", (1000, 1, 2, 8, 0, 1)),
        (
            "--runs 1 --compulsory-stop 3 --changing-time 5 --mean 2 --deviation 4",
            (1, 3, 5, 8, 2, 4),
        ),
        ("--mean 2", (1000, 1, 2, 8, 2, 1)),
        ("--deviation 0", (1, 1, 2, 8, 0, 0)),
        ("--fixed-delay 2", (1, 1, 2, 8, 2, 4)),
        ("--delay-percent 10", (1000, 1, 2, 8, 2, 4)),
    ],
)
def test_a_figure_that_is_given_stands_even_if_it_is_the_papers(pegasus, options, figures):
    Path("t.txt").write_text(junction(stop=1, change=2, leg=3))
    assert used(pegasus, f"t.txt {options}") == figures


def test_python_and_retime_take_the_same_and_the_1963_program_keeps_the_papers(pegasus):
    Path("t.txt").write_text(junction(stop=1, change=2, leg=3))
    retimed = json.loads(pegasus("retime t.txt --within 0 -o new.txt --format json").stdout)
    for job in (retimed["job"], api.report("t.txt").figures["job"]):
        assert [job[name] for name in NAMES[1:]] == [1, 2, 8, 0, 1]
    given = "--compulsory-stop 3 --changing-time 5 --mean 2 --deviation 4 --runs 1"
    assert pegasus("run t.txt").stdout == pegasus(f"run t.txt {given}").stdout
    assert api.simulate("t.txt", fixed_delay=0).departures[0, 3] == 607  # 10.02 + w


def test_a_comparison_has_rules_that_suit_both_timetables(pegasus):
    Path("a.txt").write_text(junction(stop=1))
    Path("b.txt").write_text(junction(change=2))
    for line in ("a.txt --against b.txt", "b.txt --against a.txt"):
        assert used(pegasus, line) == (1000, 1, 2, 8, 2, 4)


def test_the_papers_timetable_keeps_all_its_figures(pegasus):
    assert used(pegasus, PAPER) == (1000, 3, 5, 8, 2, 4)
    assert used(pegasus, f"{PAPER} --delays tapes/paper-delays.csv")[0] == 4


def test_a_very_large_timetable_has_fewer_runs(monkeypatch):
    monkeypatch.setattr("pegasus.railway.defaults.VERY_LARGE", 4)
    assert with_defaults(Job(timetable(junction())), given={}).runs == 100


def test_an_imported_suburban_line_needs_no_options(pegasus):
    trips = {
        f"t{train}": ", ".join(f"S{at} {hhmm(360 + 15 * train + 2 * at)}" for at in range(20))
        for train in range(8)
    }
    write(files(trips))
    pegasus(f"import-gtfs feed --date {DATE} --route R -o line.txt")
    done = pegasus("report line.txt --engine model --json figures.json")
    assert done.stdout.splitlines()[0] == (
        "1,000 runs with random delays of mean 0 and deviation 1 minute a leg. Compulsory stop 0,"
        " changing time 5, maximum stop 8. The delays are assumed, not measured."
    )
    assert "The delays are assumed, not measured." in Path("report.html").read_text("utf-8")
    assert json.loads(Path("figures.json").read_text())["punctuality"]["share"] > 0.95
    assert done.stderr == "Wrote report.html, and 1 other file.\n"


def test_a_timetable_with_no_waits_is_not_said_to_pass_on_no_lateness(pegasus):
    said = " ".join(pegasus("report tapes/grid.csv --engine model").stdout.split())
    assert "The timetable lists no waits" in said
    assert "--single-track" in said
    assert "none came from waiting" not in said


@pytest.mark.parametrize("command", ["report feed", "retime feed -o new.txt", "run feed"])
def test_a_feed_given_for_a_timetable_points_to_the_import(pegasus, command):
    write(files())
    assert "pegasus import-gtfs" in pegasus(command, 2).stderr
