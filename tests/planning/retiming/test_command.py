"""`pegasus retime` and `pegasus.retime`, as they are used."""

import json
import signal
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import pytest
from networks import compare, network

import pegasus as api
from pegasus.planning.retiming.constraints import Constraints
from pegasus.planning.retiming.options import RetimeOptions
from pegasus.planning.retiming.search import Search
from pegasus.railway.job import Job
from pegasus.railway.model import running_delays
from pegasus.shipped import TAPES

PAPER = "tapes/paper-timetable.txt"
# The Local has no time to spare at Birch, so the Flyer should run earlier.
NAMED = """train,station,arrival,departure,pre-train,direction
Flyer,Ash,,00:02,,
Flyer,Birch,00:20,,,
Local,Birch,,00:25,Flyer,meeting
Local,Cedar,00:40,,,
"""


def retimed(pegasus, line, status=0):
    return json.loads(pegasus(f"retime {line} --format json", status).stdout)


@pytest.mark.parametrize(("options", "asked"), [("", 0.10), ("--allow 3", 0.22)])
@pytest.mark.slow
def test_the_papers_gain_holds_under_another_seed(pegasus, options, asked):
    outcome = retimed(pegasus, f"{PAPER} -o new.txt {options}")
    new, old = map(api.read_timetable, ("new.txt", PAPER))
    score = compare(Job(new, runs=5000, seed=1), old).score
    assert min(outcome["gain"], 1 - score.new / score.old) > asked
    assert outcome["score"]["interval"][1] < 0
    assert outcome["confirmed_runs"] == list(range(1, 11))


@pytest.mark.slow
def test_the_suggested_report_gives_the_same_score(pegasus):
    Path("named.csv").write_text(NAMED)
    printed = pegasus("retime named.csv -o new.csv --miss-cost 40 --format json")
    suggested = printed.stderr.splitlines()[-1].split("pegasus ", 1)[1]
    pegasus(f"{suggested} --json both.json")
    stated, against = (
        json.loads(printed.stdout),
        json.loads(Path("both.json").read_text())["against"],
    )
    assert against["miss_cost"] == 40
    assert against["score"]["old"] == pytest.approx(stated["score"]["old"], abs=0.001)
    assert against["score"]["new"] == pytest.approx(stated["score"]["new"], abs=0.001)
    for key in ("destination_lateness", "punctuality"):
        assert against[key]["verdict"] == stated[key]["verdict"]
        assert against[key]["new"] == pytest.approx(stated[key]["new"])
    assert "plus 40 for each missed connection" in Path("report.html").read_text("utf-8")


@pytest.mark.slow
def test_rules_that_make_the_timetable_late_are_warned_of(pegasus):
    Path("named.csv").write_text(NAMED)
    warning = "Even with no running delay, 1 departure would be late"
    assert warning in pegasus("retime named.csv -o new.csv --changing-time 7").stderr
    assert warning not in pegasus("retime named.csv -o new.csv").stderr


def test_names_are_kept_and_a_train_may_go_back_past_midnight(pegasus):
    Path("named.csv").write_text(NAMED)
    printed = pegasus("retime named.csv --train Flyer --runs 100 -o new.csv")
    assert printed.stdout.splitlines()[:3] == [
        "Train Flyer  Old arr  Old dep  New arr  New dep  Moved",
        "  Ash                   00.02             23.57     -5",
        "  Birch        00.20             00.15              -5",
    ]
    assert "pegasus report new.csv --against named.csv --runs 10000" in printed.stderr
    assert (
        "Flyer,Ash,,23:57,,\nFlyer,Birch,00:15,,,\nLocal,Birch,,00:25"
        in Path("new.csv").read_text()
    )
    pegasus("check new.csv --runs 3")


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.slow
def test_it_repeats_exactly_and_python_gives_the_same(pegasus):
    outcome = retimed(
        pegasus, f"{PAPER} -o a.txt --runs 40 --seed 5 --delay-percent 20 --recovery 5"
    )
    retiming = api.retime(PAPER, runs=40, seed=5, delay_percent=20, recovery=5)
    assert retiming.timetable == api.read_timetable("a.txt") != retiming.old
    assert json.loads(json.dumps(retiming.as_json())) == outcome


def test_python_does_not_write_over_the_old_timetable(pegasus):
    Path("named.csv").write_text(NAMED)
    for given in ("named.csv", api.read_timetable("named.csv")):
        retiming = api.retime(given, trains="Flyer", runs=20)
        with pytest.raises(api.InputError, match="already uses this file"):
            retiming.write("named.csv")
    retiming.write("new.csv")
    assert Path("named.csv").read_text() == NAMED != Path("new.csv").read_text()


def test_the_search_sees_none_of_the_runs_that_measure_it(monkeypatch):
    job = Job(api.read_timetable(TAPES / "paper-timetable.txt"), runs=2000)
    search, seen = Search(job, Constraints(job, RetimeOptions()), 15, runs=30), set()
    draw = search._sample._delays.draw

    def watched(runs):
        seen.update(map(tuple, draw(runs).T.tolist()))
        return draw(runs)

    monkeypatch.setattr(search._sample._delays, "draw", watched)
    search.best(lambda step: None, lambda: bool(seen))
    assert len(seen) == 30
    assert seen.isdisjoint(map(tuple, running_delays(job)))


