"""Faults in the Python of the orders. Each is planted in a copy, and never in the checkout."""

from __future__ import annotations

import ast
import os
import shutil
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

from faults import ROOT
from faults.program import explanations
from pegasus.checking.workers import in_parallel
from pegasus.cli.terminal import progress_bar, show, wrapped

ORDERS = Path("pegasus/computer/machine/orders.py")
TESTS = [
    f"tests/computer/machine/test_{each}.py"
    for each in ("orders", "drum", "control", "devices", "timing")
]
PATIENCE = 300  # seconds, after which the tests count as having failed

_PAIRS = [
    (ast.Add, ast.Sub),
    (ast.LShift, ast.RShift),
    (ast.BitAnd, ast.BitOr),
    (ast.Lt, ast.LtE),
    (ast.Gt, ast.GtE),
    (ast.Eq, ast.NotEq),
    (ast.In, ast.NotIn),
    (ast.And, ast.Or),
    (ast.USub, ast.UAdd),
]
_SWAPS: dict[type[ast.AST], type[ast.AST]] = {
    **dict(_PAIRS),
    **{b: a for a, b in _PAIRS},
    **dict.fromkeys([ast.Mult, ast.FloorDiv, ast.Mod], ast.Add),
    ast.BitXor: ast.BitOr,
    ast.Invert: ast.USub,
}
_NAMES = {"n": "x", "x": "n", "P": "Q", "Q": "P", "LOWEST": "HIGHEST", "HIGHEST": "LOWEST"}


@dataclass(frozen=True)
class Mutant:
    name: str  # the function, and its line as it now reads
    source: str


def mutants(source: str) -> list[Mutant]:
    """One change to the body of a function: an operator, a constant, a name or a condition."""
    tree, found = ast.parse(source), []
    whole = ast.unparse(tree)
    for function in (each for each in tree.body if isinstance(each, ast.FunctionDef)):
        sound = ast.unparse(function)
        for node in [node for statement in function.body for node in ast.walk(statement)]:
            for field, wrong in _slips(node):
                right = getattr(node, field)
                setattr(node, field, wrong)
                text = ast.unparse(function)
                setattr(node, field, right)
                lines = zip(text.splitlines(), sound.splitlines(), strict=True)
                line = next(new for new, old in lines if new != old).strip()
                found.append(Mutant(f"{function.name}: {line}", whole.replace(sound, text)))
    return found


def _slips(node: ast.AST) -> Iterator[tuple[str, object]]:
    match node:
        case ast.BinOp(op=op) | ast.AugAssign(op=op) | ast.UnaryOp(op=op) | ast.BoolOp(op=op):
            if type(op) in _SWAPS:
                yield "op", _SWAPS[type(op)]()
        case ast.Compare(ops=ops):
            for index, each in enumerate(ops):
                if type(each) in _SWAPS:
                    yield "ops", [*ops[:index], _SWAPS[type(each)](), *ops[index + 1 :]]
        case ast.Constant(value=bool(value)):
            yield "value", not value
        case ast.Constant(value=int(value)):
            yield "value", value + 1
        case ast.Name(id=name) if name in _NAMES:
            yield "id", _NAMES[name]
        case ast.If(test=test) | ast.IfExp(test=test):
            yield "test", ast.UnaryOp(ast.Not(), test)


def copy_project(folder: Path) -> None:
    for name in ("pegasus", "program", "tapes", "tests"):
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
    shutil.copy(ROOT / "pyproject.toml", folder)


def passes(original: Path, tests: list[str], source: str) -> bool:
    """Whether the tests pass, in a copy of a copy of the project that has this for its orders."""
    with TemporaryDirectory(dir=original.parent) as scratch:
        folder = Path(shutil.copytree(original, Path(scratch, "project")))
        (folder / ORDERS).write_text(source, encoding="utf-8")
        line = [sys.executable, "-m", "pytest", "-x", "-q", "--tb=no", *tests]
        environment = os.environ | {"PYTHONPATH": str(folder)}  # before the installed package
        try:
            done = subprocess.run(
                line,
                cwd=folder,
                env=environment,
                capture_output=True,
                timeout=PATIENCE,
            )
        except subprocess.TimeoutExpired:
            return False
        return done.returncode == 0


def plant_in_orders(sample: int, seed: int) -> bool:
    with TemporaryDirectory() as scratch:
        copy_project(original := Path(scratch, "project"))
        source, survives = (original / ORDERS).read_text("utf-8"), partial(passes, original, TESTS)
        if not survives(ast.unparse(ast.parse(source))) or survives("raise ImportError"):
            raise SystemExit("The tests fail with no fault planted, or do not use the copy.")
        every = mutants(source)
        chosen, missed = Random(seed).sample(every, min(sample, len(every))), []
        with (
            in_parallel(survives, [each.source for each in chosen], len(chosen)) as answers,
            progress_bar(len(chosen), "faults") as progress,
        ):
            for done, (mutant, survived) in enumerate(zip(chosen, answers, strict=True), 1):
                missed += [mutant.name] if survived else []
                progress(done)
    explained = explanations("orders")
    for name in missed:
        show([name, *wrapped(explained.get(name, "FAILED: this is not explained."), "  ")])
    caught = len(chosen) - len(missed)
    show([f"{caught} were caught of {len(chosen)}, drawn from {len(every)} with seed {seed}."])
    return set(missed) <= set(explained)
