"""Guessing which box a file is meant for, even if it has errors or does not fit the timetable."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from math import inf

from pegasus.computer.assembler import assemble_text
from pegasus.computer.tape.files import as_tape, as_text
from pegasus.context import file_context
from pegasus.errors import InputError, Problem, collecting
from pegasus.railway.reading import apparent_kind
from pegasus.railway.timetable import Timetable
from pegasus.reconstruction.loading import (
    load_delays,
    load_histograms,
    load_timetable,
    text_if_tape,
)


def guess_job_box(data: bytes, name: str, timetable: Callable[[], Timetable]) -> tuple[str, bool]:
    """Return "timetable", "delays" or "histograms", and whether its reader takes the whole file."""
    if not _lines_refused(lambda: _has_leg(data, name)):
        return "timetable", True
    if not _lines_refused(lambda: load_delays(data, name, timetable())):
        return "delays", True
    kind = None
    with suppress(InputError), file_context(warn=lambda problem: None):
        kind = apparent_kind(text_if_tape(data, name), name)
    # The reader of histogram lists would take two columns of another kind, and leave the rest.
    if kind in ("delays", "timetable"):
        return kind, False
    if not _lines_refused(lambda: load_histograms(data, name, timetable())):
        return "histograms", True
    return kind or "timetable", False


def guess_program_box(data: bytes, name: str) -> tuple[str, bool]:
    """Return "source", "timetable" or "data": the first whose reader refuses fewest lines."""
    refused = {
        "source": _lines_refused(lambda: assemble_text({name: as_text(data, name)})),
        "timetable": _lines_refused(lambda: _has_leg(data, name)),
        "data": _lines_refused(lambda: as_tape(data, name)),
    }
    box = min(refused, key=refused.__getitem__)
    return box, not refused[box]


def _has_leg(data: bytes, name: str) -> bool:
    """Any two columns of numbers can be read as a timetable with none."""
    timetable = load_timetable(data, name)
    return len(timetable.calls) > len(timetable.trains)


def _lines_refused(read: Callable[[], object]) -> float:
    """Count the lines with errors. A file that is refused whole, or has nothing in it, is worst."""
    problems: list[Problem] = []
    with collecting(problems), file_context(warn=lambda problem: None):
        if not read():
            return inf
    lines = {problem.line for problem in problems}
    return inf if None in lines else len(lines)
