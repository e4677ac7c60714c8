"""Names, large numbers, recovery and delays by percentage, on the unchanged program."""

import csv
import json
import re
from dataclasses import replace
from pathlib import Path

import pytest
from examples import effort
from hypothesis import given
from hypothesis import strategies as st
from jobs import cross_check, jobs, timetable

from pegasus.checking.check import check_job
from pegasus.checking.comparison import until_fault
from pegasus.railway.job import Job
from pegasus.railway.timetable import Timetable
from pegasus.reconstruction.limits import TooLate
from pegasus.reconstruction.run import model_results
from pegasus.reconstruction.translation import Translation

NAMED = """\
train,station,arrival,departure,pre-train,direction
Flyer,Ash,,09:00,,
Flyer,"Elm, West",09:20,09:23,101,0
Flyer,=東京,09:40,,,
101,7,,09:05,,
101,"Elm, West",09:15,,,
"""


@pytest.fixture
def named(pegasus):
    Path("named.csv").write_text(NAMED, "utf-8")
    Path("calls.csv").write_text('train,station\n101,"Elm, West"\nFlyer,=東京\n', "utf-8")


@pytest.mark.parametrize("engine", ["interpreter", "model"])
def test_the_printout_is_widened_for_names(pegasus, named, engine):
    line = f"run named.csv --fixed-delay 6 --histograms calls.csv --engine {engine}"
    assert pegasus(line).stdout.splitlines()[:15] == [
        "RUN 1",
        "Flyer  Ash         --.--  09.00    --.--  09.00",
        "Flyer  Elm, West   09.20  09.23    09.26  09.29",
        "Flyer  =東京       09.40  --.--    09.52  --.--",
        "",
        "101    07          --.--  09.05    --.--  09.05",
        "101    Elm, West   09.15  --.--    09.21  --.--",
        "",
        "TRAIN +         101   Flyer",
        "STATION   Elm, West   =東京",
        "MINS          NO OF   NO OF",
        "LATE          TIMES   TIMES",
        "0                 0       0",
        "1-4               0       0",
        "5-8               1       0",
    ]


def test_json_and_csv_keep_the_numbers_and_gain_the_names(pegasus, named):
    (run,) = json.loads(pegasus("run named.csv --format json").stdout)["runs"]
    assert [(c["train"], c["train_name"], c["station"], c["station_name"]) for c in run[2:4]] == [
        (1, "Flyer", 3, "=東京"),
        (101, None, 7, None),
    ]
    rows = list(csv.reader(pegasus("run named.csv --format csv").stdout.splitlines()))
    assert [row[-2:] for row in rows[:5]] == [
        ["train_name", "station_name"],
        ["Flyer", "Ash"],
        ["Flyer", "Elm, West"],
        ["Flyer", "'=東京"],
        ["", ""],
    ]


def test_names_in_comments_are_shown_if_asked_for(pegasus):
    Path("t.txt").write_text("# station 2 = Elm\n5 1 --.-- 09.00 0 0\n5 2 09.20 --.-- 0 0\nL\n")
    assert "Elm" not in pegasus("run t.txt").stdout + pegasus("run t.txt --format csv").stdout
    assert "05  02 Elm   09.20" in pegasus("run t.txt --names").stdout
    assert pegasus("run t.txt --names --format csv").stdout.endswith(",,Elm\n")


def test_a_trace_takes_and_tells_names(pegasus, named):
    said = pegasus("trace named.csv --train flyer --detail calls").stdout
    assert "Train Flyer cannot leave station Elm, West: train 101 has not arrived" in said
    events = json.loads(pegasus("trace named.csv --format json").stdout)
    (switched,) = (each for each in events if each["event"] == "switched")
    assert (switched["train_name"], switched["pre_train"]) == ("Flyer", 101)
    assert "no train 'Slow'" in pegasus("trace named.csv --train Slow", 2).stderr


def test_an_export_says_what_its_numbers_stand_for(pegasus, named):
    pegasus("run named.csv --export out")
    legend = json.loads(Path("out/job.json").read_text())["legend"]
    assert legend[:2] == ["train 01 is Flyer", "train 02 is 101"]


