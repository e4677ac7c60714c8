"""The debugger's commands take a timetable's own names and numbers, and show them."""

from pathlib import Path

import pytest

NAMED = """train,station,arrival,departure,pre_train,direction
Night Mail,Alder,,09.00,,
Night Mail,St. Ives,09.20,09.23,101,0
Night Mail,Cove/Quay,09.40,,,
101,Cove/Quay,,09.00,,
101,St. Ives,09.18,,,
"""


@pytest.fixture
def debug(pegasus):
    Path("t.csv").write_text(NAMED)
    return lambda script, status=0: pegasus("debug t.csv --fixed-delay 4", status, script)


@pytest.mark.parametrize("call", ["night mail/st. ives", '"Night Mail" "St. Ives"'])
def test_a_breakpoint_at_a_named_call(debug, call):
    said = debug(f'break {call}\ncontinue\nassert main == "Night Mail"\ntimetable').stdout
    assert "Breakpoint 1: train Night Mail at station St. Ives." in said
    assert "Night Mail/Cove/Quay" in said
    assert "101 meeting" in said


def test_watching_asserting_and_looking(debug):
    said = debug(
        "watch 101/cove/quay\ncontinue\nassert main == 101\nassert 101/St. Ives.arrival == 09.22\n"
        'word "101/st. ives"\ntimetable 101'
    ).stdout
    assert "the marker of train 101 at station Cove/Quay" in said
    assert "train 02 is 101\nstation 02 is St. Ives" in said
    assert "Night Mail/Alder" not in said


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("break night male/alder", "did you mean night mail?"),
        ("break 101/alder", "train 101 does not call at station alder"),
        ("timetable 7", "there is no train '7'"),
    ],
)
def test_a_name_that_is_not_there(debug, line, cause):
    assert cause in debug(line, 2).stderr


def test_an_error_quotes_a_name_as_it_was_typed(pegasus):
    said = pegasus("debug tapes/meeting.txt", 2, input="word ACTUAL\n").output
    assert "there is no word 'ACTUAL'" in said
