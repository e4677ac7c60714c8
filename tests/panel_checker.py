"""Check what the classroom's panels show against the paper's search, worked out with no machine."""

import re
from collections import Counter, namedtuple
from xml.etree import ElementTree

from pegasus.planning.charts.canvas import BLUE, GREEN, INK, RED
from pegasus.reconstruction.debugger import Unit
from pegasus.reconstruction.flowchart import DEPARTURE_TIME

DEPARTURE_BOXES = [box.label for box in DEPARTURE_TIME]

Expected = namedtuple("Expected", "box row main marked waiting")
Panels = namedtuple("Panels", "box row marked waiting now sentence narration diagram")


def by_the_paper(timetable):
    """Yield what holds at each box of the Train Searching Routine, with no machine."""
    calls, marked = timetable.calls, set()
    words = [row for rows in timetable.trains.values() for row in (*rows, None)]
    at, main, waiting = None, None, []

    def state(box, row):
        return Expected(box, row, main, sorted(marked), list(waiting))

    while True:
        if at is None:
            at, main, waiting = 0, None, []
            yield state("from_the_top", None)
        if (row := words[at]) is None or row in marked:
            yield state("examine", row)
            if at == len(words) - 1:
                yield state("all_marked", None)
                return
            yield state("pass_over", row)
            at += 1
            continue
        call, main = calls[row], calls[row].train
        yield from (state("examine", row), state("unmarked", row))
        if call.pre_train and call.departure is not None:
            yield from (state("seek_pre_train", row), state("pre_train_found", row))
            theirs, first = (
                timetable.index[call.pre_train, call.station],
                timetable.trains[call.pre_train][0],
            )
            if theirs != first and theirs - 1 not in marked:
                at, main = words.index(first), call.pre_train
                waiting = [*(each for each in waiting if calls[each].train != main), row]
                yield state("must_wait", first)
                continue
        yield state("pre_train_arrived", row)
        marked.add(row)
        at = None if words[at + 1] is None else at + 1


def next_run(debugger):
    """Step through a run by boxes, and return what should hold at each, by its moment."""
    search, expected, stops = by_the_paper(debugger.view.names), None, {}
    while not expected or expected.box != "all_marked":
        debugger.forward(1, debugger.marks(Unit.BOX))
        box = debugger.view.box(debugger.machine).label
        # The Departure Time Routine keeps to the call that the search gave it.
        expected = expected._replace(box=box) if box in DEPARTURE_BOXES else next(search)
        stops[debugger.timeline.now] = expected
    return stops


def meanings(label, names):
    """Return the names that a shortened label could stand for."""
    pattern = ".*".join(map(re.escape, label.split("…")))
    return [name for name in names if re.fullmatch(pattern, name)]


def named_by(label, names):
    found = meanings(label, names)
    assert len(found) == 1, (label, found)
    return found[0]


def texts(svg):
    return ElementTree.fromstring(svg).findall("{*}text")


def check_panels(timetable, expected, shown):
    calls, (box, row, main, marked, waiting) = timetable.calls, expected
    assert shown[:4] == (box, row, marked, sorted(waiting))
    words = dict.fromkeys(waiting, "waits") | {row: "main" if main else "done"}
    assert shown.now == [words.get(each, "") for each in range(len(calls))]

    def called(row):
        return f"{timetable.train(calls[row].train)} at {timetable.station(calls[row].station)}"

    passing = box in ("examine", "pass_over") and (row is None or row in marked)
    said = re.findall(r"main train is (.*?)\.|([^.]*) becomes the main", shown.sentence.lower())
    assert ["".join(each).strip() for each in said] == (
        [timetable.train(main).lower()] if main else []
    )
    assert ("passing over" in shown.sentence) == passing
    for each in waiting:
        pair = map(timetable.train_names.label, (calls[each].train, calls[each].pre_train))
        assert " for ".join(pair) in shown.sentence
    assert shown.sentence.count(" for ") == len(waiting)

    last = shown.narration[-1]
    if box == "from_the_top":
        assert ("goes back to the top" if marked else "starts from the top") in last
    elif box == "all_marked":
        assert last == "Every call is marked, so run 1 is over."
    elif box == "must_wait":
        assert last.lower().startswith(timetable.train(calls[waiting[-1]].train).lower())
        assert last.lower().endswith(f"{timetable.train(main)} becomes the main train.".lower())
    elif row is None:
        assert "zero word" in last
    elif box in ("examine", "pass_over"):
        assert last == f"The search {'passes over' if passing else 'comes to'} {called(row)}."
    else:
        turns = list(filter(re.compile("No marker|Marked|The search").match, shown.narration))
        assert "".join(turns[-1:]).startswith(f"No marker on {called(row)}.")
    check_diagram(timetable, expected, shown.diagram)


def check_diagram(timetable, expected, svg):
    calls, (_, row, main, marked, waiting) = timetable.calls, expected
    trains = list(map(timetable.train_names.short, timetable.trains))
    stations = list(map(timetable.station_names.short, timetable.stations))

    def colour(row):
        is_main = calls[row].train == main
        return RED if row in waiting else GREEN if row in marked else is_main and BLUE

    legs = [row for rows in timetable.trains.values() for row in rows[:-1] if colour(row)]
    labels = [each for each in texts(svg) if each.get("fill") in (RED, GREEN, BLUE)]
    assert Counter((named_by(each.text, trains), each.get("fill")) for each in labels) == Counter(
        (timetable.train_names.short(calls[row].train), colour(row)) for row in legs
    )
    paths = ElementTree.fromstring(svg).findall("{*}path")
    squares = [each.get("fill") for each in paths if each.get("fill") in ("#ffd34d", "#f1f5f7")]
    names = [named_by(each.text, stations) for each in texts(svg) if each.get("fill") == INK]
    lit = [name for name, fill in zip(names, squares, strict=True) if fill == "#ffd34d"]
    assert lit == ([] if row is None else [timetable.station_names.short(calls[row].station)])
