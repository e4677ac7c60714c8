"""The fields of a feed that change who waits for whom."""

import datetime
import json

import pytest
from feeds import DATE, LINE, Import, files, write
from saving import zipped

from pegasus.formats.gtfs.feed import Feed
from pegasus.formats.gtfs.importing import import_day
from pegasus.formats.gtfs.selection import Selection
from pegasus.reconstruction.contract import LIMITS

TRANSFERS = "from_stop_id,to_stop_id,transfer_type,min_transfer_time,from_trip_id,to_trip_id\n"
TURN = {"in": "A 7:00, B 7:40", "out": "B 7:45, C 8:10"}


def with_columns(feed, name, heading, values):
    """Add columns to a file. `values` goes by the start of a line."""
    header, *lines = feed[name].splitlines()
    for at, line in enumerate(lines):
        lines[at] += "," + next((v for start, v in values.items() if line.startswith(start)), "")
    return feed | {name: "\n".join([f"{header},{heading}", *lines])}


def boarding(feed, values):
    return with_columns(feed, "stop_times.txt", "pickup_type,drop_off_type", values)


def blocks(feed, *trips):
    return with_columns(feed, "trips.txt", "block_id", {f"R,week,{id}": "U" for id in trips})


def run(pegasus, result, delay):
    output = pegasus(f"{result.command} --fixed-delay {delay} --format json").stdout
    return json.loads(output)["runs"][0]


JUNCTION = {
    "feeder": "D 7:00, B 7:20",
    "fast": "A 7:10, B 7:26-7:28, C 7:40",
    "slow": "A 7:15, B 7:33-7:35, C 7:55",
}


@pytest.mark.parametrize(
    ("values", "links"),
    [
        ({}, {"fast at Bton meets feeder"}),
        ({"fast,7:26": "1,0"}, {"slow at Bton meets feeder"}),
        ({"fast,7:26": "1,1"}, {"slow at Bton meets feeder"}),
        ({"fast,7:26": "3,3"}, {"fast at Bton meets feeder"}),
        ({"feeder,7:20": "0,1"}, set()),
    ],
)
def test_nobody_changes_where_they_cannot_board_or_alight(pegasus, values, links):
    feed = boarding(files(JUNCTION, transfers=TRANSFERS + "B,B,1"), values)
    assert Import(pegasus, feed).links == links


def test_a_passing_point_is_no_stop(pegasus):
    feed = files({"fast": "A 7:00, B 7:06, C 7:15-7:16, D 7:20-7:29, E 7:40"})
    result = Import(pegasus, boarding(feed, {"fast,7:06": "1,1", "fast,7:20": "1,1"}))
    assert [*result.timetable.station_names.values()] == ["Aton", "Cton", "Dton", "Eton"]
    assert "--compulsory-stop 1" in result.command
    assert "left out as a passing point" in result.said
    assert all(call["arrival"] == call["scheduled_arrival"] for call in run(pegasus, result, 0))


def test_a_passing_point_where_trains_cross_is_kept(pegasus):
    feed = files({"fast": "A 7:00, B 7:10, C 7:20", "slow": "C 6:50, B 7:05-7:12, A 7:30"})
    result = Import(pegasus, boarding(feed, {"fast,7:10": "1,1"}), "--single-track")
    assert result.links == {"slow at Bton crosses fast", "fast at Bton crosses slow"}
    assert "shortens the compulsory stop" in result.said
    assert all(call["arrival"] == call["scheduled_arrival"] for call in run(pegasus, result, 0))


@pytest.mark.parametrize(
    "feed",
    [
        blocks(files(TURN), "in", "out"),
        files(TURN, transfers=TRANSFERS + "B,B,4,,in,out"),
        files(TURN, transfers=TRANSFERS + ",,5,,in,out"),
    ],
)
def test_a_unit_cannot_leave_before_it_has_arrived(pegasus, feed):
    result = Import(pegasus, feed)
    calls = run(pegasus, result, 45)
    assert (calls[1]["arrival"], calls[2]["departure"]) == (505, 505)
    assert (len(result.timetable.trains), result.warnings) == (2, [])
    assert "1 unit turnround" in result.said


def test_a_transfer_overrides_a_block_and_may_detach_a_portion(pegasus):
    trips = TURN | {"main": "D 7:00, B 7:30-7:35, E 8:00"}
    feed = blocks(files(trips, transfers=TRANSFERS + ",,4,,main,out"), "in", "out")
    assert Import(pegasus, feed).links == {"out at Bton crosses main"}


