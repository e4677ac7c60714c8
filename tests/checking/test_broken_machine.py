"""A broken machine is told from a broken program."""

import json
import subprocess
import sys
from pathlib import Path

import pytest
from faults.orders import ORDERS, copy_project
from jobs import long_line


@pytest.fixture(scope="module")
def broken(tmp_path_factory):
    """Runs a command in a copy of the project in which order 06 is an OR."""
    copy_project(folder := tmp_path_factory.mktemp("project"))
    source = (folder / ORDERS).read_text("utf-8")
    assert source.count("r[x] ^= r[n]") == 1
    (folder / ORDERS).write_text(source.replace("r[x] ^= r[n]", "r[x] |= r[n]"), "utf-8")
    Path(folder, "large.txt").write_text(long_line())

    def run(line):
        command = [sys.executable, "-m", "pegasus", *line.split()]
        done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
        assert done.returncode == 1, done.stderr
        return done

    return run


@pytest.mark.parametrize(
    "line", ["check tapes/paper-timetable.txt", "check large.txt", "report tapes/meeting.txt"]
)
@pytest.mark.sweep(3)
def test_the_function_is_named_and_no_routine_is_blamed(broken, line):
    done = broken(line)
    assert "function 06 is wrong" in done.stdout + done.stderr
    assert "wrong step" not in done.stdout + done.stderr


def test_json_lists_the_functions(broken):
    (check,) = json.loads(broken("check tapes/meeting.txt --format json").stdout)["checks"]
    assert (check["difference"]["wrong_functions"], check["difference"]["cause"]) == (["06"], None)
