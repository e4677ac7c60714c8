"""The page reads a file as the commands do, puts it in its box, and tells all that they do."""

import re
from pathlib import Path

import pytest
from browsing import SIZES, finish, flat_out, load_job, press, says, view
from playwright.sync_api import expect
from saving import workbook
from visiting import (
    TWO_CALLS,
    VIEWS,
    are_set,
    choose_file,
    drop,
    flip,
    in_sight,
    is_loaded,
    open_sample,
    own_work,
    served_only,
)

HEADER = ["train", "station", "arrival", "departure"]
ISLAND = [HEADER, ["Flyer", "Ryde", None, "10.00"], ["Flyer", "Newport, IoW", "10.30"]]


def causes(stderr):
    """Return what a command said of a file, less its name and line."""
    return re.findall(r"(?m)\.(?:xlsx|csv)(?::\d+)?: (?:warning: |error: )?(.*)$", stderr)


def tells(page, kind, said):
    assert said
    expect(page.locator(f"#message .{kind}")).to_have_text(
        [re.compile(f": {re.escape(cause)}$") for cause in said]
    )


def test_a_workbooks_warnings_are_the_commands_and_stay_through_a_run(page, pegasus):
    def hide(book):
        book.active.row_dimensions[3].hidden = True
        book.create_sheet("Sundays").append(["No service"])

    Path("line.xlsx").write_bytes(workbook(ISLAND, hide))
    page.get_by_label("Load a tape").set_input_files("line.xlsx")
    is_loaded(page, "line.xlsx")
    finish(page)
    said = causes(pegasus("run line.xlsx").stderr)
    assert len(said) == 2
    tells(page, "warning", said)


def test_all_of_a_workbooks_errors_are_shown(page, pegasus):
    rows = [HEADER, *([n, 1, None, "09.75"] for n in range(1, 5))]
    Path("bad.xlsx").write_bytes(workbook(rows))
    drop(page, {"bad.xlsx": Path("bad.xlsx").read_bytes()})
    said = causes(pegasus("run bad.xlsx", 2).stderr)
    assert len(said) == 4
    tells(page, "error", said)
    expect(page.locator("#message .error").last).to_contain_text("Error in bad.xlsx, line 5")


def test_a_doubtful_encoding_is_told_and_can_be_chosen(page):
    drop(page, {"cz.csv": "1,Plzeň,,9:00\n1,Zdice,9:40,\n".encode("cp1250")})
    message = page.locator("#message")
    expect(message).to_contain_text("For 'Plzeň' (Central European), choose cp1250")
    expect(message).not_to_contain_text("--encoding")
    page.get_by_label("Read it as").select_option("cp1250")
    expect(page.locator("#legend")).to_contain_text("Plzeň")
    expect(message).not_to_contain_text("Warning")
    view(page, "Timetable")
    expect(own_work(page, "timetable")).to_have_count(1)  # the misreading is not left behind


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
    choose_file(button, "mine.txt", TWO_CALLS)
    is_loaded(page, "mine.txt")
    flip(page, 1)
    choose_file(button, "calls.txt", "1 2\n")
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
