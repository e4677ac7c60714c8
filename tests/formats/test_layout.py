"""The choice of layout and sides, and grids with a train to a row. All of them are made up."""

import pytest
from journeys import told

from pegasus import InputError

BODY = "\n201,7:00,7:15,7:40\n203,13:00,13:15,13:40"
TRAINS = ["201: Oak 07.00, Elm 07.15, Yew 07.40", "203: Oak 13.00, Elm 13.15, Yew 13.40"]


def heard(text):
    said = []
    return told(text, lambda problem: said.append(problem.cause)), said


@pytest.mark.parametrize(
    ("heading", "first"),
    [
        ("Train\\Station,4,5,6", "201: 4 07.00, 5 07.15, 6 07.40"),
        ("Train no. \\ Stop,Oak,Pier 2,Yew", "201: Oak 07.00, Pier 2 07.15, Yew 07.40"),
        ("Train,Oak,Elm,Yew", TRAINS[0]),
        ("Train/Station,Oak,Elm,Yew", TRAINS[0]),
        ("Train,4 dep,5 dep,6 arr", "201: 4 07.00, 5 07.15, 6 07.40"),
        ("Train,Miles,Down,Yew", "201: Miles 07.00, Down 07.15, Yew 07.40"),
        ("Station\\Train,Mail,Flyer,Local", "Mail: 201 07.00, 203 13.00"),
        ("Station,Mail,Flyer,Local", "Mail: 201 07.00, 203 13.00"),
        ("Station\\Train,1,2,3", "1: 201 07.00, 203 13.00"),
    ],
)
def test_a_corner_that_settles_the_sides(heading, first):
    assert told(heading + BODY)[0] == first


@pytest.mark.parametrize("corner", ["", "Zug", "Up"])
def test_sides_in_doubt_are_refused_with_both_readings_and_either_answer_works(corner):
    text = f"{corner},Oak,Elm,Yew{BODY}"
    with pytest.raises(InputError, match="may be 'Oak', 'Elm' and 'Yew', or else '201' and '203'"):
        told(text)
    assert told(text, rows="trains") == TRAINS
    assert told(text, rows="stations")[0] == "Oak: 201 07.00, 203 13.00"


@pytest.mark.parametrize("text", [",1A\nOak,7:00\nElm,7:15", ",,Mail\nOak,d,7:00\nElm,a,7:15"])
def test_a_marked_side_or_digits_on_top_leave_no_doubt(text):
    assert told(text)[0].endswith(": Oak 07.00, Elm 07.15")


def test_the_answer_holds_for_every_table():
    text = f",Oak,Elm,Yew{BODY}\n\n,Yew,Elm,Oak\n202,9:00,9:25,9:40"
    assert told(text, rows="trains") == [*TRAINS, "202: Yew 09.00, Elm 09.25, Oak 09.40"]


def test_the_corner_comes_before_the_names():
    assert told("Train\\Station,1,2\nOak,7:00,8:00\nElm,7:15,8:15")[0] == "Oak: 1 07.00, 2 08.00"


@pytest.mark.parametrize(
    ("heading", "side", "first"),
    [
        (",IC 512,2D01", ("Oak", "Elm"), "IC 512"),
        (",32,101", ("Oak", "Elm"), "32"),
        (",32,101", ("1", "2"), "32"),
        (",Oak,Elm", ("IC 512", "2D01"), "IC 512"),
        ("Train,Oak,Elm", ("1", "2"), "1"),
        ("Train,1,2", ("Oak", "Elm"), "1"),
        (",31,101", ("Oak", "Elm"), None),
        (",Oak,Elm", ("101", "103"), None),
        (",1A01,Flyer", ("Oak", "Elm"), None),
        (",1A01,1A03", ("Oak", "T5"), None),
    ],
)
def test_train_numbers_on_one_side_only(heading, side, first):
    text = heading + "\n{},07:00,07:30\n{},07:15,07:45".format(*side)
    if first:
        assert told(text)[0].startswith(f"{first}: ")
    else:
        with pytest.raises(InputError, match="the trains may be"):
            told(text)


@pytest.mark.parametrize(
    "text", ["Oak,Elm\n7:00,7:15\n8:00,8:15", "Oak  Elm\n7.00 7.15\n8.00 8.15"]
)
def test_rows_with_no_names_are_numbered(text):
    assert told(text, rows="trains") == ["1: Oak 07.00, Elm 07.15", "2: Oak 08.00, Elm 08.15"]


