"""Nothing typed is overwritten or lost: by a key, a link, another tab or a file."""

import json
import random
import re

import pytest
from browsing import finish, press, view
from playwright.sync_api import expect
from visiting import (
    TWO_CALLS,
    are_set,
    choose,
    choose_file,
    drop,
    flip,
    is_loaded,
    link,
    new_tab,
    open_sample,
    own_work,
    reload,
    saved_by,
    served_only,
    share,
    until,
)

FIELDS = ":is(#timetable-view, #program-view) :is(textarea, [inputmode])"
FOUR_RUNS = "The paper's four runs (a language model's reading)"


@pytest.fixture
def source(page):
    view(page, "Your program")
    return page.locator("#source-text")


def saved_sources(page):
    items = map(json.loads, page.evaluate("Object.values(localStorage)"))
    return sorted(each["form"]["source"] for each in items if "source" in each.get("form", {}))


def test_tab_indents_and_escape_then_tab_leaves(page, source):
    source.fill("1 1 40\nnonsense\n")
    press(page, "RUN")
    expect(source).to_be_focused()  # at the line with the error
    page.keyboard.press("Tab")
    page.keyboard.type("+2 ; two")
    expect(source).to_have_value("1 1 40\nnonsense    +2 ; two\n")
    page.keyboard.press("Control+a")
    page.keyboard.press("Tab")
    expect(source).to_have_value("    1 1 40\n    nonsense    +2 ; two\n")
    page.keyboard.press("Escape")
    page.keyboard.press("Tab")
    expect(source).not_to_be_focused()


def test_each_piece_has_its_own_undo_by_words(page, source):
    source.fill("; the first piece")
    first = own_work(page, "program").get_attribute("value")
    source.press("Control+a")
    source.press("Control+x")
    open_sample(page, "program", "primes.peg")
    primes = source.input_value()
    source.press("Control+End")
    source.press_sequentially("; two words")
    for typed in ("; two ", "; ", "", ""):
        source.press("Control+z")
        expect(source).to_have_value(primes + typed)
    source.press("Control+Shift+z")
    source.press("Control+y")
    expect(source).to_have_value(primes + "; two ")

    choose(page, "program", value=first)
    expect(source).to_have_value("")
    source.press("Control+z")
    expect(source).to_have_value("; the first piece")
    assert saved_sources(page) == sorted(["; the first piece", primes + "; two "])


def test_ones_own_link_opens_a_copy(page, source):
    source.fill("; the exercise")
    page.goto(share(page))
    expect(page.get_by_role("alert").last).to_contain_text("a copy, from a link")
    source.fill("; the answer")
    assert saved_sources(page) == ["; the answer", "; the exercise"]


def test_deleting_in_one_tab_keeps_what_was_typed_in_another(page, source):
    source.fill("; older")
    other = new_tab(page)
    source.fill("; newer")
    expect(other.locator("#program-view .saved")).to_contain_text("Another tab has changed")
    other.on("dialog", lambda question: question.accept())
    press(other, "Delete")
    expect(other.get_by_role("alert")).to_contain_text("so it is kept")
    expect(other.locator("#source-text")).to_have_value("; newer")

    press(other, "Delete")  # now that it has been seen
    expect(page.locator("#program-view .saved")).to_contain_text("changed or deleted")
    source.press("End")
    source.press("!")
    assert saved_sources(page) == ["; newer!"]


