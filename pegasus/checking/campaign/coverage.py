"""Which orders jobs reach, and which way their jumps go.

To follow every order would be several times slower. So an order that still has something to show
is replaced on the drum by an unassigned one. When the machine stops there, the true order is
obeyed in a single shot and noted, and once it has shown everything it is put back for good.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator
from enum import StrEnum
from itertools import groupby
from pathlib import PurePath
from typing import NamedTuple

from pegasus.checking.campaign.listing import ListedOrder, orders_of, with_order
from pegasus.computer.assembler import Program
from pegasus.computer.assembler.program import word_at
from pegasus.computer.machine import Machine, Stop, StopReason
from pegasus.computer.machine.addresses import A_ORDER
from pegasus.computer.machine.machine import DEFAULT_BUDGET
from pegasus.computer.machine.words import STOP, Order
from pegasus.computer.operating import Operator
from pegasus.reconstruction.contract import STOPS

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


def needing_bad_tapes(coverage: Coverage) -> set[Goal]:
    """Each error stop, its jump back, and the sides of jumps that lead straight to it."""
    # The error stops are those that only a bad tape should lead to.
    stops = [each for each in coverage.orders if each.order.f == STOP and each.label not in STOPS]
    at_stop = {(each.at.section, each.at.address) for each in stops}
    after_stop = {(each.at.section, each.following) for each in stops}

    def needs_one(listed: ListedOrder, way: Way) -> bool:
        to = {Way.JUMPS: listed.order.n, Way.GOES_ON: listed.following}.get(way)
        here = listed.at.section, listed.at.address
        return here in at_stop or here in after_stop or (listed.at.section, to) in at_stop

    return {goal for goal in coverage.goals if needs_one(coverage.orders[goal.number], goal.way)}


def describe_gaps(coverage: Coverage, missed: Collection[Goal]) -> Iterator[tuple[str, str]]:
    """Lines, each with its indent."""
    bad = needing_bad_tapes(coverage).intersection(missed)
    rest = set(missed) - bad
    orders, sides = (
        f"{total - lacking:,} of {total:,}"
        for total, lacking in zip(_counts(coverage.goals), _counts(missed), strict=True)
    )
    yield f"Reached, with the loader: {orders} orders, and {sides} sides of jumps.", ""
    if bad:
        orders, sides = map(str, _counts(bad))
        yield (
            (
                f"The error stops account for {orders} of the orders left and {sides} of the sides."
                " They need bad tapes, and a campaign feeds only good ones."
            ),
            "",
        )
    if rest:
        yield f"{'The rest' if bad else 'What is left'}, by line:", ""
    # It goes without saying that a jump which is never reached goes neither way.
    worth_listing = sorted(
        goal
        for goal in rest
        if goal.way is Way.OBEYED or Goal(goal.number, Way.OBEYED) not in missed
    )
    for file, group in groupby(worth_listing, lambda goal: coverage.orders[goal.number].line.file):
        goals = list(group)
        kinds = [
            f"{way.value} {_lines(coverage, numbers)}"
            for way in Way
            if (numbers := [goal.number for goal in goals if goal.way is way])
        ]
        yield f"{PurePath(file).name}: {'; '.join(kinds)}", "  "


def _counts(goals: Collection[Goal]) -> tuple[int, int]:
    orders = sum(goal.way is Way.OBEYED for goal in goals)
    return orders, len(goals) - orders


def _lines(coverage: Coverage, numbers: list[int]) -> str:
    """Orders that follow one another are given as a stretch of lines."""
    stretches = []
    for _, stretch in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0]):
        first, *others = (coverage.orders[number].line.number for _, number in stretch)
        stretches.append(f"{first}-{others[-1]}" if others else str(first))
    return ", ".join(stretches)
