"""A program of one's own: in the page, and what is said of each order."""

import re

import pytest
from browsing import flat_out, orders, press, says, view
from playwright.sync_api import expect
from visiting import flip, in_sight, open_sample, served_only

from pegasus.computer.machine.orders import FUNCTIONS
from pegasus.console.desk import Desk
from pegasus.console.status import status
from pegasus.console.workbench import workbench

TEN_ORDERS = """\
        16 1 00     ; read a digit
         0 2 40
again:   1 2 01     ; add up to it
         1 1 43
     again 1 61
     total 2 10
        16 2 10
        14 3 40
        16 3 10
         0 0 77
total:  +0
"""


@pytest.mark.journey("served")
def test_a_first_program_is_typed_mended_stepped_and_run_on_one_screen(page):
    def shows(selector, text):
        expect(page.locator(selector)).to_contain_text(text)

    view(page, "Your program")
    source = page.locator("#source-text")
    source.fill(TEN_ORDERS.replace("again 1", "agian 1"))
    shows("#program-view .wrong", "agian 1 61'agian' is not defined")
    shows("#next-order", "Mend line 5 of the source: 'agian' is not defined")
    expect(source).to_be_focused()
    source.fill(TEN_ORDERS)
    expect(page.locator("#program-view .problems button")).to_have_count(0)
    page.locator("#data-text").fill("3")

    press(page, "Step")
    shows("#program-view .here", "read a digit")
    shows("#next-order", "Set X1 to the next character on the tape. X1 will go from 0 to 3.")
    shows("#bench-reader-note", "data, 0% read")
    expect(page.locator("#step-back")).to_be_disabled()
    page.keyboard.press("F8")
    shows("#accumulators .changed", "X13 was 0")

    page.locator("#program-view .main .copy > div").nth(5).click(position={"x": 15, "y": 8})
    press(page, "RUN")
    says(page, "At the breakpoint on line 6")
    press(page, "Step")
    shows("#store .changed", "0.56 was 0")
    page.get_by_label("Show words").select_option("orders")
    shows("#store .changed", "0 0 00 6")
    press(page, "Step back")
    shows("#next-order", "Set register 0.5 (total) to X2")

    source.press("Control+Home")
    source.press("Enter")  # the breakpoint moves with its line
    press(page, "RUN")
    says(page, "At the breakpoint on line 7")
    shows("#program-view .breakpoint", "total 2 10")
    press(page, "RUN")
    says(page, "The program has stopped")
    expect(page.locator("#program-view #printout")).to_have_text("6")

    shows("#next-order", "The program has ended")
    expect(page.locator("#step")).to_be_disabled()
    press(page, "RUN")
    says(page, "At the breakpoint on line 7")

    press(page, "Reference card")
    expect(page.locator("#order-code th")).to_have_text(
        [f"{code:02o}" for code in sorted(FUNCTIONS)]
    )


def test_a_held_f8_stops_at_each_end_of_the_program(page):
    def hold(key):  # a key repeats faster than the machine answers
        page.evaluate(
            """(shiftKey) => {
              for (let n = 0; n < 12; n++)
                dispatchEvent(new KeyboardEvent("keydown", { key: "F8", shiftKey, repeat: true }));
            }""",
            key == "Shift+F8",
        )
        flip(page, 19)  # which goes behind them all

    view(page, "Your program")
    page.locator("#source-text").fill("5 1 40\n16 1 10\n0 0 77\n")
    press(page, "Step")
    says(page, "Ready, at the program's first order")
    first = orders(page)
    hold("F8")
    says(page, "The program has stopped at a stop order, on line 3.")
    assert orders(page) == first + 3
    hold("Shift+F8")
    says(page, "Ready, at the program's first order")
    assert orders(page) == first


@served_only
def test_the_data_tape_and_a_table_of_primes_can_be_read_beside_the_card(page):
    page.set_viewport_size({"width": 1280, "height": 800})
    view(page, "Your program")
    open_sample(page, "program", "primes.peg")
    flat_out(page)
    press(page, "RUN")
    says(page, "The program has stopped")
    press(page, "Reference card")
    in_sight(page.locator("#data-text"))
    rows, size = page.locator("#printout span").evaluate(
        """(it) => {
          const { lineHeight, fontSize } = getComputedStyle(it);
          return [Math.round(it.offsetHeight / parseFloat(lineHeight)), parseFloat(fontSize)];
        }"""
    )
    assert rows == len(page.locator("#printout").text_content().splitlines())  # so none wraps
    assert size >= 11


