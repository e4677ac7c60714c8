import datetime as dt
import re
import zipfile
from random import Random

import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904
from saving import unzipped, workbook, zipped

from pegasus import InputError
from pegasus.reconstruction.loading import load_timetable

CLEAN = load_timetable(b"1 1 - 9.00\n1 2 10.20 00.05+\n1 3 00.10 -", "clean")
ROWS = [[1, 1, None, 9], [1, 2, 10.2, 24.05], [1, 3, 0.1]]
SHEET = "xl/worksheets/sheet1.xml"


def edited(data, old, new, part=SHEET):
    parts = unzipped(data)
    assert old in parts[part]
    return zipped(parts | {part: parts[part].replace(old, new, 1)})


def refusal(data):
    with pytest.raises(InputError) as error:
        load_timetable(data, "t.xlsx")
    return str(error.value)


def test_number_cells():
    assert load_timetable(workbook(ROWS), "t.xlsx") == CLEAN


@pytest.mark.parametrize("mac", [False, True])
@pytest.mark.parametrize("format", ["[h]:mm", "h:mm"])
def test_cells_that_hold_times(mac, format):
    def prepare(book):
        book.active["D2"].number_format = format
        if mac:
            book.epoch = CALENDAR_MAC_1904

    late = dt.timedelta(hours=24, minutes=5)
    rows = [[1, 1, None, dt.time(9)], [1, 2, dt.time(10, 20), late], [1, 3, dt.time(0, 10)]]
    assert load_timetable(workbook(rows, prepare), "t.xlsx") == CLEAN


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_cells_that_hold_a_date_and_a_time():
    def at(hours, minutes):
        return dt.datetime(2026, 3, 11) + dt.timedelta(hours=hours, minutes=minutes)

    rows = [
        ["Printed", dt.datetime(2026, 1, 5, 12)],
        ["arrival", "departure", "train", "station"],
        [None, at(9, -0.001), 1, 1],
        [at(10, 20), at(24, 0), 1, 2],
        [at(24, 10), None, 1, 3],
    ]
    clean = load_timetable(b"1 1 - 9.00\n1 2 10.20 00.00+\n1 3 00.10+ -", "clean")
    assert load_timetable(workbook(rows), "t.xlsx") == clean
    rows[-1][0] = at(48, 10)
    assert "t.xlsx:5: the arrival '48.10' is past 10.06+" in refusal(workbook(rows))


def test_a_train_merged_down_its_calls():
    data = workbook(ROWS, lambda book: book.active.merge_cells("A1:A3"))
    assert load_timetable(data, "t.xlsx") == CLEAN
    data = workbook(ROWS, lambda book: book.active.merge_cells("A1:A2"))
    assert load_timetable(edited(data, b"A1:A2", b"A1:A1048576"), "t.xlsx") == CLEAN
    rows = [*ROWS[:2], [None, 3, 0.1]]
    data = workbook(rows, lambda book: book.active.merge_cells("A1:A2"))
    assert "t.xlsx:3: the train is missing" in refusal(data)


def test_a_formula_counts_as_its_result_and_never_as_no_time():
    data = workbook([*ROWS[:2], [1, 3, "=1/10"]])
    assert "t.xlsx:3: the arrival '=1/10' is not a time" in refusal(data)
    assert load_timetable(edited(data, b"</f><v", b"</f><v>0.1</v><x"), "t.xlsx") == CLEAN


def test_a_hidden_sheet_and_one_of_notes_are_passed_over():
    def prepare(book):
        book.create_sheet("Notes", 0).append(["Read me"])
        hidden = book.create_sheet("Old", 0)
        hidden.append([2, 2, None, 9])
        hidden.sheet_state = "hidden"
        book.active = 2

    said = []
    assert load_timetable(workbook(ROWS, prepare), "t.xlsx", said.append) == CLEAN
    assert [each.cause for each in said] == ["the sheet 'Notes' has no table, and is not read"]


