"""Crossings, meetings and midnight."""

import datetime
import json
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest
from examples import effort
from feeds import DATE, LINE, Import, files, hhmm, write
from hypothesis import assume, given
from hypothesis import strategies as st

from pegasus.formats.gtfs.feed import Feed
from pegasus.formats.gtfs.importing import import_day
from pegasus.formats.gtfs.selection import Selection
from pegasus.formats.timetables import read_timetable
from pegasus.railway.job import Job
from pegasus.railway.timetable import DAY, Timetable
from pegasus.reconstruction.contract import LIMITS
from pegasus.reconstruction.run import model_results

TRANSFERS = "from_stop_id,to_stop_id,transfer_type,from_trip_id,to_trip_id,from_route_id\n"
JUNCTION = {
    "early": "X 08:30, B 08:40",
    "branch": "X 09:00, B 09:08",
    "down": "A 09:00, B 09:10-09:12, C 09:20",
    "later": "A 10:00, B 10:10-10:12, C 10:20",
}


def single(pegasus, trips, status=0, **others):
    return Import(pegasus, files(trips, **others), "--single-track", status)


def test_a_train_waits_for_the_last_opposing_train(pegasus):
    trips = LINE | {
        "earlier": "C 08:00, B 08:10, A 08:20",
        "branch": "X 09:00, B 09:12",
        "back": "C 09:20, B 09:30",
    }
    result = single(pegasus, trips)
    assert result.links == {
        "down at Aton crosses earlier",
        "down at Bton crosses up",
        "up at Bton crosses down",
        "back at Cton crosses down",
    }
    assert result.warnings == []
    assert "agrees" in pegasus("check out.txt --runs 3").stdout


def test_a_night_train_waits_for_the_morning_train(pegasus):
    result = single(pegasus, {"morning": "B 06:00, A 06:30", "night": "A 23:50, B 24:20"})
    assert (result.links, result.warnings) == ({"night at Aton crosses morning"}, [])


def test_no_circle_is_made(pegasus):
    result = single(pegasus, {"down": "A 09:00, B 09:00", "up": "B 09:00, A 09:00"})
    assert len(result.links) == 1
    assert "would wait for one another in a circle" in result.said


def test_no_link_means_the_wrong_call(pegasus):
    trips = {"return": "A 08:00, B 08:10, C 08:20, B 08:30, A 08:40", "next": "B 08:35, C 08:45"}
    result = single(pegasus, trips)
    assert result.links == set()
    assert (
        "'next' at 'Bton' (08:35) does not wait for the crossing train 'return':"
        " that train calls there twice"
    ) in result.said


def test_a_fast_train_and_a_slow_one_wait_for_each_other(pegasus):
    trips = {"up": "C 09:00, B 09:10, A 09:20", "fast": "A 10:00, C 10:15"}
    result = single(pegasus, trips | {"back": "C 10:20, B 10:30, A 10:40"})
    assert result.links == {"fast at Aton crosses up", "back at Cton crosses fast"}
    assert result.warnings == []


@pytest.mark.parametrize(
    ("rules", "links", "warning"),
    [
        ("B,B,1,branch,down", ["down at Bton meets branch"], None),
        (",,1,branch,later", ["later at Bton meets branch"], None),
        ("B,B,1,,,S", ["down at Bton meets branch"], None),
        ("B,B,0\nA,A,2\nB,B,1,branch,elsewhere", [], None),
        ("B,B,1", ["down at Bton meets branch"], "two pre-trains, and keeps the meeting train 'br"),
        ("B,B,3,branch\nB,B,1", ["down at Bton meets early"], None),
        ("B,B,1,later,down", [], "that train is due after it leaves"),
        ("B,B,1,unchosen,down", [], "the train to wait for is not chosen"),
        ("B,B,1,,down,T", [], "the train to wait for is not chosen"),
        ("A,A,1,down,later", [], "the train to wait for starts there"),
        ("B,B,1,early,branch", [], "the train that should wait ends there"),
        ("B,B,1,,later,S", [], "left out for 'branch' at 'Bton' (09:08): no onward train leaves"),
        ("B,A,1,branch,later", [], "transfers.txt:2: warning: a pre-train must call at the same"),
    ],
)
def test_timed_transfers(pegasus, rules, links, warning):
    feed = files(JUNCTION, {"branch": "S"}, transfers=TRANSFERS + rules)
    result = Import(pegasus, feed, "--route S")
    assert result.links == set(links)
    assert [warning in each for each in result.warnings] == ([True] if warning else [])


