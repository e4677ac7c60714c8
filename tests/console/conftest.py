"""A browser, and the console at both of its fronts: served, and as a static site."""

import os
import re
import shutil
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import pytest
from browsing import (
    chromium,
    console,
    find_chromium,
    find_firefox,
    find_geckodriver,
    firefox,
    site,
    wait_until_ready,
)
from environment import ROOT
from forking import forked_consoles
from playwright.sync_api import expect
from visiting import without_token

expect.set_options(timeout=60_000)

# Each starts a process for every new profile: the address bar's menus, and a spare for a next page.
UNSEEN_FEATURES = ("WebUIOmniboxPopup", "WebUIOmniboxAimPopup", "SpareRendererForSitePerProcess")


def lacking(what):
    (pytest.fail if os.environ.get("PEGASUS_REQUIRE_ALL") else pytest.skip)(
        f"{what} is not installed"
    )


@pytest.fixture(scope="session")
def chromium_options():
    """Options that spare Chromium work which no page can see, and which is half of a visit."""
    if not find_chromium():
        lacking("Chromium")
    with chromium() as browser:  # our list would replace Playwright's, so it must include that
        line = browser.new_browser_cdp_session().send("SystemInfo.getInfo")["commandLine"]
    features = [*re.findall(r"--disable-features=(\S+)", line)[-1:], *UNSEEN_FEATURES]
    # A page is gone before optimising Pyodide's WebAssembly could repay its cost.
    return [f"--disable-features={','.join(features)}", "--js-flags=--liftoff-only"]


@pytest.fixture(scope="module")
def browser(chromium_options):
    with chromium(*chromium_options) as browser:
        yield browser


@pytest.fixture
def firefox_window():
    if not find_firefox():
        lacking("Firefox")
    if not find_geckodriver():
        lacking("geckodriver")
    with firefox() as window:
        yield window


@pytest.fixture(scope="session")
def site_folder(tmp_path_factory):
    """The site, built once for all workers. PEGASUS_SITE may name one that is built already."""
    if built := os.environ.get("PEGASUS_SITE"):
        return Path(built)
    if not shutil.which("npm"):
        lacking("npm")
    own = tmp_path_factory.getbasetemp()
    shared = (own.parent if "PYTEST_XDIST_WORKER" in os.environ else own) / "www"
    folder, ended = shared / "class 3", shared / "ended"
    try:
        shared.mkdir()
    except FileExistsError:  # another worker was first
        while not ended.exists():
            time.sleep(0.1)
        assert (folder / "index.html").exists(), "another worker could not build the site"
        return folder
    try:
        subprocess.run([sys.executable, ROOT / "tools" / "site", folder], check=True)
    finally:
        ended.touch()
    return folder


@pytest.fixture(scope="session")
def fresh_console():
    """Starts a console as `console` does, but from a process that has done the importing."""
    if "PEGASUS" in os.environ or not hasattr(os, "fork"):
        yield console
    else:
        with forked_consoles() as start:
            yield start


@pytest.fixture(params=["served", "site"])
def front(request):
    return request.param


@pytest.fixture
def address(request, front):
    fixture = request.getfixturevalue
    server = fixture("fresh_console")() if front == "served" else site(fixture("site_folder"))
    with server as address:
        yield address


@pytest.fixture
def visit(browser):
    """Opens an address in a new profile. Every other is blocked, and asking for one is an error."""

    @contextmanager
    def visit(address, expected_error="^$"):
        errors = []

        def block(route):
            errors.append(f"asked for {route.request.url}")
            route.abort()

        def note(message):
            if message.type in ("error", "warning"):
                errors.append(message.text)

        with browser.new_context(viewport={"width": 1366, "height": 768}) as tabs:
            tabs.set_default_timeout(60_000)
            # Playwright matches a pattern itself, and would ask a function about every request.
            tabs.route(re.compile(f"^(?!(blob:)?{re.escape(without_token(address))})"), block)
            tabs.on("console", note)
            tabs.on("page", lambda tab: tab.on("pageerror", lambda it: errors.append(str(it))))
            page = tabs.new_page()
            page.goto(address)
            yield page
        assert [each for each in errors if not re.search(expected_error, each)] == []

    return visit


@pytest.fixture
def page(visit, address):
    with visit(address) as page:
        wait_until_ready(page)
        yield page
