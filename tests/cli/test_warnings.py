"""Nothing that is asked for is passed over in silence, and suggested commands work."""

import shlex
from pathlib import Path

import pytest

PAPER = "tapes/paper-timetable.txt"
LISTED = f"{PAPER} --delays tapes/paper-delays.csv"


@pytest.mark.parametrize(
    ("line", "unused", "warning"),
    [
        (f"run {LISTED}", "--fixed-delay 99", "with listed delays, the fixed delay has no effect"),
        (f"run {LISTED}", "--seed 1 --mean 9", "the seed and mean have no effect"),
        (f"run {PAPER} --fixed-delay 3", "--deviation 9", "the deviation has no effect"),
        (f"report {LISTED}", "--miss-cost 3", "the miss cost counts only in a comparison"),
        (f"report {LISTED}", "--no-timetables", "a report prints no timetables"),
    ],
)
def test_an_option_with_no_effect(pegasus, line, unused, warning):
    plain, given = pegasus(line), pegasus(f"{line} {unused}")
    assert given.stdout == plain.stdout
    assert (warning in given.stderr, warning in plain.stderr) == (True, False)


def test_runs_for_which_no_delay_is_listed(pegasus):
    warning = "listed for only 4 of the 1,000 runs"
    assert (
        f"paper-delays.csv: warning: delays are {warning}"
        in pegasus(f"report {LISTED} --runs 1000").stderr
    )
    assert warning in Path("report.html").read_text("utf-8")


def test_a_repeated_option_keeps_its_last_value(pegasus, change):
    change("changing_time 1 01", "changing_time 1 03")
    done = pegasus(f"check {PAPER} --program mine --program program/railway")
    assert done.stderr == "warning: --program is repeated, and only the last is used\n"
    assert pegasus(f"run {PAPER} --runs 1 --runs 2").stdout.count("RUN") == 2
    assert pegasus(f"trace {PAPER} --train 11 --train 12").stderr == ""


def test_the_report_that_retime_suggests_reads_the_old_timetable_alike(pegasus):
    text = "1,Plzeň,,9:00\n1,Zdice,9:20,9:24\n1,Křimice,9:40,9:55\n1,Vřesová,10:10,\n"
    Path("old.csv").write_bytes(text.encode("cp1250"))
    said = pegasus("retime old.csv --encoding cp1250 --recovery 1.2345678 -o new.csv").stderr
    command = said.splitlines()[-1].removeprefix("pegasus ")
    assert {"cp1250", "1.2345678"} <= set(shlex.split(command))
    assert "warning" not in pegasus(command).stderr


def test_run_takes_a_changed_program(pegasus, change):
    change("changing_time 1 01", "changing_time 1 03")
    assert pegasus(f"run {PAPER} --program mine").stdout != pegasus(f"run {PAPER}").stdout
    assert (
        "cannot run a changed --program"
        in pegasus(f"run {PAPER} --program mine --engine model", 2).stderr
    )
    change("SIGN 1 06 SCHEDULED", "0 1 06\nSCHEDULED", "endless")
    for command in ("run", "trace"):
        assert (
            "no headway" in pegasus(f"{command} {PAPER} --program endless --runs 999999", 1).stderr
        )
