"""A name is matched in one way, wherever it is typed."""

import json
import unicodedata
from pathlib import Path

import pytest

COMPOSED = "Zürich"
DECOMPOSED = unicodedata.normalize("NFD", COMPOSED)


def write(file, name):
    Path(file).write_text(f"{name},Aarau,,9:00\n{name},{name},9:30,\n", "utf-8")


@pytest.mark.parametrize("stored", [COMPOSED, DECOMPOSED])
@pytest.mark.parametrize("typed", [COMPOSED, DECOMPOSED, COMPOSED.upper()])
@pytest.mark.sweep(3)
def test_accents_and_capitals_do_not_matter(pegasus, stored, typed):
    write("t.csv", stored)
    assert f"Marked: train {stored}" in pegasus(f"trace t.csv --train {typed}").stdout
    assert "Breakpoint 1" in pegasus("debug t.csv", input=f"break {typed}/{typed}").stdout
    write("old.csv", typed)
    pegasus(f"report t.csv --along {typed} --against old.csv --json f.json")
    assert json.loads(Path("f.json").read_bytes())["against"]["shared_legs"] == 1
