"""The site has what the project ships and what --exercise names, and nothing else."""

import shutil
import subprocess
import sys
from pathlib import Path
from zipfile import ZipFile

import pytest
from environment import ROOT
from static_site import build, layout, packages, record_exercise, shipped

from pegasus.console.desk import Desk
from pegasus.errors import InputError

SECRET = b"not for the class"
STRAYS = (
    "program/year-9/student-4.txt",
    "program/library/model_answer.peg",
    "program/exercises/backwards/.solution.peg.swp",
    "program/exercises/backwards/notes.md",
    "program/exercises/treble/exercise.toml",
    "program/exercises/treble/solution.peg",
    "tapes/register.csv",
    "pegasus/grades.py",
    "pegasus/course/key.txt",
    "pegasus/console/static/draft.js",
)
COURSE = "program/exercises/course.txt"


@pytest.fixture
def checkout(tmp_path, monkeypatch):
    """A teacher's copy with no git, in which other files lie about."""
    root = tmp_path / "checkout"
    files = {name: (ROOT / name).read_bytes() for name in shipped.SHIPPED}
    files[COURSE] += b"treble\n"
    layout.write_files(root, files | dict.fromkeys(STRAYS, SECRET))
    for module in (build, shipped):
        monkeypatch.setattr(module, "ROOT", root)
    return root


def test_the_list_has_just_what_is_committed():
    if not (ROOT / ".git").exists():
        pytest.skip("this copy is not a git repository")
    command = "git ls-files pegasus program tapes"
    committed = subprocess.check_output(command.split(), cwd=ROOT, text=True).splitlines()
    advice = f"If every site is to publish them all: {command} > tools/static_site/shipped.txt"
    assert committed == shipped.SHIPPED, advice


def test_no_stray_file_is_taken_nor_an_exercise_added_to_the_course(checkout, capsys):
    files = shipped.package_files() | build.page_files()
    assert [name for name, data in files.items() if SECRET in data] == []
    assert files[f"pegasus/data/{COURSE}"].split() == (ROOT / COURSE).read_bytes().split()
    assert "pegasus/data/program/exercises/backwards/task.md" in files
    assert "give --exercise program/exercises/treble" in capsys.readouterr().err


def test_a_shipped_exercise_that_is_withdrawn_or_rewritten_keeps_its_solution(checkout, capsys):
    (checkout / COURSE).write_text("markers\ncount-up\ntreble\npunch-a-digit\n")
    files = shipped.package_files(
        [checkout / "program/exercises" / name for name in ("count-up", "treble")]
    )
    assert files[f"pegasus/data/{COURSE}"].split() == [b"markers", b"punch-a-digit"]
    solved = {Path(name).parent.name for name in files if name.endswith("solution.peg")}
    assert solved == {"markers", "punch-a-digit"}
    assert not capsys.readouterr().err


def test_a_start_that_passes_is_not_published(pegasus, capsys):
    pegasus("exercises count-up -o mine")
    shutil.copy("mine/solution.peg", "mine/start.peg")
    assert "start.peg: this passes" in record_exercise.main("mine")
    assert not capsys.readouterr().out


def test_stray_files_among_the_tapes_are_not_taken_for_samples(checkout, monkeypatch):
    monkeypatch.setattr("pegasus.console.forms.TAPES", checkout / "tapes")
    layout.write_files(checkout, {"tapes/mine.txt": b"1 2\n9 9\n", "tapes/old/a.xlsx": b"\xff"})
    form = {"timetable": "1 1 - 9.00\n1 2 9.30 -", "histograms": "1 2\n9 9\n"}
    with pytest.raises(InputError, match="histograms:2"):
        Desk().load("job", form)


@pytest.mark.usefixtures("site_folder")  # to be skipped without npm
def test_the_command_builds_from_such_a_copy_unless_the_site_would_not_start(checkout, tmp_path):
    shutil.copytree(ROOT / "tools", checkout / "tools")
    shutil.copy(ROOT / "LICENSE", checkout)
    subprocess.run([sys.executable, checkout / "tools/site", tmp_path / "www"], check=True)
    files = [path.read_bytes() for path in (tmp_path / "www").rglob("*") if path.is_file()]
    with ZipFile(next(tmp_path.glob("www/*/runtime/packages.zip"))) as archive:
        files += map(archive.read, archive.namelist())
        names = " ".join(archive.namelist())
    assert not any(SECRET in data for data in files)
    assert "treble" not in names

    (checkout / "pegasus/wording.py").write_text("import pegasus.unlisted")
    line = [sys.executable, checkout / "tools/site", tmp_path / "broken"]
    done = subprocess.run(line, capture_output=True, text=True)
    assert (done.returncode, "pegasus.unlisted" in done.stderr) == (2, True)


def test_a_long_failure_keeps_its_first_line():
    script = "raise ValueError(500 * 'a line\\n')"
    with pytest.raises(packages.BuildError, match="Traceback"):
        packages.run([sys.executable, "-c", script], "it failed")
