"""The console command."""

from __future__ import annotations

import errno
import logging
import socket
import webbrowser
from threading import Thread
from typing import Annotated

import typer

from pegasus.cli.options import option
from pegasus.cli.terminal import BAD_INPUT, print_stderr, show
from pegasus.errors import OptionError, quoted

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

    Only this computer can reach the page, or a proxy or a forwarded port on it.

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
    port = listener.getsockname()[1]
    app, address = Console(allowed).app, f"http://{HOST}:{port}/"
    show([address])
    print_stderr("The console is at that address. Press Ctrl-C to end it.")
    if not no_browser:
        Thread(target=webbrowser.open, args=[address], daemon=True).start()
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
    server.run([listener])
