"""The compiled loop as an engine for a Machine, with the interpreter at hand for the stops."""

from __future__ import annotations

import logging
import shutil
import signal
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

from pegasus.computer.compiled import kernel
from pegasus.computer.compiled.cache import folder, is_warm
from pegasus.computer.compiled.extending import numba
from pegasus.computer.compiled.mirror import RECORD, mirrored
from pegasus.computer.machine import control
from pegasus.computer.machine.control import Engine
from pegasus.computer.machine.state import State
from pegasus.computer.machine.stops import Halt, Stop
from pegasus.files import deferring_signals

log = logging.getLogger(__name__)

if numba.config.DISABLE_JIT:
    raise ImportError("NUMBA_DISABLE_JIT is set")


class Compiled(Engine):
    name = "compiled"
    slice_size = 2_000_000  # a hundredth of a second or so

    def obey(self, s: State, budget: int) -> Stop | None:
        loop, end = compiled_loop(), s.orders + budget
        with mirrored(s) as record, suppress(Halt):
            loop(record, budget)
        return control.obey(s, 1) if s.orders < end else None


@cache
def compiled_loop() -> Any:
    """From the cache, if it is there. Other threads run while the loop does."""
    kept = folder()
    if not is_warm():  # or else nothing would seem to happen
        remedy = "To keep it, set NUMBA_CACHE_DIR to a writable folder."
        log.info("Compiling the engine. %s", "It is kept for next time." if kept else remedy)
    try:
        return _compile(kept)
    except Exception:  # a full disk, or a damaged file. A fault in the code itself comes again.
        if kept is None:
            raise
        shutil.rmtree(kept, ignore_errors=True)
        return _compile(None)


def _compile(kept: Path | None) -> Any:
    # Numba takes the folder from its settings, at the moment that it is given the function.
    usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(kept or "")
    try:
        loop = numba.njit(cache=kept is not None, nogil=True, _nrt=False)(kernel.obey)
    finally:
        numba.config.CACHE_DIR = usual
    with interruptible():
        loop.compile((numba.from_dtype(RECORD), numba.int64))
    return loop


@contextmanager
def interruptible() -> Iterator[None]:
    """Hold Ctrl-C back until the compiler's next pass. In one of LLVM's callbacks it is lost."""

    class BetweenPasses(numba.core.event.Listener):  # type: ignore[misc]
        def on_start(self, event: Any) -> None:
            deliver()

        def on_end(self, event: Any) -> None:
            pass

    with (
        deferring_signals([signal.SIGINT]) as deliver,
        numba.core.event.install_listener("numba:run_pass", BetweenPasses()),
    ):
        yield
