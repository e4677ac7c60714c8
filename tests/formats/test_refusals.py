"""Each refusal gives the file, the line, the value as typed, and what to do."""

from pathlib import Path

import pytest

from pegasus import InputError, Tape, assemble
from pegasus.reconstruction.loading import load_delays, load_histograms, load_timetable

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")  # the errors are the subject

GOOD = "1 1 --.-- 10.00\n1 2 10.10 10.15\n1 3 10.30 --.--\n2 2 --.-- 10.00\n2 3 10.20 --.--\n"
TIMETABLE = load_timetable(GOOD.encode(), "good")


def errors(text, reader=load_timetable, *timetable):
    with pytest.raises(InputError) as error:
        reader(text.encode() if isinstance(text, str) else text, "f", *timetable)
    return list(map(str, error.value.problems))


def is_message(found, line, *parts):
    assert len(found) == 1, found
    assert found[0].startswith(f"f:{line}: " if line else "f: "), found
    for part in parts:
        assert part in found[0]


@pytest.mark.parametrize(
    ("typed", "value", "advice"),
    [
        ("1 2 10.2 10.25", "arrival '10.2'", "write 10.20 or 10.02"),
        ("1,2,10.10,10.2", "departure '10.2'", "write 10.20 or 10.02"),
        ("1 2 10.10 10.75", "'10.75'", "write hours and minutes"),
        ("1 2 10100 10.15", "'10100'", "write one such as 23.05"),
        ("1 2 10.10 10.07+", "'10.07+' is past 10.06+", "with no +"),
        ("1 0 10.10 10.15", "station '0'", "whole number from 1"),
        ("1 -2 10.10 10.15", "station '-2'", "whole number from 1"),
        ("1 10.05 10.10 10.15", "station '10.05'", "neither a name nor"),
        (",2,10.10,10.15", "train is missing", "give a name"),
        ("1,2,10.10,10.15,#N/A,1", "pre-train '#N/A'", "00 for none"),
        ("1,2,10.10,10.15,#2,1", "pre-train '#2'", "00 for none"),
        ("#REF!,2,10.10,10.15", "train '#REF!'", "give a name"),
        ("1 2 10.10 10.15 2 2", "direction '2'", "1 for a crossing train"),
        ("1 2 23:58 0:03", "'0:03' is before the arrival '23:58'", "write 00.03+"),
        ("1 2 11.15 11.10", "'11.10' is before the arrival '11.15'", "+ marks the next day"),
        ("1 2 10.10 10.15 7 0", "pre-train 7 does not call at station 2", "one that does (2)"),
        ("1 2 10.10 10.15 1 0", "train 1 is its own pre-train", "00 for none"),
        ("1 2 10.10", "'1 2 10.10' has too few items", "--.-- for no time"),
        ("1 2 10.10 10.15 0 0 slow", "take out 'slow'", "put # before it"),
        ("1,2,10.10,10.15,,,2,1", "take out '2'", "put # before it"),
        ('1,2,10.10,"10.15', "quotation mark", "close it"),
        ("Down trains", "'Down trains' has too few items", "give train, station"),
        ("1 2 \x1b[2J 10.15", r"'\x1b[2J'", "write one such as"),
        pytest.param("1 2 " * 600, "longer than 2,000 characters", "divide it", id="long"),
    ],
)
def test_a_bad_line(typed, value, advice):
    is_message(errors(GOOD.replace("1 2 10.10 10.15", typed)), 2, value, advice)


@pytest.mark.parametrize(
    "first",
    [
        "1 1 --.-- 10.00 the first train of the day",
        "IC15 London Euston --.-- 10.00",
        "l 1 --.-- 1O.OO",
        "Flyer,Crewe,,10.0",
        "1",
    ],
)
def test_a_bad_first_line_is_not_taken_for_a_title(first):
    assert errors(f"{first}\n{GOOD}")[0].startswith("f:1: ")


def test_a_stray_quotation_mark_swallows_no_line():
    text = 'train,station,note\n1,2,"wet\n1,3,dry"\n'
    is_message(errors(text, load_histograms, TIMETABLE), 2, "quotation mark")


@pytest.mark.parametrize("reader", [[], [load_histograms, TIMETABLE], [load_delays, TIMETABLE]])
@pytest.mark.parametrize("data", [b"", b"\xef\xbb\xbf", b" \r\n,,,\n", b"# nothing\n", bytes(50)])
def test_an_empty_file(reader, data):
    is_message(errors(data, *reader), None, "the file is empty: each line should give")


