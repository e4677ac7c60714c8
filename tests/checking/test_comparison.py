from dataclasses import replace

import pytest
from examples import effort
from hypothesis import given
from jobs import cross_check, jobs, timetable

import pegasus
from pegasus.checking.campaign.generating import largest_job
from pegasus.checking.comparison import compare
from pegasus.formats.samples import paper_job, paper_replay
from pegasus.railway.job import Job
from pegasus.railway.results import Fault, Run
from pegasus.reconstruction.emulation import Emulation
from pegasus.reconstruction.limits import TooLate
from pegasus.reconstruction.printout import lay_out
from pegasus.reconstruction.program import RailwayProgram
from pegasus.reconstruction.run import model_results


def printout(lines):
    printed = []
    try:
        printed += lines
    except TooLate as fault:
        printed.append(str(fault))
    return printed


@effort(3)
@given(jobs())
def test_the_emulator_and_the_model_print_the_same(job):
    assert printout(Emulation(job).lines()) == printout(lay_out(model_results(job), job.timetable))


@pytest.mark.slow
def test_the_largest_job():
    run, *histograms = cross_check(largest_job())
    assert (len(run.calls), len(histograms)) == (961, 64)


# Each expectation is worked out from the rules, so these check the model as well.
@pytest.mark.parametrize(
    ("text", "options", "times"),
    [
        pytest.param(
            "1 1 --.-- 23.53\n1 2 00.04 00.06\n1 3 00.20 --.--",
            {"fixed_delay": 5},
            [(None, 1433), (9, 12), (31, None)],
            id="a plain time after midnight",
        ),
        pytest.param(
            "31 31 --.-- 00.01\n31 1 00.10 --.--\n1 31 --.-- 00.00 31 0",
            {"fixed_delay": 0},
            [(None, 1), (10, None), (None, 3)],
            id="a negative fictitious arrival, and train and station 31",
        ),
        pytest.param(
            "1 1 --.-- 01.00\n1 2 01.10 01.13 2 1\n2 3 --.-- 01.00\n2 2 01.20 01.23 1 1",
            {"fixed_delay": 1},
            [(None, 60), (71, 81), (None, 60), (81, 84)],
            id="two trains that wait for each other",
        ),
        pytest.param(
            "3 1 --.-- 01.00 2 1\n2 2 --.-- 01.00 1 1\n2 1 01.10 --.--\n"
            "1 3 --.-- 01.00\n1 2 01.10 --.--",
            {"fixed_delay": 2},
            [(None, 84), (None, 72), (84, None), (None, 60), (72, None)],
            id="a chain of pre-trains, listed last first",
        ),
        pytest.param(
            "1 1 01.00 01.03 2 0\n2 2 --.-- 01.00\n2 1 01.30 --.--",
            {"fixed_delay": 0},
            [(60, 68), (None, 60), (90, None)],
            id="a lost connection still costs the maximum stop",
        ),
        pytest.param(
            "1 1 --.-- 01.00\n1 2 01.10 01.13\n1 1 01.20 --.--\n2 1 --.-- 00.50 1 1",
            {"fixed_delay": 9},
            [(None, 60), (79, 82), (98, None), (None, 57)],
            id="a pre-train that calls twice counts at its first call",
        ),
        pytest.param(
            "1 1 --.-- --.--\n2 1 --.-- 01.00\n2 2 01.10 --.-- 9 1",
            {"fixed_delay": 0},
            [(None, None), (None, 60), (70, None)],
            id="a train with no times, and a pre-train at a terminus",
        ),
        pytest.param(
            "1 1 --.-- 09.00+\n1 2 10.00+ 10.03+",
            {"fixed_delay": 3},
            [(None, 1980), (2043, 2046)],
            id="the latest time that there is",
        ),
    ],
)
def test_the_rules(text, options, times):
    (run,) = cross_check(Job(timetable(text), **options))
    assert [(call.arrival, call.departure) for call in run.calls] == times


def test_a_chain_through_all_31_trains_is_no_circle():
    text = "".join(
        f"{train} {train} --.-- 01.00 {(train + 1) % 32} 1\n{train} {train - 1 or 31} 01.01 --.--\n"
        for train in range(1, 32)
    )
    (run,) = cross_check(Job(timetable(text), fixed_delay=0))
    assert run.calls[0].departure == 90


@pytest.mark.parametrize(
    ("late", "cell"), [(0, 0), (1, 1), (4, 1), (248, 62), (249, 63), (900, 63)]
)
def test_histogram_cells(late, cell):
    table = timetable("1 1 --.-- 01.00\n1 2 01.10 --.--")
    _, histogram = cross_check(Job(table, ((1, 2),), delays={1: {(1, 2): late}}))
    assert histogram.cells.index(1) == cell


@pytest.mark.parametrize("engine", [model_results, lambda job: Emulation(job).results()])
@pytest.mark.parametrize(("delay", "verb"), [(4, "leave"), (7, "reach"), (2046, "reach")])
def test_a_time_past_the_limit_names_the_call_and_the_run(engine, delay, verb):
    table = timetable("2 2 --.-- 01.00\n1 1 --.-- 09.00+\n1 2 10.00+ 10.03+")
    with pytest.raises(
        TooLate, match=rf"t.txt:3: in run 2, train 1 would {verb} station 2.*10.06\+"
    ):
        list(engine(Job(table, runs=2, delays={2: {(1, 2): delay}})))


def test_the_first_difference_is_the_first_in_the_order_of_processing():
    job = paper_replay()
    results = list(model_results(job))
    for key in ((15, 27), (16, 28)):  # 15 is listed first, but has to wait for 16
        position = job.timetable.index[key]
        results[1].calls[position] = results[1].calls[position]._replace(departure=600)
    assert list(compare(job, results))[-1][1].message == (
        "run 2, train 16 at station 28:"
        " the departure is 10.00 on the emulator and 23.53 in the model"
    )


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda results: results[:-1], "the emulator ends; the model goes on to the histogram"),
        (lambda results: [*results, results[-1]], "; the model ends"),
        (lambda results: [Run(2, results[0].calls), *results[1:]], "goes on to print run 2"),
        (lambda results: [*results[:-1], results[-1]._replace(cells=[7] * 64)], "row 0 counts 7"),
    ],
)
def test_other_differences(spoil, message):
    job = paper_job()
    assert message in list(compare(job, spoil(list(model_results(job)))))[-1][1].message


def test_a_program_that_loops_is_cut_off():
    emulation = Emulation(
        replace(paper_job(), runs=1),
        RailwayProgram.of(pegasus.assemble_text("loop: loop 0 60\nrun_number: +0\nTABLE = 1032")),
    )
    with pytest.raises(Fault, match="makes no headway"):
        list(emulation.results())
