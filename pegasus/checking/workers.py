"""Sharing work among the cores, by loky. If a worker fails, this process does the rest.

Work, tasks and answers go by file, since loky hangs if a worker dies within a long message.
"""

from __future__ import annotations

import logging
import os
import pickle
import shutil
import signal
import sys
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, wait
from contextlib import ExitStack, contextmanager, suppress
from functools import cache, cached_property
from itertools import chain, count, islice
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Lock, Thread
from typing import Any, Generic, TypeVar

from pegasus.computer.compiled.cache import fingerprint
from pegasus.context import current, file_context
from pegasus.files import deferring_signals, discard_output

Task = TypeVar("Task")
Answer = TypeVar("Answer")

FALLBACK_WARNING = (
    "warning: a worker process ended or could not be used, so the work goes on with one core"
)
_QUEUED = 8  # tasks for each worker: enough to outlast a slow one, and a bound on memory
_ENVIRONMENT = {
    "PYTHONSAFEPATH": "1",  # or a random.py that a student has handed in would be imported
    "PYTHONWARNINGS": "ignore",  # of the semaphores that loky tidies up after a killed parent
    "LOKY_MAX_MEMORY_LEAK_SIZE": "1e18",  # so that no worker is replaced later, without these
}
_environment_lock = Lock()


def all_cores() -> int:
    """Return how many cores workers may use, which is 1 where none should be started."""
    # In a frozen or embedding application, sys.executable is the application itself.
    is_python = Path(sys.executable or "").name.lower().startswith(("python", "pypy"))
    if sys.platform == "emscripten" or hasattr(sys, "frozen") or not is_python:
        return 1
    import multiprocessing

    import loky

    # Within a worker, the caller's own pool has shared out the cores already.
    return 1 if multiprocessing.parent_process() else int(loky.cpu_count())


class WorkerPool(ExitStack, Generic[Task, Answer]):
    """Calls `work` on each task, in up to `max_workers` processes that end with the `with` block.

    `work` must be safe to repeat. If a worker dies or raises, its task and all that follow are done
    in this process. So answers and exceptions are just those of the built-in `map`.
    """

    def __init__(self, work: Callable[[Task], Answer], max_workers: int) -> None:
        super().__init__()
        self._work, self._size = work, min(max_workers, all_cores()) if max_workers > 1 else 1

    def map(self, tasks: Iterable[Task]) -> Iterator[Answer]:
        """Yield the answers in order. Unlike loky's `map`, it reads only a few tasks ahead."""
        remaining, pending, futures = iter(tasks), deque[Task](), deque[Future[Path]]()
        while self._size > 1:
            pending += islice(remaining, _QUEUED * self._size - len(pending))
            if not pending:
                return
            try:
                futures += map(self._submit, islice(pending, len(futures), None))
                while not wait([futures[0]], 0.2).done:  # on Windows, Ctrl-C cannot end a wait
                    pass
                answer = pickle.loads((file := futures.popleft().result()).read_bytes())
                file.unlink()
            except Exception:
                self._size = 1
                self.close()
                answer = self._work(pending[0])  # which raises, if the task was at fault
                logging.getLogger(__name__).warning(FALLBACK_WARNING)
            pending.popleft()
            yield answer
        yield from map(self._work, chain(pending, remaining))

    @cached_property
    def _submit(self) -> Callable[[Task], Future[Path]]:
        """Start the workers, and return the function that gives them a task."""
        from multiprocessing import Pipe

        from loky import ProcessPoolExecutor

        def stop() -> None:
            with suppress(RuntimeError):  # its thread could not be started
                pool.shutdown(kill_workers=True)

        def submit(task: Task) -> Any:
            (file := folder / str(next(numbers))).write_bytes(pickle.dumps(task))
            return pool.submit(_do, file)

        with deferring_signals(), _spawning():
            folder, numbers = Path(self.enter_context(TemporaryDirectory("-pegasus"))), count()
            setup = fingerprint(), current().encoding, self._work
            (folder / "work").write_bytes(pickle.dumps(setup))
            lifeline, _ = map(self.enter_context, Pipe(duplex=False))
            pool = ProcessPoolExecutor(self._size, initializer=_follow, initargs=(lifeline, folder))
            self.callback(stop)
            pool.submit(int)  # which starts them
        return submit


@contextmanager
def in_parallel(
    work: Callable[[Task], Answer], tasks: Iterable[Task], max_workers: int
) -> Iterator[Iterator[Answer]]:
    """Give a pool's answers to a command. Meanwhile SIGTERM raises SystemExit, so it can tidy."""
    usual = signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    try:
        with WorkerPool(work, max_workers) as pool:
            yield pool.map(tasks)
    finally:
        signal.signal(signal.SIGTERM, usual)


@contextmanager
def _spawning() -> Iterator[None]:
    """Give new processes `_ENVIRONMENT`, and keep Ctrl-C from them while Python starts.

    Loky's own `env` would not reach its two resource trackers.
    """
    from multiprocessing import resource_tracker

    with _environment_lock, ExitStack() as undo:
        for name, value in _ENVIRONMENT.items():
            undo.callback(os.environ.update, {name: os.environ[name]} if name in os.environ else {})
            undo.callback(os.environ.pop, name)
            os.environ[name] = value
        if os.name == "posix":
            resource_tracker.ensure_running()  # first, since it unblocks Ctrl-C
            usual = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
            undo.callback(signal.pthread_sigmask, signal.SIG_SETMASK, usual)
        yield


def _follow(lifeline: Any, folder: Path) -> None:
    """Have this worker leave Ctrl-C to its parent, and end with it. Loky's would live on."""

    def end_with_parent() -> None:
        with suppress(OSError):
            lifeline.poll(None)
        shutil.rmtree(folder, ignore_errors=True)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    for shared_with_parent in (1, 2):
        discard_output(shared_with_parent)
    Thread(target=end_with_parent, daemon=True).start()


@cache
def _load(folder: Path) -> tuple[str | None, Callable[[Any], Any]]:
    """Read the encoding and the work, unless the parent's machine is not the one that is here."""
    parents_machine, encoding, work = pickle.loads((folder / "work").read_bytes())
    if parents_machine != fingerprint():
        raise RuntimeError("the machine has been patched or edited, so ours is no evidence")
    return encoding, work


def _do(file: Path) -> Path:
    """Replace the task in a file by its answer."""
    encoding, work = _load(file.parent)
    with file_context(encoding=encoding):
        file.write_bytes(pickle.dumps(work(pickle.loads(file.read_bytes()))))
    return file
