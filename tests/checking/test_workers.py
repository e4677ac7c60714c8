"""The pool of worker processes, on work of no interest."""

import operator
import os
import signal
import sys
from itertools import count, islice
from subprocess import Popen
from threading import Thread

import pytest

from pegasus.checking import workers
from pegasus.checking.workers import WorkerPool, all_cores
from pegasus.context import current, file_context


def evaluated(expressions):
    with WorkerPool(eval, 2) as pool:
        return list(pool.map(expressions))


PID = "__import__('os').getpid()"


def test_answers_keep_their_order_and_the_work_cannot_touch_the_pipes(caplog):
    slow, noisy = "__import__('time').sleep(0.2)", "print('noise', flush=True)"
    tasks = [slow, noisy, "open(0, closefd=False).read()", "'long' * 100_000", PID]
    *answers, pid = evaluated(tasks)
    assert answers == [None, None, "", "long" * 100_000]
    assert pid != os.getpid()
    assert not caplog.text


def test_tasks_are_read_only_a_little_ahead():
    tasks = count()
    with WorkerPool(operator.neg, 2) as pool:
        assert list(islice(pool.map(tasks), 50)) == [-each for each in range(50)]
    assert next(tasks) < 100


def test_the_encoding_reaches_a_worker():
    asked = f"__import__('sys').modules['{current.__module__}'].current().encoding, {PID}"
    with file_context(encoding="cp1250"):
        ((encoding, pid),) = evaluated([asked])
    assert (encoding, pid != os.getpid()) == ("cp1250", True)


def test_the_task_of_a_worker_that_dies_is_done_here(caplog):
    fatal = f"'here' if {PID} == {os.getpid()} else __import__('os')._exit(0)"
    assert evaluated(["0", fatal, *map(str, range(40))]) == [0, "here", *range(40)]
    assert caplog.text.count("goes on with one core") == 1


def test_an_exception_is_raised_in_its_turn(caplog):
    with WorkerPool(int, 2) as pool:
        answers = pool.map(["1", "two", "3"])
        assert next(answers) == 1
        with pytest.raises(ValueError, match="two"):
            next(answers)
    assert not caplog.text


@pytest.mark.parametrize("lacking", ["process", "thread", "package"])
def test_workers_that_cannot_start_leave_the_work_here(monkeypatch, tmp_path, caplog, lacking):
    def refuse(_):
        raise RuntimeError("can't start new thread")

    with monkeypatch.context() as patch:
        if lacking == "process":
            patch.setattr(sys, "executable", str(tmp_path / "python"))
        elif lacking == "thread":
            patch.setattr(Thread, "start", refuse)
        else:
            patch.setattr(sys, "path", [str(tmp_path)])
        assert evaluated([PID] * 3) == [os.getpid()] * 3
    assert "goes on with one core" in caplog.text


def test_what_python_prints_as_it_starts_does_no_harm(monkeypatch, tmp_path):
    (tmp_path / "sitecustomize.py").write_text("print('Good\\nmorning', end='', flush=True)")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    assert evaluated([PID]) != [os.getpid()]


@pytest.mark.posix
def test_a_worker_leaves_ctrl_c_to_its_parent_and_ends_with_the_block(monkeypatch):
    started = []
    monkeypatch.setattr(
        workers, "Popen", lambda *a, **k: started.append(Popen(*a, **k)) or started[-1]
    )
    with WorkerPool(signal.raise_signal, 2) as pool:
        assert list(pool.map([signal.SIGINT] * 4)) == [None] * 4
    assert [each.returncode for each in started] == [-signal.SIGKILL] * 2


@pytest.mark.parametrize(
    ("name", "value"),
    [("platform", "emscripten"), ("frozen", True), ("executable", None), ("executable", "qgis")],
)
def test_one_core_where_python_cannot_be_started(monkeypatch, name, value):
    with monkeypatch.context() as patch:
        patch.setattr(os, "sched_getaffinity", lambda _: {1, 4, 5}, raising=False)
        allowed = all_cores()
        patch.setattr(sys, name, value, raising=False)
        assert (allowed, all_cores()) == (3, 1)
