"""Feeds as they are really published, and as they go wrong."""

import datetime
import shlex
import zipfile
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest
from examples import effort
from feeds import CALENDAR, DATE, LINE, Import, files, write
from hypothesis import given
from hypothesis import strategies as st
from saving import mangled, zipped

from pegasus import InputError
from pegasus.formats.gtfs.feed import Feed
from pegasus.formats.gtfs.importing import import_day
from pegasus.formats.gtfs.selection import Selection
from pegasus.formats.gtfs.services import routes_on
from pegasus.reconstruction.contract import LIMITS

CLEAN = f"""\
# From a GTFS feed, for {DATE}. Routes: R
# Options that suit it: --compulsory-stop 2 --mean 1 --deviation 3
# train 1 = down
# train 2 = up
# station 1 = Aton
# station 2 = Bton
# station 3 = Cton

01 01 --.-- 09.00 00 0
01 02 09.10 09.12 00 0
01 03 09.20 --.-- 00 0

02 03 --.-- 09.01 00 0
02 02 09.11 09.13 00 0
02 01 09.25 --.-- 00 0

L
"""
DATES = "service_id,date,exception_type\n"
FREQUENCIES = "trip_id,start_time,end_time,headway_secs,exact_times\n"


def each_file(change):
    return {name: change(text) for name, text in files().items()}


def each_row(change):
    return each_file(
        lambda text: "".join(",".join(change(row.split(","))) + "\n" for row in text.splitlines())
    )


def changed(name, old, new):
    assert old in files()[name]
    return files() | {name: files()[name].replace(old, new)}


