"""The routes. Requests go to the dispatcher as they are, and frames go out by WebSocket."""

from __future__ import annotations

import asyncio
import json
from collections.abc import AsyncIterator, Collection
from contextlib import asynccontextmanager, suppress
from pathlib import Path

from starlette.applications import Starlette
from starlette.middleware import Middleware
from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response
from starlette.routing import Route, WebSocketRoute
from starlette.websockets import WebSocket, WebSocketDisconnect

from pegasus.console.dispatcher import TOO_LARGE, Reply
from pegasus.console.frames import Frame, changes
from pegasus.console.served.guard import Guard
from pegasus.console.served.worker import Worker
from pegasus.files import LARGEST_FILE

_READS = ("/fixtures", "/frame", "/task", "/download/{name}", "/chart/{name}")
_POSTS = ("/command/{name}", "/proofread", "/upload")
_TYPES = {
    ".html": "text/html",
    ".css": "text/css",
    ".js": "text/javascript",
    ".svg": "image/svg+xml",
}


class Console:
    def __init__(self, token: str, allowed_hosts: Collection[str]) -> None:
        self._frame: Frame = {}
        self._fresh = asyncio.Event()  # wakes the pages that have had the latest frame
        # Read once, so that a request can only ever choose among these.
        static = (Path(__file__).parents[1] / "static").iterdir()
        files = {
            f"/{path.name}": Response(path.read_bytes(), media_type=_TYPES[path.suffix])
            for path in static
            if path.suffix in _TYPES
        }
        files["/"] = files["/index.html"]
        self.app = Starlette(
            routes=[
                *(Route(path, file, methods=["GET"]) for path, file in files.items()),
                *(Route(path, self._dispatch) for path in _READS),
                *(Route(path, self._dispatch, methods=["POST"]) for path in _POSTS),
                WebSocketRoute("/frames", self._frames),
            ],
            middleware=[Middleware(Guard, token=token, public=files, allowed_hosts=allowed_hosts)],
            lifespan=self._lifespan,
        )

    @asynccontextmanager
    async def _lifespan(self, app: Starlette) -> AsyncIterator[None]:
        loop = asyncio.get_running_loop()

        def publish(frame: Frame) -> None:
            self._frame = frame
            self._fresh.set()
            self._fresh.clear()

        def from_the_worker(frame: Frame) -> None:
            with suppress(RuntimeError):  # the loop has closed
                loop.call_soon_threadsafe(publish, frame)

        self._worker = Worker(from_the_worker)
        self._worker.start()
        yield
        self._worker.end()

    async def _dispatch(self, request: Request) -> Response:
        path, query = request.scope["path"][1:], request.scope["query_string"].decode("latin-1")
        reply = await self._reply(f"{path}?{query}", request)
        is_file = path.startswith("download/") and reply.status == 200
        headers = {"Content-Disposition": "attachment"} if is_file else {}
        return Response(reply.body, reply.status, headers, reply.kind)

    async def _reply(self, target: str, request: Request) -> Reply:
        body = bytearray()
        try:
            async for chunk in request.stream():
                body += chunk
                if len(body) > LARGEST_FILE:
                    return TOO_LARGE
        except ClientDisconnect:
            return Reply(b"", status=400)
        return await asyncio.wrap_future(self._worker.ask(target, bytes(body)))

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
        sent = Frame()
        with suppress(WebSocketDisconnect, RuntimeError):  # the page has gone
            while True:
                latest = self._frame
                if changed := changes(sent, latest):
                    await socket.send_text(json.dumps(changed))
                sent = latest
                if sent is self._frame:  # none came while it was being sent
                    await self._fresh.wait()
