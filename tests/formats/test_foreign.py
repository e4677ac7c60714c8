"""Files in formats that are not read."""

import gzip

import pytest
from journeys import told
from saving import zipped

from pegasus import InputError
from pegasus.console.uploads import Upload, place_of
from pegasus.reconstruction.loading import load_delays, load_timetable

TEXT = "1 1 - 9.00\n1 2 9.10 -\n"
OLE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
FILES = [
    ("JSON", b'\xef\xbb\xbf[\n {"train": 1, "at": "9:00"}\n]'),
    ("JSON", '{"calls": []}'.encode("utf-16")),
    ("JSON", b'[["Oak", "9:00"]]'),
    ("HTML", b'<table class="a"><tr><td>9:00</td></tr></table>'),
    ("HTML", b'<?xml version="1.0"?>\n<!-- saved -->\n<html lang="en">'),
    ("XML", b'<railml>\n<train id="1"/></railml>'),
    ("a spreadsheet in XML", b'<?xml version="1.0"?><Workbook xmlns="urn:x:office:spreadsheet">'),
    ("RTF", rb"{\rtf1\ansi 9.00}"),
    ("PDF", b"%PDF-1.7\n1 0 obj"),
    (".xls workbook", OLE + bytes(99)),
    ("Word", OLE + "WordDocument".encode("utf-16-le")),
    ("Word", zipped({"[Content_Types].xml": "", "word/document.xml": ""})),
    (".xlsb", zipped({"[Content_Types].xml": "", "xl/workbook.bin": ""})),
    (".ods", zipped({"mimetype": "", "content.xml": ""})),
    ("import-gtfs", zipped({"feed/stop_times.txt": ""})),
    ("import-gtfs", b"trip_id,arrival_time,departure_time,stop_id,stop_sequence\n"),
    ("zip archive", zipped({"calls.txt": TEXT})),
    ("zip archive", zipped({})),
    ("compressed", gzip.compress(TEXT.encode(), mtime=0)),
    ("picture", b"\xff\xd8\xff\xe0\0\x10JFIF"),
    ("SQLite", b"SQLite format 3\0"),
]


@pytest.mark.parametrize(("name", "data"), FILES, ids=[name for name, _ in FILES])
def test_one_error_names_the_format_wherever_the_file_is_given(name, data):
    for read in (
        lambda: load_timetable(data, "f", pytest.fail),
        lambda: load_delays(data, "f", load_timetable(TEXT, "t"), pytest.fail),
        lambda: place_of(Upload(data, "f"), None),
        lambda: place_of(Upload(data, "f", box="timetable"), None),
    ):
        with pytest.raises(InputError) as error:
            read()
        assert [name in each.cause for each in error.value.problems] == [True]


@pytest.mark.parametrize("title", ["[Winter]", "{draft}", "<Table A>", "<up> <down>", "BM trains"])
def test_a_title_is_no_format(title):
    assert told(f"{title}\n{TEXT}".encode()) == ["1: 1 09.00, 2 09.10"]
