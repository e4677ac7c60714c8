"""The warning for a block that is meant for the computing store, and is never read in."""

import warnings
from pathlib import Path

import pytest

from pegasus import assemble, assemble_text
from pegasus.shipped import PROGRAM

MAIN = ".routine main U0|{}|0 0 77|.routine Long U1-U2|" + "0 0 00|" * 16


def warned(make, *arguments):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        make(*arguments)
    return [str(each.message) for each in caught]


@pytest.mark.parametrize(
    ("reads", "last", "orders"),
    [
        ("long 1 72", "0 0 77", ["Long+1 2 72"]),
        ("long 1 72", "+10", ["Long+1 2 72"]),
        ("long 1 72|100 3 72 4", "0 0 77", ["Long+1 2 72"]),
        ("0 0 00", "0 0 77", ["Long 1 72", "Long+1 2 72"]),
        ("long 1 72", "", []),  # the block is empty
        ("long 1 72|2 2 72", "0 0 77", []),
        ("long 1 72|long 2 72 4", "0 0 77", []),
        ("0 1 72 4", "0 0 77", []),
    ],
)
def test_the_warning_gives_the_missing_order(reads, last, orders):
    source = (MAIN.format(reads) + last).replace("|", "\n")
    assert [each.split("add the order ")[1] for each in warned(assemble_text, source)] == orders


def test_a_routine_that_has_grown_is_warned_of_before_it_runs(pegasus):
    file = Path("program/railway/02-departure-time.peg")
    text = file.read_text().replace("departure_time U0-U2", "departure_time U0-U3")
    file.write_text(text.replace("compulsory:", "0 0 00\n" * 10 + "compulsory:"))
    said = pegasus("run tapes/meeting.txt --program program/railway", 1).stderr
    assert "warning: nothing reads in the block of 'departure_time' that has this line, U3" in said
    assert "add the order departure_time+3 3 72" in said


def test_no_shipped_program_is_warned_of():
    for path in [PROGRAM / "railway", PROGRAM / "loader.peg", *PROGRAM.glob("examples/*.peg")]:
        assert warned(assemble, path) == []
