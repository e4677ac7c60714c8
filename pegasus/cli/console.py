"""The console command."""

from __future__ import annotations

import errno
import socket
import webbrowser
from threading import Thread
from typing import Annotated

import typer

from pegasus.cli.terminal import BAD_INPUT, show, tell

HOST = "127.0.0.1"


def console(
    port: Annotated[
        int, typer.Option(metavar="N", min=0, max=65535, help="0 takes any port that is free.")
    ] = 1963,
    no_browser: Annotated[
        bool, typer.Option("--no-browser", help="Only print the address.")
    ] = False,
) -> None:
    """Open the control desk and the classroom in a browser. Ctrl-C ends it.

    Only this computer can reach the page.

    Examples:
        pegasus console
        pegasus console --port 8000 --no-browser
    """
    import uvicorn  # these are slow to import

    from pegasus.console.server import Console

    try:
        listener = socket.create_server((HOST, port))
    except OSError as error:
        cause = "is in use" if error.errno == errno.EADDRINUSE else "is not allowed"
        tell(f"Port {port} {cause}. Choose another with --port, or take any with --port 0.")
        raise typer.Exit(BAD_INPUT) from None
    port = listener.getsockname()[1]
    app, address = Console(port).app, f"http://{HOST}:{port}/"
    show([address])
    tell("The console is at that address. Press Ctrl-C to end it.")
    if not no_browser:
        Thread(target=webbrowser.open, args=[address], daemon=True).start()
    config = uvicorn.Config(
        app,
        log_level="error",
        ws_max_size=1024,
        ws_per_message_deflate=False,
        timeout_graceful_shutdown=2,
    )
    uvicorn.Server(config).run([listener])
