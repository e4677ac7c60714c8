"""The console in real Chromium, used as a visitor would use it."""

import re
import zipfile
from io import BytesIO
from pathlib import Path

import pytest
from browsing import SIZES, finish, flat_out, load_job, orders, press, says, view, wait_until_ready
from playwright.sync_api import expect
from saving import workbook
from visiting import PAPER, VIEWS, download, drop, in_sight, open_sample, served_only, switch, until


@pytest.mark.journey
def test_the_papers_job_prints_what_the_command_does(page, pegasus):
    expected = pegasus(f"run {PAPER} --runs 4").stdout
    assert finish(page) == expected
    assert download(page, "printout").decode() == expected
    tapes = zipfile.ZipFile(BytesIO(download(page, "tapes")))
    assert tapes.namelist()[:3] == ["1-program.bin", "2-parameters.bin", "3-timetable.bin"]
    Path("saved.json").write_bytes(download(page, "snapshot"))
    pegasus(f"debug {PAPER}", input="restore saved.json\nassert at finished")
    press(page, "Check against the model")
    expect(page.locator("#notice")).to_contain_text("agrees on 144 times and 10 histograms")


def test_h0_in_the_middle_of_a_job_stops_the_printing(page):
    load_job(page, runs="999999")
    flat_out(page)
    press(page, "RUN")
    expect(page.locator("#printout")).to_contain_text("RUN ")
    switch(page, 0).click()
    expect(switch(page, 0)).to_be_checked()

    def later():
        enough = orders(page) + 200_000  # about ten printed runs
        while orders(page) < enough:
            page.wait_for_timeout(50)
        return page.locator("#punch-note").inner_text()

    punched = later()
    assert later() == punched
    switch(page, 0).click()
    expect(page.locator("#punch-note")).not_to_have_text(punched)


@pytest.mark.journey("served")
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


@pytest.mark.journey("served")
def test_a_bad_tape_shows_its_error_at_its_line_and_as_text(page):
    drop(page, {"<b>x</b>.txt": "1 1 --.-- 10.00\n1 2 <img/src=x> --.--\n"})
    error = page.locator("#timetable-view .problems button")
    expect(error).to_contain_text("line 2: the arrival '<img/src=x>' is not a time")
    expect(page.locator("#timetable-view .wrong")).to_contain_text("1 2 <img/src=x> --.--")
    expect(page.locator("#title")).to_contain_text("The paper's timetable")

    drop(page, {"<b>x</b>.txt": "# train 1 = <i>Express</i>\n1 1 --.-- 10.00\n1 2 10.10 --.--\n"})
    expect(page.locator("#title")).to_have_text("<b>x</b>.txt")
    view(page, "Classroom")
    press(page, "Forward a call")
    expect(page.locator("#story")).to_contain_text("train 1 (<i>Express</i>)")


@served_only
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
    wait_until_ready(page)
    says(page, "Stopped by the STOP key")
    expect(page.get_by_label("Seed")).to_have_value("77")
    expect(page.get_by_text("edits not loaded").first).to_be_visible()
    assert (orders(page), page.locator("#printout").text_content()) == (stopped_at, printed)
    view(page, "Desk")  # beside the form, the key would load its edits
    press(page, "SINGLE SHOT")
    expect(page.locator("#orders")).to_have_text(f"{stopped_at + 1:,} orders")


