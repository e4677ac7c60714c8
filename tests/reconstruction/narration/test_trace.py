import json
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import pytest
from examples import effort
from hypothesis import given
from jobs import jobs

from pegasus.railway.model import order_of_processing
from pegasus.railway.results import Run
from pegasus.reconstruction.emulation import Emulation
from pegasus.reconstruction.limits import TooLate
from pegasus.reconstruction.narration.narrator import Detail
from pegasus.reconstruction.narration.trace import trace

REPLAY = "trace tapes/paper-timetable.txt --delays tapes/paper-delays.csv --runs 1"


def events(pegasus, options=""):
    return json.loads(pegasus(f"{REPLAY} --format json {options}").stdout)


def test_the_papers_calls_are_marked_in_the_papers_order(pegasus):
    told = events(pegasus)
    assert " ".join(f"{e['train']}/{e['station']}" for e in told if e["event"] == "marked") == (
        "11/21 11/22 11/23 12/23 12/24 14/20 14/22 14/24 14/25 14/26 13/29 13/28 15/29 "
        "16/22 16/28 16/27 16/26 15/27 15/25 15/24 16/24 17/23 17/21 16/21 16/20"
    )
    waits = [(e["train"], e["station"], e["pre_train"]) for e in told if e["event"] == "switched"]
    assert waits == [(15, 27, 16), (16, 24, 15), (16, 21, 17)]
    assert all(event["run"] == 1 for event in told)


@effort(0.4)
@given(jobs())
def test_the_trace_agrees_with_the_printout(job):
    emulation, told, runs = Emulation(replace(job, print_timetables=True)), [], []
    with suppress(TooLate):
        told += trace(emulation, Detail.WORDS)
    with suppress(TooLate):
        runs += (each for each in emulation.results() if isinstance(each, Run))
    assert runs or not any(event.kind == "run_over" for event in told)
    for run in runs:
        calls = [run.calls[position] for position in order_of_processing(job.timetable)]
        own = [event for event in told if event.run == run.number]
        marked = [
            (e.call.train, e.call.station, *e.facts.values()) for e in own if e.kind == "marked"
        ]
        assert marked == [(c.train, c.station, c.arrival, c.departure) for c in calls]
        departures = [event.facts["time"] for event in own if event.kind == "departure"]
        assert departures == [call.departure for call in calls if call.departure is not None]


@pytest.mark.parametrize(
    ("options", "sentence"),
    [
        ("meeting.txt --fixed-delay 0", "Train 1 leaves at 09.25, on time: the schedule decides."),
        ("meeting.txt --fixed-delay 2", "at 09.29, 4 minutes late: the meeting train decides."),
        ("meeting.txt --fixed-delay 10", "arrival 09.30 plus m=8 is 09.38."),
        ("meeting.txt --fixed-delay 10", "at 09.38, 13 minutes late: the maximum stop decides."),
        ("crossing.txt --fixed-delay 10", "at 09.40, 15 minutes late: the crossing train decides."),
        ("compulsory-stop.txt --fixed-delay 4", "arrival 09.54 plus c=3 is 09.57; due out 09.53."),
        ("compulsory-stop.txt --fixed-delay 4", "due 10.10, plus 4 late, plus 4 delay, is 10.18."),
        (
            "two-stations.txt --deviation 0",
            "The random delay on the way to station 2 is 2 minutes.",
        ),
    ],
)
def test_each_rule_is_told_with_its_sum(pegasus, options, sentence):
    assert sentence in pegasus(f"trace tapes/{options}").stdout


def test_each_level_adds_to_the_last(pegasus):
    levels = [
        events(pegasus, f"--detail {level}") for level in ("calls", "rules", "words", "orders")
    ]
    for coarse, fine in pairwise(levels):
        kinds = {event["event"] for event in coarse}
        assert [event for event in fine if event["event"] in kinds] == coarse != fine


def test_the_filter_by_train(pegasus):
    told = events(pegasus, "--train 17 --detail calls")
    assert [(e["event"], e["train"]) for e in told][1:-1] == [
        ("switched", 16),
        ("marked", 17),
        ("marked", 17),
    ]
    assert "no train 9" in pegasus(f"{REPLAY} --train 9", 2).stderr


def test_events_come_from_the_machine_and_not_the_model(pegasus):
    source = Path("program/railway/02-departure-time.peg")
    source.write_text(source.read_text().replace("compulsory_stop 1 01", "maximum_stop 1 01"))
    told = pegasus(
        "trace tapes/compulsory-stop.txt --fixed-delay 4 --program program/railway"
    ).stdout
    assert "Train 1 leaves at 09.05, 5 minutes late" in told


def test_names_are_told(pegasus):
    names = "# train 1 = The 9 o'clock\n# station 2 = Junction\n"
    Path("t.txt").write_text(names + Path("tapes/meeting.txt").read_text())
    assert (
        "Train 1 (The 9 o'clock) cannot leave station 2 (Junction)" in pegasus("trace t.txt").stdout
    )
