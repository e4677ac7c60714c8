"""The command as a process: pipes, signals and help."""

import errno
import os
import re
import select
import signal
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import Mock

import pytest
import typer
from processes import started

from pegasus import InputError, Tape
from pegasus.cli import suggest, terminal
from pegasus.cli.app import app
from pegasus.shipped import TAPES

LONG_JOB = ["run", TAPES / "meeting.txt", "--runs", "999999"]
COMMANDS = [command.name for command in app.registered_commands]


@pytest.mark.parametrize(
    ("interrupt", "status"),
    [(lambda job: job.stdout.close(), 141), (lambda job: job.send_signal(signal.SIGINT), 130)],
    ids=["closed pipe", "Ctrl-C"],
)
@pytest.mark.posix
def test_it_ends_quietly(interrupt, status):
    with started(*LONG_JOB) as job:
        assert job.stdout.readline() == b"RUN 1\n"
        interrupt(job)
        assert job.communicate(timeout=60)[1] == b""
    assert job.returncode == status


def in_shell(line, before=""):
    """Run a command with the shell's redirections, beside a timetable called t.txt."""
    Path("t.txt").write_bytes((TAPES / "meeting.txt").read_bytes())
    script = f'{before}\nexec "$0" -B -m pegasus {line}'
    return subprocess.run(["sh", "-c", script, sys.executable], capture_output=True, text=True)


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("run t.txt >> t.txt", "t.txt: the output is redirected to this input file\n"),
        ("report t.txt >> t.txt", "t.txt: the output is redirected to this input file\n"),
        ("check t.txt tapes/crossing.txt >> t.txt", "t.txt: the output is redirected"),
        ("check tapes/crossing.txt t.txt --format json >> t.txt", "t.txt: the output is"),
        ("check absent.txt t.txt 2>> t.txt", ""),
        ("run absent.txt --delays t.txt 2>> t.txt", ""),
        ("run t.txt >> t.txt 2>&1", ""),
        ("convert t.txt -o /dev/stderr 2>> t.txt", ""),
        ("convert t.txt -o /dev/fd/7 7>> t.txt", "already uses this file"),
        ("debug tapes/crossing.txt < t.txt >> t.txt", "standard input: the output is redirected"),
    ],
)
@pytest.mark.posix
@pytest.mark.sweep(5)
def test_a_redirection_onto_an_input_is_refused(pegasus, line, said):
    done = in_shell(line)
    assert (done.returncode, said in done.stderr) == (2, True)
    assert Path("t.txt").read_bytes() == (TAPES / "meeting.txt").read_bytes()
    assert not Path("report.html").exists()


@pytest.mark.parametrize("output", ["/dev/stdout >>", "/dev/stderr 2>>"])
@pytest.mark.posix
def test_a_standard_stream_is_added_to(pegasus, output):
    Path("log").write_text("kept\n")
    assert in_shell(f"convert t.txt -o {output} log").returncode == 0
    pegasus("convert t.txt -o plain.txt")
    assert Path("log").read_text().startswith("kept\n" + Path("plain.txt").read_text())


@pytest.mark.parametrize(
    ("line", "status", "said"),
    [
        ("run t.txt >&-", 2, "standard output: cannot write it"),
        ("--version >&-", 2, "standard output: cannot write it"),
        ("--help >&-", 2, "Bad file descriptor"),
        ("convert t.txt -o /dev/stdout >&-", 2, "/dev/stdout: cannot write it"),
        ("convert t.txt -o k.txt >&- <&-", 0, "Wrote k.txt"),
        ("debug t.txt <&-", 2, "standard input: cannot read it"),
    ],
)
@pytest.mark.posix
@pytest.mark.sweep(3)
def test_a_closed_stream_gets_one_line(pegasus, line, status, said):
    done = in_shell(line)
    assert (done.returncode, said in done.stderr, done.stderr.count("\n")) == (status, True, 1)


@pytest.mark.parametrize("unwritable", ["2>&-", "2< /dev/null"])
@pytest.mark.posix
@pytest.mark.sweep(2)
def test_results_need_no_standard_error(pegasus, unwritable):
    done = in_shell(f"exec program/examples/primes.peg {unwritable}")
    assert (done.returncode, done.stdout) == (0, pegasus("exec program/examples/primes.peg").stdout)


@pytest.mark.parametrize("blocks", [0, 1, 40])
@pytest.mark.posix
@pytest.mark.sweep(3)
def test_a_workbook_on_a_full_disk_gets_one_line(pegasus, blocks):
    Path("long.txt").write_text("".join(f"1 {n} 10.00 10.00\n" for n in range(1, 500)))
    before = {*Path().iterdir(), Path("t.txt")}
    done = in_shell("convert long.txt -o k.xlsx", f"export TMPDIR=.; ulimit -f {blocks}")
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)
    assert done.stderr.startswith("temporary file: cannot write it")
    assert set(Path().iterdir()) == before


def test_a_table_that_cannot_be_spooled_is_not_shown(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path / "missing"))
    with pytest.raises(InputError, match="temporary file: cannot write it"):
        terminal.show_whole(["x" * 2**20] * 5)
    assert capsys.readouterr().out == ""


