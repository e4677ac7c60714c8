"""The readers, the punch, the relays and the handswitches."""

import pytest
from bench import TOP, bench, ran, words
from hypothesis import given
from hypothesis import strategies as st

from pegasus import Machine, StopReason, Tape


def reading(tape, *orders, **setting):
    machine = bench(*orders, "0 0 77", **setting)
    machine.load_tape(tape)
    assert machine.run().reason is StopReason.STOP_ORDER
    return machine


@pytest.mark.parametrize("character", range(32))
def test_register_16_converts_a_character_and_17_does_not(character):
    machine = reading(Tape([character] * 2), "16 1 00", "17 2 00")
    even = f"{character:b}".count("1") % 2 == 0
    assert machine.register(1) == character % 16 + 16 * even
    assert machine.register(2) == character * 2 ** (38 - 13)


@pytest.mark.parametrize(("n", "shift"), [(16, 0), (17, 25)])
@given(word=words)
def test_the_reader_reads_back_the_five_digits_that_were_punched(n, shift, word):
    tape = ran(f"{n} 1 10", registers={1: word}).output
    assert len(tape) == 1
    assert reading(tape, f"{n} 1 00").register(1) == word & 31 << shift


@pytest.mark.parametrize(
    ("f", "reads", "punched"),
    [(f, True, "") for f in ["00", "01", "02", "03", "04", "05", "06"]]
    + [(f, True, "") for f in ["20", "21", "22", "24", "25", "26"]]
    + [("10", False, "3"), ("12", False, "n"), ("11", True, "8"), ("13", True, "2")]
    + [("14", True, "\r"), ("15", True, "1"), ("16", True, "6"), ("23", True, "5")]
    + [(f, False, "") for f in ["40", "50", "61", "70", "72"]],
)
@pytest.mark.parametrize("written", ["16 1 {} 0", "13 1 {} 2"])
def test_which_orders_read_and_punch(f, reads, punched, written):
    machine = bench(written.format(f), registers={1: 3, 2: 3 * 2**25})
    machine.load_tape(Tape.from_text("5"))
    assert machine.step() is None
    assert machine.state.readers[0].position == reads
    assert machine.output == Tape.from_text(punched)
    assert machine.register(8) == machine.register(16) == 0


def test_a_character_read_into_x0_is_passed_over():
    machine = reading(Tape.from_text("78"), "16 0 00", "16 1 00")
    assert (machine.register(0), machine.register(1)) == (0, 8)


def test_a_punched_result_can_overflow():
    assert ran("16 1 12", registers={1: -TOP}).ovr


@given(st.integers(0, 127), st.integers(0, 8191))
def test_the_lowest_relay_selects_the_reader(n, m):
    machine = bench(f"{n} 0 74 2", "16 1 00", registers={2: m * 2**25})
    machine.load_tape(Tape.from_text("4"))
    machine.load_tape(Tape.from_text("9"), reader=1)
    machine.run(2)
    assert machine.state.relays == (n + m // 8) % 128
    assert machine.register(1) == (9 if (n + m // 8) % 2 else 4)


def test_each_reader_keeps_its_place():
    machine = bench("16 1 00", "1 0 74", "16 2 00", "0 0 74", "16 3 00", "0 0 77")
    machine.load_tape(Tape.from_text("12"))
    assert str(machine.run()) == "no tape in the reader at 0.1"
    machine.load_tape(Tape.from_text("7"), reader=1)
    machine.run()
    assert [machine.register(x) for x in (1, 2, 3)] == [1, 7, 2]


@pytest.mark.parametrize("before", [[], ["0 0 00"]])
def test_an_empty_reader_holds_the_order_up_unperformed(before):
    orders = [*before, "16 1 11"]
    machine = bench(*orders, "0 0 77", registers={1: 2})
    machine.run(len(before))
    held = machine.state.copy()
    assert [machine.run().reason for _ in range(2)] == [StopReason.NO_TAPE] * 2
    assert machine.state == held
    machine.load_tape(Tape.from_text("5"))
    machine.run()
    assert machine.output.text() == "7"
    assert machine.state == reading(Tape.from_text("5"), *orders, registers={1: 2}).state


@given(st.lists(st.tuples(st.integers(0, 19) | st.just(0), st.booleans()), max_size=8))
def test_handswitches_are_read_at_the_moment_of_the_order(changes):
    machine = bench(*["15 1 00"] * len(changes))
    digits = ["0"] * 39
    for number, on in changes:
        machine.set_switch(number, on)
        digits[number] = f"{on:d}"
        machine.step()
        assert machine.register(1) == int("".join(digits[1:]), 2) - TOP * int(digits[0])
        assert machine.switch(number) == on


@pytest.mark.parametrize(
    ("use", "message"),
    [
        (lambda machine: machine.set_switch(20), "no handswitch 20"),
        (lambda machine: machine.switch(-1), "no handswitch -1"),
        (lambda machine: machine.load_tape(Tape(), 2), "no reader 2"),
        (lambda machine: machine.register(-1), "no register -1"),
        (lambda machine: machine.drum_word(8192), "no drum address 8192"),
    ],
)
def test_what_the_machine_does_not_have(use, message):
    with pytest.raises(ValueError, match=message):
        use(Machine())


def test_what_the_machine_cannot_hold_is_refused():
    with pytest.raises(ValueError, match="not 0-31"):
        Machine().load_tape(b"\xff")
    with pytest.raises(ValueError, match="does not fit"):
        Machine([2**40])
