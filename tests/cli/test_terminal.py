"""The command as a process: pipes, signals and help."""

import errno
import io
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

import pegasus as package
from pegasus import InputError, Tape
from pegasus.cli import suggest, terminal
from pegasus.cli.app import app
from pegasus.cli.debug import conversation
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


@pytest.mark.parametrize(
    "line",
    [
        "mark count-up" + " program/exercises/count-up/start.peg" * 9 + " --format csv",
        "check t.txt tapes/crossing.txt tapes/meeting.txt tapes/grid.csv --format junit",
        "run t.txt --runs 9 --format json",
        "tape draw t.txt",
        "convert tapes/paper-timetable.txt -o /dev/stdout",
        "debug t.txt --script script",
        "run --help",
    ],
    ids=lambda line: line.split()[0],
)
@pytest.mark.parametrize("unbuffered", ["1", ""])
@pytest.mark.posix
@pytest.mark.sweep(14)
def test_output_that_lacks_its_last_byte_is_an_error(pegasus, line, unbuffered):
    Path("script").write_text("help\n")
    before = f"export PYTHONUNBUFFERED={unbuffered}"
    whole = in_shell(line, before).stdout.encode()
    room = 64 * 512  # as `ulimit -f 64` allows
    Path("out").write_bytes(bytes(room - len(whole) + 1))
    done = in_shell(f"{line} >> out", f"{before}; ulimit -f 64")
    assert (done.returncode, "File too large" in done.stderr) == (2, True)
    assert Path("out").read_bytes().lstrip(b"\0") == whole[:-1]


def test_the_debuggers_prompt_ends_if_its_output_is_lost(pegasus, monkeypatch):
    def typed_lines(*_):
        terminal.sys.stdout.flush.side_effect = OSError(errno.ENOSPC, "No space")
        yield "step"

    stdin = Mock(**{"isatty.return_value": True, "fileno.side_effect": OSError})
    monkeypatch.setattr(conversation, "sys", SimpleNamespace(stdin=stdin))
    monkeypatch.setattr(conversation, "typed_lines", typed_lines)
    monkeypatch.setattr(terminal, "sys", SimpleNamespace(stdout=Mock(), stderr=io.StringIO()))
    monkeypatch.setattr(terminal, "discard_output", Mock())
    pegasus("debug tapes/meeting.txt", 2)
    assert terminal.sys.stderr.getvalue() == "standard output: cannot write it: No space\n"


# It presses Ctrl-C as a module is first looked for, in a place where an exception would be lost.
PRESSING = """
import os, signal, sys

class Press:
    def __del__(self):
        os.kill(os.getpid(), signal.SIGINT)

class Finder:
    def find_spec(self, name, *_):
        if name == {module!r}:
            Press()

sys.meta_path.insert(0, Finder())
"""


@pytest.mark.parametrize("module", ["pegasus.errors", "pegasus.cli", "typer"])
@pytest.mark.parametrize("command", [["python", "-m", "pegasus"], ["pegasus"]], ids=" ".join)
@pytest.mark.posix
@pytest.mark.sweep(3)
def test_ctrl_c_while_it_loads_is_quiet(tmp_path, command, module):
    (tmp_path / "sitecustomize.py").write_text(PRESSING.format(module=module))
    command = [Path(sys.executable).with_name(command[0]), *command[1:]]
    with started("demo", command=command, environment={"PYTHONPATH": str(tmp_path)}) as job:
        assert job.communicate(timeout=60) == (b"", b"")
    assert job.returncode == 130


@pytest.mark.posix
def test_ctrl_c_during_the_hand_over_from_tools_run_is_quiet(tmp_path):
    (tmp_path / "sitecustomize.py").write_text(
        "import os, signal, sys\n"
        "if '-m' in sys.orig_argv: os.kill(os.getpid(), signal.SIGINT)\n"
        "else:\n"
        "    import environment\n"
        "    environment.set_up, environment.python_in = int, lambda _: sys.executable\n"
    )
    tools = Path(__file__).parents[2] / "tools"
    path = {"PYTHONPATH": f"{tmp_path}:{tools}"}
    with started("demo", command=[sys.executable, tools / "run"], environment=path) as job:
        assert job.communicate(timeout=60) == (b"", b"")
    assert job.returncode == 130


def test_importing_the_package_loads_nothing_and_using_it_leaves_ctrl_c_alone():
    script = """
import signal, sys
before, handler = set(sys.modules), signal.getsignal(signal.SIGINT)
import pegasus
assert set(sys.modules) - before == {"pegasus"}
from pegasus import *
assert signal.getsignal(signal.SIGINT) is handler
assert not {"numpy", "loky"} & set(sys.modules)
"""
    assert subprocess.run([sys.executable, "-c", script], capture_output=True).stderr == b""


def test_the_public_names_are_those_that_a_type_checker_sees():
    source, typed = Path(package.__file__).read_text("utf-8"), {}
    exec(source.replace("TYPE_CHECKING = False", "TYPE_CHECKING = True"), typed)
    assert all(getattr(package, name) is typed[name] for name in package.__all__)
    assert {*package.__all__} <= {*dir(package)}
    assert not hasattr(package, "simulated")


def test_a_flag_or_a_list_may_be_repeated(pegasus):
    assert not pegasus("run tapes/meeting.txt --names --names").stderr
    assert not pegasus("trace tapes/meeting.txt --train 1 --train 2").stderr


def test_a_table_that_cannot_be_spooled_is_not_shown(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path / "missing"))
    with pytest.raises(InputError, match="temporary file: cannot write it"):
        terminal.show_whole(["x" * 2**20] * 5)
    assert capsys.readouterr().out == ""


@pytest.mark.parametrize(("system", "status"), [("nt", 141), ("posix", 2)])
def test_einval_is_a_closed_pipe_only_on_windows(monkeypatch, system, status):
    stdout = Mock(**{"flush.side_effect": OSError(errno.EINVAL, "Invalid argument")})
    monkeypatch.setattr(terminal, "sys", SimpleNamespace(stdout=stdout, stderr=sys.stderr))
    monkeypatch.setattr(terminal, "os", SimpleNamespace(name=system))
    monkeypatch.setattr(terminal, "discard_output", Mock())
    with pytest.raises(typer.Exit) as caught:
        terminal.show(["a"])
    assert caught.value.exit_code == status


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


EVERY_HELP = """
import sys
from pegasus.cli.app import app
for name in sys.argv[1:]:
    app([*name.split(), "--help"], prog_name="pegasus", standalone_mode=False)
"""


def every_help(columns):
    line = [sys.executable, "-c", EVERY_HELP, "", *COMMANDS, "tape", "tape encode"]
    environment = os.environ | {"COLUMNS": str(columns), "PYTHONIOENCODING": "utf-8"}
    return subprocess.check_output(line, env=environment, encoding="utf-8")


@pytest.mark.parametrize("columns", [60, 52, 79, 80, 120])
@pytest.mark.sweep(5)
def test_help_loses_nothing_in_a_narrow_terminal(columns):
    wide, narrow = every_help(200), every_help(columns)
    assert not re.search(r"…|[a-z]\.\.\.$|<bool>", narrow, re.MULTILINE)
    # An example is left for the terminal to fold, so that it can be copied.
    lines = [line for line in narrow.splitlines() if not line.startswith("  pegasus ")]
    assert max(map(len, lines)) <= columns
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
