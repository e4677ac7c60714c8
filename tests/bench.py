"""A test bench for the machine. It packs words its own way, so that it checks the product's."""

import os
from importlib.util import find_spec

import pytest
from hypothesis import strategies as st

from pegasus import Machine

TOP = 2**38
EDGES = [0, 1, -1, 2, -3, 2**25 - 1, 2**36, 2**37, -(2**37), TOP - 2**25, TOP - 1, 1 - TOP, -TOP]
words = st.sampled_from(EDGES) | st.integers(-TOP, TOP - 1)

ASSIGNED = [
    0o10 * group + each
    for group, count in enumerate([7, 7, 7, 0, 7, 7, 8, 5])
    for each in range(count)
] + [0o77]


def wrap(value):
    return (value + TOP) % (2 * TOP) - TOP


def address(text):
    """N for `17`, `1.3` or `1.3+`."""
    if "." not in text:
        return int(text)
    return 8 * int(text[0]) + int(text[2]) + (0 if text.endswith("+") else 64)


def pair(a, b="0 0 00", go=True):
    """The word that holds two orders, each written `N X F M`."""

    def digits(order):
        n, x, f, m = f"{order} 0".split()[:4]
        return f"{address(n):07b}{int(x):03b}{int(f, 8):06b}{int(m):03b}"

    return wrap(int(f"{go:d}{digits(a)}{digits(b)}", 2))


def bench(*orders, registers=(), drum=(), ovr=False):
    """A machine about to obey these orders from 0.0. No order is spent on setting it up."""
    machine = Machine()
    pairs = [pair(*orders[i : i + 2]) for i in range(0, len(orders), 2)]
    for n, word in [*enumerate(pairs, 64), *dict(registers).items()]:
        machine.state.registers[n] = word
    for place, word in dict(drum).items():
        machine.state.drum[place] = word
    machine.state.ovr = ovr
    return machine


def ran(*orders, **setting):
    """The machine after it has obeyed as many orders as are given."""
    machine = bench(*orders, **setting)
    machine.run(len(orders))
    assert machine.orders == len(orders)
    return machine


def all_registers(machine):
    return [machine.register(n) for n in range(128)]


def need_numba():
    """Skip a test of the compiled engine without numba, unless nothing may be skipped."""
    if not find_spec("numba"):
        reason = "the compiled engine needs numba: run tools/setup fast"
        if os.environ.get("PEGASUS_REQUIRE_ALL") == "1":
            pytest.fail(reason, pytrace=False)
        pytest.skip(reason)
