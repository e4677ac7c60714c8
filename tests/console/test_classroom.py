"""The classroom's panels tell one story, and stay where they should."""

from functools import partial
from xml.etree import ElementTree

import pytest
from browsing import finish, load_job, orders, press, view, wait_until_ready
from panel_checker import Panels, check_panels, meanings, next_run, texts
from playwright.sync_api import expect
from visiting import served_only

from pegasus.console import pictures, samples
from pegasus.console.desk import Desk
from pegasus.console.frames import frame
from pegasus.reconstruction.debugger import Unit

PAPER = samples.sample_jobs()[0]
# The main train changes twice running, and later to trains that already have marked words.
NAMED = PAPER | {
    "histograms": "Morning Up Express,Birmingham Moor Street",
    "delays": "",
    "timetable": """train,station,arrival,departure,pre-train,direction
Morning Up Express,Birmingham New Street,,09.00,,
Morning Up Express,Birmingham Moor Street,09.10,09.15,Morning Down Express,1
Morning Up Express,Quay,09.44,,,
Morning Down Express,Ayr,,08.40,Goods,0
Morning Down Express,Birmingham Moor Street,09.08,09.16,,
Morning Down Express,Birmingham New Street,09.26,,,
Goods,Cove,,08.00,,
Goods,Ayr,08.30,08.35,,
Goods,Quay,09.45,09.50,Morning Up Express,0
Goods,Cove,10.00,,,
""",
}


def desk_with(form):
    desk = Desk()
    desk.load("job", form)
    return desk


def test_the_call_in_hand_stays_through_every_order_of_its_boxes():
    stops = next_run(debugger := desk_with(NAMED).debugger)
    debugger.go_to(min(stops))
    while (now := debugger.timeline.now) < max(stops):
        expected, search = stops[max(each for each in stops if each <= now)], debugger.search()
        if search.box.label == expected.box != "pass_over":  # which takes the next word
            assert (now, search.row, search.main) == (now, expected.row, expected.main)
        debugger.forward(1)


# In the browser

KEEP_PICTURES = """const create = URL.createObjectURL;
window.pictures = {};
URL.createObjectURL = (blob) => {
  const address = create(blob);
  pictures[address] = blob;
  return address;
};"""
PICTURE = "async (id) => (await pictures[document.querySelector(`#${id} img`).src]?.text()) ?? ''"
PANELS = f"""async () => {{
  const all = (selector) => [...document.querySelectorAll(selector)];
  const rows = (name) => all(`#table .${{name}}`).map((row) => row.sectionRowIndex);
  return [
    all("#flowcharts .lit")[0]?.dataset.box,
    rows("in-hand")[0],
    rows("marked"),
    rows("waiting"),
    all("#table td:last-child").map((cell) => cell.textContent),
    all("#search")[0].textContent,
    all("#story li").map((line) => line.textContent),
    await ({PICTURE})("diagram"),
  ];
}}"""
IN_ITS_FRAME = """(line) => {
  const [inner, outer] = [line, line.parentElement].map((each) => each.getBoundingClientRect());
  return inner.height > 0 && inner.top >= outer.top - 1 && inner.bottom <= outer.bottom + 1;
}"""


@pytest.fixture
def page(visit, address):
    """The classroom, in a page that keeps the pictures that it shows."""
    with visit(address) as page:
        wait_until_ready(page)
        page.evaluate(f"() => {{ {KEEP_PICTURES} }}")
        view(page, "Classroom")
        yield page


def soon(page, test):
    """Try a test until the page has caught up."""
    for _ in range(1000):
        try:
            return test()
        except (AssertionError, ElementTree.ParseError):
            page.wait_for_timeout(20)
    return test()


def holds(page, condition):
    def test():
        assert condition()

    soon(page, test)


def at(page, moment):
    expect(page.locator("#orders")).to_have_text(f"{moment:,} orders")


def load(page, form):
    load_job(page, **{name: form[name] for name in ("timetable", "histograms", "delays")})
    view(page, "Classroom")


