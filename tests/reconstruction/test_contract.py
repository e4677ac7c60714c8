"""A changed program gets the truth, or a message that names what it lacks."""

import re
from dataclasses import replace
from functools import cache
from pathlib import Path

import pytest
from jobs import timetable

from pegasus import InputError, assemble_text
from pegasus.checking.check import check_job
from pegasus.checking.comparison import first_difference
from pegasus.checking.diagnosis.diagnosis import diagnose
from pegasus.computer.assembler.program import word_at
from pegasus.computer.machine.words import STOP, Order, split_pair
from pegasus.formats.samples import paper_job, paper_replay
from pegasus.reconstruction.contract import MASKS, STOPS, Constant, Label, Variable
from pegasus.reconstruction.emulation import Emulation
from pegasus.reconstruction.narration.narrator import Detail
from pegasus.reconstruction.narration.trace import trace
from pegasus.reconstruction.program import RailwayProgram, railway_program
from pegasus.shipped import PROGRAM

NAMES = [str(name) for name in (*Label, *Variable, *Constant)]
FIXED = replace(paper_job(), fixed_delay=8, histograms=None)
LISTED = replace(paper_replay(), runs=1, histograms=None)
PAPER = "tapes/paper-timetable.txt"


def renamed(text, name):
    return re.sub(r"(?m)^[^;\n]+", lambda code: re.sub(rf"(?i)\b{name}\b", "other", code[0]), text)


def program_without(name, fault=("", "")):
    texts = {file.name: file.read_text("utf-8") for file in sorted(PROGRAM.glob("railway/*.peg"))}
    changed = {file: renamed(text.replace(*fault), name) for file, text in texts.items()}
    return RailwayProgram.of(assemble_text(changed))


def rename_in_folder(name):
    for file in Path("program/railway").iterdir():
        file.write_text(renamed(file.read_text("utf-8"), name), "utf-8")


def narration(program):
    events = [e for job in (FIXED, LISTED) for e in trace(Emulation(job, program), Detail.WORDS)]
    return [event.as_json() for event in events]


def cause(program):
    loaded = program
    found = diagnose(FIXED, loaded, first_difference(FIXED, loaded))
    if found.lacking:
        raise InputError(f"does not define {' or '.join(found.lacking)},")
    return found.cause.routine, found.cause.finding, found.cause.start.orders, found.stored.orders


@cache
def truth(question, fault):
    return question(program_without("no_such_name", fault))


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.sweep(12)
def test_each_name_in_turn_is_needless_or_is_asked_for(name):
    subtract_w = ("changing_time 1 01", "changing_time 1 03")
    for question, fault in ((narration, ("", "")), (cause, subtract_w)):
        program = program_without(name, fault)
        assert list(map(str, program.missing)) == [name]
        try:
            answer = question(program)
        except InputError as error:
            answer = str(error)
        assert answer == truth(question, fault) or f"does not define {name}," in answer


def test_our_own_program_keeps_the_contract():
    program = railway_program()
    assert program.missing == []
    assert {name: word_at(program, program.labels[name].drum_address) for name in MASKS} == MASKS
    for label, number in STOPS.items():
        at = program.labels[label]
        assert split_pair(word_at(program, at.drum_address))[at.half] == Order(number, 0, STOP)


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("finished", {}),
        ("nothing_to_print", {"print_timetables": False}),
        ("arrival_too_late", {"fixed_delay": 220}),
        ("departure_too_late", {"compulsory_stop": 255}),
    ],
)
def test_a_stop_that_has_lost_its_label_is_known_by_its_number(name, changes):
    late = timetable("1 1 - 07.00+\n1 2 08.00+ 08.05+\n1 3 09.00+ -")
    check = check_job(replace(FIXED, timetable=late, **changes), program_without(name))
    assert (verdict := check.verdict())
    assert bool(verdict.error) == name.endswith("too_late")


def test_what_needs_no_label_still_runs(pegasus):
    rename_in_folder("fixed")
    job = f"{PAPER} --fixed-delay 8 --program program/railway"
    assert "does not define fixed, needed to narrate it" in pegasus(f"trace {job}", 2).stderr
    assert "agrees" in pegasus(f"check {job}").stdout

    session = pegasus(f"debug {job}", 2, "step 2 calls\nassert 11/22.arrival == 23.27\nstory\n")
    warning, error = session.stderr.splitlines()
    assert "warning: the program does not define fixed," in warning
    assert error.startswith("standard input:3:")
    assert "does not define fixed," in error
    assert "That holds." in session.stdout
    assert "random delay" not in session.stdout


@pytest.mark.parametrize("name", ["TABLE", "train_search", "run_number", "marked"])
def test_the_debugger_steps_by_orders_whatever_is_missing(pegasus, name):
    rename_in_folder(name)
    script = "step 56000\naccumulators\nback 5\nassert orders == 55995\n"
    assert name in pegasus(f"debug {PAPER} --program program/railway", 0, script).stderr


def test_another_layout_of_the_word_is_not_narrated():
    program = program_without("nothing", ("0b0_00000_11111_", "0b0_00000_01111_"))
    with pytest.raises(InputError, match="does not define station_field as 0b11111000"):
        narration(program)


def test_a_label_on_the_wrong_kind_of_word_is_missing():
    program = RailwayProgram.of(assemble_text("run_number: 0 0 77\nmarked: +0"))
    assert {Variable.RUN_NUMBER, Label.MARKED} <= set(program.missing)