def test_a_cover_sheet_with_figures_is_not_the_timetable():
    def prepare(book):
        cover = book.create_sheet("Cover", 0)
        for row in (["Winter timetable"], [2031], [1, 12]):
            cover.append(row)

    assert load_timetable(workbook(ROWS, prepare), "t.xlsx", lambda problem: None) == CLEAN


@pytest.mark.parametrize("number", [32, 33, 34, 55, 76])
def test_built_in_time_formats_of_other_countries(number):
    data = workbook([[1, 1, None, dt.time(6)], [1, 2, dt.time(6, 45)]])
    parts = unzipped(data)
    parts["xl/styles.xml"], count = re.subn(
        rb'(<xf numFmtId=)"(?!0")\d+"', rb'\1"%d"' % number, parts["xl/styles.xml"]
    )
    calls = load_timetable(zipped(parts), "t.xlsx").calls
    assert (count, calls[0].departure, calls[1].arrival) == (1, 360, 405)


def with_results(rows, result, asks):
    """As a library saves formulas: each with one result, and perhaps a request to work them out."""

    def prepare(book):
        book.calculation.fullCalcOnLoad = asks
        for row in book.active["C1:D9"]:
            for cell in row:
                cell.number_format = "hh:mm"

    parts, sheet = unzipped(workbook(rows, prepare)), "xl/worksheets/sheet1.xml"
    parts[sheet] = re.sub(rb"</f><v ?(/>|></v>)", b"</f><v>%b</v>" % result, parts[sheet])
    return zipped(parts)


def test_formulas_that_were_saved_as_zero_are_not_midnight():
    one = [[1, 1, None, 0.9375], [1, 2, "=D1+1/16"]]
    three = [one[0], [1, 2, "=D1+1/96", "=C2"], [1, 3, "=D2+1/96"]]
    for data in (with_results(one, b"0", True), with_results(three, b"0", False)):
        assert "has not been worked out: open the workbook in a spreadsheet" in refusal(data)
    assert load_timetable(with_results(one, b"0", False), "t.xlsx").calls[1].arrival == 0
    assert load_timetable(with_results(one, b"1", True), "t.xlsx").calls[1].arrival == 1440


def test_wrong_dimensions_lose_no_rows():
    assert load_timetable(edited(workbook(ROWS), b"A1:D3", b"A1:B1"), "t.xlsx") == CLEAN


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ([1, 3, "10.2"], "the arrival '10.2' needs two digits"),
        ([1, 3, 10.75], "the arrival '10.75' has more than 59 minutes"),
        ([1, 3, 0.4375], "the arrival '0.4375' is not a time"),
        ([1, 3, dt.date(2026, 5, 10)], "the arrival '2026-05-10' is not a time"),
        (["#REF!", 3, 0.1], "the train '#REF!' is neither a name"),
        ([1, 3, 0.1, None, "#N/A"], "the pre-train '#N/A' is neither a name"),
        ([1, 3, 0.1, *[None] * 99, 7], "'1 3 0.1 7' has too many items"),
    ],
)
def test_cells_that_are_refused(row, message):
    assert f"t.xlsx:3: {message}" in refusal(workbook([*ROWS[:2], row]))


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (b"<sheetData>", b"<sheetData>" + b" " * 2**25),
        (b"<sheetData>", b"<sheetData>" + b"<row/>" * 3_000_000),
        (b'<row r="3"', b'<row r="3000000000"'),
    ],
    ids=["spaces", "rows", "a far row"],
)
def test_a_small_file_that_is_a_vast_sheet(old, new):
    assert "save the sheet as CSV" in refusal(edited(workbook(ROWS), old, new))


def test_what_is_not_a_workbook():
    assert "t.xlsx: the file is empty" in refusal(workbook([]))
    for data in (
        b"\xd0\xcf\x11\xe0 and so on",
        workbook(ROWS)[:-50],
        zipped({"xl/workbook.xml": "1 1 - 9.00"}),
        zipped(unzipped(workbook(ROWS)), zipfile.ZIP_BZIP2),
        edited(workbook(ROWS), b"<worksheet", b'<!DOCTYPE a [<!ENTITY b "c">]><worksheet'),
    ):
        assert "t.xlsx: cannot read it as an .xlsx workbook" in refusal(data)


