"""Timetables as grids. Every name and time here is made up."""

import datetime
from pathlib import Path
from random import Random

import pytest
from journeys import journeys, told
from saving import workbook

from pegasus import InputError
from pegasus.formats.timetables import read_timetable, write_timetable
from pegasus.railway.timetable import DAY
from pegasus.shipped import TAPES

STATIONS = ["Oak", "Elm Road", "Yew", "St. Ash, Upper", "Lärch"]


def trains(random, names, dwells):
    made = {}
    for name in names:
        places = sorted(random.sample(range(len(STATIONS)), random.randint(2, len(STATIONS))))
        now, calls = random.choice([random.randrange(DAY), DAY - 20]), []
        for place in places[:: random.choice([1, -1])]:
            leaves = now + (random.randint(0, 4) if dwells and calls else 0)
            calls.append([STATIONS[place], now, leaves])
            now = leaves + random.randint(1, 50)
        calls[0][1] = calls[-1][2] = None
        made[name] = list(map(tuple, calls))
    return made


TIMES = {
    "colon": lambda hour, minute: f"{hour:02}:{minute:02}",
    "point": lambda hour, minute: f"{hour}.{minute:02}",
    "figures": lambda hour, minute: f"{hour:02}{minute:02}",
}


def table(made, marks, turned, distances, write, none, corner):
    """The rows of one table. With `marks`, each station has a row for each time."""
    rows = [["km"] * distances + [corner] + [""] * (marks == "column") + list(made)]
    for place, station in enumerate(STATIONS):
        for at, mark in enumerate(["arr", "dep"] if marks else [""]):
            calls = [next((c[1:] for c in its if c[0] == station), ()) for its in made.values()]
            times = [
                next((t for t in (call[at : at + 1] if marks else call) if t is not None), None)
                for call in calls
            ]
            label = {
                "column": ["" if at else station, mark],
                "suffix": [f"{station} {mark}"],
            }.get(marks, [station])
            cells = [none if time is None else write(*divmod(time % DAY, 60)) for time in times]
            rows.append([f"{2.5 * place:g}"] * distances + label + cells)
    return [list(row) for row in zip(*rows, strict=True)] if turned else rows


def saved(rows, form):
    if form == "xlsx":
        return workbook(rows)
    if form != " ":
        return "\n".join(
            form.join(f'"{cell}"' if "," in cell else cell for cell in row) for row in rows
        )
    return "\n".join("".join(f"{cell:22}" for cell in row).rstrip() for row in rows)


def some_grid(seed, form, turned):
    """A file, and the trains that are in it."""
    random = Random(f"{seed} {form} {turned}")

    def choose(*choices):
        return random.choice(choices)

    marks = choose(None, "suffix", "column")
    names = choose(["1A01", "2B02", "3C03", "4D04"], ["101", "2202", "7", "1204"])
    parts = [names[:2], names[2:]] if choose(False, True) else [names[: choose(1, 2, 3, 4)]]
    distances = choose(False, True) and not turned
    corner = choose(
        "Train", "Train\\Station" if turned else "Station\\Train", "Train" if turned else "Station"
    )
    write, none = TIMES[choose(*TIMES)], choose("", "-", "...", "|", "—", "x")
    rows, expected = choose([], [["Winter timetable"]], [["Winter timetable 2026"]]), {}
    for part in parts:
        rows += [[], ["Summer 2027"]] * choose(0, 1) if expected else []
        made = trains(random, part, marks)
        rows += table(made, marks, turned, distances, write, none, corner)
        rows += choose([], [[]], [[], ["The other way"]])
        expected |= made
    return saved(rows, form), expected


@pytest.mark.parametrize("form", [",", ";", "\t", " ", "xlsx"])
@pytest.mark.parametrize("turned", [False, True])
def test_a_grid_of_any_kind_gives_back_its_calls(form, turned):
    refused = []
    for seed in range(20 if form == "xlsx" else 100):
        data, expected = some_grid(seed, form, turned)
        try:
            read = read_timetable(data, f"seed {seed}")
        except InputError as error:
            refused.append(str(error))
            continue
        assert list(journeys(read).items()) == list(expected.items()), seed
        again = read_timetable(write_timetable(read, ".csv"), "f")
        assert (again, journeys(again)) == (read, expected), seed
    assert len(refused) < 2
    assert all("write am or pm" in each for each in refused)


TWO = ["1A: Oak 09.00, Elm 09.20-09.22, Yew 09.45", "2B: Oak 10.00, Yew 10.40"]


