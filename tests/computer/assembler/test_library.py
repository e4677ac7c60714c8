"""The routines of program/library, and the directive that asks for them."""

from functools import cache

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from pegasus import Operator, StopReason, Tape, assemble_text, punch_program
from pegasus.computer.debugger.symbols import Symbols

MOST = 2**38 - 1


@cache
def calling(routine, before="", words=""):
    return assemble_text(
        f"""
        .use {routine}
        22 2 40\n33 3 40\n44 4 40\n{before}
        back 5 40\n{routine} 0 60
        back: 0 0 77\n{words}
        """
    )


def run(program, *tapes):
    """Return the label of the stop, and the machine. X2, X3 and X4 must have been kept."""
    operator = Operator([punch_program(program), *tapes])
    stop, machine = operator.run(50_000), operator.machine
    assert [machine.register(x) for x in (2, 3, 4)] == [22, 33, 44]
    is_stop = stop.reason is StopReason.STOP_ORDER
    return program.label_at(stop.place) if is_stop else stop.reason, machine


@given(
    st.integers(-MOST, MOST), st.sampled_from(["", " \n", "+", "- ", "*"]), st.sampled_from(" \n,")
)
@example(0, "", " ")
@example(MOST, "", " ")
@example(-MOST, "", " ")
def test_a_number_is_read(number, before, after):
    label, machine = run(calling("read_number"), Tape.from_text(f"{before}{number}{after}9"))
    assert (label, machine.register(7), machine.ovr) == ("back", number, False)


def test_blank_tape_and_erased_characters_are_passed_over():
    one, two = (bytes(Tape.from_text(each)) for each in ("01", "2 "))
    _, machine = run(calling("read_number"), Tape(b"\0\0\x1f" + one + b"\x1f\x1f" + two))
    assert machine.register(7) == 12


@pytest.mark.parametrize("number", [MOST + 1, MOST + 7, 10**12, 10**20])
def test_too_big_a_number_stops_the_reading(number):
    label, _ = run(calling("read_number"), Tape.from_text(f"{number} "))
    assert label == "read_number__too_big"


def test_the_last_number_needs_a_character_after_it():
    assert run(calling("read_number"), Tape.from_text("12"))[0] is StopReason.NO_TAPE


@given(st.integers(-MOST, MOST) | st.integers(0, 11).map(lambda power: 10**power))
@example(0)
@example(MOST)
@example(-MOST)
def test_a_number_is_printed(number):
    label, machine = run(calling("print_number", "n 7 00", f"n: {number:+}"))
    assert (label, machine.output.text(), machine.ovr) == ("back", str(number), False)


def test_the_lowest_number_is_a_stop_and_is_not_misprinted():
    label, machine = run(calling("print_number", "32 7 00"))
    assert (label, machine.output.text()) == ("print_number__no_opposite", "")


@pytest.mark.parametrize("pieces", [[], ["A"], ["TRAIN", " 11", "\\n", "LATE"], ["", "1234567"]])
def test_a_text_is_printed(pieces):
    words = "".join(f'.text "{each}"\n' for each in pieces)
    label, machine = run(calling("print_text", "title 7 40", f"title:\n{words}+0"))
    assert (label, machine.output.text()) == ("back", "".join(pieces).replace("\\n", "\n"))


def test_a_routine_goes_at_the_end_of_its_section_and_keeps_its_names_to_itself():
    program = assemble_text(
        """
        TAPE = 16
        .routine main U0-U4
        .use READ_NUMBER
        .use print_number
        next_digit: got 5 40\nread_number 0 60
        got: ten 7 01\nrest 5 40\nprint_number 0 60
        rest: 0 0 77
        ten: +1000
        .data more
        +1
        """
    )
    operator = Operator([punch_program(program), Tape.from_text("963\n")])
    assert program.label_at(operator.run().place) == "rest"
    assert operator.machine.output.text() == "1963"
    assert program.labels["print_number"].section.name == "main"
    files = Symbols(program).files
    assert [*files][:3] == ["<source>", "library/read_number.peg", "library/print_number.peg"]
    assert all(line.number == at for lines in files.values() for at, line in enumerate(lines, 1))
