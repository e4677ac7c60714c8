import os
import re
import shlex
import shutil
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings
from typer.testing import CliRunner

from pegasus.cli.app import app
from pegasus.shipped import PROGRAM, TAPES

# So that their failures show their values.
pytest.register_assert_rewrite("fact_checker", "transcripts")

# The same examples on every run and every machine, however busy it is.
settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def pytest_runtest_setup(item):
    if item.get_closest_marker("posix") and os.name != "posix":
        pytest.skip("it needs signals, links, named pipes or a Unix shell")


@pytest.fixture
def pegasus(tmp_path, monkeypatch):
    """Runs a command line in a folder that has the sample files."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "200")
    for folder in (TAPES, PROGRAM):
        shutil.copytree(folder, folder.name)

    def run(line, status=0, input=None):
        result = CliRunner().invoke(app, shlex.split(line), input=input, catch_exceptions=False)
        assert result.exit_code == status, result.output
        return result

    return run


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
