"""RUN, the check and the downloads act on what is in view, or say why they cannot."""

import json
import re
from pathlib import Path
from zipfile import ZipFile

from browsing import finish, flat_out, load_job, orders, press, says, view
from playwright.sync_api import expect
from visiting import (
    TWO_CALLS,
    are_set,
    download,
    drop,
    flip,
    is_loaded,
    new_tab,
    open_sample,
    reload,
    served_only,
)

GRID = "A grid, with names (made up)"
CHECK = "Check against the model"


def test_the_check_is_of_the_form_in_view_and_names_it(page):
    notice, message = page.locator("#notice"), page.locator("#message")
    press(page, CHECK)
    expect(notice).to_contain_text(re.compile("“The paper's timetable.* agrees on 144 times"))
    view(page, "Timetable")
    page.locator("#timetable-text").fill(TWO_CALLS.replace("10.00", "09.75"))
    expect(notice).not_to_contain_text("agrees")
    press(page, CHECK)
    expect(message).to_contain_text(re.compile("“Your timetable” cannot be checked.*09.75"))

    page.locator("#timetable-text").fill(TWO_CALLS)
    page.locator("#timetable-view [name=title]").fill("Mine")
    expect(message).not_to_contain_text("cannot be checked")
    flip(page, 2)
    press(page, CHECK)
    expect(notice).to_have_text(
        "“Mine”, with H2 set, was run afresh. The reference model agrees on 8 times."
    )
    view(page, "Desk")  # which still has the paper's job
    expect(notice).not_to_contain_text("agrees")
    view(page, "Timetable")
    expect(notice).to_contain_text("agrees")
    flip(page, 2)
    expect(notice).not_to_contain_text("agrees")

    view(page, "Your program")
    press(page, CHECK)
    expect(message).to_contain_text("“A first program” cannot be checked: the model knows only")


def test_a_job_that_the_machine_cannot_run_gets_no_verdict(page):
    view(page, "Timetable")
    open_sample(page, "timetable", GRID)
    view(page, "Desk")
    flip(page, 3)
    press(page, CHECK)
    expect(page.locator("#message")).to_contain_text("H3 asks for a delay tape, and there is none")
    expect(page.locator("#notice")).not_to_contain_text("agrees")
    flat_out(page)
    press(page, "RUN")
    says(page, "H3 asks for a delay tape, and there is none")


def test_a_download_is_never_of_something_else(page):
    page.get_by_role("link", name="printout").click()
    expect(page.locator("#notice")).to_contain_text("nothing has been printed yet")
    printed = finish(page)
    view(page, "Timetable")
    assert download(page, "printout").decode() == printed
    page.get_by_label("Seed").fill("5")
    for place in ("Timetable", "Your program"):
        view(page, place)
        for name in ("printout", "tapes", "snapshot"):
            page.get_by_role("link", name=name).click()
            refusal = re.compile(f"The {name} of .* it is not in the machine")
            expect(page.locator("#notice")).to_contain_text(refusal)
    view(page, "Desk")
    assert download(page, "printout").decode() == printed


def test_a_printout_with_names_is_what_the_command_prints(page, pegasus):
    view(page, "Timetable")
    open_sample(page, "timetable", GRID)
    load_job(page, runs="2", histograms="2D01, Saltmoor")
    finish(page)
    Path("list.txt").write_text("2D01, Saltmoor")
    expected = pegasus("run tapes/grid.csv --runs 2 --histograms list.txt").stdout
    assert "Harbury Junction" in expected
    assert download(page, "printout").decode() == expected


def test_a_snapshot_carries_its_names_its_source_and_its_switches(page):
    view(page, "Timetable")
    open_sample(page, "timetable", GRID)
    flip(page, 2)
    view(page, "Classroom")
    press(page, "Forward a call", 2)
    expect(page.locator("#table .marked")).to_have_count(2)
    job, moment = download(page, "snapshot"), orders(page)
    load_job(page, seed="7")
    view(page, "Your program")
    open_sample(page, "program", "add-up.peg")
    program, source = download(page, "snapshot"), page.locator("#source-text").input_value()
    open_sample(page, "program", "primes.peg")

    drop(page, {"job.json": job})
    is_loaded(page, GRID)
    expect(page.locator("#notice")).to_have_text("Opening “job.json” has set H2.")
    expect(page.locator("#orders")).to_have_text(f"{moment:,} orders")
    expect(page.locator("#legend")).to_contain_text("Harbury Junction")
    expect(page.locator("[name=seed]")).to_have_value("1963")
    drop(page, {"program.json": program})
    expect(page.locator("#source-text")).to_have_value(source)
    are_set(page)


def test_each_releases_snapshot_opens_and_runs_on(page, pegasus):
    for archive in sorted((Path(__file__).parents[1] / "released").glob("*.zip")):
        with ZipFile(archive) as kept:
            saved = kept.read("snapshot.json")
        drop(page, {f"{archive.stem}.json": saved})
        expect(page.locator("#orders")).to_have_text(
            f"{json.loads(saved)['machine']['orders']:,} orders"
        )
        expect(page.locator("[name=runs]")).to_have_value("2")
        line = "run tapes/paper-timetable.txt --histograms tapes/paper-histograms.txt --runs 2"
        assert finish(page) == pegasus(line).stdout


def test_run_in_a_form_is_of_that_form_though_the_machine_has_a_program_tape(page, pegasus):
    pegasus("asm program/examples/primes.peg")
    view(page, "Your program")
    drop(page, {"primes.bin": Path("primes.bin").read_bytes()})
    is_loaded(page, "primes.bin")
    expect(page.locator("#desk-view")).to_be_visible()
    view(page, "Your program")
    flat_out(page)
    press(page, "RUN")
    expect(page.locator("#printout")).to_have_text("987654321")


@served_only
def test_a_program_loaded_in_a_second_tab_leaves_the_first_tabs_editor_alone(page):
    view(page, "Your program")
    open_sample(page, "program", "add-up.peg")
    source = page.locator("#source-text").input_value()
    other = new_tab(page)
    open_sample(other, "program", "primes.peg")
    is_loaded(page, "primes.peg")
    expect(page.locator("#source-text")).to_have_value(source)
    expect(page.locator("#next-order")).to_contain_text("This source is not in the machine")
    reload(page)
    expect(page.locator("#source-text")).to_have_value(source)
