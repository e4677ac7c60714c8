"""What stands among a timetable's times, but is no train, station or time of day."""

import datetime

import pytest
from journeys import told
from saving import workbook

from pegasus import InputError
from pegasus.formats.timetables import read_timetable

TWO = "Station,101,103\nOak,07:00,08:00\nElm,07:20,08:20\n"
READ = ["101: Oak 07.00, Elm 07.20", "103: Oak 08.00, Elm 08.20"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Station,101,,103,\nOak,6:30,AM,7:30,PM\nElm,6:50,AM,7:50,PM", "stands apart"),
        ("Train,Oak,,Elm,\n101,11:50,AM,12:10,PM", "stands apart"),
        ("Station,105\nPM,\nOak,8:30\nElm,8:50", "stands apart"),
        ("Train,Station,Time,Half\n1,Oak,4:40,PM\n1,Elm,4:55,PM", "stands apart"),
        ("PM\nStation,105\nOak,8:30\nElm,8:50", "may be 08.30 or 20.30"),
        ("Evening trains\nStation,105\nOak,10:30\nElm,10:50", "may be 10.30 or 22.30"),
        (TWO + "\nSaved,2031-03-11 09:15", "may be a note"),
        (TWO + "\nBuffet closes,09:00", "may be a note"),
        (TWO + "Single,7.50,8.50", "'Single' is a station"),
        (TWO + "Next working,07:50,08:50", "'Next working' is a station"),
        (TWO + "\nConnections\nYew,09:30,10:30", "may be stations or notes"),
        ("Station,Offset,101\nOak,,07:00\nElm,0:09,07:09\nYew,0:27,07:27", "or running times"),
        ("Station,M.Ch,Mail\nOak,0.00,07:00\nElm,3.40,07:09\nYew,7.25,07:36", "may be distances"),
        (",Express,Local\nS1,07:00,08:00\nS2,07:09,08:09", "the trains may be"),
        ("Train,Stn 1,Stn 2\nMail,07:00,07:09\nLocal,08:00,08:09", "the trains may be"),
        ("Station,,101,103\nOak,dep,07:00,08:30\nElm,arr,07:20,08:20", "before it departs"),
        ("Train,From,To,Start,End\n101,A,C,07:00,07:36", "a journey from 'From' to 'To'"),
        (
            "Zug,Von,Um,Nach,Bis\nIC 1,Oak,07:00,Elm,07:36\nIC 2,Yew,08:00,Fir,08:36",
            "a journey from 'Von' to 'Nach'",
        ),
        ("Station,1\nOak V,07:00\nElm A,07:20\nElm V,07:22\nYew A,08:00", "one station or two"),
        ("Station,1\nOak p.,07:00\nElm a.,07:20\nElm p.,07:22\nYew a.,08:00", "one station or two"),
        ("Station,1\n東発,07:00\n中着,07:20\n中発,07:22\n西着,08:00", "one station or two"),
        ("Station,,1\nOak,d,07:00\nElm,a,07:20\ndo.,d,07:22\nYew,a,08:00", "the one above"),
        ("1,Zürich,,7:00\n1,Elm,7:20,\n2,Elm,,8:00\n2,Zurich,8:20,", "one station or two"),
        ("IC 5,A,,7:00\nIC 5,B,7:20,7:21\nIC5,C,7:40,7:41\nIC5,D,8:20,", "one train or two"),
        ("Station,101,,121\nOak,07:00,then every,18:00\nElm,07:09,hour,18:09", "more trains"),
        ("Station,101,hourly to,121\nOak,07:00,,18:00\nElm,07:09,,18:09", "more trains"),
        ("Station,101,103\nOak,0.2916667,08:00\nElm,0.3020833,08:15", "is not a time"),
        ("Station,101,103\nOak,07 00,08 00\nElm,07 09,08 09", "'07 00' is not a time"),
        ("Gare,8601,8603\nOak,7h00,8h00\nElm,7h25,8h25", "'7h00' is not a time"),
        ("Train,Station,Arr,Dep,Waits for\n1,Oak,,7:00,2\n2,Oak,6:50,,", "write pre-train"),
        ("Train,Station,Booked arrival,Actual arrival\n1,Oak,7:00,7:02", "name the columns"),
    ],
    ids=lambda value: value[-25:],
)
def test_it_is_refused_with_one_message(text, cause):
    with pytest.raises(InputError) as error:
        told(text)
    assert [cause in each.cause for each in error.value.problems] == [True]


@pytest.mark.parametrize(
    "text",
    [
        TWO.replace("\nElm", "\n\nElm"),
        TWO.replace("\nOak", "\n,4001,4003\nOak"),
        TWO.replace("\nOak", "\nNotes,,\nDiagram,401,402\nOak"),
        "Evening and morning, to 11 pm\n" + TWO,
        "Gare,,101,103\nOak,dép.,07:00,08:00\nElm,arr.,07:20,08:20",
        "Station,Run time,101,103\nOak,,07:00,08:00\nElm,0:20,07:20,08:20",
        "Train,Oak,,Elm,\n101,7:00,AM,7:20,AM\n103,8:00,AM,8:20,AM",
        "Trains to 11 pm\n" + TWO.replace(",0", ","),
    ],
)
def test_it_is_passed_over(text):
    assert told(text, lambda problem: None) == READ


def test_a_letter_may_be_part_of_a_name():
    text = "Station,1\nOak,07:00\nOak h.,07:05\nElm h.,07:20"
    assert told(text) == ["1: Oak 07.00, Oak h. 07.05, Elm h. 07.20"]


@pytest.mark.parametrize(
    "times", [("09 00", "09 10"), ("9h00", "9h10"), (9, 9.3), ("9:00", "9:10*")]
)
def test_a_sheet_with_odd_times_is_not_taken_for_notes(times):
    def prepare(book):
        up = book.create_sheet("Up")
        for row in (["Station", "2U02"], ["Elm", times[0]], ["Oak", times[1]]):
            up.append(row)

    rows = [["Station", "2D01"], ["Oak", datetime.time(7)], ["Elm", datetime.time(7, 20)]]
    with pytest.raises(InputError, match="'Sheet' and 'Up' seem to have times"):
        told(workbook(rows, prepare))


@pytest.mark.parametrize(
    ("text", "differ"),
    [
        (TWO + "Days,Mo-Fr,Mon-Fri", False),
        (f"From Monday 11 May\n{TWO}\nTo Sunday 7 June\n{TWO.replace('10', '20')}", False),
        (f"Mondays\n{TWO}\nSundays\n{TWO.replace('10', '20')}", True),
        (TWO + "Jours,lun-ven,sam", True),
        (TWO.replace("101", "101 SX").replace("103", "103 SO"), True),
        ("Date,Train,Station,Time\n1 May,1,Oak,7:00\n2 May,2,Oak,7:00", True),
    ],
)
def test_whether_trains_run_on_different_days(text, differ):
    assert bool(read_timetable(text, "f").days) == differ
