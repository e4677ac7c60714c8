"""Results go to standard output. Progress, warnings and errors go to standard error."""

from __future__ import annotations

import errno
import io
import os
import shutil
import signal
import sys
import textwrap
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from tempfile import SpooledTemporaryFile

import typer

from pegasus.context import Progress, no_progress
from pegasus.errors import Problem
from pegasus.files import TEMPORARY_FILE, discard_output, reporting_os_errors
from pegasus.wording import counted

FAULT, BAD_INPUT, INTERRUPTED, CLOSED_PIPE = 1, 2, 130, 141  # exit statuses


def set_up_streams() -> None:
    """Make the standard streams safe to print to, however Python was started."""
    # A closed stream gets the null device, lest a file take its descriptor. Input and output get it
    # the wrong way round, so that using them is still an error.
    for name, flags in (("stdin", os.O_WRONLY), ("stdout", os.O_RDONLY), ("stderr", os.O_WRONLY)):
        if getattr(sys, name) is None:
            setattr(sys, name, os.fdopen(os.open(os.devnull, flags), "r+"))
    for name in ("stdout", "stderr"):
        if isinstance(stream := getattr(sys, name), io.TextIOWrapper):
            if isinstance(stream.buffer, io.RawIOBase):
                # Under -u or PYTHONUNBUFFERED, Python drops the rest of a short write in silence.
                stream = os.fdopen(stream.fileno(), "w", 1, stream.encoding, closefd=False)
                setattr(sys, name, stream)
            # A terminal may lack a name's letters, but what goes to a pipe must read back.
            encoding = stream.encoding if stream.isatty() else "utf-8"
            stream.reconfigure(encoding=encoding, errors="backslashreplace")


def show(lines: Iterable[str]) -> None:
    """Print lines to standard output, or else end the command: quietly, if a pipe was closed."""
    try:
        try:
            sys.stdout.writelines(line + "\n" for line in lines)
        finally:
            sys.stdout.flush()
    except OSError as error:
        discard_output(sys.stdout.fileno())  # Python would flush again as it exits, and complain
        if isinstance(error, BrokenPipeError) or (os.name == "nt" and error.errno == errno.EINVAL):
            raise typer.Exit(CLOSED_PIPE) from None
        print_stderr(f"standard output: cannot write it: {error.strerror}")
        raise typer.Exit(BAD_INPUT) from None


def show_whole(lines: Iterable[str]) -> None:
    """Print all the lines or none, since half of a table could pass for the whole."""
    with (
        reporting_os_errors(TEMPORARY_FILE, "write"),
        SpooledTemporaryFile(2**22, "w+", encoding="utf-8") as spool,
    ):
        for line in lines:
            spool.write(line + "\n")
        spool.seek(0)
        show(line.removesuffix("\n") for line in spool)


def print_stderr(message: str) -> None:
    try:
        print(message, file=sys.stderr, flush=True)
    except OSError:  # there is nowhere to report it, and the results may still be wanted
        discard_output(2)


def warn(problem: Problem) -> None:
    text = str(Problem(problem.file, problem.line, f"warning: {problem.cause}"))
    print_stderr(text if problem.file else "\n".join(wrapped(text)))


def wrapped(text: str, indent: str = "", hang: bool = True) -> list[str]:
    """Wrap text to the terminal's width, by default with a hanging indent."""
    width = max(40, shutil.get_terminal_size().columns)
    return textwrap.wrap(
        text,
        width,
        initial_indent=indent,
        subsequent_indent=indent + "    " * hang,
        break_on_hyphens=False,
    )


@contextmanager
def on_ctrl_c(action: Callable[[], None]) -> Iterator[None]:
    usual = signal.signal(signal.SIGINT, lambda number, frame: action())
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, usual)


def duration(seconds: float) -> str:
    for unit, size in (("day", 86400), ("hour", 3600), ("minute", 60)):
        if seconds >= 2 * size:
            return counted(round(seconds / size), unit)
    return f"{seconds:.1f} seconds"


@contextmanager
def progress_bar(total: int, unit: str = "runs", printing: bool = False) -> Iterator[Progress]:
    """Show a progress bar for a long job, except in a pipe or among lines that it is `printing`."""
    if not sys.stderr.isatty() or (printing and sys.stdout.isatty()):
        yield no_progress
        return
    from rich import progress
    from rich.console import Console

    bar = progress.Progress(
        progress.BarColumn(),
        progress.MofNCompleteColumn(" of "),
        unit,
        progress.TimeRemainingColumn(),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
    )
    task, due = bar.add_task("", total=total), time.monotonic() + 0.5

    def advance(done: float) -> None:
        nonlocal due
        if done >= total:
            bar.live.stop()  # before the results are shown
        elif time.monotonic() >= due:
            due = time.monotonic() + 0.1
            bar.update(task, completed=done)
            bar.start()

    try:
        yield advance
    finally:
        bar.live.stop()
