"""What a visitor does to the console's page, and looks for in it."""

import base64
import json
import zlib
from pathlib import Path

import pytest
from browsing import wait_until_ready
from playwright.sync_api import expect

PAPER = "tapes/paper-timetable.txt --histograms tapes/paper-histograms.txt"
VIEWS = ("Desk", "Classroom", "Timetable", "1963 program", "Your program", "Course")
TWO_CALLS = "1 1 --.-- 10.00\n1 2 10.30 --.--\n"

served_only = pytest.mark.parametrize("front", ["served"])


def switch(page, number):
    return page.locator("#switches [role=switch]").nth(number)


def flip(page, number):
    was = switch(page, number).get_attribute("aria-checked") == "true"
    switch(page, number).click()
    expect(switch(page, number)).to_be_checked(checked=not was)


def are_set(page, *numbers):
    names = [f"H{number}" if number < 4 else str(number) for number in numbers]
    expect(page.locator("#switches label:has([aria-checked=true]) > span")).to_have_text(names)


def until(page, function, argument=None):
    """Playwright's wait_for_function may call eval, which the page's content policy forbids."""
    for _ in range(600):
        if page.evaluate(function, argument):
            return
        page.wait_for_timeout(100)
    pytest.fail(f"never true of {argument}: {function}")


def saved_by(page, control):
    """Press a control, and return the name and contents of the file that it saves."""
    with page.expect_download() as started:
        control.click()
    return started.value.suggested_filename, Path(started.value.path()).read_bytes()


def download(page, name):
    return saved_by(page, page.get_by_role("link", name=name, exact=True))[1]


def drop(page, files, on="main"):
    """Drop files, given as texts or bytes by their names."""
    listed = [[name, [*(it.encode() if isinstance(it, str) else it)]] for name, it in files.items()]
    transfer = page.evaluate_handle(
        """(files) => {
          const transfer = new DataTransfer();
          for (const [name, bytes] of files)
            transfer.items.add(new File([new Uint8Array(bytes)], name));
          return transfer;
        }""",
        listed,
    )
    page.dispatch_event(on, "drop", {"dataTransfer": transfer})


def choose_file(control, name, data):
    data = data.encode() if isinstance(data, str) else data
    control.set_input_files({"name": name, "mimeType": "text/plain", "buffer": data})


def own_work(page, form):
    return page.locator(f"#{form}-view optgroup[label='Your work'] option")


def choose(page, form, **choice):
    page.locator(f"#{form}-view [name=sample]").select_option(**choice)


def open_sample(page, form, title):
    choose(page, form, label=title)
    is_loaded(page, title)


def is_loaded(page, title):
    expect(page.locator("#title")).to_have_text(title)


def share(page):
    page.get_by_role("button", name="Share…").click()
    expect(page.locator("#share")).to_be_visible()
    address = page.get_by_label("The link").input_value()
    page.locator("#share").get_by_role("button", name="Close").click()
    return address


def link(value, version=1):
    """Return a link's fragment, as docs/saved-work.md describes it."""
    data = zlib.compress(json.dumps(value).encode())
    return f"#share={version}.{base64.urlsafe_b64encode(data).decode().rstrip('=')}"


def without_token(address):
    return address.partition("?")[0]


def new_tab(page, address=None):
    other = page.context.new_page()
    other.goto(address or page.url)
    wait_until_ready(other)
    return other


def reload(page):
    page.reload()
    wait_until_ready(page)


_UNCOVERED = """(each) => {
  const { left, right, top, bottom } = each.getBoundingClientRect();
  const at = (y) => document.elementFromPoint((left + right) / 2, y);
  return [top + 3, bottom - 3].every((y) => each.contains(at(y)));
}"""


def in_sight(locator):
    """Assert that it is on the screen with no scrolling, and that nothing lies over it."""
    expect(locator).to_be_in_viewport(ratio=0.98)
    assert locator.evaluate(_UNCOVERED)