def test_a_unit_that_a_transfer_sends_elsewhere_leaves_its_block(pegasus):
    trips = TURN | {"branch": "B 7:55, E 8:20"}
    feed = blocks(files(trips, transfers=TRANSFERS + ",,5,,in,branch"), "in", "out")
    assert Import(pegasus, feed).links == {"branch at Bton crosses in"}


@pytest.mark.parametrize(
    ("unit", "opposing", "kept", "close"),
    [("6:50", "7:43", "up", 0), ("7:40", "7:44", "up", 1), ("7:42", "7:20", "in", 0)],
)
def test_a_call_keeps_the_wait_with_the_least_to_spare(pegasus, unit, opposing, kept, close):
    trips = TURN | {"in": f"A 6:30, B {unit}", "up": f"C 7:10, B {opposing}"}
    result = Import(pegasus, blocks(files(trips), "in", "out"), "--single-track")
    assert result.links == {f"out at Bton crosses {kept}"}
    assert f"Waits left out with 10 minutes or less to spare: {close} of the 1 left" in result.said


def test_a_close_connection_comes_before_a_distant_unit(pegasus):
    trips = TURN | {"in": "A 6:30, B 6:50", "feeder": "D 7:10, B 7:39"}
    feed = blocks(files(trips, transfers=TRANSFERS + "B,B,1,,feeder,out"), "in", "out")
    assert Import(pegasus, feed).links == {"out at Bton meets feeder"}


def test_a_meeting_train_that_cannot_hold_a_long_stop_gives_way_to_a_crossing(pegasus):
    trips = {"out": "A 7:00, B 7:20-7:45, C 8:10", "up": "C 7:20, B 7:42", "in": "D 7:10, B 7:44"}
    feed = files(trips, transfers=TRANSFERS + "B,B,1,,in,out")
    assert Import(pegasus, feed, "--single-track").links == {"out at Bton crosses up"}


def test_a_unit_that_is_also_the_crossing_train_is_no_loss(pegasus):
    back = blocks(files(TURN | {"out": "B 7:45, A 8:10"}), "in", "out")
    assert "left out" not in Import(pegasus, back, "--single-track").said


def test_the_summary_counts_the_unit_of_a_circular_trip(pegasus):
    trips = {"one": "A 7:00, B 7:15-7:18, A 7:30", "two": "A 7:34, C 7:50"}
    result = Import(pegasus, blocks(files(trips), "one", "two"))
    assert "Waits left out with 10 minutes or less to spare: 1 of the 1 left out" in result.said


def test_a_unit_that_runs_empty_between_trips(pegasus):
    result = Import(pegasus, blocks(files(TURN | {"out": "D 7:50, C 8:10"}), "in", "out"))
    assert result.links == set()
    assert "'out' at 'Dton' (07:50) does not wait for its unit" in result.said


PLATFORMS = {"down": "A1 9:00, B1 9:10-9:12", "up": "B2 9:15, A2 9:25"}


@pytest.mark.parametrize(
    ("first", "second", "stations", "warning"),
    [
        ("Elm,52.0,1.0", "Elm,52.001,1.001", 2, "platforms of one station"),
        ("Elm Platform 1,52,1", "Elm (platform 2),52,1", 2, "platforms of one station"),
        ("Elm,52.0,1.0", "Elm,52.1,1.0", 3, "platforms of one station"),
        ("Elm,52.0,1.0", "Yew,52.0,1.0", 3, "platforms of one station"),
    ],
)
def test_platforms_with_no_parent(pegasus, first, second, stations, warning):
    stops = "stop_id,stop_name,stop_lat,stop_lon\nA1,Oak,50,1\nA2,Oak,50,1\n"
    feed = files(PLATFORMS, stops=f"{stops}B1,{first}\nB2,{second}")
    result = Import(pegasus, feed, "--single-track")
    assert len(result.timetable.stations) == stations
    assert result.links == ({"up at Elm crosses down"} if stations == 2 else set())
    assert warning in result.said


def test_namesakes_that_may_be_one_station_or_two_are_refused(pegasus):
    stops = "stop_id,stop_name,stop_lat,stop_lon\nA1,Oak,50,1\nA2,Oak,50,1\nB1,Elm,,\nB2,Elm,,"
    said = Import(pegasus, files(PLATFORMS, stops=stops), status=2).said
    assert "stops.txt:5: the stops 'B1' and 'B2' have one name but no place" in said


