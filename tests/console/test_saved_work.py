"""Nobody's work is lost: saving in the browser, and share links."""

import json
import random
import re
from pathlib import Path
from urllib.parse import urlsplit
from zipfile import ZipFile

import pytest
from browsing import console, finish, press, says, view, wait_until_ready
from playwright.sync_api import expect
from visiting import TWO_CALLS, choose, in_sight, link, own_work, share, without_token

SOURCE = "; Zoë's <b>own</b>\n16 1 00\n16 1 10\n0 0 77\n"
TYPED = {"source": SOURCE, "data": "7", "timetable": TWO_CALLS, "seed": "77"}
NO_SERVER = "WebSocket|ERR_CONNECTION_(REFUSED|RESET)|403"


def type_in(page):
    for name, text in TYPED.items():
        view(page, "Your program" if name in ("source", "data") else "Timetable")
        page.locator(f"[name={name}]").fill(text)


def is_all_there(page):
    for name, text in TYPED.items():
        expect(page.locator(f"[name={name}]")).to_have_value(text)


def test_typing_survives_a_reload_a_sample_and_the_way_back_to_the_paper(page, pegasus):
    type_in(page)
    page.reload()
    wait_until_ready(page)
    is_all_there(page)

    press(page, "Back to the paper's job")
    expect(page.locator("[name=seed]")).to_have_value("1963")
    paper = "run tapes/paper-timetable.txt --histograms tapes/paper-histograms.txt --runs 4"
    assert finish(page) == pegasus(paper).stdout
    view(page, "Your program")
    choose(page, "program", label="primes.peg")
    expect(page.locator("#title")).to_have_text("primes.peg")
    page.locator("#source-text").fill("; a second piece of work")
    expect(own_work(page, "program")).to_have_count(2)

    choose(page, "program", value=own_work(page, "program").last.get_attribute("value"))
    view(page, "Timetable")
    choose(page, "timetable", value=own_work(page, "timetable").get_attribute("value"))
    is_all_there(page)
    page.once("dialog", lambda question: question.accept())
    press(page, "Delete")
    expect(own_work(page, "timetable")).to_have_count(0)


def test_typing_that_was_never_loaded_survives_a_restart_of_the_server(visit):
    server = console()
    address = server.__enter__()
    with visit(address, NO_SERVER) as page:
        try:
            wait_until_ready(page)
            type_in(page)
        finally:
            server.__exit__(None, None, None)
        expect(page.locator("#notice")).to_contain_text("does not answer")
        with console(port=urlsplit(address).port) as restarted:
            expect(page.locator("#notice")).to_contain_text("Open the whole address")
            later = page.context.new_page()
            later.goto(restarted)
            wait_until_ready(later)
            expect(page.locator("#notice")).not_to_contain_text("Open the whole address")
            for tab in (page, later):
                expect(tab.locator("#title")).to_have_text("Your timetable")  # it is put back
                is_all_there(tab)
                tab.close()


@pytest.mark.parametrize("front", ["served"])
def test_two_tabs_that_change_one_piece_of_work_each_keep_their_own(page):
    type_in(page)
    other = page.context.new_page()
    other.goto(page.url)
    wait_until_ready(other)
    other.get_by_label("Seed").fill("1")
    page.get_by_label("Seed").fill("2")
    kept = [json.loads(each) for each in page.evaluate("Object.values(localStorage)")]
    assert {each["version"] for each in kept} == {1}
    assert {each["form"].get("seed") for each in kept if "form" in each} == {None, "1", "2"}


@pytest.mark.parametrize("front", ["served"])
def test_a_full_storage_is_owned_up_to_and_a_sample_asks_first(page):
    page.evaluate("() => { Storage.prototype.setItem = () => { throw new Error('full') } }")
    view(page, "Your program")
    page.locator("#source-text").fill(SOURCE)
    page.set_viewport_size({"width": 390, "height": 844})
    in_sight(page.get_by_role("status").get_by_text("Not saved"))
    page.once("dialog", lambda question: question.dismiss())
    choose(page, "program", label="primes.peg")
    expect(page.locator("#source-text")).to_have_value(SOURCE)


def test_a_link_takes_a_program_and_a_job_to_someone_who_keeps_their_own(page, visit, address):
    type_in(page)
    links = []
    for name in ("Your program", "Timetable"):
        view(page, name)
        links.append(share(page))

    with visit(address) as student:
        wait_until_ready(student)
        view(student, "Your program")
        student.locator("#source-text").fill("; mine")
        student.goto("about:blank")
        student.goto(links[0])
        says(student, "Ready, at the program's first order")  # it is not run
        assert student.url == f"{without_token(address)}#program"
        expect(own_work(student, "program")).to_have_count(2)
        assert "; mine" in student.evaluate("JSON.stringify(localStorage)")
        press(student, "RUN")
        expect(student.locator("#printout")).to_have_text("7")
        student.goto(links[1])  # in a page that is open already
        is_all_there(student)
        assert "01 02   10.30" in finish(student)


def test_a_bad_link_gets_a_message_and_harms_nothing(page, address):
    type_in(page)
    good = link({"kind": "program", "form": {"source": "0 0 77 ; in the first format"}})
    noise = random.Random(1).randbytes(60_000).hex()
    for fragment, cause in [
        (good[:-9], "damaged or cut short"),
        (good[:30] + "AAAA" + good[34:], "damaged or cut short"),
        ("#share=", "damaged"),
        ("#share=1.%%%", "damaged"),
        (link({"kind": "constructor", "form": {}}), "damaged"),
        (link({"kind": "job", "form": {"runs": 4}}), "damaged"),
        (link({"kind": "job", "form": None}), "damaged"),
        (link({"kind": "program", "form": {"source": " " * 20_000_000}}), "too large"),
        (link({"kind": "program", "form": {"source": noise}}), "too large"),
        (link({}, version=2), "a later version"),
    ]:
        page.goto(address + fragment)
        expect(page.get_by_role("alert")).to_have_text(re.compile(f"cannot be opened: .*{cause}"))
        press(page, "Close")
    is_all_there(page)
    page.goto(address + good)
    expect(page.locator("#source-text")).to_have_value("0 0 77 ; in the first format")

    page.locator("#source-text").fill(noise)
    press(page, "Share…")
    expect(page.locator("#share")).to_contain_text("too large for a link. Send the work as a file")


def released_work():
    for archive in sorted((Path(__file__).parents[1] / "released").glob("*.zip")):
        with ZipFile(archive) as kept:
            if "browser.json" in kept.namelist():
                yield pytest.param(json.loads(kept.read("browser.json")), id=archive.stem)


@pytest.mark.parametrize("work", list(released_work()))
def test_a_releases_saved_work_and_links_open_whole(visit, address, work):
    folder = urlsplit(address).path  # which is part of each key
    storage = {key.replace(" / ", f" {folder} ", 1): it for key, it in work["storage"].items()}
    with visit(address) as page:
        wait_until_ready(page)
        page.evaluate("items => Object.assign(localStorage, items) && null", storage)
        later = page.context.new_page()
        later.goto(address)
        wait_until_ready(later)
        for name, text in work["typed"].items():
            expect(later.locator(f"[name={name}]")).to_have_value(text)
    for fragment, names in work["links"].items():
        with visit(address) as page:
            wait_until_ready(page)
            page.goto(address + fragment)
            for name in names:
                expect(page.locator(f"[name={name}]")).to_have_value(work["typed"][name])
