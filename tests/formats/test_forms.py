"""However a file is typed or saved, it gives what the clean file gives."""

import codecs
import re

import pytest
from saving import workbook

from pegasus import InputError, Tape
from pegasus.computer.assembler import assemble
from pegasus.railway.timetable import Call
from pegasus.reconstruction.loading import load_delays, load_histograms, load_timetable

TIMETABLE = """\
01 02 --.-- 09.05 00 0
01 03 10.20 10.25 12 1
01 04 23.00 00.05+ 12 0
01 05 00.20 --.-- 00 0

12 05 --.-- 08.00 00 0
12 03 10.00 10.02 00 0
12 04 23.50 --.-- 00 0

L
"""
CLEAN = load_timetable(TIMETABLE.encode(), "clean")
KINDS = {  # a clean file, its header, and its reader
    "timetable": (TIMETABLE, "train station arrival departure pre-train direction", load_timetable),
    "histograms": (
        "01 03\n12 04\n01 05\nL\n",
        "train station",
        lambda data, file, warn: load_histograms(data, file, CLEAN, warn),
    ),
    "delays": (
        "01 01 03 06\n01 12 04 00\n02 01 05 120\n",
        "run train station minutes",
        lambda data, file, warn: load_delays(data, file, CLEAN, warn),
    ),
}
each_kind = pytest.mark.parametrize("kind", KINDS)


def same(kind, data, warns=None):
    clean, _, reader = KINDS[kind]
    warnings = []
    read = reader(data.encode() if isinstance(data, str) else data, "file", warnings.append)
    assert read == reader(clean.encode(), "clean", warnings.append)
    assert [warns in each.cause for each in warnings] == ([True] if warns else [])


def refusal(kind, text):
    with pytest.raises(InputError) as error:
        KINDS[kind][2](text.encode(), "file", pytest.fail)
    (problem,) = error.value.problems
    return str(problem)


def table(kind):
    clean, header, _ = KINDS[kind]
    return header.split(), [line.split() for line in clean.splitlines() if len(line) > 1]


def joined(rows, divider=","):
    return "".join(divider.join(row) + "\n" for row in rows)


def test_the_clean_files():
    assert CLEAN.calls[:3] == (
        Call(1, 2, None, 545),
        Call(1, 3, 620, 625, 12, True),
        Call(1, 4, 1380, 1445, 12, False),
    )
    assert CLEAN.text() == TIMETABLE
    read = {kind: reader(text.encode(), "", print) for kind, (text, _, reader) in KINDS.items()}
    assert read["histograms"] == ((1, 3), (12, 4), (1, 5))
    assert read["delays"] == {1: {(1, 3): 6, (12, 4): 0}, 2: {(1, 5): 120}}


SAVED = {
    "UTF-8": lambda text: f"# café —\n{text}".encode(),
    "UTF-8 with a mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: codecs.BOM_UTF16_LE + text.encode("utf-16-le"),
    "UTF-16, big end first": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "CR LF": lambda text: text.replace("\n", "\r\n").encode(),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "Unicode's line ends": lambda text: f"# a\n{text}".replace("\n", "\u2028").encode(),
    "no last line end": lambda text: text.rstrip().encode(),
    "MS-DOS's end of file": lambda text: text.encode() + b"\x1a",
    "tabs": lambda text: text.replace(" ", "\t").encode(),
    "several tabs": lambda text: text.replace(" ", "\t\t").encode(),
    "tabs and spaces": lambda text: re.sub(r"(?m)^(\S+) ", "\\1 \t", text).encode(),
    "several spaces": lambda text: re.sub("(?m)^| |$", "   ", text).encode(),
    "non-breaking spaces": lambda text: text.replace(" ", "\xa0").encode(),
    "unseen characters": lambda text: text.replace("\n", "\u200b\n\ufeff").encode(),
    "lower case": lambda text: text.lower().encode(),
    "upper case": lambda text: text.upper().encode(),
    "comments": lambda text: text.replace("\n", ' # 1, 2; "3\n#04 05\n').encode(),
    "a blank line after each": lambda text: text.replace("\n", "\n\n").encode(),
    "no blank lines": lambda text: text.replace("\n\n", "\n").encode(),
    "a tape image": lambda text: bytes(Tape.from_text(text)),
    "a tape with run-out and erasures": lambda text: (
        bytes(40) + b"\x1f".join(bytes([each]) for each in Tape.from_text(text)) + bytes(40)
    ),
}


