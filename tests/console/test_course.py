"""The course in the page, and changing the 1963 program there."""

import json
import re
from pathlib import Path
from zipfile import ZipFile

import pytest
from browsing import flat_out, press, says, site, view, wait_until_ready
from playwright.sync_api import expect
from transcripts import ROOT, check_commands
from visiting import (
    are_set,
    drop,
    in_sight,
    open_sample,
    own_work,
    reload,
    saved_by,
    served_only,
    share,
)

from pegasus.course.catalogue import all_exercises
from pegasus.course.links import linked_works
from pegasus.reconstruction.program import railway_sources

FILE = "02-departure-time.peg"
ORIGINAL = railway_sources()[FILE]
CHANGED = ORIGINAL.replace("maximum_stop 5 01", "changing_time 5 01")


def editor(page, file=FILE):
    return page.get_by_label(file, exact=True)


def begin(page, name):
    view(page, "Course")
    press(page, (exercise := all_exercises()[name]).title)
    expect(page.locator("#task-title")).to_contain_text(exercise.title)
    return exercise


def run_prints(page, text):
    flat_out(page)
    press(page, "RUN")
    expect(page.locator("#printout")).to_contain_text(text)
    says(page, "The job is finished")


def marked(page, said):
    press(page, "Mark")
    expect(page.locator("#marked")).to_contain_text(said)


def test_a_file_is_changed_run_shared_and_put_back(page):
    view(page, "Timetable")
    open_sample(page, "timetable", "A missed connection")
    view(page, "1963 program")
    expect(page.locator("#changed")).to_be_hidden()
    page.locator("#railway-file").select_option(FILE)
    editor(page).fill(CHANGED)
    run_prints(page, "09.30  09.35")
    for name in ("Desk", "Classroom", "Timetable", "1963 program"):
        view(page, name)
        in_sight(page.get_by_text(f"The 1963 program is changed, in {FILE}."))
    are_set(page, 2)
    press(page, "Check against the model")
    expect(page.locator("#notice")).to_contain_text("09.35 on the emulator and 09.38 in the model")

    link = share(page)
    _, file = saved_by(page, page.get_by_role("button", name="Save as a file"))
    assert (
        linked_works(link, "")[0]["form"]
        == json.loads(file)["form"]
        == {"title": "", FILE: CHANGED}
    )
    reload(page)
    expect(editor(page)).to_have_value(CHANGED)
    press(page, "Go back to the original")
    expect(page.locator("#changed")).to_be_hidden()
    expect(editor(page)).to_have_value(ORIGINAL)
    run_prints(page, "09.30  09.38")

    page.goto(link)
    expect(editor(page)).to_have_value(CHANGED)
    run_prints(page, "09.30  09.35")
    view(page, "1963 program")
    press(page, "Put this file back")
    run_prints(page, "09.30  09.38")
    expect(own_work(page, "railway")).to_have_count(3)


@served_only
def test_an_error_leads_to_its_file_and_the_tour_has_the_original(page):
    drop(page, {"03-running-delay.peg": railway_sources()["03-running-delay.peg"] + "slip 0 60\n"})
    expect(editor(page, "03-running-delay.peg")).to_be_focused()
    page.locator("#railway-file").select_option(FILE)
    view(page, "Timetable")
    press(page, "RUN")
    expect(editor(page, "03-running-delay.peg")).to_be_focused()
    view(page, "Desk")
    press(page, "Take the tour")
    page.get_by_text("1 of 7").wait_for()
    expect(page.locator("#changed")).to_be_hidden()
    expect(own_work(page, "railway")).to_have_count(1)


@served_only
@pytest.mark.journey("served")
def test_a_first_exercise_from_its_task_to_its_tick(page):
    exercise = begin(page, "handswitches")
    in_sight(page.locator("#task-text"))
    expect(page.get_by_text("H3 outranks H2, so test it first")).to_be_hidden()
    page.locator("#data-text").fill("7777")
    marked(page, "It fails case 2")
    press(page, "Open this case")
    says(page, "Ready, at the program's first order")
    are_set(page, 2)
    expect(page.locator("#data-text")).to_have_value("5")
    expect(own_work(page, "program")).to_have_count(2)  # the tape that was typed is kept

    page.locator("#source-text").fill(exercise.solution.text)
    expect(page.locator("#marked")).to_contain_text("Before your last change")
    marked(page, "✓ Passed")
    press(page, "Next exercise")
    expect(page.locator("#task-title")).to_contain_text("Backwards")
    expect(page.locator("#marked")).to_be_hidden()
    reload(page)
    view(page, "Course")
    expect(page.locator("#exercises li:has-text('✓')")).to_have_text([re.compile("handswitches")])
    begin(page, "handswitches")
    expect(page.locator("#source-text")).to_have_value(exercise.solution.text)
    press(page, "Start again")
    expect(page.locator("#source-text")).to_have_value(exercise.start.text)
    expect(own_work(page, "program")).to_have_count(4)
    open_sample(page, "program", "primes.peg")
    expect(page.locator("#task")).to_be_hidden()


