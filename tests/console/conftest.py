"""A browser, and the console at both of its fronts: served, and as a static site."""

import os
import re
import shutil
import subprocess
import sys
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
from playwright.sync_api import expect

expect.set_options(timeout=60_000)


def lacking(what):
    (pytest.fail if os.environ.get("PEGASUS_REQUIRE_ALL") else pytest.skip)(
        f"{what} is not installed"
    )


@pytest.fixture(scope="module")
def browser():
    if not find_chromium():
        lacking("Chromium")
    with chromium() as browser:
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
    """PEGASUS_SITE may name one that is built already."""
    if built := os.environ.get("PEGASUS_SITE"):
        return Path(built)
    if not shutil.which("npm"):
        lacking("npm")
    folder = tmp_path_factory.mktemp("www") / "class 3"
    tool = Path(__file__).parents[2] / "tools" / "site"
    subprocess.run([sys.executable, tool, folder], check=True)
    return folder


@pytest.fixture(params=["served", "site"])
def front(request):
    return request.param


@pytest.fixture
def address(request, front):
    server = console() if front == "served" else site(request.getfixturevalue("site_folder"))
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
            tabs.route(lambda url: not url.removeprefix("blob:").startswith(address), block)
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
