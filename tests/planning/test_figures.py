from dataclasses import replace
from itertools import islice

import numpy as np
import pytest
from examples import effort
from hypothesis import assume, given
from hypothesis import strategies as st
from jobs import jobs, timetable
from networks import network
from scipy.stats import ttest_1samp

from pegasus.formats.samples import paper_job, paper_replay
from pegasus.planning import percentiles
from pegasus.planning.connections import close_waits
from pegasus.planning.display import percent, percent_range
from pegasus.planning.figures import for_report
from pegasus.planning.percentiles import Percentiles
from pegasus.planning.report.answer import answer, cautions, confirmation
from pegasus.planning.report.gathering import gather
from pegasus.railway import arrays, model
from pegasus.railway.job import Job
from pegasus.railway.tabulate import tabulate
from pegasus.railway.timetable import Timetable
from pegasus.reconstruction.limits import TooLate
from pegasus.reconstruction.run import model_results

JUNCTION = timetable("""
    1 1 --.-- 09.00
    1 2 09.20 09.25 2 0
    1 3 09.45 --.--
    2 4 --.-- 09.00
    2 2 09.20 --.--
""")


def figures_of(job, **options):
    return gather(job, "model", **options).figures


def feeder_late_by(*minutes, **options):
    delays = {run: {(2, 2): late} for run, late in enumerate(minutes, 1)}
    return figures_of(Job(JUNCTION, runs=len(minutes), delays=delays), **options)


def test_the_emulator_finds_what_the_paper_found():
    """From a language model's reading of the paper's damaged appendix."""
    job = for_report(paper_replay())
    figures = gather(job, "interpreter").figures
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


def plainly(job, run):
    """The lateness of each call that has any, in one of the plain model's runs."""
    for at, times in enumerate(run.calls):
        if job.timetable.is_first(at) and times.departure is not None:
            yield times.departure - times.scheduled_departure
        elif times.arrival is not None:
            yield max(0, times.arrival - times.scheduled_arrival)


@effort(0.6)
@given(jobs(), st.sampled_from([0, 0, 30]))
def test_any_job_has_the_plain_models_figures(job, recovery):
    job = for_report(replace(job, recovery=recovery))
    try:
        results = list(model_results(job))
    except TooLate:
        assume(False)
    runs, figures = results[: job.runs], figures_of(job)
    assert figures.histograms == results[job.runs :]
    assert figures.worst_run in runs

    free = Timetable(tuple(replace(call, pre_train=0) for call in job.timetable.calls))
    alone = map(model.Model(replace(job, timetable=free)).times, model.running_delays(job))
    own = [list(plainly(job, run)) for run in islice(tabulate(job, alone), job.runs)]
    late = np.array([list(plainly(job, run)) for run in runs])
    assert [each.mean for each in figures.calls] == pytest.approx(late.mean(axis=0))
    assert [each.own for each in figures.calls] == pytest.approx(np.mean(own, axis=0))
    assert [each.most for each in figures.calls] == late.max(axis=0).tolist()
    assert all(each.most == each.percentile_95 for each in figures.calls)

    def misses(run, at, call):
        other = run.calls[job.timetable.index[call.pre_train, call.station]]
        came = other.arrival
        if came is None:
            came = other.scheduled_departure - job.compulsory_stop
        return run.calls[at].departure < came + job.changing_time

    meetings = [(at, c) for at, c in enumerate(job.timetable.calls) if c.waits and not c.crossing]
    missed = [sum(misses(run, *each) for run in runs) for each in meetings]
    assert [each.missed for each in figures.connections] == sorted(missed, reverse=True)
    passed_on = sum(each.passed_on for each in figures.calls)
    assert sum(each.passed_on for each in figures.waits) == pytest.approx(passed_on)
    assert all(sentence.endswith(".") for sentence in [*answer(figures), *cautions(figures)])


def test_the_size_of_a_batch_changes_nothing(monkeypatch):
    job = Job(network(3, trains=50, stations=12), runs=60, delay_percent=40, recovery=10)
    whole = figures_of(job)
    monkeypatch.setattr(arrays, "MOST_RUNS", 7)
    monkeypatch.setattr(percentiles, "BLOCK", 16)
    parts = figures_of(job)
    assert parts.punctuality.interval == pytest.approx(whole.punctuality.interval)
    assert replace(parts, punctuality=None) == replace(whole, punctuality=None)
    assert parts.punctuality.by_train == whole.punctuality.by_train


