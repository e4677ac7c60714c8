"""docs/teaching.md does what it says."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from zipfile import ZipFile

import pytest
from downloads import hand_in, solution
from transcripts import ROOT, check_commands

CLASS, GRADESCOPE = (ROOT / "docs/teaching.md").read_text("utf-8").split("## Gradescope")
FILES = dict(re.findall(r"(?ms)^`(autograder/\S+)`:\n\n```sh\n(.*?)^```", GRADESCOPE))

pytestmark = pytest.mark.posix


@pytest.mark.slow
def test_the_sample_class(pegasus):
    check_commands(CLASS)
    command = re.search(r"tools/run (grade tapes.*)", CLASS)[1]
    assert f"`{command}`" in (ROOT / "README.md").read_text("utf-8")


@pytest.mark.slow
def test_the_autograder(pegasus, tmp_path):
    """Only its root is moved, and apt-get does nothing. pip installs the package afresh."""
    gathering, zipping = GRADESCOPE.split("`autograder/setup.sh`")
    check_commands(gathering.replace("autograder .", f"autograder '{ROOT}'"))
    for name, text in FILES.items():
        Path(name).write_text(text.replace("/autograder/", f"{tmp_path}/root/"))
    check_commands(zipping)
    ZipFile("autograder.zip").extractall("root/source")
    for folder in ("bin", "root/submission", "root/results"):
        Path(folder).mkdir()
    Path("bin/apt-get").symlink_to(shutil.which("true"))
    Path("bin/python3.11").symlink_to(os.path.realpath(sys.executable))
    environment = os.environ | {"PATH": f"{tmp_path}/bin{os.pathsep}{os.environ['PATH']}"}
    subprocess.run(["sh", "root/source/setup.sh"], env=environment, check=True)

    slip = solution("departure-time").replace("wait_until 5 62", "wait_until 5 63")
    for text, scores in ((solution("departure-time"), [1] * 4), (slip, [1, 1, 0, 0])):
        Path("root/submission/hand-in.pegasus.json").write_text(hand_in(("departure-time", text)))
        subprocess.run(["sh", "root/source/run_autograder"], check=True)
        tests = json.loads(Path("root/results/results.json").read_text())["tests"]
        assert [each["score"] for each in tests] == scores
    assert "one change from right" in tests[2]["output"]
