"""tools/lint runs the import rules. These show that a wrong import breaks them."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
LINT = "from importlinter.cli import lint_imports_command as lint; lint(['--no-cache'])"
WINGS, MODEL = "Each wing imports only from those below it", "The model shares no logic"
MACHINE, FRONTS = "The machine is given nothing", "The fronts use only"


@pytest.mark.parametrize(
    ("file", "statement", "broken"),
    [
        ("railway/model.py", "", []),
        ("railway/model.py", "import pegasus.computer.machine.words", [WINGS, MODEL]),
        ("railway/model.py", "from ..reconstruction import contract", [WINGS, MODEL]),
        ("railway/array_delays.py", "from pegasus import shipped", [MODEL]),
        ("railway/job.py", "def f():\n    from pegasus import Machine", [MODEL]),
        ("computer/machine/state.py", "from pegasus.railway import timetable", ["know nothing of"]),
        ("planning/figures.py", "if False:\n    from pegasus import cli", [WINGS]),
        ("reconstruction/tapes.py", "from pegasus.railway import model as m", [MACHINE]),
        ("reconstruction/narration/narrator.py", "import pegasus.railway.tabulate", [MACHINE]),
        ("railway/tabulate.py", "import pegasus.formats.results", [WINGS, MODEL]),
        ("railway/names.py", "import pegasus.files", [WINGS]),
        ("formats/values.py", "def f():\n    import pegasus.formats.cells", ["in a circle"]),
        ("cli/check.py", "import pegasus.checking.pieces", [FRONTS]),
        ("console/desk.py", "import pegasus.reconstruction.emulation", [FRONTS]),
        ("cli/jobs.py", "import pegasus.railway.model", [FRONTS]),
    ],
)
@pytest.mark.sweep(4)
def test_a_wrong_import_fails(tmp_path, file, statement, broken):
    shutil.copytree(
        ROOT / "pegasus", tmp_path / "pegasus", ignore=shutil.ignore_patterns("*cache*_")
    )
    shutil.copy(ROOT / "pyproject.toml", tmp_path)
    with (tmp_path / "pegasus" / file).open("a", encoding="utf-8") as source:
        source.write(statement + "\n")
    done = subprocess.run(
        [sys.executable, "-c", LINT],
        cwd=tmp_path,
        capture_output=True,
        encoding="utf-8",
        env=os.environ | {"COLUMNS": "200", "PYTHONIOENCODING": "utf-8"},
    )
    failed = [line for line in done.stdout.splitlines() if "BROKEN" in line]
    assert done.returncode == bool(broken), done.stdout + done.stderr
    assert [name for name in broken if not any(name in line for line in failed)] == []