@pytest.mark.parametrize("options", ["--within 0", "--mean 0 --deviation 0 --compulsory-stop 0"])
def test_with_nothing_to_gain_the_times_are_left_alone(pegasus, options):
    Path("named.csv").write_text(NAMED)
    printed = pegasus(f"retime named.csv -o new.txt --runs 10 {options}").stdout
    assert "\nNo real gain was found, so the times are left alone." in printed
    assert api.read_timetable("new.txt") == api.read_timetable("named.csv")


@pytest.mark.slow
def test_a_gain_that_is_only_in_the_sample_is_not_taken(pegasus):
    """A timetable that is as good as can be is retimed to suit a single run."""
    Path("spare.txt").write_text(
        "1 1 --.-- 10.00\n1 2 10.10 10.15\n1 3 10.25 10.28\n1 4 10.38 --.--"
    )
    job = Job(api.read_timetable("spare.txt"), seed=5)
    assert (
        Search(job, Constraints(job, RetimeOptions()), 15, 1)
        .best(lambda step: None, lambda: False)
        .any()
    )
    outcome = retimed(pegasus, "spare.txt -o new.txt --runs 1 --seed 5")
    assert (outcome["gain"], outcome["moves"]) == (0, [])


def test_ctrl_c_keeps_the_best_so_far(pegasus, monkeypatch):
    steps = []
    handler = signal.getsignal(signal.SIGINT)  # a background job starts with it ignored

    @contextmanager
    def pressing(size, unit):
        def progress(step):
            if "search" in unit:
                steps.append(step)
                if step == 40:
                    signal.raise_signal(signal.SIGINT)

        yield progress

    monkeypatch.setattr("pegasus.cli.commands.progress_bar", pressing)
    outcome = retimed(pegasus, f"{PAPER} -o new.txt", status=130)
    assert max(steps) == 40
    assert outcome["interrupted"]
    assert outcome["gain"] > 0.05
    assert api.read_timetable("new.txt") != api.read_timetable(PAPER)
    assert signal.getsignal(signal.SIGINT) is handler


def test_nothing_is_written_unless_the_machine_agrees(pegasus, monkeypatch):
    monkeypatch.setattr("pegasus.railway.array_delays.generator_state", lambda seed, drawn: 1)
    assert "run 1" in pegasus(f"retime {PAPER} --within 0 -o new.txt", 1).stderr
    assert not Path("new.txt").exists()


def test_no_train_is_moved_past_the_machines_last_time(pegasus):
    Path("late.txt").write_text(
        "1 1 --.-- 09.30+\n1 2 09.50+ --.--\n\n2 2 --.-- 09.50+ 1 1\n2 3 10.00+ --.--\n"
    )
    outcome = retimed(pegasus, "late.txt -o new.txt --runs 10 --train 2 --mean 2 --deviation 0")
    assert [move["minutes"] for move in outcome["moves"]] == [2]


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.slow
def test_a_timetable_too_large_for_the_machine_is_confirmed_in_pieces(monkeypatch):
    calls = (replace(call, crossing=True) for call in network(4, trains=40, stations=9).calls)
    loose = {"crossing_margin": 0, "headway": 1, "double_track": True}  # it is too full for more
    retiming = api.retime(api.Timetable(tuple(calls)), runs=16, **loose)
    assert retiming.gain > 0.05
    assert len(retiming.confirmed_runs) > 1
    monkeypatch.setattr("pegasus.planning.retiming.outcome.MOST_CALLS_SHOWN", 100)
    monkeypatch.setattr("pegasus.planning.retiming.outcome.SOME_CALLS", 60)
    assert 0 < str(retiming).count("Old arr") < 20
    assert "that moved most. For them all, see times.csv" in str(retiming)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("-o new.txt --fixed-delay 0", "retiming needs random delays"),
        ("-o new.txt --delays tapes/paper-delays.csv", "retiming needs random delays"),
        ("-o new.txt --train 99", "has no train 99"),
        ("-o new.txt --within -1", "--within is -1, but must be a whole number from 0 to 120"),
        ("-o new.txt --miss-cost nan", "--miss-cost is nan, but must be a number from 0"),
        (f"-o {PAPER}", "already uses this file"),
        ("-o new.bin", "not written in this form"),
        ("-o nowhere/new.txt", "nowhere"),
    ],
)
def test_refusals_come_before_the_search(pegasus, monkeypatch, options, cause):
    monkeypatch.delattr(Search, "best")
    assert cause in pegasus(f"retime {PAPER} {options}", 2).stderr


@pytest.mark.parametrize(
    "options", [{"fixed_delay": 1}, {"within": 1.5}, {"allow": -1}, {"trains": ["Flyer"]}]
)
def test_python_refuses_them_too(options):
    with pytest.raises(ValueError, match=r"random delays|must be a whole number|no train 'Flyer'"):
        api.retime(TAPES / "paper-timetable.txt", **options)