def after(source, steps=0):
    desk = Desk()
    desk.load("program", {"source": source})
    for _ in range(steps):
        desk.step("order", False)
    return workbench(desk)


@pytest.mark.parametrize(
    ("source", "steps", "sentence"),
    [
        ("5 1 42\n0 0 77", 0, "Set X1 to −5. X1 will go from 0 to -5."),
        ("32 1 02\n0 0 77", 0, "The overflow will be set."),
        ("16 1 00", 0, "It will wait, for there is no tape left to read."),
        ("13 1 40\n16 1 10", 1, "Punch a character from X1. That is a line feed."),
        ("a: a 0 60", 0, "Jump to a (line 1). It will jump."),
        ("a: a 1 61", 0, "Jump to a (line 1) if X1 is not 0. It will not jump."),
        (
            "35 2 00\nt 1 00 2\nt: +4\n+9",
            1,
            "X2 is 1. Set X1 to register 0.2. X1 will go from 0 to 9",
        ),
        ("32 1 02\n100 71", 1, "Set drum word B12.4 to X1. The machine will stop instead"),
        ("0 1 72", 0, "Set block U1 to drum block 0."),
        (".stop\n1 1 40", 0, "First comes an optional stop. Set X1 to 1."),
        ("1 1 40", 1, "Do nothing."),
        ("1 1 40", 2, "The program has run past its last order."),
        ("1 1 40\n+0\n0 0 77", 2, "This word is data, but the program has come to it"),
        ("1 1 40\n+5", 2, "This word is a number. The program has run past its last order."),
    ],
)
def test_what_the_next_order_does(source, steps, sentence):
    assert sentence in after(source, steps)["sentence"]


def status_after_running(source):
    desk = Desk()
    desk.load("program", {"source": source})
    desk.run()
    while desk.busy:
        desk.tick(1)
    return status(desk)["text"]


@pytest.mark.parametrize(
    "source",
    ["1 1 41\n", "1 1 41\n" * 2, "1 1 41\n" * 16, "1 1 41\n" * 96, "1 1 41\n+5\n", "3.0 0 60\n"],
    ids=["one order", "a pair", "a full block", "a full store", "a number", "a jump"],
)
def test_running_past_the_last_order_is_called_that(source):
    assert "run past its last order" in status_after_running(source)


def test_an_optional_stop_of_the_programs_own_keeps_its_advice():
    source = "1 1 40\n2 1 40\n.stop\n3 1 40\n0 0 77"
    assert status_after_running(source) == "An optional stop. Press RUN to go on."


def test_no_order_is_left_in_the_manuals_notation():
    for code in FUNCTIONS:
        sentence = after(f"3 2 {code:02o}")["sentence"]
        assert not re.search(r"\b([xnpqNX]|pq|xq)\b|' =", sentence), sentence


def test_it_stops_at_the_first_order_wherever_that_is():
    shown = after(".enter go\n.routine far U3-U4 at 40\n+1\n0 0 77\ngo: 7 1 40\n0 0 77")
    assert shown["next"] == {"word": 25, "half": 1}
    assert [word["was"] for word in shown["store"] + shown["accumulators"]] == [None] * 56


@pytest.mark.parametrize(
    ("source", "steps", "ended"),
    [
        ("5 1 40\n0 0 77\ntotal: +6", 2, True),
        ("5 1 40\n0 0 77\ntotal: -6", 2, True),
        ("0 0 77\ntotal: +6", 1, True),
        ("5 1 40\n0 0 77\n1 1 41\n0 0 77", 2, False),
        ("0 0 77\n1 1 41\n0 0 77", 1, False),
    ],
)
def test_a_number_after_the_stop_is_not_the_next_order(source, steps, ended):
    shown = after(source, steps)
    assert (shown["ended"], shown["next"] is None) == (ended, ended)


def test_run_heeds_a_breakpoint_on_the_first_order_once():
    desk = Desk()
    desk.load("program", {"source": "5 1 40\n0 0 77"})
    desk.set_breakpoints([1])
    desk.run()
    assert status(desk)["text"] == "At the breakpoint on line 1."
    desk.run()
    assert desk.running
