"""What a program with a planted fault is tried on."""

from __future__ import annotations

import re
import runpy
from dataclasses import replace
from functools import cache

from faults import ROOT
from pegasus.checking.campaign.generating import edge_jobs, generate
from pegasus.computer.machine.addresses import ISOLATED
from pegasus.computer.operating import Operator
from pegasus.computer.tape import Tape
from pegasus.computer.tape.code import ERASE, LETTER_SHIFT
from pegasus.formats.samples import paper_job, paper_replay
from pegasus.railway.job import Job
from pegasus.railway.timetable import Call, Timetable
from pegasus.reconstruction.program import RailwayProgram
from pegasus.reconstruction.tapes import data_tapes

GENERATED = 99  # the first jobs of the default campaign, short of its slow one with a full table
FROM_TAPE = [3]  # the handswitch that goes with the tapes below

# A circle that the search goes round by way of marked calls.
_LATE_CIRCLE = """
1 3 --.-- 09.00 0 0
1 1 09.50 10.00 2 0
1 2 10.10 --.-- 0 0

2 3 --.-- 09.00 0 0
2 2 09.50 10.00 1 0
2 1 10.10 --.-- 0 0

L"""


@cache
def good_jobs() -> list[Job]:
    generated = (generate(Job.seed, number) for number in range(1, GENERATED + 1))
    ending = (job for _, job in endings())
    return [paper_job(), paper_replay(), *edge_jobs(), *ending, *generated]


def endings() -> list[tuple[str, Job]]:
    """A job for each stop that is not an error."""
    job = Job(Timetable((Call(1, 1, 50, 60),)))
    return [
        ("finished", job),
        ("finished", replace(job, histograms=((1, 1),))),
        ("nothing_to_print", replace(job, print_timetables=False)),
    ]


@cache
def bad_tapes() -> list[tuple[str, list[Tape]]]:
    """The tests' own and a few more, each with the label of the stop that it must lead to."""
    tests = runpy.run_path(str(ROOT / "tests/reconstruction/test_error_stops.py"))
    bad = [(label, {tape: text}) for label, tape, text in tests["BAD"]]
    bad += [
        ("circle", {"timetable": _LATE_CIRCLE}),
        ("no_such_call", {"histograms": "00.01 2\nL"}),  # a time that would pass for train 1
        ("no_such_call", {"histograms": "33 2 \nL"}),  # the last space leaves X5 zero
        ("no_such_call", {"histograms": "1 34 \nL"}),
        ("no_such_call", {"delays": "0 0 5\nL"}),  # which any small word past the table would match
        ("bad_parameter_line", {"parameters": "1 0 8 3 5 8 2 4 " * 2 + "\n"}),
        ("bad_character", {"timetable": "1L"}),
        ("bad_character", {"timetable": "0L"}),
        ("nothing_to_count", {"timetable": "1 2 --.-- 10.00 0 0\nL"}),  # at an even station
    ]
    return [
        (label, [Tape.from_text(each) for each in (tests["GOOD"] | texts).values()])
        for label, texts in bad
    ]


@cache
def stop_numbers() -> dict[str, int]:
    """As the manual gives them to an operator, who has nothing else to tell the stops apart by."""
    manual = (ROOT / "docs/program.md").read_text(encoding="utf-8")
    rows = re.findall(r"^\| (\d+) \| `(\w+)` \|", manual, re.MULTILINE)
    return {label: int(number) for number, label in rows}


def on_a_used_drum(operator: Operator, program: RailwayProgram) -> Operator:
    """As if an earlier job had left something in every word that the program tape does not load."""
    for address in range(program.constants["histogram_list"], ISOLATED.start):
        operator.machine.state.drum[address] = 12345 * address
    return operator


def with_no_last_blank_line() -> tuple[Job, list[Tape]]:
    tapes = [
        Tape.from_text(each.text().replace("\n\nL", "\nL")) for each in data_tapes(paper_job())
    ]
    return paper_job(), tapes


def untidy_tapes() -> tuple[Job, list[Tape]]:
    """A job, and tapes for it with all that the program should pass over."""
    job = Job(Timetable((Call(1, 1, 590, 600), Call(1, 2, 610, None))), ((1, 1), (1, 2)), seed=0)
    texts = [
        "\n1 0  8 3 5 8 2 4\n",
        "\n1 1 09.50 10.00 0 0 \n1 2 10.10 --.-- 0 0\n\n\nL\n",
        "\n1 1 \n1 2\n\nL\n",
        "\n1 2 5\n\nL\n",
    ]
    # Blank tape is a figure shift, so it cannot come before the L.
    tapes = [
        Tape(
            each
            for character in Tape.from_text(text)
            for each in (character, ERASE, 0)[: 2 if character == LETTER_SHIFT else 3]
        )
        for text in texts
    ]
    return replace(job, delays={1: {(1, 2): 5}}), tapes