def test_one_file_holds_a_whole_piece_and_plain_files_are_still_saved(page, visit, address):
    keep = page.get_by_role("button", name="Save as a file")
    view(page, "Your program")
    open_sample(page, "program", "add-up.peg")
    page.locator("#program-view [name=title]").fill("Exercise 1.2")
    program = saved_by(page, keep)
    plain = saved_by(page, page.get_by_label("Save source alone"))
    assert plain == ("Exercise 1.2.peg", page.locator("#source-text").input_value().encode())
    view(page, "Timetable")
    open_sample(page, "timetable", FOUR_RUNS)
    flip(page, 2)
    page.locator("[name=maximum_stop]").fill("20")
    job = saved_by(page, keep)
    typed = {each.get_attribute("name"): each.input_value() for each in page.locator(FIELDS).all()}
    assert (program[0], json.loads(job[1])["version"]) == ("Exercise 1.2.pegasus.json", 1)

    printed = finish(page)
    with visit(address) as later:
        expect(later.locator("#run")).to_be_enabled(timeout=120_000)
        reordered = json.dumps(dict(reversed(json.loads(program[1]).items())))
        drop(later, {program[0]: reordered})
        is_loaded(later, "Exercise 1.2")
        drop(later, dict([job]))
        is_loaded(later, FOUR_RUNS)
        for name, text in typed.items():
            expect(later.locator(f"[name={name}]")).to_have_value(text)
        are_set(later, 2, 3)
        assert finish(later) == printed
        for data, cause in (
            (job[1][:-50], "damaged or cut short"),
            (job[1].replace(b'"version": 1', b'"version": 2'), "a later version"),
        ):
            drop(later, {"work.json": data})
            expect(later.get_by_role("alert").first).to_contain_text(cause)


def test_a_file_for_a_box_that_has_text_leaves_that_piece_as_it_was(page, source):
    source.fill("0 0 77")
    page.locator("#data-text").fill("TYPED")
    choose_file(page.get_by_label("Open a data tape"), "data.txt", "FROM A FILE")
    expect(page.locator("#data-text")).to_have_value("FROM A FILE")
    choose(page, "program", value=own_work(page, "program").last.get_attribute("value"))
    expect(page.locator("#data-text")).to_have_value("TYPED")


def test_pieces_of_one_name_can_be_told_apart(page, source):
    for title in ("add-up.peg", "primes.peg", "primes.peg"):
        open_sample(page, "program", title)
        source.press("Enter")
    page.goto(share(page))
    expect(own_work(page, "program")).to_have_text(
        [
            re.compile(rf"^{re.escape(name)}, \d")
            for name in (
                "Your program (4), from a link",
                "Your program (3), from the sample primes.peg",
                "Your program (2), from the sample primes.peg",
                "Your program, from the sample add-up.peg",
            )
        ]
    )


def test_the_first_saving_asks_for_lasting_storage(page, source):
    page.evaluate("() => { navigator.storage.persist = async () => (window.asked = true) }")
    source.fill("; mine")
    assert page.evaluate("window.asked")


def test_a_link_opens_as_mail_leaves_it_and_a_long_one_has_a_caution(page, source, address):
    manglings = [
        lambda it: it + ".",
        lambda it: it + ")",
        lambda it: it + "%3E%E2%80%9D,",
        lambda it: it.replace("=", "%3D"),
        lambda it: it[:30] + "%0D%0A" + it[30:] + "==",
    ]
    for number, mangle in enumerate(manglings):
        page.goto(address + mangle(link({"kind": "program", "form": {"source": f"; {number}"}})))
        expect(source).to_have_value(f"; {number}")
    for text, is_long in (("; short", False), (random.Random(1).randbytes(3000).hex(), True)):
        source.fill(text)
        share(page)
        assert ("may cut a link so long" in page.locator("#share-note").text_content()) is is_long


def test_a_scripts_link_may_give_only_the_source_of_delays(page, address):
    form = {"timetable": TWO_CALLS, "delay_source": "fixed", "fixed_delay": "9"}
    page.goto(address + link({"kind": "job", "form": form}))
    are_set(page, 2)
    assert "10.39" in finish(page)
    view(page, "Timetable")
    _, file = saved_by(page, page.get_by_role("button", name="Save as a file"))
    saved = json.loads(file)["form"]
    assert (saved["switches"], "delay_source" in saved) == ("2", False)


