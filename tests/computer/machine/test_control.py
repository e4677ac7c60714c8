"""The sequence of orders, the keys, the stops, and the state as one value."""

from dataclasses import fields
from threading import Thread

import pytest
from bench import ASSIGNED, address, bench, pair, ran
from hypothesis import given
from hypothesis import strategies as st

from pegasus import Machine, Place, Stop, StopReason, Tape

LOOP = ("1 1 41", "0.0 0 60")


def test_the_worked_example():
    machine = bench(
        *("20 4 40", "0 1 00", "16 5 72 4", "5.0 1 01 4"),
        *("0.3 4 66", "16 5 72 4", "0.1+ 4 67", "0 0 77"),
        drum=enumerate(range(1, 21), 128),
    )
    assert str(machine.run()) == "stop order at 0.3+"
    assert (machine.register(1), machine.orders) == (210, 66)


def test_the_two_published_orders():
    machine = ran("100 7 73", "7.0 1 00", registers={x: 11 * x for x in range(8)})
    assert [machine.drum_word(800 + x) for x in range(8)] == [11 * x for x in range(8)]
    assert machine.register(1) == 0


@pytest.mark.parametrize(("target", "total"), [("1.3", 3), ("1.3+", 2)])
def test_a_jump_reaches_either_order_of_a_pair(target, total):
    pairs = {address("1.3"): pair("1 1 41", "2 1 41"), address("1.4"): pair("0 0 77")}
    machine = bench(f"{target} 0 60", "9 1 41", registers=pairs)
    assert str(machine.run()) == "stop order at 1.4"
    assert machine.register(1) == total


@pytest.mark.parametrize("budgets", [[2], [1, 1]])
@pytest.mark.parametrize("overwrite", ["0.0 1 10", "0 0 72"])
def test_a_pair_is_fetched_once(overwrite, budgets):
    other = pair("0 0 00", "9 2 40")
    machine = bench(overwrite, "5 2 40", registers={1: other}, drum={0: other})
    for budget in budgets:
        machine.run(budget)
    assert (machine.register(64), machine.register(2)) == (other, 5)


def test_a_changed_order_is_obeyed_as_changed():
    machine = bench(
        "1 1 41", "0.0 2 11", "0.0 0 60", registers={2: 1 << 31}
    )  # 1 in the a-order's N
    machine.run(12)
    assert machine.register(1) == 1 + 2 + 3 + 4


def test_running_on_from_a_stop_order():
    machine = bench("0 0 77", "1 1 41", "1 1 41", "5 3 77 1", "0 0 77")
    stops = [(str(machine.run()), machine.register(1), machine.orders) for _ in range(3)]
    assert stops == [
        ("stop order at 0.0", 0, 1),
        ("stop order at 0.1+", 2, 4),
        ("stop order at 0.2", 2, 5),
    ]


@pytest.mark.parametrize("f", sorted(set(range(64)) - set(ASSIGNED)), ids="{:02o}".format)
def test_an_unassigned_order_stops_the_machine_for_good(f):
    machine = bench("0 0 00", f"1 1 {f:02o}")
    machine.step()
    before = machine.state.copy()
    assert [str(machine.run()) for _ in range(2)] == ["unassigned order at 0.0+"] * 2
    assert machine.state == before


@pytest.mark.parametrize(
    ("target", "place"), [("6.0", "6.0"), ("6.0+", "6.0+"), ("7.7", "7.7"), ("5.7", "6.0")]
)
def test_leaving_the_computing_store(target, place):
    machine = bench(f"{target} 0 60", registers={address("5.7"): pair("0 0 00")})
    assert machine.run() == Stop(StopReason.OUTSIDE_STORE, Place(address(place), None))


def test_an_optional_stop_comes_before_the_pair_each_time_round():
    machine = bench(registers={64: pair(*LOOP, go=False)})
    stops = [(str(machine.run()), machine.register(1)) for _ in range(3)]
    assert stops == [("optional stop at 0.0", count) for count in range(3)]
    machine.inhibit_optional_stop()
    assert machine.run(10).reason is StopReason.BUDGET
    machine.inhibit_optional_stop(False)
    assert machine.run(10).reason is StopReason.OPTIONAL_STOP


