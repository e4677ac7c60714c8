"""The handswitches are the user's: in every view they are one state, which loading never moves."""

import json
from pathlib import Path

import pytest
from browsing import SIZES, finish, flat_out, load_job, press, says, view
from playwright.sync_api import expect
from visiting import (
    PAPER,
    TWO_CALLS,
    VIEWS,
    are_set,
    choose,
    drop,
    flip,
    in_sight,
    is_loaded,
    new_tab,
    open_sample,
    own_work,
    reload,
    saved_by,
    served_only,
    share,
    switch,
)


def test_h2_and_h1_set_on_the_desk_outlast_an_edit_and_its_run(page, pegasus):
    flip(page, 2)
    flip(page, 1)
    view(page, "Timetable")
    expect(page.get_by_label("Running delays")).to_have_value("fixed")
    expect(page.get_by_label("No histograms (H1)")).to_be_checked()
    page.locator("[name=fixed_delay]").fill("15")
    expected = pegasus("run tapes/paper-timetable.txt --runs 4 --fixed-delay 15").stdout
    assert finish(page) == expected
    are_set(page, 1, 2)
    reload(page)
    are_set(page, 1, 2)


def test_the_forms_controls_move_the_switches_and_h3_wins_over_h2(page, pegasus):
    random = finish(page)
    view(page, "Timetable")
    delays = page.get_by_label("Running delays")
    delays.select_option("fixed")
    are_set(page, 2)
    flip(page, 3)
    expect(delays).to_have_value("tape")
    flip(page, 3)
    expect(delays).to_have_value("fixed")
    delays.select_option("tape")
    page.get_by_label("No histograms (H1)").click()
    are_set(page, 1, 2, 3)
    expect(page.get_by_text("Not used while H1 is set")).to_be_visible()
    expect(own_work(page, "timetable")).to_have_count(0)  # a switch alone makes no piece of work

    press(page, "RUN")  # the job had ended, and with other switches
    replay = pegasus("run tapes/paper-timetable.txt --delays tapes/paper-delays.csv").stdout
    expect(page.locator("#printout")).to_have_text(replay)
    assert replay not in random
    view(page, "Timetable")
    delays.select_option("random")
    are_set(page, 1)


def test_a_job_with_no_histogram_list_runs_with_h1_clear(page, pegasus, tmp_path):
    load_job(page, timetable=TWO_CALLS, histograms="", delays="")
    (tmp_path / "mine.txt").write_text(TWO_CALLS)
    assert finish(page) == pegasus("run mine.txt --runs 4").stdout
    are_set(page)


def test_a_programs_switches_are_in_the_workbench_and_outlast_an_edit(page):
    view(page, "Your program")
    open_sample(page, "program", "square-root.peg")
    flip(page, 18)
    flat_out(page)
    press(page, "RUN")
    expect(page.locator("#printout")).to_contain_text("ROOT 2 = 1.414214")
    source = page.locator("#source-text")
    source.fill(source.input_value() + "; edited\n")
    press(page, "RUN")
    is_loaded(page, "Your program")
    says(page, "The program has stopped")
    expect(page.locator("#printout")).to_contain_text("ROOT 2 = 1.414214")
    are_set(page, 18)


def test_what_may_set_switches_says_so_and_each_piece_keeps_its_own(page):
    notice = page.locator("#notice")
    flip(page, 0)
    view(page, "Timetable")
    open_sample(page, "timetable", "Crossing trains")
    expect(notice).to_have_text("Opening “Crossing trains” has set H2, and cleared H0.")
    drop(page, {"late.csv": "run,train,station,minutes\n"}, "#delays-text")
    expect(notice).to_have_text("Opening “late.csv” has set H3.")
    flip(page, 1)
    address = share(page)

    press(page, "Back to the paper's job")
    expect(notice).to_contain_text("has cleared H1, H2 and H3.")
    are_set(page)
    choose(page, "timetable", value=own_work(page, "timetable").get_attribute("value"))
    are_set(page, 1, 2, 3)
    open_sample(page, "timetable", "The random delay itself")
    are_set(page)
    page.goto(address)
    expect(notice).to_contain_text("has set H1, H2 and H3.")
    are_set(page, 1, 2, 3)


@served_only
def test_going_back_in_time_moves_no_switch(page, pegasus):
    view(page, "Classroom")
    press(page, "Forward a call", 3)
    expect(page.locator("#table .marked")).to_have_count(3)
    flip(page, 2)
    page.get_by_label("Timeline").press("Home")
    says(page, "Ready")
    are_set(page, 2)
    assert finish(page) == pegasus(f"run {PAPER} --runs 4 --fixed-delay 8").stdout


@served_only
@pytest.mark.parametrize(("width", "height"), SIZES)
def test_the_switches_that_matter_can_be_worked_in_every_view(page, width, height):
    page.set_viewport_size({"width": width, "height": height})
    for name in VIEWS:
        view(page, name)
        for number in range(20 if name in ("Desk", "Your program") else 4):
            if name == "Desk":
                switch(page, number).evaluate("it => it.scrollIntoView({block: 'center'})")
            in_sight(switch(page, number))
        flip(page, 3)


def test_a_saved_piece_keeps_its_switches_when_other_work_moves_them(page):
    def stored():
        data = saved_by(page, page.get_by_role("button", name="Save as a file"))[1]
        return json.loads(data)["form"]["switches"]

    def open_a_program_and_come_back():
        view(page, "Your program")
        choose(page, "program", label="primes.peg")
        are_set(page)
        view(page, "Timetable")
        expect(message).to_contain_text("“Lesson” is saved and shared with H2 set, but the machine")

    message = page.locator("#message")
    view(page, "Timetable")
    open_sample(page, "timetable", "Crossing trains")
    page.locator("#timetable-view [name=title]").fill("Lesson")
    open_a_program_and_come_back()
    page.get_by_label("Seed").fill("77")
    assert stored() == "2"
    press(page, "Set its own")
    are_set(page, 2)
    expect(message).to_be_empty()

    view(page, "Your program")
    open_sample(page, "program", "add-up.peg")
    open_a_program_and_come_back()
    press(page, "Save it with the machine's")
    expect(message).to_be_empty()
    assert stored() == ""


@served_only
def test_a_notice_goes_when_another_tab_makes_it_false(page):
    view(page, "Timetable")
    open_sample(page, "timetable", "Crossing trains")
    expect(page.locator("#notice")).to_contain_text("has set H2")
    flip(new_tab(page), 2)
    expect(page.locator("#notice")).not_to_contain_text("has set H2")


@served_only
def test_files_dropped_together_say_what_they_have_moved_and_replaced(page):
    names = ["paper-timetable.txt", "paper-delays.csv", "paper-histograms.txt"]
    more = {"more-histograms.txt": "11 22"}
    drop(page, {name: Path("tapes", name).read_bytes() for name in names} | more)
    expect(page.locator("#notice")).to_have_text("Opening these files has set H3.")
    expect(page.locator("#message")).to_contain_text("takes the place of “paper-histograms.txt”")
