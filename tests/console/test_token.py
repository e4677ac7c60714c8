"""The page and the served console's token."""

from contextlib import ExitStack
from urllib.parse import urlsplit

from browsing import console, finish, view, wait_until_ready
from playwright.sync_api import expect
from visiting import download, new_tab, reload, saved_by, served_only, share, without_token

REFUSED = "WebSocket|403"
ADVICE = "Open the whole address that “pegasus console” printed"


@served_only
def test_a_page_without_it_says_what_to_do_and_goes_on_once_that_is_done(visit, address):
    with visit(without_token(address), REFUSED) as page:
        expect(page.locator("#loading")).to_contain_text(ADVICE)
        expect(page.locator("#run")).to_be_disabled()
        printed = new_tab(page, f"{address}#course")
        reload(printed)
        expect(printed.locator("#course-view")).to_be_visible()
        wait_until_ready(page)
        reload(new_tab(page, f"{without_token(address)}?token=yesterdays"))


@served_only
def test_it_is_in_no_link_file_cookie_or_referer(visit, address):
    token, requests = address.partition("token=")[2], []
    with visit(address) as page:
        page.on("request", lambda request: requests.append(request))
        reload(page)
        finish(page)
        snapshot = download(page, "snapshot").decode()
        view(page, "Timetable")
        _, file = saved_by(page, page.get_by_role("button", name="Save as a file"))
        referers = [request.header_value("referer") or "" for request in requests]
        assert any(referers)
        assert token not in "".join([share(page), file.decode(), snapshot, *referers])
        assert page.context.cookies() == []


@served_only
def test_the_printed_address_is_enough_where_there_is_no_storage(page):
    page.add_init_script("Object.defineProperty(window, 'localStorage', { get() { throw 0 } })")
    reload(page)
    assert "RUN 1" in finish(page)


def test_two_consoles_in_one_browser_each_have_their_own(browser):
    with ExitStack() as running, browser.new_context() as tabs:
        addresses = [running.enter_context(console()) for _ in range(2)]
        assert len({urlsplit(each).query for each in addresses}) == 2
        page = tabs.new_page()
        for address in (*addresses, *map(without_token, addresses)):
            page.goto(address)
            wait_until_ready(page)
        assert "RUN 1" in finish(page)
