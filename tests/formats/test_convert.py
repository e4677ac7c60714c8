"""`convert` writes the right calls, or one message and no file. Every timetable is made up."""

import csv
import re
from pathlib import Path

import pytest
from journeys import journeys, told
from saving import workbook

from pegasus import InputError, read_timetable

WAITS = "train,station,arrival,departure,pre-train,direction\n"
NAMED = ",Oak,Elm,Yew\nFlyer,08:00,08:15,08:35\nPostal,11:00,11:15,11:35\n"
OVER_MIDNIGHT = WAITS + "A,Oak,,23:20\nA,Elm,23:57,\nB,Elm,,00:06,A,{}\nB,{},00:40,"


def converted(pegasus, data, options="", name="in.csv"):
    Path(name).write_bytes(data if isinstance(data, bytes) else data.encode())
    said = pegasus(f"convert {name} {options} -o out.csv").stderr
    assert "warning" not in said
    return told(Path("out.csv").read_bytes())


def refused(pegasus, data, options="", name="in.csv"):
    Path(name).write_bytes(data if isinstance(data, bytes) else data.encode())
    said = pegasus(f"convert {name} {options} -o refused.csv", 2).stderr
    assert not Path("refused.csv").exists()
    assert len(re.findall(f"(?m)^{name}", said)) == 1, said
    assert "warning" not in said
    return " ".join(said.split())


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("way,halt|Oak|0,halt|Elm|9\nE,07:00,07:20\nE,08:00,08:20\nW,09:50,09:30", "trains may be"),
        (NAMED, "the trains may be 'Oak', 'Elm' and 'Yew', or else 'Flyer' and 'Postal'"),
        (
            "番号,運転日,東,中,西\n21,1234567,7:00,7:10,7:20\n23,1----6-,8:00,8:10,8:20",
            "trains may be",
        ),
        ("no,departure_time,travel_time\n3K,06:15,02:40\n4K,12:30,02:45", "no train or station"),
        ("Station,41,43,45\nOak,9:50,11:50,3:20\nElm,10:10,12:10,3:40", "may be 03.20 or 15.20"),
        (OVER_MIDNIGHT.format("crossing", "Oak"), "write 00.06+"),
        (OVER_MIDNIGHT.format("meeting", "Yew"), "write 00.06+"),
        (WAITS + "K,Oak,,07:00\nK,Elm,07:10,07:15\nK,Yew,07:13,", "due at 07.13, before it leaves"),
        ("train,station,arr,dep,pre-train\nA,Elm,7:20,,\nB,Elm,,7:22,A", "A has no direction"),
        ("train,station,time\n5,Oak,07:00\n5,Elm,-\n5,Yew,07:30\n5,Fir,07:40", "Elm has no time"),
        (
            "Origin,Bound for,Off,In,OffHrs,InHrs\nOak,Elm,0600,0730,6.000,7.500\n"
            "Oak,Elm,0800,0930,8.000,9.500\nElm,Yew,1000,1115,10.000,11.250",
            "are not known",
        ),
    ],
    ids=lambda value: value[:25],
)
def test_what_was_once_guessed_gets_one_message(pegasus, text, cause):
    assert cause in refused(pegasus, text)


@pytest.mark.parametrize("way", [("crossing", "Oak"), ("meeting", "Yew")])
def test_the_edit_for_a_midnight_puts_every_train_on_time(pegasus, way):
    Path("t.csv").write_text(OVER_MIDNIGHT.format(*way).replace("00:06", "00.06+"))
    printed = pegasus("run t.csv --fixed-delay 0 --format csv --engine model").stdout
    calls = list(csv.DictReader(printed.splitlines()))
    assert [call["departure"] for call in calls] == ["1400", "", "1446", ""]
    assert all(call["arrival"] == call["scheduled_arrival"] for call in calls)


def test_a_title_may_stand_in_the_corner(pegasus):
    assert converted(pegasus, "Saturdays,205,207\nOak,07:00,08:00\nElm,07:20,08:20") == [
        "205: Oak 07.00, Elm 07.20",
        "207: Oak 08.00, Elm 08.20",
    ]


def test_rows_settles_the_sides(pegasus):
    assert "Or give --rows trains or --rows stations" in refused(pegasus, NAMED)
    for rows, trains in (("trains", ["Flyer", "Postal"]), ("stations", ["Oak", "Elm", "Yew"])):
        assert [it.split(":")[0] for it in converted(pegasus, NAMED, f"--rows {rows}")] == trains
        assert list(journeys(read_timetable("in.csv", rows=rows))) == trains
    with pytest.raises(InputError, match='rows="trains" or rows="stations"'):
        read_timetable("in.csv")
    with pytest.raises(ValueError, match="rows"):
        read_timetable("in.csv", rows="columns")


