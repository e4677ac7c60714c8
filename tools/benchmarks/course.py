"""Marking right answers to departure-time: a class by the command, and one answer on the site."""

from __future__ import annotations

import time
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from browsing import chromium, find_chromium, press, site, view, wait_until_ready
from static_site.build import build

from benchmarks.measuring import Figure, command
from pegasus.course.catalogue import SHIPPED

CLASS = 30
SOLUTION = (SHIPPED / "departure-time" / "solution.peg").read_text("utf-8")


def figures() -> Iterator[Figure]:
    with TemporaryDirectory() as scratch:
        for number in range(CLASS):  # each with a word of its own, so that no two programs are one
            Path(scratch, f"{number}.peg").write_text(f"{SOLUTION}+{number}\n", "utf-8")
        seconds, _ = command("mark", "departure-time", scratch, "--format", "csv")
    yield Figure(f"{CLASS} right answers", seconds, "seconds", at_most=60)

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
    yield Figure("one on the site, the first that it marks", seconds, "seconds", at_most=10)
