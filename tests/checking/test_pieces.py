"""Jobs that are too large for the machine, cut into pieces that it can confirm."""

import json
import re
from dataclasses import replace
from pathlib import Path

import pytest
from examples import effort
from hypothesis import given
from hypothesis import strategies as st
from jobs import jobs, long_line, run_times, timetable

from pegasus.checking.check import check_job, confirm
from pegasus.checking.cutting import ModelRun, cut
from pegasus.formats.samples import paper_job
from pegasus.railway.job import Job
from pegasus.railway.model import Model, running_delays
from pegasus.railway.results import Fault
from pegasus.railway.timetable import Timetable, clock
from pegasus.reconstruction.contract import LATEST, LIMITS

LARGE = Job(timetable(long_line()), runs=3)


def worked(job):
    model = Model(job)
    return [ModelRun(n, each, *model.times(each)) for n, each in enumerate(running_delays(job), 1)]


def assert_confirmed(job):
    """Each piece fits, each time is claimed once, and the machine agrees."""
    runs, calls, claimed = worked(job), job.timetable.calls, []
    for piece in cut(job, runs):
        assert not LIMITS.exceeded_by(piece.job.timetable)
        times = [time for c in piece.job.timetable.calls for time in (c.arrival, c.departure)]
        assert all(0 <= time <= LATEST for time in times if time is not None)
        claimed += [(run.number, c.position, c.field) for run in piece.runs for c in piece.expected]
    wanted = [(at, "departure") for at, call in enumerate(calls) if call.departure is not None]
    wanted += [(at, "arrival") for at in range(len(calls)) if not job.timetable.is_first(at)]
    assert sorted(claimed) == sorted((run.number, *each) for run in runs for each in wanted)
    verdict = check_job(job, engine="interpreter", runs=runs, in_pieces=True).verdict()
    assert verdict, verdict.message


@effort(0.4)
@given(jobs(), st.sampled_from([0, 0, 1500, 100_000]), st.sampled_from([0, 0, 10, 100]))
def test_the_machine_works_out_every_time_in_some_piece(job, later, recovery):
    calls = tuple(call.shifted(later) for call in job.timetable.calls)
    assert_confirmed(replace(job, timetable=Timetable(calls), recovery=recovery))


@pytest.mark.parametrize(
    "options",
    [
        {"fixed_delay": 255, "compulsory_stop": 255, "maximum_stop": 255},
        {"delay_percent": 1000.0},
        {"delays": {1: {(1, 2): 2046, (1, 3): 2046, (2, 4): 2046}}},
    ],
)
@pytest.mark.sweep(3)
def test_lateness_that_no_word_could_hold(options):
    job = Job(timetable(long_line(4, 60)), runs=2, **options)
    assert max(worked(job)[0].arrivals) > 2 * LATEST
    assert_confirmed(job)


@pytest.mark.parametrize("job", [LARGE, replace(paper_job(), runs=3)], ids=["large", "small"])
@pytest.mark.parametrize(("run", "side", "field"), [(1, 0, "arrival"), (3, 1, "departure")])
@pytest.mark.sweep(4)
def test_what_is_confirmed_is_the_times_that_were_given(job, run, side, field):
    first, _, third = run_times(job)
    runs = {1: first, 3: third}
    assert confirm(job, runs) == (1, 3)
    runs[run][side][1] += 1
    emulator, model = clock(runs[run][side][1] - 1), clock(runs[run][side][1])
    said = f"run {run}, {job.timetable.describe(1)}: the {field} is {emulator} on the emulator"
    with pytest.raises(Fault, match=re.escape(f"{said} and {model} in the model")):
        confirm(job, runs)


@pytest.fixture
def large(pegasus):
    Path("large.txt").write_text(long_line(start=2900))
    Path("calls.txt").write_text("".join(f"{t} {s}\n" for t in range(1, 41) for s in (2, 6)))


def test_check_gives_what_run_gives(pegasus, large):
    job = "large.txt --runs 17 --histograms calls.txt --format json"
    checked = pegasus(f"check {job}")
    ours, model = json.loads(checked.stdout), json.loads(pegasus(f"run {job}").stdout)
    assert (ours["runs"], ours["histograms"]) == (model["runs"], model["histograms"])
    assert ours["agree"]
    assert (ours["orders"] > 1_000_000, model["orders"]) == (True, 0)
    assert "6,800 times and 80 histograms, which the machine worked out in" in checked.stderr


