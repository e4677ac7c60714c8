"""A kiosk runs by itself, forgets each visitor, and outlives a failing server."""

from browsing import load_job, press, view
from playwright.sync_api import expect
from visiting import are_set, flip, is_loaded, served_only, without_token

PAPERS_TITLE = "The paper's timetable (a language model's reading)"


def leave_things_about(page):
    view(page, "Your program")
    expect(page.locator("#invitation")).to_be_hidden()
    page.locator("#source-text").fill("0 0 77 ; a visitor was here")
    flip(page, 7)
    view(page, "Timetable")
    page.locator("#timetable-view [name=title]").fill("A visitor's name")
    press(page, "Punch the tapes and load them")


def nothing_remains(page):
    expect(page.locator("#invitation")).to_be_visible()
    expect(page.locator("#printout")).to_contain_text("RUN 1")
    is_loaded(page, PAPERS_TITLE)
    are_set(page)
    expect(page.locator("[name=seed]")).to_have_value("1963")
    typed = "JSON.stringify([localStorage, [...document.querySelectorAll('input, textarea')]"
    assert "visitor" not in page.evaluate(typed + ".map((each) => each.value)])")


def test_a_kiosk_runs_by_itself_and_forgets_its_visitor(page, address):
    load_job(page, seed="5")  # somebody's own work, in the same browser
    page.goto(f"{address}?kiosk=8")
    expect(page.locator("#printout")).to_contain_text("RUN 1")
    with page.expect_event("load"):
        leave_things_about(page)
    nothing_remains(page)


@served_only
def test_a_kiosk_goes_on_while_its_server_answers_503(visit, address):
    home = without_token(address)
    with visit(address, "503") as page:
        page.goto(f"{address}?kiosk=8")
        expect(page.locator("#invitation")).to_be_visible()
        page.route(lambda url: without_token(url) == home, lambda it: it.fulfill(status=503))
        leave_things_about(page)
        nothing_remains(page)
        with page.expect_event("load"):
            page.unroute_all()
        nothing_remains(page)


@served_only
def test_a_kiosk_cannot_be_left_zoomed(page, address):
    def scale_after_a_pinch():
        touch = page.context.new_cdp_session(page)
        touch.send("Emulation.setTouchEmulationEnabled", {"enabled": True, "maxTouchPoints": 2})
        for kind, spread in [("touchStart", 30), *(("touchMove", n) for n in range(40, 200, 10))]:
            fingers = [{"x": 600 + side * spread, "y": 300, "id": 1 + side} for side in (-1, 1)]
            touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": fingers})
        touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
        return page.evaluate("visualViewport.scale")

    assert scale_after_a_pinch() > 1.5  # as anyone may, where it is no kiosk
    page = page.context.new_page()
    page.goto(f"{address}?kiosk")
    expect(page.locator("#invitation")).to_be_visible()
    assert scale_after_a_pinch() == 1
