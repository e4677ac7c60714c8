"""Writing a timetable as a grid."""

from dataclasses import replace
from pathlib import Path
from random import Random

import pytest
from jobs import timetable
from networks import network, single_line

from pegasus import api
from pegasus.formats.timetables import read_timetable, write_grid
from pegasus.railway.names import Names
from pegasus.shipped import TAPES

NAMES = [
    *("Oak", "Elm Road", "St. Ash, Upper", "Lärch", "1A23", "Yew; Low", 'The "Fir"', "东山", "A"),
    *("D", "a", "x", "OAK", "Km", "Station", "Up", "Miles", "Elm dep", "9.05", "1643", "=1+1"),
    *("Dock #2", "Platform", "Service", "Days", "Notes", "pm", "L", "Train 7", "a|b", "-5", "1E3"),
]


def by_train(table):
    """Each train's calls, with their names and without their pre-trains."""
    return {
        (train, table.train_names.get(train)): [
            (call.station, table.station_names.get(call.station), call.arrival, call.departure)
            for call in (table.calls[at] for at in positions)
        ]
        for train, positions in table.trains.items()
    }


def named(table, random):
    def names(numbers):
        some = [each for each in numbers if random.random() < 0.8]
        given = dict(zip(some, random.sample(NAMES, len(some)), strict=True))
        return Names(given, some if random.random() < 0.5 else (), in_cells=True)

    return replace(table, train_names=names(table.trains), station_names=names(table.stations))


@pytest.mark.parametrize(("suffix", "count"), [(".csv", 300), (".txt", 300), (".xlsx", 30)])
def test_a_grid_reads_back_as_the_same_calls(suffix, count):
    for seed in range(count):
        random = Random(seed)
        size = random.randint(1, 7), random.randint(2, 6), random.choice([0, 600, 1420])
        table = random.choice([single_line, network])(seed, *size)
        table = named(table, random) if seed % 4 else table
        grid, losses = write_grid(table, suffix, ["Made up, for a test"])
        read = read_timetable(grid, "grid")
        assert by_train(read) == by_train(table), seed
        assert any("pre-train" in it for it in losses) == any(call.waits for call in table.calls)
        assert any("seed" in it for it in losses) == (list(read.trains) != list(table.trains))


def test_the_sample_goes_from_grid_to_crossings_to_retiming_and_back_to_a_grid(pegasus):
    pegasus(f"convert {(TAPES / 'grid.csv').as_posix()} --single-track -o calls.csv")
    line = "retime calls.csv --compulsory-stop 0 --delay-percent 15 --runs 64 -o"
    assert "--against calls.csv" in pegasus(f"{line} list.csv").stderr
    said = " ".join(pegasus(f"{line} new.csv --grid").stderr.split())
    old, listed, grid = map(api.read_timetable, ("calls.csv", "list.csv", "new.csv"))
    assert f"loses {sum(call.waits for call in old.calls)} pre-trains" in said
    assert "--against" not in said
    assert by_train(old) != by_train(listed) == by_train(grid)
    against = "--against calls.csv --runs 10 -o both.html"
    said = pegasus(f"report new.csv {against}").stderr
    assert "and the new has none, which favours the new" in " ".join(said.split())
    assert "favours" not in pegasus(f"report list.csv {against}").stderr
    pegasus("convert new.csv --single-track -o again.csv")
    assert api.read_timetable("again.csv") == listed


def test_it_has_a_table_for_each_direction(pegasus):
    said = pegasus(f"convert {(TAPES / 'grid.csv').as_posix()} --grid -o out.csv").stderr
    assert "warning" not in said
    assert Path("out.csv").read_text().splitlines() == [
        "# A made-up branch line as a grid with a table for each direction",
        "Station,,2D01,2D03,2D05",
        "Marlwick,dep,07:00,08:00,09:00",
        "Fenny Cross,,07:09,08:09,09:09",
        "Harbury Junction,arr,07:20,08:20,09:20",
        "Harbury Junction,dep,07:24,,09:24",
        "Saltmoor,arr,07:36,,09:36",
        "",
        "Station,,2U02,2U04,2U06",
        "Saltmoor,dep,07:09,,09:09",
        "Harbury Junction,arr,07:21,,09:21",
        "Harbury Junction,dep,07:25,08:25,09:25",
        "Fenny Cross,,07:36,08:36,09:36",
        "Marlwick,arr,07:45,08:45,09:45",
    ]


@pytest.mark.parametrize("suffix", [".csv", ".txt"])
def test_long_names_and_numbered_stations_that_are_spelt_nearly_alike(suffix):
    names = (
        f"# train 1 = {'A' * 30}\n# train 2 = {'B' * 30}\n# station 1 = Oak h\n# station 2 = Oak h."
    )
    table = timetable(f"{names}\n1 1 - 9.00\n1 2 9.10 -\n2 1 - 9.30\n2 2 9.40 -")
    assert by_train(read_timetable(write_grid(table, suffix)[0], "grid")) == by_train(table)


def test_a_plain_time_after_midnight_gains_its_day_with_a_warning():
    grid, (loss,) = write_grid(timetable("1 1 - 23.53\n1 2 00.04 -\n"), ".csv")
    assert read_timetable(grid, "grid").calls[1].arrival == 1444
    assert "a day later" in loss


@pytest.mark.parametrize(
    ("calls", "cause"),
    [
        ("1 1 9.00 -\n2 1 - 9.00\n2 2 9.10 -", "in.txt:1: no grid can show train 1 at station 1,"),
        ("1 1 - 9.00\n1 1 9.05 9.06\n1 2 9.10 -", "in.txt:2: no grid can show train 1 at station"),
        ("1 1 - 1.00\n1 2 23.00 -", "in.txt: no grid can show this timetable, since it"),
    ],
)
@pytest.mark.parametrize("command", ["convert", "retime"])
def test_what_no_grid_can_show_is_refused(pegasus, command, calls, cause):
    Path("in.txt").write_text(calls)
    assert cause in " ".join(pegasus(f"{command} in.txt --grid -o out.csv", 2).stderr.split())
    assert not Path("out.csv").exists()
