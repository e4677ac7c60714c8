"""Consoles that start at once: each is a fork of one process that has done the slow part."""

import os
import signal
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory


@contextmanager
def forked_consoles():
    """Give a context manager like `browsing.console`, for one console at a time."""

    @contextmanager
    def console():
        print(log, file=parent.stdin, flush=True)
        address = parent.stdout.readline().strip()
        try:
            assert address, log.read_text("utf-8")
            yield address
        finally:
            print(file=parent.stdin, flush=True)
            while parent.stdout.readline() not in ("ended\n", ""):
                pass
        assert "Traceback" not in log.read_text("utf-8"), log.read_text("utf-8")

    line, pipe = [sys.executable, __file__], subprocess.PIPE
    with (
        TemporaryDirectory() as scratch,
        subprocess.Popen(line, stdin=pipe, stdout=pipe, text=True) as parent,
    ):
        log = Path(scratch, "stderr")
        yield console


def serve():
    """Start a console at each line that names a file for its errors, and end it at the next."""
    import uvicorn.protocols.http.auto
    import uvicorn.protocols.websockets.auto  # noqa: F401

    import pegasus.cli.app  # noqa: F401
    from pegasus.__main__ import main
    from pegasus.console.desk import Desk
    from pegasus.console.fixtures import fixtures
    from pegasus.console.served import server  # noqa: F401

    Desk(), fixtures()  # which assemble the program and read the samples
    sys.argv[1:] = ["console", "--port", "0", "--no-browser"]
    while log := sys.stdin.readline().strip():
        if not (child := os.fork()):
            os.dup2(os.open(log, os.O_WRONLY | os.O_CREAT | os.O_TRUNC), 2)
            try:
                main()
            finally:
                print(flush=True)  # so that nobody waits for an address that will not come
            return
        sys.stdin.readline()
        os.kill(child, signal.SIGTERM)
        os.waitpid(child, 0)
        print("ended", flush=True)


if __name__ == "__main__":
    serve()