TIMED = [[1, 1, None, dt.time(9)], [1, 2, dt.time(10, 20), 24.05], [1, 3, dt.time(0, 10)]]


@pytest.mark.parametrize("iso", [False, True])
def test_a_strict_workbook(iso):
    parts = unzipped(workbook(TIMED, lambda book: setattr(book, "iso_dates", iso)))
    for kind, name in (("spreadsheetml", "main"), ("officeDocument", "relationships")):
        usual = f"schemas.openxmlformats.org/{kind}/2006/{name}".encode()
        strict = f"purl.oclc.org/ooxml/{kind}/{name}".encode()
        parts = {file: xml.replace(usual, strict) for file, xml in parts.items()}
    assert load_timetable(zipped(parts), "t.xlsx", pytest.fail) == CLEAN


@pytest.mark.parametrize(
    ("part", "old", "new"),
    [
        ("xl/styles.xml", b"<fill>", b"<fill/><fill>"),
        ("xl/styles.xml", b'<family val="2"', b'<family val="99"'),
        ("xl/styles.xml", b'<color theme="1"', b'<color rgb="red"'),
        ("docProps/core.xml", b"<dc:creator", b"<odd/><dc:creator"),
        (SHEET, b"<pageMargins", b'<pageMargins odd="1"'),
        (SHEET, b"<sheetView ", b'<sheetView view="odd" '),
        (SHEET, b"<v>2</v>", b"<v>2.0E+00</v>"),
    ],
)
def test_looks_have_no_bearing(part, old, new):
    assert load_timetable(edited(workbook(TIMED), old, new, part), "t.xlsx", pytest.fail) == CLEAN


def test_hidden_times_are_refused_and_hidden_notes_are_not():
    def hiding(rows, columns):
        def prepare(book):
            for at in rows:
                book.active.row_dimensions[at].hidden = True
            book.active.column_dimensions.group(*columns, hidden=True)

        return workbook([["Winter"], *ROWS], prepare)

    assert "t.xlsx: row 3 and row 4 are hidden, with times" in refusal(hiding([3, 4, 9], "EF"))
    assert "t.xlsx: column D is hidden, with times" in refusal(hiding([], "DF"))
    assert load_timetable(hiding([1, 9], "EF"), "t.xlsx", pytest.fail) == CLEAN


def test_a_workbook_past_the_limit_is_refused_before_any_cell_is_parsed(monkeypatch):
    monkeypatch.setattr("pegasus.formats.workbook.WorkSheetParser", pytest.fail)
    parts = unzipped(workbook(ROWS))
    rows = b"<row>%b</row>" % (b"<c><v>1</v></c>" * 100) * 40_001
    parts[SHEET] = parts[SHEET].replace(b"<sheetData>", b"<sheetData>" + rows)
    parts["padding"] = Random(0).randbytes(2**19)  # or it would be refused for packing too well
    assert "the limit is 4,000,000 cells" in refusal(zipped(parts))


def test_four_figures_that_have_lost_their_zeros():
    rows = [[1, 1, None, 900], [1, 2, 1020, 2405], [1, 3, 10]]
    assert "t.xlsx:3: the arrival '10' might be 00.10 or 10.00" in refusal(workbook(rows))
    data = workbook(rows, lambda book: setattr(book.active["C3"], "number_format", "0000"))
    assert load_timetable(data, "t.xlsx") == CLEAN


def test_a_name_merged_down_its_calls():
    rows = [["Mail", *row[1:]] for row in TIMED]
    data = workbook(rows, lambda book: book.active.merge_cells("A1:A3"))
    assert load_timetable(data, "t.xlsx") == CLEAN
