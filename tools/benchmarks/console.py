"""Flat out with a page open, beside `pegasus run`. Both use the interpreter."""

from __future__ import annotations

import time
from collections.abc import Iterator
from dataclasses import replace

from browsing import chromium, console, find_chromium, flat_out, load_job, orders, press, view
from playwright.sync_api import Page

from benchmarks.measuring import Figure, command
from pegasus.railway.emulation import Emulation
from pegasus.railway.samples import paper_job
from pegasus.shipped import TAPES

RUNS = 1000
JOB = (TAPES / "paper-timetable.txt", "--histograms", TAPES / "paper-histograms.txt")


def figures() -> Iterator[Figure]:
    if not find_chromium():
        raise SystemExit("This part needs Chromium.")
    emulation = Emulation(replace(paper_job(), runs=RUNS))
    list(emulation.lines())
    long, short = (
        min(command("run", *JOB, "--engine", "interpreter", "--runs", n)[0] for _ in range(2))
        for n in (RUNS, 1)
    )
    plain = emulation.machine.orders / (long - short)
    yield Figure("pegasus run, less its start", plain / 1e6, "million orders a second")

    with chromium() as browser, console() as address:
        page = browser.new_page()
        page.goto(address)
        load_job(page, runs="999999")
        flat_out(page)
        yield Figure("the desk, beside it", _rate(page) / plain, "times", at_least=0.5)
        view(page, "Classroom")
        yield Figure("the flowcharts, beside it", _rate(page) / plain, "times", at_least=0.5)
        page.get_by_label("Graph and histograms").check()
        page.locator("#graph img[src]").wait_for()
        yield Figure("the charts, beside it", _rate(page) / plain, "times", at_least=0.5)


def _rate(page: Page) -> float:
    before, start = orders(page), time.perf_counter()
    press(page, "RUN")
    page.wait_for_timeout(6000)
    press(page, "STOP")
    page.get_by_text("Stopped by the STOP key").wait_for()
    return (orders(page) - before) / (time.perf_counter() - start)