class Tab:
    """A tab, and what its user may expect of it. A piece is a list of the texts it has had."""

    def __init__(self, page):
        self.page, self.source = page, page.locator("#source-text")
        page.on("dialog", lambda question: question.accept())
        self.showing(None)

    def showing(self, piece):
        """Note that it has just opened a piece, or a sample for None."""
        self.piece, self.seen = piece, len(piece or ())
        if piece:
            expect(self.source).to_have_value(piece[-1])
        self.had = {self.source.input_value()}

    def changed_to(self, text, pieces):
        """Only a piece that this tab saw last may be written over. Otherwise there is a new one."""
        if not (any(each is self.piece for each in pieces) and len(self.piece) == self.seen):
            pieces.append([])
            self.piece = pieces[-1]
        self.piece.append(text)
        self.seen = len(self.piece)


@served_only
@pytest.mark.parametrize("seed", [1963, 1956])
def test_two_tabs_lose_no_text_but_what_their_user_removes(page, source, seed):
    chance, pieces, keys, links, had = random.Random(seed), [], {}, [], {}
    tabs, done = [Tab(page), Tab(new_tab(page))], set()

    def edit(tab, turn):
        old = tab.source.input_value()
        if replaces := chance.random() < 0.25:
            tab.source.press("Control+a")
        else:
            tab.source.press("Control+End")
        tab.page.keyboard.insert_text(new := f"; {turn}\n")
        tab.changed_to(text := new if replaces else old + new, pieces)
        expect(tab.source).to_have_value(text)
        tab.had.add(text)

    def undo(tab, turn):
        old = tab.source.input_value()
        tab.source.press("Control+z")
        if (text := tab.source.input_value()) != old:
            assert text in tab.had | had.get(id(tab.piece), set())  # and never another piece's
            tab.changed_to(text, pieces)

    def open_piece(tab, turn):
        piece = chance.choice([*pieces, None])
        choose(tab.page, "program", value=keys[id(piece)] if piece else "0")
        tab.showing(piece)

    def share_it(tab, turn):
        links.append((share(tab.page), tab.source.input_value()))

    def open_link(tab, turn):
        if links:
            address, text = chance.choice(links)
            tab.page.goto(address)
            expect(own_work(tab.page, "program")).to_have_count(len(pieces) + 1)
            pieces.append([text])
            tab.showing(pieces[-1])

    def delete(tab, turn):
        if tab.piece:
            press(tab.page, "Delete")
            if len(tab.piece) == tab.seen:
                pieces[:] = [each for each in pieces if each is not tab.piece]
            tab.showing(next((each for each in pieces if each is tab.piece), None))

    def reload_it(tab, turn):
        reload(tab.page)
        if tab.piece:
            tab.showing(next((each for each in pieces if each is tab.piece), None))
        else:
            tab.showing(None)

    moves = [edit] * 5 + [undo, undo, open_piece, open_piece, open_piece]
    moves += [share_it, open_link, delete, delete, reload_it]
    everything = []  # so that no piece's id is used again
    open_sample(tabs[1].page, "program", "A first program")  # each tab has a choice of its own
    for tab in tabs:
        choose(tab.page, "program", value="0")
    for turn in range(90):
        tab, move = chance.choice(tabs), chance.choice(moves)
        move(tab, turn)
        done.add(move)
        everything += pieces
        if tab.piece:
            had.setdefault(id(tab.piece), set()).update(tab.had)
            chosen = tab.page.locator("#program-view [name=sample]").input_value()
            keys.setdefault(id(tab.piece), chosen)
        for each in tabs:
            until(each.page, HAS_JUST, sorted(piece[-1] for piece in pieces))
            expect(own_work(each.page, "program")).to_have_count(len(pieces))
    assert done == set(moves)
    assert len(pieces) > 3


HAS_JUST = """(texts) => {
  const kept = Object.values(localStorage).map((each) => JSON.parse(each).form?.source);
  return JSON.stringify(kept.filter((each) => each !== undefined).sort()) === JSON.stringify(texts);
}"""
