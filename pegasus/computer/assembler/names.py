"""The names that a program defines: constants and labels."""

from __future__ import annotations

import difflib
import re
from collections.abc import Mapping
from graphlib import CycleError, TopologicalSorter

from pegasus.computer.assembler.library import PRIVATE, routine_names
from pegasus.computer.assembler.program import Location, Section, SourceLine
from pegasus.computer.assembler.syntax import (
    NAME,
    SourceError,
    Statement,
    collecting_errors,
    evaluate,
    within,
)
from pegasus.computer.machine.words import ALL_DIGITS, LOWEST
from pegasus.errors import Problem, as_typed

WORD_VALUES = range(LOWEST, ALL_DIGITS + 1)  # a word may be written signed or unsigned
_MAX_SUGGESTIONS, _MAX_SUGGESTED_LENGTH = 10, 40  # each is a slow search of every name


class Names:
    def __init__(
        self, constants: Mapping[str, int] = {}, labels: Mapping[str, Location] = {}
    ) -> None:
        self.constants, self.labels = dict(constants), dict(labels)
        self._defined: dict[str, SourceLine] = {}
        self._suggestions = 0

    def claim(self, name: str, line: SourceLine) -> None:
        if first := self._defined.get(name):
            cause = f"'{name}' is already defined, at {first.file}:{first.number}"
            if (spelt := self._quoted(name)) != as_typed(f"'{name}'", line.text):
                cause += f', as "{spelt[1:-1]}": names ignore case, so choose another'
            raise SourceError(cause)
        self._defined[name] = line

    def constant(self, name: str) -> int:
        """In the first pass a later label is not yet known, so nothing can be called undefined."""
        if name not in self.constants:
            hint = self._nearest(name)
            raise SourceError(f"'{name}' is not a constant with a value, as it must be here{hint}")
        return self.constants[name]

    def lookup(self, name: str) -> Location | int:
        if name not in self.labels and name not in self.constants:
            raise SourceError(f"'{name}' is not defined{self._nearest(name)}")
        return self.labels.get(name) or self.constants[name]

    def describe(self, section: Section) -> str:
        return self._quoted(section.name) if section.name else "the program"

    def define_constants(self, statements: list[Statement], problems: list[Problem]) -> None:
        """Constants may use one another in any order, and from any file."""
        expressions: dict[str, str] = {}
        for statement in statements:
            with collecting_errors(problems, statement.line):
                match = re.fullmatch(rf"({NAME}) ?= ?(.+)", statement.operand)
                if not match:
                    raise SourceError("a constant is written NAME = VALUE")
                self.claim(match[1], statement.line)
                expressions[match[1]] = match[2]
        uses = {
            name: [used for used in re.findall(rf"\b{NAME}", text) if used in expressions]
            for name, text in expressions.items()
        }
        try:
            for name in TopologicalSorter(uses).static_order():
                with collecting_errors(problems, self._defined[name]):
                    value = evaluate(expressions[name], self.constant)
                    self.constants[name] = within(WORD_VALUES, value, "the constant")
        except CycleError as error:
            name = error.args[1][0]
            problems.append(self._defined[name].problem(f"'{name}' is defined in terms of itself"))

    def _quoted(self, name: str) -> str:
        """Return a name in quotes, as its definition spells it."""
        return as_typed(f"'{name}'", self._defined[name].text if name in self._defined else "")

    def _nearest(self, name: str) -> str:
        if name in routine_names():
            return f"; for the library's routine, add the line .use {name}"
        if re.fullmatch("x[0-7]", name):
            return f"; for the accumulator, write just {name[1]}"
        self._suggestions += 1
        if self._suggestions > _MAX_SUGGESTIONS or len(name) > _MAX_SUGGESTED_LENGTH:
            return ""
        known = [each for each in self._defined if each != name and PRIVATE not in each]
        near = difflib.get_close_matches(name, known, 1)
        return f"; did you mean {self._quoted(near[0])}?" if near else ""