@served_only
def test_two_tabs_agree_and_a_dropped_connection_is_made_good(page, pegasus):
    other, lines = page.context.new_page(), []
    frames = re.compile("/frames")
    other.route_web_socket(frames, lambda line: lines.append((line, line.connect_to_server())))
    other.goto(page.url)
    says(other, "Ready")
    switch(page, 2).click()
    expect(switch(other, 2)).to_be_checked()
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
    page.locator("#histograms img[src]").wait_for()
    expect(graph).not_to_have_attribute("src", before)
    page.get_by_label("Trains and connections").check()
    until(page, "() => [...document.images].every((image) => image.naturalWidth > 300)")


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
    drop(page, {"echo.peg": "loop: 16 1 00\n16 1 10\nloop 0 60"})
    expect(page.locator("#title")).to_have_text("echo.peg")
    flat_out(page)
    press(page, "RUN")
    expect(page.locator("#lamps .lit")).to_have_text("Waiting for tape")
    (tmp_path / "data.txt").write_text("HELLO")
    page.get_by_label("Load a tape").set_input_files(tmp_path / "data.txt")
    expect(page.locator("#printout")).to_have_text("HELLO")
    press(page, "STOP")
    says(page, "Stopped by the STOP key")


def test_names_are_shown_everywhere_and_a_workbook_keeps_them(page, tmp_path):
    rows = (
        ["train", "station", "arrival", "departure", "pre-train", "direction"],
        ["Flyer", "Ayr", None, "10.00"],
        ["Flyer", "Brașov", "10.30"],
        [9001, "Brașov", None, "10.32", "Flyer", 0],
        [9001, "Ayr", "11.00"],
    )
    (tmp_path / "line.xlsx").write_bytes(workbook(rows))
    page.get_by_label("Load a tape").set_input_files(tmp_path / "line.xlsx")
    expect(page.locator("#title")).to_have_text("line.xlsx")
    expect(page.locator("#legend p")).to_have_text(
        ["Trains: 01 Flyer, 02 9001.", "Stations: 01 Ayr, 02 Brașov."]
    )
    view(page, "Classroom")
    press(page, "Forward a call", 3)
    expect(page.locator("#story li").last).to_contain_text("train 9001 at station Brașov")
    expect(page.locator("#table tr").nth(2)).to_contain_text("9001Brașov--.--10.32Flyer meeting")


def test_the_tour_asks_and_the_machine_answers_even_after_a_wander(page):
    def go_on(to):
        page.locator("#tour-next").click()
        expect(page.locator("#tour-title")).to_contain_text(f"{to} of 7")

    switch(page, 2).click()
    press(page, "Take the tour")
    expect(page.locator("#tour-title")).to_be_focused()
    for stop in (2, 3, 4):
        go_on(stop)
    expect(page.locator("#table .marked")).to_have_count(1)
    press(page, "train 12 at station 23")
    expect(page.locator("#tour-answer")).to_contain_text("is “train 11 at station 22”. Marked:")
    expect(page.locator("#table .marked")).to_have_count(2)
    go_on(5)
    press(page, "START")
    press(page, "Work out the departure")
    expect(page.locator("#tour-answer")).to_contain_text("Yes. Train 11 has arrived there")
    go_on(6)
    expect(page.locator("#story")).not_to_contain_text("becomes the main train")
    press(page, "train 16")
    expect(page.locator("#tour-answer")).to_contain_text("Yes. Train 15 cannot leave station 27")
    go_on(7)
    press(page, "End the tour")
    expect(page.locator("#search")).to_contain_text("Left waiting: train 15 for 16")


@pytest.mark.parametrize(("width", "height"), SIZES)
def test_the_tour_keeps_in_sight_what_it_speaks_of(page, width, height):
    page.set_viewport_size({"width": width, "height": height})
    press(page, "Take the tour")
    subjects = ["#timetable-view .here", "#reader", "#table .in-hand", "#table .marked", "#diagram"]
    for stop, subject in enumerate(subjects, 1):
        expect(page.locator("#tour-title")).to_contain_text(f"{stop} of 7")
        expect(page.locator("#tour-text")).to_be_in_viewport(ratio=1)
        until(page, UNCOVERED, subject)
        page.locator("#tour-next").click()


UNCOVERED = """(selector) => {
  const box = document.querySelector(selector)?.getBoundingClientRect();
  const ends = box ? [box.top + 2, box.bottom - 2] : [-1];
  return ends.every((y) => document.elementFromPoint(box?.left + 50, y)?.closest("main"));
}"""