def test_trains_booked_head_on(pegasus):
    trips = {"down": "A 9:00, B 9:10-9:12, C 9:20", "up": "C 9:05, B 9:14-9:15, A 9:25"}
    (warning,) = Import(pegasus, files(trips), "--single-track").warnings
    assert "'up' and 'down' are booked head-on between 'Bton' and 'Cton' at 09:12" in warning
    assert Import(pegasus, files(trips)).warnings == []


def by_route_type(kinds):
    trips = {f"t{kind}": "A 9:00, B 9:10" for kind in kinds}
    routes = "route_id,route_long_name,route_type\n" + "".join(f"r{k},Vale,{k}\n" for k in kinds)
    return files(trips, {f"t{kind}": f"r{kind}" for kind in kinds}) | {"routes.txt": routes}


def test_all_rail(pegasus):
    write(by_route_type([0, 1, 2, 3, 4, 106, 200, 401, 714, 900, 1000, "x"]))
    listing = pegasus(f"import-gtfs feed --date {DATE}").stdout.splitlines()
    assert [line.split(maxsplit=2)[2] for line in listing[3:6]] == [
        *("Vale", "Vale (bus)", "Vale (ferry)")
    ]
    said = pegasus(f"import-gtfs feed --date {DATE} --all-rail --route r3 -o all.csv").stderr
    assert "6 trains, 1 bus trip" in said
    assert "the route_type 'x' is not known" in said
    pegasus("run all.csv")
    write(by_route_type([3]))
    said = pegasus(f"import-gtfs feed --date {DATE} --all-rail -o all.csv", 2).stderr
    assert "no rail route runs" in said


@pytest.mark.parametrize(("kind", "crossings"), [(2, 2), (109, 2), (3, 0), (714, 0)])
def test_a_bus_crosses_nothing(pegasus, kind, crossings):
    feed = files(LINE, {"up": "Q"}) | {"routes.txt": f"route_id,route_type\nR,2\nQ,{kind}\n"}
    assert len(Import(pegasus, feed, "--route Q --single-track").links) == crossings


@pytest.mark.parametrize("row", ["down,,,,9,Zone,9:20:00", "down,,,B,9,,9:20:00"])
def test_a_stop_on_demand(pegasus, row):
    feed = with_columns(files(), "stop_times.txt", "location_id,start_pickup_drop_off_window", {})
    result = Import(pegasus, feed | {"stop_times.txt": f"{feed['stop_times.txt']}\n{row}"})
    assert (len(result.lines), ["on demand" in each for each in result.warnings]) == (6, [True])


@pytest.mark.parametrize(
    ("arrives", "leaves", "seconds", "connects"),
    [
        ("7:40", "7:42", 121, False),
        ("7:40", "7:42", 120, True),
        ("7:40", "7:41:30", 90, True),
        ("7:40:50", "7:42", 90, False),
    ],
)
def test_a_changing_time_counts_to_the_second(pegasus, arrives, leaves, seconds, connects):
    trips = {"in": f"A 7:00, B {arrives}", "out": f"B {leaves}, C 8:10"}
    result = Import(pegasus, files(trips, transfers=f"{TRANSFERS}B,B,1,{seconds}"))
    assert bool(result.links) == connects


def test_a_zip_of_zips(pegasus):
    said = Import(pegasus, zipped({"1/trains.zip": b"", "2/trams.zip": b""}), status=2).said
    assert "'1/trains.zip', '2/trams.zip': unpack it, and give one of those" in said


def test_the_run_that_is_suggested_has_the_figures_that_a_report_takes(pegasus):
    result = Import(pegasus, files({"t": "A 8:00, B 8:06-8:07, C 8:13"}))
    assert result.command == "run out.txt --compulsory-stop 1 --mean 1 --deviation 2"
    assert "  pegasus report out.txt" in result.said.splitlines()
    said = pegasus("report out.txt").stdout
    assert "mean 1 and deviation 2 minutes a leg. Compulsory stop 1," in said


def test_a_long_import_tells_its_progress(tmp_path):
    trips = {f"t{n}": ", ".join(f"S{at} 9:{at:02}" for at in range(50)) for n in range(100)}
    write(files(trips), tmp_path / "feed")
    done = []
    feed = Feed(tmp_path / "feed", pytest.fail, done.append)
    import_day(feed, datetime.date.fromisoformat(DATE), ["R"], Selection(), False, LIMITS)
    assert done == sorted(done)
    assert 0 < done[0] < 50 < done[-1] < 100
