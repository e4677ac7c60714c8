"""Sharing work among the cores."""

from __future__ import annotations

import multiprocessing
import os
import signal
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from multiprocessing.pool import IMapIterator
from multiprocessing.process import BaseProcess
from typing import Any, TypeVar

from pegasus.railway.results import Fault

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
    usual = {each: signal.getsignal(each) for each in (signal.SIGINT, signal.SIGTERM)}
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    others = set(multiprocessing.active_children())
    try:
        with multiprocessing.Pool(cores, _begin, [work]) as pool:
            signal.signal(signal.SIGINT, usual[signal.SIGINT])
            signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
            workers = set(multiprocessing.active_children()) - others
            yield _while_all_live(pool.imap(_do, tasks), workers)
    finally:
        for number, handler in usual.items():
            signal.signal(number, handler)


def _while_all_live(answers: IMapIterator[Answer], workers: set[BaseProcess]) -> Iterator[Answer]:
    """A pool replaces a worker that is killed, but waits for ever for the task that it had."""
    while all(each.is_alive() for each in workers):
        try:
            yield answers.next(timeout=1)
        except multiprocessing.TimeoutError:
            continue
        except StopIteration:
            return
    raise Fault("a worker process was killed, perhaps for want of memory: try fewer cores")


def _begin(work: Callable[[Any], Any]) -> None:
    global _work
    _work = work
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # where it is not inherited
    signal.signal(signal.SIGTERM, signal.SIG_DFL)  # by which the pool ends it


def _do(task: object) -> Any:
    return _work(task)
