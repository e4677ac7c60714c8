"""What each release wrote still opens, and gives what that release printed.

Each zip is made by tools/record_release.py, with the release's own command, and is never remade.
"""

import json
import re
from pathlib import Path
from xml.etree import ElementTree
from zipfile import ZipFile

import pytest

from pegasus.console.desk import Desk
from pegasus.errors import InputError

# Summaries, narration and diagnoses may be reworded: see docs/promises.md.
PROSE_COMMAND = re.compile(r"(check|trace|report) (?!.*--format (json|csv|junit))")
PROSE_KEYS = ("text", "message", "lines", "finding")
# This release's 95% intervals were wrong. The next has the same commands, with the right ones.
CORRECTED = {"b5ac6da": ("out/figures.json", "out/connections.csv")}
# The changelog's upgrade step, for a report that relied on the paper's figures.
PAPERS_FIGURES = " --compulsory-stop 3 --changing-time 5 --mean 2 --deviation 4"
# These releases' `convert` left out the user's comments.
LOST_COMMENTS = ("f7693cc", "b5ac6da", "35bacf7")
# What the refusal of each doubtful timetable must name.
EDITS = {"sides": "Train\\Station in the corner", "direction": "direction"}


def recorded():
    for archive in sorted(Path(__file__).parent.glob("*.zip")):
        with ZipFile(archive) as kept:
            printed, statuses, written = (
                json.loads(kept.read(name)) if name in kept.namelist() else {}
                for name in ("printed.json", "statuses.json", "written.json")
            )
        for line, text in printed.items():
            record = archive, line, text, statuses.get(line, 0), written.get(line, {})
            yield pytest.param(*record, id=f"{archive.stem}: {line}")


def promised(old, new):
    """The part of `new` that has the keys of `old`. Of prose, only its presence is promised."""
    if isinstance(old, dict) and isinstance(new, dict):
        return {
            key: bool(new[key]) if key in PROSE_KEYS else promised(old[key], new[key])
            for key in old
            if key in new
        }
    if isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        return list(map(promised, old, new))
    return new


def assert_same_json(old, new):
    old, new = json.loads(old), json.loads(new)
    assert promised(old, new) == promised(old, old)


def outline(junit):
    elements = ElementTree.fromstring(junit).iter()
    return [(each.tag, promised(each.attrib, each.attrib)) for each in elements]


@pytest.mark.parametrize(("archive", "line", "printed", "status", "written"), list(recorded()))
def test_it_gives_the_same_and_json_only_gains_keys(
    pegasus, monkeypatch, archive, line, printed, status, written
):
    monkeypatch.setenv("COLUMNS", "80")
    with ZipFile(archive) as kept:
        kept.extractall()
    Path("out").mkdir()
    now = pegasus(line + PAPERS_FIGURES * line.startswith("report"), status).stdout
    if line.startswith("retime"):  # its search may improve, so only the keys are promised
        old, new = json.loads(printed), json.loads(now)
        for part in (lambda it: it, lambda it: it["score"], lambda it: it["moves"][0]):
            assert part(old).keys() <= part(new).keys()
        assert old["score"]["old"] == new["score"]["old"]
        return
    if line.endswith("--format json"):
        assert_same_json(printed, now)
    elif line.endswith("--format junit"):
        assert outline(now) == outline(printed)
    elif PROSE_COMMAND.match(line):
        assert bool(now) == bool(printed)
    else:
        assert now == printed
    for name, text in written.items():
        if name in CORRECTED.get(archive.stem, ()):
            continue
        if name.endswith(".json"):
            assert_same_json(text, Path(name).read_bytes())
        elif line.startswith("convert") and archive.stem in LOST_COMMENTS:
            given = Path(line.split()[1]).read_bytes().decode().splitlines(keepends=True)
            comments = "".join(each for each in given if each.startswith("#"))
            assert Path(name).read_bytes().decode() == comments + text
        else:
            assert Path(name).read_bytes().decode() == text


def doubtful(name):
    with ZipFile(Path(__file__).with_name("35bacf7.zip")) as kept:
        return json.loads(kept.read("browser.json"))["doubtful"][name]


@pytest.mark.parametrize(
    ("name", "edits", "other_edits"),
    [
        ("sides", {",Ash": "Station,Ash"}, {",Ash": "Train\\Station,Ash"}),
        (
            "direction",
            {"pre-train": "pre-train,direction", ",Flyer": ",Flyer,0"},
            {"pre-train": "pre-train,direction", ",Flyer": ",Flyer,1"},
        ),
    ],
)
def test_a_snapshot_of_doubtful_text_is_restored_only_if_it_was_read_as_is_now_meant(
    name, edits, other_edits
):
    desk, stored = Desk(), doubtful(name)

    def restore_after(edits):
        text = stored["text"]
        for old, new in edits.items():
            text = text.replace(old, new)
        if edits:
            desk.load("job", {"timetable": text})
        desk.restore(stored["snapshot"].encode(), "old.json")

    for each in ({}, other_edits):
        with pytest.raises(InputError, match=re.escape(EDITS[name])):
            restore_after(each)
    restore_after(edits)
    assert desk.setup.form["runs"] == "4"
    assert "Flyer" in desk.setup.form["timetable"]


def test_a_snapshot_whose_text_now_reads_otherwise_is_not_restored():
    whole = json.loads(doubtful("sides")["snapshot"])
    whole["work"]["form"]["timetable"] = "Train\\Station" + whole["work"]["form"]["timetable"]
    with pytest.raises(InputError, match="another reading"):
        Desk().restore(json.dumps(whole).encode(), "old.json")


@pytest.mark.parametrize(("name", "edit"), EDITS.items())
def test_an_exercise_with_doubtful_text_is_shown_and_copied_but_not_marked(pegasus, name, edit):
    with ZipFile(Path(__file__).with_name("35bacf7.zip")) as kept:
        kept.extractall()
    folder = Path("doubtful", name)
    shown = pegasus(f"exercises {folder.as_posix()} -o copy")
    assert "Write the routine again." in shown.stdout
    assert re.search(f"warning: .*{re.escape(edit)}", " ".join(shown.stderr.split()))
    stored, copied = (
        {it.name: it.read_bytes() for it in top.iterdir()} for top in (folder, Path("copy"))
    )
    assert copied == stored
    refused = pegasus("mark copy copy/start.peg", 2)
    assert "line.csv" in refused.stderr
    assert edit in " ".join(refused.stderr.split())
