"""A byte-order mark decides, or else the encoding that is given, or else UTF-8."""

import codecs
from pathlib import Path

import pytest

from pegasus import InputError, assemble, read_timetable
from pegasus.context import file_context
from pegasus.files import decode_chunks, decode_text

NAMES = [
    ("cp1252", "Zürich, Genève, Saint-Étienne – Châteaucreux"),
    ("cp1250", "Łowicz, Břeclav, Győr"),
    ("cp1251", "Тверь, Київ"),
    ("cp1253", "Αθήνα"),
    ("cp1254", "İzmir, Eskişehir"),
    ("cp1255", "חיפה מרכז"),
    ("cp932", "品川, 新横浜, JR東海"),
    ("gbk", "北京, 上海"),
    ("euc_kr", "서울, 부산"),
    ("cp850", "Köln Süd"),
]


def read(data, chosen=None):
    with file_context(encoding=chosen, warn=pytest.fail):
        return decode_text(data, "f")


@pytest.mark.parametrize(("encoding", "names"), NAMES)
def test_a_code_page_is_refused_at_its_line_until_it_is_named(encoding, names):
    text = f"# first\n# {names}\n"
    with pytest.raises(
        InputError, match=r"f:2: this is not UTF-8 text: save it as UTF-8.*encoding"
    ):
        read(text.encode(encoding))
    assert read(text.encode(encoding), encoding) == text


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_mark_comes_before_the_option(encoding):
    assert read("Plzeň".encode(encoding), "cp1251") == "Plzeň"


@pytest.mark.parametrize(
    "data",
    ["1 2".encode("utf-16-le"), "1 2".encode("utf-32"), codecs.BOM_UTF8 + "é".encode("cp1252")],
)
def test_what_must_be_saved_again(data):
    with pytest.raises(InputError, match=r"f:1: .* save it as UTF-8"):
        read(data)


def test_text_that_is_not_in_the_chosen_encoding():
    with pytest.raises(InputError, match="this is not ascii text"):
        read("Plzeň".encode("cp1250"), "ascii")


def test_a_letter_may_lie_across_two_pieces_of_a_feed():
    data = "a\nPlzeň\n".encode()
    assert "".join(decode_chunks([data[:7], data[7:]], "f")) == "a\nPlzeň\n"
    with pytest.raises(InputError, match="f:4: "):
        list(decode_chunks([data[:7], data[7:], b"b\n\xff"], "f"))


def test_an_accent_in_a_comment_fails_no_source_and_no_answer(pegasus):
    solution = Path("program/exercises/punch-a-digit/solution.peg")
    Path("mine.peg").write_bytes("; Zoë's\n".encode("cp1252") + solution.read_bytes())
    assert assemble("mine.peg").blocks == assemble(solution).blocks
    assert "UTF-8" not in pegasus("mark punch-a-digit mine.peg").output


def test_from_python(tmp_path):
    (file := tmp_path / "t.csv").write_bytes("1,Győr,,9:00\n1,Pápa,9:40,\n".encode("cp1250"))
    assert read_timetable(file, encoding="cp1250").station_names[1] == "Győr"
    with pytest.raises(ValueError, match="encoding is 'hex', which is not an encoding"):
        read_timetable(file, encoding="hex")


def test_the_commands_take_the_option(pegasus):
    text = "# station 21 = Győr\n" + Path("tapes/paper-timetable.txt").read_text()
    Path("t.txt").write_bytes(text.encode("cp1250"))
    assert "t.txt:1: this is not UTF-8" in pegasus("trace t.txt", 2).stderr
    chosen = pegasus("trace t.txt --encoding windows-1250")
    assert ("Győr" in chosen.stdout, chosen.stderr) == (True, "")
    for unknown in ("klingon", "rot13", "hex"):
        assert "such as cp1250" in pegasus(f"run t.txt --encoding {unknown}", 2).stderr
