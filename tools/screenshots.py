"""Pictures of the console: .venv/bin/python tools/screenshots.py [FOLDER]

With no folder it makes the README's. With one, it makes every view at both sizes, to look over.
"""

from __future__ import annotations

import sys
from collections.abc import Iterator
from pathlib import Path

from browsing import chromium, console, flat_out, press, view
from playwright.sync_api import Page, ViewportSize

README_PICTURE = Path(__file__).parents[1] / "docs" / "images" / "console.png"


def scenes(page: Page) -> Iterator[str]:
    yield "ready"
    flat_out(page)
    press(page, "RUN")
    page.get_by_text("The job is finished").wait_for()
    yield "desk"
    view(page, "Classroom")
    page.get_by_label("Graph and histograms").check()
    page.locator("#histograms img[src]").wait_for()
    page.locator("#graph img[src]").wait_for()
    yield "charts"
    page.get_by_label("Flowcharts and source").check()
    press(page, "Back a call", 13)
    press(page, "Forward a box", 5)
    page.locator("[data-box=must_wait].lit").wait_for()
    yield "classroom"
    for name in ("Timetable", "Your program"):
        view(page, name)
        yield name.lower().replace(" ", "-")


def main(folder: Path | None) -> None:
    with chromium() as browser:
        for width, height in [(1280, 720), (1920, 1080)][: 2 if folder else 1]:
            with console() as address:
                page = browser.new_page(viewport=ViewportSize(width=width, height=height))
                page.goto(address)
                for scene in scenes(page):
                    page.wait_for_timeout(400)
                    if folder:
                        page.screenshot(path=folder / f"{scene}-{width}.png")
                    elif scene == "classroom":
                        page.screenshot(path=README_PICTURE)
                page.close()


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else None)