def two_sheets():
    def prepare(book):
        book.active.title = "Down"
        up = book.create_sheet("Up line")
        for row in (["Station", 52, 54], ["Elm", "07:30", "08:30"], ["Oak", "07:50", "08:50"]):
            up.append(row)

    rows = [["Station", 51, 53], ["Oak", "07:00", "08:00"], ["Elm", "07:20", "08:20"]]
    return workbook(rows, prepare)


def test_sheets_are_named(pegasus):
    assert "'Down' and 'Up line' seem to have times" in refused(
        pegasus, two_sheets(), name="in.xlsx"
    )
    both = converted(pegasus, two_sheets(), "--sheet Down --sheet 'up line'", "in.xlsx")
    assert [it[:2] for it in both] == ["51", "53", "52", "54"]
    assert list(read_timetable("in.xlsx", sheets=["Up line"]).trains) == [52, 54]
    assert list(read_timetable("in.xlsx", sheets="Down").trains) == [51, 53]
    assert "there are 'Down' and" in refused(pegasus, two_sheets(), "--sheet Dawn", "in.xlsx")


@pytest.mark.parametrize(("name", "data"), [("my line.csv", NAMED.encode), ("a.xlsx", two_sheets)])
def test_other_commands_print_a_convert_that_works(pegasus, name, data):
    Path(name).write_bytes(data())
    command = pegasus(f"run '{name}'", 2).stderr.splitlines()[1].strip().removeprefix("pegasus ")
    assert "Wrote" in pegasus(command).stderr
    assert "RUN" in pegasus(f"run '{Path(name).stem}-calls.csv'").stdout


def test_excels_escapes_are_undone(pegasus):
    rows = [["A", "Oak", None, "07:00"], ["A", "Elm_x000D_", "07:20"]]
    rows += [["B", "Elm", None, "08:00"], ["B", "Oak", "08:20"]]
    trains = converted(pegasus, workbook(rows), name="in.xlsx")
    assert trains == ["A: Oak 07.00, Elm 07.20", "B: Elm 08.00, Oak 08.20"]


def test_a_train_in_hidden_rows_does_not_run(pegasus):
    def hide(book):
        book.active.row_dimensions[3].hidden = True

    rows = [["Train", "Oak", "Elm"], [51, "07:00", "07:20"], [53, "08:00", "08:20"]]
    assert "row 3 is hidden" in refused(pegasus, workbook(rows, hide), name="in.xlsx")


def test_trains_of_different_days_are_read_but_never_crossed(pegasus):
    text = "Train\\Station,Days,Oak,Elm\n51,Sa,07:00,07:20\n52,Mo-Th,07:42,07:22"
    cause = "runs on 'Sa' and train 52 on 'Mo-Th'"
    assert cause in refused(pegasus, text, "--single-track")
    for kind in ("-o calls.txt", "--grid -o grid.csv"):  # converting must not forget the days
        assert "2 trains" in pegasus(f"convert in.csv {kind}").stderr
        name = kind.split()[-1]
        assert cause in refused(pegasus, Path(name).read_bytes(), "--single-track", name)
    Path("in.csv").write_text(text.replace("Mo-Th", "SA"))
    assert "1 crossing" in pegasus("convert in.csv --single-track -o out.csv").stderr


def test_a_code_page_is_named(pegasus):
    data = (WAITS + "A,Plzeň,,07:00\nA,Aš,07:50,").encode("cp1250")
    assert "in.csv:2: this is not UTF-8" in refused(pegasus, data)
    assert converted(pegasus, data, "--encoding cp1250") == ["A: Plzeň 07.00, Aš 07.50"]


@pytest.mark.parametrize("command", ["convert", "retime --runs 64"])
@pytest.mark.parametrize("output", ["-o out.csv", "-o out.txt", "-o out.xlsx", "--grid -o out.csv"])
def test_comments_are_carried_over(pegasus, command, output):
    Path("in.csv").write_text(
        "# Second draft, 4 May\ntrain,station,arrival,departure\n"
        "K1,Oak,,07:00 # fixed: market train\nK1,Elm,07:20,07:25\n"
        "# ask the signaller\nK1,Yew,07:50,"
    )
    pegasus(f"{command} in.csv {output}")
    pegasus(f"convert {output.split()[-1]} -o again.txt")
    written = Path("again.txt").read_text()
    for comment in ("Second draft, 4 May", "fixed: market train", "ask the signaller"):
        assert written.count(comment) == 1
    assert re.search("Oak.*fixed", written)
