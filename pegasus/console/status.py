"""Which lamp is lit, and why, in words for a visitor."""

from __future__ import annotations

from pathlib import PurePath

from pegasus.console.desk import Desk
from pegasus.debugger.debugger import Debugger
from pegasus.machine import Stop, StopReason
from pegasus.machine.addresses import ISOLATED
from pegasus.operating import describe
from pegasus.railway.emulation import fault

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
    if desk.notice:
        lamp, text = "fault", desk.notice
    elif stop:
        lamp, text = _stop(desk, stop)
    elif desk.stepping:
        lamp, text = "running", f"Running on to the next {desk.stepping}."
    elif desk.running:
        lamp, text = "running", f"{_doing(debugger)}."
    elif pause and pause.hits:
        lamp, text = "breakpoint", f"At the breakpoint on {pause.hits[0].trigger.name}."
    elif debugger.timeline.now:
        lamp, text = "key", f"{_doing(debugger)}: paused. Press RUN to go on."
    else:
        lamp, text = "key", "Ready. Press RUN."
    return {"lamp": lamp, "text": text, "running": desk.running, "ended": bool(debugger.ending)}


def _stop(desk: Desk, stop: Stop) -> tuple[str, str]:
    debugger, job = desk.debugger, desk.setup.job
    symbols = debugger.symbols
    line, label = symbols.line_at(stop.place), symbols.label_at(stop.place)
    match stop.reason:
        case StopReason.STOP_KEY:
            return "key", "Stopped by the STOP key. Press RUN to go on."
        case StopReason.NO_TAPE:
            return "tape", _wanted(desk)
        case StopReason.OPTIONAL_STOP if symbols.program and not line:
            return "optional", "The program has run past its last order, to a word that is empty."
        case StopReason.OPTIONAL_STOP:
            return "optional", "An optional stop. Press RUN to go on."
        case StopReason.STOP_ORDER if debugger.railway and label in _ENDINGS:
            return "order", _ENDINGS[label]
        case StopReason.STOP_ORDER if job and symbols.program:
            return "fault", f"An error: {fault(job, symbols.program, debugger.machine, stop)}."
        case StopReason.STOP_ORDER if line and (stop.place.drum_address or 0) not in ISOLATED:
            name = f"“{label}”" if label else "a stop order"
            return "order", f"The program has stopped at {name}, on line {line.number}."
    lamp = "order" if stop.reason is StopReason.STOP_ORDER and not line else "fault"
    return lamp, f"Stopped: {describe(stop, symbols.program)}."


def _wanted(desk: Desk) -> str:
    view = desk.debugger.railway
    if not (view and desk.setup.job):
        return "The reader is waiting for tape. Load one, or press START to begin again."
    if view.run(desk.debugger.machine):
        return "H3 asks for a delay tape, and there is none. Clear H3, and press START."
    return "With H1 clear it wants a histogram tape, and has none. Set H1, and press START."


def _doing(debugger: Debugger) -> str:
    line, view = debugger.symbols.line_at(debugger.machine.place), debugger.railway
    name = PurePath(line.file).name if line else ""
    doings = _DOINGS if view else {"loader": _DOINGS["loader"]}
    doing = next(
        (text for start, text in doings.items() if name.startswith(start)), "Obeying the program"
    )
    return doing.format(run=view.run(debugger.machine) if view else 0)
