"""Which lamp is lit, and why, in words for a visitor."""

from __future__ import annotations

import re

from pegasus.computer.machine import Stop, StopReason
from pegasus.computer.machine.addresses import ISOLATED
from pegasus.computer.operating import describe, is_data_among_orders, ran_past_the_end
from pegasus.console.changes import changed_files
from pegasus.console.desk import Desk
from pegasus.console.forms import NO_DELAY_TAPE, lacks_delay_tape
from pegasus.reconstruction.contract import ACTIVITIES, Label, Switch, Variable
from pegasus.reconstruction.debugger import RailwayDebugger

_ENDINGS = {
    Label.FINISHED: "The job is finished. Press START to begin again.",
    Label.NOTHING_TO_PRINT: f"There is nothing to print: H{Switch.NO_TIMETABLES} is set,"
    " with no histograms. Clear it.",
}


def status(desk: Desk) -> dict[str, object]:
    debugger, pause = desk.debugger, desk.pause
    stop = (pause.stop if pause else None) or (None if desk.running else debugger.ending)
    if desk.notice:
        lamp, text = "fault", desk.notice
    elif stop:
        lamp, text = _stop(desk, stop)
    elif desk.steps:
        unit, _, back = desk.steps[0]
        way = "Going back to the last" if back else "Running on to the next"
        lamp, text = "running", f"{way} {unit}."
    elif desk.running:
        lamp, text = "running", f"{_doing(debugger)}."
    elif pause and pause.hits:
        where = re.sub("^source:", "line ", pause.hits[0].trigger.name)  # the workbench's one file
        lamp, text = "breakpoint", f"At the breakpoint on {where}."
    elif desk.entered and debugger.timeline.now == desk.entered:
        lamp, text = "key", "Ready, at the program's first order. Press RUN, or take a step."
    elif debugger.timeline.now:
        lamp, text = "key", f"{_doing(debugger)}: paused. Press RUN to go on."
    else:
        lamp, text = "key", "Ready. Press RUN."
    return {"lamp": lamp, "text": text, "running": desk.running, "ended": bool(debugger.ending)}


def _stop(desk: Desk, stop: Stop) -> tuple[str, str]:
    debugger, job = desk.debugger, desk.setup.job
    symbols = debugger.symbols
    line, label = symbols.line_at(stop.place), symbols.label_at(stop.place)
    known = debugger.railway.stop_label(stop) if debugger.railway else None
    if ran_past_the_end(stop, debugger.timeline.present, symbols.program):
        lamp = "optional" if stop.reason is StopReason.OPTIONAL_STOP else "fault"
        if job or is_data_among_orders(stop, symbols.program):
            return lamp, f"The program has run into a word that is no order, at {stop.place}."
        return lamp, "The program has run past its last order. End it with a stop: 0 0 77."
    match stop.reason:
        case StopReason.STOP_KEY:
            return "key", "Stopped by the STOP key. Press RUN to go on."
        case StopReason.NO_TAPE:
            return "tape", _wanted(desk)
        case StopReason.OPTIONAL_STOP:
            return "optional", "An optional stop. Press RUN to go on."
        case StopReason.STOP_ORDER if known and known in _ENDINGS:
            return "order", _ENDINGS[known]
        case StopReason.STOP_ORDER if job and debugger.railway:
            return "fault", f"An error: {debugger.fault(job, stop)}."
        case StopReason.STOP_ORDER if line and (stop.place.drum_address or 0) not in ISOLATED:
            name = f"“{label}”" if label else "a stop order"
            where = f"line {line.number}" if line.file == "source" else line.short_name
            return "order", f"The program has stopped at {name}, on {where}."
    lamp = "order" if stop.reason is StopReason.STOP_ORDER and not line else "fault"
    return lamp, f"Stopped: {describe(stop, symbols.program)}."


def _wanted(desk: Desk) -> str:
    if not desk.setup.job:
        return "The reader is waiting for tape. Load one, or type a data tape under Your program."
    if changed_files(desk.setup.form) and not lacks_delay_tape(desk.setup.job, desk.panel.switches):
        return "The changed program is waiting for more tape than the job has."
    if desk.setup.railway and desk.setup.railway.read(desk.debugger.machine, Variable.RUN_NUMBER):
        return f"{NO_DELAY_TAPE}. Then press START."
    return "This snapshot has no histogram tape. Press START to begin again with an empty one."


def _doing(debugger: RailwayDebugger) -> str:
    place, program = debugger.machine.place, debugger.railway
    if (place.drum_address or 0) in ISOLATED:
        return "Reading the program tape"
    at = program and debugger.whole and (line := program.line_at(place)) and program.lines[line]
    if not (at and at.section.name in ACTIVITIES):
        return "Obeying the program"
    return ACTIVITIES[at.section.name].format(run=debugger.view.run(debugger.machine))
