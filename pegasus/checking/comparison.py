"""The cross-check: the emulator's results beside the model's."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain

from pegasus.railway.job import Job
from pegasus.railway.model import order_of_processing
from pegasus.railway.results import Fault, Histogram, Result, Run, Times, cell_label
from pegasus.railway.timetable import Call, Timetable, clock
from pegasus.reconstruction.limits import TooLate
from pegasus.reconstruction.run import model_results
from pegasus.wording import counted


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


class Comparison:
    """Passes on the emulator's results, and compares each with the model's as it goes by."""

    def __init__(self, job: Job, emulated: Iterable[Result]) -> None:
        self.job = job
        self.difference: Difference | None = None
        self.fault: Fault | None = None  # the emulator's, whether or not the model has it too
        self.times = self.histograms = 0  # how many have been found to agree
        self.pieces = 0  # into which the job was cut, if it was
        self.modelled: Iterable[Result] | None = None  # if they have been worked out already
        self._emulated = emulated

    def __iter__(self) -> Iterator[Result]:
        modelled = _to_fault(self.modelled or model_results(self.job))
        for ours in chain(_to_fault(self._emulated), [None]):
            self.difference = self.difference or self._compare_next(ours, modelled)
            if isinstance(ours, Fault):
                self.fault = ours
            elif ours:
                yield ours

    def finish(self, whole: bool = False) -> Comparison:
        """For one who does not want the results: go to the first difference, or the whole way."""
        for _ in self:
            if self.difference and not whole:
                break
        return self

    def _compare_next(
        self, ours: Result | Fault | None, modelled: Iterator[Result | Fault]
    ) -> Difference | None:
        if not (self.job.print_timetables or isinstance(ours, Histogram | TooLate | None)):
            # The model would have to make every run before it had anything to say.
            return Difference(f"the emulator {_summary(ours)}; the model does not")
        theirs = next(modelled, None)
        if isinstance(ours, Run) and isinstance(theirs, Run) and ours.number == theirs.number:
            if ours != theirs:
                return self._compare_calls(ours, theirs)
            self.times += sum(time is not None for call in ours.calls for time in call[-2:])
        elif (
            isinstance(ours, Histogram) and isinstance(theirs, Histogram) and ours[:2] == theirs[:2]
        ):
            if ours != theirs:
                return self._compare_cells(ours, theirs)
            self.histograms += 1
        elif _summary(ours) != _summary(theirs):
            message = f"the emulator {_summary(ours)}; the model {_summary(theirs)}"
            return Difference(message, theirs.number if isinstance(theirs, Run) else None)
        return None

    def _compare_calls(self, ours: Run, theirs: Run) -> Difference:
        timetable = self.job.timetable
        position, field = next(
            (position, field)
            for position, field in self._order_of_fields()
            if getattr(ours.calls[position], field) != getattr(theirs.calls[position], field)
        )
        values = (getattr(run.calls[position], field) for run in (ours, theirs))
        return time_difference(timetable, ours.number, position, field, *values)

    def _order_of_fields(self) -> Iterator[tuple[int, str]]:
        """As the program comes by them, so that a cause is found before its effects."""
        timetable = self.job.timetable
        positions = range(len(timetable.calls))
        yield from ((position, field) for position in positions for field in Times._fields[:4])
        yield from ((position, "arrival") for position in positions if timetable.is_first(position))
        for position in order_of_processing(timetable):
            yield position, "departure"
            if position + 1 in positions:
                yield position + 1, "arrival"

    def _compare_cells(self, ours: Histogram, theirs: Histogram) -> Difference:
        position = self.job.timetable.index[ours.train, ours.station]
        cell = next(cell for cell, count in enumerate(ours.cells) if count != theirs.cells[cell])
        emulator, model = ours.cells[cell], theirs.cells[cell]
        message = (
            f"the histogram of {self.job.timetable.describe(position)}: row {cell_label(cell)}"
            f" counts {emulator} on the emulator and {model} in the model"
        )
        return Difference(
            message, None, position, "cells", emulator, model, self.job.timetable.calls[position]
        )


def time_difference(
    timetable: Timetable, run: int, position: int, field: str, *values: int | None
) -> Difference:
    """The values are the emulator's and the model's."""
    emulator, model = map(str if field in ("train", "station") else clock, values)
    message = (
        f"run {run}, {timetable.describe(position)}: the {field.replace('_', ' ')}"
        f" is {emulator} on the emulator and {model} in the model"
    )
    return Difference(
        message, run, position, field, values[0], values[1], timetable.calls[position]
    )


def disagreement(difference: Difference) -> str:
    return f"The reference model differs: {difference.message}."


def verdict(comparison: Comparison) -> str:
    if comparison.difference:
        return disagreement(comparison.difference)
    counts = {"time": comparison.times, "histogram": comparison.histograms}
    agreed = " and ".join(counted(count, noun) for noun, count in counts.items() if count)
    if comparison.pieces:
        agreed += f", which the machine worked out in {counted(comparison.pieces, 'piece')}"
    if comparison.fault:
        return f"The reference model agrees{agreed and ' on '}{agreed}, and stops there too."
    return "The reference model agrees " + (
        f"on {agreed}." if agreed else "that nothing is printed."
    )


def _to_fault(results: Iterable[Result]) -> Iterator[Result | Fault]:
    try:
        yield from results
    except Fault as fault:
        yield fault


def _summary(result: Result | Fault | None) -> str:
    if isinstance(result, Run):
        return f"goes on to print run {result.number}"
    if isinstance(result, Histogram):
        return f"goes on to the histogram of train {result.train} at station {result.station}"
    if isinstance(result, TooLate):  # its advice is for data that is at fault, and not a program
        return f"fails ({result.fact})"
    return f"fails ({result})" if result else "ends"
