"""The commands that move, and what is said afterwards."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from contextlib import suppress

from pegasus.cli.debug import operands
from pegasus.cli.debug.inspect import where
from pegasus.cli.debug.session import command, unknown
from pegasus.cli.terminal import wrapped
from pegasus.cli.trace import event_lines
from pegasus.computer.assembler.disassemble import order_text
from pegasus.computer.debugger.breakpoints import Hit, Pause
from pegasus.computer.debugger.debugger import CommandError
from pegasus.computer.machine.addresses import drum_name
from pegasus.computer.machine.machine import DEFAULT_BUDGET
from pegasus.computer.operating import describe, ran_past_advice, ran_past_the_end
from pegasus.computer.tape import Teleprinter
from pegasus.errors import InputError, printable
from pegasus.reconstruction.debugger import RailwayDebugger, Unit
from pegasus.reconstruction.narration.narrator import Detail
from pegasus.reconstruction.narration.story import SPAN

MAX_LINES = 12  # of narration or printout after a move


@command("step [N] [UNIT]")
def step(debugger: RailwayDebugger, *words: str) -> Iterator[str]:
    """Go forward by order, box, call or run.

    A box is one of the flowchart's, or in another program the next label.
    A call ends as its marker is set, and a run when every call is marked.
    For example: step, step 500, step box, step 3 calls.
    """
    count, unit = _how_far(words)
    return _move(debugger, lambda: debugger.forward(count, debugger.marks(unit)), unit)


@command("back [N] [UNIT]")
def back(debugger: RailwayDebugger, *words: str) -> Iterator[str]:
    """Go back likewise.

    Tapes, printout, random numbers and clock all go back too. What you changed
    is undone, and is done again when you next come to that moment.
    """
    count, unit = _how_far(words)
    return _move(debugger, lambda: debugger.back(count, debugger.marks(unit)), unit)


@command("continue [back]")
def continue_(debugger: RailwayDebugger, way: str = "") -> Iterator[str]:
    """Run to a breakpoint or a stop, either way.

    Ctrl-C interrupts it. So that a script cannot hang, it also pauses after
    100,000,000 orders.
    """
    if not "backwards".startswith(way):
        raise CommandError("expected: continue, or continue back")
    if way:
        return _move(debugger, lambda: debugger.back(debugger.timeline.now + 1))
    return _move(debugger, lambda: debugger.forward(DEFAULT_BUDGET))


@command("goto ORDERS")
def goto(debugger: RailwayDebugger, orders: str) -> Iterator[str]:
    """Go to when so many orders had been obeyed."""
    return _move(debugger, lambda: debugger.go_to(operands.count(orders)))


def _how_far(words: tuple[str, ...]) -> tuple[int, Unit]:
    names = {
        name: unit for unit in Unit for name in (unit, f"{unit}{'es' if unit is Unit.BOX else 's'}")
    }
    counts = [operands.count(word) for word in words if not word.isalpha()]
    units = [word for word in words if word.isalpha()]
    if len(counts) > 1 or len(units) > 1:
        raise CommandError("expected a count and a unit at most, as in: step 3 calls")
    if units and units[0] not in names:
        raise unknown("unit", units[0], Unit, "write order, box, call or run")
    return counts[0] if counts else 1, names[units[0]] if units else Unit.ORDER


def _move(
    debugger: RailwayDebugger, move: Callable[[], Pause | None], unit: Unit = Unit.ORDER
) -> Iterator[str]:
    before, punched = debugger.timeline.now, len(debugger.machine.state.punched)
    pause = move()
    if debugger.railway:
        with suppress(InputError):  # a label is missing, as was said at the start
            yield from _narration(
                debugger, before, Detail.WORDS if unit is Unit.BOX else Detail.RULES
            )
    elif fresh := debugger.machine.state.punched[punched:]:
        lines = debugger.machine.output.text().splitlines()
        count = len(Teleprinter().print(fresh).splitlines())
        yield from (
            f"Printed: {line}".rstrip()
            for line in lines[max(0, len(lines) - min(count, MAX_LINES)) :]
        )
    if pause:
        for hit in pause.hits:
            yield from _hit(debugger, hit)
        if pause.stop:
            yield from wrapped(f"Stopped: {describe(pause.stop, debugger.symbols.program)}.")
            if ran_past_the_end(pause.stop, debugger.timeline.present, debugger.symbols.program):
                yield from ran_past_advice(pause.stop, debugger.symbols.program).splitlines()
        elif not pause.hits:
            yield "This is as far back as it goes."
    yield from where(debugger)


def _narration(debugger: RailwayDebugger, before: int, detail: Detail) -> Iterator[str]:
    """What a short move forward has passed; after any other, what is happening at this moment."""
    now = debugger.timeline.now
    if not debugger.view.box(debugger.machine):
        return
    since = before if 0 <= now - before <= SPAN // 20 else now - 1
    events = [e for e in debugger.story.events() if e.moment > since and e.detail <= detail]
    if len(events) > MAX_LINES:
        yield "..."
    yield from event_lines(event.as_json() for event in events[-MAX_LINES:])


def _hit(debugger: RailwayDebugger, hit: Hit) -> Iterator[str]:
    number = next(n for n, trigger in debugger.triggers.items() if trigger is hit.trigger)
    yield f"{type(hit.trigger).__name__} {number}: {hit.trigger.name}."
    if write := hit.write:
        name = (drum_name if write.on_drum else operands.name_of_register)(write.address)
        yield f"  {name} was {write.old}, and is {write.new}."
        if line := debugger.symbols.line_at(write.place):
            order = printable(re.split("[;#]", line.text)[0].rpartition(":")[2])
        else:
            order = order_text(write.order) if write.order else ""
        yield f"  The order {order} wrote it, at {line.short_name if line else write.place}."
