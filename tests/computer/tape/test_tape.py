"""The five-hole code, tapes, the teleprinter and the drawing."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pegasus import InputError, Tape
from pegasus.computer.tape import Teleprinter
from pegasus.computer.tape.code import checked
from pegasus.computer.tape.drawing import draw

FS, LF, LS, CR, ER = 0, 13, 27, 30, 31
FIGURES = dict(enumerate("12*4()78≠=-v\n ,0>≥3→56/×9+", 1)) | {28: ".", 29: "n"}
LETTERS = dict(enumerate("ABCDEFGHIJKLMNOPQRSTUVWXYZ", 1)) | {28: ".", 29: "?", 30: "£"}

texts = st.text([*FIGURES.values(), *LETTERS.values()])
images = st.lists(st.integers(0, 31))


def test_the_code_table():
    assert {code: Tape([code]).text() for code in FIGURES} == FIGURES
    assert {code: Tape([LS, code]).text() for code in LETTERS} == LETTERS


@pytest.mark.parametrize(
    ("text", "characters"),
    [
        ("", []),
        ("1\n", [1, CR, LF]),
        ("1\r\n", [1, CR, LF]),
        ("A.B 1.", [LS, 1, 28, 2, FS, 14, 1, 28]),
        ("A\nB", [LS, 1, FS, CR, LF, LS, 2, FS]),
    ],
)
def test_text_is_punched_with_the_shifts_it_needs(text, characters):
    assert list(Tape.from_text(text)) == characters


@given(texts, texts)
def test_text_round_trips_even_when_tapes_are_joined(first, second):
    run_out = [FS] * 3
    joined = [*run_out, *Tape.from_text(first), *Tape.from_text(second), *run_out]
    assert Tape(joined).text() == first + second


@given(images)
def test_an_image_round_trips(image):
    tape = Tape(image, "one name")
    assert (list(tape), len(tape), bytes(tape)) == (image, len(image), bytes(image))
    assert len({tape, Tape(bytes(tape), "another"), Tape([*image, FS])}) == 2


@given(images, st.integers(0, 20))
def test_an_erase_prints_nothing_and_keeps_the_shift(image, at):
    assert Tape([*image[:at], ER, *image[at:]]).text() == Tape(image).text()


@given(images)
def test_a_teleprinter_can_print_piece_by_piece(image):
    teleprinter = Teleprinter()
    assert "".join(teleprinter.print([character]) for character in image) == Tape(image).text()


def test_the_checked_values():
    assert [checked(each) for each in Tape.from_text("0123456789+-.")] == list(range(13))
    assert [checked(each) for each in (LF, 14, ER)] == [13, 14, 15]
    assert [checked(checked(each)) for each in range(32)] == list(range(32))


def test_one_wrong_hole_never_turns_a_digit_into_another():
    damaged = [digit ^ 1 << hole for digit in Tape.from_text("0123456789") for hole in range(5)]
    assert min(map(checked, damaged)) >= 16


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1\nAb", "t.txt:2: the five-hole code has no 'b'; letters must be capitals"),
        ("_", "t.txt:1: the five-hole code has no '_'"),
        ("\n\n\t", r"t.txt:3: the five-hole code has no '\t'"),
    ],
)
def test_text_that_cannot_be_punched(text, message):
    with pytest.raises(InputError) as caught:
        Tape.from_text(text, "t.txt")
    assert str(caught.value) == message


@pytest.mark.parametrize("wrong", [32, -1])
def test_an_image_with_more_than_five_holes(wrong):
    with pytest.raises(InputError, match=f"t.bin: not a tape image: character 3 is {wrong},"):
        Tape([1, 2, wrong, 3], "t.bin")


def test_the_drawing():
    assert list(draw([LS, 1, CR, FS, 1, 14, CR, LF, ER])) == [
        "|oo. oo| 27  LS",
        "|  .  o|  1  A",
        "|oo.oo | 30  £",
        "|  .   |  0  FS",
        "|  .  o|  1  1",
        "| o.oo | 14  Sp",
        "|oo.oo | 30  CR",
        "| o.o o| 13  LF",
        "|oo.ooo| 31  Er",
    ]
