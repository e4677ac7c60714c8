"""Orders 70 to 73, their modification, and the isolated store."""

import pytest
from bench import TOP, all_registers, bench, ran, words
from examples import effort
from hypothesis import example, given
from hypothesis import strategies as st

from pegasus import Machine, StopReason

DRUM = [1000 + place for place in range(8192)]
modifiers = st.sampled_from([0, 7, 8, 7160, 7167, 7168, 8191]) | st.integers(0, 8191)


@pytest.mark.parametrize("f", ["70", "71", "72", "73"])
@effort(0.5)
@given(st.integers(0, 127), st.integers(0, 7), modifiers, words)
@example(0, 6, 0, 1)
@example(0, 7, 7160, 1)  # the last word and block that can be written
@example(1, 0, 7160, 1)
@example(127, 7, 8191, 1)
def test_a_transfer_moves_its_words_and_no_others(f, n, x, m, word):
    registers = {k: -k for k in [*range(3, 8), *range(65, 112)]} | {1: word, 2: m * 2**25 + 5}
    machine = bench(f"{n} {x} {f} 2", registers=registers, drum=enumerate(DRUM))
    r, drum = all_registers(machine), DRUM.copy()
    if f in ("70", "71"):
        moves = [(1, (8 * n + x + m) % 8192)]
    else:
        first = 0 if x == 7 else 64 + 8 * x
        moves = [(first + i, (n + m // 8) % 1024 * 8 + i) for i in range(8)]
    for register, place in moves:
        if f in ("70", "72") and 0 < register < 112:
            r[register] = drum[place]
        if f in ("71", "73") and place < 7168:
            drum[place] = r[register]

    assert machine.step() is None
    assert (all_registers(machine), machine.ovr) == (r, False)
    assert machine.state.drum == drum


@pytest.mark.parametrize("order", ["2 0 71", "2 7 73"])
def test_ovr_stops_a_write_before_it_happens(order):
    machine = bench(order, registers={1: 5}, ovr=True)
    before = machine.state.copy()
    assert str(machine.run()) == "drum write with OVR set at 0.0"
    assert machine.run().reason is StopReason.WRITE_WITH_OVERFLOW
    assert machine.state == before


def test_ovr_neither_hinders_a_read_nor_is_cleared_by_it():
    machine = ran("2 1 70", "2 5 72", drum={17: 4}, ovr=True)
    assert (machine.register(1), machine.register(105), machine.ovr) == (4, 4, True)


def test_the_isolated_store_holds_1024_words():
    machine = Machine([5] * 1023 + [2 * TOP - 1])
    assert [machine.drum_word(place) for place in (7167, 7168, 8191)] == [0, 5, -1]
    with pytest.raises(ValueError, match="only 1024 words"):
        Machine([0] * 1025)


def test_the_drum_image_has_39_bits_to_a_word():
    image = bench(drum={1: -TOP + 1}).drum_image()
    assert (len(image), list(image.search(1))) == (39 * 8192, [39, 77])
