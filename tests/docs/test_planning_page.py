"""docs/planning.md does what it says."""

import re
from pathlib import Path

import pytest
from transcripts import shows

from pegasus.planning.report.tables import COLUMNS

DOCS = Path(__file__).parents[2] / "docs"
PAGE = (DOCS / "planning.md").read_text(encoding="utf-8")


def blocks(language):
    return re.findall(rf"^```{language}\n(.*?)^```", PAGE, re.MULTILINE | re.DOTALL)


@pytest.mark.slow
def test_its_commands_print_what_it_shows(pegasus):
    for name, sheet in re.findall(r"`(\w+\.csv)`[^`]*```csv\n(.*?)```", PAGE, re.DOTALL):
        Path(name).write_text(sheet)
    for block in blocks("console"):
        command, _, shown = block.partition("\n")
        printed = pegasus(command.removeprefix("$ pegasus ")).stdout
        assert not shown or shows(shown, printed), printed
    saved = [*Path("charts").iterdir(), *Path("figures").iterdir()]
    assert len(saved) == 9
    assert all(re.search(rf"`{path.stem}(\.csv)?`", PAGE) for path in saved)


def test_it_defines_every_column():
    columns = {column for table in COLUMNS.values() for column in table}
    assert [each for each in columns if f"`{each}`" not in PAGE] == []