def renumbered(job, factor):
    def key(train, station):
        return train * factor, station * factor

    calls = (
        replace(
            c, train=c.train * factor, station=c.station * factor, pre_train=c.pre_train * factor
        )
        for c in job.timetable.calls
    )
    delays = job.delays and {
        run: {key(*each): minutes for each, minutes in listed.items()}
        for run, listed in job.delays.items()
    }
    histograms = job.histograms and tuple(key(*each) for each in job.histograms)
    return replace(job, timetable=Timetable(tuple(calls)), delays=delays, histograms=histograms)


@effort(0.6)
@given(
    jobs(),
    st.sampled_from([1, 2, 1000]),
    st.sampled_from([None, 7.5, 60]),
    st.sampled_from([0, 12.5, 100]),
)
def test_the_machine_and_the_model_agree_whatever_is_translated(job, factor, percent, recovery):
    job = replace(renumbered(job, factor), recovery=recovery)
    if percent:
        job = replace(job, delay_percent=percent, delays=None, fixed_delay=None)
    check = check_job(job, engine="interpreter")
    *_, ending = None, *until_fault(model_results(job))
    # Pieces are cut from the model's times, so none can be made of a run that is too late.
    if Translation(job).why_too_large and isinstance(ending, TooLate):
        with pytest.raises(TooLate, match=re.escape(ending.fact)):
            check.verdict()
    else:
        assert check.verdict()


def test_pieces_give_no_verdict_on_a_time_past_the_limit(pegasus):
    Path("t.txt").write_text("1 1 --.-- 22.00\n" + "1 1 23.00 23.00\n" * 40 + "1 1 23.30 -\n")
    done = pegasus("check t.txt --delay-percent 10 --compulsory-stop 255", 1)
    assert "after 10.06+" in done.stderr
    assert "agrees" not in done.stdout


def test_recovery_worked_by_hand():
    """Margins of 2 and 3 minutes, and 4 of delay on each leg."""
    table = timetable("1 1 --.-- 09.00 0 0\n1 2 09.25 09.25 0 0\n1 3 09.50 --.-- 0 0\nL")
    (run,) = cross_check(Job(table, fixed_delay=4, compulsory_stop=0, recovery=10))
    assert [call.scheduled_arrival for call in run.calls] == [None, 565, 590]
    assert [call.arrival for call in run.calls] == [None, 567, 593]


def test_a_working_arrival_may_be_before_the_first_midnight():
    table = timetable("1 1 --.-- 23.00 0 0\n1 2 00.02 00.05 0 0\n1 3 00.10 --.-- 0 0\nL")
    (run,) = cross_check(Job(table, fixed_delay=0, recovery=10))
    assert run.calls[1].arrival == -4


def test_each_call_at_one_station_gets_its_own_delay():
    text = "1 1 --.-- 09.00 0 0\n1 2 09.30 09.40 0 0\n1 1 10.10 10.20 0 0\n1 2 10.50 --.-- 0 0\nL"
    job = Job(timetable(text), runs=5, delay_percent=40)
    assert Translation(job).why_too_large is None
    assert len({run.calls[3].arrival - run.calls[2].departure for run in cross_check(job)}) > 1


def test_a_fault_is_diagnosed_in_the_files_own_names(pegasus, named):
    source = Path("program/railway/02-departure-time.peg")
    source.write_text(source.read_text().replace("compulsory_stop 1 01", "compulsory_stop 1 03"))
    line = "check named.csv --program program/railway --delay-percent 50 --runs 3 --format json"
    found = json.loads(pegasus(line, 1).stdout)["checks"][0]["difference"]
    assert "train Flyer at station Elm, West" in found["cause"]["finding"]
    assert "--delay-percent 50" in found["stored"]["debug"]


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ("--delay-percent -1", "must be a number from 0 to 1,000"),
        ("--delay-percent nan", "must be a number from 0 to 1,000"),
        ("--delay-percent 5 --fixed-delay 0", "cannot be used with"),
        ("--delay-percent 5 --delays tapes/paper-delays.csv", "cannot be used with"),
    ],
)
def test_a_bad_percentage(pegasus, options, said):
    assert said in pegasus(f"run tapes/paper-timetable.txt {options}", 2).stderr