@pytest.mark.parametrize(
    ("text", "line", "parts"),
    [
        ("L\n", None, ["no calls"]),
        ("Dear Sir\n", None, ["no line looks like data"]),
        (b"\x89ABC\r\n\x1a\n\0\0\0\0", 1, ["save it as UTF-8"]),
        (GOOD + "1 4 11.00 -", 6, ["train 1 is listed in two places", "line 1", "together"]),
        (GOOD + "2 3 - 11.00\n2 1 11.30 -", 6, ["train 2 is listed in two places", "line 4"]),
        (GOOD + "L\n3 1 - 9.00 in the morning", 7, ["'3 1 - 9.00 in", "line 6", "move the L"]),
        ("1 1 - 9.00 2 0\n2 1 - -", 1, ["pre-train 2 has neither time", "on line 2"]),
        ("train,station,arrival,leaves\n1,1,,9.00", 1, ["no departure column: a list needs"]),
        ("train,station,arr,dep,pretrian\n1,1,,9.00,", 1, ["'pretrian'", "write pre-train"]),
        ("train,station,arr,dep,train\n1,1,,9.00,2", 1, ["two train columns: keep one"]),
        ("train,station,arr,dep\n1,1,,9.00,2,1", 2, ["'2' is in a column with no heading"]),
        ("#\n" * 1_000_001, None, ["more than 1,000,000 lines"]),
        ("Title\n" * 101, 101, ["more than 100 lines are not data"]),
    ],
    ids=lambda value: str(value)[-20:],
)
def test_a_bad_file(text, line, parts):
    is_message(errors(text), line, *parts)


def test_a_circle_is_named():
    text = "1 1 - 9.00 2 1\n1 2 9.10 -\n2 2 - 9.00 3 1\n2 1 9.10 -\n3 1 - 9.00 1 0\n3 2 9.10 -\n"
    assert errors(text.replace("3 1 - 9.00 1 0", "3 3 - 8.00\n3 1 8.30 9.00 2 0")) == [
        "f:3: trains wait for one another in a circle: train 2 at station 2 waits for train 3"
        " (line 3); train 3 at station 1 waits for train 2 (line 6)."
        " Take out one of these pre-trains"
    ]


def test_all_errors_are_listed_together_and_none_is_an_echo():
    text = "1 1 - 10.2\n1 2 10.10 10.15 9 0\n1 3 10.75 -\n\n2 2 - 10.00\n2 4 23.50 0.10\n1 5 9.00 -"
    assert [each.split(":")[1] for each in errors(text)] == ["1", "2", "3", "6", "7"]


CIRCLE = "1 1 - 9.00 2 1\n1 2 9.10 -\n2 2 - 9.00 1 1\n2 1 9.10 -\n"


@pytest.mark.parametrize(
    ("text", "lines"),
    [
        ("1 1 - 9.00\n1 2 9.10 9.15 7 0\n1 0 9.30 -", [2, 3]),
        ("1 1 - 9.00\n1 2 9.10 9.15 7 0\n1 3 9.30", [2, 3]),
        ("1 1 - 9.00\n1 2 9.10 9.15 7 0\n0 3 9.30 -", [2, 3]),
        ("1 1 - 9.00\n1 2 9.1 9.15 7 0", [2, 2]),
        ("1 2 - 9.15 7 0\n7 0 9.10 -", [2]),  # each of these may be the pre-train's call
        ("1 2 - 9.15 7 0\n0 2 9.10 -", [2]),
        ("1 2 - 9.15 7 0\n7 2 9.10", [2]),
        ("1 2 - 9.15 7 0\n2 9.10 -", [2]),
        (CIRCLE + "3 0 - 9.00", [1, 5]),
        (CIRCLE + "3 3 9.00", [1, 5]),
        (CIRCLE + "1 3 9.20 -", [1, 5]),
        (CIRCLE.replace("9.00 1 1", "9.0 1 1"), [1, 3]),
        (CIRCLE + "3 1 - 9.00 4 1\n3 2 9.10 -\n4 2 - 9.00 3 1\n4 1 9.10 -", [1, 5]),
    ],
)
def test_one_error_hides_no_other_that_is_certain(text, lines):
    assert [int(each.split(":")[1]) for each in errors(text)] == lines


@pytest.mark.parametrize(
    "heading", ["delay (seconds)", "Delay [s]", "delay_s", "delay in seconds", "delay (h)", "secs"]
)
@pytest.mark.parametrize("divider", [" ", ","])
def test_delays_in_another_unit(heading, divider):
    text = f"run,train,station,{heading}\n1,1,2,120".replace(",", divider)
    is_message(errors(text, load_delays, TIMETABLE), 1, heading, "minutes")


@pytest.mark.parametrize(
    ("calls", "warning"),
    [
        ("1 2 9.10 9.15\n1 2 9.10 9.15", "f:3: train 1 at station 2 repeats line 2"),
        ("1 2 9.10 9.10\n1 2 9.10 9.10", "f:3: train 1 at station 2 repeats line 2"),
        ("1 2 8.59 -", "f:2: train 1 at station 2 is due at 08.59, before it leaves station 1"),
        ("1 2 12.40 12.50\n1 3 1.10 -", "f:3: train 1 at station 3 is due at 01.10, before"),
        ("1 2 23.50 00.04+\n1 3 00.02 -", "f:3: train 1 at station 3 is due at 00.02, before"),
        ("1 2 23.50 00.04+\n1 3 00.04 -", None),
        ("1 2 23.50 23.53\n1 3 00.04 -", None),
        ("1 2 9.00 9.05\n1 1 9.10 -", None),
    ],
)
def test_a_likely_slip_is_read_with_a_warning(calls, warning):
    warnings = []
    read = load_timetable(f"1 1 - 9.00\n{calls}".encode(), "f", warnings.append)
    assert len(read.calls) == 2 + calls.count("\n")
    assert [str(each).startswith(warning) for each in warnings] == ([True] if warning else [])


