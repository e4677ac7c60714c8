"""The `pegasus` command. See docs/commands.md."""

from __future__ import annotations

import io
import sys


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # whose encoding may lack a name's letters
            stream.reconfigure(errors="backslashreplace")
    try:
        from pegasus.cli.app import app  # in here, so that Ctrl-C is quiet while it loads

        app(prog_name="pegasus")
    except KeyboardInterrupt:
        sys.exit(130)
