"""A whole job, told as it runs."""

from __future__ import annotations

from collections.abc import Iterator

from pegasus.computer.assembler.disassemble import order_text
from pegasus.computer.debugger.breakpoints import Pause
from pegasus.computer.debugger.next_order import next_order
from pegasus.computer.machine import Machine, Stop, StopReason
from pegasus.computer.machine.addresses import jump_name
from pegasus.errors import printable
from pegasus.reconstruction.emulation import Emulation
from pegasus.reconstruction.narration.narrator import Detail, Event, Narrator
from pegasus.reconstruction.view import RailwayView


def trace(emulation: Emulation, detail: Detail) -> Iterator[Event]:
    """Single orders are told only within the two routines, not while tape is read or punched."""
    machine, program = emulation.machine, emulation.program
    view = RailwayView(program, emulation.translation.numbering)
    narrator, pause = Narrator(view, machine), Pause()
    while not pause.stop and machine.orders < emulation.budget:
        end = emulation.budget
        if detail is Detail.ORDERS:
            end = machine.orders + 1
            if view.box(machine):
                yield _order(view, machine)
        pause = narrator.trigger_set.run(emulation.operator, end) or Pause()
        yield from (event for event in narrator.events(pause) if event.detail <= detail)
    emulation.check_ending(pause.stop or Stop(StopReason.BUDGET, machine.place))


def _order(view: RailwayView, machine: Machine) -> Event:
    order, line = next_order(machine.state), view.program.line_at(machine.place)
    written, entry = order_text(order) if order else "", view.in_hand(machine)
    text = f"{jump_name(machine.place.address):6}{printable(line.text) if line else written}"
    facts: dict[str, object] = {"order": written, "source": line and line.short_name}
    return Event(
        "order",
        Detail.ORDERS,
        machine.orders,
        view.run(machine),
        entry.call if entry else None,
        text,
        facts,
    )
