"""Text that is not Unicode is read rightly, or else the user is told what was assumed."""

from pathlib import Path

import pytest

from pegasus import read_timetable
from pegasus.context import file_context
from pegasus.errors import InputError
from pegasus.files import decode_text

NAMES = [
    ("cp1252", "Zürich, Genève, Malmö, København, São Bento, A Coruña"),
    ("cp1252", "Saint-Étienne – Châteaucreux"),
    ("cp1250", "Łowicz, Żywiec, Częstochowa, Świnoujście"),
    ("cp1251", "Тверь, Бологое, Малая Вишера"),
    ("cp1251", "Київ, Львів"),
    ("cp932", "品川, 新横浜, JR東海, さいたま"),
]
DOUBTFUL = [
    ("cp1250", "Břeclav, Žďár"),
    ("cp1250", "Győr"),
    ("cp1253", "Αθήνα"),
    ("cp1254", "İzmir"),
]


def read(text, encoding, chosen=None):
    warnings = []
    with file_context(encoding=chosen, warn=warnings.append):
        return decode_text(f"# first\n# {text}".encode(encoding), "f")[10:], warnings


@pytest.mark.parametrize(("encoding", "text"), NAMES)
def test_names_are_read_in_their_own_code_page(encoding, text):
    assert read(text, encoding)[0] == text


@pytest.mark.parametrize(("encoding", "text"), [*NAMES, *DOUBTFUL, ("cp1255", "חיפה מרכז")])
def test_none_is_misread_in_silence_and_the_option_settles_it(encoding, text):
    found, warnings = read(text, encoding)
    assert found == text or [(each.line, "--encoding" in each.cause) for each in warnings] == [
        (2, True)
    ]
    assert read(text, encoding, encoding) == (text, [])


@pytest.mark.parametrize(("encoding", "text"), [("cp1252", "Köln Süd"), ("cp932", "東京, 大阪")])
def test_a_sure_reading_has_no_warning(encoding, text):
    assert read(text, encoding) == (text, [])


def test_the_warning_shows_both_readings():
    (warning,) = read("Plzeň", "cp1250")[1]
    assert "gives 'Plzeò'. For 'Plzeň' (Central European), give --encoding cp1250" in warning.cause


@pytest.mark.parametrize(
    ("encoding", "text"),
    [
        ("cp1254", "İzmir, Eskişehir, Elazığ, Balıkesir"),
        ("cp1257", "Rīga, Šiauliai, Klaipėda, Rēzekne"),
        ("euc_jp", "東京, 品川"),
        ("gbk", "北京, 上海"),
        ("gbk", "西山, 镕湖"),
        ("cp950", "臺北, 高雄"),
        ("euc_kr", "서울, 부산"),
        ("koi8_r", "Тверь, Бологое"),
    ],
)
def test_the_warning_names_the_right_code_page(encoding, text):
    (warning,) = read(text, encoding)[1]
    assert encoding in warning.cause


def test_from_python(tmp_path):
    (file := tmp_path / "t.csv").write_bytes("1,Győr,,9:00\n1,Pápa,9:40,\n".encode("cp1250"))
    assert read_timetable(file, encoding="cp1250").station_names[1] == "Győr"
    with pytest.raises(ValueError, match="encoding is 'hex', which is not an encoding"):
        read_timetable(file, encoding="hex")


def test_the_option_leaves_unicode_files_alone():
    assert read("Plzeň", "utf-8", "cp1251") == read("Plzeň", "utf-16", "cp1251") == ("Plzeň", [])


def test_text_that_is_not_in_the_chosen_encoding():
    with pytest.raises(InputError, match="text in ascii"):
        read("Plzeň", "cp1250", "ascii")


def test_the_commands_take_the_option(pegasus):
    text = "# station 21 = Győr\n" + Path("tapes/paper-timetable.txt").read_text()
    Path("t.txt").write_bytes(text.encode("cp1250"))
    assert "t.txt:1: warning: this is not UTF-8" in pegasus("trace t.txt").stderr
    chosen = pegasus("trace t.txt --encoding windows-1250")
    assert ("Győr" in chosen.stdout, chosen.stderr) == (True, "")
    for unknown in ("klingon", "rot13", "hex"):
        assert "such as cp1250" in pegasus(f"run t.txt --encoding {unknown}", 2).stderr
