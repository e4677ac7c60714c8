"""The paper's diagram of trains and connections."""

from itertools import combinations, pairwise
from random import Random
from xml.etree import ElementTree

import pytest

from pegasus.console import pictures
from pegasus.console.desk import Desk
from pegasus.formats.samples import paper_job
from pegasus.planning.charts.canvas import BLUE, GREEN, RED
from pegasus.planning.charts.diagram import Search, diagram
from pegasus.planning.charts.diagram_layout import place_stations
from pegasus.railway.names import Names
from pegasus.railway.timetable import Call, Timetable


def test_no_two_of_the_papers_legs_cross():
    def side(a, b, c):
        return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])

    timetable = paper_job().timetable
    legs = [(a.station, b.station) for a, b in pairwise(timetable.calls) if a.train == b.train]
    pairs = tuple(dict.fromkeys(tuple(sorted(leg)) for leg in legs))
    at = place_stations(tuple(timetable.stations), pairs)
    assert len(set(at.values())) == 10
    for (a, b), (c, d) in combinations([(at[a], at[b]) for a, b in pairs], 2):
        assert side(a, b, c) * side(a, b, d) >= 0 or side(c, d, a) * side(c, d, b) >= 0


def test_the_search_is_lit_from_the_running_machine():
    def labels(colour):
        picture = ElementTree.fromstring(pictures.chart(desk, "diagram", (560, 560), 0))
        return sorted(
            each.text for each in picture.findall("{*}text") if each.get("fill") == colour
        )

    desk = Desk()
    assert labels(GREEN) == labels(RED) == []
    desk.run_to("must_wait", False)
    while desk.busy:
        desk.tick(0)
    assert labels(GREEN) == ["11", "11", "12", "13", "14", "14", "14", "14", "15"]
    assert labels(RED) == ["15"]
    assert labels(BLUE) == ["16"] * 6


@pytest.mark.parametrize("stations", [1, 2, 3, 8, 31])
def test_any_timetable_is_drawn_and_its_names_stay_text(stations):
    random = Random(stations)
    calls = tuple(
        Call(train, random.randint(1, stations), 0, 0, random.randint(0, 9), random.random() < 0.5)
        for train in range(1, 10)
        for _ in range(random.randint(1, 2 * stations))
    )
    timetable = Timetable(calls, station_names=Names({calls[0].station: "<&"}))
    for size in ((3.2, 1.7), (9, 9)):
        picture = diagram(timetable, Search({0}, len(calls) - 1, {1}), size).svg()
        texts = [each.text for each in ElementTree.fromstring(picture).findall("{*}text")]
    assert "<&" in texts
