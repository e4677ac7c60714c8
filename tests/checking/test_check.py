"""`pegasus check` on changed copies of the program."""

import json
import os
import re
import shutil
import subprocess
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import pytest
from faults.sections import SECTIONS

from pegasus import StopReason
from pegasus.checking.campaign.generating import generate, largest_job
from pegasus.checking.diagnosis.audit import Audit
from pegasus.checking.diagnosis.replay import Replay
from pegasus.checking.diagnosis.steps import (
    COUNTING,
    DELAY,
    DEPARTURE,
    END_OF_RUN,
    NEW_RUN,
    PRINTING,
    READING,
    SEARCH,
    STEPS,
)
from pegasus.cli.suggest import suggested_command
from pegasus.formats.samples import paper_job
from pegasus.railway.results import Fault
from pegasus.reconstruction.emulation import Emulation, Watchdog
from pegasus.reconstruction.printout import decode
from pegasus.reconstruction.program import changed_program, railway_program
from pegasus.reconstruction.tapes import preloaded_operator
from pegasus.reconstruction.view import RailwayView

PAPER = "tapes/paper-timetable.txt"
HISTOGRAMS = "--histograms tapes/paper-histograms.txt"
SUBTRACT_W = ("changing_time 1 01", "changing_time 1 03")
PROGRAM = railway_program()


def checked(pegasus, options=""):
    line = f"check {PAPER} --program mine --engine interpreter --format json {options}"
    return json.loads(pegasus(line, 1).stdout)


def difference(pegasus, options=""):
    return checked(pegasus, options)["checks"][0]["difference"]


def debugged(pegasus, order, script=""):
    return pegasus(order["debug"].removeprefix("pegasus "), input=script).stdout


def test_a_wrong_departure(pegasus, change):
    change(*SUBTRACT_W)
    said = pegasus(f"check {PAPER} --program mine", 1).stdout
    assert re.sub(r"--at \d+", "--at N", said).splitlines() == [
        "The reference model differs: run 1, train 16 at station 28:"
        " the departure is 23.53 on the emulator and 23.55 in the model.",
        "The machine passes its recorded vectors.",
        "The rule that should apply: the meeting train's arrival + w.",
        "The emulator's value was stored by this order:",
        f"  mine{os.sep}02-departure-time.peg:74: ACTUAL 71 2",
        f"  pegasus debug {Path(PAPER)} --program mine --at N",
        "The first wrong step is in the Departure Time Routine:"
        " the departure of train 16 at station 28 is left at 23.53, and not 23.55.",
    ]


@pytest.mark.parametrize(
    ("fault", "field"), [(SUBTRACT_W, "departure"), (("6 1 01 ; ... and", "6 1 03 ;"), "arrival")]
)
def test_debug_stops_at_the_very_order_that_stores_the_wrong_time(pegasus, change, fault, field):
    change(*fault)
    found = difference(pegasus)
    assert found["field"] == field
    assert f" {Path(found['stored']['source']).name} " in debugged(pegasus, found["stored"])

    emulation = Emulation(replace(paper_job(), histograms=None), changed_program("mine"))
    view = RailwayView(emulation.program)
    emulation.operator.run(found["stored"]["orders"])
    (address,) = [
        entry.address
        for entry in view.entries(emulation.machine)
        if (entry.call.train, entry.call.station) == (found["train"], found["station"])
    ]
    before = view.actual(emulation.machine, address)[field == "departure"]
    emulation.machine.step()
    after = view.actual(emulation.machine, address)[field == "departure"]
    assert (before, after) == (0, found["emulator"])


FAULTS = [
    (SEARCH, "must_wait", "it came to unmarked", "6 2 00 ; the pre", "2 2 00 ;"),
    (SEARCH, "pre_train_found", "it went on to", "arrived 1 63", "arrived 1 62"),
    (SEARCH, "at_next_call", "it went round", "ONE_WORD 2 01 examine", "examine"),
    (SEARCH, "seek_pre_train", "it stopped before", "32 5 52", "31 5 52"),
    (DEPARTURE, "next_arrival", "the arrival of", "3 1 01 ; ... but", "3 1 03 ;"),
    (DEPARTURE, "departure_time", "it gave 0 as the lateness", "7 3 00 6 3 03", "6 3 00\n6 3 03"),
    (DEPARTURE, "set_marker", "it spoilt", "SIGN 1 06 SCHEDULED", "0 1 06\nSCHEDULED"),
    (DELAY, "running_delay", "they gave a delay", "mean_delay 6 01", "mean_delay 6 03"),
    (READING, "begin_timetable", "the word for", "one_day 4 01", "one_hour 4 01"),
    (NEW_RUN, "new_run", "the arrival of", "compulsory_stop 1 03", "compulsory_stop 1 01"),
    (END_OF_RUN, "another_run", "they went on to", "runs_remain 2 61", "runs_remain 2 60"),
    (COUNTING, "count_delays", "it counted", "3 1 41 2 1 53", "4 1 41\n2 1 53"),
    (PRINTING, "print_timetable", "they misprinted", "an_hour: +60", "an_hour: +59"),
    (PRINTING, "print_histograms", "they misprinted", "0o170 1 45", "0o170 1 40"),
]