def test_a_double_click_skips_no_stop_and_another_timetable_ends_the_tour(page):
    press(page, "Take the tour")
    for stop in range(1, 5):
        expect(page.locator("#tour-title")).to_contain_text(f"{stop} of 7")
        expect(page.locator("#tour")).to_have_attribute("aria-busy", "false")
        page.locator("#tour-next").click()
    expect(page.locator("#tour-title")).to_contain_text("5 of 7")
    page.locator("#tour-next").dispatch_event("click", {"detail": 2})  # however slow its hand
    press(page, "Work out the departure")
    expect(page.locator("#tour-answer")).to_contain_text("Yes. Train 11 has arrived there")

    view(page, "Timetable")
    open_sample(page, "timetable", "Crossing trains")
    expect(page.locator("#tour")).to_be_hidden()
    expect(page.locator("#notice")).to_contain_text("The tour has ended")


@served_only
@pytest.mark.parametrize(("width", "height"), SIZES)
def test_the_step_buttons_are_in_sight_with_whatever_they_move(page, width, height):
    page.set_viewport_size({"width": width, "height": height})
    view(page, "Classroom")
    press(page, "Forward a call", 14)
    expect(page.locator("#table .marked")).to_have_count(14)
    lit = "#flowcharts .lit:visible, #box-list [aria-current]:visible"
    for pictures, parts in (
        ("Flowcharts and source", ["#table .in-hand", lit, "#source .here", "#story li >> nth=-1"]),
        ("Trains and connections", ["#diagram img"]),
    ):
        page.get_by_label(pictures).check()
        for part in map(page.locator, parts):
            if width < 1000:  # a projector has them all at once
                part.evaluate("it => it.scrollIntoView({block: 'center'})")
            expect(part).to_be_in_viewport(ratio=0.9 if height > 500 else 0.5)
            for button in page.locator("[data-unit]").all():
                in_sight(button)


SIDEWAYS = """(frames) => [document.documentElement, ...document.querySelectorAll(frames)]
  .filter((each) => each.scrollWidth > each.clientWidth + 1)
  .map((each) => each.id || each.className || each.tagName)"""
FRAMES = "header, footer, .panel, .card, #table-frame, #printout, #source, #store, .says"
TOO_TALL = """() => [document.documentElement, ...document.querySelectorAll(
  "header, footer, .panel, .card, #table-frame, .says")]
  .filter((each) => each.scrollHeight > each.clientHeight + 1)
  .map((each) => each.id || each.className || each.tagName)"""
FONT_SIZE = "(each) => parseFloat(getComputedStyle(each).fontSize)"


def test_every_view_fits_every_screen_and_every_control_has_a_name(page):
    finish(page)
    view(page, "Classroom")
    press(page, "Back a call", 9)
    for width, height in (*SIZES, (1280, 720), (1920, 1080)):
        page.set_viewport_size({"width": width, "height": height})
        for name in VIEWS:
            view(page, name)
            expect(page.get_by_role("link", name=name, exact=True)).to_have_attribute(
                "aria-current", "page"
            )
            expect(page.locator("#run")).to_be_in_viewport(ratio=1)
            editors = ", .numbered, textarea" if width == 390 else ""
            assert (name, width, page.evaluate(SIDEWAYS, FRAMES + editors)) == (name, width, [])
            if width >= 1280:
                assert (name, width, page.evaluate(TOO_TALL)) == (name, width, [])
            tree = page.locator("body").aria_snapshot()
            assert not re.findall(
                r"- (?:button|switch|checkbox|radio|slider|combobox|textbox|img)\b(?! \").*", tree
            )
    page.set_viewport_size({"width": 1366, "height": 768})
    for text in ("#source div", "#table td", "#story li", "#source-text", "#timetable-text"):
        assert page.locator(text).first.evaluate(FONT_SIZE) >= 14
