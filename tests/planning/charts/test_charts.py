import os
import re
import subprocess
import sys
from dataclasses import replace
from functools import partial
from itertools import combinations, pairwise
from pathlib import Path
from xml.etree import ElementTree

import pytest
from examples import effort
from hypothesis import given
from hypothesis import strategies as st
from jobs import timetable, timetables

from pegasus.checking.campaign.generating import largest_job
from pegasus.formats.samples import paper_replay
from pegasus.planning import charts
from pegasus.planning.charts import raster
from pegasus.planning.charts.lettering import width_of
from pegasus.planning.charts.placing import choose_line, day_offsets, longest_train
from pegasus.planning.charts.stations import station_order
from pegasus.railway.names import Names
from pegasus.railway.results import CELLS, Histogram, Times
from pegasus.railway.timetable import DAY, Call, Timetable
from pegasus.reconstruction.run import model_results

PAPER = paper_replay().timetable
RUN, _, _, _, *HISTOGRAMS = model_results(paper_replay())
SIZES = [(6, 2.6), (8, 3.5), (12, 6)]


def named(table, name):
    names = Names({number: name.format(number) for number in range(1, 32)})
    return replace(table, train_names=names, station_names=names)


def unworked(table):
    return [Times(c.train, c.station, c.arrival, c.departure, None, None) for c in table.calls]


def elements(chart, tag):
    return ElementTree.fromstring(chart.svg()).findall(f"{{*}}{tag}")


def texts(chart):
    return [each.text for each in elements(chart, "text")]


def marks(chart, name):
    """How many there are, apart from the one in the key."""
    paths = [each.get("d") for each in elements(chart, "path") if each.get("class") == name]
    return "".join(paths).count("Z") - 1


def assert_legible(chart):
    boxes = []
    for each in elements(chart, "text"):
        x, y, size = (float(each.get(name)) for name in ("x", "y", "font-size"))
        width = width_of(each.text, size)
        x -= width * {"start": 0, "middle": 0.5, "end": 1}[each.get("text-anchor")]
        assert size >= 9
        assert -1 <= x <= chart.width + 1 - width, each.text
        assert 0.75 * size - 1 <= y <= chart.height + 1 - 0.2 * size, each.text
        boxes.append((x + 0.75, y - 0.7 * size, x + width - 0.75, y + 0.1 * size, each.text))
    for a, b in combinations(boxes, 2):
        assert not (a[0] < b[2] and b[0] < a[2] and a[1] < b[3] and b[1] < a[3])


def running(*routes):
    """A train along each list of stations, at a pace of its own."""
    calls = []
    for train, route in enumerate(routes, 1):
        for stop, station in enumerate(route):
            time = 300 + 3 * train + (2 + train % 3) * abs(station - route[0])
            last = stop == len(route) - 1
            calls.append(Call(train, station, time if stop else None, None if last else time))
    return Timetable(tuple(calls))


def unwrapped(table):
    return {
        (call.train, call.station): offset + (call.departure or call.arrival)
        for call, offset in zip(table.calls, day_offsets(table), strict=True)
    }


def test_midnight_is_unwrapped_along_trains_and_across_pre_trains():
    times = unwrapped(PAPER)
    assert (times[11, 21], times[14, 25], times[15, 27]) == (1380, DAY + 8, DAY + 4)
    assert (times[17, 23], times[16, 20]) == (DAY + 8, DAY + 50)


@pytest.mark.parametrize(("other", "offset"), [("23.00", DAY), ("12.00", 0)])
def test_an_unlinked_train_follows_midnight_only_if_the_day_is_otherwise_empty(other, offset):
    table = timetable(f"1 1 --.-- 00.10\n1 2 00.30 --.--\n2 1 --.-- {other}\n2 2 23.30 --.--")
    assert day_offsets(table) == [offset, offset, 0, 0]


@effort(0.4)
@given(timetables())
def test_no_train_goes_back_in_time_or_jumps_a_day(table):
    offsets = day_offsets(table)
    for positions in table.trains.values():
        for a, b in pairwise(positions):
            leg = table.calls[b].arrival + offsets[b] - table.calls[a].departure - offsets[a]
            assert 0 <= leg <= 15
    assert charts.time_distance(table, unworked(table), 5).svg().endswith(b"</svg>\n")