@pytest.mark.parametrize(("rule", "count"), [("B1,B2,1", 1), ("B,B,1", 1), ("B2,B1,1", 0)])
def test_a_transfer_names_platforms_or_their_station(pegasus, rule, count):
    stops = "stop_id,stop_name,parent_station\nA,A,\nB,B,\nB1,,B\nB2,,B\nC,C,\n"
    trips = {"in": "A 09:00, B1 09:10", "out": "B2 09:15, C 09:30"}
    assert (
        len(Import(pegasus, files(trips, stops=stops, transfers=TRANSFERS + rule)).links) == count
    )


RULES = "from_stop_id,to_stop_id,transfer_type,min_transfer_time,from_route_id,to_route_id,"
RULES += "from_trip_id,to_trip_id\n"


def connecting(pegasus, rule, status=0, **onward):
    feed = files({"in": "A 09:00, B 09:10"} | onward, {"in": "S"}, transfers=RULES + rule)
    return Import(pegasus, feed, "--route S", status)


@pytest.mark.parametrize(
    ("rule", "onward", "connects"),
    [
        ("B,B,1", "B 10:10, C 11:00", True),
        ("B,B,1", "B 10:11, C 11:00", False),
        ("B,B,1", "B 09:15, A 09:30", False),  # back the way it came
        ("B,B,1,,S,R", "B 09:15, A 09:30", True),
        ("B,B,1,,S,R", "B 09:09, C 09:30", False),
        ("B,B,1,,S,R", "B 13:00, C 14:00", False),
        ("B,B,1,,,,in,on", "B 13:00, A 14:00", True),
        ("B,B,1,360", "B 09:15, C 09:30", False),
    ],
)
def test_a_connection_is_made_or_warned_of(pegasus, rule, onward, connects):
    result = connecting(pegasus, rule, on=onward)
    assert result.links == ({"on at Bton meets in"} if connects else set())
    warning = "transfers.txt:2: warning: this timed transfer is left out for 'in' at 'Bton' (09:10)"
    assert [warning in each for each in result.warnings] == ([] if connects else [True])


def test_min_transfer_time(pegasus):
    onward = {"first": "B 09:11, C 09:30", "second": "B 09:21, C 09:40"}
    result = connecting(pegasus, "B,B,1,420,S,R", **onward)
    assert result.links == {"second at Bton meets in"}
    assert "asks for up to 7 minutes, but the changing time is 5" in result.said
    assert connecting(pegasus, "B,B,1,300,S,R", **onward).warnings == []

    result = connecting(pegasus, "B,B,1,420,,,in,first", **onward)
    assert result.links == {"first at Bton meets in"}
    assert "--changing-time 1 " in result.command
    assert "min_transfer_time asks for up to 7 minutes, but the changing time is 1" in result.said

    said = connecting(pegasus, "B,B,1,5 min", status=2, **onward).said
    assert "transfers.txt:2: the min_transfer_time '5 min' cannot be read" in said


def test_a_crossing_and_a_meeting_at_one_call(pegasus):
    trips = LINE | {"branch": "X 09:00, B 09:08"}
    result = single(pegasus, trips, transfers=TRANSFERS + "B,B,1,branch,down")
    assert "down at Bton crosses up" in result.links
    assert "meeting train 'branch': the call would need two pre-trains" in result.said


def test_the_printed_command_suits_the_feed(pegasus):
    trips = {"in": "X 09:10, B 09:13", "on": "A 09:00, B 09:03-09:15, C 09:18-09:19, D 09:22"}
    result = Import(pegasus, files(trips, transfers=TRANSFERS + "B,B,1,in,on"))
    assert result.command == (
        "run out.txt --compulsory-stop 1 --changing-time 2 --mean 0 --deviation 1"
    )
    (run,) = json.loads(pegasus(f"{result.command} --fixed-delay 0 --format json").stdout)["runs"]
    assert [call["departure"] for call in run] == [call["scheduled_departure"] for call in run]


