"""Opening the case that an answer fails in the debugger."""

from __future__ import annotations

from pegasus.computer.assembler import assemble_text
from pegasus.computer.operating import Operator
from pegasus.context import warn
from pegasus.course.answers import read_answers
from pegasus.course.best_answer import best_of, mark_each
from pegasus.course.cases import Case, JobCase
from pegasus.course.handed_in import HandedIn
from pegasus.course.marking import Marker
from pegasus.course.marks import Mark
from pegasus.course.slices import finish
from pegasus.course.tutor import Tutor
from pegasus.reconstruction.debugger import RailwayDebugger

_FURTHEST = 2_000_000  # orders spent in looking for the place to stop


def debug_answer(marker: Marker, handed_in: HandedIn) -> tuple[RailwayDebugger, Case, Mark]:
    """Return a debugger at the tutor's line, or else at an answer's first order.

    The case is the one that marking shows. An answer that passes gets the first.
    """
    exercise = marker.exercise
    best, mark = best_of(marker, mark_each(marker, read_answers(handed_in, exercise)))
    for warning in best.warnings(exercise):
        warn(warning)
    program = exercise.program(answer := best.source(exercise))
    mark = finish(Tutor(marker).explain(answer, mark))
    case = mark.failure.case if mark.failure else (exercise.cases or marker.all_cases)[0]
    if isinstance(case, JobCase):
        debugger = RailwayDebugger.for_job(case.job, program)
    else:
        operator = Operator([program.tape, *case.tapes], case.switches)
        debugger = RailwayDebugger(operator, assemble_text({answer.file: answer.text}))
    if mark.faults:
        stop = debugger.arrival_at(answer.file, mark.faults[0].line, mark.faults[0].moment)
    else:
        stop = debugger.entry_to(answer.file, mark.failure.wrong_departure if mark.failure else [])
    debugger.forward(1, [stop], _FURTHEST)
    return debugger, case, mark
