"""A whole job, told as it runs."""

from __future__ import annotations

from collections.abc import Iterator

from pegasus.assembler.disassemble import order_text
from pegasus.debugger.lookout import Pause
from pegasus.debugger.narration import Detail, Event, Narrator
from pegasus.debugger.next_order import next_order
from pegasus.debugger.railway_view import RailwayView
from pegasus.debugger.symbols import short_name
from pegasus.errors import printable
from pegasus.machine import Machine, Stop, StopReason
from pegasus.machine.addresses import jump_name
from pegasus.railway.emulation import ENDINGS, Emulation, fault
from pegasus.railway.results import Fault


def trace(emulation: Emulation, detail: Detail) -> Iterator[Event]:
    """Single orders are told only within the two routines, not while tape is read or punched."""
    machine, program = emulation.machine, emulation.program
    view = RailwayView.of(program, emulation.job.timetable)
    if not view:
        raise Fault(f"{program.name} has no Train Searching Routine to trace")
    narrator, pause = Narrator(view, machine), Pause()
    while not pause.stop and machine.orders < emulation.budget:
        end = emulation.budget
        if detail is Detail.ORDERS:
            end = machine.orders + 1
            if view.box(machine):
                yield _order(view, machine)
        pause = narrator.lookout.run(emulation.operator, end) or Pause()
        yield from (event for event in narrator.events(pause) if event.detail <= detail)
    stop = pause.stop or Stop(StopReason.BUDGET, machine.place)
    if stop.reason is not StopReason.STOP_ORDER or program.label_at(stop.place) not in ENDINGS:
        raise fault(emulation.job, program, machine, stop)


def _order(view: RailwayView, machine: Machine) -> Event:
    order, line = next_order(machine.state), view.program.line_at(machine.place)
    written, entry = order_text(order) if order else "", view.in_hand(machine)
    text = f"{jump_name(machine.place.address):6}{printable(line.text) if line else written}"
    facts: dict[str, object] = {"order": written, "source": line and short_name(line)}
    return Event(
        "order",
        Detail.ORDERS,
        machine.orders,
        view.run(machine),
        entry.call if entry else None,
        text,
        facts,
    )