@pytest.mark.parametrize(("system", "raised"), [("nt", typer.Exit), ("posix", InputError)])
def test_einval_is_a_closed_pipe_only_on_windows(monkeypatch, system, raised):
    stdout = Mock(**{"flush.side_effect": OSError(errno.EINVAL, "Invalid argument")})
    monkeypatch.setattr(terminal, "sys", SimpleNamespace(stdout=stdout))
    monkeypatch.setattr(terminal, "os", SimpleNamespace(name=system))
    monkeypatch.setattr(terminal, "discard_output", Mock())
    with pytest.raises(raised) as caught:
        terminal.show(["a"])
    assert system == "posix" or caught.value.exit_code == 141


@pytest.mark.parametrize(
    ("word", "quoted"),
    [
        (r"C:\tapes\Plzeň-1.txt", r"C:\tapes\Plzeň-1.txt"),
        *((word, f'"{word}"') for word in ("B&O.txt", "it's", "a  b", "a^b", "(a);b,c", "@a", "")),
        ("my own\\", r'"my own\\"'),
        ('a"&b', '"a""&b"'),
        ("a\x1bb", '"a b"'),
    ],
)
def test_a_printed_command_is_quoted_for_windows(monkeypatch, word, quoted):
    monkeypatch.setattr(suggest, "os", SimpleNamespace(name="nt"))
    assert suggest.suggested_options(route=word) == f"--route {quoted}"


@pytest.mark.parametrize("name", COMMANDS)
def test_help_has_examples(pegasus, name):
    assert f"pegasus {name}" in pegasus(f"{name} --help").stdout.partition("Examples:")[2]


@pytest.mark.parametrize("columns", [36, 60, 79, 80])
@pytest.mark.parametrize("name", ["", *COMMANDS, "tape encode"])
@pytest.mark.sweep(5)
def test_help_loses_nothing_in_a_narrow_terminal(pegasus, monkeypatch, name, columns):
    wide = pegasus(f"{name} --help").stdout
    monkeypatch.setenv("COLUMNS", str(columns))
    narrow = pegasus(f"{name} --help").stdout
    assert "…" not in narrow
    assert max(map(len, narrow.splitlines())) <= columns
    assert set(re.findall("--[a-z-]+", wide)) == set(re.findall("--[a-z-]+", narrow))


@pytest.mark.posix
def test_ctrl_c_in_exec_keeps_what_was_punched(tmp_path):
    punching = "".join(f"{each} 1 40\n25 1 52\n17 1 10\n" for each in Tape.from_text("7\n9"))
    (tmp_path / "p.peg").write_text(punching + "again: again 0 60\n")
    options = ["--budget", "200000000", "--engine", "interpreter", "--punch", tmp_path / "out.bin"]
    unbuffered = {"PYTHONUNBUFFERED": "1"}
    with started("exec", tmp_path / "p.peg", *options, environment=unbuffered) as job:
        first = job.stdout.readline()
        job.send_signal(signal.SIGINT)
        rest, said = job.communicate(timeout=60)
    assert job.returncode == 130
    assert Tape((tmp_path / "out.bin").read_bytes()).text() + "\n" == (first + rest).decode()
    assert rest.strip()
    assert b"STOP key at" in said
    assert b"again, p.peg:" in said


@pytest.mark.parametrize("command", ["load", "restore"])
@pytest.mark.posix
@pytest.mark.sweep(2)
def test_ctrl_c_is_heard_while_the_debugger_waits_for_a_file(tmp_path, command):
    os.mkfifo(tmp_path / "pipe")
    with started("debug", TAPES / "meeting.txt") as job:
        job.stdin.write(f"{command} {tmp_path / 'pipe'}\n".encode())
        job.stdin.flush()
        with (tmp_path / "pipe").open("wb"):  # which waits until the debugger has opened it
            job.send_signal(signal.SIGINT)
            # Python misses a signal in the instant before it begins to read, so press it again.
            if not select.select([job.stderr], [], [], 20)[0]:
                job.send_signal(signal.SIGINT)
            assert b"gave up waiting" in job.stderr.readline()
        assert b"After 1 order" in job.communicate(b"step\n", timeout=60)[0]


@pytest.mark.parametrize("code_page", ["cp1252", "cp437", "ascii", "cp932"])
@pytest.mark.sweep(4)
def test_what_goes_to_a_pipe_reads_back(pegasus, tmp_path, code_page):
    (tmp_path / "a.bin").write_bytes(bytes(Tape.from_text("£5 ≥ 2 × 2\n")))
    with started("tape", "decode", "a.bin", environment={"PYTHONIOENCODING": code_page}) as job:
        (tmp_path / "b.txt").write_bytes(job.communicate(timeout=60)[0])
    pegasus("tape encode b.txt")
    assert (tmp_path / "b.bin").read_bytes() == (tmp_path / "a.bin").read_bytes()


@pytest.mark.parametrize(
    ("line", "missing"), [("run", "TIMETABLE"), ("asm", "SOURCE"), ("import-gtfs feed", "--date")]
)
def test_what_is_left_out_is_named(pegasus, line, missing):
    assert re.search(f"Missing .*{missing}", pegasus(line, 2).stderr)


def test_with_no_command_there_is_help_and_no_empty_error(pegasus):
    said = pegasus("", 2).output
    assert ("demo" in said, "Error" in said) == (True, False)


def test_a_flag_is_not_shown_with_a_value(pegasus):
    assert "bool" not in pegasus("run --help").stdout.lower()
