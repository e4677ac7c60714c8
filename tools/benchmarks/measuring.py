"""A figure with its target, and the ways of taking one."""

from __future__ import annotations

import os
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from pegasus.checking.workers import FALLBACK_WARNING


@dataclass(frozen=True)
class Figure:
    name: str
    value: float
    unit: str
    at_least: float | None = None
    at_most: float | None = None

    @property
    def met(self) -> bool:
        too_low = self.at_least is not None and self.value < self.at_least
        return not too_low and (self.at_most is None or self.value <= self.at_most)

    def __str__(self) -> str:
        bounds = {"at least": self.at_least, "at most": self.at_most}
        target = ", ".join(
            f"{word} {limit:g}" for word, limit in bounds.items() if limit is not None
        )
        verdict = f" ({target}: {'met' if self.met else 'MISSED'})" if target else ""
        return (
            f"{self.name:52}{self.value:12,.{0 if self.value >= 100 else 2}f} {self.unit}{verdict}"
        )


def best_rates(*works: Callable[[], int], rounds: int = 5) -> list[float]:
    """How much each work does in a second, at its best. They take turns, to share any load."""
    best = [0.0] * len(works)
    for _ in range(rounds):
        for index, work in enumerate(works):
            start = time.perf_counter()
            count = work()
            best[index] = max(best[index], count / (time.perf_counter() - start))
    return best


# A process begins with its parent's peak memory, so a small parent stands between it and us.
_SMALL_PARENT = """
import resource, subprocess, sys, time
start = time.perf_counter()
subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, check=True)
print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""
_HIDE_NUMBA = "import sys; sys.modules['numba'] = None"


def command(
    *arguments: str | int | Path, plain: bool = False, checkout: Path | None = None
) -> tuple[float, float]:
    """The seconds that a `pegasus` command takes, and its largest process's peak memory in MB.

    If it is `plain`, it runs as on an install with no numba. With `checkout`, it is the package
    there. A command that loses its workers is an error, since its time would be that of one core.
    """
    line = [sys.executable, "-c", _SMALL_PARENT, sys.executable, "-m", "pegasus"]
    line += map(str, arguments)
    with TemporaryDirectory() as folder:
        # Through the environment, since the command's workers must be without numba too.
        Path(folder, "sitecustomize.py").write_text(_HIDE_NUMBA, encoding="utf-8")
        path = os.pathsep.join([*[folder] * plain, *[str(checkout)] * bool(checkout)])
        env = {**os.environ, "PYTHONPATH": path} if path else None
        done = subprocess.run(
            line, capture_output=True, text=True, check=False, env=env, cwd=checkout
        )
    if done.returncode or FALLBACK_WARNING in done.stderr:
        raise RuntimeError(done.stderr)
    seconds, peak = map(float, done.stdout.split())
    return seconds, peak * (1 if sys.platform == "darwin" else 1024) / 1e6
