"""The thread that has the dispatcher. It answers requests between slices of running."""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from queue import Empty, Queue
from threading import Thread

from pegasus.console.dispatcher import Dispatcher, Reply
from pegasus.console.frames import Frame


class Worker(Thread):
    def __init__(self, publish: Callable[[Frame], None]) -> None:
        super().__init__(daemon=True)
        # In Python 3.11, a SimpleQueue waits for ever if its timeout passes as the wait begins.
        self._requests: Queue[tuple[str, bytes, Future[Reply]] | None] = Queue()
        self._dispatcher = Dispatcher(publish)

    def end(self) -> None:
        self._requests.put(None)
        self.join(timeout=2)

    def ask(self, target: str, body: bytes) -> Future[Reply]:
        reply: Future[Reply] = Future()
        self._requests.put((target, body, reply))
        return reply

    def run(self) -> None:
        while True:
            with suppress(Empty):
                if not (request := self._requests.get(timeout=self._dispatcher.work())):
                    return
                target, body, reply = request
                if reply.set_running_or_notify_cancel():
                    reply.set_result(self._dispatcher.answer(target, body))
