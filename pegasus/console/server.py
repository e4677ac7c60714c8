"""The routes. Commands come by POST, and frames go out by WebSocket."""

from __future__ import annotations

import asyncio
import inspect
import json
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager, suppress
from dataclasses import asdict
from pathlib import Path
from typing import Any, TypeVar

from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.middleware import Middleware
from starlette.requests import ClientDisconnect, Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Route, WebSocketRoute
from starlette.websockets import WebSocket, WebSocketDisconnect

from pegasus.console import pictures, samples, transfers
from pegasus.console.desk import Desk
from pegasus.console.frames import Frame
from pegasus.console.guard import Guard
from pegasus.console.pacing import SPEEDS
from pegasus.console.worker import Worker
from pegasus.debugger.debugger import Refusal
from pegasus.debugger.flowchart import BOXES
from pegasus.errors import InputError, Problem, printable
from pegasus.files import LARGEST_FILE
from pegasus.railway.punching import SWITCH_NAMES

T = TypeVar("T")

LARGEST_UPLOAD = LARGEST_FILE

_COMMANDS = {"start", "run", "stop", "switch", "inhibit", "speed", "monitor", "step", "go_to"}
_COMMANDS |= {"toggle_breakpoint", "load_job", "load_program", "cross_check"}
_TYPES = {
    ".html": "text/html",
    ".css": "text/css",
    ".js": "text/javascript",
    ".svg": "image/svg+xml",
}


class Console:
    def __init__(self, port: int) -> None:
        self._frame: Frame = {}
        self._fresh: set[asyncio.Event] = set()  # one for each open page
        self._drawing = asyncio.Lock()
        # Read once, so that a request can only ever choose among these.
        static = (Path(__file__).parent / "static").iterdir()
        self._files = {
            f"/{p.name}": (p.read_bytes(), _TYPES[p.suffix]) for p in static if p.suffix in _TYPES
        }
        self._files["/"] = self._files["/index.html"]
        self.app = Starlette(
            routes=[
                *(Route(path, self._file) for path in self._files),
                Route("/fixtures", self._fixtures),
                Route("/command/{name}", self._command, methods=["POST"]),
                Route("/upload", self._upload, methods=["POST"]),
                Route("/download/{name}", self._download),
                Route("/chart/{name}", self._chart),
                WebSocketRoute("/frames", self._frames),
            ],
            middleware=[Middleware(Guard, port=port)],
            exception_handlers=dict.fromkeys((InputError, Refusal, ClientDisconnect), _refused),
            lifespan=self._lifespan,
        )

    @asynccontextmanager
    async def _lifespan(self, app: Starlette) -> AsyncIterator[None]:
        loop = asyncio.get_running_loop()

        def publish(frame: Frame) -> None:
            self._frame = frame
            for event in self._fresh:
                event.set()

        def from_the_worker(frame: Frame) -> None:
            with suppress(RuntimeError):  # the loop has closed
                loop.call_soon_threadsafe(publish, frame)

        self._worker = Worker(from_the_worker)
        self._worker.start()
        yield
        self._worker.end()

    async def _ask(self, action: Callable[[Desk], T]) -> T:
        return await asyncio.wrap_future(self._worker.ask(action))

    async def _file(self, request: Request) -> Response:
        data, kind = self._files[request.scope["path"]]
        return Response(data, media_type=kind)

    async def _fixtures(self, request: Request) -> Response:
        """What never changes."""
        return JSONResponse(
            {
                "speeds": [speed.name for speed in SPEEDS],
                "switches": SWITCH_NAMES,
                "boxes": {box.label: box.text for box in BOXES},
                "samples": {"job": samples.sample_jobs(), "program": samples.sample_programs()},
                "largest_upload": LARGEST_UPLOAD,
            }
        )

    async def _command(self, request: Request) -> Response:
        name = request.path_params["name"]
        if name not in _COMMANDS:
            raise HTTPException(404)
        arguments = _arguments(getattr(Desk, name), await _body(request))
        if name == "stop":
            self._worker.interrupt()
        warnings = await self._ask(lambda desk: getattr(desk, name)(**arguments))
        return _json({"warnings": [asdict(each) for each in warnings or ()]})

    async def _upload(self, request: Request) -> Response:
        data, name = await _body(request), printable(request.query_params.get("name", "file"))[:100]
        field = request.query_params.get("field", "")
        return _json(await self._ask(lambda desk: transfers.opened(desk, data, name, field)))

    async def _download(self, request: Request) -> Response:
        name = request.path_params["name"]
        if name not in transfers.DOWNLOADS:
            raise HTTPException(404)
        headers = {"Content-Disposition": f'attachment; filename="{name}"'}
        return Response(
            await self._ask(transfers.DOWNLOADS[name]), 200, headers, "application/octet-stream"
        )

    async def _chart(self, request: Request) -> Response:
        try:
            width, height, along = (
                int(request.query_params[each]) for each in ("width", "height", "along")
            )
        except (KeyError, ValueError):
            raise HTTPException(400) from None
        size = min(max(width, 400), 2000) / 96, min(max(height, 160), 1200) / 96
        async with self._drawing:
            draw = await self._ask(
                lambda desk: pictures.chart(desk, request.path_params["name"], size, along)
            )
            return Response(await run_in_threadpool(draw), media_type="image/svg+xml")

    async def _frames(self, socket: WebSocket) -> None:
        await socket.accept()
        sender = asyncio.create_task(self._send_frames(socket))
        try:
            while (await socket.receive())["type"] != "websocket.disconnect":
                pass
        finally:
            sender.cancel()

    async def _send_frames(self, socket: WebSocket) -> None:
        """A page that falls behind misses frames, and is never sent a backlog."""
        fresh, sent = asyncio.Event(), Frame()
        self._fresh.add(fresh)
        try:
            while True:
                fresh.clear()
                latest = self._frame
                if changes := {
                    key: value
                    for key, value in latest.items()
                    if key not in sent or sent[key] != value
                }:
                    await socket.send_text(json.dumps(changes))
                sent = latest
                await fresh.wait()
        except (WebSocketDisconnect, RuntimeError):  # the page has gone
            pass
        finally:
            self._fresh.discard(fresh)


async def _body(request: Request) -> bytes:
    body = bytearray()
    async for chunk in request.stream():
        body += chunk
        if len(body) > LARGEST_UPLOAD:
            raise HTTPException(413, f"The limit is {LARGEST_UPLOAD >> 20} MB.")
    return bytes(body)


def _arguments(method: Callable[..., object], body: bytes) -> dict[str, Any]:
    """The JSON must have the method's own parameters, of their own types."""
    _, *parameters = inspect.signature(method, eval_str=True).parameters.values()
    wanted = {
        each.name: getattr(each.annotation, "__origin__", each.annotation) for each in parameters
    }
    with suppress(ValueError, AttributeError, RecursionError):
        given: dict[str, Any] = json.loads(body or b"{}")
        texts = all(isinstance(each, str) for each in given.get("form", {}).values())
        if texts and {name: type(value) for name, value in given.items()} == wanted:
            return given
    raise HTTPException(400, f"Expected JSON with: {', '.join(wanted) or 'nothing'}.")


def _json(value: object) -> Response:
    return Response(json.dumps(value), media_type="application/json")  # escapes any odd character


async def _refused(request: Request, error: Exception) -> Response:
    """The request was in order, so a user's mistake is an answer and not an HTTP error."""
    problems = error.problems if isinstance(error, InputError) else [Problem("", None, str(error))]
    return _json({"problems": [asdict(each) for each in problems]})
