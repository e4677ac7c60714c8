import gc
import os
import re
import shlex
import shutil
from collections import Counter
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings
from typer.testing import CliRunner

from pegasus.cli.app import app
from pegasus.shipped import PROGRAM, TAPES

# So that their failures show their values.
pytest.register_assert_rewrite("fact_checker", "transcripts")

# The same examples on every run and every machine, however busy it is.
for profile, examples in {"quick": 20, "thorough": 100}.items():
    settings.register_profile(
        profile,
        max_examples=examples,
        derandomize=True,
        database=None,
        deadline=None,
        suppress_health_check=list(HealthCheck),
    )

BROWSER_FIXTURES = {"browser", "firefox_window", "site_folder"}


def pytest_addoption(parser):
    parser.addoption("--all", action="store_true", help="run the slow tests too, and more examples")


def is_quick(config):
    """Whether nothing was asked for. Tests that are chosen in any way are run in full."""
    return config.args_source is not pytest.Config.ArgsSource.ARGS and not any(
        config.getoption(name, None) for name in ("all", "keyword", "markexpr", "lf")
    )


def pytest_configure(config):
    usual = "quick" if is_quick(config) else "thorough"
    named = config.getoption("hypothesis_profile") or os.environ.get("HYPOTHESIS_PROFILE")
    settings.load_profile(named or usual)


def is_a_journey(item):
    if not (mark := item.get_closest_marker("journey")):
        return False
    return not mark.args or item.callspec.params["front"] in mark.args


@pytest.hookimpl(tryfirst=True)  # so that -m sees these marks
def pytest_collection_modifyitems(config, items):
    cases = Counter()
    for item in items:
        if sweep := item.get_closest_marker("sweep"):
            if cases[item.function] % sweep.args[0]:
                item.add_marker("slow")
            cases[item.function] += 1
        if BROWSER_FIXTURES.intersection(item.fixturenames):
            item.add_marker("browser")
            if not is_a_journey(item):
                item.add_marker("slow")
    if is_quick(config):
        slow = [item for item in items if item.get_closest_marker("slow")]
        items[:] = [item for item in items if not item.get_closest_marker("slow")]
        config.hook.pytest_deselected(items=slow)


def pytest_collection_finish():
    gc.freeze()  # or each full collection would go through every test and every module


def pytest_terminal_summary(terminalreporter, config):
    if is_quick(config):
        terminalreporter.write_line("The slow tests were left out. --all runs them too.")


def pytest_runtest_setup(item):
    if item.get_closest_marker("posix") and os.name != "posix":
        pytest.skip("it needs signals, links, named pipes or a Unix shell")


@pytest.fixture
def pegasus(tmp_path, monkeypatch):
    """Runs a command line in a folder that has the sample files."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "200")
    for folder in (TAPES, PROGRAM):
        shutil.copytree(folder, folder.name, copy_function=shutil.copyfile)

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
