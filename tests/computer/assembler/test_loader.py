"""The loader in the isolated store, and the disassembler's reading of the same tapes."""

import pytest
from bench import words
from examples import effort
from hypothesis import given
from hypothesis import strategies as st

from pegasus import InputError, Operator, StopReason, Tape, assemble_text, punch_program
from pegasus.computer.assembler.program_tape import read_program
from pegasus.computer.operating import loader

PROGRAM = assemble_text(".routine r U0\n16 1 00\n0 0 77\n.data d\n-5")
TAPE = bytes(punch_program(PROGRAM))
RECORD = 81  # characters: a mark and ten words of eight
FIRST, SECOND, ENTRY = (TAPE[-RECORD * i :][:RECORD] for i in (3, 2, 1))


@effort(0.25)
@given(st.lists(words, min_size=8, max_size=8), st.sampled_from([0, 128, 895]), st.integers(0, 5))
def test_a_program_reaches_the_drum_and_is_entered_with_a_clear_machine(data, block, first):
    table = "".join(f"{word:+}\n" for word in data)
    program = assemble_text(f".routine r U{first}-U5 at 9\n0 0 77\n.data d at {block}\n{table}")
    operator = Operator([punch_program(program)])
    assert str(operator.run()) == f"stop order at {first}.0 (drum B9.0)"
    machine = operator.machine
    drum = [word for each in range(896) for word in program.blocks.get(each, [0] * 8)]
    assert [machine.drum_word(place) for place in range(7168)] == drum
    assert drum[8 * block : 8 * block + 8] == data
    assert ([machine.register(x) for x in range(8)], machine.ovr) == ([0] * 8, False)


@pytest.mark.parametrize(
    "tapes",
    [[TAPE + b"\7"], [TAPE[:50], TAPE[50:], b"\7"], [FIRST, bytes(9), SECOND, ENTRY, b"\7"]],
)
def test_the_next_character_is_the_programs_however_the_tape_is_cut(tapes):
    operator = Operator(map(Tape, tapes))
    assert operator.run().reason is StopReason.STOP_ORDER
    assert operator.machine.register(1) == 7


@pytest.mark.parametrize(
    ("image", "label", "cause"),
    [
        (Tape.from_text("12"), "not_a_program_tape", "character 1 does not begin a record"),
        (FIRST + b"\1" + SECOND, "not_a_program_tape", "character 82 does not begin a record"),
        (FIRST + ENTRY, "bad_checksum", "record 2, from character 82, fails its checksum"),
        (SECOND + FIRST + ENTRY, "bad_checksum", "record 1, from character 1, fails"),
        (FIRST + FIRST, "bad_checksum", "record 2"),
        (FIRST[:30] + FIRST[31:] + SECOND, "bad_checksum", "record 1"),
    ],
    ids=["text", "stray character", "lost record", "swapped", "repeated", "lost character"],
)
def test_a_damaged_tape_ends_in_a_named_stop(image, label, cause):
    operator = Operator([Tape(image)])
    for _ in range(2):  # running on does not get past it
        stop = operator.run()
        assert (stop.reason, loader().label_at(stop.place)) == (StopReason.STOP_ORDER, label)
    with pytest.raises(InputError, match=cause):
        read_program(Tape(image))


def test_any_wrong_hole_that_matters_is_caught_before_the_drum_is_written():
    for at in range(1, RECORD):
        # The top hole of a word's first character is the fortieth, and no part of the word.
        for hole in range(4 if at % 8 == 1 else 5):
            image = bytearray(FIRST)
            image[at] ^= 1 << hole
            operator = Operator([Tape(image)])
            assert loader().label_at(operator.run().place) == "bad_checksum"
            assert not any(operator.machine.state.drum[:7168])


@pytest.mark.parametrize("length", [0, 5, 50, len(TAPE) - RECORD, len(TAPE) - 1])
def test_a_torn_tape_leaves_the_loader_waiting(length):
    stop = Operator([Tape(TAPE[:length])]).run()
    assert stop.reason is StopReason.NO_TAPE
    assert loader().line_at(stop.place) is not None
    with pytest.raises(InputError, match="the tape ends before the program does"):
        read_program(Tape(TAPE[:length]))


def test_start_loads_afresh_whatever_the_last_program_left():
    untidy = assemble_text("1 0 74\n32 3 02\n0 0 77")  # the second reader, and OVR
    operator = Operator([punch_program(untidy), Tape(TAPE + b"\7")])
    operator.run()
    assert operator.machine.ovr
    operator.machine.start()
    assert PROGRAM.line_at(operator.run().place).text == "0 0 77"
    assert operator.machine.register(1) == 7
