"""The command as a process: pipes, signals and help."""

import signal
import subprocess
import sys

import pytest

from pegasus.cli.app import app
from pegasus.shipped import TAPES

LONG_JOB = [sys.executable, "-m", "pegasus", "run", TAPES / "meeting.txt", "--runs", "999999"]


@pytest.mark.parametrize(
    ("interrupt", "status"),
    [(lambda job: job.stdout.close(), 141), (lambda job: job.send_signal(signal.SIGINT), 130)],
    ids=["closed pipe", "Ctrl-C"],
)
def test_it_ends_quietly(interrupt, status):
    def hear_ctrl_c():  # which a shell's background jobs are born deaf to
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(LONG_JOB, preexec_fn=hear_ctrl_c, **pipes) as job:
        assert job.stdout.readline() == b"RUN 1\n"
        interrupt(job)
        assert job.communicate(timeout=60)[1] == b""
    assert job.returncode == status


@pytest.mark.parametrize("name", [command.name for command in app.registered_commands])
def test_help_has_examples(pegasus, name):
    assert f"pegasus {name}" in pegasus(f"{name} --help").stdout.partition("Examples:")[2]
