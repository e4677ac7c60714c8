"""What a lecturer is handed, and what `mark` makes of it."""

import csv
import json
import os
import quopri
import signal
import sys
from pathlib import Path
from urllib.parse import quote
from xml.etree import ElementTree

import pytest
from processes import started
from visiting import link

import pegasus as api
from pegasus.course.catalogue import SHIPPED
from pegasus.reconstruction.program import railway_sources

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
    "#1 a.peg": RIGHT,
    "~a.peg": RIGHT,
    "wink.txt": f"Sorry it is late ;) {LINK}",
    "heading.md": f"# My answer {LINK}",
    ".hidden.peg": RIGHT,
    "typed.html": "<title>Mine</title><p>16&nbsp;1 00</p>\n<p>16 1 01<br>16 1 10<br/>\n0 0 77</p>",
}
FAILING = {
    "empty.peg": ("", "it is empty"),
    "blank.txt": (with_form(source=" "), "it is empty"),
    "broken.peg": ("TAPE 1 00\nagain 0 60", "broken.peg:1: 'TAPE' is not defined (and 1 more"),
    "endless.peg": ("a: a 0 60", "has not stopped after 1,000,250 orders"),
    "unloadable.peg": (".routine r U0 at 900\n0 0 77", "cannot load the isolated store"),
    "other-stop.peg": (RIGHT.replace("0 0 77", "3 0 77"), "comes to stop 3, where the solution"),
    "line-end.peg": (RIGHT.replace("0 0 77", "13 1 40\n16 1 10\n0 0 77"), "'7' and a line end"),
    "essay.docx": (b"PK\x03\x04\0\0\xff\xfe" * 9, "a word processor's document"),
    "all.zip": (b"PK\x03\x04\0\0\xff\xfe" * 9, "a zip archive: unpack it"),
    "zip.peg": (b"PK\x03\x04\0\0\xff\xfe" * 9, "a zip archive"),
    "rich.rtf": ("{\\rtf1\\ansi 16 1 00\\par}", "rich text"),
    "rich.peg": ("{\\rtf1\\ansi 16 1 00\\par}", "rich text"),
    "named.peg": ("16 X1 00", "write 1 for X1"),
    "modifier.peg": ("200 70 x2", "write 2 for X2"),
    "case.peg": ("TAPE = 16\ntape: 0 0 77", "names ignore case"),
    "dash.peg": ("0 0 77\n\N{EN DASH}7", "is no minus sign"),
    "hex.peg": ("$1f 1 40", "write 0x1F"),
    "routine.peg": (railway_sources()["02-departure-time.peg"], "is a part of the 1963 program"),
    "blank-lines.txt": ("\n" * 200_000 + "0 0 77", "more than 5,000 lines"),
    "escapes.txt": ("%25" * 5_000_000, "larger than 2 MB"),
    "few-escapes.txt": ("%25" * 600_000, "longer than 10,000 characters"),
    "misspelt.peg": ("".join(f"here{n}: hear{n} 0 60\n" for n in range(7000)), "5,000 lines"),
    "undefined.peg": (
        ".data d\n" + "".join(f"here{n}: +hear{n}\n" for n in range(4900)),
        "did you mean 'here0'? (and 1,000 more errors)",
    ),
    "spaces.peg": ((" " * 9000 + '"\n') * 200, "a quotation mark is not closed"),
    "links.txt": ("\n".join(with_form(title=str(n)) for n in range(4200)), "more than 200 links"),
    "declaration.html": ("<![nonsense[", "It "),
    "comments.html": ("<!--" * 400_000, "longer than 10,000 characters"),
    "tags.html": ("<a " * 100_000, "it is empty"),
    "own-stop.peg": (".pair\nhere: here 0 10\n5 0 77", "comes to stop 5"),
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
    for litter in (".DS_Store", "Thumbs.db", "desktop.ini", "a.peg~", "#a.peg#", "._a.peg"):
        Path("class", litter).write_bytes(b"\0")
    return lambda options: pegasus(f"mark add-two-digits class missing.peg {options}", 1).stdout


def test_each_answer_costs_only_its_own_row(marked):
    rows = {row["file"]: row for row in csv.DictReader(marked("--format csv").splitlines())}
    assert "It cannot be read: No such file" in rows.pop("missing.peg")["message"]
    for name in PASSING:
        row = rows.pop(str(Path("class", name)))
        assert (row["passed"], row["score"], row["out_of"]) == ("true", "1", "1"), row
        assert (row["words"], row["orders"]) in (("3", "30"), ("2", "24"))
    for name, (_, said) in FAILING.items():
        row = rows.pop(str(Path("class", name)))
        assert (row["passed"], row["words"], row["orders"]) == ("false", "", "")
        assert (row["score"], row["out_of"]) == ("0", "1")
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


def rows_of(done):
    return {row["file"]: row for row in csv.DictReader(done.stdout.splitlines())}


@pytest.mark.posix
@pytest.mark.parametrize("by_the_shell", [False, True])
def test_nothing_in_a_folder_is_followed_waited_for_or_passed_over(pegasus, by_the_shell):
    Path("class/empty").mkdir(parents=True)
    Path("class/littered").mkdir()
    Path("class/littered/Thumbs.db").touch()
    Path("class/right.peg").write_text(RIGHT)
    Path("private.txt").write_text("my secret")
    os.mkfifo("class/pipe.peg")
    Path("class/copied.peg").symlink_to(SHIPPED / "add-two-digits/solution.peg")
    Path("class/private.peg").symlink_to("../private.txt")
    Path("class/linked").symlink_to(SHIPPED / "add-two-digits")
    Path("class/loop").symlink_to("loop")
    Path("class/deep" + "/d" * 30).mkdir(parents=True)
    named = " ".join(map(str, Path("class").iterdir())) if by_the_shell else "class"
    done = pegasus(f"mark add-two-digits {named} --format csv", 1)
    rows = {Path(file).parts[1]: row["message"] for file, row in rows_of(done).items()}
    assert "on 55 cases" in rows.pop("right.peg")
    assert "a pipe or a device" in rows.pop("pipe.peg")
    assert "nested more than 20 deep" in rows.pop("deep")
    assert all("no answer in this folder" in rows.pop(name) for name in ("empty", "littered"))
    assert sorted(rows) == ["copied.peg", "linked", "loop", "private.peg"]
    assert all("symbolic link" in message for message in rows.values())


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere a file's name must be Unicode")
def test_names_that_are_not_utf_8_stay_apart(pegasus):
    Path("class").mkdir()
    for name in (b"class/\xfe.peg", b"class/\xff.peg"):
        Path(os.fsdecode(name)).write_text(RIGHT)
    rows = rows_of(pegasus("mark add-two-digits class --format csv"))
    assert list(rows) == [r"class/\xfe.peg", r"class/\xff.peg"]


def test_a_link_may_be_the_argument(pegasus):
    assert ": passed" in pegasus(f"mark add-two-digits '{LINK}'").stdout
    wrong = "https://example.org/" + with_form(source="16 1 00\n16 1 03\n16 1 10\n0 0 77")
    *_, command = pegasus(f"mark add-two-digits '{wrong}'", 1).stdout.splitlines()
    assert "stopped at line 2" in pegasus(command.strip().removeprefix("pegasus "), input="").stderr
    assert api.mark("add-two-digits", LINK)


def test_source_for_another_exercise_gets_one_line(pegasus):
    for other in ("count-up", "train-search"):
        result = api.mark("departure-time", SHIPPED / other / "solution.peg")
        assert list(result.details) == [result.message]
        assert result.message.endswith("so it is not an answer to departure-time")


@pytest.mark.posix
@pytest.mark.parametrize("format", ["csv", "json", "junit"])
def test_marks_that_are_made_survive_ctrl_c(pegasus, format):
    Path("first.peg").write_text(RIGHT)
    reading, writing = os.pipe()
    arguments = "mark", "add-two-digits", "first.peg", f"/dev/fd/{reading}", "--format", format
    process = started(*arguments, pass_fds=[reading])
    os.write(writing, b" " * 200_000)  # which returns only once the second is being read
    process.send_signal(signal.SIGINT)
    os.close(reading), os.close(writing)
    printed, said = process.communicate()
    assert (process.returncode, said) == (130, b"Interrupted: only 1 of 2 are marked.\n")
    whole = {
        "csv": lambda text: list(csv.DictReader(text.splitlines())),
        "json": lambda text: json.loads(text)["answers"],
        "junit": ElementTree.fromstring,
    }[format](printed.decode())
    assert (len(whole), b"first.peg" in printed) == (1, True)


def test_the_api(pegasus):
    result = api.mark("add-two-digits", SHIPPED / "add-two-digits/solution.peg")
    assert (bool(result), result.words, result.orders) == (True, 3, 30)
    assert not api.mark(Path("program/exercises/count-up"), "missing.peg")
    with pytest.raises(api.InputError, match="did you mean count-up"):
        api.mark("countup", "a.peg")
    with pytest.raises(ValueError, match=r"^seed is -1"):
        api.mark("count-up", "a.peg", seed=-1)
