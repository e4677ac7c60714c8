"""The emulator beside another emulator, on the paper's job with histograms only."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

from py65.devices.mpu6502 import MPU

from benchmarks.measuring import Figure, best_rates, command
from pegasus.railway.emulation import Emulation
from pegasus.railway.samples import largest_job, paper_job


def figures() -> Iterator[Figure]:
    ours, py65 = best_rates(_interpreter, _py65)
    yield Figure("interpreter", ours / 1e6, "million orders a second")
    yield Figure("py65", py65 / 1e6, "million instructions a second")
    yield Figure("interpreter beside py65", ours / py65, "times", at_least=1)

    with TemporaryDirectory() as folder:
        job = largest_job()
        timetable, histograms = Path(folder, "timetable.txt"), Path(folder, "histograms.txt")
        timetable.write_text(job.timetable.text())
        histograms.write_text("".join(f"{t} {s}\n" for t, s in job.histograms or ()))
        seconds, peak = command("check", timetable, "--histograms", histograms)
    yield Figure("largest job, one run, checked", seconds, "seconds")
    yield Figure("largest job, peak memory", peak, "MB", at_most=100)


def _interpreter() -> int:
    emulation = Emulation(replace(paper_job(), runs=200, print_timetables=False))
    list(emulation.lines())
    return emulation.machine.orders


def _py65(steps: int = 1_000_000) -> int:
    cpu = MPU(pc=0x200)
    cpu.memory[0x200:0x209] = [
        0xE8,
        0xD0,
        0xFD,
        0xC8,
        0xD0,
        0xFA,
        0x4C,
        0x00,
        0x02,
    ]  # count in X, Y
    step = cpu.step
    for _ in range(steps):
        step()
    return steps
