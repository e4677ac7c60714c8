"""Any name or whole number, in every file of a job, and timetables of any size."""

import re

import pytest
from examples import effort
from hypothesis import given
from hypothesis import strategies as st
from saving import workbook

from pegasus import InputError
from pegasus.formats.lists import read_delays, read_histograms
from pegasus.formats.timetables import read_timetable, write_timetable
from pegasus.railway.names import Names
from pegasus.railway.timetable import Call, Timetable

NAMED = """\
Night Mail,Oak,,22:00,,
Night Mail,Elm Road,22:20,22:25,1,meeting
Night Mail,2,22:45,,,
1,Ash #2,,21:40,,
1,Elm Road,22:18,22:30,9Z99,crossing
1,Oak,22:50,,,
9Z99,Elm Road,22:28,,,
"""
HEADER = "Train,Station,Arrival,Departure,Pre-train,Direction\n"
TIMETABLE = read_timetable(HEADER + NAMED, "t")


def naming(timetable):
    return (
        timetable.calls,
        timetable.train_names,
        timetable.station_names,
        timetable.train_names.unnumbered,
        timetable.station_names.unnumbered,
        timetable.names_in_cells,
    )


def refusal(reader, text, *timetable):
    with pytest.raises(InputError) as error:
        reader(text, "f", *timetable)
    (problem,) = error.value.problems
    return str(problem)


def test_a_name_takes_the_lowest_number_that_the_file_does_not_use():
    assert TIMETABLE.train_names == {2: "Night Mail", 3: "9Z99"}
    assert TIMETABLE.station_names == {1: "Oak", 3: "Elm Road", 4: "Ash #2"}
    assert (TIMETABLE.train_names.unnumbered, TIMETABLE.station_names.unnumbered) == (
        {2, 3},
        {1, 3, 4},
    )
    assert TIMETABLE.calls[4] == Call(1, 3, 1338, 1350, 3, True)
    assert TIMETABLE.names_in_cells


@pytest.mark.parametrize("header", ["", HEADER])
@pytest.mark.parametrize("divider", [",", ";", "\t", " ", "xlsx"])
def test_names_however_they_are_saved(header, divider):
    rows = [line.split(",") for line in (header + NAMED).splitlines()]
    if divider == " ":
        rows = [[f'"{cell}"' if " " in cell else cell or "-" for cell in row] for row in rows]
    data = workbook(rows) if divider == "xlsx" else "\n".join(map(divider.join, rows))
    assert naming(read_timetable(data, "f", pytest.fail)) == naming(TIMETABLE)


def test_a_first_line_of_names_is_no_title():
    read = read_timetable("Mail Oak - 9.00\nMail Elm 9.10 -", "f", pytest.fail)
    assert read.calls == (Call(1, 1, None, 540), Call(1, 2, 550, None))


def test_a_name_with_a_space_among_spaces():
    text = "Mail Oak - 9.00\nMail Elm Road 9.10 -"
    assert "needs quotation marks" in refusal(read_timetable, text)


@pytest.mark.parametrize(("typed", "number"), [("4711", 4711), ("1.7E+01", 17), ("1,7E+01", 17)])
def test_a_number_stays_as_typed(typed, number):
    read = read_timetable(f"# train {number} = Mail\n{typed};{typed};;9.00", "f", pytest.fail)
    assert read.calls == (Call(number, number, None, 540),)
    assert (read.train_names, read.names_in_cells) == ({number: "Mail"}, False)


def test_a_headcode_is_no_number():
    assert read_timetable("1E23,1,,9.00", "f").train_names == {1: "1E23"}
    assert "from a name such as 1E23" in refusal(read_timetable, "1.00E+23,1,,9.00")


@pytest.mark.parametrize("divider", [",", " "])
def test_columns_of_names(divider):
    text = "Train,Train name,Station,Station name,Arr,Dep\n70,Mail,5,Oak,-,9.00\n70,-,6,Elm,9.10,-"
    read = read_timetable(text.replace(",", divider), "f", pytest.fail)
    assert naming(read)[1:] == ({70: "Mail"}, {5: "Oak", 6: "Elm"}, set(), set(), True)


def test_a_number_with_two_names_may_only_count_the_calls():
    text = "Train,Station no,Station name,Arr,Dep\n7,1,Oak,,9:00\n8,1,Elm,,9:30"
    assert refusal(read_timetable, text).startswith("f:3: station 1 is already named 'Oak'")


def test_a_column_of_names_may_stand_alone():
    read = read_timetable("Train name,Station name,Arr,Dep\nMail,Oak,,9.00", "f", pytest.fail)
    assert read.describe(0) == "train Mail at station Oak"


def test_capitals_do_not_make_another_station():
    read = read_timetable("1,Oak,,9.00\n2,OAK,,9.00\n2,OAK,9.10,", "f", pytest.fail)
    assert read.station_names == {1: "Oak"}


