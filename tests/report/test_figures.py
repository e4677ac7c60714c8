from collections import Counter
from dataclasses import replace

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from jobs import jobs, timetable
from scipy.stats import binomtest

from pegasus.railway import model
from pegasus.railway.emulation import Emulation
from pegasus.railway.job import Job
from pegasus.railway.results import Run, TooLate
from pegasus.railway.samples import paper_job, paper_replay
from pegasus.report.answer import answer, cautions, percent
from pegasus.report.figures import for_report, gather, percentile, running_delays, wilson

JUNCTION = timetable("""
    1 1 --.-- 09.00
    1 2 09.20 09.25 2 0
    1 3 09.45 --.--
    2 4 --.-- 09.00
    2 2 09.20 --.--
""")


def figures_of(job):
    job = for_report(job)
    return gather(job, model.simulate(job))


def feeder_late_by(*minutes):
    delays = {run: {(2, 2): late} for run, late in enumerate(minutes, 1)}
    return figures_of(Job(JUNCTION, runs=len(minutes), delays=delays))


def test_the_emulator_finds_what_the_paper_found():
    """From a model's reading of the paper's damaged appendix."""
    job = for_report(paper_replay())
    figures = gather(job, Emulation(job).results())
    assert [each.missed for each in figures.connections] == [1, 0, 0, 0, 0, 0, 0, 0]
    call = figures.connections[0].call
    assert (call.train, call.station, call.pre_train) == (15, 27, 16)
    assert (figures.trains[0].call.train, figures.trains[0].call.station) == (16, 20)
    assert figures.worst_run.number == 1
    assert figures == figures_of(job)


@pytest.mark.parametrize(("late", "missed"), [(0, 0), (3, 0), (4, 1), (60, 1)])
def test_exactly_the_changing_time_keeps_a_connection(late, missed):
    (connection,) = feeder_late_by(late).connections  # train 1 waits until 09.28 at most
    assert (connection.missed, connection.slack) == (missed, 0)


@pytest.mark.parametrize(("stop", "missed"), [(3, 0), (2, 1)])
def test_a_meeting_train_that_starts_there_has_its_fictitious_arrival(stop, missed):
    table = timetable("1 1 09.00 09.05 2 0\n1 2 09.30 --.--\n2 1 --.-- 09.06\n2 3 09.30 --.--")
    figures = figures_of(Job(table, fixed_delay=0, compulsory_stop=stop))
    assert figures.connections[0].missed == missed


def test_own_and_passed_on_lateness():
    delays = {1: {(2, 2): 2, (1, 3): 5}, 2: {(1, 2): 6}}
    worst = figures_of(Job(JUNCTION, runs=2, delays=delays)).trains[0]
    # Run 1: held 2 minutes, then loses 5. Run 2: 6 late, and makes up 2 at the junction.
    assert (worst.call.train, worst.call.station) == (1, 3)
    assert (worst.mean, worst.own, worst.passed_on, worst.most) == (5.5, 4.5, 1, 7)


def test_a_train_held_where_it_starts_is_late_there():
    table = timetable("1 1 --.-- 09.00 2 1\n1 2 09.30 --.--\n2 2 --.-- 08.30\n2 1 09.00 --.--")
    first = figures_of(Job(table, fixed_delay=4)).calls[0]
    assert (first.event, first.mean, first.passed_on) == ("departure", 4, 4)


@settings(max_examples=60)
@given(jobs())
def test_any_job(job):
    job = for_report(job)
    try:
        results = list(model.simulate(job))
    except TooLate:
        assume(False)
    runs = [each for each in results if isinstance(each, Run)]
    assert [running_delays(run.calls) for run in runs] == list(model.running_delays(job))
    figures = gather(job, results)
    for each in figures.calls:
        assert 0 <= each.own <= each.mean <= each.most == each.percentile_95
        assert each.own + each.passed_on == pytest.approx(each.mean)
    assert all(sentence.endswith(".") for sentence in [*answer(figures), *cautions(figures)])


@given(st.lists(st.integers(0, 30), min_size=1, max_size=120))
def test_the_percentile_is_the_nearest_rank(values):
    assert percentile(Counter(values), 95) == sorted(values)[-(-95 * len(values) // 100) - 1]


@pytest.mark.parametrize(("count", "runs"), [(0, 1), (1, 1), (1, 4), (0, 999_999), (250, 1000)])
def test_the_interval_is_wilsons(count, runs):
    expected = binomtest(count, runs).proportion_ci(method="wilson")
    assert wilson(count, runs) == pytest.approx(tuple(expected))


@pytest.mark.parametrize("fixed", [{"fixed_delay": 1}, {"deviation": 0}])
def test_runs_that_are_all_the_same_have_no_interval_and_need_not_be_many(fixed):
    figures = figures_of(Job(JUNCTION, **fixed))
    assert figures.connections[0].interval is None
    assert list(cautions(figures)) == []


def test_the_histograms_are_of_last_arrivals_unless_asked_for():
    assert for_report(Job(JUNCTION)).histograms == ((1, 3), (2, 2))
    assert for_report(paper_job()).histograms == paper_job().histograms
    loop = timetable("1 1 --.-- 09.00\n1 2 09.10 09.15\n1 1 09.30 --.--")
    assert for_report(Job(loop)).histograms == ((1, 2),)


@pytest.mark.parametrize(
    ("minutes", "sentence"),
    [
        ((0, 0), "No connection was missed, out of 2."),
        ((0, 0), "Every train ran to time."),
        ((9, 0), "One connection in 2 was missed: from train 2 to train 1 at station 2."),
        ((9, 9, 0), "2 connections in 3 were missed, all from train 2 to train 1 at station 2."),
        ((9,), "Train 2 is most in need of retiming: at station 2 it was 9.0 minutes late."),
    ],
)
def test_the_answer(minutes, sentence):
    assert sentence in answer(feeder_late_by(*minutes))


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("09.20 09.21", "stops for less than the compulsory 3 minutes"),
        ("09.18 09.22 2 0", "allows less than 5 minutes to change from train 2"),
        ("09.10 09.15 2 1", "is due to leave before train 2 arrives to cross it"),
    ],
)
def test_lateness_that_is_built_in_is_traced_to_its_cause(line, cause):
    table = timetable(f"1 2 {line}\n1 3 09.45 --.--\n2 4 --.-- 09.00\n2 2 09.20 --.--")
    (caution,) = cautions(figures_of(Job(table, fixed_delay=0)))
    assert caution.endswith(f"train 1 at station 2 {cause}.")


def test_few_runs_get_a_caution():
    job = Job(JUNCTION, runs=99)
    assert "99 runs are too few" in next(cautions(figures_of(job)))
    assert list(cautions(figures_of(replace(job, runs=100)))) == []


def test_a_share_is_never_rounded_to_none_or_all():
    shares = [0, 0.0001, 0.004, 0.25, 0.996, 0.9999, 1]
    expected = ["0%", "under 0.1%", "0.4%", "25%", "99.6%", "over 99.9%", "100%"]
    assert list(map(percent, shares)) == expected
