"""The `pegasus` command. See docs/commands.md."""

from __future__ import annotations

import io
import logging
import os
import sys

from pegasus.errors import InputError
from pegasus.files import discard_output, note_redirections


def main() -> None:
    """Set up the standard streams, and run the command line."""
    # A closed stream gets the null device, lest a file take its descriptor. Input and output get it
    # the wrong way round, so that using them is still an error.
    for name, flags in (("stdin", os.O_WRONLY), ("stdout", os.O_RDONLY), ("stderr", os.O_WRONLY)):
        if getattr(sys, name) is None:
            setattr(sys, name, os.fdopen(os.open(os.devnull, flags), "r+"))
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A terminal may lack a name's letters, but what goes to a pipe must read back.
            encoding = stream.encoding if stream.isatty() else "utf-8"
            stream.reconfigure(encoding=encoding, errors="backslashreplace")
    log = logging.getLogger("pegasus")
    log.addHandler(logging.StreamHandler())
    log.setLevel(logging.INFO if sys.stderr.isatty() else logging.WARNING)
    note_redirections()
    try:
        from pegasus.cli.app import app  # in here, so that Ctrl-C is quiet while it loads

        app(prog_name="pegasus")
    except KeyboardInterrupt:
        sys.exit(130)
    except (InputError, OSError) as error:  # --help and --version print outside any command
        discard_output(1)
        log.error("%s", error)
        sys.exit(2)
