"""Why the machine stopped, and where."""

from __future__ import annotations

from dataclasses import dataclass, field
from enum import Enum

from pegasus.computer.machine.addresses import drum_name, jump_name


class StopReason(Enum):
    """After STOP_ORDER the machine runs on with the next order; after the rest, with this one."""

    STOP_ORDER = "stop order"
    OPTIONAL_STOP = "optional stop"
    NO_TAPE = "no tape in the reader"
    STOP_KEY = "STOP key"
    BUDGET = "order budget used up"
    UNASSIGNED_ORDER = "unassigned order"
    WRITE_WITH_OVERFLOW = "drum write with OVR set"
    OUTSIDE_STORE = "no such place in the computing store"


@dataclass(frozen=True)
class Place:
    """An order's address, as in a jump, and the drum word that it was read from, if any."""

    address: int
    drum_address: int | None

    def __str__(self) -> str:
        origin = "" if self.drum_address is None else f" (drum {drum_name(self.drum_address)})"
        return jump_name(self.address) + origin


@dataclass(frozen=True)
class Stop:
    reason: StopReason
    place: Place
    number: int | None = field(default=None, compare=False, repr=False)  # a stop order's N

    def __str__(self) -> str:
        return f"{self.reason.value} at {self.place}"


class Halt(Exception):
    """Raised inside an order, so that the order loop need not test for rare things."""

    def __init__(self, reason: StopReason) -> None:
        self.reason = reason
