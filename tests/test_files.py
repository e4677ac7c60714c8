"""Writing files: other names for an input, descriptors, and signals."""

import os
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from pegasus import InputError
from pegasus.context import file_context
from pegasus.files import read_bytes, write_files
from pegasus.shipped import TAPES


@pytest.fixture(autouse=True)
def _beside_an_input(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("input").write_text("kept")
    with file_context(inputs=set()):
        read_bytes(Path("input"))
        yield
    assert Path("input").read_text() == "kept"


def write(*names):
    write_files(dict.fromkeys(map(Path, names), b"new"), make_folders=True)


@pytest.mark.parametrize(
    "names",
    [
        "new/../input",
        "new/../hard",
        "new/../symbolic",
        "new/../here/input",
        "roundabout",
        "dangling absent",
        "a here/a",
        "new/../a a/b",
        "a new/../a/b",
        "made/a dangling/b",
        "made/a new/../input/b",
        "made/a new/../read-only",
        "made/a new/..",
        "made/a /dev/fd/999",
    ],
)
@pytest.mark.posix
def test_a_refusal_changes_nothing(names):
    os.link("input", "hard")
    links = {"symbolic": "input", "here": ".", "roundabout": "new/../input", "dangling": "absent"}
    for name, target in links.items():
        Path(name).symlink_to(target)
    Path("read-only").touch(0o444)
    before = set(Path().iterdir())
    with pytest.raises(InputError):
        write(*names.split())
    assert set(Path().iterdir()) == before


def test_missing_folders_are_made():
    write("new/page.html", "other/../page.html")
    assert Path("new/page.html").read_text() == Path("other/../page.html").read_text() == "new"


@pytest.mark.parametrize("folder", ["/dev/fd", "/proc/self/fd", "/proc/thread-self/fd"])
@pytest.mark.posix
def test_a_descriptor_is_added_to_and_left_open(folder):
    if not Path(folder).is_dir():
        pytest.skip(f"there is no {folder}")
    Path("log").write_text("old ")
    with Path("log").open("a") as log:
        Path("link").symlink_to(f"{folder}/{log.fileno()}")
        write(f"{folder}/{log.fileno()}")
        write("link")
        log.write(" end")
    assert Path("log").read_text() == "old newnew end"


@pytest.mark.posix
def test_a_private_file_is_never_open_to_others(monkeypatch):
    modes, usual = [], Path.write_bytes

    def write_bytes(path, data):
        usual(path, data)
        modes.append(path.stat().st_mode & 0o077)

    Path("marks").touch(0o600)
    monkeypatch.setattr(Path, "write_bytes", write_bytes)
    write_files({Path("marks"): b"private"})
    assert (modes, Path("marks").stat().st_mode & 0o777) == ([0], 0o600)


def test_any_thread_may_write():
    with ThreadPoolExecutor() as pool:
        pool.submit(write, "a").result()
    assert Path("a").read_text() == "new"


def convert_with_signal(name, within, output, handler):
    """Run `convert`, which signals itself each time that the function `within` returns."""
    script = f"""
import pathlib, signal, openpyxl, pegasus.__main__
def signalling(*arguments, usual={within}):
    result = usual(*arguments)
    signal.raise_signal(signal.{name})
    return result
{within} = signalling
signal.signal(signal.{name}, signal.{handler})
pegasus.__main__.main()
"""
    line = [sys.executable, "-c", script, "convert", TAPES / "meeting.txt", "-o", output]
    return subprocess.run(line, env=os.environ | {"TMPDIR": "."}, capture_output=True, text=True)


@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGHUP"])
@pytest.mark.parametrize(
    ("within", "output", "left"),
    [
        ("pathlib.Path.write_bytes", "k.txt", {"input", "k.txt"}),
        ("openpyxl.worksheet._writer.WorksheetWriter.write_row", "k.xlsx", {"input"}),
        ("openpyxl.writer.excel.ExcelWriter.write_worksheet", "k.xlsx", {"input"}),
    ],
    ids=["a draft", "a row", "saving a workbook"],
)
@pytest.mark.posix
def test_a_signal_leaves_no_part_file(name, within, output, left):
    handler = "default_int_handler" if name == "SIGINT" else "SIG_DFL"
    done = convert_with_signal(name, within, output, handler)
    assert (done.returncode, done.stderr) == (128 + getattr(signal, name), "")
    assert set(map(str, Path().iterdir())) == left


@pytest.mark.posix
def test_nohup_is_respected():
    assert not convert_with_signal("SIGHUP", "pathlib.Path.write_bytes", "k", "SIG_IGN").returncode
