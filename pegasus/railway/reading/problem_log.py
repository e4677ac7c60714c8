"""What is found wrong or doubtful in one file."""

from __future__ import annotations

from collections.abc import Callable
from typing import NoReturn

from pegasus.errors import InputError, Problem, raise_if_any

Warn = Callable[[Problem], None]

MOST_ERRORS = 1000


class ProblemLog:
    """Keeps errors, so that all are reported together, and passes warnings on at once."""

    def __init__(self, file: str, warn: Warn) -> None:
        self.file = file
        self.errors: list[Problem] = []
        self._warn = warn
        self._warned: set[str] = set()

    def error(self, line: int | None, cause: str) -> None:
        self.errors.append(Problem(self.file, line, cause))
        if len(self.errors) >= MOST_ERRORS:
            self.stop(None, f"reading ended after {MOST_ERRORS:,} errors. Is this the right file?")

    def stop(self, line: int | None, cause: str) -> NoReturn:
        """An error after which there is no use in reading on."""
        raise InputError(*self.errors, Problem(self.file, line, cause))

    def warn(self, line: int | None, cause: str, once: str = "") -> None:
        """Of the warnings that share a `once`, only the first is given."""
        if once not in self._warned:
            self._warn(Problem(self.file, line, cause))
        if once:
            self._warned.add(once)

    def raise_if_any(self) -> None:
        raise_if_any(self.errors)
