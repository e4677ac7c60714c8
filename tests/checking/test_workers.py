"""The pool of worker processes, on work of no interest."""

import operator
import os
import subprocess
import sys
from itertools import count, islice
from pathlib import Path
from threading import Thread

import loky
import psutil
import pytest

from pegasus.checking.workers import FALLBACK_WARNING, WorkerPool, all_cores
from pegasus.context import current, file_context


@pytest.fixture(autouse=True)
def two_cores(monkeypatch):
    monkeypatch.setattr(loky, "cpu_count", lambda: 2)


def evaluated(expressions):
    with WorkerPool(eval, 2) as pool:
        return list(pool.map(expressions))


PID = "__import__('os').getpid()"


def test_answers_keep_their_order_and_the_work_cannot_touch_the_results(caplog, capfd):
    slow, noisy = "__import__('time').sleep(0.2)", "print('noise', flush=True)"
    tasks = [slow, noisy, "__import__('sys').stdin.read()", "'long' * 100_000", PID]
    *answers, pid = evaluated(tasks)
    assert answers == [None, None, "", "long" * 100_000]
    assert pid != os.getpid()
    assert (caplog.text, *capfd.readouterr()) == ("", "", "")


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


DIES_IN_A_LONG_MESSAGE = """
import os
from multiprocessing.connection import Connection

def send(pipe, data, usual=Connection._send):
    usual(pipe, data[:4096])  # which a pipe takes in one piece
    if data[4096:]:
        os._exit(1)

Connection._send = send
"""


def test_no_worker_can_die_half_way_through_an_answer():
    task = f"{PID} != {os.getpid()} and exec({DIES_IN_A_LONG_MESSAGE!r}, {{}}) or 'long' * 9999"
    assert evaluated([task]) == ["long" * 9999]


def test_an_exception_is_raised_in_its_turn(caplog):
    with WorkerPool(int, 2) as pool:
        answers = pool.map(["1", "two", "3"])
        assert next(answers) == 1
        with pytest.raises(ValueError, match="two"):
            next(answers)
    assert not caplog.text


@pytest.mark.parametrize("lacking", ["process", "thread", "package", "disk"])
def test_workers_that_cannot_start_leave_the_work_here(monkeypatch, tmp_path, caplog, lacking):
    def refuse(_):
        raise RuntimeError("can't start new thread")

    with monkeypatch.context() as patch:
        if lacking == "process":
            patch.setattr(sys, "executable", str(tmp_path / "python"))
        elif lacking == "thread":
            patch.setattr(Thread, "start", refuse)
        elif lacking == "disk":
            patch.setattr("tempfile.tempdir", str(tmp_path / "missing"))
        else:
            patch.setattr(sys, "path", [str(tmp_path)])
        assert evaluated([PID] * 3) == [os.getpid()] * 3
    assert "goes on with one core" in caplog.text


def test_what_python_prints_as_it_starts_does_no_harm(monkeypatch, tmp_path):
    (tmp_path / "sitecustomize.py").write_text("print('Good\\nmorning', end='', flush=True)")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    assert evaluated([PID]) != [os.getpid()]


def test_an_error_in_the_block_is_raised():
    def fail():
        with WorkerPool(int, 2) as pool:
            raise RuntimeError(*pool.map(["7"]))

    with pytest.raises(RuntimeError, match="7"):
        fail()


def test_nothing_is_left_behind(monkeypatch, tmp_path):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    monkeypatch.setenv("PYTHONWARNINGS", "default")
    environment = dict(os.environ)
    (pid,) = evaluated([PID])
    assert not psutil.pid_exists(pid)
    assert (dict(os.environ), list(tmp_path.iterdir())) == (environment, [])


STARTING = """
import os, signal, loky
from loky.backend import fork_exec
from pegasus.checking.workers import WorkerPool

def start(*arguments, usual=fork_exec.fork_exec, **options):
    os.kill(pid := usual(*arguments, **options), signal.{})
    return pid

fork_exec.fork_exec, loky.cpu_count = start, lambda: 2
with WorkerPool(("long" * 100_000).count, 2) as pool:
    print(*pool.map(["on", "off"]))
"""


def run_script(script, folder):
    line = [sys.executable, "-P", "-c", script]
    return subprocess.run(line, cwd=folder, capture_output=True, text=True, timeout=120)


@pytest.mark.parametrize(("name", "said"), [("SIGINT", ""), ("SIGKILL", FALLBACK_WARNING)])
@pytest.mark.posix
@pytest.mark.sweep(2)
def test_a_signal_to_a_worker_that_is_starting_does_no_harm(tmp_path, name, said):
    done = run_script(STARTING.format(name), tmp_path)
    assert (done.stdout, done.stderr.strip()) == ("100000 0\n", said)


@pytest.mark.posix
def test_no_module_is_taken_from_the_working_folder(tmp_path):
    for name in ("loky", "multiprocessing", "random"):
        Path(tmp_path, f"{name}.py").write_text("open('imported', 'w')")
    done = run_script(STARTING.format("SIGCONT"), tmp_path)
    assert (done.stdout, done.stderr) == ("100000 0\n", "")
    assert not Path(tmp_path, "imported").exists()


@pytest.mark.parametrize(
    ("name", "value"),
    [("platform", "emscripten"), ("frozen", True), ("executable", None), ("executable", "qgis")],
)
def test_one_core_where_python_cannot_be_started(monkeypatch, name, value):
    with monkeypatch.context() as patch:
        allowed = all_cores()
        patch.setattr(sys, name, value, raising=False)
        assert (allowed, all_cores()) == (2, 1)
