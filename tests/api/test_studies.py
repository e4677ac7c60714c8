"""What the API takes and gives, beside what the commands do."""

import csv
import datetime
import html
import io
import json
import re
from pathlib import Path

import numpy as np
import pytest
from feeds import DATE, files, write

import pegasus as api

PAPER = "tapes/paper-timetable.txt"
pytestmark = [pytest.mark.usefixtures("pegasus"), pytest.mark.filterwarnings("ignore:Even with")]

TEXT = "train,station,arrival,departure\nMail,Ash,,9.00\nMail,Elm,9.30,9.40\nMail,Fir,10.00,\n"
ROWS = [
    {"train": "Mail", "station": "Ash", "departure": datetime.time(9)},
    {"train": "Mail", "station": "Elm", "arrival": 9.3, "departure": "09:40"},
    {
        "train": "Mail",
        "station": "Fir",
        "arrival": datetime.timedelta(hours=10),
        "departure": np.nan,
    },
]


def test_every_kind_of_source_gives_the_same_timetable():
    Path("t.csv").write_text(TEXT)
    wanted = api.read_timetable("t.csv")
    with Path("t.csv").open("rb") as file:
        for source in (file, io.StringIO(TEXT), ROWS, list(csv.reader(io.StringIO(TEXT)))):
            read = api.read_timetable(source)
            assert (read, read.station_names) == (wanted, {1: "Ash", 2: "Elm", 3: "Fir"})


def test_a_data_frame_goes_in_and_comes_out(pegasus):
    import pandas

    assert api.read_timetable(pandas.read_csv(io.StringIO(TEXT))) == api.read_timetable(ROWS)
    for index in (None, 0):
        grid = pandas.read_csv("tapes/grid.csv", comment="#", index_col=index)
        assert api.read_timetable(grid) == api.read_timetable("tapes/grid.csv")
    printed = io.StringIO(pegasus("run tapes/grid.csv --runs 3 --format csv").stdout)
    table = pandas.DataFrame(api.simulate("tapes/grid.csv", runs=3).table())
    pandas.testing.assert_frame_equal(table, pandas.read_csv(printed))


def test_a_bad_row_is_named():
    with pytest.raises(api.InputError, match=r"timetable:3: .*'soon'"):
        api.read_timetable([ROWS[0], ROWS[1] | {"arrival": "soon"}, ROWS[2]])


def test_an_import_is_the_commands(pegasus):
    write(files({"up": "A 09:00-09:00, B 09:10-09:11, C 09:20-09:20"}), "feed")
    pegasus(f"import-gtfs feed --date {DATE} --route R --single-track -o line.txt")
    timetable = api.import_gtfs("feed", date=DATE, routes=["R"], single_track=True)
    timetable.write("line.xlsx")
    assert timetable == api.read_timetable("line.txt") == api.read_timetable("line.xlsx")
    assert timetable.options["compulsory_stop"] == 1
    with pytest.raises(api.InputError, match="already uses"):
        timetable.write("feed/stops.txt")


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_nothing_is_written_over_its_source():
    before = Path(PAPER).read_bytes()
    timetable = api.read_timetable(PAPER)
    with Path(PAPER).open() as file:
        things = timetable, api.read_timetable(file), api.report(timetable, runs=100)
    for thing in (*things, api.report("tapes/meeting.txt", against=PAPER, runs=100)):
        with pytest.raises(api.InputError, match="already uses"):
            thing.write(f"new/../{PAPER}")
    assert Path(PAPER).read_bytes() == before


@pytest.mark.parametrize("engine", ["auto", "interpreter"])
@pytest.mark.slow
def test_missed_connections_are_the_reports(engine):
    runs = api.simulate(PAPER, runs=100, seed=7, engine=engine)
    figures = api.report(PAPER, runs=100, seed=7).figures["connections"]
    counts = zip(runs.timetable.calls, runs.missed.sum(axis=0).tolist(), strict=True)
    found = {(call.train, call.station): count for call, count in counts if count is not None}
    assert found == {(each["train"], each["station"]): each["missed"] for each in figures}
    assert sum(found.values()) > 50


@pytest.mark.parametrize("engine", ["auto", "interpreter"])
def test_delays_as_an_array(engine):
    runs = api.simulate(ROWS, delays=np.array([[0, 12, 1], [0, 0, 0]]), engine=engine)
    assert runs.lateness.tolist() == [[None, 12, 6], [None, 0, 0]]
    with pytest.warns(UserWarning, match="first call") as caught:
        assert api.check(ROWS, delays=[[5, 1, 1]])
    assert caught[0].filename == __file__


