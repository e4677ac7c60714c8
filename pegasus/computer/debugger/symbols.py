"""The source of what is in the machine: the program's, if there is any, and the loader's."""

from __future__ import annotations

from pathlib import PurePath

from pegasus.computer.assembler import Program
from pegasus.computer.assembler.program import Location, SourceLine
from pegasus.computer.debugger.breakpoints import Breakpoint
from pegasus.computer.machine import Place
from pegasus.computer.operating import loader


def place_of(at: Location) -> Place | None:
    """Where an order is obeyed. None for a word that stays on the drum."""
    return None if at.address is None else Place(at.address, at.drum_address)


def entry_place(program: Program) -> Place:
    """Return where a program's first order is obeyed."""
    return Place(program.entry.address, program.entry.drum_address)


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

    def in_file(self, file: str, number: int = 0) -> Breakpoint:
        """A breakpoint at a line of a file, or at every line. The folder may be left out."""
        named = (lines for name, lines in self.files.items() if PurePath(name).name == file)
        lines = self.files.get(file) or next(named, [])
        orders = (at for line in lines if number in (0, line.number) and (at := self.lines[line]))
        return Breakpoint(file, [place for at in orders if (place := place_of(at))])

    def at_line(self, line: SourceLine) -> Breakpoint | None:
        """A breakpoint at the first order on or after a line."""
        for each in self.files[line.file][line.number - 1 :]:
            at = self.lines[each]
            if at and at.half is not None and (place := place_of(at)):
                return Breakpoint(each.short_name, [place])
        return None
