"""No command writes over what it has read, or gives advice that would lead astray."""

import os
from pathlib import Path

import pytest

TIMETABLE = "tapes/paper-timetable.txt"
HISTOGRAMS = "tapes/paper-histograms.txt"
ADD_UP = "program/examples/add-up"


def debug(pegasus, arguments, script, status=0):
    Path("script").write_text(script)
    return pegasus(f"debug {arguments} --script script", status)


def contents():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


@pytest.mark.parametrize(
    ("arguments", "script"),
    [
        (TIMETABLE, f"save {TIMETABLE}"),
        (TIMETABLE, "save tapes/../script"),
        (TIMETABLE, "save symbolic"),
        (TIMETABLE, "save hard"),
        (TIMETABLE, "load tapes/meeting.txt\nsave tapes/meeting.txt"),
        (f"{TIMETABLE} --histograms {HISTOGRAMS}", f"save {HISTOGRAMS}"),
        (f"{TIMETABLE} --program program/railway", "save program/railway/01-train-search.peg"),
        (f"{ADD_UP}.peg --second-tape {ADD_UP}.txt", f"save {ADD_UP}.txt"),
    ],
)
@pytest.mark.posix
def test_the_debugger_does_not_save_over_what_it_read(pegasus, arguments, script):
    Path("symbolic").symlink_to(TIMETABLE)
    os.link(TIMETABLE, "hard")
    Path("script").write_text(script)
    before = contents()
    assert "already uses this file" in debug(pegasus, arguments, script, 2).stderr
    assert contents() == before


@pytest.mark.parametrize(
    "line",
    [
        f"exec {ADD_UP}.peg --second-tape {ADD_UP}.txt --punch {ADD_UP}.txt",
        "exec program/railway --punch program/railway/01-train-search.peg",
        f"asm {ADD_UP}.peg --listing {ADD_UP}.peg",
        f"tape encode {TIMETABLE} -o {TIMETABLE}",
        f"report {TIMETABLE} --histograms {HISTOGRAMS} --json {HISTOGRAMS}",
        "run job/output.bin --export job",
    ],
)
def test_no_command_writes_over_what_it_read(pegasus, line):
    Path("job").mkdir()
    pegasus(f"tape encode {TIMETABLE} -o job/output.bin")
    before = contents()
    assert "already uses this file" in pegasus(line, 2).stderr
    assert contents() == before


@pytest.mark.parametrize(
    "line",
    [
        f"report {TIMETABLE} -o new/../{TIMETABLE}",
        f"report {TIMETABLE} --svg charts --json new/deeper/../../{TIMETABLE}",
        f"report {TIMETABLE} -o a.html --json new/../a.html",
        f"report {TIMETABLE} -o new/../a --csv a",
        f"convert {TIMETABLE} -o new/../{TIMETABLE}",
        f"tape encode {TIMETABLE} -o new/../{TIMETABLE}",
        f"asm {ADD_UP}.peg -o a --listing tapes/../a",
        f"exec {ADD_UP}.peg --punch new/../{ADD_UP}.peg",
        "run job/output.bin --export new/../job",
        "samples new/..",
    ],
)
def test_a_roundabout_path_changes_nothing(pegasus, line):
    Path("job").mkdir()
    pegasus(f"tape encode {TIMETABLE} -o job/output.bin")
    Path("tapes/meeting.txt").write_text("mine")
    before = contents(), set(Path().rglob("*"))
    pegasus(line, 2)
    assert (contents(), set(Path().rglob("*"))) == before


def test_a_snapshot_may_be_brought_up_to_date(pegasus):
    debug(pegasus, TIMETABLE, "save s\nstep 5\nrestore s\nstep 2\nsave s\nsave t")
    assert Path("s").read_bytes() == Path("t").read_bytes()


@pytest.mark.parametrize(
    "line", [f"tape encode {TIMETABLE} -o", f"report {TIMETABLE} -o", f"exec {ADD_UP}.peg --punch"]
)
def test_a_read_only_file_is_not_replaced(pegasus, line):
    Path("kept").write_text("mine")
    Path("kept").chmod(0o444)
    result = pegasus(f"{line} kept", 2)
    assert (result.stdout, Path("kept").read_text()) == ("", "mine")
    assert "kept: it is read-only" in result.stderr


def test_exec_learns_that_it_cannot_keep_the_tape_before_it_runs(pegasus):
    result = pegasus("exec program/examples/primes.peg --punch nowhere/out.bin", 2)
    assert (result.stdout, "cannot write it" in result.stderr) == ("", True)


def test_a_quoted_hash_is_part_of_a_name(pegasus):
    script = "save \"take #1\" # the first\nstep # it's one order\nsave 'take #2'\nsave take#3 # c"
    debug(pegasus, TIMETABLE, script)
    assert sorted(map(str, Path().glob("*take*"))) == ["take #1", "take #2", "take#3"]
    assert "not closed" in debug(pegasus, TIMETABLE, 'save "take #4', 2).stderr


@pytest.mark.parametrize("name", ["._a.peg", ".#a.peg", "~$a.peg"])
def test_hidden_files_beside_source_are_passed_over(pegasus, name):
    Path("mine").mkdir()
    Path("mine/a.peg").write_text("8 1 40\n16 1 10\n0 0 77\n")
    Path("mine", name).write_bytes(b"\0\5\x16\7 not source")
    assert pegasus("exec mine").stdout == "8\n"


@pytest.mark.parametrize(
    "source",
    ["1 1 41\n", "1 1 41\n" * 2, "1 1 41\n" * 16, "1 1 41\n" * 96, "1 1 41\n+5\n", "3.0 0 60\n"],
    ids=["one order", "a pair", "a full block", "a full store", "a number", "a jump"],
)
@pytest.mark.parametrize("file", ["p.peg", "p.bin"])
def test_running_past_the_last_order_is_called_that(pegasus, source, file):
    Path("p.peg").write_text(source)
    pegasus("asm p.peg")
    said = pegasus(f"exec {file}", 0 if (file, source[-3:]) == ("p.bin", "+5\n") else 1).stderr
    if "+5" not in source or file == "p.peg":  # a tape does not tell numbers from orders
        assert "ran past its last order" in said
        assert "--" not in said
        assert "ran past its last order" in debug(pegasus, file, "continue").stdout


def test_an_optional_stop_of_the_programs_own_keeps_its_advice(pegasus):
    Path("p.peg").write_text("1 1 41\n.stop\n1 1 41\n0 0 77\n")
    assert "--inhibit-optional-stop" in pegasus("exec p.peg").stderr


def test_samples_spares_an_edited_file_however_its_folder_is_spelt(pegasus):
    Path("tapes/meeting.txt").write_text("mine")
    assert "would be overwritten" in pegasus("samples new/..", 2).stderr
    assert Path("tapes/meeting.txt").read_text() == "mine"


def test_a_campaign_spares_an_earlier_failure_however_its_folder_is_spelt(pegasus, change):
    change("compulsory_stop 1 01", "compulsory_stop 1 03")
    for folder in (".", "new/.."):
        pegasus(f"campaign --jobs 5 --cores 1 --program mine -o {folder}", 1)
    assert len(list(Path().glob("failure-*"))) == 2
