"""Which lamp is lit, and why, in words for a visitor."""

from __future__ import annotations

from pathlib import PurePath

from pegasus.console.desk import Desk
from pegasus.debugger.debugger import Debugger
from pegasus.machine import Stop, StopReason
from pegasus.operating import describe
from pegasus.railway.emulation import fault

_LAMPS = {
    StopReason.NO_TAPE: (
        "tape",
        "The reader is waiting for tape. Load one, or press START to begin again.",
    ),
    StopReason.OPTIONAL_STOP: ("optional", "An optional stop. Press RUN to go on."),
    StopReason.STOP_KEY: ("key", "Stopped by the STOP key. Press RUN to go on."),
    StopReason.BUDGET: ("key", "No such step came. Press RUN to go on."),
}
_ENDINGS = {
    "finished": "The job is finished. Press START to begin again.",
    "nothing_to_print": "There is nothing to print: H0 is set, with no histograms. Clear it.",
}
# What the railway program is doing, by the first of these that begins the name of its file.
_DOINGS = {
    "loader": "Reading the program tape",
    "0": "Working out run {run}",
    "1": "Reading the data tapes",
    "2": "Punching the results",
}


def status(desk: Desk) -> dict[str, object]:
    debugger, pause = desk.debugger, desk.pause
    stop = (pause.stop if pause else None) or (None if desk.running else debugger.ending)
    if stop:
        lamp, text = _LAMPS.get(stop.reason) or _own_stop(desk, stop)
    elif desk.running:
        lamp, text = "running", f"{_doing(debugger)}."
    elif pause and pause.hits:
        lamp, text = "breakpoint", f"At the breakpoint on {pause.hits[0].trigger.name}."
    elif debugger.timeline.now:
        lamp, text = "key", f"{_doing(debugger)}: paused. Press RUN to go on."
    else:
        lamp, text = "key", "Ready. Press RUN."
    return {"lamp": lamp, "text": text, "running": desk.running, "ended": bool(debugger.ending)}


def _own_stop(desk: Desk, stop: Stop) -> tuple[str, str]:
    debugger, job = desk.debugger, desk.setup.job
    program, label = debugger.symbols.program, debugger.symbols.label_at(stop.place)
    if stop.reason is not StopReason.STOP_ORDER:
        return "fault", f"Stopped: {describe(stop, program)}."
    if debugger.railway and label in _ENDINGS:
        return "order", _ENDINGS[label]
    if job and program:
        return "fault", f"An error stop: {fault(job, program, debugger.machine, stop)}."
    return "order", f"Stopped: {describe(stop, program)}."


def _doing(debugger: Debugger) -> str:
    line, view = debugger.symbols.line_at(debugger.machine.place), debugger.railway
    name = PurePath(line.file).name if line else ""
    doings = _DOINGS if view else {"loader": _DOINGS["loader"]}
    doing = next(
        (text for start, text in doings.items() if name.startswith(start)), "Obeying the program"
    )
    return doing.format(run=view.run(debugger.machine) if view else 0)