@given(st.lists(st.integers(0, 30) | st.integers(0, 3000), min_size=1, max_size=300), st.data())
def test_the_percentile_is_the_nearest_rank(values, data):
    counts, size = Percentiles(2, len(values)), data.draw(st.integers(1, 50))
    for start in range(0, len(values), size):
        counts.add(np.array([values[start : start + size]]) * [[1], [0]])
    assert counts.at(95) == [sorted(values)[-(-95 * len(values) // 100) - 1], 0]


@pytest.mark.parametrize(("within", "share"), [(0, 5 / 9), (3, 7 / 9), (5, 8 / 9), (6, 1)])
def test_punctuality_counts_an_arrival_that_is_just_so_late(within, share):
    # Train 2 is 0, 5 and 6 late, and so train 1 is 0, 3 and 3 late at its second arrival.
    found = feeder_late_by(0, 5, 6, punctual=within).punctuality
    assert (found.arrivals, found.share) == (3, pytest.approx(share))
    assert found.by_train[1] == pytest.approx(1 if within else 4 / 6)
    assert found.at_destinations == pytest.approx((9 * share - 3) / 6)


def test_the_interval_of_punctuality_takes_a_run_for_one_sample():
    minutes = [0, 9, 0, 0, 7, 1, 2, 30, 0, 0, 6, 0] * 100
    expected = ttest_1samp([2 / 3 if m > 5 else 1 for m in minutes], 0).confidence_interval()
    assert feeder_late_by(*minutes).punctuality.interval == pytest.approx(expected, abs=3e-4)


def test_lateness_is_put_down_to_the_wait_that_last_held_the_train():
    table = timetable("""
        1 1 --.-- 09.00 2 1
        1 2 09.10 09.13 3 1
        1 3 09.20 09.25
        1 4 09.30 --.--
        2 2 --.-- 08.50
        2 1 09.00 --.--
        3 5 --.-- 09.00
        3 2 09.13 --.--
    """)
    # Run 1: train 1 is 4, 4, 4 and 2 late. Run 2: 4 and 4, and then it is held again: 10 and 8.
    delays = {1: {(2, 1): 4}, 2: {(2, 1): 4, (3, 2): 10}}
    found = figures_of(Job(table, runs=2, delays=delays)).waits
    assert [(k.call.pre_train, k.share, k.minutes, k.passed_on) for k in found] == [
        (2, 1, 4, (14 + 8) / 2),
        (3, 0.5, 3, 18 / 2),
    ]


def test_with_recovery_lateness_is_from_the_users_times_and_never_below_0():
    table = timetable("1 1 --.-- 09.00\n1 2 09.40 --.--")  # 10% is a margin of 4 minutes
    delays = {1: {}, 2: {(1, 2): 4}, 3: {(1, 2): 10}}
    figures = gather(Job(table, runs=3, delays=delays, recovery=10), "interpreter").figures
    arrival = figures.calls[1]
    assert (arrival.scheduled, arrival.mean, arrival.own, arrival.most) == (580, 2, 2, 6)
    assert figures.histograms[0].cells[:3] == [2, 0, 1]


@pytest.mark.parametrize(
    ("runs", "words"),
    [
        ([1], "run 1"),
        ([1, 1700], "runs 1 and 1,700"),
        ([1, 2, 3, 4], "runs 1 to 4"),
        ([1, 2, 3, 9], "runs 1 to 3 and 9"),
    ],
)
def test_the_confirmed_runs_in_words(runs, words):
    assert f" in {words}. " in confirmation(runs)


@pytest.mark.parametrize("fixed", [{"fixed_delay": 1}, {"deviation": 0}, {"delay_percent": 0}])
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
        ((9, 0), "Punctuality: 83% of arrivals were no more than 5 minutes late."),
        ((9,), "The most was passed on where train 1 waits for train 2 at station 2."),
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


def test_delays_that_swamp_a_timetable_get_a_caution():
    assert "try --delay-percent" in next(cautions(figures_of(Job(JUNCTION, fixed_delay=31))))
    assert list(cautions(figures_of(Job(JUNCTION, fixed_delay=30)))) == []


def test_a_share_is_never_rounded_to_none_or_all():
    shares = [0, 0.0001, 0.004, 0.25, 0.996, 0.9999, 1]
    expected = ["0%", "under 0.1%", "0.4%", "25%", "99.6%", "over 99.9%", "100%"]
    assert list(map(percent, shares)) == expected
    assert percent(0.99996, 2) == "over 99.99%"
    assert percent(5.561, 1) == "556%"  # a rise may be of any size


@pytest.mark.parametrize(
    ("interval", "text"),
    [
        ((0.356, 0.494), "35% to 50%"),
        ((0.99991, 1), "99.991% to 100%"),
        ((0.99401, 0.99449), "99.401% to 99.449%"),
        ((0, 0.0038), "0% to 0.38%"),
    ],
)
def test_an_interval_is_rounded_outwards(interval, text):
    assert percent_range(interval) == text


@pytest.mark.parametrize(
    ("first", "second", "words"),
    [
        (9, 8, "Train 1 is most in need of retiming"),
        (20, 19, "No train stands out. The latest, train 1 at station 2, was 20.0 minutes late"),
        (3, 3, "No train stands out."),
    ],
)
def test_a_train_is_singled_out_only_if_it_is_well_ahead(first, second, words):
    table = timetable("1 1 --.-- 09.00\n1 2 09.20 --.--\n2 3 --.-- 09.00\n2 4 09.20 --.--")
    job = Job(table, delays={1: {(1, 2): first, (2, 4): second}})
    assert answer(figures_of(job))[1].startswith(words)


@pytest.mark.parametrize("runs", [1, 10])
def test_chance_seldom_singles_out_one_of_several_like_trains(runs):
    table = timetable("".join(f"{n} 1 --.-- 0{n}.00\n{n} 2 0{n}.20 --.--\n" for n in range(1, 6)))
    said = [answer(figures_of(Job(table, runs=runs, seed=seed)))[1] for seed in range(40)]
    assert sum("most in need" in each for each in said) <= 2


def test_only_crossings_that_hold_a_train_are_said_to_matter():
    table = timetable("""
        1 1 --.-- 09.00 2 1
        1 2 09.10 --.--
        2 2 --.-- 08.49
        2 1 08.59 --.--
        3 2 --.-- 11.00 1 1
        3 1 11.10 --.--
    """)
    said = "Crossings close enough to matter, by holding a train in 1% of runs or more: 1 of 2."
    assert said in answer(figures_of(Job(table, runs=200)))
    assert list(close_waits(table)) == ["Crossings with 10 minutes or less to spare: 1."]
