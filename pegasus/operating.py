"""The operator's part in any job: press START, and load each tape as the last runs out."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache

from pegasus.assembler import Program, assemble
from pegasus.machine import Machine, Stop, StopReason
from pegasus.machine.devices import selected_reader
from pegasus.machine.machine import DEFAULT_BUDGET
from pegasus.shipped import PROGRAM
from pegasus.tape import Tape


@cache
def loader() -> Program:
    return assemble(PROGRAM / "loader.peg")


def isolated_store() -> list[int]:
    """The loader: the only words that do not reach the machine through its tape reader."""
    return [word for block in loader().blocks.values() for word in block]


class Operator:
    """Has a machine with our loader in it, and a pile of tapes, the program's on top."""

    def __init__(self, tapes: Iterable[Tape], switches: Iterable[int] = ()) -> None:
        self.tapes = list(tapes)
        self.loaded = 0  # how many of them have been put in the reader
        self.machine = Machine(isolated_store())
        for switch in switches:
            self.machine.set_switch(switch)
        self.machine.start()

    def run(self, budget: int = DEFAULT_BUDGET) -> Stop:
        """Run until a stop that the next tape will not cure, or for `budget` orders."""
        end = self.machine.orders + budget
        while True:
            stop = self.machine.run(end - self.machine.orders)
            wants_tape = stop.reason is StopReason.NO_TAPE and not selected_reader(
                self.machine.state
            )
            if not wants_tape or self.loaded == len(self.tapes):
                return stop
            self.machine.load_tape(self.tapes[self.loaded])
            self.loaded += 1
