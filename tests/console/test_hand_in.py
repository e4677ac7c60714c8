"""Handing in from the page, and opening a hand-in there."""

import json
from pathlib import Path

import pytest
from browsing import press, view, wait_until_ready
from downloads import PARTLY, RIGHT, Graded, hand_in, solution, work
from playwright.sync_api import expect
from visiting import drop, link, own_work, saved_by, served_only

from pegasus.course.catalogue import all_exercises

ROUTINE = solution("departure-time")


def begin(page, name):
    view(page, "Course")
    press(page, title := all_exercises()[name].title)
    expect(page.locator("#task-title")).to_contain_text(title)
    return page.locator("main textarea:visible").first


def offered(page):
    view(page, "Course")
    press(page, "Hand in…")
    return page.locator("#hand-in-answers label")


def saved(page):
    name, data = saved_by(page, page.get_by_role("button", name="Save the file"))
    assert name == "hand-in.pegasus.json"
    return data


def texts_in(data):
    forms = [each["form"] for each in json.loads(data)["answers"]]
    return [each.get("source", each.get("02-departure-time.peg")) for each in forms]


@pytest.mark.journey("served")
def test_a_students_own_answers_are_graded_and_open_elsewhere(page, visit, address, pegasus):
    begin(page, "backwards")  # which is left as it starts
    expect(offered(page)).to_have_count(0)
    expect(page.get_by_role("button", name="Save the file")).to_be_disabled()
    press(page, "Cancel")
    begin(page, "count-up").fill(RIGHT)
    press(page, "Start again")
    expect(page.locator("#source-text")).not_to_have_value(RIGHT)
    page.locator("#source-text").fill(PARTLY)
    begin(page, "departure-time").fill(ROUTINE)
    expect(offered(page)).to_have_count(3)
    data = saved(page)
    assert texts_in(data) == [PARTLY, RIGHT, ROUTINE]
    Path("class").mkdir()
    Path("class/Student 1.pegasus.json").write_bytes(data)
    graded = Graded(pegasus("grade class count-up departure-time backwards -o out"))
    assert graded.totals == {"Student 1": "7"}

    with visit(address) as other:
        wait_until_ready(other)
        begin(other, "count-up").fill("; Typed here")
        for _ in range(2):
            drop(other, {"hand-in.pegasus.json": data})
            expect(other.locator("#message")).to_contain_text("opened, with 3 answers")
            press(other, "Close")
        expect(begin(other, "count-up")).to_have_value(PARTLY)
        expect(own_work(other, "program")).to_have_count(3)
        expect(begin(other, "departure-time")).to_have_value(ROUTINE)


@served_only
def test_an_answer_from_a_link_goes_in_only_if_it_is_ticked(page):
    begin(page, "count-up").fill(PARTLY)
    theirs = work("count-up", RIGHT)
    theirs["form"]["data"] = "8"
    page.evaluate("(fragment) => { location.hash = fragment; }", link(theirs))
    expect(page.locator("#source-text")).to_have_value(RIGHT)
    drop(page, {"data.txt": "7"})  # which makes another piece of it
    expect(own_work(page, "program")).to_have_count(3)
    expect(offered(page)).to_have_count(2)
    assert texts_in(saved(page)) == [PARTLY]
    offered(page).filter(has_text="only if it is your own").click()
    assert texts_in(saved(page)) == [PARTLY, RIGHT]


@served_only
def test_a_hand_in_that_cannot_be_opened_changes_nothing(page):
    whole = hand_in(("count-up", RIGHT))
    for text, said in (
        (hand_in(("count-up", RIGHT), version=2), "a later version"),
        (whole[:-9], "damaged or cut short"),
        (whole.replace("}}]", "}}, 7]"), "damaged or cut short"),
    ):
        drop(page, {"hand-in.pegasus.json": text})
        expect(page.locator("#message")).to_contain_text(said)
        press(page, "Close")
    expect(own_work(page, "program")).to_have_count(0)