def test_a_jump_to_the_b_order_of_a_stop_pair_makes_no_stop():
    machine = bench("0.1+ 0 60", registers={65: pair("0 0 00", "0 0 77", go=False)})
    assert str(machine.run()) == "stop order at 0.1+"


def test_an_optional_stop_is_made_once_though_its_order_stops_too():
    first, second = pair("16 1 00", go=False), pair("0 0 77", "0.0 0 60", go=False)
    machine = bench(registers={64: first, 65: second})
    reasons = [machine.run().reason.name for _ in range(2)]
    machine.load_tape(Tape([1]))
    reasons += [machine.run().reason.name for _ in range(3)]
    assert reasons == ["OPTIONAL_STOP", "NO_TAPE", "OPTIONAL_STOP", "STOP_ORDER", "OPTIONAL_STOP"]


@pytest.mark.parametrize("budget", [0, 1, 2, 10_000, 25_001])
def test_the_budget_is_exact_and_counts_from_now(budget):
    machine = bench(*LOOP)
    machine.run(4)
    assert machine.run(budget) == Stop(StopReason.BUDGET, Place(0 if budget % 2 else 64, None))
    assert machine.orders == 4 + budget


def test_the_stop_key_ends_one_run():
    machine = bench(*LOOP)
    machine.stop()
    assert (machine.run().reason, machine.orders) == (StopReason.STOP_KEY, 0)
    assert machine.run(5).reason is StopReason.BUDGET


def test_another_thread_can_press_the_stop_key():
    machine = bench(*LOOP)

    def press():
        while not machine.orders:
            pass
        machine.stop()

    Thread(target=press, daemon=True).start()
    assert machine.run().reason is StopReason.STOP_KEY


def test_start_reads_block_896_and_abandons_the_pair_in_hand():
    machine = Machine([pair("1 1 41", "1 2 41"), *range(1, 9)])
    for _ in range(2):
        machine.start()
        assert str(machine.place) == "0.0 (drum B896.0)"
        machine.step()
    assert (machine.register(1), machine.register(2)) == (2, 0)
    assert [machine.register(n) for n in range(65, 73)] == [*range(1, 8), 0]


def test_a_stop_names_the_drum_word_that_its_order_came_from():
    drum = {26: pair("4 2 72", "0 0 77"), 35: pair("0 0 77")}
    machine = bench("3 2 72", "2.2 0 60", drum=drum)
    # The first is obeyed after its own block has been replaced.
    assert machine.run() == Stop(StopReason.STOP_ORDER, Place(address("2.2+"), 26))
    assert str(machine.run()) == "stop order at 2.3 (drum B4.3)"


def test_a_copy_of_the_state_shares_nothing_changeable():
    def changeable(value):
        if isinstance(value, tuple):
            return [part for each in value for part in changeable(each)]
        if hasattr(value, "__dataclass_fields__"):
            return [value, *changeable(tuple(getattr(value, f.name) for f in fields(value)))]
        return [] if isinstance(value, int | bytes | None) else [value]

    state = ran("16 1 10").state
    copy = state.copy()
    assert copy == state
    assert not set(map(id, changeable(state))) & set(map(id, changeable(copy)))


orders = st.builds(
    "{} {} {:02o} {}".format,
    st.sampled_from([0, 1, 2, 7, 16, 17, 32, 64, 65, 66, 67]),
    st.integers(0, 7),
    st.sampled_from(ASSIGNED),
    st.sampled_from([0, 0, 1]),
)


@given(st.lists(st.builds(pair, orders, orders, st.booleans()), min_size=4, max_size=4))
def test_stepping_from_copy_to_copy_equals_running(pairs):
    running = bench(registers=enumerate([*pairs, pair("0.0 0 60")], 64), drum=enumerate(pairs))
    running.load_tape(Tape(range(8)))
    state = running.state.copy()
    for _ in range(6):
        stop = running.run(7)
        for _ in range(7):
            stepping = Machine()
            stepping.state = state = state.copy()
            if stepped := stepping.step():
                break
        assert (stepped or Stop(StopReason.BUDGET, stepping.place)) == stop
        assert state == running.state
