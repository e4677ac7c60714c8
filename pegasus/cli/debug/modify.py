"""The commands that change the machine, save it and restore it."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from pegasus.cli.debug import operands
from pegasus.cli.debug.inspect import where
from pegasus.cli.debug.session import command
from pegasus.cli.terminal import on_ctrl_c
from pegasus.computer.debugger import snapshot
from pegasus.computer.debugger.debugger import CommandError
from pegasus.computer.debugger.timeline import Edit
from pegasus.computer.machine import Machine
from pegasus.computer.machine.addresses import ISOLATED, SWITCHES
from pegasus.computer.machine.devices import selected_reader
from pegasus.computer.tape.files import read_tape
from pegasus.errors import printable, quoted
from pegasus.files import reporting_os_errors, write_files
from pegasus.reconstruction.contract import SWITCH_NAMES
from pegasus.reconstruction.debugger import RailwayDebugger
from pegasus.wording import counted


@command("switch N [on|off]")
def switch(debugger: RailwayDebugger, name: str, setting: str = "") -> Iterator[str]:
    """Set, clear or flip a handswitch."""
    if not re.fullmatch("h?[0-9]{1,2}", name) or (number := int(name.lstrip("h"))) not in SWITCHES:
        raise CommandError(f"there is no handswitch {quoted(name)}: they are H0 to H19")
    if setting not in ("", "on", "off"):
        raise CommandError(f"a handswitch is on or off, not {quoted(setting)}")
    on = setting == "on" if setting else not debugger.machine.switch(number)
    meaning = (
        f" ({SWITCH_NAMES[number]})" if debugger.railway and number < len(SWITCH_NAMES) else ""
    )
    said = f"H{number}{meaning} is {'on' if on else 'off'}."
    return _change(debugger, lambda machine: machine.set_switch(number, on), said)


@command("set WORD VALUE")
def set_(debugger: RailwayDebugger, name: str, text: str) -> Iterator[str]:
    """Put a number in a register or a drum word.

    set X7 23.45, set 4.3 0b101, set B129.0 0, set compulsory_stop 5, set ovr 0
    A time stands for its minutes. A label's word is set on the drum, and in
    the computing store too if its block is there.
    """
    if name == "ovr":
        return _set_overflow(debugger, text)
    word, value = operands.word(debugger, name), operands.number(text)
    if value is None:
        raise CommandError(f"{quoted(text)} is not a number or a time")
    if word.register == 0 or (word.drum_address or 0) in ISOLATED:
        raise CommandError(f"{word.name} cannot be written")

    def write(machine: Machine) -> None:
        if (n := word.in_store(machine)) is not None:
            machine.state.registers[n] = value
        if word.drum_address is not None:
            machine.state.drum[word.drum_address] = value

    return _change(debugger, write, f"{word.name} is {value}.")


def _set_overflow(debugger: RailwayDebugger, text: str) -> Iterator[str]:
    if text not in ("0", "1"):
        raise CommandError(f"OVR is 0 or 1, not {quoted(text)}")

    def write(machine: Machine) -> None:
        machine.state.ovr = text == "1"

    return _change(debugger, write, f"OVR is {'set' if text == '1' else 'clear'}.")


@command("load FILE", whole=True)
def load(debugger: RailwayDebugger, name: str) -> Iterator[str]:
    """Put a tape in the reader that is selected."""
    with _file(debugger, name) as path:
        tape = read_tape(path)
    reader = selected_reader(debugger.machine.state)
    said = f"The reader has {printable(tape.name)}, of {counted(len(tape), 'character')}."
    return _change(debugger, lambda machine: machine.load_tape(tape, reader), said)


@command("save FILE", whole=True)
def save(debugger: RailwayDebugger, name: str) -> Iterator[str]:
    """Save a snapshot of the machine and its tapes."""
    data = debugger.save()
    if len(data) > snapshot.LARGEST:
        raise CommandError(
            f"so much has been punched that it would pass {snapshot.LARGEST >> 20} MB"
        )
    with _file(debugger, name) as path:
        write_files({path: data})
    yield f"Saved {printable(name)}."


@command("restore FILE", whole=True)
def restore(debugger: RailwayDebugger, name: str) -> Iterator[str]:
    """Go to a snapshot."""
    # It is not noted as an input, since saving over a snapshot is how one is kept up to date.
    with _file(debugger, name) as path, reporting_os_errors(path, "read"), path.open("rb") as file:
        data = file.read(snapshot.LARGEST)
    restored = debugger.restore(data, str(path))
    yield f"Restored {printable(name)}."
    if not restored.with_source:
        yield "It holds another program. To see the source, start the debugger with that one."
    if not restored.with_history:
        yield "How it got there is not known, so it cannot go back from here."
    yield from where(debugger)


def _change(debugger: RailwayDebugger, change: Edit, said: str) -> Iterator[str]:
    forgotten = debugger.change(change)
    yield said
    if forgotten:
        yield f"This begins a new future, without {counted(forgotten, 'later change')} of yours."


@contextmanager
def _file(debugger: RailwayDebugger, name: str) -> Iterator[Path]:
    """It may be a pipe or a terminal, so Ctrl-C ends the wait for it."""

    def give_up() -> None:
        debugger.interrupted = True
        raise CommandError(f"gave up waiting for {quoted(name)}")

    quoted_name = re.fullmatch(r"""(["'])(.*)\1""", name)
    if "\0" in name:
        raise CommandError(f"{quoted(name)} cannot be a file's name")
    if name[0] in "\"'" and name.count(name[0]) == 1:
        raise CommandError(f"{quoted(name)} has a quotation mark that is not closed")
    with on_ctrl_c(give_up):
        yield Path(os.path.expanduser(quoted_name[2] if quoted_name else name))  # noqa: PTH111 (never raises)
