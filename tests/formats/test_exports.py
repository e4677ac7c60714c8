"""Lists of calls as other programs write them."""

import re

import pytest
from journeys import told

from pegasus import InputError
from pegasus.formats.timetables import read_timetable, write_timetable

HEADER = "train;station;arrival;departure\n"


@pytest.mark.parametrize(
    ("leaves", "arrives"),
    [
        ("31.01.2031 23:50", "1.2.2031 00:10"),
        ("01/02/2031 23:50", "02/02/2031 00:10"),
        ("2/1/31 11:50 PM", "2/2/31 12:10 AM"),
        ("2031/02/01 23:50:00", "2031/02/02 00:10:00"),
        ("'23:50:00'", "'24:10:00'"),
        ("'23:50", '="24:10"'),
    ],
)
def test_dated_and_quoted_times(leaves, arrives):
    assert told(f"{HEADER}7;Oak;;{leaves}\n7;Elm;{arrives};") == ["7: Oak 23.50, Elm 00.10+"]


def test_a_number_loses_its_quotes_with_the_times():
    assert told(f"{HEADER}'007';Oak;'';'9:00'\n'007';Elm;'9:10';''") == ["7: Oak 09.00, Elm 09.10"]


@pytest.mark.parametrize(
    ("first", "last", "read"),
    [
        ("00:00;00:30", "00:50;00:00", "Oak 00.30, Elm 00.50"),
        ("00:00;23:30", "23:50;00:00", "Oak 23.30, Elm 23.50"),
        (";8:00", "8:20;00:00:00", "Oak 08.00, Elm 08.20"),
        ("00:00:00;8:00", "8:20;", "Oak 08.00, Elm 08.20"),
        ("00:00:00;00:05", "00:25;", "Oak 00.00-00.05, Elm 00.25"),
        ("00.00;08.00", "08.20;", "Oak 00.00-08.00, Elm 08.20"),
        (";23:40", "00:00;00:00", "Oak 23.40, Elm 00.00"),
        (";23:40", "24:02;00:04", "Oak 23.40, Elm 00.02+-00.04+"),
    ],
)
def test_midnight_or_no_time(first, last, read):
    assert told(f"{HEADER}7;Oak;{first}\n7;Elm;{last}") == [f"7: {read}"]


def test_midnight_is_no_time_only_if_every_train_ends_with_it():
    with pytest.raises(InputError, match="f:3: the departure '00:00' is before the arrival"):
        told(f"{HEADER}7;Oak;;8:00\n7;Elm;8:20;00:00\n8;Oak;;9:00\n8;Elm;9:20;9:25")


def test_a_last_departure_may_be_a_real_midnight():
    with pytest.raises(InputError, match=r"write 00\.00\+"):
        told(f"{HEADER}7;Oak;;23:40\n7;Elm;23:58;00:00")


def test_a_soft_hyphen_is_dropped_and_a_joiner_is_kept():
    text = f"{HEADER}7;Nord\xadkreuz;;9:00\n7;علی\u200cآباد;9:10;"
    assert told(text) == ["7: Nordkreuz 09.00, علی\u200cآباد 09.10"]


@pytest.mark.parametrize("suffix", [".csv", ".txt", ".xlsx"])
@pytest.mark.parametrize("name", ["b;@SUM(1)", "b, +2;-3", "b;'=1", "\uff1d1", "=1;=2"])
def test_no_part_of_a_name_is_written_as_a_formula(name, suffix):
    typed = name.replace("'", "''")
    text = (
        f'# station 9 = c;=2\ntrain,station,arrival,departure\n"{typed}",1,,9:00\n"{typed}",2,9:10,'
    )
    written = write_timetable(read_timetable(text, "f"), suffix, ["from d;=3"])
    again = read_timetable(written, "f", pytest.fail)
    assert (again.train_names, again.station_names) == ({1: name}, {9: "c;=2"})
    if suffix == ".csv":
        assert not re.search('(?m)(^|[;,])[ "]*[-+=@\uff1d]', written.decode("utf-8-sig"))
