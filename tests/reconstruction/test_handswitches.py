from dataclasses import replace

import pytest

from pegasus import Tape
from pegasus.formats.samples import paper_job
from pegasus.railway.results import Run
from pegasus.reconstruction.emulation import Emulation
from pegasus.reconstruction.run import model_results

JOB = replace(paper_job(), runs=3)


def run_to(emulation, label, times=1):
    for _ in range(times):
        emulation.operator.run(1)
        while emulation.program.label_at(emulation.machine.place) != label:
            emulation.operator.run(1)


def test_h0_decides_about_the_run_that_is_being_worked_out():
    emulation = Emulation(JOB)
    for on in (False, True, False):
        run_to(emulation, "must_wait")  # in the middle of a run
        emulation.machine.set_switch(0, on)
        run_to(emulation, "end_of_run")
    expected = list(model_results(JOB))
    assert list(emulation.results()) == [expected[0], *expected[2:]]


@pytest.mark.parametrize("histograms", [JOB.histograms, None])
def test_h1_changed_late_has_no_effect(histograms):
    job = replace(JOB, histograms=histograms)
    emulation = Emulation(job)
    run_to(emulation, "run_begun")
    emulation.machine.set_switch(1, not emulation.machine.switch(1))
    assert list(emulation.results()) == list(model_results(job))


def test_h2_is_read_at_each_delay_and_does_not_advance_the_generator():
    job = replace(JOB, runs=1)
    emulation = Emulation(replace(job, fixed_delay=30))
    run_to(emulation, "marked")
    emulation.machine.set_switch(2, False)
    (ours, *_), (random, *_) = emulation.results(), model_results(job)
    first_random_delay = random.calls[1].arrival - random.calls[1].scheduled_arrival
    assert ours.calls[1].arrival == 1399 + 30
    assert ours.calls[2].arrival == 1439 + (1399 + 30 + 3 - 1425) + first_random_delay


def test_h3_is_read_at_the_start_of_each_run_and_overrides_h2():
    job = replace(JOB, fixed_delay=8)
    emulation = Emulation(job)
    emulation.operator.tapes.append(Tape.from_text("11 22 1\nL\n"))
    for on in (True, False):
        run_to(emulation, "must_wait")
        emulation.machine.set_switch(3, on)
        run_to(emulation, "end_of_run")
    runs = [each for each in emulation.results() if isinstance(each, Run)]
    assert [run.calls[1].arrival - 1399 for run in runs] == [8, 1, 8]


def test_with_nothing_to_print_the_program_stops():
    emulation = Emulation(replace(JOB, histograms=None, print_timetables=False))
    assert list(emulation.lines()) == []
    assert emulation.program.label_at(emulation.operator.run().place) == "nothing_to_print"
