"""A pool of worker processes, which falls back to this process whenever they fail.

A worker is a fresh Python that reads pickled tasks from a pipe. Unlike `multiprocessing`, it is not
forked and does not import `__main__`, so it can be started from any thread, script or notebook.
It ends when its pipe is closed, and so never outlives its parent.
"""

from __future__ import annotations

import logging
import os
import pickle
import signal
import sys
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import islice
from pathlib import Path
from queue import Empty, SimpleQueue
from subprocess import DEVNULL, PIPE, Popen
from threading import Thread
from typing import IO, Any, Generic, Self, TypeVar

from pegasus.computer.compiled.cache import fingerprint
from pegasus.context import current, file_context

Task = TypeVar("Task")
Answer = TypeVar("Answer")

FALLBACK_WARNING = (
    "warning: a worker process ended or could not be used, so the work goes on with one core"
)
_QUEUED = 8  # tasks for each worker: enough to outlast a slow one, and a bound on memory
_START = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import serve; serve()"
_GREETING = b"pegasus worker "
_FAILED: Any = object()  # in place of an answer


def all_cores() -> int:
    """Return how many cores workers may use, which is 1 where none should be started."""
    # In a frozen or embedding application, sys.executable is the application itself.
    is_python = Path(sys.executable or "").name.lower().startswith(("python", "pypy"))
    if sys.platform == "emscripten" or hasattr(sys, "frozen") or not is_python:
        return 1
    if (pools := sys.modules.get("multiprocessing")) and pools.parent_process():
        return 1  # the caller's own pool has shared out the cores already
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1


class WorkerPool(Generic[Task, Answer]):
    """Calls `work` on each task, in `cores` processes that end with the `with` block.

    `work` must be safe to repeat. If a worker dies or raises, its task and all that follow are done
    in this process. So answers and exceptions are just those of the built-in `map`.
    """

    def __init__(self, work: Callable[[Task], Answer], cores: int) -> None:
        self._work, self._cores = work, cores
        self._processes: list[Popen[bytes]] = []
        self._requests: SimpleQueue[tuple[Task, SimpleQueue[Answer]] | None] = SimpleQueue()

    def __enter__(self) -> Self:
        try:
            for _ in range(self._cores if self._cores > 1 else 0):
                self._start()
        except (OSError, RuntimeError):  # no more processes, or no more threads
            self.close()
            _warn_of_fallback()
        except BaseException:
            self.close()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Kill the workers, and wait until they have gone."""
        processes, self._processes = self._processes, []
        for process in processes:
            process.kill()
            self._requests.put(None)
        for process in processes:
            process.wait()

    def map(self, tasks: Iterable[Task]) -> Iterator[Answer]:
        """Yield the answers in the order of the tasks, of which only a few are read ahead."""
        remaining, pending = iter(tasks), deque[tuple[Task, SimpleQueue[Answer]]]()
        while self._processes:
            for task in islice(remaining, _QUEUED * self._cores - len(pending)):
                pending.append((task, SimpleQueue()))
                self._requests.put(pending[-1])
            if not pending:
                return
            task, reply = pending.popleft()
            if (answer := _wait_for(reply)) is _FAILED:
                self.close()
                answer = self._work(task)  # which raises, if it was the task that was at fault
                _warn_of_fallback()
            yield answer
        yield from (self._work(task) for task, _ in pending)
        yield from map(self._work, remaining)

    def _start(self) -> None:
        # An empty entry is the working directory, which may have changed since we were imported.
        path = [str(each or Path(__file__).parents[2]) for each in sys.path]
        command = [sys.executable, "-P", "-c", _START, *path]
        self._processes.append(process := Popen(command, stdin=PIPE, stdout=PIPE, stderr=DEVNULL))
        setup = current().encoding, self._work
        Thread(target=self._feed, args=(process, setup), daemon=True).start()

    def _feed(self, process: Popen[bytes], setup: object) -> None:
        """Pass requests to one worker until it fails, or the pool is closed."""
        assert process.stdin
        assert process.stdout
        request = self._requests.get()
        with suppress(Exception), process.stdin as tasks, process.stdout as answers:
            greeting = next(line for line in answers if _GREETING in line)
            # If our machine has been patched or edited, the worker's is no evidence about it.
            if greeting.split()[-1].decode() == fingerprint():
                _send(setup, tasks)
                while request:
                    _send(request[0], tasks)
                    request[1].put(pickle.load(answers))
                    request = self._requests.get()
        if request:
            request[1].put(_FAILED)


@contextmanager
def in_parallel(
    work: Callable[[Task], Answer], tasks: Iterable[Task], cores: int
) -> Iterator[Iterator[Answer]]:
    """Give a pool's answers to a command. Meanwhile SIGTERM raises SystemExit, so it can tidy."""
    if cores <= 1:
        yield map(work, tasks)
        return
    usual = signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    try:
        with WorkerPool(work, cores) as pool:
            yield pool.map(tasks)
    finally:
        signal.signal(signal.SIGTERM, usual)


def _wait_for(reply: SimpleQueue[Answer]) -> Answer:
    while True:
        with suppress(Empty):
            return reply.get(timeout=0.2)  # on Windows, Ctrl-C cannot break into a wait


def _warn_of_fallback() -> None:
    logging.getLogger(__name__).warning(FALLBACK_WARNING)


def _send(message: object, pipe: IO[bytes]) -> None:
    pipe.write(pickle.dumps(message))
    pipe.flush()


def serve() -> None:
    """Be a worker: read the work, and then answer each task."""
    signal.signal(signal.SIGINT, lambda *_: None)  # Ctrl-C is for the parent to deal with
    # Nothing that the work reads or prints may touch the pipes.
    tasks, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    for descriptor in (0, 1):
        os.dup2(os.open(os.devnull, os.O_RDWR), descriptor)
    inbox: SimpleQueue[Any] = SimpleQueue()

    def listen() -> None:  # in a thread, so that the parent's end is seen in the middle of a task
        try:
            while True:
                inbox.put(pickle.load(tasks))
        finally:
            os._exit(0)

    try:
        answers.write(_GREETING + fingerprint().encode() + b"\n")
        answers.flush()
        Thread(target=listen, daemon=True).start()
        encoding, work = inbox.get()
        with file_context(encoding=encoding):
            while True:
                _send(work(inbox.get()), answers)
    finally:
        os._exit(1)  # a usual exit would abort, on the lock that `listen` holds
