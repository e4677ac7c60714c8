"""Shortened names can be told apart."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from panel_checker import meanings, texts

from pegasus.planning import charts
from pegasus.planning.charts.lettering import fitted, width_of
from pegasus.railway.names import Names
from pegasus.railway.results import CELLS, Histogram
from pegasus.railway.timetable import Call, Timetable

EXPRESSES = [f"{when} {way} Express" for when in ("Morning", "Evening") for way in ("Up", "Down")]


@pytest.mark.parametrize(
    "names",
    [
        EXPRESSES,
        ["Birmingham New Street", "Birmingham Moor Street", "Birmingham", "Birmingham Street"],
        [f"Intercity {number:02} to London Euston" for number in range(31)],
        ["Express10234Leeds", "Express10244Leeds", "Express10244Leeds2"],
    ],
)
def test_each_label_can_stand_for_one_name_alone(names):
    for room in range(32, 200, 3):
        for name in names:
            assert meanings(fitted(name, 12, room, names), names) == [name]


def test_whole_words_are_kept_where_there_is_room():
    assert [fitted(name, 12, 70, EXPRESSES[:2]) for name in EXPRESSES[:2]] == ["Mor…Up…", "M…Down…"]


@given(st.lists(st.text("ab W", max_size=30), min_size=1, max_size=5), st.integers(12, 150))
def test_a_label_is_of_its_own_name_and_is_little_wider_than_its_room(names, room):
    names = [" ".join(name.split()) for name in names]
    label = fitted(names[0], 12, room, names)
    assert names[0] in meanings(label, names)
    assert width_of(label, 12) <= room + 24


@pytest.mark.parametrize("size", [(3.2, 1.7), (3.5, 3)])
def test_the_titles_of_histograms_differ(size):
    trains = Names({n: f"The Great Western {name}" for n, name in enumerate(EXPRESSES)}, range(4))
    timetable = Timetable(tuple(Call(n, 1, 0, 0, 0, False) for n in trains), train_names=trains)
    histograms = [Histogram(train, 1, [1] * CELLS) for train in trains]
    titles = [each.text for each in texts(charts.histograms(timetable, histograms, size).svg())]
    assert len({title for title in titles if "…" in title}) == 4