@pytest.mark.parametrize(("routine", "label", "finding", "old", "new"), FAULTS)
@pytest.mark.sweep(4)
def test_the_cause_is_shown_at_the_start_of_its_step(
    pegasus, change, routine, label, finding, old, new
):
    change(old, new)
    cause = difference(pegasus, f"{HISTOGRAMS} --runs 2")["cause"]
    assert cause["routine"] == routine.name
    assert cause["finding"].startswith(finding)

    program = changed_program("mine")
    lines = {f"{line.file}:{line.number}": at for line, at in program.lines.items()}
    assert lines[cause["source"]] == program.labels[label]
    shown = debugged(pegasus, cause)
    assert f"After {cause['orders']:,} orders" in shown
    assert f" {Path(cause['source']).name} " in shown


def test_every_routine_has_a_name_and_every_step_lies_in_its_own():
    program = PROGRAM
    obeyed = {at.section.name for at in program.lines.values() if at and at.half is not None}
    assert obeyed == set(SECTIONS)
    assert {label: SECTIONS[program.labels[label].section.name] for label in STEPS} == STEPS


def test_no_step_of_the_sound_program_is_blamed():
    for number in range(1, 21):
        job = generate(1, number)
        audit = Audit(Replay(job, PROGRAM), RailwayView(PROGRAM))
        assert audit.first_wrong_step(1, job.runs) is None


def test_a_wrong_histogram_is_traced_to_the_run_and_call_where_it_begins(pegasus, change):
    change("listed: ACTUAL+1 70 2 ;", "listed: ACTUAL+1 70 2\n1 1 53 ;")
    Path("d.csv").write_text("run,train,station,minutes\n40,11,22,30\n")
    options = f"{HISTOGRAMS} --no-timetables --delays d.csv --runs 60"
    said = pegasus(f"check {PAPER} --program mine {options}", 1).stdout
    assert said.startswith("The reference model differs: the histogram of train 11 at station 22")
    assert "It begins in run 40, train 11 at station 22: the arrival is" in said
    assert "they gave a delay of 15 to train 11 at station 22, and not 30" in said
    assert f"That step begins with this order:\n  mine{os.sep}03-running-delay.peg:" in said


def test_a_miscount_in_an_early_run_is_found(pegasus, change):
    change("0 1 00 ; later than", "1 1 42 ;")
    Path("d.csv").write_text("run,train,station,minutes\n2,11,22,300\n")
    found = difference(pegasus, f"{HISTOGRAMS} --no-timetables --delays d.csv --runs 9")
    assert found["cause"]["finding"] == "it counted the lateness in run 2 wrongly"
    assert found["stored"]["source"].startswith(f"mine{os.sep}07-count-delays.peg")


@pytest.mark.parametrize(
    ("old", "new", "options"),
    [
        pytest.param("SIGN 1 06 SCHEDULED", "0 1 06\nSCHEDULED", "", id="never marking"),
        pytest.param("1 1 41 run_number", "1 1 40\nrun_number", "", id="printing run 1 for ever"),
        pytest.param("ONE_WORD 2 01 examine", "examine", f"--no-timetables {HISTOGRAMS}", id="H0"),
    ],
)
@pytest.mark.sweep(3)
def test_a_loop_is_cut_off_soon_however_many_the_runs(pegasus, change, options, old, new):
    change(old, new)
    result = checked(pegasus, f"--runs 999999 {options}")
    assert result["orders"] < 3_000_000  # as for a few dozen runs
    assert result["checks"][0]["difference"]["cause"]


@pytest.mark.slow
def test_the_watchdog_leaves_the_largest_job_room_to_spare():
    job = largest_job()
    operator, watchdog = preloaded_operator(job, PROGRAM), Watchdog(job, PROGRAM)
    watchdog.patience //= 4
    while operator.run(50_000).reason is StopReason.BUDGET:
        assert not watchdog.gives_up(operator)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("held_for_stop: 1 7 03", "held_for_stop: 7.7 0 60", "no such place"),
        ("held_for_stop: 1 7 03", "held_for_stop: TAPE 1 00", "no tape"),
        ("held_for_stop: 1 7 03", "held_for_stop: SIGN 1 02", "with OVR set"),
        ("held_for_stop: 1 7 03", ".stop\nheld_for_stop: 1 7 03", "optional stop"),
    ],
)
def test_a_wild_program_is_reported(pegasus, change, old, new, message):
    change(old, new)
    found = difference(pegasus)
    assert message in found["message"]
    assert found["cause"]


