"""The source of what is in the machine: the program's, if there is any, and the loader's."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import PurePath

from pegasus.assembler import Program
from pegasus.assembler.program import Location, SourceLine
from pegasus.debugger.lookout import Breakpoint
from pegasus.machine import Place
from pegasus.operating import loader


def place_of(at: Location) -> Place | None:
    """Where an order is obeyed. None for a word that stays on the drum."""
    return None if at.address is None else Place(at.address, at.drum_address)


def short_name(line: SourceLine) -> str:
    return f"{PurePath(line.file).name}:{line.number}"


def at_labels(program: Program, labels: Iterable[str]) -> list[Breakpoint]:
    """A breakpoint at each of these labels that the program has, named after it."""
    locations = {label: program.labels[label] for label in labels if label in program.labels}
    places = {label: place_of(at) for label, at in locations.items() if at.half is not None}
    return [Breakpoint(label, [place]) for label, place in places.items() if place]


class Symbols:
    def __init__(self, program: Program | None) -> None:
        self.program = program
        self._programs = [program, loader()] if program else [loader()]
        self.labels = loader().labels | (program.labels if program else {})
        self.lines = (program.lines if program else {}) | loader().lines
        self.files: dict[str, list[SourceLine]] = {}
        for line in self.lines:
            self.files.setdefault(line.file, []).append(line)

    def line_at(self, place: Place) -> SourceLine | None:
        return next(filter(None, (each.line_at(place) for each in self._programs)), None)

    def label_at(self, place: Place) -> str | None:
        return next(filter(None, (each.label_at(place) for each in self._programs)), None)

    def at_line(self, line: SourceLine) -> Breakpoint | None:
        """A breakpoint at the first order on or after a line."""
        for each in self.files[line.file][line.number - 1 :]:
            at = self.lines[each]
            if at and at.half is not None and (place := place_of(at)):
                return Breakpoint(short_name(each), [place])
        return None
