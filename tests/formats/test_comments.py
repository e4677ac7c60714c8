"""What begins with # may be a comment, a remark in a cell, or a spreadsheet's error."""

import re

import pytest
from saving import workbook

from pegasus import InputError
from pegasus.reconstruction.loading import load_delays, load_timetable

ROWS = [["1", "1", "-", "9:00"], ["1", "2", "9:10", "9:15"], ["1", "3", "9:30", "-"]]
HEADER = ["train", "station", "arrival", "departure"]
ERRORS = ["#N/A", "#N/D", "#N/B", "#¡VALOR!", "#ЗНАЧ!", "#Н/Д", "#DIV/0!", "#NV", "#NAME?"]


def saved(rows, divider):
    return workbook(rows) if divider == "xlsx" else "\n".join(map(divider.join, rows)).encode()


CLEAN = load_timetable(saved(ROWS, " "), "clean")


@pytest.mark.parametrize(
    "comment",
    [
        "#1 2 9.10 9.15",
        "# 1,2,9:10,9:15",
        "#1,2,9:10,9:15",
        "#\t1\t2\t9.10\t9.15",
        "\t#1\t2\t9.10\t9.15",
        "#WHY? 2 4",
        "#NB! 2 4",
        "#TODO! check train 2",
        "#OLD 1 2 9.10 9.15",
        "### 1 2 9.10 9.15",
        "###\tDown trains\t###",
        "########",
        "########,,,",
        "#",
    ],
)
@pytest.mark.parametrize("divider", [" ", ",", "\t"])
@pytest.mark.parametrize("header", [[], [HEADER]])
def test_a_typed_comment_stays_one(comment, divider, header):
    rows = [[comment], *header, [comment], ROWS[0], [comment], *ROWS[1:]]
    assert load_timetable(saved(rows, divider), "f", pytest.fail) == CLEAN


@pytest.mark.parametrize("comment", ["#WHY?", "#TODO", "#NB! see train 2", "### 2", "# N/A"])
@pytest.mark.parametrize("divider", [" ", "\t"])
def test_a_comment_after_a_call(comment, divider):
    rows = [[*row, comment] for row in ROWS]
    assert load_timetable(saved(rows, divider), "f", pytest.fail) == CLEAN


@pytest.mark.parametrize("gap", [" ", "\t", " \t ", "\t\t", ",", ";"])
def test_a_comment_after_a_header(gap):
    text = f"run station train minutes{gap}# what if\n1 2 1 5"
    assert load_delays(text.encode(), "f", CLEAN, pytest.fail) == {1: {(1, 2): 5}}


def test_a_header_commented_out_with_a_tab_is_no_column_of_row_numbers():
    assert load_timetable(saved([["#", *HEADER], *ROWS], "\t"), "f", pytest.fail) == CLEAN


def refusal(data):
    with pytest.raises(InputError) as error:
        load_timetable(data, "f")
    (problem,) = error.value.problems
    return str(problem)


@pytest.mark.parametrize("error", ERRORS)
@pytest.mark.parametrize("divider", [" ", ",", ";", "\t", "xlsx"])
def test_a_spreadsheets_error_is_refused_in_any_column(error, divider):
    call = [*ROWS[1], "0", "0"]
    for at in range(len(call)):
        said = refusal(saved([ROWS[0], [*call[:at], error, *call[at + 1 :]], ROWS[2]], divider))
        assert said.startswith("f:2: ")
        assert repr(error) in said


@pytest.mark.parametrize("error", ["#####", "##", "#¿NOMBRE?", "#HIÁNYZIK", "#ЗНАЧ!"])
@pytest.mark.parametrize("divider", [",", ";", "\t", "xlsx"])
def test_an_error_in_the_first_filled_cell(error, divider):
    header = ["Arrival", "Departure", "Train", "Station"]
    for row in ([error, "9:25", "1", "2"], ["", error, "1", "1"]):
        said = refusal(saved([header, row], divider))
        assert said.startswith("f:2: ")
        assert f"{error!r} is not a time" in said


@pytest.mark.parametrize("divider", [",", ";", "\t", "xlsx"])
@pytest.mark.parametrize(
    ("row", "calls"),
    [
        (["#3 platform", *ROWS[1]], None),
        (["# of bikes", *ROWS[1]], None),
        (["#3 platform", "x", *ROWS[1][1:]], None),
        (["#N/A", *ROWS[1]], 3),
        (["#", *ROWS[1]], 2),
        (["# 1", *ROWS[1][1:]], 2),
        (["#1", *ROWS[1][1:]], 2),
    ],
)
def test_a_first_column_of_remarks(divider, row, calls):
    data = saved([["notes", *HEADER], ["", *ROWS[0]], row, ["", *ROWS[2]]], divider)
    if calls:
        assert len(load_timetable(data, "f", lambda problem: None).calls) == calls
    else:
        assert re.match("f:3: .* may be a comment, or data with a remark", refusal(data))
