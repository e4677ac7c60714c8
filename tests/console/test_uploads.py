"""Where a file goes, and what the page is given to ask about it. No browser is needed."""

import json
import re
from pathlib import Path
from urllib.parse import urlencode

import pytest
from saving import workbook

from pegasus.computer.tape import Tape
from pegasus.console.dispatcher import Dispatcher

GRID = "# Winter\n,Plzeň,Zdice,Cove\nFlyer,9:00,9:20,9:45\nGoods,10:00,10:30,11:10\n"
ROWS = [line.split(",") for line in GRID.splitlines()[1:]]
FILE = "03-running-delay.peg"


def upload(name, data=b"1 2\n", console=None, **query):
    target = f"upload?{urlencode({'name': name} | query, doseq=True)}"
    return json.loads((console or Dispatcher(print)).answer(target, data).body)


def asked(answer):
    """Return the option that a refusal asks for, which its words must leave to the page."""
    (problem,) = answer["problems"]
    assert not re.search(r"--\w|\w=|read_timetable|convert", problem["cause"])
    return answer["question"]["option"]


@pytest.mark.parametrize(
    ("name", "beside", "box", "place"),
    [
        ("a.txt", "job", "", "timetable"),
        ("a.txt", "program", "", "data"),
        ("a.bin", "program", "", "data"),
        ("a.CSV", "program", "", "timetable"),
        ("a.xlsx", "program", "", "timetable"),
        ("a.xlsx", "program", "data", "timetable"),
        ("delay.peg", "job", "", "source"),
        (FILE, "job", "", FILE),
        ("a.peg", "program", "data", "data"),
        ("delays.csv", "job", "timetable", "timetable"),
        ("paper-delays.csv", "program", "", "delays"),
        ("two-stations-histogram.txt", "job", "", "histograms"),
        ("Delays at Crewe histograms (1).txt", "job", "", "histograms"),
        ("Delays at Crewe timetable.txt", "program", "", "timetable"),
    ],
)
def test_the_box_or_the_name_says_where_a_file_goes(name, beside, box, place):
    for data in (b"1 2\n", b"0 0 77\n", GRID.encode(), b"\xff"):
        assert upload(name, data, beside=beside, box=box)["place"] == place


def test_a_program_that_waits_takes_any_file_but_a_table_as_tape():
    console = Dispatcher(lambda frame: None)
    for name, place in (("delays.txt", "reader"), ("a.csv", "timetable")):
        console.desk.load("program", {"source": "loop: 16 1 00\nloop 0 60"})
        console.desk.run()
        while console.desk.busy:
            console.desk.tick(1)
        assert upload(name, console=console, beside="program")["place"] == place


def test_a_tape_image_opens_as_its_text_whatever_it_is_called():
    assert upload("a.tape", bytes(Tape.from_text("11 22\n")))["text"] == "11 22\n"


def test_only_boxes_that_could_hold_a_file_are_offered():
    assert upload("a.txt")["others"] == ["histograms", "delays", "source", "data"]
    assert upload("a.xlsx", workbook([["train"]]))["others"] == ["histograms", "delays"]
    assert list(upload("a.pdf")) == ["problems"]


@pytest.mark.parametrize(
    ("name", "box"), [("a.peg", ""), ("a.txt", "source"), (FILE, ""), ("a.txt", FILE)]
)
def test_source_is_never_refused_for_an_accent(name, box):
    assert upload(name, "0 0 77 ; Zoë".encode("cp1252"), box=box)["text"] == "0 0 77 ; Zo\ufffd"


def test_a_code_page_and_then_the_rows_are_asked_for(pegasus):
    data = GRID.encode("cp1250")
    assert asked(upload("a.csv", data)) == "encoding"
    assert upload("a.csv", data, encoding="cp1250")["text"] == GRID
    Path("a.csv").write_text(GRID, "utf-8")
    for rows, first in (("trains", "Flyer +Plzeň"), ("stations", "Plzeň +Flyer")):
        pegasus(f"convert a.csv --rows {rows} -o calls.txt")
        text = upload("a.csv", data, encoding="cp1250", rows=rows)["text"]
        assert text == Path("calls.txt").read_text("utf-8")
        assert re.search(f"(?ms)^# Winter$.*^{first}", text)


def test_the_sheets_and_then_the_rows_are_asked_for():
    def add_sheets(book):
        for title, train in (("Up, & away", "Mail"), ("Old", "Gone")):
            sheet = book.create_sheet(title)
            for row in (ROWS[0], [train, "12:00", "12:20", "12:45"]):
                sheet.append(row)

    data, chosen = workbook(ROWS, add_sheets), ["Sheet", "Up, & away"]
    answer = upload("a.xlsx", data)
    assert (asked(answer), answer["question"]["choices"]) == ("sheets", [*chosen, "Old"])
    assert asked(upload("a.xlsx", data, sheet=chosen)) == "rows"
    text = upload("a.xlsx", data, sheet=chosen, rows="trains")["text"]
    assert set(re.findall("Flyer|Mail|Gone", text)) == {"Flyer", "Mail"}


@pytest.mark.parametrize("route", ["proofread", "command/load"])
def test_a_grid_in_the_form_is_asked_about(route):
    body = json.dumps({"kind": "job", "form": {"timetable": GRID}}).encode()
    assert asked(json.loads(Dispatcher(print).answer(route, body).body)) == "rows"


def test_a_list_is_not_asked_its_timetables_question():
    answer = upload("delays.xlsx", GRID.encode() + workbook([[1]]), skip=len(GRID.encode()))
    assert "mend those first" in answer["problems"][0]["cause"]
    assert "question" not in answer
