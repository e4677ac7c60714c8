"""Opening the case that an answer fails in the debugger."""

from __future__ import annotations

from pathlib import Path

from pegasus.computer.assembler import assemble_text
from pegasus.computer.operating import Operator
from pegasus.course.answers import read_answer
from pegasus.course.cases import Case
from pegasus.course.marking import Marker
from pegasus.course.trial import finish
from pegasus.reconstruction.debugger import RailwayDebugger

_FURTHEST = 2_000_000  # orders spent in looking for the answer's first


def debug_answer(marker: Marker, path: Path) -> tuple[RailwayDebugger, Case, bool]:
    """Return a debugger at an answer's first order, its case, and whether it fails that.

    The case is the one that marking shows. An answer that passes gets the first.
    """
    exercise = marker.exercise
    answer = read_answer(path, exercise)
    program, failure = exercise.program(answer), finish(marker.mark(answer)).failure
    case = failure.case if failure else (exercise.cases or marker.generated)[0]
    if case.job:
        debugger = RailwayDebugger.for_job(case.job, program)
    else:
        operator = Operator([program.tape, *case.tapes], case.switches)
        debugger = RailwayDebugger(operator, assemble_text({answer.file: answer.text}))
    call = failure.wrong_departure if failure else []
    debugger.forward(1, [debugger.entry_to(answer.file, call)], _FURTHEST)
    return debugger, case, bool(failure)