@pytest.mark.parametrize("header", [False, True])
def test_lists_take_names(header):
    text = "train,station\n" * header + "Night Mail,Elm Road\n1,Oak # late\n9Z99,3"
    assert read_histograms(text, "f", TIMETABLE, pytest.fail) == ((2, 3), (1, 1), (3, 3))
    text = "run,train,station,minutes\n" * header + "1,Night Mail,Elm Road,7"
    assert read_delays(text, "f", TIMETABLE, pytest.fail) == {1: {(2, 3): 7}}


def test_messages_use_the_names():
    assert refusal(read_histograms, "Night Mail,Elm", TIMETABLE) == (
        "f:1: train Night Mail does not call at station Elm: choose from Oak, Elm Road, 2"
    )
    assert refusal(read_timetable, NAMED.replace("9Z99,c", "9Z98,c")).startswith(
        "f:5: pre-train 9Z98 does not call at station Elm Road: name one that does (Night Mail, 9Z"
    )


def test_a_name_that_two_have():
    twins = read_timetable("# train 1 = Up\n# train 2 = Up\n1 1 9.00 -\n2 1 9.00 -", "t")
    assert "more than one train is named 'Up'" in refusal(read_histograms, "Up 1", twins)


def test_a_long_chain_of_waits_and_hours_without_end():
    text = "".join(f"{n} {n + 1} - 0.00 {n + 1} 1\n{n} {n} {n}.30 -\n" for n in range(1, 3000))
    read = read_timetable(text + "3000 3000 0.00 -", "f")
    assert read.calls[-2] == Call(2999, 2999, 2999 * 60 + 30, None)
    said = refusal(read_timetable, text + "3000 1 - 0.00 1 1\n3000 3000 0.00 -")
    assert "in a circle" in said
    assert "and 2,969 more" in said


def test_too_many_calls():
    assert "f:250001: there are more than 250,000 calls" in refusal(
        read_timetable, "1,1,9.00,9.00\n" * 250_001
    )


def test_far_too_many_calls_are_refused_unread():
    said = refusal(read_timetable, "Mail,Oak,9:00,9:00\n" * 900_000)
    assert said.startswith("f:250001: there are more than 250,000 calls")


def test_shifted():
    assert Call(1, 2, None, 5, 3, True).shifted(4) == Call(1, 2, None, 9, 3, True)
    assert Call(1, 2, 0, None).shifted(4) == Call(1, 2, 4, None)


AWKWARD = [
    "=1+1",
    "-x",
    "#N/A",
    "#5",
    "'=",
    'a "b"',
    '""',
    "a,b;c|d",
    "12 34",
    "L",
    "Train",
    "é 駅",
]
NAMES = st.sampled_from(AWKWARD) | st.text("aB1 ,;\"'#=-", max_size=4).map(
    lambda text: "x" + " ".join(text.replace(" #", "#").split())
)


def spelling(name):
    """Stations that differ only in their punctuation are refused."""
    return re.sub(r"[-\s.,']", "", name.casefold())


@pytest.mark.parametrize("suffix", [".txt", ".csv", ".xlsx"])
@effort(0.6)
@given(
    names=st.lists(NAMES, min_size=5, max_size=5, unique_by=spelling),
    numbered=st.sets(st.integers(1, 5)),
    late=st.sampled_from([0, 1400, 9000]),
)
def test_what_is_written_is_read_back(suffix, names, numbered, late):
    calls = (Call(1, 3, None, 0), Call(1, 4, 30, 50, 2, True), Call(1, 5, 60, None))
    calls += (Call(2, 5, None, 20), Call(2, 4, 40, 45, 1), Call(2, 3, 70, None))
    number = {1: 1, 2: 2, 3: 1, 4: 2, 5: 3}
    written = Timetable(
        tuple(
            Call(c.train, number[c.station], c.arrival, c.departure, c.pre_train, c.crossing)
            for c in (call.shifted(late) for call in calls)
        ),
        "t",
        Names({1: names[0], 2: names[1]}, {1, 2} - numbered, in_cells=True),
        Names(
            {1: names[2], 2: names[3], 3: names[4]},
            {number[each] for each in {3, 4, 5} - numbered},
            in_cells=True,
        ),
    )
    data = write_timetable(written, suffix, ["Made up, 1, 2\n3 4"])
    assert naming(read_timetable(data, "f", pytest.fail)) == naming(written)


@pytest.mark.parametrize("suffix", [".txt", ".CSV", ".xlsx", ""])
def test_names_in_comments_stay_there(suffix):
    written = read_timetable(f"# station 7 = Oak, Upper\n{10**17} 7 - 24.00", "t")
    assert naming(read_timetable(write_timetable(written, suffix), "f")) == naming(written)


def test_a_spreadsheet_is_given_no_formula():
    written = read_timetable("=1+1,@Oak,,9.00", "t")
    assert b"\n'=1+1,'@Oak,,09:00" in write_timetable(written, ".csv")
