"""The commands that show the trains."""

from __future__ import annotations

from collections.abc import Iterator

from pegasus.cli.debug import operands
from pegasus.cli.debug.session import command
from pegasus.cli.terminal import wrapped
from pegasus.cli.trace import told
from pegasus.debugger.debugger import Debugger
from pegasus.debugger.narration import Detail
from pegasus.machine.addresses import drum_name
from pegasus.railway.timetable import clock


@command("timetable [TRAIN]...")
def timetable(debugger: Debugger, *trains: str) -> Iterator[str]:
    """Show the markers, the main train and the waits.

    * is a marker, and > is the call in hand. Actual times appear as they are
    worked out. Name some trains to see only those.
    """
    view, machine = operands.railway(debugger), debugger.machine
    wanted = set(map(operands.count, trains))
    entries = [each for each in view.entries(machine) if not wanted or each.call.train in wanted]
    if not entries:
        read = view.run(machine)
        yield "No such train is in the table." if read else "The table is not read yet: step box."
        return
    in_hand, waits = view.in_hand(machine), debugger.story.waits() if debugger.story else []
    yield f"    {'word':8}{'call':7}{'scheduled':15}{'pre-train':13}actual"
    for entry in entries:
        call = entry.call
        flags = f"{'>' if entry == in_hand else ' '} {'*' if entry.marked else ' '}"
        kind = "crossing" if call.crossing else "meeting"
        pre_train = f"{call.pre_train} {kind}" if call.pre_train else ""
        actual = "".join(
            f"{'' if time is None else clock(time):7}" for time in (entry.arrival, entry.departure)
        )
        yield (
            f"{flags} {drum_name(entry.address):8}{f'{call.train}/{call.station}':7}"
            f"{clock(call.arrival):7}{clock(call.departure):8}{pre_train:13}{actual}"
            + ("waiting" if call in waits and not entry.marked else "")
        ).rstrip()
    if in_hand:
        yield f"The main train is {view.names.train(in_hand.call.train)}."
    if waits:
        chain = "; ".join(f"{call.train}/{call.station} for {call.pre_train}" for call in waits)
        yield from wrapped(f"Left waiting: {chain}.")


@command("story [LINES]")
def story(debugger: Debugger, lines: str = "12") -> Iterator[str]:
    """Tell what has just happened, as trace does."""
    operands.railway(debugger)
    events = [
        e for e in (debugger.story.events() if debugger.story else []) if e.detail <= Detail.RULES
    ]
    latest = events[max(0, len(events) - (operands.count(lines) or 1)) :]
    yield from told(latest) if latest else ["No trains have been dealt with lately."]
