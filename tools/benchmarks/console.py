"""The served console and the static site in Chromium, beside `pegasus run` on the interpreter."""

from __future__ import annotations

import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from browsing import (
    chromium,
    console,
    find_chromium,
    flat_out,
    load_job,
    orders,
    press,
    site,
    view,
    wait_until_ready,
)
from playwright.sync_api import Browser, Page
from static_site.build import build

from benchmarks.measuring import Figure, command
from pegasus.formats.samples import paper_job
from pegasus.reconstruction.emulation import Emulation
from pegasus.shipped import TAPES

RUNS = 1000
JOB = (TAPES / "paper-timetable.txt", "--histograms", TAPES / "paper-histograms.txt")

# In the page, so that driving the browser is not counted: the seconds from a key to its effect.
_AFTER_PRESSING = """([key, id, text]) => new Promise((done) => {
  const [shown, start] = [document.getElementById(id), performance.now()];
  const look = () => shown.textContent.includes(text) && done((performance.now() - start) / 1000);
  new MutationObserver(look).observe(shown, { childList: true });
  document.getElementById(key).click();
})"""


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

    with chromium() as browser, TemporaryDirectory() as scratch:
        with console() as address:
            yield from _served(browser, address, plain)
        folder = Path(scratch) / "site"
        yield Figure("the site, compressed", build(folder) / 1e6, "MB", at_most=9)
        with site(folder) as address:
            yield from _site(browser, address, plain)


def _served(browser: Browser, address: str, plain: float) -> Iterator[Figure]:
    page, _ = _open(browser, address)
    load_job(page, runs="999999")
    flat_out(page)
    yield Figure("the desk, beside it", _rate(page) / plain, "times", at_least=0.5)
    yield Figure("STOP, the slowest of ten", _slowest_stop(page), "seconds", at_most=0.25)
    view(page, "Classroom")
    yield Figure("the flowcharts, beside it", _rate(page) / plain, "times", at_least=0.5)
    page.get_by_label("Graph and histograms").check()
    page.locator("#graph img[src]").wait_for()
    yield Figure("the charts, beside it", _rate(page) / plain, "times", at_least=0.5)
    page.close()


def _site(browser: Browser, address: str, plain: float) -> Iterator[Figure]:
    starts = []
    for _ in range(3):
        page, seconds = _open(browser, address)
        starts.append(seconds)
        if len(starts) < 3:
            page.close()
    yield Figure("the site, until it is ready, with no cache", median(starts), "seconds")
    first_train = page.evaluate(_AFTER_PRESSING, ["run", "printout", "23.00"])
    yield Figure("the site, from the first RUN to a train", first_train, "seconds", at_most=5)
    load_job(page, runs="999999")
    flat_out(page)
    rate = _rate(page)
    yield Figure("the site, flat out", rate / 1e6, "million orders a second")
    yield Figure("the site, beside pegasus run", rate / plain, "times")
    yield Figure(
        "the site's STOP, the slowest of ten", _slowest_stop(page), "seconds", at_most=0.25
    )
    page.close()


def _open(browser: Browser, address: str) -> tuple[Page, float]:
    page, start = browser.new_page(), time.perf_counter()
    page.goto(address)
    wait_until_ready(page)
    return page, time.perf_counter() - start


def _slowest_stop(page: Page) -> float:
    seconds = []
    for turn in range(10):
        press(page, "RUN")
        page.locator("#run[aria-pressed=true]").wait_for()
        page.wait_for_timeout(700 + 37 * turn)
        seconds.append(page.evaluate(_AFTER_PRESSING, ["stop", "status", "STOP key"]))
    return float(max(seconds))


def _rate(page: Page) -> float:
    before, start = orders(page), time.perf_counter()
    press(page, "RUN")
    page.wait_for_timeout(6000)
    press(page, "STOP")
    page.get_by_text("Stopped by the STOP key").wait_for()
    return (orders(page) - before) / (time.perf_counter() - start)
