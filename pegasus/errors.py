"""What is wrong with a user's input, and where."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from copy import copy
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import NoReturn

MAX_ERRORS = 1000

_UNSEEN = re.compile("[\xad\u200b\u200e\u200f\u2060\ufeff]")  # the soft hyphen, and the like
_JOINERS = "\u200c\u200d"  # part of the spelling in Persian and in Indian scripts


@dataclass(frozen=True)
class Problem:
    """One thing wrong in a file. `line` counts from 1, and is None for the file as a whole."""

    file: str
    line: int | None
    cause: str

    def __str__(self) -> str:
        where = self.file if self.line is None else f"{self.file}:{self.line}"
        return f"{where}: {self.cause}" if where else self.cause


Warn = Callable[[Problem], None]


class InputError(ValueError):
    """Input that cannot be used. It carries every problem found, not only the first."""

    def __init__(self, *problems: Problem) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


class OptionError(ValueError):
    """A bad argument. Its message begins with the name, and has other names in backticks."""

    def __init__(self, name: str, cause: str) -> None:
        super().__init__(name, cause)
        self.name, self.cause = name, cause

    def __str__(self) -> str:
        return f"{self.name} {self.cause.replace('`', '')}"


class ProblemLog:
    """Keeps a file's errors, to be raised together, and its warnings, to be given if it is read.

    Of the problems that share a `once`, only the first is kept.
    """

    def __init__(self, file: str, is_literal: bool = False) -> None:
        self.file = self.source = file  # a part has a name of its own, but the same source
        self.is_literal = is_literal  # the file means just what it says, however unlikely
        self.errors: list[Problem] = []
        self.warnings: list[Problem] = []
        self._said: set[str] = set()

    def part(self, name: str) -> ProblemLog:
        """Return a log that adds to this one under another name, such as a sheet's."""
        part = copy(self)
        part.file = name
        return part

    def error(self, line: int | None, cause: str, once: str = "") -> None:
        self._add(self.errors, line, cause, once)
        if len(self.errors) >= MAX_ERRORS:
            self.stop(None, f"reading ended after {MAX_ERRORS:,} errors. Is this the right file?")

    def warn(self, line: int | None, cause: str, once: str = "") -> None:
        self._add(self.warnings, line, cause, once)

    def doubt(self, line: int | None, cause: str, once: str = "") -> None:
        """Refuse what may have been meant in another way, or warn of it if the file is literal."""
        (self.warn if self.is_literal else self.error)(line, cause, once)

    def stop(self, line: int | None, cause: str) -> NoReturn:
        """Raise an error after which there is no use in reading on."""
        raise InputError(*self.errors, Problem(self.file, line, cause))

    def finish(self, warn: Warn) -> None:
        """Raise the errors, or else pass on the warnings."""
        raise_if_any(self.errors)
        for warning in self.warnings:
            warn(warning)

    def _add(self, problems: list[Problem], line: int | None, cause: str, once: str) -> None:
        if not once or once not in self._said:
            problems.append(Problem(self.file, line, cause))
            self._said.add(once)


def as_path(name: str, value: object) -> Path:
    if not isinstance(value, str | PathLike):
        raise OptionError(name, f"is of type {type(value).__name__}, but must be a path")
    return Path(value)


@contextmanager
def collecting(problems: list[Problem]) -> Iterator[None]:
    """Catch an InputError and add its problems to a list, so that all can be reported together."""
    try:
        yield
    except InputError as error:
        problems += error.problems


def raise_if_any(problems: list[Problem]) -> None:
    """Raise the problems, if there are any, in the order of their files and lines."""
    if problems:
        raise InputError(*sorted(problems, key=lambda problem: (problem.file, problem.line or 0)))


def quoted(text: str) -> str:
    """A user's text for a message: short, and with no character that a terminal would obey."""
    return repr(text if len(text) <= 60 else text[:57] + "...")


def as_typed(message: str, line: str) -> str:
    """Restore the case of what a message quotes from a line that was read in lower case."""

    def restored(quote: re.Match[str]) -> str:
        words = r"\s+".join(map(re.escape, quote[1].split()))
        typed = re.search(rf"(?<!\w){words}{'' if quote[2] else '(?![0-9a-z_])'}", line, re.I)
        return f"'{' '.join(typed[0].split())}{quote[2] or ''}'" if typed and words else quote[0]

    return re.sub(r"(?<!\w)'([^']+?)(\.\.\.)?'", restored, message)


def printable(text: str) -> str:
    """A user's name for something, on one line and with nothing that a terminal would obey."""
    if not text.isprintable():
        text = _UNSEEN.sub("", text)
        text = "".join(each if each.isprintable() or each in _JOINERS else " " for each in text)
    return " ".join(word for word in text.split() if word.strip(_JOINERS))


def printable_as_is(value: object) -> str:
    """As `printable`, but a file's name or a command keeps its spaces if it can."""
    text = str(value)
    return text if text.isprintable() else printable(text)
