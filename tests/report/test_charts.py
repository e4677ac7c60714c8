import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import combinations, pairwise
from xml.etree import ElementTree

import matplotlib
import pytest
from hypothesis import given, settings
from jobs import timetable, timetables
from matplotlib.backends.backend_agg import FigureCanvasAgg

from pegasus.railway.model import simulate
from pegasus.railway.results import CELLS, Histogram, Times
from pegasus.railway.samples import largest_job, paper_replay
from pegasus.railway.timetable import DAY
from pegasus.report import charts
from pegasus.report.placing import day_offsets, longest_train, station_order
from pegasus.report.sheet import drawing

PAPER = paper_replay().timetable
RUN, _, _, _, *HISTOGRAMS = simulate(paper_replay())
SIZES = [(6, 2.6), (8, 3.5), (12, 6)]


def named(table, name):
    names = {number: name.format(number) for number in range(1, 32)}
    return replace(table, train_names=names, station_names=names)


def unworked(table):
    return [Times(c.train, c.station, c.arrival, c.departure, None, None) for c in table.calls]


def marks(figure, marker):
    """How many there are, apart from the one in the key."""
    lines = [each for each in figure.artists if hasattr(each, "get_marker")]
    return sum(len(line.get_xdata()) for line in lines if line.get_marker() == marker) - 1


def assert_legible(figure):
    renderer = FigureCanvasAgg(figure).get_renderer()
    with drawing():
        boxes = [(text.get_text(), text.get_window_extent(renderer)) for text in figure.texts]
    assert min(text.get_fontsize() for text in figure.texts) >= 6.75
    for text, box in boxes:
        assert all(figure.bbox.padded(1).contains(*corner) for corner in box.corners()), text
    for (text, box), (other, its_box) in combinations(boxes, 2):
        assert not box.padded(-0.75).overlaps(its_box.padded(-0.75)), (text, other)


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


@settings(max_examples=40)
@given(timetables())
def test_no_train_goes_back_in_time_or_jumps_a_day(table):
    offsets = day_offsets(table)
    for positions in table.trains.values():
        for a, b in pairwise(positions):
            leg = table.calls[b].arrival + offsets[b] - table.calls[a].departure - offsets[a]
            assert 0 <= leg <= 15
    assert charts.svg(charts.time_distance(table, unworked(table), 5)).endswith(b"</svg>\n")


@pytest.mark.parametrize("size", SIZES)
def test_every_train_is_labelled(size):
    labels = {
        text.get_text() for text in charts.time_distance(PAPER, RUN.calls, 5, size=size).texts
    }
    assert labels >= set(map(str, PAPER.trains))


def test_stations_follow_a_train():
    assert longest_train(PAPER) == 16
    assert station_order(PAPER, 16) == [22, 28, 27, 26, 24, 21, 20, 23, 25, 29]
    labels = [text.get_text() for text in charts.time_distance(PAPER, RUN.calls, 5, 17).texts]
    assert [each for each in labels if "Station" in each][:2] == ["Station 23", "Station 21"]
    with pytest.raises(ValueError, match="no train 1"):
        charts.time_distance(PAPER, RUN.calls, 5, along=1)


def test_connections_are_marked_once_their_times_are_known():
    whole = charts.time_distance(PAPER, RUN.calls, 5)
    assert (marks(whole, "o"), marks(whole, "X")) == (7, 1)
    part = charts.time_distance(PAPER, RUN.calls[:10] + unworked(PAPER)[10:], 5)
    assert (marks(part, "o"), marks(part, "X")) == (2, 0)


@pytest.mark.parametrize(("delay", "held"), [(0, 0), (9, 1)])
def test_a_crossing_is_marked_if_it_held_the_train(delay, held):
    table = timetable("1 1 --.-- 09.00 2 1\n1 2 09.30 --.--\n2 2 --.-- 08.30\n2 1 09.00 --.--")
    job = replace(paper_replay(), timetable=table, histograms=None, delays={1: {(2, 1): delay}})
    assert marks(charts.time_distance(table, next(simulate(job)).calls, 5), "D") == held


@pytest.mark.parametrize("size", SIZES)
@pytest.mark.parametrize("name", [None, "Upper Much-Binding-in-the-Marsh Parkway {}"])
@pytest.mark.parametrize("job", [paper_replay(), largest_job()], ids=["paper", "largest"])
def test_no_text_overlaps_or_is_cut_off(job, name, size):
    run, *results = simulate(job)
    table = named(job.timetable, name) if name else job.timetable
    assert_legible(charts.time_distance(table, run.calls, 5, size=size))
    assert_legible(charts.histograms(table, results[job.runs - 1 :], size))


@pytest.mark.parametrize("count", [0, 1, 2, 7, 23, 64])
@pytest.mark.parametrize("cells", [[0] * CELLS, [15_000] * CELLS], ids=["empty", "full"])
def test_any_number_of_histograms(count, cells):
    figure = charts.histograms(PAPER, [Histogram(16, 20, cells)] * count, SIZES[0])
    assert sum(bool(re.search("16.*20", text.get_text())) for text in figure.texts) == count
    assert_legible(figure)


@pytest.mark.parametrize("name", ["<b>&amp;", r"$\no$", "東京", "a\0b"])
def test_a_name_is_only_text(name, recwarn):
    table = named(PAPER, name)
    for figure in (charts.time_distance(table, RUN.calls, 5), charts.histograms(table, HISTOGRAMS)):
        texts = ElementTree.fromstring(charts.svg(figure)).itertext()
        assert any(name.replace("\0", " ") in text for text in texts)
        assert charts.png(figure).startswith(b"\x89PNG")
    assert not recwarn


def test_threads_and_a_users_settings_change_nothing_and_are_left_alone():
    def draw(_=None):
        return charts.svg(charts.time_distance(PAPER, RUN.calls, 5))

    plain = draw()
    with matplotlib.rc_context({"text.usetex": True, "savefig.bbox": "tight", "font.size": 30}):
        before = dict.copy(matplotlib.rcParams)
        with ThreadPoolExecutor(3) as pool:
            assert set(pool.map(draw, range(6))) == {plain}
        assert dict.copy(matplotlib.rcParams) == before


def test_pyplot_is_never_loaded():
    script = (
        "import sys; from pegasus.report import charts; charts.svg(charts.histograms(None, []));"
        "print('matplotlib.pyplot' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "False\n"
