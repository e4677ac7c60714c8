"""Pictures of the console: .venv/bin/python tools/screenshots.py [FOLDER]

With no folder it makes the manual's. With one, it makes every view at each size, to look over.
"""

from __future__ import annotations

import sys
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from browsing import SIZES, chromium, console, finish, press, view, wait_until_ready
from playwright.sync_api import Page, ViewportSize

import pegasus
from pegasus.shipped import TAPES

IMAGES = Path(__file__).parents[1] / "docs" / "images"
IN_THE_MANUAL = {
    "class": "class.png",
    "course": "course.png",
    "classroom": "console.png",
    "tour": "tour.png",
    "workbench": "workbench.png",
}


def scenes(page: Page) -> Iterator[str]:
    yield "ready"
    finish(page)
    yield "desk"
    view(page, "Classroom")
    page.get_by_label("Graph and histograms").check()
    page.locator("#histograms img[src]").wait_for()
    page.locator("#graph img[src]").wait_for()
    yield "charts"
    page.get_by_label("Flowcharts and source").check()
    press(page, "Back a call", 13)
    press(page, "Forward a box", 5)
    page.locator("[data-box=must_wait].lit").wait_for(state="attached")
    yield "classroom"
    view(page, "Timetable")
    yield "timetable"

    view(page, "Desk")
    press(page, "Take the tour")
    for stop in range(1, 6):
        page.get_by_text(f"{stop} of 7").wait_for()
        page.locator("#tour-next").click()
    page.get_by_text("6 of 7").wait_for()
    press(page, "train 16")
    page.locator("#tour-answer:not(:empty)").wait_for()
    yield "tour"
    press(page, "End the tour")

    view(page, "Your program")
    press(page, "Step")
    page.locator(".copy .here").wait_for()
    press(page, "Step", 6)
    yield "workbench"
    press(page, "Reference card")
    source = page.locator("#source-text")
    source.fill(source.input_value().replace("again 1 61", "agian 1 61"))
    page.locator(".copy .wrong").wait_for()
    yield "card"

    view(page, "Course")
    yield "exercises"
    press(page, "Count up: a loop")
    press(page, "Reference card")
    yield "task"
    view(page, "Course")
    press(page, "The Departure Time Routine")
    answer = page.get_by_label("02-departure-time.peg", exact=True)
    first_step = "5 1 00", "compulsory_stop 1 01", "7 1 03", "provisional 1 62", "1 7 01"
    typed = "".join(f"{order:>29}\n" for order in first_step)
    answer.fill(answer.input_value().replace("\nprovisional:", f"{typed}provisional:"))
    press(page, "Mark")
    press(page, "Find my fault")
    page.locator("#marked .faults").wait_for()
    yield "course"
    view(page, "Course")
    yield "exercises"
    press(page, "Hand in…")
    yield "hand-in"
    with TemporaryDirectory() as folder:
        exercises, sample = ["count-up", "departure-time"], TAPES / "class"
        pegasus.grade(sample / "download", exercises, worksheet=sample / "worksheet.csv").write(
            folder
        )
        page.goto(Path(folder, "class.html").as_uri())
        yield "class"


def main(folder: Path | None) -> None:
    with chromium() as browser:
        for width, height in SIZES if folder else SIZES[:1]:
            with console() as address:
                page = browser.new_page(viewport=ViewportSize(width=width, height=height))
                page.goto(address)
                wait_until_ready(page)
                for scene in scenes(page):
                    page.wait_for_timeout(700)
                    if folder:
                        page.evaluate("scrollTo(0, 0)")
                        page.screenshot(path=folder / f"{scene}-{width}.png", full_page=True)
                    elif scene in IN_THE_MANUAL:
                        page.screenshot(path=IMAGES / IN_THE_MANUAL[scene])
                page.close()


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else None)
