"""Which engine is taken, and where the compiled one is kept."""

import ctypes
import os
import shutil
import signal
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest
from bench import bench, need_numba

import pegasus as package
from pegasus import Operator
from pegasus.computer import engines
from pegasus.computer.compiled import cache
from pegasus.computer.machine import orders
from pegasus.formats.samples import paper_job
from pegasus.reconstruction.emulation import Emulation, expected_orders

JOB = "tapes/paper-timetable.txt --histograms tapes/paper-histograms.txt"
ROOT = Path(package.__file__).parents[1]


def python(code, *arguments, cwd=ROOT, **environment):
    line = [sys.executable, "-c", code, *arguments]
    options = {"capture_output": True, "text": True, "env": os.environ | environment}
    return subprocess.run(line, cwd=cwd, check=False, **options)


def without_numba(line):
    code = "import sys; sys.modules['numba'] = None; from pegasus.__main__ import main; main()"
    return python(code, *line.split())


@pytest.mark.parametrize("line", ["demo", f"run {JOB}", "exec program/examples/primes.peg"])
@pytest.mark.sweep(3)
def test_a_short_job_does_not_import_numba(line):
    code = """
import atexit, sys
atexit.register(lambda: print(sorted({"numba", "numpy", "llvmlite"} & set(sys.modules))))
from pegasus.__main__ import main
main()
"""
    done = python(code, *line.split())
    assert (done.returncode, done.stdout.splitlines()[-1]) == (0, "[]")


@pytest.mark.parametrize("line", [f"run {JOB}", f"check {JOB}", "exec program/examples/primes.peg"])
@pytest.mark.sweep(3)
def test_without_numba_compiled_says_how_to_install_it(line):
    done = without_numba(f"{line} --engine compiled")
    assert (done.returncode, done.stdout) == (2, "")
    assert "needs numba, which is not installed" in done.stderr
    assert "tools/setup fast" in done.stderr
    assert 'pip install ".[fast]"' in done.stderr


def test_without_numba_auto_interprets_however_long_the_job():
    code = """
import sys; sys.modules['numba'] = None
from pegasus.computer.engines import choose
print(choose("auto", 10**12).name)
"""
    assert python(code).stdout == "interpreter\n"


@pytest.mark.parametrize(
    "line", [f"run {JOB} --format json", f"check {JOB}", "exec program/examples/primes.peg"]
)
def test_commands_say_the_same_on_either_engine(pegasus, line):
    need_numba()
    slow, fast = (pegasus(f"{line} --engine {name}") for name in ("interpreter", "compiled"))
    assert (fast.stdout, fast.stderr) == (slow.stdout, slow.stderr)


def test_auto_takes_the_compiled_engine_only_for_a_long_job():
    need_numba()

    def taken(**changes):
        return Emulation(replace(paper_job(), **changes), engine="auto").machine.engine.name

    assert taken(runs=100) == "interpreter"
    assert taken(runs=100_000) == "compiled"
    assert taken(runs=100_000, print_timetables=False, histograms=None) == "interpreter"


def test_auto_changes_engine_in_a_run_that_turns_out_long():
    need_numba()
    slow, auto = (bench("1 1 41", "0.0 0 60") for _ in range(2))
    auto.engine = engines.choose("auto")
    for orders_so_far, name in ((0, "interpreter"), (engines.COLD_START - 5, "compiled")):
        slow.state.orders = auto.state.orders = orders_so_far
        assert auto.run(30_000) == slow.run(30_000)
        assert (auto.engine.name, auto.state) == (name, slow.state)


@pytest.mark.parametrize("printing", [False, True])
@pytest.mark.parametrize("fixed_delay", [None, 2])
def test_the_expected_length_is_a_little_low(printing, fixed_delay):
    job = replace(paper_job(), runs=40, print_timetables=printing, fixed_delay=fixed_delay)
    emulation = Emulation(job)
    list(emulation.lines())
    assert 1 < emulation.machine.orders / expected_orders(job) < 3


BROKEN_NUMBAS = {
    "cannot be imported": "raise SystemError('it does not suit this numpy')",
    "cannot compile": "",
}


