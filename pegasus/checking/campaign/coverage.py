"""Which orders jobs reach, and which way their jumps go.

To follow every order would be several times slower. So an order that still has something to show
is replaced on the drum by an unassigned one. When the machine stops there, the true order is
obeyed in a single shot and noted, and once it has shown everything it is put back for good.
"""

from __future__ import annotations

from enum import StrEnum
from typing import NamedTuple

from pegasus.checking.campaign.listing import ListedOrder, orders_of, with_order
from pegasus.computer.assembler import Program
from pegasus.computer.assembler.program import word_at
from pegasus.computer.machine import Machine, Stop, StopReason
from pegasus.computer.machine.addresses import A_ORDER
from pegasus.computer.machine.machine import DEFAULT_BUDGET
from pegasus.computer.machine.words import Order
from pegasus.computer.operating import Operator

_TRAP = Order(0, 0, 0o37)


class Way(StrEnum):
    OBEYED = "never reached"
    JUMPS = "never jumps"
    GOES_ON = "always jumps"


class Goal(NamedTuple):
    """Something for a job to do: to obey an order, or to take one side of a jump."""

    number: int  # in the list of orders
    way: Way


class Coverage:
    def __init__(self, *programs: Program) -> None:
        self.orders: list[ListedOrder] = []
        self._words: dict[int, int] = {}
        for program in programs:
            for listed in orders_of(program):
                self.orders.append(listed)
                self._words[listed.at.drum_address] = word_at(program, listed.at.drum_address)
        self._numbers = {
            (each.at.drum_address, each.at.half): number for number, each in enumerate(self.orders)
        }
        self.goals = frozenset(
            Goal(number, way)
            for number, each in enumerate(self.orders)
            for way in (Way if each.forks else [Way.OBEYED])
        )
        self.missed = set(self.goals)
        self._trapped = {address: self._with_traps(address) for address in self._words}

    def follow(self, operator: Operator) -> Operator:
        """Note what this machine does from now on, with the orders that are already on its drum."""
        machine = _Followed(self)
        machine.state = s = operator.machine.state
        for address, word in self._trapped.items():
            if s.drum[address] == self._words[address]:
                s.drum[address] = word
        if not s.orders:
            machine.start()  # again, to bring in the loader with its traps
        operator.machine = machine
        return operator

    def spring_trap(self, machine: Machine, stop: Stop) -> Stop | None:
        """Obey the true order in place of a trap. Any other stop is given back."""
        s, address = machine.state, stop.place.drum_address
        number = self._numbers.get((address or 0, int(s.control < A_ORDER)))
        if stop.reason is not StopReason.UNASSIGNED_ORDER or address is None or number is None:
            return stop
        register, word, before = s.control | A_ORDER, self._words[address], s.orders
        if s.pair is None:
            s.registers[register] = word
        else:
            s.pair = word
        halt = machine.step()
        if s.orders > before:
            self._note(number, s.control)
        s.drum[address] = trapped = self._trapped[address]
        if s.registers[register] == word:  # unless the order has read another block over itself
            s.registers[register] = trapped
        if s.pair == word:
            s.pair = trapped
        return halt

    def _note(self, number: int, control: int) -> None:
        listed = self.orders[number]
        way = Way.GOES_ON if control == listed.following else Way.JUMPS
        if news := self.missed & {Goal(number, Way.OBEYED), Goal(number, way)}:
            self.missed -= news
            self._trapped[listed.at.drum_address] = self._with_traps(listed.at.drum_address)

    def _with_traps(self, address: int) -> int:
        word = self._words[address]
        for half in (0, 1):
            number = self._numbers.get((address, half))
            if number is not None and any(Goal(number, way) in self.missed for way in Way):
                word = with_order(word, half, _TRAP)
        return word


class _Followed(Machine):
    def __init__(self, coverage: Coverage) -> None:
        super().__init__()
        self._coverage = coverage

    def run(self, budget: int = DEFAULT_BUDGET) -> Stop:
        end = self.orders + budget
        while True:
            if stop := self._coverage.spring_trap(self, super().run(end - self.orders)):
                return stop
