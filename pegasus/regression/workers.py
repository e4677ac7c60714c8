"""Sharing work among the cores."""

from __future__ import annotations

import multiprocessing
import os
import signal
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

Task = TypeVar("Task")
Answer = TypeVar("Answer")

_work: Callable[[Any], Any]  # in a worker, which is sent it once and not with every task


def all_cores() -> int:
    """Those that this process may use."""
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1


@contextmanager
def in_parallel(
    work: Callable[[Task], Answer], tasks: Iterable[Task], cores: int
) -> Iterator[Iterator[Answer]]:
    """The answers, in the order of the tasks. The workers end with the block, however it ends."""
    if cores <= 1:
        yield map(work, tasks)
        return
    # Ctrl-C goes to the workers too. They inherit our deafness to it, and leave it to us.
    usual = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        with multiprocessing.Pool(cores, _begin, [work]) as pool:
            signal.signal(signal.SIGINT, usual)
            yield pool.imap(_do, tasks)
    finally:
        signal.signal(signal.SIGINT, usual)


def _begin(work: Callable[[Any], Any]) -> None:
    global _work
    _work = work
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # where it is not inherited


def _do(task: object) -> Any:
    return _work(task)
