"""What a lecturer is handed, and what `mark` makes of it."""

import csv
import json
import quopri
from pathlib import Path
from urllib.parse import quote
from xml.etree import ElementTree

import pytest
from visiting import link

import pegasus as api
from pegasus.course.catalogue import SHIPPED

RIGHT = (SHIPPED / "add-two-digits/solution.peg").read_text("utf-8")
WORK = {"kind": "program", "form": {"exercise": "add-two-digits", "source": RIGHT}}
LINK = "https://example.org/class/" + link(WORK)
SAVED = {"format": "pegasus work", "version": 1, **WORK}


def with_form(**fields):
    return link({**WORK, "form": WORK["form"] | fields})


PASSING = {
    "a.peg": RIGHT,
    "windows.PEG": RIGHT.replace("\n", "\r\n").encode("utf-16"),
    "source.txt": RIGHT,
    "cites.peg": f"# from {with_form(source='0 0 77')}\n{RIGHT}",
    "saved.pegasus.json": json.dumps(SAVED, indent=2),
    "link.txt": LINK,
    "link.peg": LINK,
    "unnamed.txt": with_form(exercise=""),
    "mail.txt": f"Here it is:\n> {LINK[:70]}\n> {LINK[70:]}\n\nThank you",
    "escaped.txt": f"<https://example.org/?url={quote(LINK, safe='')}&x=1>",
    "twice.html": f'<a href="{LINK}">{LINK}</a>',
    "cites.txt": f"{RIGHT}; from {with_form(source='0 0 77')}",
    "saved.eml": quopri.encodestring(f"Café:\n{LINK}\n".encode()),
    "shortened.txt": f"{LINK[:60]}... <{LINK}>",
    "folder/b.peg": RIGHT,
}
FAILING = {
    "empty.peg": ("", "it is empty"),
    "blank.txt": (with_form(source=" "), "it is empty"),
    "broken.peg": ("TAPE 1 00\nagain 0 60", "broken.peg:1: 'TAPE' is not defined (and 1 more"),
    "endless.peg": ("a: a 0 60", "has not stopped after 1,000,250 orders"),
    "unloadable.peg": (".routine r U0 at 900\n0 0 77", "cannot load the isolated store"),
    "other-stop.peg": (RIGHT.replace("0 0 77", "3 0 77"), "comes to stop 3, where the solution"),
    "line-end.peg": (RIGHT.replace("0 0 77", "13 1 40\n16 1 10\n0 0 77"), "'7' and a line end"),
    "essay.docx": (b"PK\x03\x04\0\0\xff\xfe" * 9, "It cannot be read"),
    "cut.txt": (LINK[:-9], "damaged or cut short"),
    "cut.json": (json.dumps(SAVED)[:-9], "damaged or cut short"),
    "forgot.txt": ("Here it is.\nThanks", "it has no link"),
    "later.txt": (link(WORK, version=2), "needs a newer pegasus"),
    "later.json": (json.dumps(SAVED | {"version": 2}), "needs a newer pegasus"),
    "foreign.json": ("{}", "not work that the page has saved"),
    "numbers.txt": (with_form(source=7), "damaged"),
    "huge.txt": (with_form(source=" " * 2_000_000), "damaged"),
    "job.txt": (link({"kind": "job", "form": {}}), "does not hold a program"),
    "two.txt": (f"{LINK}\n{with_form(title='b')}", "2 different links"),
    "wrong.txt": (with_form(exercise="count-up"), "it answers 'count-up', and not"),
    "=1+1.peg": ("\x1b[2J", "cannot read"),
}


@pytest.fixture
def marked(pegasus):
    """Marks a folder that has them all."""
    for name, text in (PASSING | {name: it[0] for name, it in FAILING.items()}).items():
        Path("class", name).parent.mkdir(exist_ok=True)
        Path("class", name).write_bytes(text.encode() if isinstance(text, str) else text)
    Path("class/.DS_Store").write_bytes(b"\0")
    return lambda options: pegasus(f"mark add-two-digits class missing.peg {options}", 1).stdout


def test_each_answer_costs_only_its_own_row(marked):
    rows = {row["file"]: row for row in csv.DictReader(marked("--format csv").splitlines())}
    assert "It cannot be read: No such file" in rows.pop("missing.peg")["message"]
    for name in PASSING:
        row = rows.pop(str(Path("class", name)))
        assert (row["passed"], row["words"], row["orders"]) == ("true", "3", "30"), row
    for name, (_, said) in FAILING.items():
        row = rows.pop(str(Path("class", name)))
        assert (row["passed"], row["words"], row["orders"]) == ("false", "", "")
        assert said in row["message"]
    assert not rows


def test_the_other_formats(marked):
    whole = json.loads(marked("--format json"))
    assert (whole["exercise"], whole["solution"]) == ("add-two-digits", {"words": 3, "orders": 30})
    assert sum(each["passed"] is True for each in whole["answers"]) == len(PASSING)
    assert all((each["words"] is None) != each["passed"] for each in whole["answers"])
    suite = ElementTree.fromstring(marked("--format junit"))
    assert len(suite.findall("*/failure")) == int(suite.get("failures")) == len(FAILING) + 1
    assert len(suite) == len(PASSING) + len(FAILING) + 1
    text = marked("")
    assert (text.count(": FAILED\n"), "\x1b" in text) == (len(FAILING) + 1, False)


def test_a_gradebook_gets_no_formula(pegasus):
    Path("=1+1.peg").write_text(RIGHT)
    assert "\n'=1+1.peg,true," in pegasus("mark add-two-digits =1+1.peg --format csv").stdout


def test_the_api(pegasus):
    result = api.mark("add-two-digits", SHIPPED / "add-two-digits/solution.peg")
    assert (bool(result), result.words, result.orders) == (True, 3, 30)
    assert not api.mark(Path("program/exercises/count-up"), "missing.peg")
    with pytest.raises(api.InputError, match="did you mean count-up"):
        api.mark("countup", "a.peg")
    with pytest.raises(ValueError, match=r"^seed is -1"):
        api.mark("count-up", "a.peg", seed=-1)
