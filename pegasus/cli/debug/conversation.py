"""Where the commands come from: a prompt, a script or a pipe."""

from __future__ import annotations

import importlib
import sys
from collections.abc import Iterator
from contextlib import AbstractContextManager, suppress
from itertools import chain

from pegasus.cli.debug.prompt import typed_lines
from pegasus.cli.debug.session import TOPICS, FailedAssertion, Quit, obey
from pegasus.cli.terminal import (
    BAD_INPUT,
    FAULT,
    INTERRUPTED,
    on_ctrl_c,
    print_stderr,
    show,
    wrapped,
)
from pegasus.computer.debugger.debugger import CommandError
from pegasus.errors import InputError, printable
from pegasus.files import decode_chunks, decode_text, note_inputs, reporting_os_errors, source_lines
from pegasus.reconstruction.debugger import RailwayDebugger

for _topic in TOPICS:
    importlib.import_module(f"pegasus.cli.debug.{_topic}")

PROMPT = "(pegasus) "
_PIPE = "standard input"


def run_session(debugger: RailwayDebugger, start_at: int, script: tuple[str, str] | None) -> int:
    """Obey commands until they end, and give the exit status. A script is a name and text."""
    with suppress(OSError):  # standard input may be a file
        note_inputs([] if script else [sys.stdin.fileno()])
    with _interruptible(debugger):
        show(obey(debugger, f"goto {start_at}"))
    if not script and sys.stdin.isatty():
        show(
            [
                "Type help for the commands."
                + (" Begin with: step box" if debugger.railway and not start_at else "")
            ]
        )
        _obey_all(debugger, typed_lines(debugger, PROMPT), None)
        return 0
    if script:
        return _obey_all(debugger, iter(source_lines(script[1], script[0])), script[0])
    return _obey_all(debugger, _piped_lines(), _PIPE)


def _obey_all(debugger: RailwayDebugger, lines: Iterator[str], file: str | None) -> int:
    """A command that fails is reported, and the rest are still obeyed."""
    status = 0
    for number, line in enumerate(lines, 1):
        try:
            with _interruptible(debugger):
                show([PROMPT + printable(line)] if file and line.strip() else [])
                show(obey(debugger, line))
        except (CommandError, InputError, FailedAssertion) as error:
            status = max(status, FAULT if isinstance(error, FailedAssertion) else BAD_INPUT)
            print_stderr(f"{file}:{number}: {error}" if file else "\n".join(wrapped(str(error))))
        except Quit:
            break
        if debugger.interrupted and file:
            if file != _PIPE:
                raise KeyboardInterrupt  # the rest of a script would act on the wrong moment
            status = INTERRUPTED  # the other end may go on, but a run was cut short
    return status


def _interruptible(debugger: RailwayDebugger) -> AbstractContextManager[None]:
    """Ctrl-C must not land in the middle of an order, so it only leaves word."""
    debugger.interrupted = False
    return on_ctrl_c(lambda: setattr(debugger, "interrupted", True))


def _piped_lines() -> Iterator[str]:
    """Read standard input by lines, as the other end may await each answer."""
    # The decoder would wait for three bytes, to see whether they are a byte-order mark.
    chunks = (data if at else data.rjust(3) for at, data in enumerate(sys.stdin.buffer))
    unfinished = ""
    with reporting_os_errors(_PIPE, "read"):
        for text in chain(decode_chunks(chunks, _PIPE), ["\n"]):
            *lines, unfinished = (unfinished + text).split("\n")
            for line in lines:
                yield from decode_text(line.rstrip("\r"), _PIPE).split("\n")
