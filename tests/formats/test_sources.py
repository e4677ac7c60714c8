"""A file's suffix, and nothing in it, says that it is of a kind that is not read."""

from pathlib import Path

import pytest

TEXT = "1 1 - 9.00\n1 2 9.10 -\n"


@pytest.mark.parametrize(
    ("name", "advice"),
    [
        ("a.xls", "save it as .xlsx or CSV"),
        ("a.ODS", "save it as .xlsx or CSV"),
        ("a.pdf", "copy its table into a spreadsheet"),
        ("a.html", "copy its table into a spreadsheet"),
        ("a.json", "save its calls as CSV"),
        ("a.zip", "import-gtfs"),
        ("stop_times.txt", "import-gtfs"),
    ],
)
def test_one_message_wherever_the_file_is_given(pegasus, name, advice):
    Path("t.txt").write_text(TEXT)
    Path(name).write_text(TEXT)
    for line in ("run", "run t.txt --histograms", "run t.txt --delays", "convert -o out.csv"):
        (said,) = pegasus(f"{line} {name}", 2).stderr.splitlines()
        assert said.startswith(f"{name}: ")
        assert advice in said


@pytest.mark.parametrize("name", ["a.xls", "a.json", "a.xlsm"])
def test_nothing_is_written_that_would_not_be_read(pegasus, name):
    Path("t.txt").write_text(TEXT)
    assert "write .txt, .csv or .xlsx" in pegasus(f"convert t.txt -o {name}", 2).stderr
    assert not Path(name).exists()


def test_nor_is_a_file_that_would_be_too_large(pegasus, monkeypatch):
    monkeypatch.setattr("pegasus.formats.timetables.LARGEST_FILE", len(TEXT))
    Path("t.txt").write_text(TEXT)
    assert "it would be larger than" in pegasus("convert t.txt -o a.csv", 2).stderr


@pytest.mark.parametrize("name", ["a", "a.dat", "winter.2031", "a.TSV"])
def test_any_other_name_is_text(pegasus, name):
    Path(name).write_text(TEXT)
    assert "1 train, 2 stations" in pegasus(f"convert {name} -o out.csv").stderr
