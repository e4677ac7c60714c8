"""A random timetable, in any layout and saved form, gives its own calls or is refused."""

import csv
import datetime
import io
from random import Random

import pytest
from hypothesis import settings
from journeys import journeys
from saving import workbook

from pegasus import InputError
from pegasus.context import file_context
from pegasus.railway.timetable import DAY
from pegasus.reconstruction.loading import load_timetable

TRAINS = {
    "numbers": ["101", "2202", "1204", "905", "47", "1330"],
    "small numbers": ["1", "2", "3", "4", "5", "6"],
    "codes": ["1A01", "2B02", "IC 512", "RE7", "S1", "9Z99"],
    "words": ["Flyer", "Night Mail", "Postal", "Goods", "Local", "Express"],
}
STATIONS = {
    "words": ["Oak", "Elm Road", "Yew", "St. Ash, Upper", "Lärch", "Plzeň"],
    "letters": ["A", "B", "C", "D", "E", "F"],
    "numbers": ["1", "2", "3", "4", "5", "6"],
}
TIMES = {
    "09:05": lambda hour, minute: f"{hour:02}:{minute:02}",
    "09.05": lambda hour, minute: f"{hour:02}.{minute:02}",
    "9:05": lambda hour, minute: f"{hour}:{minute:02}",
    "9.05": lambda hour, minute: f"{hour}.{minute:02}",
    "9,05": lambda hour, minute: f"{hour},{minute:02}",
    "0905": lambda hour, minute: f"{hour:02}{minute:02}",
    "905": lambda hour, minute: f"{hour}{minute:02}",
    "09:05:00": lambda hour, minute: f"{hour:02}:{minute:02}:00",
    "9:05am": lambda hour, minute: f"{(hour - 1) % 12 + 1}:{minute:02}{'ap'[hour > 11]}m",
    "time cell": datetime.time,
    "number cell": lambda hour, minute: hour + minute / 100,
}
LAYOUTS = ["list", "list with no header", "a station to a row", "a train to a row"]
FORMS = [",", ";", "\t", " ", "lined up", "xlsx"]


def some_trains(random, names, stations, dwells):
    """Return each train's calls. They skip stations, run both ways, and may pass midnight."""
    made, start = {}, random.randrange(DAY)
    for name in random.sample(names, random.randint(1, len(names))):
        places = sorted(random.sample(range(len(stations)), random.randint(2, len(stations))))
        now, calls = (start := start + random.randrange(180)), []
        for place in places[:: random.choice([1, -1])]:
            leaves = now + random.randint(0, 4) * dwells
            calls.append([stations[place], now % DAY, leaves % DAY])
            now = leaves + random.randint(1, 50)
        calls[0][1] = calls[-1][2] = None
        made[name] = list(map(tuple, calls))
    return made


def as_list(random, made, time, has_header):
    rows = [
        [train, station, time(arrival), time(departure)]
        for train, calls in made.items()
        for station, arrival, departure in calls
    ]
    if not has_header:
        return rows
    header = random.choice(["train station arrival departure", "TRAIN STATION ARR DEP"]).split()
    order = random.sample(range(4), 4)
    return [[row[at] for at in order] for row in [header, *rows]]


def as_grid(made, stations, time, corner, dwells):
    rows = [[corner, *made]]
    for station in stations:
        calls = [
            next((c[1:] for c in its if c[0] == station), (None,) * 2) for its in made.values()
        ]
        if dwells:
            rows.append([f"{station} arr", *(time(arrival) for arrival, _ in calls)])
            rows.append([f"{station} dep", *(time(departure) for _, departure in calls)])
        else:
            rows.append([station, *(time(b if a is None else a) for a, b in calls)])
    return rows


def saved(random, rows, form):
    """Return a file, and the encoding that must be given for it."""
    if form == "xlsx":
        return workbook([[cell if cell != "" else None for cell in row] for row in rows]), None
    if form == "lined up":
        text = "".join("".join(f"{cell:22}" for cell in row).rstrip() + "\n" for row in rows)
    else:
        quoting = random.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
        csv.writer(file := io.StringIO(), delimiter=form, quoting=quoting).writerows(rows)
        text = file.getvalue()
    encoding = random.choice(["utf-8", "utf-8-sig", "utf-16", "cp1250"])
    return text.encode(encoding), "cp1250" if encoding == "cp1250" else None


def some_file(random, layout, form):
    """Return a file, its encoding, its calls, and whether it leaves nothing open."""
    names, places = random.choice([*TRAINS]), random.choice([*STATIONS])
    style = random.choice([it for it in TIMES if form == "xlsx" or "cell" not in it])
    stations, dwells = STATIONS[places][: random.randint(2, 6)], random.random() < 0.5
    made = some_trains(random, TRAINS[names], stations, dwells)
    none = random.choice(["-", "--.--", "—"] + [""] * (form not in (" ", "lined up")))

    def time(minutes):
        return none if minutes is None else TIMES[style](*divmod(minutes, 60))

    if "list" in layout:
        rows, is_plain = as_list(random, made, time, layout == "list"), layout == "list"
        # A list must mark a midnight at which a train stands.
        is_plain &= all(b is None or b >= (a or 0) for its in made.values() for _, a, b in its)
    else:
        is_turned = layout == "a train to a row"
        says = "Train\\Station" if is_turned else "Station\\Train"
        # By the rules, bare numbers under Train are trains, so they cannot stand for stations.
        unsaid = ["", "Weekdays", "Zug", *["Train"] * (places != "numbers")]
        corner = random.choice([says, says, *unsaid])
        rows, is_plain = as_grid(made, stations, time, corner, dwells), corner == says
        rows = [list(row) for row in zip(*rows, strict=True)] if is_turned else rows
    rows = random.choice([[], [["Winter timetable"], []], [["# a note"]]]) + rows
    is_plain &= style in ("09:05", "09:05:00", "9:05am", "time cell") and form != "lined up"
    return *saved(random, rows, form), made, is_plain


def on_the_clock(timetable):
    return [
        (train, [(at, *(it and it % DAY for it in times)) for at, *times in calls])
        for train, calls in journeys(timetable).items()
    ]


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("layout", LAYOUTS)
def test_it_is_read_rightly_or_refused(layout, form):
    count, refused = (2 if form == "xlsx" else 5) * settings().max_examples, 0
    for seed in range(count):
        data, encoding, made, is_plain = some_file(Random(f"{seed} {layout} {form}"), layout, form)
        try:
            with file_context(encoding=encoding):
                read = load_timetable(data, "f.xlsx" if form == "xlsx" else "f", lambda _: None)
        except InputError:
            if is_plain:
                raise
            refused += 1
        else:
            assert on_the_clock(read) == list(made.items()), (seed, data)
    assert refused < 0.6 * count
