"""A visitor gets all of one build, with or without the server, and a kiosk stays alive.

These do not use `visit`, since blocking requests turns off the browser's cache.
"""

import os
import re
import time
from collections import Counter
from contextlib import ExitStack
from threading import Event

import pytest
from browsing import FileHandler, finish, site, wait_until_ready
from playwright.sync_api import expect
from saving import workbook
from static_site import build, layout

PAPER = "run tapes/paper-timetable.txt --histograms tapes/paper-histograms.txt --runs 4"
NO_SERVICE_WORKER = "delete Navigator.prototype.serviceWorker"  # as over plain http

# The edition that each part of the page came from: see Server.files.
EDITIONS = """() => [
  document.body.dataset.edition,
  getComputedStyle(document.body).getPropertyValue("--edition").trim(),
  window.edition,
]"""
KEPT_EDITION = """async (address) => {
  const page = await (await caches.match(address))?.text();
  const serving = navigator.serviceWorker.controller?.scriptURL === `${address}service-worker.js`;
  return serving && page?.match(/data-edition="(.*?)"/)[1];
}"""


class Server:
    """A web server with no cache headers, whose site can be rebuilt and whose answers can fail."""

    def __init__(self, built, folder):
        self.folder = folder
        self.sent = Counter()
        self.faults = {}  # for a pattern of paths: a status, "hang" or "cut"
        self._fetched = {f"runtime/{it.name}": it.read_bytes() for it in built.glob("*/runtime/*")}
        self._fetched["licences.txt"] = (built / "licences.txt").read_bytes()
        self.hanging, self._stopped = Event(), Event()
        self._running = ExitStack()
        self.address = self._running.enter_context(site(folder, self._handler()))
        self._running.callback(self._stopped.set)
        self.stop = self._running.close

    def files(self, edition):
        """Return the site's files, with the edition in the page, a style, a script and Pyodide."""
        files = build.page_files() | self._fetched
        marked = f'<body data-edition="{edition}"'.encode()
        files["index.html"] = files["index.html"].replace(b"<body", marked)
        files["page.css"] += f"body {{ --edition: {edition} }}".encode()
        for name in ("main.js", "runtime/pyodide.js"):
            files[name] += f"\n;globalThis.edition = '{edition}';".encode()
        return files

    def publish(self, edition, under=""):
        layout.replace_site(self.folder / under, layout.arrange(self.files(edition)))

    def age(self):
        """Make the files a year old, so that a browser takes its copies to be good for weeks."""
        for path in self.folder.rglob("*"):
            os.utime(path, 2 * (time.time() - 365 * 86_400,))

    def _handler(self):
        server = self

        class Handler(FileHandler):
            def do_GET(self):
                path = self.path.partition("?")[0]
                faults = (it for pattern, it in server.faults.items() if re.search(pattern, path))
                match next(faults, None):
                    case None:
                        super().do_GET()
                    case "hang":
                        server.hanging.set()
                        server._stopped.wait()
                    case "cut":
                        with self.send_head() as file:
                            self.wfile.write(file.read(100))
                    case status:
                        self.send_error(status)

            def copyfile(self, source, sink):
                server.sent[self.path.rpartition("/")[2]] += 1
                super().copyfile(source, sink)

        return Handler


@pytest.fixture
def server(site_folder, tmp_path):
    server = Server(site_folder, tmp_path / "class 3")
    server.publish("old")
    server.age()
    yield server
    server.stop()


@pytest.fixture
def tabs(browser):
    with browser.new_context() as tabs:
        tabs.set_default_timeout(60_000)
        yield tabs


def open_tab(tabs, address):
    page = tabs.new_page()
    page.goto(address, wait_until="commit")
    return page


def runs_edition(page, edition):
    page.locator(f"[data-edition={edition}] #run:enabled").wait_for(timeout=120_000)
    in_pyodide = page.workers[-1].evaluate("self.edition")
    assert [*page.evaluate(EDITIONS), in_pyodide] == 4 * [edition]


def visit_and_keep(tabs, address, edition):
    page = open_tab(tabs, address)
    runs_edition(page, edition)
    for _ in range(600):
        if page.evaluate(KEPT_EDITION, address) == edition:
            return page
        page.wait_for_timeout(100)
    pytest.fail(f"the {edition} edition was never kept")