@pytest.mark.parametrize("fault", BROKEN_NUMBAS)
@pytest.mark.slow
def test_with_a_broken_numba_auto_interprets_and_warns_once(tmp_path, fault):
    code = f"""
import sys
from pegasus.computer import engines
engines.WARM_START = engines.COLD_START = 1000
if {fault == "cannot compile"}:
    from pegasus.computer.compiled import engine
    engine._compile = lambda kept: 1 / 0
from pegasus.__main__ import main
main()
"""
    if BROKEN_NUMBAS[fault]:
        (tmp_path / "numba.py").write_text(BROKEN_NUMBAS[fault])
    else:
        need_numba()
    surroundings = {"PYTHONPATH": str(tmp_path), "NUMBA_CACHE_DIR": str(tmp_path)}
    done = python(code, "check", "tapes/meeting.txt", "tapes/crossing.txt", **surroundings)
    assert (done.returncode, done.stdout.count("agrees")) == (0, 2)
    assert done.stderr.startswith("warning: the interpreter is used")
    assert done.stderr.count("\n") == 1
    asked = python(code, "run", "tapes/meeting.txt", "--engine", "compiled", **surroundings)
    assert (asked.returncode, "Traceback" in asked.stderr) == (2, False)
    assert "needs numba, which will not start" in asked.stderr


def test_an_engine_that_does_not_exist():
    with pytest.raises(ValueError, match="there is no engine 'model'"):
        Operator([], engine="model")


def test_a_second_process_compiles_nothing():
    need_numba()
    Operator([], engine="compiled").run()
    code = """
from pegasus.computer.compiled import cache, engine
print(cache.is_warm(), sum(engine.compiled_loop().stats.cache_misses.values()))
"""
    assert python(code).stdout == "True 0\n"


@pytest.mark.parametrize(
    ("file", "old", "new"),
    [
        ("machine/orders.py", "r[x] + r[n]", "r[x] - r[n]"),
        ("machine/timing.py", "FETCH_BEATS = 1", "FETCH_BEATS = 2"),
        ("tape/code.py", "character & 15", "character & 7"),
    ],
)
@pytest.mark.sweep(3)
def test_a_change_to_any_rule_changes_the_cache(tmp_path, file, old, new):
    def fingerprint():
        code = "from pegasus.computer.compiled.cache import fingerprint; print(fingerprint())"
        return python(code, cwd=tmp_path, PYTHONDONTWRITEBYTECODE="1").stdout

    shutil.copytree(ROOT / "pegasus", tmp_path / "pegasus", ignore=lambda *_: ["__pycache__"])
    before, path = fingerprint(), tmp_path / "pegasus" / "computer" / file
    path.write_text(path.read_text(encoding="utf-8").replace(old, new), encoding="utf-8")
    assert fingerprint() not in ("", before)


def test_so_does_an_order_patched_in_memory(monkeypatch):
    before = cache.fingerprint()
    monkeypatch.setattr(orders.add, "__code__", orders.subtract.__code__)
    assert cache.fingerprint() != before


def test_the_cache_goes_to_the_first_place_that_can_be_written(tmp_path, monkeypatch):
    blocked = tmp_path / "a file"  # which stops even the superuser
    blocked.touch()
    folder = cache.folder.__wrapped__
    monkeypatch.setattr(cache, "_HERE", blocked)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "home"))
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "chosen"))
    assert folder().parent == tmp_path / "chosen"
    monkeypatch.delenv("NUMBA_CACHE_DIR")
    assert folder().parent == tmp_path / "home" / "pegasus"
    monkeypatch.setenv("XDG_CACHE_HOME", str(blocked))
    assert folder() is None


def test_ctrl_c_in_a_callback_from_the_compiler_is_not_lost():
    need_numba()
    from pegasus.computer.compiled.engine import interruptible

    callback = ctypes.CFUNCTYPE(None)(lambda: signal.raise_signal(signal.SIGINT))
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt), interruptible():
            callback()
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    finally:
        signal.signal(signal.SIGINT, before)