@pytest.mark.parametrize(
    ("text", "unread"),
    [
        ("Train,Days,Oak,Elm,Yew\n0201,135,7:00,7:15,7:40\n0203,246,13:00,13:15,13:40", ["Days"]),
        ("Days,Train,Oak,Elm,Yew\n1-5,201,700,715,740\n6,203,1300,1315,1340", ["Days"]),
        (
            "Coast line\nFrom 14 December 2031\n\nTrain #,Kind,Oak,Elm,Yew,Notes\n"
            "201,Local,7:00 AM,7:15 AM,7:40 AM,bikes\n203,Local,1:00 PM,1:15 PM,1:40 PM,",
            ["Notes", "Kind"],
        ),
        (
            "Train  Days   Oak    Elm    Fir  Yew    Notes\n"
            "201    Mo-Fr  7.00   7.15   x    7.40   takes bikes\n"
            "203    Daily  13.00  13.15  xx   13.40",
            ["Days", "Notes"],
        ),
        ("Train,Seats,Oak,Elm,Yew\n201,150,0700,0715,0740\n203,410,1300,1315,1340", ["Seats"]),
        ("Train,Oak,Elm,Yew\n201,7:00a,7:15a,7:40a\n203,1:00p,1:15p,1:40p", []),
        ("Train,Oak,Elm,Yew\n201,700AM,715AM,740AM\n203,100PM,115PM,140PM", []),
        (
            "Train\\Station,Dage,Oak,Elm,Yew\n201,12345,0700,0715,0740\n203,67,1300,1315,1340",
            ["Dage"],
        ),
        ("Times by train and station\n\nTrain,Oak,Elm,Yew" + BODY, []),
        ("Train Station Time Table\n\nTrain,Oak,Elm,Yew" + BODY, []),
        ("Train,Oak,Elm,Yew\nAM\n201,7:00,7:15,7:40\nPM\n203,1:00,1:15,1:40", []),
        ("Train,Lv Oak,Ar Elm,Lv Elm,Ar Yew\n201,700,715,715,740\n203,1300,,1315,1340", []),
        ("Train,Oak,Elm,Yew,,Train,Yew,Elm,Oak\n201,7:00,7:15,7:40,,203,13:40,13:15,13:00", []),
        (
            "Station,201,Station,203\nOak,7:00,Yew,13:40\nElm,7:15,Elm,13:15\nYew,7:40,Oak,13:00",
            [],
        ),
        ("Station,201,203\nOak,7:00,13:00\nAsh\nFir,X,X\nElm,7:15,13:15\nYew,7:40,13:40", []),
    ],
)
def test_as_timetables_are_published(text, unread):
    assert heard(text) == (TRAINS, [f"the column '{name}' is not read" for name in unread])


@pytest.mark.parametrize("cell", ["7:15s", "*7:15", "7:15/7:16"])
@pytest.mark.parametrize("row", ["{},7:20,7:40", "7:00,{},7:40", "7:00,7:10,{}"])
def test_a_column_of_marked_times_is_refused(row, cell):
    with pytest.raises(InputError) as error:
        told(f"Train,Oak,Elm,Yew\n201,{row}\n203,{row}".format(cell, cell))
    assert f"the cell '{cell}' is not a time" in error.value.problems[0].cause


@pytest.mark.parametrize(
    ("header", "line", "unread"),
    [
        ("direction,train_id,station_id,time", "up,{0},{1},{2}", ["the direction 'up'"]),
        ("direction train station time", "up {0} {1} {2}", ["the direction 'up'"]),
        ("Station,Train,Time", "{1},{0},{2}", []),
        ("Train Station Time", "{0} {1} {2}", []),
        ("Train,Station,Time,Platform", "{0},{1},{2},4", ["the column 'Platform'"]),
        ("Train,Station,Time", "{0},{1},{2},{2}", []),
    ],
)
def test_a_list_with_one_column_of_times(header, line, unread):
    calls = [("A1", "Oak", "7:00"), ("A1", "Elm", "7:15"), ("A3", "Oak", "8:00")]
    lines = [line.format(*call) for call in [*calls, ("A3", "Elm", "8:15")]]
    trains, said = heard("\n".join([header, *lines]))
    assert trains == ["A1: Oak 07.00, Elm 07.15", "A3: Oak 08.00, Elm 08.15"]
    assert [each.partition(" is not read")[0] for each in said] == unread


