from pathlib import Path

import pytest

PRIMES = "program/examples/primes.peg"


def test_a_tape_runs_as_its_source_does_and_disassembles_to_itself(pegasus):
    pegasus(f"asm {PRIMES}")
    assert "Labels" in Path("primes.lst").read_text()
    assert pegasus("exec primes.bin").stdout == pegasus(f"exec {PRIMES}").stdout != ""
    Path("again.peg").write_text(pegasus("disasm primes.bin").stdout)
    pegasus("asm again.peg -o again.bin")
    assert Path("again.bin").read_bytes() == Path("primes.bin").read_bytes()


def test_exec_runs_the_railway_program_like_any_other(pegasus):
    Path("parameters.txt").write_text("1 1963 8 3 5 8 2 4\n")
    tapes = "--tape parameters.txt --tape tapes/meeting.txt"
    result = pegasus(f"exec program/railway {tapes} --switch 1 --punch out.bin")
    assert result.stdout == pegasus("run tapes/meeting.txt").stdout
    assert result.stdout == pegasus("tape decode out.bin").stdout
    assert "finished, 06-end-of-run.peg" in result.stderr


@pytest.mark.parametrize(
    ("source", "options", "status", "message"),
    [
        ("42 1 40\n0 0 77", "", 0, "X1=42"),
        ("loop: loop 0 60", "--budget 5000", 1, "order budget used up"),
        ("16 1 00\n0 0 77", "", 1, "no tape in the reader"),
        ("1 0 74\n16 1 00\n0 0 77", "--second-tape data.txt", 0, "X1=7"),
        (".stop\n1 1 40\n0 0 77", "", 0, "optional stop"),
        (".stop\n1 1 40\n0 0 77", "--inhibit-optional-stop", 0, "X1=1"),
        ("1 1 40\n1 9 40", "", 2, "p.peg:2: X is 9"),
    ],
)
def test_exec_says_why_it_stopped(pegasus, source, options, status, message):
    Path("p.peg").write_text(source)
    Path("data.txt").write_text("7")
    assert message in pegasus(f"exec p.peg {options}", status).stderr


def test_a_damaged_program_tape_is_a_fault(pegasus):
    pegasus(f"asm {PRIMES}")
    image = bytearray(Path("primes.bin").read_bytes())
    image[40] ^= 1
    Path("primes.bin").write_bytes(image)
    assert "bad_checksum" in pegasus("exec primes.bin", 1).stderr
    assert "checksum" in pegasus("disasm primes.bin", 2).stderr


@pytest.mark.parametrize(
    "line",
    [
        f"asm {PRIMES} -o {PRIMES}",
        f"asm {PRIMES} -o kept.bin --listing kept.bin",
        f"asm {PRIMES} -o kept.bin --listing no/such/folder.lst",
        "asm tapes/meeting.txt -o kept.bin",
        f"tape encode {PRIMES} -o kept.bin",
    ],
)
def test_a_failed_command_damages_no_file(pegasus, line):
    def files():
        return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}

    Path("kept.bin").write_bytes(b"\1\2")
    before = files()
    pegasus(line, 2)
    assert files() == before


def test_text_to_tape_and_back(pegasus):
    Path("t.txt").write_text("# not punched\n1 A\n")
    pegasus("tape encode t.txt")
    assert Path("t.bin").read_bytes() == bytes([1, 14, 27, 1, 0, 30, 13])
    assert pegasus("tape decode t.bin").stdout == "1 A\n"
    assert pegasus("tape draw t.bin").stdout.splitlines()[2] == "|oo. oo| 27  LS"
    Path("t.txt").write_text("# not punched\n1\n%\n")
    assert pegasus("tape encode t.txt", 2).stderr.startswith("t.txt:3:")


def test_samples_never_overwrites_a_changed_file(pegasus):
    pegasus("samples new")
    assert Path("new/tapes/meeting.txt").read_text() == Path("tapes/meeting.txt").read_text()
    Path("new/tapes/meeting.txt").write_text("mine")
    assert "meeting.txt" in pegasus("samples new", 2).stderr
    assert Path("new/tapes/meeting.txt").read_text() == "mine"
