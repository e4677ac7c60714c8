import re
import shutil
from pathlib import Path

import pytest


@pytest.fixture
def change(pegasus):
    """Changes one order or word of a copy of the program. Any spaces match any others."""

    def change(old, new, folder="mine"):
        shutil.copytree("program/railway", folder)
        pattern, count = r"\s+".join(map(re.escape, old.split())), 0
        for file in Path(folder).iterdir():
            text, made = re.subn(pattern, new, file.read_text())
            file.write_text(text)
            count += made
        assert count

    return change
