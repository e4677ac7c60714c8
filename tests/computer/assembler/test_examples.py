"""The example programs, loaded through the reader and judged by what they punch."""

import re
from functools import cache
from math import sqrt

import pytest
from examples import effort
from hypothesis import example, given
from hypothesis import strategies as st

from pegasus import Operator, Tape, assemble, punch_program
from pegasus.shipped import PROGRAM

EXAMPLES = PROGRAM / "examples"


@cache
def assembled(name):
    program = assemble(EXAMPLES / f"{name}.peg")
    return program, punch_program(program)


def run(name, *tapes, switches=()):
    """The label of the stop, and the text punched."""
    program, tape = assembled(name)
    operator = Operator([tape, *tapes], switches)
    return program.label_at(operator.run().place), operator.machine.output.text()


def test_primes():
    primes = [n for n in range(2, 600) if all(n % d for d in range(2, n))]
    lines = ["".join(f"{n:5}" for n in primes[i : i + 10]) + "\n" for i in range(0, 100, 10)]
    assert run("primes") == ("finished", "".join(lines))


def test_add_up_with_its_sample():
    text = (EXAMPLES / "add-up.txt").read_text()
    total = sum(map(int, text.strip("*\n").split()))
    assert run("add-up", Tape.from_text(text)) == ("finished", f"TOTAL {total}\n")


@effort(0.25)
@given(st.lists(st.integers(-(2**35), 2**35), max_size=7), st.sampled_from([" ", "\n", "  \n"]))
@example([], " ")
@example([2**38 - 1], " ")
@example([1 - 2**38], " ")
def test_add_up_any_numbers(numbers, between):
    tape = Tape.from_text(between.join(map(str, numbers)) + "*")
    assert run("add-up", tape) == ("finished", f"TOTAL {sum(numbers)}\n")


def test_add_up_ignores_an_erase_and_takes_blank_tape_as_a_space():
    assert run("add-up", Tape([0, 1, 31, 2, 0, 4, 3])) == ("finished", "TOTAL 16\n")


@pytest.mark.parametrize(
    ("text", "stop"),
    [
        ("1.5*", "bad_character"),
        ("ONE*", "bad_character"),
        (f"{2**38}*", "too_big"),
        (f"{10**15}*", "too_big"),
        (f"{2**38 - 1} 1*", "too_big"),
        (f"{1 - 2**38} -1*", "too_big"),
    ],
)
def test_add_up_stops_rather_than_punch_a_wrong_total(text, stop):
    assert run("add-up", Tape.from_text(text)) == (stop, "")


@effort(0.25)
@given(st.integers(0, 2**20 - 1))
@example(0)
@example(1)
@example(2)
@example(144)
@example(2**20 - 1)
def test_square_root(n):
    stop, text = run("square-root", switches=[h for h in range(20) if n >> 19 - h & 1])
    root = re.fullmatch(rf"ROOT {n} = (\d+\.\d{{6}})\n", text)[1]
    assert stop == "finished"
    # Half of the last place, and a little for the machine's own 28 binary places.
    assert float(root) == pytest.approx(sqrt(n), abs=0.51e-6)


def test_square_root_runs_on_for_another():
    operator = Operator([assembled("square-root")[1]], [18])
    operator.run()
    operator.machine.set_switch(19)
    operator.run()
    assert operator.machine.output.text() == "ROOT 2 = 1.414214\nROOT 3 = 1.732051\n"


def test_the_examples_fit_a_page():
    lines = [line for path in EXAMPLES.iterdir() for line in path.read_text().splitlines()]
    assert max(map(len, lines)) < 80