@pytest.mark.parametrize("size", SIZES)
def test_every_train_is_labelled(size):
    labels = set(texts(charts.time_distance(PAPER, RUN.calls, 5, size=size)))
    assert labels >= set(map(str, PAPER.trains))


def test_stations_follow_a_train():
    assert longest_train(PAPER) == 16
    for train, positions in PAPER.trains.items():
        labels = texts(charts.time_distance(PAPER, RUN.calls, 5, train))
        rows = [labels.index(f"Station {PAPER.calls[at].station}") for at in positions]
        assert rows == sorted(rows)
    with pytest.raises(ValueError, match="no train 1"):
        charts.time_distance(PAPER, RUN.calls, 5, along=1)


@pytest.mark.parametrize(
    "routes",
    [
        [(1, 2, 3, 4), (7, 6, 5, 4)],  # the line goes on, and is worked from its far end
        [(4, 5, 6, 7), (4, 3), (1, 2, 3)],
        [(1, 4, 7), (4, 3, 2, 1), (4, 5, 6, 7)],  # an express, and two locals
        [(1, 3, 5, 7), (7, 6, 4, 2, 1)],  # only the running times tell
        [(1, 2, 3, 4, 5), (7, 6, 3, 2)],  # a branch
        [(3, 4, 5, 6, 7), (6, 5, 2, 1)],  # and one that faces the other way
    ],
)
def test_a_lines_stations_are_in_their_true_order(routes):
    assert station_order(running(*routes), 1) == [1, 2, 3, 4, 5, 6, 7]


@given(st.lists(st.sets(st.integers(2, 11)), min_size=1, max_size=6))
def test_no_train_zigzags_whatever_stops_it_skips(stops):
    routes = [sorted({1, 12, *each}, reverse=n % 2) for n, each in enumerate(stops)]
    order = station_order(running(*routes), 1)
    assert order == sorted(order)


def test_a_large_timetable_has_a_graph_of_one_line():
    local, detour = (1, 60, 2, 3), (1, 2, 61, 29, 30)
    table = running(*[range(1, 31)] * 90, range(29, 55), range(55, 60), local, detour)
    line = choose_line(table)
    assert line.stations == list(range(1, 31))
    assert len(line.trains) == 24
    assert max(line.trains) < 40  # they leave one after another
    assert choose_line(table, 92) == (92, [55, 56, 57, 58, 59], {92: [table.trains[92]]})

    few = running(range(1, 31), range(31, 60), local, detour)
    stretches = choose_line(few).trains
    shown = {t: [[few.calls[at].station for at in s] for s in stretches[t]] for t in (3, 4)}
    assert shown == {3: [[1, 2, 3]], 4: [[1, 2], [29, 30]]}
    assert_legible(charts.time_distance(table, unworked(table), 5, 91))


def test_numbers_that_the_file_does_not_have_are_not_shown():
    everything = frozenset(range(1, 32))
    names = Names({number: chr(ord("A") + number % 26) * 3 for number in everything}, everything)
    table = replace(PAPER, train_names=names, station_names=names)
    for size in SIZES:
        graph = texts(charts.time_distance(table, RUN.calls, 5, size=size))
        assert {"QQQ", "UUU"} <= set(graph)
        assert not [each for each in graph if re.search(r"\d", each) and "." not in each]
        assert any("QQQ" in each for each in texts(charts.histograms(table, HISTOGRAMS, size)))


def test_connections_are_marked_once_their_times_are_known():
    whole = charts.time_distance(PAPER, RUN.calls, 5)
    assert (marks(whole, "kept"), marks(whole, "missed")) == (7, 1)
    part = charts.time_distance(PAPER, RUN.calls[:10] + unworked(PAPER)[10:], 5)
    assert (marks(part, "kept"), marks(part, "missed")) == (2, 0)


@pytest.mark.parametrize(("delay", "held"), [(0, 0), (9, 1)])
def test_a_crossing_is_marked_if_it_held_the_train(delay, held):
    table = timetable("1 1 --.-- 09.00 2 1\n1 2 09.30 --.--\n2 2 --.-- 08.30\n2 1 09.00 --.--")
    job = replace(paper_replay(), timetable=table, histograms=None, delays={1: {(2, 1): delay}})
    assert marks(charts.time_distance(table, next(model_results(job)).calls, 5), "held") == held


