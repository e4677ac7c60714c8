"""A console and a browser to look at it with: for the tests, the benchmark and the screenshots."""

from __future__ import annotations

import os
import shutil
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from playwright.sync_api import Browser, Page, sync_playwright

_NAMES = ("chromium", "chromium-browser", "google-chrome")
_QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]


def find_chromium() -> str | None:
    return os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, _NAMES)), None)


@contextmanager
def chromium() -> Iterator[Browser]:
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=find_chromium(), args=_QUIET)


@contextmanager
def console() -> Iterator[str]:
    """The address of a fresh console. PEGASUS may name an installed command to use for it."""
    command = (
        [os.environ["PEGASUS"]] if "PEGASUS" in os.environ else [sys.executable, "-m", "pegasus"]
    )
    pipes = subprocess.PIPE
    line = [*command, "console", "--port", "0", "--no-browser"]
    with subprocess.Popen(line, stdout=pipes, stderr=pipes, text=True) as server:
        assert server.stdout
        try:
            yield server.stdout.readline().strip()
        finally:
            server.terminate()
            _, said = server.communicate()
    if "Traceback" in said:
        raise RuntimeError(said)


def press(page: Page, name: str, times: int = 1) -> None:
    for _ in range(times):
        page.get_by_role("button", name=name, exact=True).click()


def view(page: Page, name: str) -> None:
    page.get_by_role("link", name=name, exact=True).click()


def flat_out(page: Page) -> None:
    page.get_by_label("Speed").press("End")
    page.get_by_text("Flat out").wait_for()


def load_job(page: Page, **fields: str) -> None:
    view(page, "Timetable")
    for name, text in fields.items():
        page.locator(f"#timetable-view [name={name}]").fill(text)
    with page.expect_response("**/load_job"):
        press(page, "Punch the tapes and load them")


def orders(page: Page) -> int:
    return int(page.locator("#orders").inner_text().split()[0].replace(",", ""))