@each_kind
@pytest.mark.parametrize("form", SAVED)
def test_as_saved(kind, form):
    same(kind, SAVED[form](KINDS[kind][0]))


@pytest.mark.parametrize("form", [form for form in SAVED if "tape" not in form])
def test_assembler_source_as_saved(form, tmp_path):
    source = "TAPE = 16\n\n9 1 40 ; nine\nagain: TAPE 1 10\nagain 1 67\n0 0 77\n+12\n"
    (tmp_path / "clean.peg").write_text(source)
    (tmp_path / "saved.peg").write_bytes(SAVED[form](source))
    assert assemble(tmp_path / "saved.peg").blocks == assemble(tmp_path / "clean.peg").blocks


@each_kind
def test_no_leading_zeros_and_no_l(kind):
    same(kind, re.sub(r"(?<![.\d])0(?=\d)|L", "", KINDS[kind][0]))


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("--.--", "—.—"),
        ("--.--", "–.–"),
        ("--.--", "--:--"),
        ("--.--", "-"),
        (r"\.", ":"),
        (r"\.", ","),
        (r"(\d)\.(\d\d)", r"\1:\2:00"),
        ("09.05", "9.05"),
        ("23.00", "11:00pm"),
        (r"00\.05\+", "24.05"),
        (r"00\.05\+", "24:05:00"),
        (" 00 0", ""),
        (" 00 0", " - -"),
        ("12 1\n", "12 Crossing\n"),
    ],
)
@pytest.mark.parametrize("divider", [" ", "\t", ";"])
def test_times_and_pre_trains_as_typed(old, new, divider):
    same("timetable", re.sub(old, new, TIMETABLE).replace(" ", divider))


@pytest.mark.parametrize("divider", [",", ";", "\t"])
@pytest.mark.parametrize("header", [False, True])
@pytest.mark.parametrize("none", [",,", ",,0", ""])
def test_an_empty_cell_is_no_time(divider, header, none):
    names, rows = table("timetable")
    text = joined([names] * header + rows).replace("--.--", "").replace(",00,0\n", none + "\n")
    same("timetable", text.replace(",", divider))


@each_kind
@pytest.mark.parametrize("divider", [",", ";", "\t", ", ", ",\t", "\t\t", " ", " | "])
@pytest.mark.parametrize("case", [str.lower, str.upper, str.title])
def test_columns_in_any_order_under_a_header(kind, divider, case):
    names, rows = table(kind)
    same(kind, joined(rows, divider))
    same(kind, case(joined([names, *rows], divider)))
    same(kind, case(joined([row[::-1] for row in [names, *rows]], divider)))


SHEETS = {
    "empty rows": lambda names, rows: [[""] * 6, names, rows[0], [""] * 6, [" "], *rows[1:]],
    "empty columns": lambda names, rows: [["", *row, "", ""] for row in [names, *rows]],
    "empty columns, no header": lambda names, rows: [["", "", *row, ""] for row in rows],
    "row numbers": lambda names, rows: [["", *names]] + [["7", *row] for row in rows],
    "a title": lambda names, rows: [["Winter timetable", "", ""], [], names, *rows],
    "row numbers under #": lambda names, rows: (
        [["#", *names[::-1]]] + [["7", *row[::-1]] for row in rows] + [["#8", *rows[0]]]
    ),
    "plurals": lambda names, rows: [
        [name.removesuffix("s") + "s" for name in names[::-1]],
        *(row[::-1] for row in rows),
    ],
    "a repeated header": lambda names, rows: [names, rows[0], names, *rows[1:]],
    "a second header": lambda names, rows: [rows[0], *(row[::-1] for row in [names, *rows[1:]])],
    "a comment": lambda names, rows: [names, *([*row, "# 1", "2"] for row in rows)],
    "a rule": lambda names, rows: [names, ["-----"] * len(names), *rows],
    "an L": lambda names, rows: [names, *rows, ["L", "", ""]],
    "one column": lambda names, rows: [[" ".join(row), ""] for row in [names, *rows]],
    "number signs": lambda names, rows: [
        [re.sub("^(train|station)", r"\1 #", name) for name in names][::-1],
        *(row[::-1] for row in rows),
    ],
}


