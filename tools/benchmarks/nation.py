"""A made-up day the size of a nation's, and one ten times the size: running it, and its report.

With PEGASUS_ROMANIA set to that country's GTFS feed, it also reports on its whole day.
"""

from __future__ import annotations

import os
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.measuring import Figure, command
from benchmarks.networks import single_track_lines

LINES = 25  # of 1,000 calls each
JOB = ("--compulsory-stop", 0, "--delay-percent", 10)


def figures() -> Iterator[Figure]:
    with TemporaryDirectory() as folder:
        file, page = Path(folder, "day.txt"), Path(folder, "report.html")
        report = ("report", file, *JOB, "--recovery", 5, "-o", page, "--runs")
        seconds = []
        for lines in (LINES, 10 * LINES):
            timetable = single_track_lines(lines)
            file.write_text(timetable.text(), encoding="utf-8")
            size, most = f"{len(timetable.calls):,} calls", 1000 if lines == LINES else None
            yield from _measured(f"{size}: run, once", command("run", file, *JOB))
            seconds.append((taken := command(*report, 1000))[0])
            yield from _measured(f"{size}: report, 1,000 runs", taken, most)
            yield Figure(f"{size}: its page", page.stat().st_size / 1e6, "MB", at_most=2)
            if lines == LINES:
                yield from _measured(f"{size}: report, 10,000 runs", command(*report, 10_000), most)
                plain = command(*report, 1000, plain=True)
                yield from _measured(f"{size}: plain, 1,000 runs", plain, most)
        growth = seconds[1] / seconds[0]
        yield Figure("time to report ten times the calls", growth, "times", at_most=13)
        if feed := os.environ.get("PEGASUS_ROMANIA"):
            yield from _romania(feed, file, page)
        else:
            print("  PEGASUS_ROMANIA is not set, so no real feed is used: see docs/performance.md")


def _romania(feed: str, file: Path, page: Path) -> Iterator[Figure]:
    day = ("import-gtfs", feed, "--date", "2026-03-11", "--single-track", "-o", file)
    report = ("report", file, *JOB, "--recovery", 5, "-o", page, "--runs", 1000)
    command(*day, "--route", 8, "--route", 18)
    yield from _measured("Romania, routes 8 and 18: plain", command(*report, plain=True))
    command(*day, "--all-rail")
    yield from _measured("Romania, the whole day: plain", command(*report, plain=True))
    yield from _measured("the same, with numba", command(*report))
    yield from _measured("the same, by the model alone", command(*report, "--engine", "model"))


def _measured(name: str, taken: tuple[float, float], most: float | None = None) -> Iterator[Figure]:
    yield Figure(name, taken[0], "seconds")
    yield Figure(f"{name}, peak memory", taken[1], "MB", at_most=most)
