"""The narration says nothing false, whatever the program does."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import pytest
from examples import effort
from fact_checker import FactChecker
from faults.planting import faults_in
from hypothesis import given
from hypothesis import strategies as st
from jobs import jobs, timetable

from pegasus.railway.job import Job
from pegasus.railway.results import Fault
from pegasus.reconstruction.emulation import Emulation
from pegasus.reconstruction.narration.narrator import Detail
from pegasus.reconstruction.narration.trace import trace
from pegasus.reconstruction.program import changed_program, railway_program

DEPARTURE_FAULTS = faults_in(railway_program(), {"departure_time", "departure_exit"})
SEARCH_FAULTS = faults_in(railway_program(), {"train_search"})

# Train 7 is due to stand at station 5 from 14.00. Train 9 is due there at 14.10.
JUNCTION = """
07 04 --.-- 13.30 00 0
07 05 14.00 {out} 09 0
07 06 15.00 --.-- 00 0

09 08 --.-- 13.20 00 0
09 05 14.10 --.-- 00 0
L
"""
# Every rule decides somewhere, and one train waits for another that starts there.
EVERY_RULE = timetable("""
01 01 --.-- 09.00 00 0
01 02 09.20 09.25 02 0
01 03 09.45 09.47 03 1
01 04 10.10 10.40 03 0
01 05 11.00 --.-- 00 0

02 06 --.-- 08.40 00 0
02 07 08.57 08.58 00 0
02 02 09.20 09.30 04 0
02 01 09.50 --.-- 00 0

03 05 09.20 09.30 00 0
03 03 10.00 10.05 01 1
03 04 10.25 --.-- 00 0

04 02 --.-- 09.50 00 0
04 07 10.00 --.-- 00 0
L
""")


def checked_narration(job, program=None):
    """Return the text of each event, having checked it against the machine as it then stood."""
    emulation, told = Emulation(job, program), []
    checker = FactChecker(emulation)
    while emulation.operator.loaded < 2:  # the program tape is read sooner with no narrator
        emulation.operator.run(500)
    with suppress(Fault):
        for event in trace(emulation, Detail.WORDS):
            if not told:  # the tapes have been read, and a faulty program may now loop
                emulation.budget = emulation.machine.orders + 25_000
            told.append(event.text)
            checker.check(event.text)
    return told


@effort(0.4)
@given(
    st.sampled_from(DEPARTURE_FAULTS),
    jobs() | st.builds(Job, st.just(EVERY_RULE), fixed_delay=st.integers(0, 12)),
)
def test_nothing_false_is_said_of_a_faulty_departure_time_routine(fault, job):
    checked_narration(replace(job, runs=1), fault.within(railway_program()))


@effort(0.15)
@given(st.sampled_from(SEARCH_FAULTS))
def test_nothing_false_is_said_of_a_faulty_train_searching_routine(fault):
    checked_narration(Job(EVERY_RULE, fixed_delay=3), fault.within(railway_program()))


@effort(0.1)
@given(jobs())
def test_our_own_program_is_never_said_to_differ(job):
    assert not [text for text in checked_narration(job) if "program" in text or "running" in text]


def told_of_junction(out, program=None):
    job = Job(timetable(JUNCTION.format(out=out)), fixed_delay=0)
    return "\n".join(checked_narration(job, changed_program(program)))


def test_a_sum_that_the_program_gets_wrong_is_given_with_the_programs_own_value(change):
    change("maximum_stop 5 01", "maximum_stop 5 03")
    told = told_of_junction("14.04", "mine")
    assert "arrival 14.00 plus m=8 is 14.08. The program has 13.52: its rule differs" in told
    assert "14.04, on time: the program's rule differs from the paper's, which gives 14.08." in told


@pytest.mark.parametrize(("out", "kept"), [("14.30", True), ("14.15", True), ("14.14", False)])
def test_a_connection_is_kept_by_a_long_booked_stop(out, kept):
    told = told_of_junction(out)
    assert (f"The train stands until {out}, so the connection is kept." in told) == kept
    assert ("is too late" in told) != kept
    assert f"Train 7 leaves at {out}, on time: the schedule decides." in told


def test_a_right_answer_to_another_rule_is_told_as_another_rule(pegasus):
    """Here m is counted from the meeting train's scheduled arrival."""
    source = Path("program/railway/02-departure-time.peg")
    rule = "1 4 00\nSCHEDULED 70 3\nABOVE_ARRIVAL 1 52\nTIME_DOWN 1 53\n1 5 00\n4 1 00\n"
    text = source.read_text().replace("departure_time U0-U2", "departure_time U0-U3")
    text = text.replace("+2 2 72\n", "+2 2 72\ndeparture_time+3 3 72\n")
    source.write_text(text.replace("\nmeeting:\n", f"\nmeeting:\n{rule}"))
    told = told_of_junction("14.04", "program/railway")
    assert "so the connection is kept. The program has 14.15: its rule differs" in told
    assert "Train 7 leaves at 14.15, 11 minutes late: the program's rule differs" in told
    assert "too late" not in told


@pytest.mark.parametrize(
    ("old", "new", "sentence"),
    [
        ("train: 1 7 03", "train: 1 7 01", "leaves at 13.58, 3 minutes early:"),
        ("SIGN 1 06", "0 1 06", "comes to marked, but train 7 at station 4 has no marker."),
        ("departure_too_late 1 62", "departure_too_late 1 63", "Train 7 would leave at 13.30"),
        ("6 2 00", "2 2 00", "comes to must_wait, but the search does not turn to train 9."),
        ("fixed_delay 6 00", "maximum_stop 6 00", "The running delay on the way to station 5 is 8"),
        ("maximum_stop 5 01", "maximum_stop 5 11", "stop (m is 848, but 8 on the drum)"),
    ],
)
def test_other_faults_are_told_as_they_are(change, old, new, sentence):
    change(old, new)
    assert sentence in told_of_junction("14.01", "mine")


def test_markers_are_not_said_to_be_cleared_before_they_are():
    told = checked_narration(Job(timetable(JUNCTION.format(out="14.04")), runs=2))
    assert [text for text in told if text.startswith("Run")] == [
        "Run 1 begins. Every marker is cleared.",
        "Run 2 begins. It has 5 markers to clear.",
    ]
