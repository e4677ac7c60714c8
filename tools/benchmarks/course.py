"""Marking right answers to departure-time: a class by the command, and one answer on the site."""

from __future__ import annotations

import io
import subprocess
import time
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from zipfile import ZipFile

from browsing import chromium, find_chromium, press, site, view, wait_until_ready
from environment import ROOT
from static_site.build import build

from benchmarks.measuring import Figure, command
from pegasus.course.catalogue import SHIPPED

CLASS = 60
RELEASE = "35bacf7"
SOLUTION = (SHIPPED / "departure-time" / "solution.peg").read_text("utf-8")
SECOND = (ROOT / "tests/course/second_answers/departure-time.peg").read_text("utf-8")


def _class(folder: Path, size: int) -> Path:
    """Write answers of two shapes, each with a word of its own, so that no two are one program."""
    folder.mkdir()
    for number in range(size):
        text = f"{SECOND if number % 2 else SOLUTION}.data own\n+{number}\n"
        (folder / f"{number}.peg").write_text(text, "utf-8")
    return folder


def _by_command(scratch: Path) -> Iterator[Figure]:
    archive = subprocess.check_output(["git", "archive", "--format=zip", RELEASE], cwd=ROOT)
    ZipFile(io.BytesIO(archive)).extractall(released := scratch / "released")
    line = "mark", "departure-time", _class(scratch / "class", CLASS), "--format", "csv"
    command(*line)  # which compiles the engine, if it has not been
    before = min(command(*line, checkout=released)[0] for _ in range(2))
    yield Figure(f"{CLASS} right answers, at {RELEASE}", before, "seconds")
    for name, plain, times in (("on a plain install", True, 2), ("with numba", False, 4)):
        seconds, _ = min(command(*line, plain=plain) for _ in range(2))
        yield Figure(f"now, {name}", seconds, "seconds")
        yield Figure("  which is faster by", before / seconds, "times", at_least=times)
    small, large = (
        command("mark", "departure-time", _class(scratch / str(size), size), "--format", "json")[1]
        for size in (CLASS, 10 * CLASS)
    )
    yield Figure(f"memory for {CLASS}", small, "MB")
    yield Figure("  and for ten times as many", large / small, "times", at_most=1.1)


def figures() -> Iterator[Figure]:
    with TemporaryDirectory() as scratch:
        yield from _by_command(Path(scratch))

    if not find_chromium():
        raise SystemExit("The rest of this part needs Chromium.")
    with chromium() as browser, TemporaryDirectory() as scratch:
        build(folder := Path(scratch) / "site")
        with site(folder) as address:
            page = browser.new_page()
            page.goto(address)
            wait_until_ready(page)
            view(page, "Course")
            press(page, "The Departure Time Routine")
            page.get_by_label("02-departure-time.peg", exact=True).fill(SOLUTION)
            start = time.perf_counter()
            press(page, "Mark")
            page.locator("#marked.passed").wait_for()
            seconds = time.perf_counter() - start
            wrong = SOLUTION.replace("ACTUAL   70 3", "ACTUAL   70")
            page.get_by_label("02-departure-time.peg", exact=True).fill(wrong)
            press(page, "Mark")
            start = time.perf_counter()
            press(page, "Find my fault")
            page.locator("#marked .faults").wait_for()
            explaining = time.perf_counter() - start
    yield Figure("one on the site, the first that it marks", seconds, "seconds", at_most=10)
    yield Figure("the tutor on the site, for a missing modifier", explaining, "seconds")