FORMS = {
    "clean": files(),
    "zip": zipped(files()),
    "zip with a folder": zipped(
        {f"gtfs/{name}": text for name, text in files().items()}
        | {"__MACOSX/gtfs/stop_times.txt": "junk"}
    ),
    "zip with odd paths": zipped({f"..\\..\\{name}": text for name, text in files().items()}),
    "folder with a zip": {"gtfs.zip": zipped(files())},
    "byte-order marks": each_row(lambda row: [f'"{cell}"' for cell in row])
    | {"trips.txt": files()["trips.txt"].encode("utf-8-sig")},
    "UTF-16": each_file(lambda text: text.encode("utf-16")),
    "CR LF and blank lines": each_file(lambda text: "\r\n" + text.replace("\n", "\r\n,,\r\n")),
    "CR and no last line end": each_file(lambda text: text.strip().replace("\n", "\r")),
    "padded values": each_row(lambda row: [f" {cell} " for cell in row]),
    "padded and quoted": each_row(lambda row: [f' "{cell}" ' for cell in row]),
    "columns in any order": each_row(lambda row: ["extra", *row[::-1]]),
    "unsorted rows": each_file(
        lambda text: "\n".join([text.splitlines()[0], *text.splitlines()[:0:-1]])
    ),
    "a row given twice": each_file(lambda text: text + text.splitlines()[-1]),
    "H:MM:SS": changed("stop_times.txt", ",09:", ",9:"),
    "gaps in the sequence": changed("stop_times.txt", ",3\n", ",100\n"),
    "numbers from a data frame": changed("stop_times.txt", ",3\n", ",3.0\n"),
    "no first arrival": changed("stop_times.txt", "down,09:00:00", "down,"),
    "calendar_dates alone": files(calendar=None, calendar_dates=DATES + "week,20300507,1\n"),
    "a service taken off": files(
        LINE | {"extra": "A 10:00, B 10:10"},
        calendar=CALENDAR + "fair,1,1,1,1,1,1,1,20300101,20301231\n",
        calendar_dates=DATES + "fair,20300507,2\nweek,20300508,2\n",
    )
    | {"trips.txt": files()["trips.txt"] + "R,fair,extra\n"},
    "faults in other routes": files(LINE | {"bus": "X 9:99, Y"}, {"bus": "S"}),
    "platforms": files(
        {"down": "A 09:00, B1 09:10, B2 09:12, C 09:20", "up": "C 09:01, B2 09:11-09:13, A 09:25"},
        stops="stop_id,stop_name,parent_station\nA,Aton\nB1,One,B\nB,Bton,\nB2,Two,B\nC,Cton,\n",
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_forms(pegasus, form):
    result = Import(pegasus, FORMS[form])
    assert (result.text, result.warnings) == (CLEAN, [])
    assert "Wrote out.txt: 2 trains, 3 stations, 6 calls." in result.said


def test_seconds_are_dropped_and_that_is_said_once(pegasus):
    result = Import(pegasus, changed("stop_times.txt", ":00,", ":59,"))
    assert result.text == CLEAN
    assert ["seconds" in each for each in result.warnings] == [True]


def test_blank_times_are_interpolated(pegasus):
    feed = files({"t": "A 09:00, B, C, D 09:30-09:35, E, F 09:45"})
    result = Import(pegasus, feed)
    assert [call.arrival for call in result.timetable.calls] == [None, 548, 559, 570, 579, 585]
    assert ["stop_times.txt:3" in each for each in result.warnings] == [True]

    places = ["shape_dist_traveled", 0, 1, 2.5, 10, "nan", 20]
    rows = zip(feed["stop_times.txt"].splitlines(), places, strict=True)
    feed["stop_times.txt"] = "".join(f"{row},{place}\n" for row, place in rows)
    calls = Import(pegasus, feed).timetable.calls
    assert [call.arrival for call in calls] == [None, 542, 549, 570, 579, 585]


def test_frequencies(pegasus):
    rows = "t,06:00:00,07:00:00,1800,1\nt,07:00:00,07:01:00,600,0\n"
    result = Import(pegasus, files({"t": "A 00:00, B 00:07"}, frequencies=FREQUENCIES + rows))
    assert [*result.timetable.train_names.values()] == ["t at 06:00", "t at 06:30", "t at 07:00"]
    assert result.lines[2:4] == ["02 01 --.-- 06.30 00 0", "02 02 06.37 --.-- 00 0"]
    assert ["frequencies.txt:3" in each for each in result.warnings] == [True]


def test_a_trip_with_one_station_is_left_out_aloud(pegasus):
    result = Import(pegasus, files(LINE | {"stub": "A 08:00"}))
    assert result.text == CLEAN
    assert "trips.txt:4: warning: trip 'stub' calls at fewer than two stations" in result.said


def test_an_id_that_has_lost_its_zeros_is_pointed_out(pegasus):
    feed = files({"007": "042 7:00, B 7:10", "down": "B 8:00, 042 8:10"})
    for id, file in (("042", "stops.txt"), ("007", "trips.txt")):
        damaged = feed | {"stop_times.txt": feed["stop_times.txt"].replace(id, id.lstrip("0"))}
        assert (
            f"{file}, which has '{id}': write it alike" in Import(pegasus, damaged, status=2).said
        )


@pytest.mark.parametrize(
    ("calls", "times", "stop"),
    [
        ("A 13:00, B, C 13:32", (795, 797), 2),
        ("A 13:00, B, C 13:03", (781, 782), 1),  # there is room for no more
        ("A 13:00, B, C 13:02", (781, 781), 0),
    ],
)
def test_an_untimed_call_gets_the_shortest_booked_stop(pegasus, calls, times, stop):
    result = Import(pegasus, files({"timed": "A 9:00, B 9:15-9:17, C 9:32", "untimed": calls}))
    call = result.timetable.calls[4]
    assert (call.arrival, call.departure) == times
    assert f"--compulsory-stop {stop} " in result.command
    assert ("shortens the compulsory stop" in result.said) == (stop < 2)


@pytest.mark.parametrize(
    "trips",
    [
        {"slip": "A 3:00, B 15:20, C 15:40"},
        {"slip": "A 3:00, B 15:20", "back": "B 4:00, A 16:20"},
        {"slip": "A 3:00, B 21:00"},
        {"slip": "A 3:00, B 27:20"},
    ],
)
def test_a_leg_of_over_half_a_day_is_refused(pegasus, trips):
    said = Import(pegasus, files(trips), status=2).said
    assert "stop_times.txt:3: 'slip' at 'Aton' (03:00) takes over 12 hours to reach 'Bton'" in said


def test_a_sleeper_that_takes_as_long_each_way_is_not(pegasus):
    result = Import(pegasus, files({"out": "A 8:00, B 25:00", "back": "B 8:00, A 25:00"}))
    assert result.timetable.running_times == [0, 1020, 0, 1020]


def test_a_leg_that_is_far_slower_than_another_is_named(pegasus):
    write(files({"early": "A 7:00, B 7:20", "slow": "A 3:00, B 8:20"}))
    said = pegasus(f"import-gtfs feed --date {DATE} --route R -o out.txt").stderr
    assert "(slow) takes 320 minutes from 1 (Aton) at 03.00 to 2 (Bton) at 08.20" in said


def test_a_service_that_no_calendar_has_is_warned_of(pegasus):
    said = Import(pegasus, changed("trips.txt", "week,up", "never,up")).said
    assert "trips.txt:3: warning: the service_id 'never' is in no calendar" in said
    said = Import(pegasus, changed("trips.txt", "week,up", "Week,up"), status=2).said
    assert "trips.txt:3: the service_id 'Week' is not in calendar.txt, which has 'week'" in said


def test_routes_are_listed_when_none_is_given(pegasus):
    trips = LINE | {"s": "A 10:00, B 10:10"}
    feed = files(trips, {"s": "S\x1b"}, frequencies=FREQUENCIES + "s,6:00:00,7:00:00,600\n")
    write(feed | {"routes.txt": feed["routes.txt"] + "T,,Closed\n"})
    assert pegasus(f"import-gtfs feed --date {DATE}").stdout.splitlines() == [
        "ROUTE  TRAINS  NAME",
        "R           2  R1 The R line",
        "S           6  S 1 The S line",
    ]


def test_names_stay_names(pegasus):
    stops = 'stop_id,stop_name\nA,"Up\n09 09 - 1.00\x1b[2J"\nB,"Bé, ""the"" #1"\nC,\n'
    result = Import(pegasus, files(stops=stops.encode()))
    assert result.timetable.station_names == {1: "Up 09 09 - 1.00 [2J", 2: 'Bé, "the" #1', 3: "C"}
    assert len(result.lines) == 6


def test_a_feed_in_another_code_page(pegasus):
    stops = "stop_id,stop_name\nA,品川\nB,表参道\nC,JR東京\n".encode("cp932")
    write(files(stops=stops))
    said = " ".join(pegasus(f"import-gtfs feed --date {DATE} --route R -o t.txt", 2).stderr.split())
    assert "stops.txt:2: this is not UTF-8" in said
    assert "--encoding" in said
    result = Import(pegasus, files(stops=stops), "--encoding cp932")
    assert list(result.timetable.station_names.values()) == ["品川", "表参道", "JR東京"]
    assert "warning" not in result.said


def test_trains_are_named_so_that_they_can_be_told_apart(pegasus):
    trips = "route_id,service_id,trip_id,trip_short_name\nR,week,down,X\nR,week,up,X\nR,week,z,7"
    feed = files(LINE | {"z": "A 10:00, B 10:10"}) | {"trips.txt": trips}
    assert Import(pegasus, feed).timetable.train_names == {1: "X down", 2: "X up", 3: "7"}


@pytest.mark.parametrize("name", ["it's $(a) file; b.txt", "-x.txt"])
@pytest.mark.posix
def test_the_printed_command_can_be_pasted(pegasus, name):
    write(files())
    line = pegasus(f"import-gtfs feed --date {DATE} --route R --output={shlex.quote(name)}").stdout
    assert Path(shlex.split(line)[2]) == Path(name)
    assert "01 02" in pegasus(line.removeprefix("pegasus ")).stdout


@pytest.mark.posix
def test_the_printed_command_holds_nothing_that_a_terminal_would_obey(pegasus):
    write(files())
    line = pegasus(f"import-gtfs feed --date {DATE} --route R -o 'a\x07\n'").stdout
    assert line.startswith(r"pegasus run $'\x61\x07\x0a' ")


REFUSALS = {
    "no stops.txt": (files(stops=None), "feed: there is no stops.txt"),
    "no calendar": (files(calendar=None), "there is no calendar.txt or calendar_dates.txt"),
    "not a zip": (b"PK and no more", "feed.zip: this is neither a folder nor a whole zip"),
    "two feeds": (zipped({"a/stop_times.txt": "", "b/stop_times.txt": ""}), "more than one feed"),
    "a bomb": (zipped(files(stop_times="\n" * 2**23)), "stop_times.txt: it unpacks to over 200"),
    "bzip2": (zipped(files(), zipfile.ZIP_BZIP2), "an unusual kind of compression"),
    "a long row": (files(stops="stop_id\n" + "x" * 30_000), "stops.txt:2: the row is longer"),
    "no column": (changed("stop_times.txt", "stop_id", "id"), ":1: the header has no stop_id"),
    "semicolons": (changed("stops.txt", ",", ";"), "with commas between names"),
    "a bad time": (changed("stop_times.txt", "09:10:00", "9.10"), ":3: the arrival_time '9.10'"),
    "backwards": (changed("stop_times.txt", "09:10:00", "8:10:00"), "'8:10:00' is earlier than"),
    "no last time": (files({"t": "A 09:00, B"}), ":3: a trip's first and last stops need a time"),
    "a bad sequence": (changed("stop_times.txt", "B,2", "B,x"), ":3: the stop_sequence 'x'"),
    "a sequence twice": (changed("stop_times.txt", "B,2", "B,1"), ":3: the trip has stop_sequence"),
    "no trip_id": (changed("stop_times.txt", "down,09:10", ",09:10"), ":3: the trip_id is missing"),
    "an unknown stop": (changed("stops.txt", "B,", "Z,"), "the stop_id 'B' is not in stops.txt"),
    "a bare comma": (changed("stops.txt", "Bton", "B, ton"), "stops.txt:3: there are more values"),
    "an open quote": (changed("trips.txt", "down", '"down'), "trips.txt:2: a quotation mark"),
    "a bad date": (changed("calendar.txt", "20301231", "31/12/30"), ":2: the end_date '31/12/30'"),
    "out of date": (changed("calendar.txt", "2030", "2029"), "from 2029-01-01 to 2029-12-31"),
    "no such route": (files(routes={"down": "r", "up": "r"}), "'R' (did you mean 'r'?)"),
    "not today": (changed("trips.txt", "week", "sun"), f"route 'R' does not run on {DATE}"),
    "no headway": (files(frequencies=FREQUENCIES + "up,6:00:00,7:00:00,0"), "headway_secs '0'"),
    "endless trains": (files(frequencies=FREQUENCIES + "up,0:00:00,999:00:00,1"), "400,000 calls"),
}


@pytest.mark.parametrize("fault", REFUSALS)
def test_refusals(pegasus, fault):
    feed, message = REFUSALS[fault]
    assert message in Import(pegasus, feed, status=2).said


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("feed --date 7/5/2030", "is not a date"),
        (f"nowhere --date {DATE}", "nowhere: cannot read it"),
        (f"feed --date {DATE} --route R", "--output"),
        (f"feed --date {DATE} --route R -o feed/stops.txt", "give the output another name"),
        (f"feed --date {DATE} --route R -o t --to-time noon", "'noon', which is not a time"),
        (f"feed --date {DATE} --route R -o t --to-station A", "give both"),
    ],
)
def test_bad_options(pegasus, options, message):
    write(files())
    assert message in pegasus(f"import-gtfs {options}", 2).stderr


FULL = files(
    calendar_dates=DATES + "week,20300508,2\n",
    frequencies=FREQUENCIES + "up,9:01:00,10:00:00,1800,1\n",
    transfers="from_stop_id,to_stop_id,transfer_type\nB,B,1\n",
)


@pytest.mark.parametrize("name", [*FULL, "feed.zip"])
@effort(0.6)
@given(data=st.data())
def test_a_mangled_feed_gives_a_timetable_or_our_own_error(name, data):
    said, date = [], datetime.date.fromisoformat(DATE)
    with TemporaryDirectory() as folder:
        damaged = data.draw(mangled(FULL[name].encode() if name in FULL else zipped(FULL)))
        write(FULL | {name: damaged}, folder)
        try:
            feed = Feed(Path(folder, "" if name in FULL else name), said.append)
            assert routes_on(feed, date)
            assert import_day(feed, date, ["R"], Selection(), True, LIMITS).timetable.calls
        except InputError as error:
            said += error.problems
    assert all(each.cause.replace("\n", "").isprintable() for each in said)
