"""A mangled file gives a result or our own error, and never loses a line in silence."""

import re
from contextlib import suppress

import pytest
from examples import effort
from hypothesis import given
from hypothesis import strategies as st
from saving import mangled, unzipped, workbook, zipped

from pegasus import InputError, Tape
from pegasus.computer.assembler.assemble import assemble_text
from pegasus.computer.tape.files import as_text
from pegasus.reconstruction.loading import load_delays, load_histograms, load_timetable

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")  # the errors are the subject

TEXT = "1 1 --.-- 23.50 0 0\n1 2 23.58 00.03+ 2 1\n1 3 00.20 --.-- 0 0\n2 3 - 23.40\n2 2 23.55 -\n"
TIMETABLE = load_timetable(TEXT.encode(), "t")
HEADER = "train station arrival departure pre-train direction\n"
SHEET = [line.split() for line in (HEADER + TEXT).splitlines()]
PARTS = {name: part for name, part in unzipped(workbook(SHEET)).items() if "docProps" not in name}


def saved(text):
    forms = [text.replace(" ", divider).encode() for divider in " ,;\t"]
    forms += [text.encode("utf-16"), bytes(Tape.from_text(text.upper()))]
    return st.sampled_from(forms).flatmap(mangled)


def outcome(reader, data, *timetable):
    """What was read, or None if it was refused. Whatever is said is safe on a terminal."""
    said, result = [], None
    try:
        result = reader(data, "f", *timetable, said.append)
    except InputError as error:
        said += error.problems
    assert said or result is not None
    assert all(each.file == "f" and each.cause.isprintable() for each in said)
    return result


@effort(4)
@given(saved(TEXT) | saved(HEADER + TEXT + "L\n"))
def test_timetables(data):
    if timetable := outcome(load_timetable, data):
        assert load_timetable(timetable.text().encode(), "again") == timetable
        lines = enumerate(as_text(data, "f").split("\n"), 1)
        with_times = {number for number, line in lines if re.match(r"\d\W\d\W.*\d\.\d\d", line)}
        assert with_times <= {call.line for call in timetable.calls}


@effort(2)
@given(saved("train station\n1 2\n1 3\n2 2\nL\n"))
def test_histogram_lists(data):
    assert {*(outcome(load_histograms, data, TIMETABLE) or ())} <= {(1, 2), (1, 3), (2, 2)}


@effort(2)
@given(saved("run train station minutes\n1 1 2 5\n2 2 2 15\n"))
def test_delays(data):
    for run, listed in (outcome(load_delays, data, TIMETABLE) or {}).items():
        assert run > 0
        assert listed.keys() <= {(1, 2), (1, 3), (2, 2)}


@pytest.mark.parametrize("part", [None, "xl/worksheets/sheet1.xml", "xl/workbook.xml"])
@effort(0.5)
@given(data=st.data())
def test_workbooks(part, data):
    damaged = data.draw(mangled(PARTS[part] if part else zipped(PARTS)))
    if timetable := outcome(load_timetable, zipped(PARTS | {part: damaged}) if part else damaged):
        assert load_timetable(timetable.text().encode(), "again") == timetable


@effort(2)
@given(
    mangled(b'TAPE = 16\n9 1 40 ; nine\nagain: TAPE 1 10\nagain 1 67\n0 0 77\n+0.5\n.text "A"\n')
)
def test_assembler_source(data):
    with suppress(InputError):
        assert assemble_text(as_text(data, "f")).blocks
