"""A disassembled tape assembles to the same tape."""

from dataclasses import replace

import pytest
from bench import ASSIGNED, address, pair, words
from hypothesis import given
from hypothesis import strategies as st

from pegasus import InputError, assemble, assemble_text, punch_program
from pegasus.computer.assembler.disassemble import disassemble
from pegasus.computer.assembler.program import EntryPoint, Section
from pegasus.shipped import PROGRAM

orders = st.builds(
    "{} {} {:02o} {}".format,
    st.integers(0, 127),
    st.integers(0, 7),
    st.sampled_from(ASSIGNED),
    st.integers(0, 7),
)
any_words = st.lists(st.just(0) | words | st.builds(pair, orders, orders), max_size=7)


def round_trips(program):
    tape = punch_program(program)
    return punch_program(assemble_text(disassemble(tape))) == tape


@given(any_words, any_words, st.sampled_from(["go: +0", "go: -1", "0 0 00\ngo: 0 0 77"]))
def test_any_words(before, after, entry):
    before, after = ("".join(f"{word:+}\n" for word in each) for each in (before, after))
    source = f".enter go\n.routine r U3-U4 at 9\n{before}{entry}\n{after}.data d at 2\n{after}+0"
    assert round_trips(assemble_text(source))


@pytest.mark.parametrize("f", ASSIGNED, ids="{:02o}".format)
def test_every_function(f):
    assert round_trips(assemble_text("".join(f"{n} 3 {f:02o} 1\n" for n in (0, 63, 64, 111, 127))))


@pytest.mark.parametrize("source", ["0 0 77", ".enter go\n+0\n+0\n+0\ngo: +0"])
def test_programs_that_are_mostly_empty(source):
    assert round_trips(assemble_text(source))


def test_the_railway_program():
    assert round_trips(assemble(PROGRAM / "railway"))


def test_orders_are_shown_as_orders_with_their_places_and_meanings():
    program = assemble_text(".routine r U1 at 3\n5.0 1 01 4\n1.0+ 1 61\n-5")
    assert disassemble(punch_program(program)).splitlines() == [
        ".enter start",
        "",
        ".routine entered U1-U1 at 3",
        "start:       5.0 1 01 4   ; B3.0   1.0  x' = x + n",
        "              1.0+ 1 61   ; B3.0   1.0+ jump if x != 0",
        "                     -5   ; B3.1   1.1",
    ]


@pytest.mark.parametrize(
    ("drum_block", "store_blocks", "start"),
    [
        (0, range(0), "0.0"),
        (0, range(1), "1.0"),
        (0, range(6, 7), "6.0"),
        (0, range(2), "0.0"),
        (7, range(1), "0.0"),
    ],
)
def test_an_entry_that_no_source_could_ask_for(drum_block, store_blocks, start):
    entry = EntryPoint(Section("r", drum_block, store_blocks), address(start))
    program = replace(assemble_text(".routine r U0\n0 0 77"), entry=entry)
    with pytest.raises(InputError, match="record 2 is not an entry as the assembler writes one"):
        disassemble(punch_program(program))
