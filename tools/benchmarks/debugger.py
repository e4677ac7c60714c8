"""The cost of going back, ten million orders into the paper's job."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.measuring import Figure, best_rates, command
from pegasus.computer.debugger.timeline import SPACING
from pegasus.formats.samples import paper_job
from pegasus.reconstruction.debugger import RailwayDebugger
from pegasus.reconstruction.program import railway_program
from pegasus.reconstruction.tapes import operator_for
from pegasus.shipped import TAPES

DEPTH = 10_000_000
JOB = replace(paper_job(), runs=9999)


def figures() -> Iterator[Figure]:
    debugger = RailwayDebugger(operator_for(JOB), railway_program())
    debugger.forward(DEPTH)
    forward, back = [], []
    for _ in range(7):
        forward.append(_seconds(lambda: debugger.forward(100_000)))
        assert debugger.timeline.now % SPACING == 0  # so a step back has the furthest to replay
        back.append(_seconds(lambda: debugger.back(1)))
        debugger.forward(1)
    yield Figure("one step back, at its worst", 1000 * min(back), "ms")
    yield Figure(
        "the same, in orders forward", 100_000 * min(back) / min(forward), "orders", at_most=100_000
    )

    plain, recorded = best_rates(_plain, _recorded)
    yield Figure("running with history, beside without", recorded / plain, "times")

    with TemporaryDirectory() as folder:
        script = Path(folder, "script.txt")
        script.write_text(f"step {DEPTH}\nback 1\n")
        _, peak = command(
            "debug", TAPES / "paper-timetable.txt", "--runs", JOB.runs, "--script", script
        )
    yield Figure("peak memory of the whole process", peak, "MB", at_most=200)


def _seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def _plain(orders: int = 2_000_000) -> int:
    operator_for(JOB).run(orders)
    return orders


def _recorded(orders: int = 2_000_000) -> int:
    RailwayDebugger(operator_for(JOB), railway_program()).forward(orders)
    return orders
