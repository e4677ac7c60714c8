"""A whole job, told as it runs."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from typing import Any

from pegasus.computer.assembler.disassemble import order_text
from pegasus.computer.debugger.breakpoints import Pause
from pegasus.computer.debugger.next_order import next_order
from pegasus.computer.machine import Machine
from pegasus.computer.machine.addresses import jump_name
from pegasus.errors import printable
from pegasus.formats.results import names_of
from pegasus.reconstruction.emulation import Emulation
from pegasus.reconstruction.narration.narrator import Detail, Event, Narrator
from pegasus.reconstruction.view import RailwayView

_SLICE = 10_000  # orders between looks for an endless loop


def trace(emulation: Emulation, detail: Detail) -> Iterator[Event]:
    """Run the job and yield its events. Single orders are told only within the two routines."""
    machine, program = emulation.machine, emulation.program
    view = RailwayView(program, emulation.translation.numbering)
    narrator, pause, looked = Narrator(view, machine), Pause(), 0
    while not pause.stop:
        if detail is Detail.ORDERS and view.box(machine):
            yield _order(view, machine)
        end = machine.orders + (1 if detail is Detail.ORDERS else _SLICE)
        pause = narrator.trigger_set.run(emulation.operator, end) or Pause()
        yield from (event for event in narrator.events(pause) if event.detail <= detail)
        if machine.orders >= looked + _SLICE:
            looked = machine.orders
            emulation.watchdog.check(emulation.operator)
    emulation.check_ending(pause.stop)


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


def as_json(
    emulation: Emulation, detail: Detail, trains: Collection[int] | None
) -> Iterator[dict[str, Any]]:
    """Yield the events that concern these trains, or all, as `trace --format json` has them."""
    for event in trace(emulation, detail):
        if trains is None or _concerns(event, trains):
            key = (event.call.train, event.call.station) if event.call else (0, 0)
            yield event.as_json() | names_of(emulation.job.timetable, *key)


def _concerns(event: Event, trains: Collection[int]) -> bool:
    if event.call is None:
        return event.detail is Detail.CALLS
    return event.call.train in trains or (
        event.kind == "switched" and event.call.pre_train in trains
    )
