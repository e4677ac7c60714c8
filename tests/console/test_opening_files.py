"""The page reads a file as the commands do, puts it in its box, and tells all that they do."""

import json
import re
from pathlib import Path
from zipfile import ZipFile

import pytest
from browsing import SIZES, finish, flat_out, load_job, press, says, view
from playwright.sync_api import expect
from saving import workbook
from visiting import (
    TWO_CALLS,
    VIEWS,
    are_set,
    choose,
    choose_file,
    drop,
    flip,
    in_sight,
    is_loaded,
    new_tab,
    open_sample,
    own_work,
    saved_by,
    served_only,
)

HEADER = ["train", "station", "arrival", "departure"]
ISLAND = [HEADER, ["Flyer", "Ryde", None, "10.00"], ["Flyer", "Newport, IoW", "10.30"]]
GRID = ",Plzeň,Zdice,Cove\nFlyer,9:00,9:20,9:45\nGoods,10:00,10:30,11:10\n"
TRAINS, STATIONS = "A train, with stations across the top", "A station, with trains across the top"


def causes(stderr):
    """Return what a command said of a file, less its name and line."""
    return re.findall(r"(?m)\.(?:xlsx|csv)(?::\d+)?: (?:warning: |error: )?(.*)$", stderr)


def tells(page, kind, said):
    assert said
    expect(page.locator(f"#message .{kind}")).to_have_text(
        [re.compile(f": {re.escape(cause)}$") for cause in said]
    )


def test_a_workbooks_warnings_are_the_commands_and_stay_through_a_run(page, pegasus):
    rows = [[*HEADER, "platform"], [*ISLAND[1], 2], [*ISLAND[2], None, 1]]
    Path("line.xlsx").write_bytes(workbook(rows))
    page.get_by_label("Load a tape").set_input_files("line.xlsx")
    is_loaded(page, "line.xlsx")
    finish(page)
    said = causes(pegasus("run line.xlsx").stderr)
    assert len(said) == 1
    tells(page, "warning", said)


def test_all_of_a_workbooks_errors_are_shown(page, pegasus):
    rows = [HEADER, *([n, 1, None, "09.75"] for n in range(1, 5))]
    Path("bad.xlsx").write_bytes(workbook(rows))
    drop(page, {"bad.xlsx": Path("bad.xlsx").read_bytes()})
    said = causes(pegasus("run bad.xlsx", 2).stderr)
    assert len(said) == 4
    tells(page, "error", said)
    expect(page.locator("#message .error").last).to_contain_text("Error in bad.xlsx, line 5")


def read_as(page, code_page):
    page.get_by_label("Read it as").select_option(code_page)
    page.locator(".question", has_text="Read it as").get_by_role("button").click()


def test_a_code_page_and_then_the_rows_are_asked_for_and_nothing_misread_is_kept(page):
    drop(page, {"delays.txt": "1 Flyer Zdice 7", "cz.csv": GRID.encode("cp1250")})
    expect(page.locator("#message")).to_contain_text("this is not UTF-8 text")
    expect(page.locator("#delays-text")).not_to_have_value(re.compile("Flyer"))
    read_as(page, "cp1252")
    expect(page.locator("#timetable-text")).to_have_value(GRID.replace("ň", "ò"))
    press(page, TRAINS)
    expect(page.locator("#legend")).to_contain_text("Stations: 01 Plzeò")
    expect(page.locator("#message")).to_contain_text("“delays.txt” has been read as a delay tape")
    read_as(page, "cp1250")
    expect(page.locator("#legend")).to_contain_text("Stations: 01 Plzeň")
    expect(page.locator("#delays-text")).to_have_value("1 Flyer Zdice 7")
    expect(own_work(page, "timetable")).to_have_count(1)


def test_the_sheets_and_then_the_rows_are_answered_by_keyboard(page):
    def add_sheets(book):
        for title in ("<b>Up", "Old"):
            sheet = book.create_sheet(title)
            for line in GRID.splitlines():
                sheet.append(line.split(","))

    drop(page, {"line.xlsx": workbook(ISLAND, add_sheets)})
    for question, keys in (("<b>Up", "Tab Tab Space Tab Tab Enter"), ("each row", "Tab Tab Enter")):
        expect(page.get_by_role("group").filter(has_text=question)).to_be_focused()
        for key in keys.split():
            page.keyboard.press(key)
    expect(page.locator("#legend p").first).to_have_text("Trains: 01 Plzeň, 02 Zdice, 03 Cove.")
    expect(page.locator("#run")).to_be_focused()
    expect(own_work(page, "timetable")).to_have_count(1)


