"""The logic of tools/plant-faults. Its long runs are not tests."""

import pytest
from faults import ROOT, orders
from faults.cases import good_jobs
from faults.exercises import fails_its_exercise
from faults.planting import faults_in, slips
from faults.program import STRICT, explanations, shortcomings, survivors, table
from faults.reasons import common_reasons
from faults.sections import SECTIONS
from faults.trying import Catch, Tried, try_fault

from pegasus.checking.campaign.listing import orders_of
from pegasus.computer.assembler.disassemble import order_text
from pegasus.computer.machine.words import Order
from pegasus.reconstruction.program import railway_program

PROGRAM = railway_program()
PYTHON = (ROOT / orders.ORDERS).read_text(encoding="utf-8")
FAULTS = {fault.name: fault for fault in faults_in(PROGRAM, STRICT)}


@pytest.mark.parametrize(
    ("order", "wrong"),
    [
        (Order(100, 1, 0o01), ["4.4 1 00", "4.4 1 02", "4.3 1 01", "4.5 1 01"]),
        (Order(72, 1, 0o63), ["1.0 1 62", "1.0 1 64", "0.7+ 1 63", "1.0+ 1 63"]),
        (Order(3, 0, 0o60), ["0.3+ 0 61", "0.3 0 60", "0.4 0 60"]),
        (Order(125, 0, 0o70, 2), ["125 0 77 2", "125 0 71 2", "124 7 70 2", "125 1 70 2"]),
    ],
)
def test_the_slips(order, wrong):
    assert [order_text(each) for _, each in slips(order)] == wrong


def test_a_fault_changes_one_order_and_leaves_the_shipped_program_alone():
    fault, before = FAULTS["meeting+3 sense"], orders_of(PROGRAM)
    after = orders_of(fault.within(PROGRAM))
    changes = [(a.order.f, b.order.f) for a, b in zip(before, after, strict=True) if a != b]
    assert changes == [(0o62, 0o63)]
    assert orders_of(PROGRAM) == before


@pytest.mark.parametrize(
    ("name", "outcome"),
    [
        ("pre_train_found+3 sense", Tried(Catch.CROSS_CHECK, right_routine=True)),
        ("must_wait address -1", Tried(Catch.CROSS_CHECK, right_routine=True)),
        ("meeting function 02", Tried(Catch.CROSS_CHECK, right_routine=True)),
        ("marked+1 function 71", Tried(Catch.CROSS_CHECK, right_routine=True)),
        ("circle+1 sense", Tried(Catch.TAPES)),
        ("no_pre_train address -1", Tried(None)),
    ],
)
@pytest.mark.sweep(3)
def test_a_planted_fault(monkeypatch, name, outcome):
    monkeypatch.setattr("faults.trying.good_jobs", lambda: good_jobs()[:2])  # the paper's
    assert try_fault(FAULTS[name]) == outcome


def test_the_explanations_are_of_faults_that_are_planted():
    assert set(explanations("program")) <= {each.name for each in faults_in(PROGRAM, SECTIONS)}
    assert set(explanations("orders")) <= {each.name for each in orders.mutants(PYTHON)}


def test_what_fails_the_tool():
    caught = dict.fromkeys(FAULTS.values(), Tried(Catch.CROSS_CHECK, True))
    one_missed, why = caught | {FAULTS["circle+1 sense"]: Tried(None)}, {"circle+1 sense": "So."}
    assert list(shortcomings(one_missed, why)) == []
    assert next(survivors(one_missed, why)) == "So."
    assert list(table(one_missed))[-2].split()[-3:] == ["0", "1", str(len(FAULTS) - 1)]

    assert "circle+1 sense survives" in next(shortcomings(one_missed, {}))
    assert "circle+1 sense is caught" in next(shortcomings(caught, why))
    other = faults_in(PROGRAM, ["printing"])[0]
    assert f"{other.name} survives" in next(shortcomings({other: Tried(None)}, {}))
    many = list(FAULTS)[: len(FAULTS) // 20 + 1]
    results = caught | {FAULTS[name]: Tried(None) for name in many}
    (failure,) = shortcomings(results, dict.fromkeys(many, "So."))
    assert "fewer than 95%" in failure


def test_the_slips_in_python():
    source = "@function(0o01)\ndef add(r, n):\n 'Words.'\n return r[n] + 1 if r < n else None"
    assert sorted(each.name.removeprefix("add: return ") for each in orders.mutants(source)) == [
        "r[n] + 1 if not r < n else None",
        "r[n] + 1 if r < x else None",
        "r[n] + 1 if r <= n else None",
        "r[n] + 2 if r < n else None",
        "r[n] - 1 if r < n else None",
        "r[x] + 1 if r < n else None",
    ]


@pytest.mark.slow
def test_a_fault_in_the_python_is_planted_in_a_copy(tmp_path):
    (mutant,) = [each for each in orders.mutants(PYTHON) if each.name == "load: r[x] = r[x]"]
    orders.copy_project(copy := tmp_path / "project")
    tests = ["tests/computer/machine/test_orders.py::test_the_constants_and_the_unused_registers"]
    assert [orders.passes(copy, tests, each) for each in (PYTHON, mutant.source)] == [True, False]
    assert (ROOT / orders.ORDERS).read_text(encoding="utf-8") == PYTHON


def test_a_common_reason_is_given_only_where_it_holds(monkeypatch):
    monkeypatch.setattr("faults.reasons.good_jobs", lambda: good_jobs()[:2])
    program = railway_program()
    faults = faults_in(program, ["train_search", "end_of_run"])
    reasons = common_reasons(program, faults)
    assert "Register 127" in reasons["no_pre_train address -1"]
    assert "a jump to the right place" in reasons["next_train+2 address +1"]
    assert "accumulator is zero" in reasons["end_of_run function 01"]
    assert "must_wait function 01" not in reasons


@pytest.mark.parametrize(
    ("name", "fails"),
    [
        ("starts_here+2 function 05", True),  # which shows only when a pre-train begins at 00.00
        ("starts_here+2 address +1", True),
        ("meeting function 00", True),
        ("no_pre_train address -1", False),  # a survivor, which changes no result
    ],
)
@pytest.mark.sweep(4)
def test_a_fault_is_marked_as_an_answer(name, fails):
    assert fails_its_exercise(FAULTS[name], 1963) is fails
