"""The console in real Chromium, used as a visitor would use it."""

import os
import re
import zipfile
from pathlib import Path

import pytest
from browsing import chromium, console, find_chromium, flat_out, load_job, orders, press, view
from playwright.sync_api import expect

PAPER = "tapes/paper-timetable.txt --histograms tapes/paper-histograms.txt"

expect.set_options(timeout=30_000)


@pytest.fixture(scope="module")
def browser():
    if not find_chromium():
        (pytest.fail if os.environ.get("PEGASUS_REQUIRE_ALL") else pytest.skip)(
            "Chromium is not installed"
        )
    with chromium() as browser:
        yield browser


@pytest.fixture
def page(browser):
    errors = []
    with console() as address, browser.new_context(viewport={"width": 1280, "height": 720}) as tabs:
        tabs.on(
            "console",
            lambda message: message.type in ("error", "warning") and errors.append(message.text),
        )
        tabs.on("weberror", lambda error: errors.append(error.error))
        page = tabs.new_page()
        page.goto(address)
        says(page, "Ready. Press RUN.")
        yield page
    assert errors == []


def says(page, text):
    expect(page.locator("#status")).to_contain_text(text)


def finish(page):
    flat_out(page)
    press(page, "RUN")
    says(page, "The job is finished")
    return page.locator("#printout").text_content()


def switch(page, name):
    return page.get_by_role("switch", name=name)


def download(page, name):
    with page.expect_download() as started:
        page.get_by_role("link", name=name, exact=True).click()
    return Path(started.value.path())


def drop(page, name, text):
    files = page.evaluate_handle(
        """([name, text]) => {
          const files = new DataTransfer();
          files.items.add(new File([text], name));
          return files;
        }""",
        [name, text],
    )
    page.dispatch_event("main", "drop", {"dataTransfer": files})


def test_the_papers_job_prints_what_the_command_does(page, pegasus):
    expected = pegasus(f"run {PAPER} --runs 4").stdout
    assert finish(page) == expected
    assert download(page, "printout").read_text() == expected
    tapes = zipfile.ZipFile(download(page, "tapes"))
    assert tapes.namelist()[:3] == ["1-program.bin", "2-parameters.bin", "3-timetable.bin"]
    pegasus(f"debug {PAPER}", input=f"restore {download(page, 'snapshot')}\nassert at finished")
    press(page, "Check against the model")
    expect(page.locator("#notice")).to_contain_text("agrees on 144 times and 10 histograms")


def test_h0_in_the_middle_of_a_job_stops_the_printing(page):
    load_job(page, runs="999999")
    flat_out(page)
    press(page, "RUN")
    expect(page.locator("#printout")).to_contain_text("RUN ")
    switch(page, "H0 no timetables").click()
    expect(switch(page, "H0 no timetables")).to_be_checked()

    def later():
        enough = orders(page) + 200_000  # about ten printed runs
        while orders(page) < enough:
            page.wait_for_timeout(50)
        return page.locator("#punch-note").inner_text()

    punched = later()
    assert later() == punched
    switch(page, "H0 no timetables").click()
    expect(page.locator("#punch-note")).not_to_have_text(punched)


def test_stepping_to_where_train_16_becomes_the_main_train_and_back(page):
    view(page, "Classroom")
    press(page, "Forward a call", 13)
    press(page, "Forward a box", 5)
    expect(page.locator("#story li").last).to_contain_text("Train 16 becomes the main train.")
    expect(page.locator("#flowcharts .lit")).to_have_attribute("data-box", "must_wait")
    expect(page.locator("#source .here")).to_contain_text("the pre-train becomes the main train")
    press(page, "Forward a box")
    expect(page.locator("#search")).to_contain_text(
        "main train is train 16. Left waiting: train 15 for 16"
    )
    expect(page.locator("#table .marked")).to_have_count(13)
    press(page, "Back a box", 2)
    expect(page.locator("#search")).to_have_text("Run 1. The main train is train 15.")
    press(page, "Back a call", 2)
    expect(page.locator("#table .marked")).to_have_count(12)
    page.get_by_label("Timeline").press("Home")
    says(page, "Ready")


def test_a_bad_tape_shows_its_error_at_its_line_and_as_text(page):
    drop(page, "<b>x</b>.txt", "1 1 --.-- 10.00\n1 2 <img/src=x> --.--\n")
    error = page.locator("#timetable-view .problems button")
    expect(error).to_contain_text("line 2: the arrival '<img/src=x>' is not a time")
    expect(page.locator("#timetable-view mark")).to_have_text("! 2")
    expect(page.locator("#title")).to_contain_text("The paper's timetable")

    drop(page, "<b>x</b>.txt", "# train 1 = <i>Express</i>\n1 1 --.-- 10.00\n1 2 10.10 --.--\n")
    expect(page.locator("#title")).to_have_text("<b>x</b>.txt")
    view(page, "Classroom")
    press(page, "Forward a call")
    expect(page.locator("#story")).to_contain_text("train 1 (<i>Express</i>)")


