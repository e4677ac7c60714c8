"""Pieces on several cores give just what they give on one, wherever they are called from."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import loky
import pytest
from jobs import long_line, timetable
from loky.backend.process import LokyProcess

from pegasus.checking import pieces
from pegasus.checking.check import check_job
from pegasus.computer.machine import orders
from pegasus.railway.job import Job
from pegasus.reconstruction.program import changed_program

LARGE = Job(timetable(long_line(32, 3)), runs=2)


@pytest.fixture
def started(monkeypatch):
    """The workers that are started, on a machine of two cores."""
    processes = []

    def start(process, usual=LokyProcess.start):
        processes.append(process)
        usual(process)

    monkeypatch.setattr(LokyProcess, "start", start)
    monkeypatch.setattr(loky, "cpu_count", lambda: 2)
    return processes


@pytest.fixture
def eager(monkeypatch, started):
    """The same, where even a small job is shared."""
    monkeypatch.setattr(pieces, "ORDERS_FOR_A_WORKER", {"interpreter": 1, "compiled": 1})
    return started


def outcome(job, program=None, **options):
    seen = []
    check = check_job(job, program, "interpreter", progress=seen.append, **options)
    return list(check.results()), check.verdict(), check.source.orders, seen


@pytest.mark.parametrize(
    "fault",
    [
        None,
        ("changing_time 1 01", "changing_time 1 03"),
        ("arrival_too_late 7 62", "arrival_too_late 7 63"),
    ],
)
@pytest.mark.sweep(3)
def test_all_that_is_found_is_the_same(pegasus, change, eager, monkeypatch, caplog, fault):
    monkeypatch.setattr(pieces, "RUNS_AT_ONCE", 1)
    if fault:
        change(*fault)
    program = fault and changed_program("mine")
    alone = outcome(LARGE, program, slice_orders=10_000)
    assert not eager  # in slices, as in the console
    assert outcome(LARGE, program) == alone
    assert alone[1].agree == (not fault)
    assert [each.is_alive() for each in eager] == [False, False]
    assert not caplog.text


def test_a_small_job_starts_no_worker(started):
    assert check_job(LARGE).verdict()
    assert not started


@pytest.mark.slow
def test_the_workers_use_the_engine_that_was_chosen(eager, monkeypatch, caplog):
    pytest.importorskip("numba")
    compiled = check_job(LARGE, engine="compiled")
    monkeypatch.setenv("NUMBA_DISABLE_JIT", "1")  # so a worker that tries that engine fails
    assert check_job(LARGE, engine="interpreter").verdict()
    assert not caplog.text
    assert compiled.verdict()
    assert "one core" in caplog.text


def test_workers_do_not_vouch_for_a_machine_that_was_patched_here(eager, monkeypatch, caplog):
    monkeypatch.setattr(orders.add_number, "__code__", orders.subtract_number.__code__)
    verdict = check_job(LARGE, engine="interpreter").verdict()
    assert "function 41 is wrong" in verdict.message
    assert "trial" not in verdict.message
    assert eager
    assert "one core" in caplog.text


def test_an_interrupted_check_keeps_no_worker(eager, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr("pegasus.checking.comparison._compare_next", interrupt)
    with pytest.raises(KeyboardInterrupt) as kept:  # as a notebook keeps it
        check_job(LARGE).verdict()
    assert kept.traceback
    assert [each.is_alive() for each in eager] == [False, False]


SCRIPT = """
import threading
import loky, pegasus
from loky.backend.process import LokyProcess
from pegasus.checking import pieces

loky.cpu_count = lambda: 2
pieces.ORDERS_FOR_A_WORKER["interpreter"] = 1
started, start = [], LokyProcess.start
LokyProcess.start = lambda process: started.append(start(process))

def check():
    print(pegasus.check("large.txt", runs=1).agree, len(started), flush=True)
"""
IN_A_POOL = """
import multiprocessing
if __name__ == "__main__":
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        pool.apply(check)
"""


@pytest.mark.parametrize(
    ("source", "ending", "printed"),
    [
        ("script.py", "print('once'); check()", "once\nTrue 2\n"),
        ("-", "(it := threading.Thread(target=check)).start(); it.join()", "True 2\n"),
        ("script.py", IN_A_POOL, "True 0\n"),
    ],
    ids=["no main guard", "a thread, on standard input", "a daemonic worker"],
)
@pytest.mark.sweep(3)
def test_the_api_is_safe_to_call(tmp_path, source, ending, printed):
    (tmp_path / "large.txt").write_text(long_line(32, 3))
    (tmp_path / "script.py").write_text(SCRIPT + ending)
    done = subprocess.run(
        [sys.executable, "-W", "error", source],
        input=SCRIPT + ending,
        cwd=tmp_path,
        capture_output=True,
        text=True,
    )
    assert (done.stdout, done.stderr, done.returncode) == (printed, "", 0)


@pytest.mark.posix
def test_busy_workers_end_when_their_parent_is_killed(tmp_path):
    os.mkfifo(fifo := Path(tmp_path, "alive"))
    task = f"print('busy', file=(kept := open({str(fifo)!r}, 'w')), flush=True)\nwhile True: pass"
    script = "import loky; loky.cpu_count = lambda: 2\n"
    script += "from pegasus.checking.workers import WorkerPool\n"
    script += f"with WorkerPool(exec, 2) as pool: list(pool.map([{task!r}] * 2))"
    options = {"stderr": subprocess.PIPE, "env": os.environ | {"TMPDIR": str(tmp_path)}}
    with (
        subprocess.Popen([sys.executable, "-c", script], **options) as parent,
        fifo.open() as alive,
    ):
        try:
            assert alive.readline() + alive.readline() == "busy\nbusy\n"
        finally:
            parent.send_signal(signal.SIGTERM)
        assert alive.read() == ""  # which returns only when both have gone
        assert parent.stderr.read() == b""
    assert list(tmp_path.iterdir()) == [fifo]