def test_a_number_of_thousands_of_digits_is_a_fault():
    with pytest.raises(Fault, match="a line of 5,004 characters"):
        list(decode(["RUN " + "7" * 5000], 1))


def test_a_program_that_has_lost_a_label_is_still_checked(pegasus, change):
    change(*SUBTRACT_W)
    file = Path("mine/01-train-search.peg")
    file.write_text(file.read_text().replace("must_wait", "hold"))
    found = difference(pegasus)
    assert (found["rule"], found["cause"]) == ("the meeting train's arrival + w", None)
    said = pegasus(f"check {PAPER} --program mine", 1).stdout
    assert said.endswith("To find the faulty order, the program must define must_wait.\n")


def test_a_table_that_has_no_room_is_not_blamed_on_a_sound_word(pegasus, change):
    change("ACTUAL = 1000", "ACTUAL = 20")
    assert re.fullmatch(
        r"the table needs \d+ words, and ACTUAL is 20", difference(pegasus)["cause"]["finding"]
    )


def test_a_faulty_program_brings_no_advice_to_change_good_data(pegasus, change):
    change("6 3 03 ; how late", "6 3 01 ;")
    message = difference(pegasus, "--fixed-delay 2")["message"]
    assert "after 10.06+); the model goes on" in message


def test_a_program_that_does_not_assemble_is_an_error_in_junit(pegasus, change):
    change("changing_time 1 01", "changing_tyme 1 01")
    result = pegasus(f"check {PAPER} tapes/crossing.txt --program mine --format junit", 2)
    suite = ElementTree.fromstring(result.stdout)
    assert ["changing_tyme" in case.find("error").text for case in suite] == [True, True]
    assert "changing_tyme" in result.stderr


def test_a_source_file_keeps_the_spaces_in_its_name(pegasus, change):
    change(*SUBTRACT_W, "my  own")
    assert (
        f"  my  own{os.sep}02-departure" in pegasus(f"check {PAPER} --program 'my  own'", 1).stdout
    )


def test_another_program_altogether_is_refused(pegasus):
    said = pegasus(f"check {PAPER} --program program/examples/primes.peg", 2).stderr
    assert "primes.peg: the program does not define run_number" in said


def test_many_timetables_as_text_json_and_junit(pegasus, change):
    change(*SUBTRACT_W)
    files = f"tapes/crossing.txt {PAPER} 'no<such>\x1b.txt' --program mine"
    said = pegasus(f"check {files}", 2).stdout
    assert said.startswith(f"tapes{os.sep}crossing.txt: The reference model agrees")
    assert "\x1b" not in said

    report = json.loads(pegasus(f"check {files} --format json", 2).stdout)
    assert [report["agree"], *(each["agree"] for each in report["checks"])] == [0, 1, 0, 0]

    suite = ElementTree.fromstring(pegasus(f"check {files} --format junit", 2).stdout)
    assert [suite.get(key) for key in ("tests", "failures", "errors")] == ["3", "1", "1"]
    assert [[each.tag for each in case] for case in suite] == [[], ["failure"], ["error"]]
    assert f"pegasus debug {Path(PAPER)} --program mine --at " in suite[1][0].text


@pytest.mark.posix
@pytest.mark.skipif(not shutil.which("bash"), reason="needs bash")
@pytest.mark.parametrize("name", ["a  b", "it's $(x); *", "line\nend\x1b[2J", "é"])
def test_a_printed_command_survives_the_shell(name):
    line = suggested_command("check", Path(f"-{name}"), delays=Path(name), program=Path(name))
    assert line.isprintable()
    script = 'pegasus() { printf "%s\\0" "$@"; }; ' + line
    words = subprocess.run(["bash", "-c", script], capture_output=True, text=True).stdout
    assert words.split("\0") == ["check", f"./-{name}", "--delays", name, "--program", name, ""]


def test_a_loaded_program_is_just_as_if_the_program_had_been_loaded():
    job = replace(paper_job(), fixed_delay=3)
    operators = [preloaded_operator(job, PROGRAM), Emulation(job).operator]
    assert operators[0].run() == operators[1].run()
    assert operators[0].machine.state == operators[1].machine.state
