"""The checkout's virtual environment. An old Python can run this far enough to find a newer one."""

from __future__ import annotations

import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path
from typing import NoReturn

ROOT = Path(__file__).resolve().parents[1]
VENV = ROOT / ".venv"
EXTRAS = {"": "", "fast": "[fast]", "dev": "[dev,fast]"}  # each has all of those before it
PYTEST = ["-m", "pytest", "--numprocesses", "auto", "--maxprocesses", "4", "--dist", "worksteal"]
_OTHER_PYTHONS = ("python3", "python", "python3.14", "python3.13", "python3.12", "python3.11")


def python_in(venv: Path) -> Path:
    return venv / "Scripts" / "python.exe" if os.name == "nt" else venv / "bin" / "python"


def set_up(extra: str = "") -> None:
    """Make .venv if it is missing, and install into it if pyproject.toml has changed."""
    if not python_in(VENV).exists():
        python = _new_enough_python()
        print("Making the virtual environment in .venv", file=sys.stderr)
        made = False
        try:
            made = not subprocess.call([python, "-m", "venv", str(VENV)], stdout=sys.stderr)
        finally:
            if not made:  # a half-made one would be taken for a whole one next time
                shutil.rmtree(VENV, ignore_errors=True)
        if not made:
            _fail("The virtual environment could not be made.")

    wanted, record = (ROOT / "pyproject.toml").read_bytes(), VENV / f"installed-{extra}"
    if record.exists() and record.read_bytes() == wanted:
        return
    print(f"Installing the project{EXTRAS[extra]} into .venv", file=sys.stderr)
    for each in _install(extra):
        (VENV / f"installed-{each}").write_bytes(wanted)


def prepare_for_tests() -> None:
    """Set the folder and the variables that the tests run with."""
    os.chdir(ROOT)
    # The tests' own files are UTF-8, whatever the system's code page.
    os.environ["PYTHONUTF8"] = "1"
    # Or each of the hundreds of processes that they start would compile the project again.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)


def hand_over(*arguments: str) -> NoReturn:
    """To the environment's Python. With -P, a folder called pegasus nearby is not imported."""
    command = [str(python_in(VENV)), "-P", *arguments]
    if os.name != "nt":
        os.execv(command[0], command)
    signal.signal(signal.SIGINT, lambda *_: None)  # Windows has no exec, and tells both of Ctrl-C
    sys.exit(subprocess.call(command))


def _install(extra: str) -> list[str]:
    """Install the project, and return the keys of EXTRAS that are now satisfied."""
    if _pip_install(EXTRAS[extra]):
        return list(EXTRAS)[: list(EXTRAS).index(extra) + 1]
    if extra == "dev":
        print("Trying again without numba", file=sys.stderr)
        if _pip_install("[dev]"):
            print(
                "numba could not be installed, so the compiled engine's tests will be skipped.\n"
                "To try it again, run: python tools/setup fast",
                file=sys.stderr,
            )
            return ["", "dev"]
    if extra == "fast":
        _fail(
            "The compiled engine could not be installed. It needs numba, which may have no wheel\n"
            "for this system and Python. The interpreter gives the same results without it."
        )
    return _fail("The project could not be installed.")


def _pip_install(extras: str) -> bool:
    pip = [str(python_in(VENV)), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    # Building these needs LLVM. Where the newest have no wheel, as on Intel Macs, older ones may.
    pip += ["--only-binary", "numba,llvmlite"]
    return not subprocess.call([*pip, "-e", "." + extras], cwd=ROOT, stdout=sys.stderr)


def _new_enough_python() -> str:
    named = os.environ.get("PYTHON")
    probe = "import sys; sys.exit(sys.version_info < (3, 11))"
    for name in [named] if named else [sys.executable, *_OTHER_PYTHONS]:
        if (python := shutil.which(name)) and not subprocess.call([python, "-c", probe]):
            return python
    return _fail("Python 3.11 or later is needed. Install it, or name it in PYTHON.")


def _fail(message: str) -> NoReturn:
    print(message, file=sys.stderr)
    sys.exit(2)
