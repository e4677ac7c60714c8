"""How often the tutor finds a planted slip, how soon, and whether what it says is so.

The right answers are those in tests/course/second_answers, which are unlike the solutions. Each
explanation is timed with the marking before it, on the interpreter, as on a plain install.
"""

from __future__ import annotations

import time
from collections.abc import Iterator
from functools import cache
from itertools import product
from random import Random
from statistics import median
from typing import NamedTuple

from environment import ROOT
from faults.answers import MISSING, PARTS, claims, is_found, planted

from benchmarks.measuring import Figure
from pegasus.checking.workers import in_parallel
from pegasus.course.catalogue import all_exercises, course
from pegasus.course.exercise import Source
from pegasus.course.marking import Marker
from pegasus.course.slices import finish
from pegasus.course.tutor import Tutor

EACH = 8  # answers that assemble and fail, for each exercise and each kind of slip
TWO = "two faults"
SEED = 1963


class Result(NamedTuple):
    exercise: str
    kind: str
    found: bool
    seconds: float
    claims: int
    false_claims: int


@cache
def _marker(name: str) -> Marker:
    (marker := Marker(all_exercises()[name])).prepare()
    return marker


def explained(task: tuple[str, str, int]) -> Result | None:
    """Plant a slip and explain it. In some answers no slip of a kind does any harm."""
    name, kind, _ = task
    marker, random = _marker(name), Random(f"{SEED} {task}")
    right = (ROOT / f"tests/course/second_answers/{name}.peg").read_text("utf-8")
    for _ in range(200):
        text, line = planted(right, random.choice(PARTS) if kind == TWO else kind, random)
        if kind == TWO:
            text, _ = planted(text, random.choice(PARTS), random)
        start = time.perf_counter()
        if (mark := finish(marker.mark(Source("a.peg", text)))).failure:
            break
    else:
        return None
    faults = list(finish(Tutor(marker).explain(Source("a.peg", text), mark)).faults or ())
    seconds, truths = time.perf_counter() - start, []
    for mended, step in claims(text, faults):
        steps = finish(marker.mark(Source("a.peg", mended))).steps
        truths.append(all(each.passed for each in steps if step in (None, each.name)))
    found = is_found(text, line, kind, faults)
    return Result(name, kind, found, seconds, len(truths), truths.count(False))


def figures() -> Iterator[Figure]:
    tasks = list(product(course(), [*PARTS, MISSING, TWO], range(EACH)))
    with in_parallel(explained, tasks, len(tasks)) as answers:
        results = list(filter(None, answers))
    wrong = [each for each in results if each.kind in PARTS]
    single = [each for each in results if each.kind != TWO]

    def share(chosen: list[Result], name: str = "") -> float:
        found = [each.found for each in chosen if name in ("", each.exercise)]
        return 100 * sum(found) / len(found)

    for name in course():
        yield Figure(f"{name}: wrong orders found", share(wrong, name), "%", at_least=80)
        yield Figure("  with missing orders", share(single, name), "%")
        seconds = median(each.seconds for each in single if each.exercise == name)
        yield Figure("  median time", seconds, "seconds", at_most=5)
    yield Figure(f"all {len(wrong)} wrong orders", share(wrong), "%", at_least=80)
    yield Figure(f"all {len(single)}, with missing orders", share(single), "%", at_least=90)
    yield Figure("median time", median(each.seconds for each in single), "seconds", at_most=2)
    doubles = [each.seconds for each in results if each.kind == TWO]
    yield Figure(f"median time, with {TWO}", median(doubles), "seconds", at_most=5)
    yield Figure("longest time", max(each.seconds for each in results), "seconds", at_most=30)
    said, false = (sum(getattr(it, key) for it in results) for key in ("claims", "false_claims"))
    yield Figure(f"false, of {said} mends that were told", false, "mends", at_most=0)
