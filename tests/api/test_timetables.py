"""read_timetable, simulate and check."""

import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from jobs import long_line

from pegasus import Fault, InputError, check, read_timetable, simulate
from pegasus.railway import arrays

PAPER = "tapes/paper-timetable.txt"


@pytest.mark.parametrize("engine", ["auto", "model", "interpreter"])
@pytest.mark.parametrize(
    "options",
    [{"runs": 3, "seed": 7}, {"delays": "tapes/paper-delays.csv"}, {"delay_percent": 12.5}],
)
def test_simulate_gives_what_run_gives(pegasus, engine, options):
    flags = " ".join(f"--{name.replace('_', '-')} {value}" for name, value in options.items())
    printed = json.loads(pegasus(f"run {PAPER} {flags} --format json").stdout)["runs"]
    runs = simulate(read_timetable(PAPER), engine=engine, **options)
    assert runs.arrivals.tolist() == [[call["arrival"] for call in run] for run in printed]
    assert runs.departures.tolist() == [[call["departure"] for call in run] for run in printed]
    every = tuple(range(1, len(printed) + 1))
    assert runs.confirmed_runs == {"auto": (1,), "model": ()}.get(engine, every)


@pytest.mark.parametrize("engine", ["model", "interpreter"])
def test_an_early_train_is_not_late(pegasus, engine):
    Path("t.txt").write_text("1 1 --.-- 09.00 0 0\n1 2 09.50 09.55 0 0\n1 3 10.05 --.-- 0 0\nL")
    runs = simulate("t.txt", engine=engine, fixed_delay=2, recovery=10)
    assert runs.arrivals.tolist() == [[None, 587, 606]]
    assert runs.lateness.tolist() == [[None, 0, 1]]


def test_auto_refuses_times_that_the_machine_does_not_give(pegasus, monkeypatch):
    def wrong(job, truly=arrays.batches):
        return (batch._replace(departures=batch.departures + 1) for batch in truly(job))

    monkeypatch.setattr(arrays, "batches", wrong)
    with pytest.raises(Fault, match=r"23\.00 on the emulator and 23\.01 in the model"):
        simulate(PAPER)


def test_a_large_timetable(pegasus):
    Path("large.txt").write_text(long_line())
    runs = simulate("large.txt", runs=np.int64(2), seed=np.uint32(2**32 - 1))
    assert (runs.arrivals.shape, runs.confirmed_runs) == ((2, 240), ())
    assert "pieces" in check("large.txt", recovery=5, delay_percent=20).message
    with pytest.raises(InputError, match="room for 31"):
        simulate("large.txt", engine="interpreter")


def test_check_of_a_changed_program(pegasus):
    assert check(PAPER, runs=4, program="program/railway").agree is True
    source = Path("program/railway/02-departure-time.peg")
    source.write_text(source.read_text().replace("changing_time 1 01", "changing_time 1 03"))
    verdict = check(PAPER, runs=4, program="program/railway")
    assert not verdict
    assert verdict.agree is False
    assert "The first wrong step is in the Departure Time Routine" in verdict.message


@pytest.mark.parametrize(
    "call", [check, simulate, lambda *a, **k: simulate(*a, engine="interpreter", **k)]
)
def test_a_time_that_no_word_can_hold(pegasus, call):
    with pytest.raises(Fault, match=r"after 10\.06\+"):
        call(PAPER, fixed_delay=255, compulsory_stop=255)


@pytest.mark.parametrize(
    ("options", "error", "said"),
    [
        ({"runs": 0}, ValueError, "runs is 0, but must be a whole number from 1 to 999,999"),
        ({"runs": 10**400}, ValueError, "must be a whole number"),
        ({"mean": 2.5}, ValueError, "mean is 2.5"),
        ({"seed": None}, ValueError, "seed is None"),
        ({"recovery": "5"}, ValueError, "must be a number from 0 to 100"),
        ({"delay_percent": 5, "fixed_delay": 0}, ValueError, "cannot be used with"),
        ({"engine": "fast"}, ValueError, "engine is 'fast'"),
        ({"sead": 1}, TypeError, "'sead' is not a job option"),
        ({"delays": "none.csv"}, InputError, "none.csv"),
    ],
)
@pytest.mark.parametrize("function", [simulate, check])
def test_a_bad_option(pegasus, function, options, error, said):
    with pytest.raises(error, match=said):
        function(PAPER, **options)


def test_the_readers_warnings_are_pythons(pegasus):
    Path("t.csv").write_text("train,station,arrival,departure\n1,1,,09:00:30\n1,2,09:20,\n")
    with pytest.warns(UserWarning, match="t.csv"):
        read_timetable("t.csv")


def test_a_mean_that_has_no_effect_is_warned_of():
    with pytest.warns(UserWarning, match="no effect"):
        simulate(PAPER, delay_percent=5, mean=3, engine="model")


def test_a_timetable_is_shown_in_one_line():
    assert repr(read_timetable(PAPER)).endswith(".txt': 7 trains, 10 stations, 25 calls>")


def test_numpy_is_not_imported_until_it_is_needed(pegasus):
    code = f"import pegasus, sys; assert pegasus.check({PAPER!r}); sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
