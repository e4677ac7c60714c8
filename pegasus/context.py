"""What surrounds a command or an API call: its encoding, warnings, progress and input files."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from itertools import takewhile
from pathlib import Path
from traceback import walk_stack
from typing import Any, Literal, NamedTuple

from pegasus.errors import OptionError, Problem, quoted

Progress = Callable[[float], None]  # is told now and then how much is done


def no_progress(done: float) -> None:
    pass


def _python_warning(problem: Problem) -> None:
    """Issue a UserWarning, as from the first caller outside this package."""
    modules = (frame.f_globals.get("__name__", "") for frame, _ in walk_stack(sys._getframe()))
    ours = sum(1 for _ in takewhile(lambda name: name.startswith("pegasus."), modules))
    warnings.warn(str(problem), stacklevel=ours + 1)


class Question(NamedTuple):
    """What a file leaves open, and an option can settle."""

    file: str
    option: Literal["rows", "sheets", "encoding"]
    choices: Sequence[str] = ()


def _python_advice(question: Question) -> str:
    return {
        "rows": '. Or give read_timetable rows="trains" or rows="stations"',
        "sheets": f". Or give read_timetable sheets={list(question.choices)!r}, or some of them",
        "encoding": '. Or name its code page, as in read_timetable(file, encoding="cp1252")',
    }[question.option]


@dataclass(frozen=True)
class Context:
    encoding: str | None = None  # of text with no byte-order mark, if it is not UTF-8
    ask: Callable[[Question], str] = _python_advice  # returns the end of the refusal
    warn: Callable[[Problem], None] = _python_warning
    in_browser: bool = False  # where advice must not name a command's options
    progress_bar: Callable[[int, str], AbstractContextManager[Progress]] = lambda *_: nullcontext(
        no_progress
    )
    interrupted: Callable[[], bool] = lambda: False  # a search then ends with its best so far
    inputs: set[Path | int] = field(default_factory=set)  # absolute paths, and file descriptors


_context: ContextVar[Context | None] = ContextVar("context", default=None)


def current() -> Context:
    return _context.get() or Context()


@contextmanager
def file_context(**settings: Any) -> Iterator[Context]:
    """Open a context in which no file that has been read can be written.

    Settings that are not given, or are None, are inherited from the enclosing context.
    """
    context = replace(current(), **{key: it for key, it in settings.items() if it is not None})
    try:
        b"0000".decode(context.encoding or "utf-8", "ignore")
    except (LookupError, TypeError, ValueError):
        cause = f"is {quoted(str(context.encoding))}, which is not an encoding such as cp1250"
        raise OptionError("encoding", cause) from None
    token = _context.set(context)
    try:
        yield context
    finally:
        _context.reset(token)


def warn(problem: Problem) -> None:
    current().warn(problem)


def progress_bar(total: int, unit: str = "runs") -> AbstractContextManager[Progress]:
    return current().progress_bar(total, unit)
