"""What the words of a command stand for: numbers, calls, and words of the machine."""

from __future__ import annotations

import re
from dataclasses import dataclass

from pegasus.cli.debug.session import unknown
from pegasus.debugger.debugger import Debugger, Refusal
from pegasus.debugger.railway_view import Entry, RailwayView
from pegasus.errors import quoted
from pegasus.machine import Machine
from pegasus.machine.addresses import (
    A_ORDER,
    ACCUMULATORS,
    BLOCK,
    DRUM,
    ORDINARY,
    drum_name,
    register_name,
)
from pegasus.machine.words import ALL_DIGITS, LOWEST, signed
from pegasus.railway.timetable import DAY, NUMBERS, Key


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


def word(debugger: Debugger, text: str) -> Word:
    if re.fullmatch("x[0-7]", text):
        return Word(text.upper(), int(text[1]))
    if re.fullmatch(r"[0-5]\.[0-7]", text):
        return Word(text, ORDINARY[BLOCK * int(text[0]) + int(text[2])])
    if (address := drum_address(text)) is not None:
        return Word(drum_name(address), None, address)
    if key := call(text):
        address = entry(debugger, key).address
        return Word(f"{text} ({drum_name(address)})", None, address)
    if at := debugger.symbols.labels.get(text):
        return Word(text, None if at.address is None else at.address | A_ORDER, at.drum_address)
    forms = "write X1, 4.2, B129.3, a label, or a call such as 15/27"
    raise unknown("word", text, debugger.symbols.labels, forms)


def drum_address(text: str) -> int | None:
    """From `B129.3`."""
    match = re.fullmatch(r"b([0-9]{1,4})\.([0-7])", text)
    address = BLOCK * int(match[1]) + int(match[2]) if match else None
    return address if address is not None and address in DRUM else None


def call(text: str) -> Key | None:
    """From `15/27`."""
    match = re.fullmatch("([0-9]{1,2})/([0-9]{1,2})", text)
    if match and not (int(match[1]) in NUMBERS and int(match[2]) in NUMBERS):
        raise Refusal(f"there is no call {text}: trains and stations are from 1 to 31")
    return (int(match[1]), int(match[2])) if match else None


def railway(debugger: Debugger) -> RailwayView:
    if not debugger.railway:
        raise Refusal("this is not the railway program, so it has no timetable")
    return debugger.railway


def entry(debugger: Debugger, key: Key) -> Entry:
    view = railway(debugger)
    for each in view.entries(debugger.machine):
        if (each.call.train, each.call.station) == key:
            return each
    check_call(debugger, key)
    raise Refusal(f"{key[0]}/{key[1]} has not been read into the table yet: try step box")


def check_call(debugger: Debugger, key: Key) -> None:
    known = railway(debugger).names.index
    if known and key not in known:
        raise Refusal(f"train {key[0]} does not call at station {key[1]}")


def count(text: str) -> int:
    if not re.fullmatch("[0-9][0-9,_]{0,20}", text):
        raise Refusal(f"{quoted(text)} is not a count: write a whole number")
    return int(re.sub("[,_]", "", text))


def number(text: str) -> int | None:
    """A whole number in decimal, 0b or 0o; or a time such as 23.05, in minutes."""
    if match := re.fullmatch(r"([01]?[0-9]|2[0-3])\.([0-5][0-9])(\+?)", text):
        return 60 * int(match[1]) + int(match[2]) + (DAY if match[3] else 0)
    try:
        value = int(text.replace(",", ""), 0 if text.startswith(("0b", "0o")) else 10)
    except ValueError:
        return None
    if not LOWEST <= value <= ALL_DIGITS:
        raise Refusal(f"{quoted(text)} does not fit in 39 digits")
    return signed(value)