def test_names_that_look_like_something_else():
    assert told("         Night Mail\nOak dep  7:00\nElm arr  7:15")[0].startswith("Night Mail: ")
    assert told("Mail,Oak,,2042\nMail,Elm,2103,") == ["Mail: Oak 20.42, Elm 21.03"]
    assert told("km   Ort  1A\n0.5  W    7:00\n4.5  X    7:15", lambda _: None) == [
        "1A: W 07.00, X 07.15"
    ]
    assert told("Station,X\nOak,7.00\nMiles,7.15\nYew,7.40") == [
        "X: Oak 07.00, Miles 07.15, Yew 07.40"
    ]
    assert told("Ort,,X\nAsh,d,x\nOak,d,7.00\nYew,a,7.40") == ["X: Oak 07.00, Yew 07.40"]
    text = (
        "Station     X      Y\nTerminal X  7:00\nMiles       7:15   8:15\nYew         x      8:40"
    )
    assert told(text) == ["X: Terminal X 07.00, Miles 07.15", "Y: Miles 08.15, Yew 08.40"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Train,4,5,6" + BODY, "write Train\\Station in the corner if each row is a train"),
        ("Train,Oak,Elm,Yew\n201,7:00,7:15,7:4O", "'7:4O' is not a time"),
        ("Train,Oak,Elm\n201,7:00,7:15a", "write am or pm in full"),
        ("7:00,7:15,7:40\n8:00,8:15,8:40", "no row above it names the trains"),
        (
            "id,n,place,arrival,departure\nu1,1,oak,,7:00\nu1,2,elm,7:15,",
            "has no train or station column",
        ),
        ("M1\nOak,,7:00\nElm,7:15,\nM3\nOak,,8:00\nElm,8:15,", "each line begins with its train"),
        (
            "Train M1\nOak - 7.00\nElm 7.15 7.16\n\nTrain M3\nOak - 8.00\nElm 8.15 8.16",
            "each line begins with its train",
        ),
        ("Stop  1A    Stop  2B\nOak   7.00  Elm   8.00\nElm   7.15  Oak   8.15", "side by side"),
        ("Station 1A 2B\nOak 7:00 8:00\nElm 7:15 8:15?", "'7:15' where its name should be"),
        ("Tog,Dage,Oak,Elm,Yew\n201,12345,0700,0715,0740\n203,67,1300,1315,1340", "Train\\Station"),
        ("Tog,Dage,A,B,C,D,E,F\n201,12345,,,,,0715,0740\n203,1-6,,,,,1315,1340", "Train\\Station"),
        ("Train,Oak,Elm,Yew\n201,700A,715A,740A\n203,100P,115P,140P", "as 700AM or 7:00A"),
        ("Station,201,203\nOak,700A,100P\nElm,715A,115P", "as 700AM or 7:00A"),
        ("31,42\n32,44", "no line has a time"),
        ("Winter times\nZug 1330 1204\nOak d 0802 0902\nElm a 0815 0915", "or line 2 may name"),
        ('"Winter times"\n\nZug 9Z99\n"Oak dep" 7:33\n"Elm arr" 7:43', "or line 3 may name"),
        ("Station,1A,2B\nOak,,21\nElm,19.30,21.10\nYew,19.40,", "may have a time, '21'"),
        ("   A     B     C      D\n5  0732  0743  --.--  --.--", "no train has a second call"),
        ("Station  1A\nOak  1107  1017\nElm  1257  1149", "'1107' where its name should be"),
        ("Zug\tOak\tElm Road\n101\t2234\t2250", "no train has a second call"),
        ("Mail,Oak,,2042\nFlyer,Oak,,2050\nFlyer,Elm,2105,", "may be a title or data"),
        ("Train,Oak,Miles,Yew\n201,0700,0715,0740", "'Miles' may be a station or distances"),
        ("Train,Oak,Elm,Set\n201,7:00,7:15,801", "'Set' is a station"),
        ("Train,Oak,Elm,Yew\n201,7.00,7.1,7.40\n203,8.00,8.1,8.40", "'7.1' is not a time"),
        ("Train,Oak,Elm,Yew\n201,7.00s,7.10,7.40\n203,8.00s,8.10,8.40", "'7.00s' is not a time"),
        ("Train,Takes,Oak,Elm\n201,0:15,7:00,7:15\n203,0:17,8:00,8:17", "'Takes' is a station"),
        ("Station,1,2\nTakes,0:15,0:15\nOak,7:00,7:20\nElm,7:15,7:35", "'Takes' is a station"),
        ("Train,Oak,Elm\n201,8:30,8:45\n203,5:10,5:25", "may be 05.10 or 17.10"),
    ],
)
def test_a_shape_that_is_not_read_gets_one_error_with_its_cause(text, cause):
    with pytest.raises(InputError) as error:
        told(text)
    assert [cause in each.cause for each in error.value.problems] == [True]
