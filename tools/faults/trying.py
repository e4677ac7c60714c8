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
from pegasus.assembler import Program
from pegasus.assembler.program import word_at
from pegasus.debugger.diagnosis import diagnose
from pegasus.debugger.routines import SECTIONS
from pegasus.engines import choose
from pegasus.machine import StopReason
from pegasus.machine.words import split_pair
from pegasus.operating import Operator
from pegasus.railway.model import simulate
from pegasus.railway.printout import lay_out
from pegasus.railway.punching import railway_program
from pegasus.railway.results import TooLate
from pegasus.railway.rig import Rig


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
    rig, routine = Rig(fault.within(railway_program())), SECTIONS[fault.listed.at.section.name]
    misprinted = False
    for number, job in enumerate(good_jobs()):
        operator = rig.operator_for(job)
        operator.machine.engine = choose(engine)
        if difference := rig.difference(job, operator):
            cause = diagnose(job, rig, difference).cause
            at = cause and cause.start.line and rig.program.lines.get(cause.start.line)
            inside = bool(at and SECTIONS[at.section.name] is routine)
            return Tried(Catch.CROSS_CHECK, bool(cause and cause.routine is routine and inside))
        misprinted = misprinted or operator.machine.output.text() != _printout(number)
    if misprinted:
        return Tried(Catch.LAYOUT)
    return Tried(None if _takes_other_tapes(rig, engine) else Catch.TAPES)


def _takes_other_tapes(rig: Rig, engine: str) -> bool:
    """Untidy tapes must be read, a used drum must do no harm, and bad tapes must be stopped."""
    job, tapes = untidy_tapes()
    if rig.difference(job, rig.operator(tapes, FROM_TAPE)):
        return False
    job, tapes = with_no_last_blank_line()
    for operator in (rig.operator_for(job), rig.operator(tapes, ())):
        if rig.difference(job, on_a_used_drum(operator, rig.program)):
            return False
    operators = [(label, rig.operator(tapes, FROM_TAPE)) for label, tapes in bad_tapes()]
    operators += [(label, rig.operator_for(job)) for label, job in endings()]
    for label, operator in operators:
        operator.machine.engine = choose(engine)
        if not _ends_at(label, operator, rig.program):
            return False
    return True


def _ends_at(label: str, operator: Operator, program: Program) -> bool:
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
        lines += lay_out(simulate(good_jobs()[number]))
    return "".join(line + "\n" for line in lines)
