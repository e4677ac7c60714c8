"""Both engines and the model on the paper's job, beside two emulators of other machines."""

from __future__ import annotations

import os
import re
import shutil
import subprocess
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from unittest.mock import patch

from py65.devices.mpu6502 import MPU

from benchmarks.measuring import Figure, best_rates, command
from pegasus.checking.campaign.generating import largest_job
from pegasus.formats.samples import paper_job
from pegasus.railway.job import Job
from pegasus.reconstruction.emulation import Emulation
from pegasus.reconstruction.run import model_results
from pegasus.shipped import TAPES

Work = Callable[[], int]  # which says how much it did

PAPER = (TAPES / "paper-timetable.txt", "--histograms", TAPES / "paper-histograms.txt")
STUDY = 100_000  # runs

# INX, BNE, INY, BNE, JMP: count in X and Y.
COUNT_6502 = bytes.fromhex("e8 d0fd c8 d0fa 4c0002")
# Three nested loops of ISZ and JMP, and HLT: about 100 million instructions.
COUNT_PDP8 = (0o2210, 0o5200, 0o2211, 0o5200, 0o2212, 0o5200, 0o7402, 0, 0, 0, 0o7775)


def figures() -> Iterator[Figure]:
    with TemporaryDirectory() as folder:
        yield from _speeds(Path(folder))
        yield from _starts(Path(folder))
        yield from _large_jobs(Path(folder))


def _speeds(folder: Path) -> Iterator[Figure]:
    """Whole jobs with histograms only, from punching the tapes to the last line printed."""
    interpreter, py65, ratio = _side_by_side(partial(_emulate, "interpreter", 100), _py65)
    yield Figure("interpreter", interpreter / 1e6, "million orders a second")
    yield Figure("py65", py65 / 1e6, "million instructions a second")
    yield Figure("interpreter beside py65", ratio, "times", at_least=1.5)

    compiled_job = partial(_emulate, "compiled", 10_000)
    orders_a_run = compiled_job() / 10_000  # which also starts the engine
    pdp8 = shutil.which("pdp8")
    peer = partial(_simh, pdp8, folder) if pdp8 else _py65
    compiled, simh, ratio = _side_by_side(compiled_job, peer)
    yield Figure("compiled engine", compiled / 1e6, "million orders a second")
    if pdp8:
        yield Figure("SIMH's PDP-8", simh / 1e6, "million instructions a second")
        yield Figure("compiled engine beside SIMH", ratio, "times", at_least=0.5)
    else:  # a target that was not measured has not been met
        why = "times: not measured, since pdp8 (Debian's simh) is not on PATH"
        yield Figure("compiled engine beside SIMH", 0, why, at_least=0.5)

    yield Figure("interpreter", interpreter / orders_a_run, "runs a second")
    yield Figure("compiled engine", compiled / orders_a_run, "runs a second")
    yield Figure("model", median(_rate(partial(_model, 1000)) for _ in range(9)), "runs a second")


def _side_by_side(ours: Work, theirs: Work) -> tuple[float, float, float]:
    """The medians of both rates and of their ratio, over 21 short turns each.

    A shared processor's speed wanders, so only neighbouring turns can be compared.
    """
    turns = [(_rate(ours), _rate(theirs)) for _ in range(21)]
    return median(a for a, _ in turns), median(b for _, b in turns), median(a / b for a, b in turns)


def _rate(work: Work) -> float:
    return best_rates(work, rounds=1)[0]


def _starts(folder: Path) -> Iterator[Figure]:
    """The whole command for a single run."""
    one_run = ("run", *PAPER, "--no-timetables", "--engine")
    for engine in ("model", "interpreter", "compiled"):
        seconds = min(command(*one_run, engine)[0] for _ in range(3))
        yield Figure(f"start-up, {engine}", seconds, "seconds")
    with patch.dict(os.environ, NUMBA_CACHE_DIR=str(folder)):
        seconds, peak = command(*one_run, "compiled")
    yield Figure("start-up, compiled, with an empty cache", seconds, "seconds")
    yield Figure("peak memory while compiling", peak, "MB", at_most=400)


def _large_jobs(folder: Path) -> Iterator[Figure]:
    study = ("run", *PAPER, "--runs", STUDY, "--engine", "compiled")
    for printed, switch in (("histograms only", ["--no-timetables"]), ("timetables too", [])):
        seconds, peak = command(*study, *switch)
        yield Figure(f"{STUDY:,} runs, compiled, {printed}", seconds, "seconds")
        yield Figure("  peak memory", peak, "MB", at_most=400)

    job = largest_job()
    timetable, histograms = folder / "timetable.txt", folder / "histograms.txt"
    timetable.write_text(job.timetable.text())
    histograms.write_text("".join(f"{t} {s}\n" for t, s in job.histograms or ()))
    seconds, peak = command("check", timetable, "--histograms", histograms, "--engine=interpreter")
    yield Figure("largest job, one run, interpreted and checked", seconds, "seconds")
    yield Figure("  peak memory", peak, "MB", at_most=100)


def _job(runs: int) -> Job:
    return replace(paper_job(), runs=runs, print_timetables=False)


def _emulate(engine: str, runs: int) -> int:
    emulation = Emulation(_job(runs), engine=engine)
    list(emulation.lines())
    return emulation.machine.orders


def _model(runs: int) -> int:
    list(model_results(_job(runs)))
    return runs


def _py65(steps: int = 500_000) -> int:
    cpu = MPU(pc=0x200)
    cpu.memory[0x200 : 0x200 + len(COUNT_6502)] = COUNT_6502
    step = cpu.step
    for _ in range(steps):
        step()
    return steps


def _simh(pdp8: str, folder: Path) -> int:
    """SIMH's time is its count of instructions."""
    script = folder / "count.ini"
    deposits = [f"deposit {at:o} {word:o}" for at, word in enumerate(COUNT_PDP8, 0o200)]
    script.write_text("\n".join([*deposits, "go 200", "show time", "quit", ""]))
    said = subprocess.check_output([pdp8, script], stdin=subprocess.DEVNULL, text=True, timeout=120)
    if not (count := re.search(r"Time:\s+([\d,]+)", said)):
        raise RuntimeError(f"pdp8 gave no count of instructions:\n{said}")
    return int(count[1].replace(",", ""))
