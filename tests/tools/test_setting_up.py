"""The set-up commands need Python and no shell."""

import os
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import environment
import pytest

TOOLS = Path(environment.__file__).parent


@pytest.fixture
def checkout(tmp_path, monkeypatch):
    """The commands that would be run are listed, and succeed unless they hold `failing`."""
    state = SimpleNamespace(root=tmp_path, commands=[], failing=None)

    def call(command, **options):
        state.commands.append(command)
        if "venv" in command:
            environment.python_in(tmp_path / ".venv").parent.mkdir(parents=True)
            environment.python_in(tmp_path / ".venv").touch()
        return int(state.failing in command)

    (tmp_path / "pyproject.toml").write_text("one")
    monkeypatch.delenv("PYTHON", raising=False)
    monkeypatch.setattr(environment, "ROOT", tmp_path)
    monkeypatch.setattr(environment, "VENV", tmp_path / ".venv")
    monkeypatch.setattr(environment, "subprocess", SimpleNamespace(call=call))
    return state


@pytest.mark.parametrize(
    ("system", "python"), [("nt", "Scripts/python.exe"), ("posix", "bin/python")]
)
def test_it_installs_once_and_again_when_the_needs_change(checkout, monkeypatch, system, python):
    monkeypatch.setattr(environment, "os", SimpleNamespace(name=system, environ={}))
    for extra in ("", "", "dev", "fast", ""):
        environment.set_up(extra)
    (checkout.root / "pyproject.toml").write_text("two")
    environment.set_up()
    installs = [command for command in checkout.commands if "pip" in command]
    assert [command[-1] for command in installs] == [".", ".[dev,fast]", "."]
    assert {Path(command[0]) for command in installs} == {checkout.root / ".venv" / python}


def test_on_windows_it_waits_for_the_command_and_passes_on_its_status(checkout, monkeypatch):
    monkeypatch.setattr(environment, "os", SimpleNamespace(name="nt"))
    monkeypatch.setattr(environment.signal, "signal", lambda *_: None)
    checkout.failing = "demo"
    with pytest.raises(SystemExit, match="1"):
        environment.hand_over("-m", "pegasus", "demo")


@pytest.mark.parametrize("step", ["venv", "pip"])
def test_a_failed_step_is_tried_again_next_time(checkout, step):
    checkout.failing = step
    with pytest.raises(SystemExit, match="2"):
        environment.set_up()
    checkout.failing = None
    environment.set_up()
    assert sum(step in command for command in checkout.commands) == 2


@pytest.mark.parametrize("extra", ["fast", "dev"])
def test_numba_is_never_built_from_source(checkout, extra):
    environment.set_up(extra)
    assert "--only-binary numba,llvmlite" in " ".join(checkout.commands[-1])


def test_the_tests_are_set_up_without_numba_if_it_has_no_wheel(checkout, capsys):
    checkout.failing = ".[dev,fast]"
    for extra in ("dev", "dev", ""):
        environment.set_up(extra)
    assert [each[-1] for each in checkout.commands if "pip" in each] == [".[dev,fast]", ".[dev]"]
    assert capsys.readouterr().err.count("numba could not be installed") == 1

    checkout.failing = ".[fast]"
    with pytest.raises(SystemExit, match="2"):
        environment.set_up("fast")
    assert "needs numba, which may have no wheel" in capsys.readouterr().err


def test_numba_is_not_blamed_if_nothing_installs(checkout, capsys):
    checkout.failing = "pip"
    with pytest.raises(SystemExit, match="2"):
        environment.set_up("dev")
    assert capsys.readouterr().err.endswith("without numba\nThe project could not be installed.\n")
    assert not list(environment.VENV.glob("installed-*"))


def test_the_readmes_command_runs_with_nothing_on_the_path(tmp_path):
    if not (environment.VENV / "installed-").exists():
        pytest.skip("this checkout has no environment of its own")
    command = [sys.executable, TOOLS / "run", "tape", "decode", "t.txt"]
    (tmp_path / "t.txt").write_text("A 1\n")
    (tmp_path / "pegasus.py").write_text("raise SystemExit('the wrong one')")
    done = subprocess.run(
        command, cwd=tmp_path, env=os.environ | {"PATH": ""}, capture_output=True, text=True
    )
    assert (done.returncode, done.stdout) == (0, "A 1\n")