def test_a_routine_is_marked_stepped_and_handed_in(page, pegasus):
    exercise = begin(page, "departure-time")
    marked(page, "Hint for this case: Step 1")
    press(page, "Open this case")
    expect(page.locator("[data-box=departure_time].lit")).to_be_visible()
    expect(page.locator("#table tr")).to_have_count(2)
    expect(page.locator("#held")).to_contain_text("→ 1/3")  # the call that is wrong
    in_sight(page.get_by_text("Line 3 should be"))
    view(page, "1963 program")
    press(page, "Open this case")
    expect(page.locator("#classroom-view")).to_be_visible()
    expect(own_work(page, "timetable")).to_have_count(1)
    view(page, "1963 program")
    press(page, "Go back to the original")
    expect(editor(page)).to_be_hidden()  # which is a solution
    begin(page, "departure-time")
    drop(page, {"answer.peg": exercise.solution.text})
    expect(editor(page)).to_have_value(exercise.solution.text)
    marked(page, "✓ Passed")
    Path("answer.txt").write_text(share(page))
    assert "passed" in pegasus("mark departure-time answer.txt").stdout
    assert "it answers 'departure-time'" in pegasus("mark maximum-wait answer.txt", 1).stdout


def test_the_tutor_marks_the_line_and_the_case_opens_there(page):
    exercise = begin(page, "departure-time")
    lines = exercise.solution.text.replace("wait_until 5 62", "wait_until 5 63").split("\n")
    number = next(n for n, line in enumerate(lines, 1) if "wait_until 5 63" in line)
    editor(page).fill("\n".join(lines))
    marked(page, "Not yet. It earns 2 of 4 points.")
    expect(page.locator("#marked .earned")).to_have_count(2)
    in_sight(page.locator("#marked li", has_text="4. The maximum stop"))
    press(page, "Find my fault")
    found = page.locator("#marked .faults li").first
    expect(found).to_contain_text(f"Line {number} is one change from right. Look at its function")
    expect(page.locator(".blamed", has_text="wait_until 5 63")).to_be_in_viewport()
    expect(found).not_to_contain_text("wait_until 5 62")
    found.get_by_role("button", name="Show the order").click()
    expect(found).to_contain_text("wait_until 5 62")
    press(page, "Open this case")
    expect(page.locator("#source .here")).to_contain_text("wait_until 5 63")

    exercise = begin(page, "backwards")
    page.locator("#source-text").fill(exercise.solution.text.replace("DIGITS   70 2", "DIGITS 70"))
    marked(page, "Not yet")
    press(page, "Find my fault")
    expect(found).to_contain_text("Look at its modifier")
    press(page, "Open this case")
    expect(page.locator("#program-view .here")).to_contain_text("DIGITS 70")
    page.locator("#source-text").fill(exercise.solution.text)
    marked(page, "on every case here")
    expect(page.locator("#program-view .blamed")).to_have_count(0)


def test_the_tutor_shows_its_progress_and_can_be_stopped(page):
    begin(page, "train-search")
    text = (ROOT / "tests/course/second_answers/train-search.peg").read_text("utf-8")
    editor(page, "01-train-search.peg").fill(re.sub(r"(?m)^ +(4 6 00|32 5 52)$", "", text))
    marked(page, "Not yet")
    press(page, "Find my fault")
    page.wait_for_function("() => document.getElementById('search-progress').value > 0")
    press(page, "Stop looking")
    expect(page.locator("#marked")).to_contain_text("The tutor was stopped.")
    expect(page.locator("#marked")).to_contain_text("It earns 1 of 4 points.")
    expect(page.locator("#searching")).to_be_hidden()


@pytest.mark.posix
def test_the_manual_on_setting_an_exercise(pegasus, visit, site_folder):
    """It builds a site of its own, and asks for the usual one only to be skipped without npm."""
    section = (ROOT / "docs/course.md").read_text("utf-8").split("## Set an exercise")[1]
    copying, rest = section.split("Keep its `start.peg`")
    building, marking = rest.split("Each student sends")
    check_commands(copying)
    for file, text in re.findall(r"(?ms)^`(\S+)`:\n\n```\w+\n(.*?)^```", building):
        Path(file).write_text(text)
    check_commands(building)
    with ZipFile(next(Path("class-site").rglob("packages.zip"))) as packages:
        texts = [packages.read(name) for name in packages.namelist() if "/data/" in name]
    assert any(b"Double a digit" in each for each in texts)
    assert not any(b"16 1 00" in each and b" 1 1 01" in each for each in texts)

    with site(Path("class-site").resolve()) as address, visit(address) as page:
        wait_until_ready(page)
        view(page, "Course")
        press(page, "Double a digit")
        expect(page.locator("#task-text")).to_contain_text("Punch twice that digit")
        marked(page, "expected  '6'")
        page.locator("#source-text").fill("16 5 00\n1 5 52\n16 5 10\n0 0 77")
        marked(page, "✓ Passed")
        Path("handed-in").mkdir()
        Path("handed-in/student-1.txt").write_text(f"My answer is at {share(page)}.\n")
    check_commands(marking)
