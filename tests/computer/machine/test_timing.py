"""The estimate of time, in beats of 126 microseconds."""

import pytest
from bench import ASSIGNED, bench, ran

from pegasus import Tape


def beats(machine):
    return round(machine.seconds / 126e-6)


@pytest.mark.parametrize("f", [f for f in ASSIGNED if not 0o70 <= f <= 0o73], ids="{:02o}".format)
def test_a_fetch_and_one_order(f):
    extra = {0o20: 13, 0o21: 13, 0o22: 14, 0o24: 41, 0o25: 41, 0o26: 41, 0o56: 4}
    extra |= dict.fromkeys(range(0o50, 0o56), 5)
    assert beats(ran(f"5 1 {f:02o}", registers={7: 1})) == 1 + 2 + extra.get(f, 0)


def test_a_pair_is_fetched_once_and_again_after_a_jump():
    assert beats(ran("0 0 00", "0 0 00")) == 5
    assert beats(ran("0.0+ 0 60", "0 0 00")) == 6


def test_a_modified_shift_pays_for_the_places_it_shifts():
    assert beats(ran("5 1 52 2", registers={2: 20 * 2**25})) == 3 + 25


@pytest.mark.parametrize(("f", "words"), [("70", 1), ("71", 1), ("72", 8), ("73", 8)])
def test_a_transfer_waits_for_its_word(f, words):
    times = [beats(ran(f"{block} 0 {f}")) for block in (1, 2, 15, 17)]
    assert times == [3 + wait + words for wait in (8, 16, 120, 8)]


def test_the_same_word_comes_round_once_in_128_beats():
    assert beats(ran("1 0 70", "1 0 70")) - beats(ran("1 0 70", "0 0 00")) == 128 - 3


@pytest.mark.parametrize(("order", "a_second"), [("16 1 00", 200), ("16 1 10", 33)])
def test_an_order_waits_only_for_a_busy_device(order, a_second):
    machine = bench(order, "0.0 0 60")
    machine.load_tape(Tape(bytes(201)))
    machine.step()
    assert beats(machine) == 3
    machine.run(2 * a_second)
    assert machine.seconds == pytest.approx(1, rel=0.01)