@pytest.mark.parametrize("size", SIZES)
@pytest.mark.parametrize("name", [None, "Upper Much-Binding-in-the-Marsh Parkway {}"])
@pytest.mark.parametrize("job", [paper_replay(), largest_job()], ids=["paper", "largest"])
@pytest.mark.sweep(3)
def test_no_text_overlaps_or_is_cut_off(job, name, size):
    run, *results = model_results(job)
    table = named(job.timetable, name) if name else job.timetable
    assert_legible(charts.time_distance(table, run.calls, 5, size=size))
    assert_legible(charts.histograms(table, results[job.runs - 1 :], size))


@pytest.mark.parametrize("count", [0, 1, 2, 7, 23, 64])
@pytest.mark.parametrize("cells", [[0] * CELLS, [15_000] * CELLS], ids=["empty", "full"])
def test_any_number_of_histograms(count, cells):
    figure = charts.histograms(PAPER, [Histogram(16, 20, cells)] * count, SIZES[0])
    assert sum(bool(re.search("16.*20", text)) for text in texts(figure)) == count
    assert_legible(figure)


@pytest.mark.parametrize("name", ["<b>&amp;", r"$\no$", "東京", "a\0b"])
def test_a_name_is_only_text(name, recwarn):
    table = named(PAPER, name)
    for figure in (charts.time_distance(table, RUN.calls, 5), charts.histograms(table, HISTOGRAMS)):
        assert any(name.replace("\0", " ") in text for text in texts(figure))
        assert raster.png(figure).startswith(b"\x89PNG")
    assert not recwarn


@pytest.fixture
def only_fonts(monkeypatch):
    """Hides all of the system's fonts but the files that it is given."""

    def keep(*files):
        draw = partial(raster.svg_to_bytes, skip_system_fonts=True, font_files=[*map(str, files)])
        monkeypatch.setattr(raster, "svg_to_bytes", draw)
        raster._check_for_font.cache_clear()

    yield keep
    raster._check_for_font.cache_clear()


def test_a_system_with_no_fonts_gets_no_charts_without_their_text(only_fonts, pegasus):
    only_fonts()
    said = pegasus("report tapes/meeting.txt --png .", 2).stderr
    assert "Install DejaVu Sans" in said
    assert "--svg" in said
    assert not Path("time-distance.png").exists()


@pytest.mark.parametrize("family", ["DejaVu Sans", "Nimbus Sans"])
def test_a_png_has_its_lettering_with_only_one_font(only_fonts, family, tmp_path, recwarn):
    """Nimbus Sans, which the SVG does not name, is played by DejaVu Sans under that name."""
    dejavu = Path("/usr/share/fonts/truetype/dejavu/DejaVuSans.ttf")
    if not dejavu.exists():
        pytest.skip("it needs Debian's fonts-dejavu-core")
    font = dejavu.read_bytes()
    for encoding in ("ascii", "utf-16-be"):
        font = font.replace("DejaVu Sans".encode(encoding), family.encode(encoding))
    (tmp_path / "font.ttf").write_bytes(font)
    only_fonts(tmp_path / "font.ttf")
    assert not raster.lacking_glyphs(["Brașov", "Київ"])
    assert raster.lacking_glyphs(["Brașov", "東京"])
    assert not recwarn


def test_the_browser_can_draw_them():
    script = (
        "import sys; sys.modules.update(numpy=None, resvg_py=None);"
        "from pegasus.planning import charts; print(charts.histograms(None, []).svg())"
    )
    assert "No histograms" in subprocess.check_output([sys.executable, "-c", script], text=True)


def test_a_notebooks_backend_does_no_harm(tmp_path):
    (tmp_path / "t.txt").write_text(PAPER.text())
    notebook = os.environ | {"MPLBACKEND": "module://matplotlib_inline.backend_inline"}
    command = [sys.executable, "-m", "pegasus", "report", "t.txt", "--png", "."]
    subprocess.run(command, cwd=tmp_path, env=notebook, check=True, capture_output=True)
    assert (tmp_path / "time-distance.png").read_bytes().startswith(b"\x89PNG")