@served_only
def test_settling_the_rows_loses_nothing_that_was_typed(page):
    drop(page, {"line.csv": GRID})
    expect(page.locator(".question:focus")).to_be_visible()
    page.locator("[name=seed]").fill("77")
    press(page, TRAINS)
    is_loaded(page, "line.csv")
    expect(page.locator("[name=seed]")).to_have_value("77")
    expect(own_work(page, "timetable")).to_have_count(1)

    view(page, "Timetable")
    page.locator("#timetable-text").fill(typed := GRID.replace("Goods", "Mail"))
    press(page, TRAINS)
    expect(page.locator("#legend")).to_contain_text("02 Mail")
    view(page, "Timetable")
    choose(page, "timetable", value=own_work(page, "timetable").last.get_attribute("value"))
    expect(page.locator("#timetable-text")).to_have_value(typed)


@served_only
def test_a_file_in_the_wrong_box_is_moved_and_the_work_that_was_in_view_comes_back(page):
    load_job(page, timetable=TWO_CALLS, histograms="", delays="1 1 2 5", title="Delays at Ash")
    flip(page, 3)
    drop(page, {"calls.txt": "1 2\n"})
    page.get_by_label("Or take it as").select_option("histograms")
    press(page, "Open it")
    expect(page.locator("#histograms-text")).to_have_value("1 2\n")
    expect(page.locator("#timetable-text")).to_have_value(TWO_CALLS)
    expect(page.locator("#delays-text")).to_have_value("1 1 2 5")
    expect(own_work(page, "timetable")).to_have_count(1)
    are_set(page, 3)
    name, _ = saved_by(page, page.get_by_label("Save a timetable alone"))
    assert name == "Delays at Ash timetable.txt"  # so that it does not come back as delays


def released_work():
    with ZipFile(Path(__file__).parents[1] / "released" / "35bacf7.zip") as kept:
        return json.loads(kept.read("browser.json"))


@served_only
def test_a_snapshot_of_doubtful_text_is_restored_once_that_is_settled(page):
    stored = released_work()["doubtful"]["sides"]
    drop(page, {"old.json": stored["snapshot"]})
    expect(page.locator("#message")).to_contain_text("Settle it, and then open the snapshot again")
    press(page, STATIONS)  # as that release guessed
    expect(page.locator("#legend")).to_contain_text("Stations: 01 Flyer, 02 Goods")
    printed = finish(page)
    drop(page, {"old.json": stored["snapshot"]})
    expect(page.locator("#orders")).to_have_text("0 orders")
    expect(page.locator("#legend")).to_contain_text("Stations: 01 Flyer, 02 Goods")
    assert finish(page) == printed
    expect(own_work(page, "timetable")).to_have_count(2)  # the grid, and the list


@served_only
def test_doubtful_text_that_a_release_stored_opens_as_it_is_and_is_not_run(page, address):
    work = released_work()

    def holds(page, text, edit):
        expect(page.locator("#timetable-text")).to_have_value(text)
        view(page, "Timetable")
        press(page, "RUN")
        expect(page.locator("#timetable-view .error")).to_contain_text(edit)
        choose(page, "timetable", value="new")
        expect(page.locator("#timetable-text")).to_have_value("")

    for name, edit in (("sides", "Train\\Station in the corner"), ("direction", "direction")):
        stored = work["doubtful"][name]
        page.evaluate("items => Object.assign(localStorage, items) && null", stored["storage"])
        holds(later := new_tab(page, address), stored["text"], edit)
        later.close()
        page.goto(address + stored["link"])
        holds(page, stored["text"], edit)
        for kind in ("file", "snapshot"):
            drop(page, {"work.json": stored[kind]})
            expect(page.locator("#timetable-text")).to_have_value(stored["text"])
            expect(page.locator("#message")).to_contain_text("cannot be loaded")
            expect(page.locator("#title")).to_contain_text("The paper's timetable")
            holds(page, stored["text"], edit)
    for file, names in work["files"].items():
        drop(page, {"work.json": file})
        for name in names:
            expect(page.locator(f"[name={name}]")).to_have_value(work["typed"][name])


def test_workbooks_of_histograms_and_delays_keep_a_name_with_a_comma(page, pegasus):
    files = {
        "calls.xlsx": [["train", "station"], ["Flyer", "Newport, IoW"]],
        "late.xlsx": [["run", "train", "station", "minutes"], [1, "Flyer", "Newport, IoW", 7]],
        "line.xlsx": ISLAND,
    }
    drop(page, {"line.xlsx": workbook(ISLAND)})
    is_loaded(page, "line.xlsx")
    view(page, "Timetable")
    page.locator("[name=runs]").fill("1")
    drop(page, {"calls.xlsx": workbook(files["calls.xlsx"])}, "#histograms-text")
    choose_file(page.get_by_label("Open a delay tape"), "late.xlsx", workbook(files["late.xlsx"]))
    are_set(page, 3)
    printed = finish(page)
    assert "10.37" in printed
    assert re.search(r"5-8 +1\n", printed)