@pytest.mark.parametrize(
    "text",
    [
        ",,1A,2B\nOak,d,0900,1000\nElm,a,0920,|\nElm,d,0922,|\nYew,a,0945,1040",
        "Station,1A,2B,\nOak,9:00,10:00,d\nElm,9:22,,d\nElm,9:20,,a\nYew,9:45,10:40,a",
        "Bahnhof;1A;2B\nOak;9,00;10,00\nElm;9,20;\nElm;9,22;\nYew;9,45;10,40",
        "Station 1A 2B\nOak 9.00 10.00\nElm arr 9.20 |\ndep 9.22 |\nYew 9.45 10.40 # fast\nL",
        "From 9.00 to 11.00\nStation 1A 2B\nOak 900 1000\nElm a 920 ..\nElm d 922 ..\nYew 945 1040",
        "        1A     2B\nOak   9.00  10.00\nElm   9.20\nElm   9.22\nYew   9.45  10.40",
        "|Station|1A|2B|\n|---|---|---|\n|Oak|9:00|10:00|\n|Elm|9:20||\n|Elm|9:22||\n|Yew|9:45|10:40|",
        "Station,1A,,2B,\n,arr,dep,arr,dep\nOak,,9:00,,10:00\nElm,9:20,9:22,,\nYew,9:45,,10:40,",
        ",Oak,Elm,Elm,Yew\nTrain,dep,arr,dep,arr\n1A,9:00,9:20,9:22,9:45\n2B,10:00,,,10:40",
        "Station,1A,2B,Miles\nYew,9:45,10:40,0\nElm dep,9:22,,4\nElm arr,9:20,,4\nOak,9:00,10:00,9",
        ",,1A,2B\n0,Oak,9:00,10:00\n3,Elm,9:20,\n3,Elm,9:22,\n4,Fir,-,-\n7,Yew,9:45,10:40",
        "Valid from 14 December 2025\nStation,1A,2B\nOak,9:00,10:00\nElm,9:20,\nElm,9:22,"
        "\nYew,9:45,10:40\n,,\nNotes: valid until 12.12,,",
        "Bahnhof;1A;2B\nOak ab;9.00;10.00\nElm an;9.20;\nElm ab;9.22;\nYew an;9.45;10.40",
        '"" 1A 2B\nOak 900 1000\nElm 920 -\nElm 922 -\nYew 945 1040',
        "Zug,1A,2B\nOak dep,900,1000\nElm arr,920,-\nElm dep,922,-\nYew arr,945,1040",
        "Station,1A,2B\nOak,9:00 am,10:00 am\nElm,9:20 am,\nElm,9:22 am,\nYew,9:45 am,10:40 am",
    ],
)
def test_as_people_lay_it_out(text):
    assert told(text) == TWO


def test_a_workbook_of_times_and_numbers():
    time = datetime.time
    rows = [["Station", "1A", "2B"], ["Oak", time(9), 10], ["Elm", time(9, 20)]]
    rows += [["Elm", time(9, 22)], ["Yew", time(9, 45), 10.4]]
    assert told(workbook(rows)) == TWO


def test_a_train_of_formulas_with_no_results_is_not_dropped():
    rows = [["Station", "A1", "B1"], ["Oak", "9:00", "=B2+1/24"], ["Elm", "9:20", "=B3+1/24"]]
    with pytest.raises(InputError, match=r"B2.* is not a time"):
        told(workbook(rows))


def test_numbered_stations_beside_distances():
    assert told("Stop no,Km,7,8\n1,0,9:00,10:30\n2,5,9:20,10:00") == [
        "7: 1 09.00, 2 09.20",
        "8: 2 10.00, 1 10.30",
    ]


def test_midnight_and_the_shorter_way():
    assert told("Station,1,2,3\nOak,23:50,00:10,23:00\nElm,00:10,23:50,34:00") == [
        "1: Oak 23.50, Elm 00.10+",
        "2: Elm 23.50, Oak 00.10+",
        "3: Oak 23.00, Elm 10.00+",
    ]


def test_a_sleeper_stays_within_the_machines_times():
    text = "Station,1\nOak,21:00\nElm,03:00\nYew,11:00"
    assert told(text) == ["1: Oak 21.00, Elm 03.00+, Yew 11.00"]


def test_service_numbers_are_not_times_though_a_station_may_be_service_road():
    assert told("Service,1234\nService Road,1240\nElm,1250") == [
        "1234: Service Road 12.40, Elm 12.50"
    ]


