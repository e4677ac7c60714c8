"""Comparing two streams of results: the emulator's and the model's."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import TypeVar

from pegasus.computer.operating import Operator
from pegasus.railway.job import Job
from pegasus.railway.model import order_of_processing
from pegasus.railway.results import Fault, Histogram, Result, Run, Times, cell_label
from pegasus.railway.timetable import Call, Timetable, clock
from pegasus.reconstruction.emulation import Emulation
from pegasus.reconstruction.limits import TooLate
from pegasus.reconstruction.program import RailwayProgram
from pegasus.reconstruction.run import model_results
from pegasus.reconstruction.tapes import preloaded_operator

T = TypeVar("T")
Item = Result | Fault | None  # a fault ends a stream, and None only marks the end of a slice


@dataclass(frozen=True)
class Difference:
    """The first thing on which the two disagree. `field` is a key of the JSON, where one fits."""

    message: str
    run: int | None = None
    position: int | None = None  # of the call in the timetable
    field: str | None = None
    emulator: int | None = None
    model: int | None = None
    call: Call | None = None
    seen_in: tuple[Job, Difference] | None = None  # a piece or a trial, and its own difference

    def __str__(self) -> str:
        return f"The reference model differs: {self.message}."


Step = tuple[Item, Difference | None]


def compare(
    job: Job, emulated: Iterable[Item | Difference], modelled: Iterable[Result] | None = None
) -> Iterator[Step]:
    """Yield each of the emulator's items, with the first difference so far.

    A source that has found a difference by itself ends with that.
    """
    expected, difference = until_fault(modelled or model_results(job)), None
    for ours in emulated:
        if isinstance(ours, Difference):
            yield None, difference or ours
            return
        if ours and not difference:
            difference = _compare_next(job, ours, expected)
        yield ours, difference
    yield None, difference or _compare_next(job, None, expected)


def first_difference(
    job: Job, program: RailwayProgram, operator: Operator | None = None
) -> Difference | None:
    """Run a small job whole on the interpreter, and return how it differs from the model."""
    emulation = Emulation(job, program, operator=operator or preloaded_operator(job, program))
    return next(
        (found for _, found in compare(job, until_fault(emulation.slices())) if found), None
    )


def until_fault(items: Iterable[T]) -> Iterator[T | Fault]:
    """Yield the items, and then the fault that cut them short, if one did."""
    try:
        yield from items
    except Fault as fault:
        yield fault


def _compare_next(job: Job, ours: Item, modelled: Iterator[Item]) -> Difference | None:
    if not (job.print_timetables or isinstance(ours, Histogram | TooLate | None)):
        # The model would have to make every run before it had anything to say.
        return Difference(f"the emulator {_summary(ours)}; the model does not")
    if ours == (theirs := next(modelled, None)):
        return None
    if _summary(ours) != _summary(theirs):
        message = f"the emulator {_summary(ours)}; the model {_summary(theirs)}"
        return Difference(message, theirs.number if isinstance(theirs, Run) else None)
    if isinstance(ours, Run) and isinstance(theirs, Run):
        return _compare_calls(job.timetable, ours, theirs)
    if isinstance(ours, Histogram) and isinstance(theirs, Histogram):
        return _compare_cells(job.timetable, ours, theirs)
    return None  # the same fault


def _compare_calls(timetable: Timetable, ours: Run, theirs: Run) -> Difference | None:
    for position, field in _order_of_fields(timetable):
        emulator, model = (getattr(run.calls[position], field) for run in (ours, theirs))
        if emulator != model:
            return time_difference(timetable, ours.number, position, field, emulator, model)
    raise AssertionError("two runs differ, but in no field")


def _order_of_fields(timetable: Timetable) -> Iterator[tuple[int, str]]:
    """Yield the fields as the program comes by them, so that a cause precedes its effects."""
    positions = range(len(timetable.calls))
    yield from ((position, field) for position in positions for field in Times._fields[:4])
    yield from ((position, "arrival") for position in positions if timetable.is_first(position))
    for position in order_of_processing(timetable):
        yield position, "departure"
        if position + 1 in positions:
            yield position + 1, "arrival"


def _compare_cells(timetable: Timetable, ours: Histogram, theirs: Histogram) -> Difference:
    position = timetable.index[ours.train, ours.station]
    cell = next(cell for cell, count in enumerate(ours.cells) if count != theirs.cells[cell])
    emulator, model = ours.cells[cell], theirs.cells[cell]
    message = (
        f"the histogram of {timetable.describe(position)}: row {cell_label(cell)}"
        f" counts {emulator} on the emulator and {model} in the model"
    )
    return Difference(message, None, position, "cells", emulator, model, timetable.calls[position])


def time_difference(
    timetable: Timetable, run: int, position: int, field: str, ours: int | None, theirs: int | None
) -> Difference:
    emulator, model = map(str if field in ("train", "station") else clock, (ours, theirs))
    message = (
        f"run {run}, {timetable.describe(position)}: the {field.replace('_', ' ')}"
        f" is {emulator} on the emulator and {model} in the model"
    )
    return Difference(message, run, position, field, ours, theirs, timetable.calls[position])


def _summary(result: Item) -> str:
    if isinstance(result, Run):
        return f"goes on to print run {result.number}"
    if isinstance(result, Histogram):
        return f"goes on to the histogram of train {result.train} at station {result.station}"
    if isinstance(result, TooLate):  # its advice is for data that is at fault, and not a program
        return f"fails ({result.fact})"
    return f"fails ({result})" if result else "ends"
