"""The thread that runs the machine. It does what it is asked between spells, and makes frames."""

from __future__ import annotations

import time
import traceback
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from queue import Empty, SimpleQueue
from threading import Thread
from typing import Any, TypeVar

from pegasus.console.desk import Desk
from pegasus.console.frames import Frame, frame
from pegasus.console.pacing import TICK

T = TypeVar("T")

FRAME_GAP = 1 / 15  # the least seconds between frames
_DRAWING_SHARE = 0.1  # the most of the thread's time that frames may take from a run flat out


class Worker:
    def __init__(self, publish: Callable[[Frame], None]) -> None:
        self._requests: SimpleQueue[tuple[Callable[[Desk], Any], Future[Any]] | None] = (
            SimpleQueue()
        )
        self._desk = Desk(nudge=self._nudge)
        self._publish = publish
        self._thread = Thread(target=self._work, daemon=True)

    def start(self) -> None:
        self._thread.start()

    def end(self) -> None:
        self.interrupt()
        self._requests.put(None)
        self._thread.join()

    def ask(self, action: Callable[[Desk], T]) -> Future[T]:
        answer: Future[T] = Future()
        self._requests.put((action, answer))
        return answer

    def interrupt(self) -> None:
        """Cut short a long step, so that the next request need not wait for it."""
        self._desk.debugger.interrupted = True

    def _nudge(self) -> None:
        self.ask(lambda desk: None)

    def _work(self) -> None:
        while True:
            try:
                return self._serve()
            except Exception:  # a fault of ours must not leave every page waiting for ever
                traceback.print_exc()
                self._desk.give_up("The console has met a fault of its own. Press START.")
                if not (request := self._requests.get()):
                    return None
                self._answer(*request)

    def _serve(self) -> None:
        desk, stale, told = self._desk, True, True
        ticked = next_frame = time.monotonic()
        while True:
            if stale and (now := time.monotonic()) >= next_frame:
                # Flat out, nobody could read the story. And a stop should show before it is ready.
                if desk.flat_out or not told:
                    self._publish(frame(desk, told=False))
                if told := not desk.flat_out:
                    self._publish(frame(desk))
                rest = (time.monotonic() - now) / _DRAWING_SHARE if desk.flat_out else 0
                stale, next_frame = False, now + max(FRAME_GAP, min(rest, 1))

            wait: float | None = max(0, next_frame - time.monotonic()) if stale else None
            if was_busy := desk.busy:
                wait = 0 if desk.flat_out else TICK
            with suppress(Empty):
                if not (request := self._requests.get(timeout=wait)):
                    return
                self._answer(*request)
                stale, next_frame = True, min(next_frame, time.monotonic() + FRAME_GAP)

            now = time.monotonic()
            if desk.busy and was_busy:
                before = desk.debugger.timeline.now
                desk.tick(now - ticked)
                stale |= desk.debugger.timeline.now != before or not desk.busy
            ticked = now

    def _answer(self, action: Callable[[Desk], Any], answer: Future[Any]) -> None:
        self._desk.debugger.interrupted = False
        if not answer.set_running_or_notify_cancel():
            return
        try:
            answer.set_result(action(self._desk))
        except Exception as error:  # it is raised again where the answer is awaited
            answer.set_exception(error)
