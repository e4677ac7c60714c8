"""The shipped vectors, on the sound machine and on broken ones."""

import re
from pathlib import Path

import pytest
from bench import need_numba
from faults import ROOT
from faults.orders import ORDERS, mutants
from record_vectors import killers, planted

from pegasus.computer.engines import choose
from pegasus.computer.machine.control import Engine
from pegasus.computer.vectors.files import recorded_vectors, wrong_functions

SOURCE = (ROOT / ORDERS).read_text("utf-8")
MANUAL = Path(ROOT, "docs", "vectors.md").read_text("utf-8")


def changed(old, new):
    assert SOURCE.count(old) == 1
    return planted(SOURCE.replace(old, new))


@pytest.mark.parametrize("engine", ["interpreter", "compiled"])
def test_they_pass(pegasus, engine):
    if engine == "compiled":
        need_numba()
    total = len(recorded_vectors())
    result = pegasus(f"vectors --engine {engine}")
    assert result.stdout == f"{total} vectors: {total} passed, 0 failed.\n"
    assert wrong_functions(choose(engine)) == []


def test_they_cover_every_function_the_tape_and_the_stops():
    vectors = recorded_vectors()
    assert {each.function for each in vectors} == set(range(64))
    assert any(each.initial.tape for each in vectors)
    assert any(each.final.extras.get("punched") for each in vectors)
    stops = {each.final.extras.get("stop") for each in vectors}
    assert stops == {None, "STOP_ORDER", "UNASSIGNED_ORDER", "WRITE_WITH_OVERFLOW", "NO_TAPE"}


def test_a_changed_order_is_named_without_detail(pegasus):
    with changed("r[x] ^= r[n]", "r[x] |= r[n]"):
        said = pegasus("vectors", status=1).stdout
    assert re.fullmatch(r"Function 06 is wrong in \d+ vectors\.\n\d+ vectors: .* failed\.\n", said)
    assert said in MANUAL


@pytest.mark.parametrize(
    ("old", "new", "functions"),
    [
        ("r[x] ^= r[n]", "r[x] |= r[n]", [0o06]),
        ("r[x] ^= r[n]", "r[x] = 1 // 0", [0o06]),
        ("r[x] ^= r[n]", "r[x] = None", [0o06]),
        ("signed(r[x] << n)", "r[x] << n", [0o52]),
        ("r[Q] = quotient", "r[Q] = 0", [0o24, 0o25, 0o26]),
    ],
)
def test_wrong_functions(old, new, functions):
    with changed(old, new):
        assert wrong_functions(Engine()) == functions


@pytest.mark.slow
def test_they_catch_as_many_mutants_as_the_manual_says():
    vectors, every = recorded_vectors(), mutants(SOURCE)
    caught = sum(bool(killers(mutant, vectors)) for mutant in every)
    assert f"The {len(vectors)} vectors catch {caught} of the {len(every)} mutants." in MANUAL