def test_am_and_pm_head_a_train():
    assert told("Up,am,am,pm,pm\nOak,605,1150,1250,1155\nElm,625,1210,110,1215") == [
        "1: Oak 06.05, Elm 06.25",
        "2: Oak 11.50, Elm 12.10",
        "3: Oak 12.50, Elm 13.10",
        "4: Oak 23.55, Elm 00.15+",
    ]
    assert told("Station,X1,X2\n,am,pm\nOak,6.05,6.05\nElm,6.25,6.25")[1].startswith(
        "X2: Oak 18.05"
    )


def test_stations_are_numbered_in_the_order_of_the_grid():
    read = read_timetable("Station,X,Y\nOak,9:00,9:30\nElm,-,9:40\nYew,9:20,9:50", "f")
    assert read.station_names == {1: "Oak", 2: "Elm", 3: "Yew"}


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("Station,X\nOak,9:00\nElm arr,9:20\nElm dep,9:18\nYew,9:45", 4, "before it arrives"),
        ("101,103,Station\n9.00,10.00,Oak\n9.10,10.10,Elm", 1, "has times and not names"),
        ("X,Station,Y\n9.00,Oak,11.30\n-,Elm,11.20\n9.20,Yew,11.10", 1, "move the stations"),
        ("X     Y      Station\n9.00  10.00  Oak\n9.10  10.10  Elm", 1, "move the stations"),
        (
            "Up,am,SX,pm\nOak,605,315,420\nElm,625,335,440",
            1,
            "second train might be at 03.15 or 15.15",
        ),
        ("Oak,9:00,10:00\nElm,9:20,10:20", 1, "no row above it names the trains"),
        ("Train,Mail,Flyer\nOak,9:00,10:00\nElm,9:20,10:20", 1, "'Flyer', or else 'Oak' and"),
        ("Nr,Ort,An,Ab\n1,1,9:00,9:05\n2,5,9:20,9:25", 1, "headings 'Nr Ort An Ab' are not known"),
        ("Station,X\nOak,9:00\nElm,9:50\nYew,9:45", 2, "not clear which way train 'X' runs"),
        ("Station,X\nOak,12:40\nElm,12:50\nYew,1:10", 4, "from '12:50' to '1:10'"),
        ("Station,X\nOak,6:00\nElm,18:00", 3, "not clear which way"),
        ("Station,X,X\nOak,9:00,10:00\nElm,9:20,10:20", 1, "train 'X' is in the grid twice"),
        ("Station,X,\nOak,9:00,10:00\nElm,9:20,10:20", 1, "the second train has no name"),
        ("Station,X,Y\nOak,9:00,10:00\nElm,9:2O,10:20\nYew,9:30,10:30", 3, "'9:2O' is not a time"),
        ("Station,X\nOak,9:00\nElm,soon\nYew,9:30", 3, "'soon' is not a time"),
        ("Station,X,Y\nOak,9:00,10:00\n,9:20,10:20", 3, "'9:20' has no station"),
        ("Station,Arr,Dep\nOak,,9:00\nElm,9:20,", 1, "has no train column"),
        ("Station X Y\nOak 9.00 10.00\nElm 9.20", 3, "not clear where '9.20' belongs"),
        (",,1X,2Y\nOak,OK,9:00,10:00\nElm,EL,9:20,10:20", 1, "either 'Oak' or 'OK' may be the"),
        ("Station,X,Y\nOak,11:40,12:40\nElm,11:55,01:05", 2, "from Elm at 01.05 to Oak at 12.40"),
        ("Station,X\nOak,12:40\nElm,1:05", 3, "'1:05' in train 'X' may be 01.05 or 13.05"),
        ("Station,X,Y\nOak,11:10,2:10\nElm,11:25,2:25", 2, "may be 02.10 or 14.10"),
        ("Station,X\nOak,9.00\nElm,9.05\nMiles,9.10", 4, "may be a station or distances"),
        ("Station,X\nOak,9:00\nElm,9:20\n\nElm,11:00\nOak,11:20", 5, "give that a heading"),
        ("1 1 - 9.00\n1 2 9.10 9.15\nl 3 9.30 -", 3, "has one call, which may belong to train 1"),
        ("Station,X\nSt Ash,9:00\nElm,9:20\nSt. Ash,9:40", 4, "may be one station or two"),
    ],
)
def test_what_is_unclear_gets_one_message(text, line, cause):
    with pytest.raises(InputError) as error:
        read_timetable(text, "f")
    (problem,) = error.value.problems
    assert problem.line == line
    assert cause in problem.cause


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("1 1 - 3.00\n1 2 15.20 -\n2 2 - 9.00\n2 1 9.20 -", "1 takes 740 minutes from"),
        ("Station,X,Y\nOak,9:00,\nElm,9:20,", "train 'Y' has no times"),
        ("Station,X,Remarks\nOak,9:00,lift\nElm,9:20,taxis", "the column 'Remarks' is not read"),
        ("Station,X\nOak,9:00\nPlatform,2\nElm,9:20", "'Platform 2' is not read"),
        ("Station,X\nNotes,SO\nOak,9:00\nElm,9:20", "'Notes SO' is not read"),
        ("Station,X\nService,1234\nOak,1240\nElm,1250", "'Service 1234' is not read"),
        ("1 1 9.00 9.05\n2 1 9.10 9.15", "no train has a second call"),
    ],
)
def test_what_is_passed_over_is_warned_of(text, warning):
    said = []
    told(text, said.append)
    assert [warning in each.cause for each in said] == [True]


