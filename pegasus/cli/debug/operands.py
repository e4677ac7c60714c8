"""What the words of a command stand for: numbers, calls, and words of the machine."""

from __future__ import annotations

import re
from dataclasses import dataclass

from pegasus.cli.debug.session import unknown
from pegasus.computer.debugger.debugger import CommandError
from pegasus.computer.machine import Machine
from pegasus.computer.machine.addresses import (
    A_ORDER,
    ACCUMULATORS,
    BLOCK,
    DRUM,
    ORDINARY,
    drum_name,
    register_name,
)
from pegasus.computer.machine.words import ALL_DIGITS, LOWEST, signed
from pegasus.errors import printable, quoted
from pegasus.railway.timetable import DAY, Key, Timetable
from pegasus.reconstruction.contract import NUMBERS
from pegasus.reconstruction.debugger import RailwayDebugger
from pegasus.reconstruction.view import TableEntry


@dataclass(frozen=True)
class Word:
    """A register or a drum word. A label's word is both, while its block is in the store."""

    name: str
    register: int | None = None
    drum_address: int | None = None

    def in_store(self, machine: Machine) -> int | None:
        """The register that holds it now, if any does."""
        if self.register is None or self.drum_address is None:
            return self.register
        origin = machine.state.origins[(self.register - A_ORDER) // BLOCK]
        return self.register if origin == self.drum_address // BLOCK else None

    def read(self, machine: Machine) -> int:
        n = self.in_store(machine)
        return machine.drum_word(self.drum_address or 0) if n is None else machine.register(n)


def name_of_register(n: int) -> str:
    return f"X{n}" if n in ACCUMULATORS else register_name(n)


def word(debugger: RailwayDebugger, text: str) -> Word:
    if re.fullmatch("x[0-7]", text):
        return Word(text.upper(), int(text[1]))
    if re.fullmatch(r"[0-5]\.[0-7]", text):
        return Word(text, ORDINARY[BLOCK * int(text[0]) + int(text[2])])
    if (address := drum_address(text)) is not None:
        return Word(drum_name(address), None, address)
    if key := call(debugger, text):
        address = entry(debugger, key).address
        return Word(f"{call_name(debugger.view.names, *key)} ({drum_name(address)})", None, address)
    if at := debugger.symbols.labels.get(text):
        return Word(text, None if at.address is None else at.address | A_ORDER, at.drum_address)
    forms = "write X1, 4.2, B129.3, a label, or a call such as 15/27"
    raise unknown("word", text, debugger.symbols.labels, forms)


def drum_address(text: str) -> int | None:
    """From `B129.3`."""
    match = re.fullmatch(r"b([0-9]{1,4})\.([0-7])", text)
    address = BLOCK * int(match[1]) + int(match[2]) if match else None
    return address if address is not None and address in DRUM else None


def call(debugger: RailwayDebugger, text: str) -> Key | None:
    """From `15/27` or `Flyer/Birch`. A name may have a stroke of its own."""
    if "/" not in text:
        return None
    names = debugger.view.names
    cuts = [(text[:at], text[at + 1 :]) for at, each in enumerate(text) if each == "/"]
    if not names.calls:  # a snapshot of another job, which has only the machine's numbers
        numbers = [int(each) if re.fullmatch("[0-9]{1,2}", each) else 0 for each in cuts[0]]
        if not all(each in NUMBERS for each in numbers):
            raise CommandError(f"there is no call {quoted(text)}: its numbers are from 1 to 31")
        return numbers[0], numbers[1]
    for left, right in cuts:
        number, station = names.find_train(left.strip()), names.find_station(right.strip())
        if number and station and (number, station) in names.index:
            return number, station
    left, right = next((cut for cut in cuts if names.find_train(cut[0].strip())), cuts[0])
    calling = names.train(train(debugger, left.strip()))
    raise CommandError(f"{calling} does not call at station {printable(right)[:60]}")


def train(debugger: RailwayDebugger, text: str) -> int:
    names = debugger.view.names
    if number := names.find_train(text) if names.calls else count(text):
        return number
    known = [name.lower() for name in names.train_names.values()]
    raise unknown("train", text, known, "type timetable for a list")


def call_name(names: Timetable, train: int, station: int) -> str:
    return f"{names.train_names.as_typed(train)}/{names.station_names.as_typed(station)}"


def entry(debugger: RailwayDebugger, key: Key) -> TableEntry:
    view = debugger.view
    if found := view.find(debugger.machine, key):
        return found
    name = call_name(view.names, *key)
    raise CommandError(f"{name} has not been read into the table yet: try step box")


def count(text: str) -> int:
    if not re.fullmatch("[0-9][0-9,_]{0,20}", text):
        raise CommandError(f"{quoted(text)} is not a count: write a whole number")
    return int(re.sub("[,_]", "", text))


def number(text: str) -> int | None:
    """A whole number in decimal, 0b, 0o or 0x; or a time such as 23.05, in minutes."""
    if match := re.fullmatch(r"([01]?[0-9]|2[0-3])\.([0-5][0-9])(\+?)", text):
        return 60 * int(match[1]) + int(match[2]) + (DAY if match[3] else 0)
    try:
        value = int(text.replace(",", ""), 0 if text.startswith(("0b", "0o", "0x")) else 10)
    except ValueError:
        return None
    if not LOWEST <= value <= ALL_DIGITS:
        raise CommandError(f"{quoted(text)} does not fit in 39 digits")
    return signed(value)
