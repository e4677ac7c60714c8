"""Notation, directives, labels and the listing."""

import pytest
from bench import TOP, address, pair

from pegasus import Operator, Place, assemble, assemble_text, punch_program
from pegasus.computer.assembler.listing import listing

pytestmark = pytest.mark.filterwarnings("ignore:.*nothing reads in")  # these are only fragments


def first_block(source):
    return assemble_text(source).blocks[0]


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("100 773", "100 7 73"),
        ("7.0 100", "120 1 00"),
        ("5.0 101 4", "104 1 01 4"),
        ('\t5.0  1\t01 4  ; a "comment', "104 1 01 4"),
        ("1.3 0 60 # another\r", "75 0 60"),
        ("1.3+ 0 60", "11 0 60"),
        ("5.0+2*3-1 1 00", "109 1 00"),
        ("0b1_01+0o10+010 1 40", "23 1 40"),
        ("1023 70", "127 7 70"),
        ("19 71 2", "2 3 71 2"),
        ("2 3 71", "2 3 71"),
    ],
)
def test_an_order(written, meant):
    assert first_block(written)[0] == pair(meant)


@pytest.mark.parametrize(
    ("written", "word"),
    [
        ("+12", 12),
        ("-2 * 3 + 1", -5),
        (f"-{TOP}", -TOP),
        (f"+{2 * TOP - 1}", -1),
        ("+0.375", 3 * TOP // 8),
        ("+0.1", 27487790694),
        ("-1.0", -TOP),
        ("+0.9999999999999", TOP - 1),
        (".modifier 8191", 8191 * 2**25),
        (".modifier 2 + 1, 20", 3 * 2**25 + 20),
        ('.text ""', 1),
        ('.text "12"', 0b1_00010_00001),
        ('.TEXT "A" ; shifts too', 0b1_10000_00001_11011),
        ('.text "n\\n"', 0b1_01101_11110_11101),
    ],
)
def test_a_word_takes_the_next_whole_place(written, word):
    assert first_block(f"0 0 77\n{written}\n+7")[:4] == [pair("0 0 77"), word, 7, 0]


def test_pair_and_stop_begin_a_new_word():
    source = ".pair\n1 1 40\n.pair\n2 1 40\n.stop\n3 1 40\n4 1 40\n5 1 40"
    expected = [pair("1 1 40"), pair("2 1 40"), pair("3 1 40", "4 1 40", go=False), pair("5 1 40")]
    assert first_block(source)[:4] == expected


def test_constants_come_in_any_order_case_or_file():
    program = assemble_text({"a": "Twice 1 40\nTWICE = 2 * once", "b": "ONCE=21\nlink = 1.3+"})
    assert program.constants == {"once": 21, "twice": 42, "link": 11}
    assert program.blocks[0][0] == pair("42 1 40")


LABELLED = """
.routine far U2-U3 at 40
        0 0 00
        0 0 00
first:  0 0 00
second: 0 0 00
word:   +5
.data table at 50
        +0
cell:   +0
"""


@pytest.mark.parametrize(
    ("written", "word"),
    [
        ("first 0 60", pair("2.1 0 60")),
        ("second 0 60", pair("2.1+ 0 60")),
        ("second 1 00", pair("2.1 1 00")),
        ("second 7 40", pair("2.1+ 7 40")),
        ("word 1 00", pair("2.2 1 00")),
        ("word 70", pair("40 2 70")),
        ("cell 71", pair("50 1 71")),
        ("far+1 3 72", pair("41 3 72")),
        ("table 5 72", pair("50 5 72")),
        ("cell-table 1 40", pair("1 1 40")),
        ("+word", 322),
        (".modifier second, cell-table", 321 * 2**25 + 1),
    ],
)
def test_a_label_stands_for_the_address_that_is_needed(written, word):
    assert first_block(f"{written}\n{LABELLED}")[0] == word


def test_a_label_carries_both_addresses():
    labels = assemble_text(LABELLED).labels
    assert {name: (at.drum_address, at.address) for name, at in labels.items()} == {
        "far": (320, address("2.0")),
        "first": (321, address("2.1")),
        "second": (321, address("2.1+")),
        "word": (322, address("2.2")),
        "table": (400, None),
        "cell": (401, None),
    }


def test_sections_follow_the_highest_block_in_use():
    source = ".routine a U0-U1 at K\n0 0 77\n.data b\n" + "+1\n" * 9
    program = assemble_text(source + ".data c at 1\n+2\n.data d U5\n+3\nK = 4")
    firsts = {block: words[0] for block, words in program.blocks.items()}
    assert firsts == {1: 2, 4: pair("0 0 77"), 5: 0, 6: 1, 7: 1, 8: 3}


def test_source_with_no_directive_has_the_first_six_blocks():
    program = assemble_text("0 0 77\n.data table\n+1")
    assert (list(program.blocks), program.labels["table"].drum_address) == (list(range(7)), 48)


@pytest.mark.parametrize(("enter", "number"), [("", 2), (".enter other", 5), (".enter B", 4)])
def test_where_a_program_is_entered(enter, number):
    program = assemble_text(f".routine a U0\n0 0 77\n.routine b U5\n0 0 77\nother: 0 0 77\n{enter}")
    stop = Operator([punch_program(program)]).run()
    assert program.line_at(stop.place).number == number
    assert program.label_at(stop.place) == {2: "a", 4: "b", 5: "other"}[number]


def test_a_place_that_is_not_in_the_program():
    program = assemble_text("here: 0 0 77")
    for place in (Place(64, None), Place(64, 7168)):
        assert (program.line_at(place), program.label_at(place)) == (None, None)


def test_a_folder_stands_for_its_sources_in_order_of_name(tmp_path):
    for name, text in {"2.peg": "2 1 40", "1.peg": "1 1 40", "notes.txt": "?"}.items():
        (tmp_path / name).write_text(text)
    assert assemble(tmp_path).blocks[0][0] == pair("1 1 40", "2 1 40")


def test_the_listing():
    source = "; hello\n.routine r U1 at 3\n  k 1 00\n  .pair\n  r 0 60\nk: -4\n.data d\n+1\n"
    assert listing(assemble_text({"r.peg": source})).splitlines() == [
        "r.peg",
        "drum    store contents       line",
        "                                1  ; hello",
        "                                2  .routine r U1 at 3",
        "B3.0    1.0   1.2 1 00          3    k 1 00",
        "B3.0+   1.0+  0 0 00            4    .pair",
        "B3.1    1.1   1.0 0 60          5    r 0 60",
        "B3.2    1.2   -4                6  k: -4",
        "                                7  .data d",
        "B4.0          +1                8  +1",
        "",
        "Labels",
        "drum    store",
        "B4.0          d",
        "B3.2    1.2   k",
        "B3.0    1.0   r",
    ]


def test_a_number_may_be_hexadecimal():
    program = assemble_text("0x10 1 40\n+0x400\n-0XfF\nK = 0x2 * 0xA")
    assert (program.blocks[0][1:3], program.constants) == ([1024, -255], {"k": 20})
