"""What is true of the static site alone, and of the served console behind a proxy."""

import gzip
import json
import os
import re
import shutil
import socket
import socketserver
import subprocess
import sys
from contextlib import contextmanager, suppress
from threading import Thread
from urllib.parse import urlsplit

import pytest
from browsing import FileHandler, console, finish, orders, says, site, wait_until_ready
from playwright.sync_api import expect
from static_site import build, layout, packages

on_the_site = pytest.mark.parametrize("front", ["site"])


def test_it_is_small_and_carries_its_licences(site_folder):
    files = [path for path in site_folder.rglob("*") if path.is_file()]
    assert sum(len(gzip.compress(path.read_bytes(), 6)) for path in files) <= 9_000_000
    licences = (site_folder / "licences.txt").read_text("utf-8")
    assert "Mozilla Public License Version 2.0" in licences
    for wheel in packages.WHEELS:
        name, version = wheel.split("==")
        assert re.search(rf"{re.sub('[.-]', '.', name)} {version}\n=+\n\n.{{500}}", licences, re.S)


@on_the_site
def test_two_tabs_do_not_share_a_machine(page):
    other = page.context.new_page()
    other.goto(page.url)
    wait_until_ready(other)
    assert finish(page)
    says(other, "Ready. Press RUN.")
    assert (orders(other), other.locator("#printout").text_content()) == (0, "")


def test_it_says_that_it_is_loading_and_why_it_cannot(browser, site_folder, tmp_path):
    def says_why(address, why):
        page.goto(address)
        expect(page.locator("#loading")).to_contain_text(why)
        expect(page.locator("#run")).to_be_disabled()

    copy = shutil.copytree(site_folder, tmp_path / "copy")
    wasm = next(copy.rglob("pyodide.asm.wasm"))
    with browser.new_context() as tabs, site(copy) as address:
        page = tabs.new_page()
        says_why((copy / "index.html").as_uri(), "opened from disk")
        says_why(address, re.compile("Fetching the emulator|Starting Python"))
        # To a browser, as if it were too new. The last page may still be fetching the old file.
        (spoilt := tmp_path / "spoilt").write_bytes(bytes(wasm.stat().st_size))
        os.utime(spoilt, (later := wasm.stat().st_mtime + 10, later))
        spoilt.replace(wasm)
        says_why(address, "this browser may be too old")
        wasm.unlink()
        says_why(address, "runtime/pyodide.asm.wasm could not be fetched (404)")
        page.add_init_script("delete window.WebAssembly")
        says_why(address, "no WebAssembly")
        page.add_init_script("delete window.CompressionStream")
        says_why(address, "This browser is too old")


@pytest.mark.parametrize("nosniff", [False, True])
def test_it_says_what_to_do_when_scripts_are_sent_as_plain_text(browser, site_folder, nosniff):
    class AsOnWindows(FileHandler):
        extensions_map = {".js": "text/plain"}  # noqa: RUF012

        def end_headers(self):
            if nosniff:
                self.send_header("X-Content-Type-Options", "nosniff")
            super().end_headers()

    with browser.new_context() as tabs, site(site_folder, AsOnWindows) as address:
        page = tabs.new_page()
        page.goto(address)
        expect(page.locator("#loading")).to_contain_text(
            re.compile(r"sends \.js files as text/plain.* as text/javascript.*python -c")
        )


def arranged(**files):
    return layout.arrange(build.page_files() | {"licences.txt": b"MIT"} | files)


def names_in(folder):
    return {path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()}


@pytest.mark.parametrize("name", ["index.html", "service-worker.js"])
def test_the_build_writes_over_only_a_site_of_its_own(tmp_path, name):
    (tmp_path / name).write_text("somebody's own")
    with pytest.raises(packages.BuildError, match=f"{name} would be written over"):
        layout.replace_site(tmp_path, arranged())
    assert names_in(tmp_path) == {name}
    assert (tmp_path / name).read_text() == "somebody's own"


def test_building_again_removes_stale_files_and_leaves_others(tmp_path):
    others = {"notes.js", "runtime/notes.txt", "pegasus-202501010900/index.html"}
    layout.write_files(tmp_path, dict.fromkeys(others, b"old"))
    first, second = arranged(pyodide=b"1"), arranged(pyodide=b"2")
    assert all("/" not in name for name in first.keys() & second.keys())
    for files in (first, first, second):
        layout.replace_site(tmp_path, files)
        assert names_in(tmp_path) == others | set(files)
    assert {(tmp_path / name).read_bytes() for name in others} == {b"old"}


def test_the_dispatcher_needs_no_thread_no_server_and_no_numpy():
    script = """
import sys, threading
sys.modules.update(dict.fromkeys(["numpy", "matplotlib", "starlette", "numba", "jinja2", "rich"]))
threading.Thread.start = None
from pegasus.console.dispatcher import Dispatcher
dispatcher = Dispatcher(lambda frame: None)
dispatcher.answer("command/load", sys.argv[1].encode())
dispatcher.answer("command/move_switches", b'{"on": [0], "off": []}')
dispatcher.answer("command/cross_check", sys.argv[2].encode())
slices = sum(1 for _ in iter(dispatcher.work, None))
for name in ("graph", "histograms", "diagram"):
    assert dispatcher.answer(f"chart/{name}?width=500&height=300&along=0").status == 200
print(slices > 20, dispatcher.desk.check.text)
"""
    form = {"timetable": "1 1 - 9.00\n1 2 9.30 -", "histograms": "1 2", "runs": "2000"}
    bodies = map(json.dumps, ({"kind": "job", "form": form}, {"form": form}))
    done = subprocess.run([sys.executable, "-c", script, *bodies], capture_output=True, text=True)
    verdict = "with H0 set, was run afresh. The reference model agrees on 1 histogram."
    assert (done.stdout, done.stderr) == (f"True “Your timetable”, {verdict}\n", "")


@contextmanager
def proxy(address, path):
    """On another port. It passes on what is under its path, with that taken off."""

    def carry(source, sink):
        with suppress(OSError):
            while data := source.recv(65536):
                sink.sendall(re.sub(rb"^(GET|POST) %s" % path.encode(), rb"\1 /", data))
            sink.shutdown(socket.SHUT_WR)

    class Handler(socketserver.BaseRequestHandler):
        def handle(self):
            with socket.create_connection(("127.0.0.1", urlsplit(address).port)) as behind:
                Thread(target=carry, args=[self.request, behind], daemon=True).start()
                carry(behind, self.request)

    with socketserver.ThreadingTCPServer(("127.0.0.1", 0), Handler) as server:
        server.daemon_threads = True
        Thread(target=server.serve_forever, args=[0.05], daemon=True).start()
        try:
            yield f"http://localhost:{server.server_address[1]}{path}?{urlsplit(address).query}"
        finally:
            server.shutdown()


def test_the_served_console_works_on_a_forwarded_port_under_a_proxys_path(visit, pegasus):
    with console() as address, proxy(address, "/user/ada/1963/") as front, visit(front) as page:
        wait_until_ready(page)
        paper = "run tapes/paper-timetable.txt --histograms tapes/paper-histograms.txt --runs 4"
        assert finish(page) == pegasus(paper).stdout
        page.close()