def walk(page, timetable, stops):
    """Step from the first of these stops to the last and back, checking the panels at each."""

    def agree(moment):
        assert orders(page) == moment
        check_panels(timetable, stops[moment], Panels(*page.evaluate(PANELS)))

    page.get_by_label("Trains and connections").check()
    moments = list(stops)
    for name, ahead in (("Forward a box", moments), ("Back a box", moments[-2::-1])):
        button = page.get_by_role("button", name=name, exact=True).element_handle()
        for moment in ahead:
            button.dispatch_event("click")
            soon(page, partial(agree, moment))


@served_only
@pytest.mark.parametrize("form", [PAPER, NAMED], ids=["paper", "named"])
def test_the_panels_agree_at_every_box_of_a_run_both_ways(page, form):
    stops = next_run(debugger := desk_with(form).debugger)
    assert sum(each.box == "must_wait" for each in stops.values()) >= 3
    if form is not PAPER:
        load(page, form)
    walk(page, debugger.view.names, stops)


@pytest.mark.parametrize("front", ["site"])
def test_the_panels_agree_around_the_papers_first_change_of_main_train(page):
    stops = next_run(debugger := desk_with(PAPER).debugger)
    press(page, "Forward a call", 13)
    walk(page, debugger.view.names, {at: it for at, it in stops.items() if len(it.marked) == 13})


@served_only
def test_the_call_that_is_being_marked_stays_lit(page):
    press(page, "Forward a call")
    expect(page.locator("#table .marked")).to_have_count(1)
    start = orders(page)
    for count in (1, 2, 3):
        press(page, "Forward an order")
        at(page, start + count)
        expect(page.locator("#flowcharts .lit")).to_have_attribute("data-box", "set_marker")
        assert page.locator("#table .in-hand").get_attribute("title") == "train 11 at station 21"


@served_only
def test_the_narrations_current_line_is_always_in_view(page):
    def in_view(marked):
        expect(page.locator("#table .marked")).to_have_count(marked)
        holds(page, lambda: page.locator("#story li").last.evaluate(IN_ITS_FRAME))

    page.get_by_label("Trains and connections").check()
    press(page, "Forward a call", 6)
    in_view(6)
    page.get_by_label("Flowcharts and source").check()
    in_view(6)
    press(page, "Forward a call")
    in_view(7)
    for width, height in ((1024, 768), (390, 844), (1366, 640)):
        page.set_viewport_size({"width": width, "height": height})
        in_view(7)
    view(page, "Desk")
    view(page, "Classroom")
    in_view(7)
    page.locator("#story").evaluate("(story) => story.scrollTo(0, 0)")
    press(page, "Back a call")
    in_view(6)


@served_only
def test_another_files_listing_stays_until_the_machine_moves(page):
    chosen, listing = page.locator("#file option:checked"), page.locator("#source")
    press(page, "Forward a box")
    expect(chosen).to_have_text("01-train-search.peg")
    page.locator("#file").select_option(label="02-departure-time.peg")
    listing.evaluate("(listing) => listing.scrollTo(0, 300)")
    page.set_viewport_size({"width": 1366, "height": 700})
    view(page, "Desk")
    page.get_by_role("switch", name="H0 no timetables").first.click()
    expect(page.get_by_role("switch", name="H0 no timetables").first).to_be_checked()
    view(page, "Classroom")
    page.get_by_label("Trains and connections").check()
    page.get_by_label("Flowcharts and source").check()
    assert chosen.text_content() == "02-departure-time.peg"
    assert listing.evaluate("(listing) => listing.scrollTop") == 300
    press(page, "Forward an order")
    expect(chosen).to_have_text("01-train-search.peg")
    assert page.locator("#source .here").evaluate(IN_ITS_FRAME)


