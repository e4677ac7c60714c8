"""A short visit to the static site in Firefox."""

from browsing import site
from selenium.common import StaleElementReferenceException
from selenium.webdriver import Keys
from selenium.webdriver.common.by import By
from selenium.webdriver.support.wait import WebDriverWait

PAPER = "run tapes/paper-timetable.txt --histograms tapes/paper-histograms.txt --runs 4"
SOURCE = "7 1 40\n16 1 10\n0 0 77"  # punches 7


def test_firefox_loads_runs_steps_shares_and_reloads(firefox_window, site_folder, pegasus):
    def until(condition):
        wait = WebDriverWait(firefox_window, 120, 0.1, [StaleElementReferenceException])
        return wait.until(lambda _: condition())

    def shown(selector):
        found = firefox_window.find_elements
        return until(
            lambda: next((it for it in found(By.CSS_SELECTOR, selector) if it.is_displayed()), None)
        )

    def text(selector):
        return firefox_window.find_element(By.CSS_SELECTOR, selector).get_property("textContent")

    def run():
        shown("#speed").send_keys(Keys.END)
        shown("#run:enabled").click()

    with site(site_folder) as address:
        firefox_window.get(address)
        shown("#run:enabled")
        run()
        until(lambda: "The job is finished" in text("#status"))
        assert text("#printout") == pegasus(PAPER).stdout

        shown("nav a[href='#classroom']").click()
        at_the_end = text("#orders")
        shown("[data-unit=call][data-back]").click()
        until(lambda: text("#orders") != at_the_end)
        until(lambda: "train" in text("#story"))

        shown("nav a[href='#program']").click()
        shown("#source-text").clear()
        shown("#source-text").send_keys(SOURCE)
        shown("[name=share]").click()
        link = shown("#share-link").get_property("value")
        assert link.startswith(f"{address}#share=")

        firefox_window.refresh()
        shown("#run:enabled")
        assert shown("#source-text").get_property("value") == SOURCE

    with site(site_folder) as elsewhere:  # on another port, where no work is saved
        firefox_window.get(link.replace(address, elsewhere))
        shown("#run:enabled")
        assert shown("#source-text").get_property("value") == SOURCE
        run()
        until(lambda: text("#printout") == "7")