def test_a_delay_file_dropped_on_its_box_is_used(page, pegasus):
    view(page, "Timetable")
    Path("late.csv").write_text("run,train,station,minutes\n1,11,22,30\n")
    drop(page, {"late.csv": Path("late.csv").read_text()}, "#delays-text")
    line = "run tapes/paper-timetable.txt --histograms tapes/paper-histograms.txt --runs 4"
    assert finish(page) == pegasus(f"{line} --delays late.csv").stdout


def test_files_dropped_together_are_all_read_whatever_their_order(page, pegasus):
    names = ("two-stations-histogram.txt", "two-stations.txt")
    drop(page, {name: Path("tapes", name).read_text() for name in names})
    expect(page.get_by_role("alert")).to_have_text(
        [
            "“two-stations.txt” has been read as a timetable.",
            "“two-stations-histogram.txt” has been read as a histogram list.",
        ]
    )
    line = f"run tapes/{names[1]} --histograms tapes/{names[0]} --runs 4"
    assert finish(page) == pegasus(line).stdout


def test_load_a_tape_puts_each_kind_of_file_where_it_belongs(page, pegasus):
    button = page.get_by_label("Load a tape")
    view(page, "Your program")
    open_sample(page, "program", "add-up.peg")
    flat_out(page)
    press(page, "RUN")
    says(page, "The program has stopped")
    view(page, "Desk")
    choose_file(button, "figures.txt", "1 2\n*\n")
    expect(page.locator("#data-text")).to_have_value("1 2\n*\n")
    expect(page.locator("#message")).to_contain_text("has been read as a data tape")

    view(page, "Desk")
    choose_file(button, "mine.csv", TWO_CALLS)
    is_loaded(page, "mine.csv")
    flip(page, 1)
    choose_file(button, "histograms.txt", "1 2\n")
    expect(page.locator("#message")).to_contain_text("as a histogram list. H1 is set, so it is not")
    are_set(page, 1)
    for name, text in (("timetable", TWO_CALLS), ("histograms", "1 2\n"), ("data", "1 2\n*\n")):
        expect(page.locator(f"[name={name}]")).to_have_value(text)


def test_deleting_a_train_costs_only_its_histograms_and_is_told_in_every_view(page, pegasus):
    text = re.sub(r"(?m)^17 .*\n", "", Path("tapes/paper-timetable.txt").read_text())
    text = text.replace("00.39 17", "00.39 00")
    load_job(page, timetable=text, delays="")
    printed = finish(page)
    assert ("16 20" in printed.split("STATION")[1], "17 21" in printed) == (True, False)
    for name in VIEWS:
        view(page, name)
        warning = page.locator(".warning:visible")
        expect(warning).to_contain_text(re.compile("histograms, line 10: .* has no train 17"))
        in_sight(warning)
    warning.click()
    expect(page.locator("#histograms-text")).to_be_focused()


@served_only
@pytest.mark.parametrize(("width", "height"), SIZES)
def test_an_error_and_a_verdict_are_in_sight_at_every_size(page, width, height):
    page.set_viewport_size({"width": width, "height": height})
    load_job(page, timetable="1 1 --.-- 09.00+\n1 2 10.06+ --.--", histograms="", delays="")
    flip(page, 2)
    flat_out(page)
    press(page, "RUN")
    says(page, "That is the latest time")  # a long status
    press(page, "Check against the model")
    expect(page.locator("#notice")).to_contain_text("stops there too")
    in_sight(page.locator("#notice p"))
    for name, box in (("Timetable", "timetable"), ("Your program", "source")) * 2:
        view(page, name)
        page.locator(f"#{box}-text").fill("1 1 --.-- 09.75")
        press(page, "RUN")
        expect(page.locator(f"#{box}-text")).to_be_focused()
        in_sight(page.locator(".error:visible", has_text=f"Error in the {box}").last)


def test_a_timetable_too_large_for_the_machine_gets_advice_that_a_browser_can_follow(page):
    text = "".join(f"{n} 1 --.-- 10.00\n{n} 2 10.10 --.--\n" for n in range(1, 41))
    drop(page, {"big.txt": text})
    error = page.locator("#timetable-view .problems button")
    expect(error).to_contain_text(re.compile("40 trains.*31 trains, 31 stations.*Delete trains"))
    expect(error).not_to_contain_text(re.compile("--|import-gtfs"))
    expect(page.locator("#title")).to_contain_text("The paper's timetable")
