"""The commands that show the trains."""

from __future__ import annotations

from collections.abc import Iterator

from pegasus.cli.debug import operands
from pegasus.cli.debug.session import command
from pegasus.cli.terminal import wrapped
from pegasus.cli.trace import event_lines
from pegasus.computer.machine.addresses import drum_name
from pegasus.railway.timetable import Call, clock
from pegasus.reconstruction.debugger import RailwayDebugger
from pegasus.reconstruction.narration.narrator import Detail


@command("timetable [TRAIN]...")
def timetable(debugger: RailwayDebugger, *trains: str) -> Iterator[str]:
    """Show the markers, the main train and the waits.

    * is a marker, and > is the call in hand. Actual times appear as they are
    worked out. Name some trains to see only those.
    """
    view, machine = debugger.view, debugger.machine
    wanted = {operands.train(debugger, each) for each in trains}
    entries = [each for each in view.entries(machine) if not wanted or each.call.train in wanted]
    if not entries:
        read = view.run(machine)
        yield "No such train is in the table." if read else "The table is not read yet: step box."
        return
    search = debugger.search()
    in_hand = None if search.row is None else search.table[search.row]
    waiting = [search.table[row] for row in search.waiting_rows]
    names, awaited = view.names, view.names.train_names.as_typed

    def called(call: Call) -> str:
        return operands.call_name(names, call.train, call.station)

    calls = [entry.call for entry in entries]
    width = max(5, *(len(called(call)) for call in calls)) + 2
    pre_width = max(2, *(len(awaited(call.pre_train)) for call in calls)) + 11
    yield f"    {'word':8}{'call':{width}}{'scheduled':15}{'pre-train':{pre_width}}actual"
    for entry in entries:
        call = entry.call
        flags = f"{'>' if entry == in_hand else ' '} {'*' if entry.marked else ' '}"
        pre_train = f"{awaited(call.pre_train)} {call.kind}" if call.pre_train else ""
        actual = "".join(
            f"{'' if time is None else clock(time):7}" for time in (entry.arrival, entry.departure)
        )
        yield (
            f"{flags} {drum_name(entry.address):8}{called(call):{width}}"
            f"{clock(call.arrival):7}{clock(call.departure):8}{pre_train:{pre_width}}{actual}"
            + ("waiting" if entry in waiting else "")
        ).rstrip()
    if summary := search.summary(names):
        yield from wrapped(summary)
    if waits := search.waits:
        chain = "; ".join(f"{called(call)} for {awaited(call.pre_train)}" for call in waits)
        yield from wrapped(f"Left waiting: {chain}.")


@command("story [LINES]")
def story(debugger: RailwayDebugger, lines: str = "12") -> Iterator[str]:
    """Tell what has just happened, as trace does."""
    events = [e.as_json() for e in debugger.story.events() if e.detail <= Detail.RULES]
    latest = events[max(0, len(events) - (operands.count(lines) or 1)) :]
    yield from event_lines(latest) if latest else ["No trains have been dealt with lately."]