def test_simulate_runs_a_changed_program_on_the_machine(change):
    change("changing_time 1 01", "changing_time 1 03")
    ours, mine = (api.simulate(PAPER, runs=3, program=each) for each in (None, "mine"))
    assert mine.confirmed_runs == (1, 2, 3)
    assert mine.missed.sum() > ours.missed.sum()
    change("runs_remain 2 61", "runs_remain 2 60", "hasty")
    with pytest.raises(api.Fault, match="did not print every time of run 2"):
        api.simulate(PAPER, runs=3, program="hasty")


def test_a_report_is_the_commands(pegasus):
    said = pegasus(f"report {PAPER} --runs 100 -o a.html --json a.json").stdout
    with pytest.warns(UserWarning, match="Even with no running delay"):
        report = api.report(PAPER, runs=100)
    report.write("b.html")
    assert report.figures == json.loads(Path("a.json").read_bytes())
    assert Path("a.html").read_bytes() == Path("b.html").read_bytes()
    assert str(report).split() == said.split()
    page = re.fullmatch('<iframe [^>]* srcdoc="([^"]*)"></iframe>', report._repr_html_())[1]
    assert html.unescape(page) == Path("a.html").read_bytes().decode()


def test_a_trace_is_the_commands(pegasus):
    printed = pegasus(f"trace {PAPER} --train 15 --detail words --format json").stdout
    assert list(api.trace(PAPER, trains=[15], detail="words")) == json.loads(printed)


def test_the_debugger_steps_both_ways_and_remembers_a_switch():
    debugger = api.debug(PAPER)
    machine = debugger.machine
    assert (machine.orders, debugger.run_to("must_wait"), debugger.label) == (0, None, "must_wait")
    waiting = machine.orders
    assert debugger.word(15, 27)[:7] == (False, 15, 27, 1440, 1444, 16, False)
    debugger.step(3)
    debugger.back(1)
    machine.set_switch(2)
    debugger.step(1, "run")
    ended = debugger.word(16, 20)
    assert "The fixed delay on the way to station 20 is 8 minutes." in debugger.story()

    debugger.back(machine.orders - waiting)
    assert (machine.switch(2), debugger.word(16, 20).marked) == (False, False)
    assert machine.run().reason is api.StopReason.STOP_ORDER
    assert (machine.switch(2), debugger.word(16, 20)) == (True, ended)
    assert debugger.run_to("must_wait").reason is api.StopReason.STOP_ORDER


def test_objects_show_briefly():
    timetable = api.read_timetable(PAPER)
    shown = [api.simulate(timetable, runs=500), api.check(timetable), api.debug(timetable)]
    shown += [
        api.report(timetable, runs=100),
        api.retime(timetable, within=0),
        api.assemble("program/railway"),
    ]
    assert [each for each in map(repr, shown) if len(each) > 130 or "\n" in each] == []
    assert repr(api.debug(timetable).machine).startswith("<Machine after 0 orders, at 0.0")


def test_a_check_that_compares_nothing_says_so():
    with pytest.warns(UserWarning, match="no time is compared"):
        api.check(PAPER, no_timetables=True)


@pytest.mark.parametrize(
    ("name", "call"),
    [
        ("timetable", lambda: api.simulate(42)),
        ("timetable", lambda: api.read_timetable({"train": 1})),
        ("against", lambda: api.report(PAPER, against=3)),
        ("along", lambda: api.report(PAPER, along="Flyer")),
        ("file", lambda: api.report(PAPER).write(None)),
        ("svg", lambda: api.report(PAPER).write("page.html", svg=True)),
        ("punctual", lambda: api.report(PAPER, punctual=-1)),
        ("program", lambda: api.check(PAPER, program=3)),
        ("engine", lambda: api.simulate(PAPER, program="program/railway", engine="model")),
        ("delays", lambda: api.simulate(ROWS, delays=np.zeros((2, 4)))),
        ("delays", lambda: api.simulate(ROWS, delays=[[0, 0.5, 0]])),
        ("delays", lambda: api.retime(ROWS, delays=np.zeros((2, 3)))),
        ("detail", lambda: api.trace(PAPER, detail="all")),
        ("trains", lambda: api.trace(PAPER, trains=[99])),
        ("date", lambda: api.import_gtfs("feed", date="today", routes=["R"])),
        ("routes", lambda: api.import_gtfs("feed", date=DATE)),
        ("label", lambda: api.debug(PAPER).run_to("runs")),
        ("unit", lambda: api.debug(PAPER).step(1, "mile")),
        ("count", lambda: api.debug(PAPER).back(-1)),
        ("station", lambda: api.debug(PAPER).word(15, 20)),
    ],
)
@pytest.mark.filterwarnings("ignore::UserWarning")
def test_a_wrong_argument_is_named(name, call):
    with pytest.raises(ValueError, match=f"^{name} "):
        call()