@each_kind
@pytest.mark.parametrize("form", SHEETS)
def test_as_laid_out_in_a_spreadsheet(kind, form):
    rows = SHEETS[form](*table(kind))
    for divider in ",;\t":
        same(kind, joined(rows, divider))
        same(kind, joined([[f'"{cell}"' for cell in row] for row in rows], divider))
    same(kind, workbook(rows))


@each_kind
@pytest.mark.parametrize("remark", ["Platform #2", "#2", '"wet, then\ndry"', '5" gauge', "a; b"])
def test_a_column_of_remarks_hides_nothing_after_it(kind, remark):
    names, rows = table(kind)
    text = joined([[*names[:-1], "note", names[-1]], *([*r[:-1], remark, r[-1]] for r in rows)])
    same(kind, text, warns="the column 'note' is not read")


@each_kind
@pytest.mark.parametrize("divider", [",", ";", "\t"])
@pytest.mark.parametrize("remark", ["Mon,Tue,Wed,Thu,Fri,Sat,Sun,Hol", "1 2 3", "Platform #2"])
@pytest.mark.parametrize("at", [0, 9])
def test_the_headers_divider_governs(kind, divider, remark, at):
    names, rows = table(kind)
    remark = remark.replace(divider, ";")
    cells = [(names, "note"), *((row, remark) for row in rows)]
    text = joined([[*row[:at], cell, *row[at:]] for row, cell in cells], divider)
    same(kind, text, warns="the column 'note' is not read")


def test_wrapped_headings():
    header = '"Train\nno.",Station,"Arrival\ntime",Departure,"Pre-\ntrain","Direction\n0/1"\n'
    same("timetable", header.replace("0/1", "(0/1)") + joined(table("timetable")[1]))


@pytest.mark.parametrize("divider", [",", ";", "\t"])
def test_times_with_dates(divider):
    text = "1,1,,2026-03-11 23:50\n1,2,2026-03-11T23:58:00,2026-03-12 00:03:00\n"
    read = load_timetable(text.replace(",", divider).encode(), "file", pytest.fail)
    assert read.calls == (Call(1, 1, None, 1430), Call(1, 2, 1438, 1443))


@pytest.mark.parametrize("heading", ["delay (min)", "Delay [minutes]", "delay in minutes", "mins"])
@pytest.mark.parametrize("divider", [" ", ","])
def test_a_heading_may_say_that_delays_are_in_minutes(heading, divider):
    names, rows = table("delays")
    same("delays", joined([row[::-1] for row in [[*names[:-1], heading], *rows]], divider))


def test_headings_of_several_words():
    header = "Station no.  Train no.  Arrival time  Departure time  Pre train  Direction (0/1)\n"
    same("timetable", header + re.sub(r"(?m)^(\d+) (\d+)", r"\2 \1", TIMETABLE))


@each_kind
@pytest.mark.parametrize(
    "title",
    [
        "THE BRANCH LINE\n",
        "Trains and stations\n=====\n",
        "sep=;\n",
        "[Winter]",
        "{draft}",
        "<Table A>",
        "Table 7",
        "1963 timetable",
        "2026-03-11 10:30",
        "11 March 2026",
        "From 9.00 to 11.00",
        "S1",
        "v2.10",
    ],
)
def test_a_title(kind, title):
    same(kind, f"{title}\n{KINDS[kind][0]}")