@pytest.mark.parametrize(
    ("text", "last"),
    [
        ("Y Elm - 9.00\nY Oak 9.20 -\nX Oak - 3.00\nX Elm 15.20 -", "X: Oak 03.00, Elm 15.20"),
        ("Station,Y,X\nOak,10:00,11:00\nElm,10:20,19:20", "X: Oak 11.00, Elm 19.20"),
        ("Station,Y,X\nOak,9:00,9:30\nElm,9:20,", "X: Oak 09.30"),
    ],
)
def test_an_odd_train_that_has_one_reading_is_as_typed(text, last):
    assert told(text)[-1] == last


def test_a_list_under_a_header_in_another_language_is_no_grid():
    text = "Zug;Bahnhof;An;Ab\nIC1;Oak;8:55;9:00\nIC1;Elm;9:20;9:25"
    assert told(text, lambda problem: None) == ["IC1: Oak 08.55-09.00, Elm 09.20-09.25"]


@pytest.mark.parametrize("name", ["calls.txt", "calls.csv", "calls.xlsx"])
def test_convert(pegasus, name):
    grid = TAPES / "grid.csv"
    said = pegasus(f"convert {grid} -o {name}").stderr
    assert said == f"Wrote {name}: 6 trains, 4 stations, 22 calls.\n"
    written = read_timetable(Path(name).read_bytes(), name, pytest.fail)
    assert journeys(written) == journeys(read_timetable(grid.read_bytes(), "grid"))


def test_convert_adds_crossings_and_keeps_pre_trains(pegasus):
    Path("in.txt").write_text(
        "X Oak - 9.00\nX Elm 9.10 9.12\nX Yew 9.20 -\n"
        "Y Yew - 9.01\nY Elm 9.11 9.13 Z 0\nY Oak 9.25 -\nZ Elm 9.05 -"
    )
    said = pegasus("convert in.txt --single-track -o out.txt").stderr
    assert "train 'X': the call would need two pre-trains" in said
    calls = read_timetable(Path("out.txt").read_bytes(), "out.txt").calls
    assert [(each.pre_train, each.crossing) for each in calls if each.waits] == [
        (2, True),
        (3, False),
    ]


def test_convert_crosses_trains_over_an_unmarked_midnight(pegasus):
    Path("in.txt").write_text("1 1 - 23.50\n1 2 00.05 00.06\n1 3 00.20 -\n2 3 - 23.40\n2 2 23.55 -")
    pegasus("convert in.txt --single-track -o out.txt")
    assert "01 02 00.05+ 00.06+ 02 1" in Path("out.txt").read_text()


@pytest.mark.parametrize("mark", ["", "+"])
def test_convert_takes_an_early_train_for_the_same_night(pegasus, mark):
    Path("in.csv").write_text(f"Station,D,U\nOak,23:40,00:55{mark}\nYew,00:10,00:12{mark}")
    pegasus("convert in.csv --single-track -o out.csv")
    assert "U,Yew,,24:12,D,crossing" in Path("out.csv").read_text()


@pytest.mark.parametrize("output", ["in.txt", "out.bin"])
def test_convert_refuses_an_output_that_would_be_lost(pegasus, output):
    Path("in.txt").write_text(text := "1 1 - 9.00\n1 2 9.10 -")
    pegasus(f"convert in.txt -o {output}", 2)
    assert (Path("in.txt").read_text(), Path("out.bin").exists()) == (text, False)