def test_after_one_visit_it_works_with_its_server_gone(tabs, server, pegasus, tmp_path):
    visit_and_keep(tabs, server.address, "old").close()
    assert [server.sent[name] for name in ("pyodide.asm.wasm", "python_stdlib.zip")] == [1, 1]
    server.stop()

    page = tabs.new_page()
    tabs.new_cdp_session(page).send("Network.clearBrowserCache")
    page.goto(server.address)
    runs_edition(page, "old")
    assert page.url == server.address
    assert finish(page) == pegasus(PAPER).stdout
    rows = [["train", "station", "arrival", "departure"], [1, 1, None, "10.00"], [1, 2, "10.30"]]
    (tmp_path / "line.xlsx").write_bytes(workbook(rows))
    page.get_by_label("Load a tape").set_input_files(tmp_path / "line.xlsx")
    expect(page.locator("#title")).to_have_text("line.xlsx")
    assert "01 02   10.30" in finish(page)

    page.goto(f"{server.address}licences.txt")
    expect(page.locator("body")).to_contain_text("Mozilla Public License")
    page.goto(f"{server.address}index.html?kiosk")
    expect(page.locator("#printout")).to_contain_text("RUN 1")


def test_a_new_build_takes_the_place_of_an_old_one_whose_tab_goes_on(tabs, server, pegasus):
    left_open = visit_and_keep(tabs, server.address, "old")
    server.publish("new")
    page = visit_and_keep(tabs, server.address, "new")
    assert finish(left_open) == pegasus(PAPER).stdout
    kept = page.evaluate("""async () => {
      const [name] = await caches.keys();
      const store = await navigator.locks.request(name, () => caches.open(name));
      return (await store.keys()).map(({ url }) => url);
    }""")
    assert len([address for address in kept if address.endswith(".wasm")]) == 1
    server.stop()
    left_open.reload()
    runs_edition(left_open, "new")


def test_with_no_service_worker_a_new_build_is_still_picked_up_whole(tabs, server):
    tabs.add_init_script(NO_SERVICE_WORKER)
    runs_edition(open_tab(tabs, server.address), "old")
    server.publish("new")
    runs_edition(open_tab(tabs, server.address), "new")


def test_an_update_that_is_cut_off_leaves_the_old_build_whole(tabs, server):
    visit_and_keep(tabs, server.address, "old").close()
    server.publish("new")
    for server.faults in ({r"\.wasm": "cut"}, {r"page\.css": 404}, {r"main\.js": 503}):
        with open_tab(tabs, server.address) as page:
            runs_edition(page, "old")
    server.faults = {}
    visit_and_keep(tabs, server.address, "new")


def test_the_copy_stands_in_for_any_error_but_not_for_another_page(tabs, server):
    page = visit_and_keep(tabs, server.address, "old")
    for fault in (429, 403, 404, 503, "hang"):
        server.faults = {"": fault}
        # As a kiosk asks, before it starts again.
        assert page.evaluate("fetch(location.pathname, { cache: 'no-store' }).then((it) => it.ok)")
        page.reload()
        runs_edition(page, "old")
    server.faults = {}
    (server.folder / "index.html").write_text("The course is over.")
    page.reload()
    expect(page.locator("body")).to_have_text("The course is over.")


def test_sites_on_one_origin_keep_their_own_copies(tabs, server):
    server.publish("inner", under="pegasus-2")
    sites = {"old": server.address, "inner": f"{server.address}pegasus-2/"}
    for edition, address in sites.items():
        visit_and_keep(tabs, address, edition).close()
    server.stop()
    for edition, address in sites.items():
        runs_edition(open_tab(tabs, address), edition)


def test_a_kiosk_starts_again_while_its_server_answers_503(tabs, server):
    page = visit_and_keep(tabs, server.address, "old")
    page.goto(f"{server.address}?kiosk=2")
    expect(page.locator("#printout")).to_contain_text("RUN 1")
    server.faults = {"": 503}
    with page.expect_event("load"):
        page.keyboard.press("Shift")  # a visitor, who then leaves
    expect(page.locator("#printout")).to_contain_text("RUN 1")


def test_a_kiosk_that_cannot_start_tries_again_when_the_server_is_back(tabs, server):
    tabs.add_init_script(NO_SERVICE_WORKER)
    server.faults = {r"\.wasm": 503}
    page = open_tab(tabs, f"{server.address}?kiosk")
    expect(page.locator("#loading")).to_contain_text("could not be fetched (503)")
    with page.expect_response(lambda it: it.url == server.address and it.status == 503):
        server.faults = {"": 503}
    server.faults = {}
    wait_until_ready(page)
    expect(page.locator("#printout")).to_contain_text("RUN 1")


def test_a_kiosk_gives_up_a_download_that_hangs(tabs, server):
    server.faults = {r"\.wasm": "hang"}
    tabs.clock.install()
    page = open_tab(tabs, f"{server.address}?kiosk")
    assert server.hanging.wait(120)
    server.faults = {}
    page.clock.fast_forward("05:00")
    wait_until_ready(page)
    expect(page.locator("#printout")).to_contain_text("RUN 1")