@pytest.mark.parametrize(
    ("old", "new", "options", "routine"),
    [
        ("changing_time 1 01", "changing_time 1 03", "", "Departure Time Routine"),
        ("maximum_stop 5 01", "maximum_stop 5 03", "", "Departure Time Routine"),
        ("meeting 4 60", "meeting 4 61", "", "Departure Time Routine"),
        ("6 1 01 ; ... and", "6 1 03 ;", "", "Departure Time Routine"),
        ("pre_train_arrived 1 63", "pre_train_arrived 1 62", "", "Train Searching Routine"),
        ("fixed_delay 6 00", "fixed_delay 6 02", "--fixed-delay 4", "running delay"),
        ("mean_delay 6 01", "mean_delay 6 03", "", "running delay"),
    ],
)
@pytest.mark.sweep(3)
def test_a_planted_fault_shows(pegasus, large, change, old, new, options, routine):
    change(old, new)
    said = pegasus(f"check large.txt --program mine {options}", 1).stdout
    assert said.startswith("The reference model differs")
    assert routine in said
    assert ("trial" in said) == (routine == "running delay")
    assert "pegasus debug" not in said  # which would refuse it


@pytest.mark.parametrize(
    "line",
    [
        "run large.txt --engine interpreter",
        "run large.txt --export out",
        "check large.txt --export out",
        "trace large.txt",
        "debug large.txt",
    ],
)
def test_what_needs_the_whole_on_the_machine_is_refused(pegasus, large, line):
    said = pegasus(line, 2).stderr
    assert "large.txt: the timetable has 40 trains, but the machine has room for 31" in said
    assert "Cut out a part" in said
    assert not Path("out").exists()


@pytest.mark.parametrize(
    ("old", "new", "trial"),
    [
        ("table_top 3 00", "table_top 3 01", "the paper's timetable"),
        ("31 7 40", "8 7 40", "one of the limits"),  # only a long chain of waits shows it
    ],
)
def test_a_fault_on_a_path_that_no_piece_takes_shows_in_a_trial(
    pegasus, large, change, old, new, trial
):
    change(old, new)
    Path("free.txt").write_text("".join(f"{n} 1 - 9.00\n{n} 2 9.30 -\n" for n in range(1, 40)))
    said = pegasus("check free.txt --program mine", 1).stdout
    assert re.search(f"no piece has differed, but a trial does: .*{trial}", said)
    assert "The first wrong step is in the Train Searching Routine" in said


@pytest.mark.slow
def test_a_fault_that_needs_more_runs_than_a_piece_has_shows_in_a_trial(pegasus, change):
    change("1 1 41 run_number 71", "1 1 41\n127 1 45\nrun_number 71")  # the run number wraps
    Path("free.txt").write_text("".join(f"{n} 1 - 9.00\n{n} 2 9.30 -\n" for n in range(1, 40)))
    said = pegasus("check free.txt --program mine --runs 130", 1).stdout
    assert "a trial does: the paper's timetable" in said
    assert "print run 128" in said


@pytest.mark.slow
def test_a_verdict_names_the_trials_of_a_sound_change(pegasus, large, change):
    change("an_hour: +60", "an_hour: +60\nspare: +1")
    assert "pieces, and on 1 trial job run whole." in pegasus("check large.txt").stdout
    assert "and on 114 trial jobs run whole." in pegasus("check large.txt --program mine").stdout


@pytest.mark.parametrize("job", [LARGE, replace(paper_job(), runs=3)], ids=["pieces", "whole"])
@pytest.mark.slow
def test_a_check_in_slices_has_the_same_verdict(job):
    check, slices = check_job(job, engine="interpreter", slice_orders=10_000), 0
    while check.advance():
        slices += 1
    assert slices > job.runs + len(job.histograms or ()) + 5
    assert check.verdict() == check_job(job, engine="interpreter").verdict()
    assert check.verdict().agree
