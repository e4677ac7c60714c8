import pytest
from feeds import CALENDAR, Import, files, hhmm


def line(trains, stations):
    return files(
        {
            f"t{train}": ", ".join(
                f"S{stop} {hhmm(360 + 20 * train + 3 * stop)}" for stop in range(stations)
            )
            for train in range(trains)
        }
    )


def test_the_largest_timetable(pegasus):
    assert len(Import(pegasus, line(31, 31)).lines) == 961


@pytest.mark.parametrize(("trains", "stations", "calls"), [(32, 2, 62), (2, 32, 62), (40, 40, 961)])
def test_too_much_for_the_machine_comes_with_options_that_fit(pegasus, trains, stations, calls):
    whole = Import(pegasus, line(trains, stations))
    assert len(whole.lines) == trains * stations
    example = whole.said.partition("For example:\n")[2].splitlines()[0]
    part = Import(pegasus, line(trains, stations), example)
    assert (len(part.lines), "has room for" in part.said) == (calls, False)


def test_a_large_timetable_keeps_the_feeds_own_hours(pegasus):
    trips = {f"t{train}": "A 36:00, B 47:58-48:03, C 60:00" for train in range(32)}
    assert Import(pegasus, files(trips)).lines[1] == "01 02 23.58+ 48.03 00 0"


def test_too_many_calls(pegasus, monkeypatch):
    monkeypatch.setattr("pegasus.formats.gtfs.importing.MAX_CALLS", 5)
    assert "6 calls, and the limit is 5" in Import(pegasus, line(2, 3), status=2).said


@pytest.mark.parametrize(
    ("options", "names"),
    [
        ("--from-time 6:20 --to-time 06.40", ["t1", "t2"]),
        ("--from-time 02:00 --to-time 06:19", ["t0"]),
        ("--from-time 23:40 --to-time 00:20", ["t53", "t54", "t55"]),
        ("--from-time 25:30", ["t59"]),
    ],
)
def test_a_time_window_takes_whole_trains(pegasus, options, names):
    result = Import(pegasus, line(60, 9), options)
    assert ([*result.timetable.train_names.values()], len(result.lines)) == (names, 9 * len(names))
    assert f"leaves out {60 - len(names)} of 60 trains" in result.said


NIGHT = {
    "owl": "A 24:20, B 24:40",
    "first": "B 00:45, A 01:05",
    "noon": "A 12:00, B 12:20",
    "last": "B 23:30, A 23:50",
}


def starts(result):
    table = result.timetable
    return {
        table.train_names[n]: hhmm(table.calls[its[0]].departure) for n, its in table.trains.items()
    }


@pytest.mark.parametrize(
    ("options", "trains"),
    [
        ("", {"first": "00:45", "noon": "12:00", "last": "23:30", "owl": "24:20"}),
        ("--from-time 00:00 --to-time 02:00", {"owl": "00:20", "first": "00:45"}),
        ("--to-time 02:00", {"owl": "00:20", "first": "00:45"}),
        ("--from-time 23:00 --to-time 01:00", {"last": "23:30", "owl": "24:20", "first": "24:45"}),
        ("--from-time 23:00", {"last": "23:30", "owl": "24:20"}),
        (
            "--from-time 00:00 --to-time 24:30",
            {"owl (day -1)": "00:20", "first": "00:45", "noon": "12:00"}
            | {"last": "23:30", "owl": "24:20"},
        ),
    ],
)
def test_a_window_takes_trains_from_the_days_either_side(pegasus, options, trains):
    assert starts(Import(pegasus, files(NIGHT), options)) == trains


def on_days(**days):
    """The night's trains, each on its own days. The date is a Tuesday."""
    calendar = CALENDAR.partition("\n")[0] + "\n"
    calendar += "".join(f"{id},{','.join(its)},20300101,20301231\n" for id, its in days.items())
    trips = "route_id,service_id,trip_id\n" + "".join(f"R,{id},{id}\n" for id in days)
    return files({id: NIGHT[id] for id in days}, calendar=calendar) | {"trips.txt": trips}


def test_each_of_those_days_has_its_own_calendar(pegasus):
    window = "--from-time 00:00 --to-time 02:00 --single-track"
    feed = on_days(owl="1000000", first="0100000", noon="1000000")
    broken = feed | {"stop_times.txt": feed["stop_times.txt"].replace("12:20:00", "11:20:00")}
    assert Import(pegasus, broken, window).links == {"first at Bton crosses owl"}
    cancelled = {"calendar_dates.txt": "service_id,date,exception_type\nowl,20300506,2\n"}
    assert starts(Import(pegasus, feed | cancelled, window)) == {"first": "00:45"}
    assert starts(Import(pegasus, on_days(owl="0100000", first="0100000"), window)).keys() == {
        "first"
    }
    assert starts(Import(pegasus, on_days(owl="1000000"), window)) == {"owl": "00:20"}
    assert "nothing runs on Tuesday" in Import(pegasus, on_days(noon="1000000"), window, 2).said
    late = "--from-time 23:00 --to-time 01:00"
    assert starts(Import(pegasus, on_days(owl="1000000", first="0010000"), late)) == {
        "first": "24:45"
    }


def test_the_window_that_is_suggested_leaves_room_for_the_night_before(pegasus):
    trips = {f"t{n}": f"A {hhmm(10 + 30 * n)}, B {hhmm(20 + 30 * n)}" for n in range(52)}
    example = Import(pegasus, files(trips)).said.partition("For example:\n")[2].splitlines()[0]
    assert "has room for" not in Import(pegasus, files(trips), example).said


def test_a_range_of_stations_cuts_trains_in_both_directions(pegasus):
    trips = {
        "slow": "A 09:00, B 09:10-09:11, C 09:20, D 09:30-09:31, E 09:40",
        "fast": "E 10:00, D 10:05, B 10:15, A 10:20",
        "short": "A 11:00, B 11:10, C 11:20",
        "outside": "D 12:00, E 12:10",
    }
    result = Import(pegasus, files(trips), "--from-station D --to-station btón")
    assert result.timetable.station_names == {1: "Bton", 2: "Cton", 3: "Dton"}
    assert [each[:-5] for each in result.lines] == [
        *("01 01 --.-- 09.11", "01 02 09.20 09.20", "01 03 09.30 --.--"),
        *("02 03 --.-- 10.05", "02 01 10.15 --.--"),
        *("03 01 --.-- 11.10", "03 02 11.20 --.--"),
    ]
    assert "leaves out 1 of 4 trains" in result.said


@pytest.mark.parametrize("rest", ["E, D", "D, E"])
@pytest.mark.parametrize("start", ["Z, A", "A, Z"])
def test_stations_are_numbered_along_the_line(pegasus, start, rest):
    trips = {"a": "A 9:00, B 9:05, C 9:10, D 9:15", "b": "C 9:20, X 9:25, B 9:30"}
    trips |= {stops[0]: stops.replace(",", " 10:00,") + " 10:10" for stops in (start, rest)}
    names = Import(pegasus, files(trips)).timetable.station_names
    assert "".join(name[0] for name in names.values()) == "ZABXCDE"


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--from-time 12:00", "they start from 06:00 to 06:20"),
        ("--from-station S0 --to-station S1tin", "called 'S1tin': give an ID, such as 'S1'"),
        ("--from-station S0 --to-station S0", "no train runs between"),
    ],
)
def test_a_selection_of_nothing(pegasus, options, message):
    assert message in Import(pegasus, line(2, 3), options, status=2).said
