"""Trying a program that has a fault in it."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass
from enum import StrEnum
from functools import cache

from faults.cases import (
    FROM_TAPE,
    bad_tapes,
    endings,
    good_jobs,
    on_a_used_drum,
    stop_numbers,
    untidy_tapes,
    with_no_last_blank_line,
)
from faults.planting import Planted
from faults.sections import SECTIONS
from pegasus.checking.comparison import first_difference
from pegasus.checking.diagnosis.diagnosis import diagnose
from pegasus.computer.assembler.program import word_at
from pegasus.computer.engines import choose
from pegasus.computer.machine import StopReason
from pegasus.computer.machine.words import split_pair
from pegasus.computer.operating import Operator
from pegasus.reconstruction.limits import TooLate
from pegasus.reconstruction.printout import lay_out
from pegasus.reconstruction.program import RailwayProgram, railway_program
from pegasus.reconstruction.run import model_results
from pegasus.reconstruction.tapes import preloaded_operator


class Catch(StrEnum):
    """In the order in which they are tried."""

    CROSS_CHECK = "the cross-check"
    LAYOUT = "the printout's layout"
    TAPES = "other tapes"


@dataclass(frozen=True)
class Tried:
    caught: Catch | None
    right_routine: bool = False  # whether the report named it, and showed an order inside it


def try_fault(fault: Planted, engine: str = "interpreter") -> Tried:
    program, routine = (
        fault.within(railway_program()),
        SECTIONS[fault.listed.at.section.name],
    )
    misprinted = False
    for number, job in enumerate(good_jobs()):
        operator = preloaded_operator(job, program)
        operator.machine.engine = choose(engine)
        if difference := first_difference(job, program, operator):
            cause = diagnose(job, program, difference).cause
            at = cause and cause.start.line and program.lines.get(cause.start.line)
            inside = bool(at and SECTIONS[at.section.name] is routine)
            return Tried(Catch.CROSS_CHECK, bool(cause and cause.routine is routine and inside))
        misprinted = misprinted or operator.machine.output.text() != _printout(number)
    if misprinted:
        return Tried(Catch.LAYOUT)
    return Tried(None if _takes_other_tapes(program, engine) else Catch.TAPES)


def _takes_other_tapes(program: RailwayProgram, engine: str) -> bool:
    """Untidy tapes must be read, a used drum must do no harm, and bad tapes must be stopped."""
    job, tapes = untidy_tapes()
    if first_difference(job, program, program.preloaded(tapes, FROM_TAPE)):
        return False
    job, tapes = with_no_last_blank_line()
    for operator in (preloaded_operator(job, program), program.preloaded(tapes, ())):
        if first_difference(job, program, on_a_used_drum(operator, program)):
            return False
    operators = [(label, program.preloaded(tapes, FROM_TAPE)) for label, tapes in bad_tapes()]
    operators += [(label, preloaded_operator(job, program)) for label, job in endings()]
    for label, operator in operators:
        operator.machine.engine = choose(engine)
        if not _ends_at(label, operator, program):
            return False
    return True


def _ends_at(label: str, operator: Operator, program: RailwayProgram) -> bool:
    """The stop has the manual's number, and running on only comes back to it."""
    stop, at = operator.run(1_000_000), program.labels[label]
    return (
        stop.reason is StopReason.STOP_ORDER
        and program.label_at(stop.place) == label
        and split_pair(word_at(program, at.drum_address))[at.half or 0].n == stop_numbers()[label]
        and operator.run(10) == stop
    )


@cache
def _printout(number: int) -> str:
    lines: list[str] = []
    with suppress(TooLate):
        lines += lay_out(model_results(good_jobs()[number]), good_jobs()[number].timetable)
    return "".join(line + "\n" for line in lines)
