"""The console command."""

from __future__ import annotations

import errno
import logging
import secrets
import socket
import webbrowser
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Thread
from typing import Annotated

import typer

from pegasus.cli.options import option
from pegasus.cli.terminal import BAD_INPUT, print_stderr, show
from pegasus.errors import OptionError, quoted
from pegasus.files import write_files

HOST = "127.0.0.1"


def console(
    port: Annotated[int, option("N", "0 takes any port that is free.", min=0, max=65535)] = 1963,
    no_browser: Annotated[
        bool, typer.Option("--no-browser", help="Only print the address.")
    ] = False,
    allow_host: Annotated[
        list[str] | None,
        option(
            "NAME", "Also answer to this name, or NAME:PORT, as a proxy needs. May be repeated."
        ),
    ] = None,
) -> None:
    """Open the control desk and the classroom in a browser. Ctrl-C ends it.

    Only this computer can reach the page, or a proxy or a forwarded port on it. The address has a
    token, without which the machine cannot be used.

    Examples:
        pegasus console
        pegasus console --port 8000 --no-browser
        pegasus console --allow-host hub.example.org
    """
    import uvicorn  # these are slow to import

    from pegasus.console.served import guard
    from pegasus.console.served.server import Console

    allowed = [name.lower() for name in allow_host or ()]
    if wrong := [name for name in allowed if not guard.HOST.fullmatch(name)]:
        cause = f"{quoted(wrong[0])} is not a name such as hub.example.org or hub.example.org:8443"
        raise OptionError("allow_host", f"is wrong: {cause}, with no http:// or path")
    try:
        listener = socket.create_server((HOST, port))
    except OSError as error:
        cause = "is in use" if error.errno == errno.EADDRINUSE else "is not allowed"
        print_stderr(f"Port {port} {cause}. Choose another with --port, or take any with --port 0.")
        raise typer.Exit(BAD_INPUT) from None
    token = secrets.token_hex(24)
    app = Console(token, allowed).app
    address = f"http://{HOST}:{listener.getsockname()[1]}/?token={token}"
    show([address])
    print_stderr("The console is at that address. Press Ctrl-C to end it.")
    config = uvicorn.Config(
        app,
        log_level="error",
        ws_max_size=1024,
        ws_per_message_deflate=False,
        timeout_graceful_shutdown=2,
    )
    server = uvicorn.Server(config)
    # Ending cuts off any request in hand, which uvicorn would report with a traceback.
    logging.getLogger("uvicorn.error").addFilter(lambda record: not server.should_exit)
    with nullcontext() if no_browser else _opened_in_browser(address):
        server.run([listener])


@contextmanager
def _opened_in_browser(address: str) -> Iterator[None]:
    """Open an address by way of a private file, since other users can read a command line."""
    with TemporaryDirectory(prefix="pegasus-") as folder:
        page = Path(folder, "console.html")
        write_files({page: f'<meta http-equiv="refresh" content="0; url={address}">'.encode()})
        Thread(target=webbrowser.open, args=[page.as_uri()], daemon=True).start()
        yield
