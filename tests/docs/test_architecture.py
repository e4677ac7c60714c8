import re
from pathlib import Path

ROOT = Path(__file__).parents[2]


def test_each_place_imports_only_from_those_above_it():
    page = (ROOT / "docs" / "architecture.md").read_text("utf-8")
    rows = re.findall(r"^\| (`\w+(?:/|\.py)`.*?) \|", page, re.MULTILINE)
    level = {name: row for row, cell in enumerate(rows) for name in re.findall(r"`(\w+)", cell)}
    for path in (ROOT / "pegasus").glob("[!_]*"):
        for source in [path] if path.suffix == ".py" else path.rglob("*.py"):
            imported = re.findall(
                r"^ *from pegasus\.(\w+)", source.read_text("utf-8"), re.MULTILINE
            )
            assert [name for name in imported if level[name] > level[path.stem]] == [], source