def test_a_repeated_histogram_is_warned_of():
    warnings = []
    assert load_histograms(b"1 2\n1 2", "f", TIMETABLE, warnings.append) == ((1, 2), (1, 2))
    is_message(list(map(str, warnings)), 2, "listed again")


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_lines_are_counted_as_an_editor_counts_them(end):
    text = 'Title\n\n# note\ntrain,station,arr,dep,note\n1,1,,9.00,"a\nb"\n,,\n1,2,9.1,\n'
    is_message(errors(text.replace("\n", end).encode("utf-16")), 8, "'9.1'")


def test_a_damaged_tape_image():
    with pytest.raises(InputError, match=r"t\.bin: not a tape image: character 4 is 200"):
        load_timetable(bytes(3) + b"\xc8" + bytes(Tape.from_text(GOOD)), "t.bin")


@pytest.mark.parametrize(
    ("reader", "text", "line", "parts"),
    [
        (load_histograms, "1 2\n2 1", 2, ["train 2 does not call at station 1: choose from 2, 3"]),
        (load_histograms, "7 2", 1, ["no train 7: choose from 1, 2"]),
        (load_histograms, "1 1", 1, ["train 1 at station 1 has no arrival", "a later call"]),
        (load_histograms, "1 2 1 3", 1, ["too many items"]),
        (load_histograms, "1 2\n" * 65, 65, ["room for 64: divide"]),
        (load_delays, "1,2,1,5", 1, ["train 2 does not call at station 1: choose from 2, 3"]),
        (load_delays, "1,1,1,5", 1, ["where the train starts", "a later station"]),
        (load_delays, "1,1,2,5\n1,1,2,6", 2, ["already has a delay in run 1: keep one"]),
        (load_delays, "0,1,2,5", 1, ["run '0'", "from 1 to 999,999"]),
        (load_delays, "1,1,2,-5", 1, ["delay '-5'", "from 0 to 2,046"]),
        (load_delays, "1;1;2;2,5", 1, ["delay '2,5' is not a whole number"]),
        (load_delays, "#\n" * 50_001, 50_001, ["more than 50,000 lines are comments"]),
        (load_delays, "1,1,2,", 1, ["the delay is missing"]),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_bad_list(reader, text, line, parts):
    is_message(errors(text, reader, TIMETABLE), line, *parts)


@pytest.mark.parametrize(
    ("leaves", "due", "advice"),
    [("00.04", "23.59", "00.04+"), ("23.58", "00.01", "00.01+"), ("00.04+", "00.02", "00.02+")],
)
def test_a_forgotten_plus_is_warned_of(leaves, due, advice):
    warnings = []
    load_timetable(f"1 1 - {leaves} 2 0\n2 1 {due} -".encode(), "f", warnings.append)
    is_message(list(map(str, warnings)), 1, f"due at {due} (line 2)", f"write {advice}")


@pytest.mark.parametrize(
    ("line", "warning"),
    [("1 1 - 9.00 2", "taken for a meeting train"), ("1 1 9.00 - 2 0", "pre-train 2 is ignored")],
)
def test_a_doubtful_pre_train_is_warned_of(line, warning):
    warnings = []
    load_timetable(f"{line}\n2 1 9.00 -".encode(), "f", warnings.append)
    is_message(list(map(str, warnings)), 1, warning)


@pytest.mark.parametrize("engine", ["model", "interpreter"])
def test_an_actual_time_past_the_limit(pegasus, engine):
    Path("t.txt").write_text("1 1 - 09.00+\n1 2 10.00+ -\n")
    Path("d.csv").write_text("1,1,2,6\n2,1,2,7\n")
    message = pegasus(f"run t.txt --delays d.csv --engine {engine}", 1).stderr
    assert message.startswith("t.txt:2: in run 2, train 1 would reach station 2")
    assert "after 10.06+" in message


def test_a_file_past_the_size_limit(pegasus):
    with Path("big.txt").open("wb") as file:
        file.truncate(90 * 2**20)
    assert "big.txt: the file is larger than the limit of 32 MB" in pegasus("run big.txt", 2).stderr


@pytest.mark.parametrize(
    ("piece", "message"), [("\n", "more than 100,000 lines"), ("1 ", "longer than 10,000 char")]
)
def test_source_past_its_limits(tmp_path, piece, message):
    (tmp_path / "big.peg").write_text(piece * 100_001)
    with pytest.raises(InputError, match=message):
        assemble(tmp_path / "big.peg")