@pytest.mark.parametrize(
    ("calls", "times"),
    [
        ("A 23:50, B 23:58-24:03, C 24:20", "--.-- 23.50 23.58 00.03+ 00.20+ --.--"),
        ("A 23:50, B 23:58-00:03, C 00:20", "--.-- 23.50 23.58 00.03+ 00.20+ --.--"),
        ("A 26:50, B 26:58-27:03, C 34:30", "--.-- 02.50+ 02.58 03.03 10.30 --.--"),
        ("A 36:00, B 47:58-48:03, C 60:00", "--.-- 12.00 23.58 00.03+ 12.00 --.--"),
    ],
)
def test_times_past_midnight(pegasus, calls, times):
    lines = Import(pegasus, files({"night": calls})).lines
    assert " ".join(line[6:-5] for line in lines) == times
    assert "agrees" in pegasus("check out.txt --fixed-delay 200").stdout


def test_calls_that_are_linked_are_written_on_the_same_day(pegasus):
    trips = {"in": "B 23:00, A 23:50", "out": "A 28:00, B 28:30", "back": "B 29:00, A 29:30"}
    assert single(pegasus, trips).lines[1:5] == [
        "01 02 23.50 --.-- 00 0",
        "02 02 --.-- 04.00+ 01 1",
        "02 01 04.30 --.-- 00 0",
        "03 01 --.-- 05.00 02 1",
    ]


@pytest.mark.parametrize(
    ("leaves", "why"), [("34:00", "whose times end at 10.06+"), ("42:00", "over 18 hours before")]
)
def test_a_link_that_spans_too_long_is_left_out_aloud(pegasus, leaves, why):
    result = single(pegasus, {"in": "B 23:00, A 23:50", "out": f"A {leaves}, B {leaves[:2]}:50"})
    assert (result.links, [why in each for each in result.warnings]) == (set(), [True])


def test_a_call_with_little_or_no_room_for_delay(pegasus):
    said = single(pegasus, {"sleeper": "A 23:00, B 23:50-33:00, C 35:00"}).said
    assert "a run will stop if it is over 66 minutes late" in said
    said = single(pegasus, {"sleeper": "A 23:00, B 23:50-34:10, C 35:00"}, status=2).said
    assert "'sleeper' at 'Bton' (34:10) is tied to a time before midnight" in said


@st.composite
def tangles(draw):
    """Trains that wander over a few stations, with legs that may take no time at all."""
    start, trips = draw(st.sampled_from([0, 1400, 1590, 2020, 2850])), {}
    for trip in range(draw(st.integers(1, 6))):
        now, calls = start + draw(st.integers(0, 40)), []
        for stop in draw(st.text("ABC", min_size=2, max_size=5).filter(lambda s: s[0] != s[1])):
            leaves = now + draw(st.integers(0, 3))
            calls.append(f"{stop} {hhmm(now)}-{hhmm(leaves)}")
            now = leaves + draw(st.sampled_from([0, 0, 5, 20]))
        assume(len({*calls[1:-1]}) == len(calls[1:-1]))  # or the reader rightly warns of a repeat
        trips[f"t{trip}"] = ", ".join(calls)
    return start, files(trips, transfers=TRANSFERS + draw(st.sampled_from(["", "B,B,1\nA,A,1"])))


def lateness(job):
    (run,) = model_results(job)
    return [
        (time or 0) - (due or 0)
        for call in run.calls
        for time, due in [
            (call.arrival, call.scheduled_arrival),
            (call.departure, call.scheduled_departure),
        ]
    ]


@effort(1.5)
@given(tangles())
def test_any_import_runs_on_time_and_midnight_changes_no_delay(tangle):
    start, feed = tangle
    with TemporaryDirectory() as folder:
        write(feed, folder)
        source, date = Feed(Path(folder), lambda _: None), datetime.date.fromisoformat(DATE)
        timetable, *_ = import_day(source, date, ["R"], Selection(), True, LIMITS)
    assert read_timetable(timetable.text().encode(), "t", pytest.fail) == timetable
    options = timetable.options
    options["changing_time"] = min(
        4, options.get("changing_time", 4)
    )  # as the paper's may be booked
    assert not any(lateness(Job(timetable, fixed_delay=0, **options)))

    def by_day(time):
        return None if time is None else (time - start) % DAY + 60

    calls = [
        replace(call, arrival=by_day(call.arrival), departure=by_day(call.departure))
        for call in timetable.calls
    ]
    assert lateness(Job(timetable, mean=5)) == lateness(Job(Timetable(tuple(calls)), mean=5))
