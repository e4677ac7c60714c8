"""Groups 0 to 6 against plain arithmetic, written from the table in docs/machine.md."""

from fractions import Fraction
from itertools import product
from math import floor
from types import SimpleNamespace

import pytest
from bench import ASSIGNED, EDGES, TOP, all_registers, bench, ran, words, wrap
from examples import effort
from hypothesis import given
from hypothesis import strategies as st

HALF = Fraction(1, 2)
P, Q = 6, 7
WRITABLE = [*range(1, 8), *range(64, 112)]
BLANK_DRUM = [0] * 8192

# A rule takes the order's fields N and X, and the values x, n, p, q and ovr. It gives the new
# values by register, before any wrapping, and may add "jump" and "ovr".


def double(pq):
    return {P: pq // TOP, Q: pq % TOP}


def unsigned_q(o):
    return o.p * TOP + o.q % TOP


def justify(o):
    carry = {(False, False): 0, (False, True): -1, (True, False): -2, (True, True): 1}
    n = o.n + carry[o.ovr, o.q < 0]
    return {o.N: n, Q: (n if o.N == Q else o.q) % TOP, "ovr": n != wrap(n)}


def divide(dividend, divisor, rounding):
    if divisor:
        quotient = floor(Fraction(dividend, divisor) + rounding)
        if quotient == wrap(quotient):
            return {P: dividend - divisor * quotient, Q: quotient}
    return {"ovr": True}


def normalise(o):
    def scaled(mu):
        return unsigned_q(o) * 2**mu if mu >= 0 else Fraction(unsigned_q(o), 2)

    quarter = TOP * TOP // 4
    standard = (
        mu
        for mu in range(-1, o.N)
        if quarter <= scaled(mu) < 2 * quarter or -2 * quarter <= scaled(mu) < -quarter
    )
    mu = next(standard, o.N - 1)
    return double(floor(scaled(mu))) | {o.X: o.x - mu}


def unit_modify(o):
    old = o.x % TOP // 2**25
    new = (old + 1) % 2**13
    return {o.X: o.x + (new - old) * 2**25, "jump": new % 8 != 0}


def unit_count(o):
    old = o.x % 2**25
    new = (old - 1) % 2**25
    return {o.X: o.x + new - old, "jump": new != 0}


SEVEN = [
    lambda to, by: by,
    lambda to, by: to + by,
    lambda to, by: -by,
    lambda to, by: to - by,
    lambda to, by: by - to,
    lambda to, by: to & by,
    lambda to, by: to ^ by,
]
RULES = {
    **{0o00 + i: lambda o, op=op: {o.X: op(o.x, o.n)} for i, op in enumerate(SEVEN)},
    **{0o10 + i: lambda o, op=op: {o.N: op(o.n, o.x)} for i, op in enumerate(SEVEN)},
    0o20: lambda o: double(o.n * o.x),
    0o21: lambda o: double(o.n * o.x + 2**37),
    0o22: lambda o: double(o.p * TOP + o.q + o.n * o.x),
    0o23: justify,
    0o24: lambda o: divide(o.x * TOP + o.q, o.n, 0),
    0o25: lambda o: divide(o.x * TOP + o.q, o.n, HALF),
    0o26: lambda o: divide(o.x * TOP, o.n, HALF),
    **{0o40 + i: lambda o, op=op: {o.X: op(o.x, o.N)} for i, op in enumerate(SEVEN)},
    0o50: lambda o: {o.X: o.x * 2**o.N},
    0o51: lambda o: {o.X: floor(Fraction(o.x, 2**o.N) + HALF)},
    0o52: lambda o: {o.X: wrap(o.x * 2**o.N)},
    0o53: lambda o: {o.X: wrap(o.x % 2**39 // 2**o.N)},
    0o54: lambda o: double(unsigned_q(o) * 2**o.N) if o.N else {},
    0o55: lambda o: double(unsigned_q(o) // 2**o.N) if o.N else {},
    0o56: normalise,
    0o60: lambda o: {"jump": o.x == 0},
    0o61: lambda o: {"jump": o.x != 0},
    0o62: lambda o: {"jump": o.x >= 0},
    0o63: lambda o: {"jump": o.x < 0},
    0o64: lambda o: {"jump": not o.ovr, "ovr": False},
    0o65: lambda o: {"jump": o.ovr, "ovr": False},
    0o66: unit_modify,
    0o67: unit_count,
}
each_function = pytest.mark.parametrize("f", RULES, ids="{:02o}".format)


def effective(n, f, index_word):
    m = index_word % TOP // 2**25
    return (n + m % 8) % 128 if f < 0o40 else (n + m) % 1024


def check(n, x, f, m, registers, ovr):
    """Obey one order. All that its rule names must change, and nothing else."""
    machine = bench(f"{n} {x} {f:02o} {m}", registers=registers, ovr=ovr)
    r = all_registers(machine)
    n = effective(n, f, r[m])
    new = RULES[f](SimpleNamespace(N=n, X=x, n=r[n % 128], x=r[x], p=r[P], q=r[Q], ovr=ovr))
    following = n % 128 if new.pop("jump", False) else 0
    ovr = new.pop("ovr", ovr) or any(value != wrap(value) for value in new.values())
    for register, value in new.items():
        if register in WRITABLE:
            r[register] = wrap(value)

    assert machine.step() is None
    assert (all_registers(machine), machine.ovr, machine.place.address) == (r, ovr, following)
    assert machine.state.drum == BLANK_DRUM
    assert not machine.state.punched


def test_every_function_below_group_7_has_a_rule():
    assert sorted(RULES) == [f for f in ASSIGNED if f < 0o70]


@each_function
@effort(0.4)
@given(
    n=st.integers(0, 7) | st.integers(0, 127),
    x=st.integers(0, 7),
    m=st.just(0) | st.integers(1, 7),
    values=st.tuples(*[words] * 5),
    ovr=st.booleans(),
)
def test_any_order_modified_or_not(f, n, x, m, values, ovr):
    registers = {k: word for k, word in zip([P, Q, x, m], values, strict=False) if k}
    operand = effective(n, f, registers.get(m, 0))
    if f < 0o40 and operand in (16, 17):  # the tape has tests of its own
        n, operand = n + 64, operand + 64
    if operand in WRITABLE and operand not in (m, 64):
        registers[operand] = values[-1]
    check(n, x, f, m, registers, ovr)


@each_function
def test_every_two_edge_words(f):
    for i, (a, b) in enumerate(product(EDGES, EDGES)):
        if f < 0o40:
            q = EDGES[i * 5 % 11]
            check(104, 1, f, 0, {1: a, 104: b, P: a, Q: q}, ovr=i % 3 == 0)
        else:
            for n in (0, 1, (2, 37, 38, 39, 75, 76, 77, 127)[i % 8]):
                check(n, 1, f, 0, {1: a, P: a, Q: b}, ovr=i % 3 == 0)


@each_function
def test_registers_that_cannot_be_written_or_that_play_two_parts(f):
    for n, x, a in product([0, 1, P, Q, 8, 15, 32, 35, 64, 112], [0, 1, P, Q], [-TOP, 5]):
        check(n, x, f, 0, {1: a, P: 3, Q: -a - 1, 15: 2**37}, ovr=False)


@each_function
def test_a_modifier_wraps_the_address(f):
    for n, m in product([5, 63, 111, 127], [1, 7, 9, 900, 1023, 1025, 8191]):
        check(n, 1, f, 2, {1: -77, 2: m * 2**25 + 99 - TOP, P: 3, Q: 12, 70: 41}, ovr=False)


def test_the_constants_and_the_unused_registers():
    expected = dict.fromkeys([*range(8, 16), *range(18, 64), *range(112, 128)], 0)
    expected |= {32: -TOP, 33: TOP // 2, 34: TOP // 2**10, 35: TOP // 2**13}
    assert {n: ran(f"{n} 1 00", registers={1: 9}).register(1) for n in expected} == expected


@given(st.integers(-(2**75), 2**75 - 1), st.integers(-(2**75), 2**75 - 1), st.booleans())
def test_justify_completes_a_double_length_sum_or_difference(a, b, subtract):
    f = "03" if subtract else "01"
    registers = double(a) | {104: b // TOP, 105: b % TOP}
    machine = ran(f"5.0 6 {f}", f"5.1 7 {f}", "6 0 23", registers=registers)
    assert divmod(a - b if subtract else a + b, TOP) == (machine.register(P), machine.register(Q))
    assert not machine.ovr