def test_stop_ends_a_flat_out_run_and_a_reload_loses_nothing(page, pegasus):
    load_job(page, runs="999999")
    flat_out(page)
    press(page, "RUN")
    expect(page.locator("#printout")).to_contain_text("RUN ")
    page.reload()
    expect(page.locator("#run")).to_have_attribute("aria-pressed", "true")
    press(page, "STOP")
    says(page, "Stopped by the STOP key")
    stopped_at, printed = orders(page), page.locator("#printout").text_content()

    view(page, "Timetable")
    page.get_by_label("Seed").fill("77")  # typed, but not loaded
    page.reload()
    says(page, "Stopped by the STOP key")
    expect(page.get_by_label("Seed")).to_have_value("77")
    expect(page.get_by_text("edits not loaded").first).to_be_visible()
    assert (orders(page), page.locator("#printout").text_content()) == (stopped_at, printed)
    press(page, "SINGLE SHOT")
    expect(page.locator("#orders")).to_have_text(f"{stopped_at + 1:,} orders")


def test_two_tabs_agree_and_a_dropped_connection_is_made_good(page, pegasus):
    other, lines = page.context.new_page(), []
    other.route_web_socket("**/frames", lambda line: lines.append((line, line.connect_to_server())))
    other.goto(page.url)
    says(other, "Ready")
    switch(page, "H2 fixed delay").click()
    expect(switch(other, "H2 fixed delay")).to_be_checked()
    lines[0][0].close()
    assert finish(page) == pegasus(f"run {PAPER} --runs 4 --fixed-delay 8").stdout
    says(other, "The job is finished")
    assert other.locator("#printout").text_content() == page.locator("#printout").text_content()


def test_a_breakpoint_by_keyboard_and_the_charts(page):
    view(page, "Classroom")
    page.locator("#file").select_option(label="02-departure-time.peg")
    page.locator("#source [tabindex='0']").press("ArrowDown")
    page.keyboard.press("Enter")
    expect(page.locator("#source [aria-pressed=true]")).to_have_count(1)
    flat_out(page)
    press(page, "RUN")
    says(page, "At the breakpoint on 02-departure-time.peg:24")
    page.get_by_label("Graph and histograms").check()
    graph = page.locator("#graph img")
    expect(graph).to_have_attribute("src", re.compile("blob:"))
    before = graph.get_attribute("src")
    press(page, "Forward a call")
    expect(graph).not_to_have_attribute("src", before)
    page.wait_for_function("() => [...document.images].every((image) => image.naturalWidth > 300)")


def test_run_takes_the_sample_and_the_figures_that_the_form_shows(page, pegasus):
    view(page, "Timetable")
    page.locator("#timetable-view [name=sample]").select_option(label="Crossing trains")
    expect(page.locator("#title")).to_have_text("Crossing trains")
    page.locator("[name=fixed_delay]").fill("3")
    assert finish(page) == pegasus("run tapes/crossing.txt --fixed-delay 3").stdout


def test_the_readers_button_takes_a_timetable(page, pegasus):
    page.get_by_label("Load a tape").set_input_files("tapes/meeting.txt")
    expect(page.locator("#title")).to_have_text("meeting.txt")
    assert finish(page) == pegasus("run tapes/meeting.txt --runs 4").stdout


def test_a_program_of_ones_own_that_waits_for_tape(page, tmp_path):
    drop(page, "echo.peg", "loop: 16 1 00\n16 1 10\nloop 0 60")
    expect(page.locator("#title")).to_have_text("echo.peg")
    flat_out(page)
    press(page, "RUN")
    expect(page.locator("#lamps .lit")).to_have_text("Waiting for tape")
    (tmp_path / "data.txt").write_text("HELLO")
    page.get_by_label("Load a tape").set_input_files(tmp_path / "data.txt")
    expect(page.locator("#printout")).to_have_text("HELLO")
    press(page, "STOP")
    says(page, "Stopped by the STOP key")


OVERFLOWING = """() => [document.documentElement, ...document.querySelectorAll(
  "header, footer, .panel, .card, #table-frame, #printout, #source, #title, .says")]
  .filter((each) => each.scrollWidth > each.clientWidth + 1
    || (!each.matches("#printout, #source") && each.scrollHeight > each.clientHeight + 1))
  .map((each) => each.id || each.className || each.tagName)"""


def test_every_view_fits_both_screens_and_every_control_has_a_name(page):
    finish(page)
    view(page, "Classroom")
    press(page, "Back a call", 9)
    for width, height in ((1280, 720), (1920, 1080)):
        page.set_viewport_size({"width": width, "height": height})
        for name in ("Desk", "Classroom", "Timetable", "Your program"):
            view(page, name)
            expect(page.get_by_role("link", name=name, exact=True)).to_have_attribute(
                "aria-current", "page"
            )
            assert page.evaluate(OVERFLOWING) == []
            tree = page.locator("body").aria_snapshot()
            assert not re.findall(
                r"- (?:button|switch|checkbox|radio|slider|combobox|textbox|img)(?! \").*", tree
            )
