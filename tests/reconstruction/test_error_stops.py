"""Bad tapes, fed straight to the machine with no reader of ours to refuse them."""

import re
from pathlib import Path

import pytest

from pegasus import Operator, StopReason, Tape, punch_program
from pegasus.computer.assembler.program import word_at
from pegasus.computer.machine.words import split_pair
from pegasus.reconstruction.program import railway_program

PROGRAM = railway_program()
PROGRAM_TAPE = punch_program(PROGRAM)
GOOD = {
    "parameters": "1 0 8 3 5 8 2 4\n",
    "timetable": "1 1 --.-- 10.00 0 0\n1 2 10.10 --.-- 0 0\n\nL",
    "histograms": "1 2\nL",
    "delays": "L",
}
CIRCLE = "1 1 --.-- 10.00 2 0\n1 2 10.10 --.-- 0 0\n\n2 2 --.-- 10.00 1 0\n2 1 10.10 --.-- 0 0\n\nL"

BAD = [
    ("bad_parameter_line", "parameters", "1 0 8 3 5 8 2\n"),
    ("bad_parameter_line", "parameters", "1 0 8 3 5 8 2 4 4\n"),
    ("bad_runs", "parameters", "0 0 8 3 5 8 2 4\n"),
    ("bad_runs", "parameters", "1000000 0 8 3 5 8 2 4\n"),
    ("bad_runs", "parameters", "10.00 0 8 3 5 8 2 4\n"),
    ("bad_seed", "parameters", "1 4294967296 8 3 5 8 2 4\n"),
    ("bad_minutes", "parameters", "1 0 256 3 5 8 2 4\n"),
    ("bad_minutes", "parameters", "1 0 8 3 5 8 2 256\n"),
    ("too_many_calls", "timetable", "1 1 10.00 10.00 0 0\n" * 962),
    ("bad_timetable_line", "timetable", "1 1 --.-- 10.00 0\n"),
    ("bad_timetable_line", "timetable", "1 1 --.-- 10.00 0 0 0 0 0 0 0 0 0 0\n"),
    ("bad_train", "timetable", "0 1 --.-- 10.00 0 0\n"),
    ("bad_train", "timetable", "32 1 --.-- 10.00 0 0\n"),
    ("bad_station", "timetable", "1 0 --.-- 10.00 0 0\n"),
    ("bad_station", "timetable", "1 32 --.-- 10.00 0 0\n"),
    ("time_expected", "timetable", "1 1 1000 10.00 0 0\n"),
    ("time_expected", "timetable", "1 1 10.00 1000 0 0\n"),
    ("bad_pre_train", "timetable", "1 1 --.-- 10.00 32 0\n"),
    ("bad_direction", "timetable", "1 1 --.-- 10.00 0 2\n"),
    ("arrival_missing", "timetable", "1 1 --.-- 10.00 0 0\n1 2 --.-- 10.10 0 0\nL"),
    ("departure_missing", "timetable", "1 1 10.00 --.-- 0 0\n1 2 10.10 --.-- 0 0\nL"),
    ("no_blank_line", "timetable", "1 1 --.-- 10.00 0 0\n2 2 10.10 --.-- 0 0\nL"),
    ("train_listed_twice", "timetable", "1 1 --.-- 10.00 0 0\n\n1 2 10.10 --.-- 0 0\nL"),
    ("no_trains", "timetable", "\nL"),
    ("own_pre_train", "timetable", "1 2 10.00 10.05 1 0\nL"),
    ("circle", "timetable", CIRCLE),
    ("pre_train_timeless", "timetable", "1 2 10.00 10.05 2 0\n\n2 2 --.-- --.-- 0 0\nL"),
    ("pre_train_absent", "timetable", "1 2 10.00 10.05 2 0\n\n2 3 --.-- 10.00 0 0\nL"),
    ("departure_too_late", "timetable", "1 2 10.04+ 10.05+ 0 0\nL"),
    ("arrival_too_late", "delays", "1 2 1437\nL"),
    ("bad_histogram_line", "histograms", "1\n"),
    ("too_many_histograms", "histograms", "1 2\n" * 65),
    ("nothing_to_count", "histograms", "1 1\n"),
    ("no_such_call", "histograms", "1 3\n"),
    ("no_such_call", "histograms", "0 34\n"),
    ("no_such_call", "delays", "33 2 5\n"),
    ("bad_delay_line", "delays", "1 2\n"),
    ("bad_delay", "delays", "1 2 2047\n"),
    ("bad_delay", "delays", "1 2 00.05\n"),
    ("delay_at_first_call", "delays", "1 1 5\n"),
    ("bad_character", "timetable", "1 1 (\n"),
    ("bad_character", "timetable", "M"),
    ("bad_character", "timetable", "1 1 L"),
    ("item_too_long", "timetable", "1234567890123456789 "),
    ("bad_time", "timetable", "1 1 10.2 "),
    ("bad_time", "timetable", "1 1 --.--+ "),
    ("bad_hour", "timetable", "1 1 24.00 "),
    ("bad_minute", "timetable", "1 1 10.60 "),
    ("time_too_late", "timetable", "1 1 10.07+ "),
]


def operator(**texts):
    return Operator([PROGRAM_TAPE, *map(Tape.from_text, (GOOD | texts).values())], [3])


@pytest.mark.parametrize(("label", "tape", "text"), BAD, ids=[case[0] for case in BAD])
def test_a_bad_tape_reaches_its_stop_and_running_on_only_comes_back(label, tape, text):
    job = operator(**{tape: text})
    stop = job.run(1_000_000)
    assert (stop.reason, PROGRAM.label_at(stop.place)) == (StopReason.STOP_ORDER, label)
    assert job.run(10) == stop


def stops():
    orders = {
        label: split_pair(word_at(PROGRAM, at.drum_address))[at.half]
        for label, at in PROGRAM.labels.items()
        if at.half is not None
    }
    return {label: order.n for label, order in orders.items() if order.f == 0o77}


def test_every_error_stop_has_a_bad_tape():
    assert set(stops()) == {case[0] for case in BAD} | {"finished", "nothing_to_print"}


def test_the_manual_lists_every_stop_with_its_number():
    manual = (Path(__file__).parents[2] / "docs" / "program.md").read_text()
    listed = re.findall(r"^\| (\d+) \| `(\w+)` \|", manual, re.MULTILINE)
    assert {label: int(number) for number, label in listed} == stops()


def test_blank_tape_and_erase_are_passed_over():
    clean, untidy = operator(), operator()
    untidy.tapes[1:] = [
        Tape(
            each for character in tape for each in (character, 31, 0)[: 2 if character == 27 else 3]
        )
        for tape in clean.tapes[1:]
    ]
    assert [PROGRAM.label_at(job.run().place) for job in (clean, untidy)] == ["finished"] * 2
    assert untidy.machine.output == clean.machine.output


def test_no_routine_reads_in_an_empty_block():
    used = {at.drum_address // 8 for at in PROGRAM.lines.values() if at}
    assert used == set(PROGRAM.blocks)


def test_the_program_lies_below_its_tables():
    assert 8 * (max(PROGRAM.blocks) + 1) <= PROGRAM.constants["histogram_list"]