@pytest.mark.parametrize("header", ["Zug;Bahnhof", "Stop Train", "Stop/Train", "Stop,Train"])
def test_a_header_that_is_not_understood_is_refused(header):
    calls = "1 3\n12 4\n1 5".replace(" ", ";" if ";" in header else " ")
    said = refusal("histograms", f"{header}\n{calls}")
    assert re.match("file:1: the headings .* name the columns train and station", said)
    same("histograms", f"# {header}\n{calls}".replace("Stop", "Halt").replace("Train", "Unit"))


def test_a_comment_that_names_the_columns_out_of_order_is_refused_except_on_a_tape():
    text, cause = "# station, train\n1 3\n12 4\n1 5", "does not order the columns"
    same("histograms", text, warns=cause)
    assert cause in refusal("histograms", text.replace(" ", ",").replace("#,", "# "))


@each_kind
@pytest.mark.parametrize(
    "title",
    [
        "Train arrival and departure times",
        "Arrival and departure times by train and station",
        "Train Arrival Departure Board",
        "By station and train",
        "Delays in minutes for each run by train and station",
    ],
)
def test_a_title_that_names_columns_is_no_header(kind, title):
    names, rows = table(kind)
    same(kind, f'"{title}",,\n' + joined([row[::-1] for row in [names, *rows]]))
    clean, _, reader = KINDS[kind]
    assert reader(f"{title}\n{clean}".encode(), "", print) == reader(clean.encode(), "", print)


def test_plurals_order_the_columns():
    same("histograms", "Stations Trains\n3 1\n4 12\n5 1")


def test_seconds_are_dropped_with_one_warning():
    same("timetable", re.sub(r"(\d)\.(\d\d)", r"\1:\2:30", TIMETABLE), warns="has seconds")


@pytest.mark.parametrize(
    "comments",
    [
        "# train 12 = The Postal\n#Station 03=Łódź, Fabryczna\n",
        '# train 12 = The\x1b Postal,,,\n"# station 3 = Łódź, Fabryczna",,,\n',
    ],
)
def test_names(comments):
    read = load_timetable((comments + TIMETABLE).encode(), "file")
    assert (read.train_names, read.station_names) == ({12: "The Postal"}, {3: "Łódź, Fabryczna"})
    assert load_timetable(read.text().encode(), "again").station_names == read.station_names


def test_a_second_name_is_warned_of():
    same("timetable", f"# train 1 = Up\n# train 1 = Down\n{TIMETABLE}", "already named 'Up'")


def test_a_list_may_be_empty_on_purpose():
    warnings = []
    assert load_histograms(b"L\n", "file", CLEAN, warnings.append) == ()
    assert load_delays(b"run,train,station,minutes\n", "file", CLEAN, warnings.append) == {}
    assert ["is listed" in each.cause for each in warnings] == [True, True]


def test_numbers_in_another_script():
    same("delays", KINDS["delays"][0].translate({48 + n: 0xFF10 + n for n in range(10)}))


def test_four_figures():
    same("timetable", re.sub(r"(\d)\.(\d\d)", r"\1\2", TIMETABLE))
    same("timetable", TIMETABLE.replace("09.05", "905"))


@pytest.mark.parametrize("time", ["10.20½", "10:20H", "1020½", "10.20 1/2"])
def test_half_a_minute_is_dropped(time):
    text = joined(table("timetable")[1]).replace("10.20", time)
    same("timetable", text, warns="has half a minute")


@pytest.mark.parametrize("form", ["1,{},{},", "1,{},,{}"])
def test_a_lone_time(form):
    text = "\n".join(form.format(at, f"9.{at}0") for at in (1, 2, 3))
    assert load_timetable(text, "f", pytest.fail).calls == (
        Call(1, 1, None, 550),
        Call(1, 2, 560, 560),
        Call(1, 3, 570, None),
    )
