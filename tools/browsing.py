"""A console and a browser to look at it with: for the tests, the benchmark and the screenshots."""

from __future__ import annotations

import os
import shutil
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from threading import Thread
from urllib.parse import quote

from playwright.sync_api import Browser, Page, expect, sync_playwright
from selenium.webdriver.firefox.options import Options
from selenium.webdriver.firefox.service import Service
from selenium.webdriver.firefox.webdriver import WebDriver

# A laptop, a projector, the laptop at 150%, and a phone.
SIZES = ((1366, 768), (1024, 768), (911, 423), (390, 844))

_NAMES = ("chromium", "chromium-browser", "google-chrome")
_QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]


def find_chromium() -> str | None:
    return os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, _NAMES)), None)


@contextmanager
def chromium(*options: str) -> Iterator[Browser]:
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=find_chromium(), args=[*_QUIET, *options])


def find_firefox() -> str | None:
    return os.environ.get("FIREFOX") or shutil.which("firefox-esr") or shutil.which("firefox")


def find_geckodriver() -> str | None:
    return os.environ.get("GECKODRIVER") or shutil.which("geckodriver")


@contextmanager
def firefox() -> Iterator[WebDriver]:
    """Start a headless Firefox with a new profile."""
    browser, driver = find_firefox(), find_geckodriver()
    if not (browser and driver):
        raise FileNotFoundError("Firefox and geckodriver are needed.")
    # Given both, Selenium has no cause to run its manager, which downloads and reports.
    os.environ.update(SE_OFFLINE="true", SE_AVOID_STATS="true")
    options = Options()
    options.binary_location = browser
    options.add_argument("--headless")
    with WebDriver(options=options, service=Service(driver)) as window:
        window.set_window_size(*SIZES[0])
        yield window


@contextmanager
def console(*options: str, port: int = 0) -> Iterator[str]:
    """The address of a fresh console. PEGASUS may name an installed command to use for it."""
    command = (
        [os.environ["PEGASUS"]] if "PEGASUS" in os.environ else [sys.executable, "-m", "pegasus"]
    )
    pipes = subprocess.PIPE
    line = [*command, "console", "--port", str(port), "--no-browser", *options]
    with subprocess.Popen(line, stdout=pipes, stderr=pipes, text=True) as server:
        assert server.stdout
        try:
            yield server.stdout.readline().strip()
        finally:
            server.terminate()
            _, said = server.communicate()
    if "Traceback" in said:
        raise RuntimeError(said)


class FileHandler(SimpleHTTPRequestHandler):
    """Python's own, which sends no cache headers, with no log."""

    def log_message(self, format: str, *args: object) -> None:
        pass


@contextmanager
def site(folder: Path, kind: type[FileHandler] = FileHandler) -> Iterator[str]:
    """The address of a built site, served as a subfolder by a server that knows nothing of it."""
    handler = partial(kind, directory=str(folder.parent))
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        Thread(target=server.serve_forever, args=[0.05], daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}/{quote(folder.name)}/"
        finally:
            server.shutdown()


def wait_until_ready(page: Page) -> None:
    page.locator("#run:enabled").wait_for(timeout=120_000)


def press(page: Page, name: str, times: int = 1) -> None:
    for _ in range(times):
        page.get_by_role("button", name=name, exact=True).click()


def view(page: Page, name: str) -> None:
    """Open a view, and wait for it: the old one still shows until the page hears of the click."""
    link = page.get_by_role("link", name=name, exact=True)
    link.click()
    link.and_(page.locator("[aria-current=page]")).wait_for()


def flat_out(page: Page) -> None:
    page.get_by_label("Speed").press("End")
    page.get_by_text("Flat out").wait_for()


def load_job(page: Page, **fields: str) -> None:
    view(page, "Timetable")
    for name, text in fields.items():
        page.locator(f"#timetable-view [name={name}]").fill(text)
    press(page, "Punch the tapes and load them")
    page.locator("#desk-view").wait_for()


def says(page: Page, text: str) -> None:
    expect(page.locator("#status")).to_contain_text(text)


def finish(page: Page) -> str:
    """Run the job flat out, and give its printout."""
    flat_out(page)
    press(page, "RUN")
    says(page, "The job is finished")
    return page.locator("#printout").text_content() or ""


def orders(page: Page) -> int:
    return int(page.locator("#orders").inner_text().split()[0].replace(",", ""))