@served_only
def test_the_charts_tell_long_names_apart_and_follow_a_renaming(page):
    def shows(picture, names):
        def test():
            labels = [each.text for each in texts(page.evaluate(PICTURE, picture))]
            meant = [meanings(each, names) for each in labels]
            assert {each[0] for each in meant if len(each) == 1} == set(names)

        soon(page, test)

    trains = ["Morning Up Express", "Morning Down Express"]
    for town in ("Birmingham", "Wolverhampton"):
        load(page, {name: text.replace("Birmingham", town) for name, text in NAMED.items()})
        stations = [f"{town} New Street", f"{town} Moor Street"]
        other = "Wolverhampton" if town == "Birmingham" else "Birmingham"
        for choice, picture in (("Trains and", "diagram"), ("Graph and", "graph")):
            page.get_by_label(choice).first.check()
            shows(picture, trains + stations)
            holds(page, lambda it=picture, name=other: name[:3] not in page.evaluate(PICTURE, it))


@pytest.mark.parametrize(
    ("field", "old", "new", "charts"),
    [
        ("timetable", "Cove", "Bay", pictures.NAMES),
        ("timetable", "Goods", "Freight", pictures.NAMES),
        ("changing_time", "5", "1", ["graph"]),
        ("compulsory_stop", "3", "1", ["graph"]),
    ],
)
@pytest.mark.sweep(2)
def test_a_chart_is_out_of_date_when_its_names_or_parameters_change(field, old, new, charts):
    def keys(form):
        (desk := desk_with(form)).debugger.forward(1, desk.debugger.marks(Unit.BOX))
        return frame(desk)["charts"]

    before, after = keys(NAMED), keys(NAMED | {field: NAMED[field].replace(old, new)})
    assert keys(NAMED) == before
    assert {name for name in before if before[name] != after[name]} == set(charts)


def moments_of_run(form, run):
    debugger = desk_with(form).debugger
    return list([next_run(debugger) for _ in range(run)][-1])


@served_only
def test_the_timelines_arrow_keys_go_by_boxes_and_its_ends_to_the_ends(page):
    moments, slider = moments_of_run(PAPER, 1), page.locator("#timeline")
    finish(page)
    end = orders(page)
    slider.press("Home")
    at(page, 0)
    press(page, "Forward a box")
    at(page, moments[0])
    for key, ahead in (("ArrowRight", moments[1:12]), ("ArrowLeft", moments[10::-1])):
        for moment in ahead:
            slider.press(key)
            at(page, moment)
    press(page, "Forward an order")
    at(page, moments[0] + 1)
    slider.press("ArrowLeft")
    at(page, moments[0])
    slider.press("End")
    at(page, end)


@served_only
def test_dragging_the_timeline_reaches_every_box_of_a_run(page):
    """Even if the slider has fewer pixels than the run has boxes, which takes more drags."""
    wanted, slider, width = moments_of_run(NAMED, 3), page.locator("#timeline"), 170
    assert len(wanted) > width
    load(page, NAMED)
    slider.evaluate("(it, width) => { it.style.flex = `0 0 ${width}px`; }", width)
    finish(page)
    press(page, "Back a call", 11)  # to the last of run 3
    expect(page.locator("#search")).to_contain_text("Run 3.")
    slider.scroll_into_view_if_needed()
    box, places = slider.bounding_box(), {}

    def move(x):
        page.mouse.move(box["x"] + x, box["y"] + box["height"] / 2)

    def drag_across():
        move(width - 1)
        page.mouse.down()
        for x in reversed(range(width - 1)):
            before, count = slider.input_value(), len(asked)
            move(x)
            if slider.input_value() != before:
                holds(page, lambda count=count: len(asked) > count)
                places[asked[-1]] = x
        at(page, 0)

    asked = []
    page.on("request", lambda it: "go_to" in it.url and asked.append(it.post_data_json["moment"]))
    for _ in range(4):
        drag_across()
        if not (missing := set(wanted) - set(asked)):
            break
        # Letting go at the earliest box on the slider brings earlier ones onto it.
        earliest = min(each for each in places if each > max(missing))
        move(places[earliest])
        page.mouse.up()
        at(page, earliest)
    assert not missing
