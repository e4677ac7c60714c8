import csv
import json
from pathlib import Path

import pytest

from pegasus import Machine, StopReason, Tape
from pegasus.railway import model

PAPER = "tapes/paper-timetable.txt --histograms tapes/paper-histograms.txt"


def test_demo(pegasus):
    output = pegasus("demo").stdout
    assert output.startswith(pegasus(f"run {PAPER} --delays tapes/paper-delays.csv").stdout)
    assert output.endswith("The reference model agrees on 144 times and 10 histograms.\n")


@pytest.mark.parametrize("format", ["text", "csv"])
@pytest.mark.parametrize("options", ["--runs 3 --seed 9", "--no-timetables --runs 2 --mean 30"])
def test_the_engines_give_the_same_output(pegasus, format, options):
    line = f"run {PAPER} --format {format} {options} --engine"
    assert pegasus(f"{line} model").stdout == pegasus(f"{line} interpreter").stdout != ""


def test_json(pegasus):
    result = json.loads(pegasus(f"run {PAPER} --fixed-delay 8 --runs 2 --format json").stdout)
    assert [len(run) for run in result["runs"]] == [25, 25]
    assert result["runs"][0][0] == {
        "train": 11,
        "station": 21,
        "scheduled_arrival": None,
        "scheduled_departure": 1380,
        "arrival": None,
        "departure": 1380,
        "train_name": None,
        "station_name": None,
    }
    assert result["histograms"][0] == {
        "train": 11,
        "station": 22,
        "cells": [0, 0, 2] + [0] * 61,
        "train_name": None,
        "station_name": None,
    }
    assert result["orders"] > 50_000


def test_csv_has_calls_or_with_h0_cells(pegasus):
    calls = pegasus(f"run {PAPER} --fixed-delay 8 --format csv").stdout.splitlines()
    assert calls[0] == "run,train,station,scheduled_arrival,scheduled_departure,arrival,departure"
    assert (calls[2], len(calls)) == ("1,11,22,1399,1425,1407,1425", 26)
    output = pegasus(f"run {PAPER} --fixed-delay 8 --format csv --no-timetables").stdout
    cells = list(csv.reader(output.splitlines()))
    assert cells[0] == ["train", "station", "cell", "minutes_from", "minutes_to", "count"]
    assert [cells[row][2:] for row in (1, 3, 64)] == [
        ["0", "0", "0", "0"],
        ["2", "5", "8", "1"],
        ["63", "249", "", "0"],
    ]
    assert len(cells) == 641


@pytest.mark.parametrize(
    "option",
    [
        "--seed 5",
        "--compulsory-stop 9",
        "--changing-time 0",
        "--maximum-stop 0",
        "--mean 9",
        "--deviation 9",
    ],
)
def test_each_option_reaches_the_machine(pegasus, option):
    assert (
        pegasus(f"run {PAPER} --runs 3 {option}").stdout != pegasus(f"run {PAPER} --runs 3").stdout
    )
    assert "agrees" in pegasus(f"check {PAPER} --runs 3 {option}").stdout


def test_runs_default_to_the_last_that_has_delays(pegasus):
    Path("d.csv").write_text("run,train,station,minutes\n3,11,22,6\n")
    assert pegasus(f"run {PAPER} --delays d.csv").stdout.count("RUN") == 3
    assert "after run 2 are not used" in pegasus(f"run {PAPER} --delays d.csv --runs 2").stderr


def test_a_failed_check_names_the_first_call_that_differs(pegasus, monkeypatch):
    monkeypatch.setattr(model, "random_delays", lambda *_, **__: iter(lambda: 50, None))
    assert "run 1, train 11 at station 22: the arrival is" in pegasus(f"check {PAPER}", 1).stdout
    assert json.loads(pegasus(f"check {PAPER} --format json", 1).stdout)["agree"] is False


@pytest.mark.parametrize("command", ["run", "run --engine model", "run --format json", "check"])
def test_a_time_past_the_limit_is_a_fault(pegasus, command):
    result = pegasus(f"{command} {PAPER} --mean 255 --deviation 255 --runs 9", 1)
    assert "10.06+" in result.stderr
    assert "{" not in result.stdout


def test_a_changed_programs_time_past_the_limit_is_not_put_down_to_the_job(pegasus, change):
    change("compulsory: 5 1 00", "compulsory: 4 1 00")
    said = pegasus("run tapes/meeting.txt --program mine", 1).stderr
    assert "check the changed program against the model" in said
    assert "smaller delays" not in said


def test_the_model_is_not_checked_against_itself(pegasus):
    said = pegasus(f"check {PAPER} --engine model", 2).stderr
    assert "--engine is 'model', but must be one of auto" in said


@pytest.mark.parametrize(
    "options",
    [
        "--runs 0",
        "--runs 1000000",
        "--seed -1",
        "--mean 256",
        "--fixed-delay x",
        "--engine model --export out",
    ],
)
def test_bad_options(pegasus, options):
    assert options.split()[0] in pegasus(f"run {PAPER} {options}", 2).stderr


def test_check_exports_what_run_does(pegasus):
    for command in ("run", "check"):
        pegasus(f"{command} {PAPER} --runs 20 --export {command}")
    assert Path("check/output.bin").read_bytes() == Path("run/output.bin").read_bytes() != b""


def test_bad_input_writes_nothing(pegasus):
    Path("bad.txt").write_text("1 1 --.-- 10.75 0 0\n")
    result = pegasus("run bad.txt --export out", 2)
    assert result.stderr.startswith("bad.txt:1: the departure '10.75'")
    assert (result.stdout, Path("out").exists()) == ("", False)
    assert pegasus("run missing.txt", 2).stderr.startswith("missing.txt: cannot read it")


@pytest.mark.parametrize(
    ("options", "status"),
    [
        ("--runs 20", 0),
        ("--delays tapes/paper-delays.csv --no-timetables", 0),
        ("--runs 9 --mean 200 --deviation 255", 1),
    ],
)
def test_an_export_is_all_that_a_cleared_machine_needs(pegasus, options, status):
    printed = pegasus(f"run {PAPER} {options} --export out", status).stdout
    job = json.loads(Path("out/job.json").read_text())
    assert all(0 <= word < 2**39 for word in job["isolated_store"])
    machine = Machine(job["isolated_store"])
    for switch in job["handswitches"]:
        machine.set_switch(switch)
    machine.start()
    for name in job["tapes"]:
        assert machine.run().reason is StopReason.NO_TAPE
        machine.load_tape(Tape(Path("out", name).read_bytes()))
    assert machine.run() == machine.run()
    assert bytes(machine.output) == Path("out", job["output"]).read_bytes()
    assert machine.output.text() == printed
