"""The operator's part in any job: press START, and load each tape as the last runs out."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from itertools import chain

from pegasus.computer.assembler import Program, assemble_text
from pegasus.computer.assembler.program_tape import read_program
from pegasus.computer.engines import choose
from pegasus.computer.machine import Machine, Stop, StopReason
from pegasus.computer.machine.addresses import A_ORDER, ORDINARY
from pegasus.computer.machine.devices import selected_reader
from pegasus.computer.machine.machine import DEFAULT_BUDGET
from pegasus.computer.tape import Tape, Teleprinter
from pegasus.errors import InputError
from pegasus.shipped import PROGRAM

_RAN_PAST = "The program ran past its last order, or jumped beyond it.\nEnd it with a stop: 0 0 77"
_SLICE = 200_000  # orders between looks at the punch


@cache
def loader() -> Program:
    return assemble_text({str(file := PROGRAM / "loader.peg"): file.read_text("utf-8")})


def isolated_store() -> list[int]:
    """The loader: the only words that do not reach the machine through its tape reader."""
    return [word for block in loader().blocks.values() for word in block]


def _never(machine: Machine, tape: Tape) -> bool:
    return False


class Operator:
    """Has a machine with our loader in it, and a pile of tapes, the program's on top."""

    def __init__(
        self, tapes: Iterable[Tape], switches: Iterable[int] = (), engine: str = "interpreter"
    ) -> None:
        self.tapes = list(tapes)
        self.loaded = 0  # how many of them have been taken from the pile
        self.passes_over: Callable[[Machine, Tape], bool] = _never
        self.machine = Machine(isolated_store())
        self.machine.engine = choose(engine)
        for switch in switches:
            self.machine.set_switch(switch)
        self.machine.start()

    def run(self, budget: int = DEFAULT_BUDGET) -> Stop:
        """Run until a stop that the next tape will not cure, or for `budget` orders."""
        end = self.machine.orders + budget
        while True:
            stop = self.machine.run(end - self.machine.orders)
            if stop.reason is not StopReason.NO_TAPE or selected_reader(self.machine.state):
                return stop
            if self.loaded == len(self.tapes):
                return stop
            if not self.passes_over(self.machine, self.tapes[self.loaded]):
                self.machine.load_tape(self.tapes[self.loaded])
            self.loaded += 1


class Printout:
    """The teleprinter's lines, as a job punches them. When they end, `stop` says why.

    Unless it `keeps_tape`, the tape is torn off once printed, so that memory stays flat.
    """

    stop: Stop

    def __init__(
        self, operator: Operator, budget: int = sys.maxsize, keeps_tape: bool = True
    ) -> None:
        self._operator, self._budget, self._keeps_tape = operator, budget, keeps_tape

    def __iter__(self) -> Iterator[str]:
        return chain.from_iterable(self.slices())

    def slices(self, orders: int | None = None) -> Iterator[list[str]]:
        """Run so many orders at a time, and yield the lines that each slice completes."""
        machine = self._operator.machine
        teleprinter, printed, unfinished = Teleprinter(), 0, ""
        while True:
            size = orders or max(_SLICE, machine.engine.slice_size)
            self.stop = self._operator.run(min(size, self._budget - machine.orders))
            punched = machine.state.punched
            *lines, unfinished = (unfinished + teleprinter.print(punched[printed:])).split("\n")
            if not self._keeps_tape:
                punched.clear()
            printed = len(punched)
            yield lines
            if self.stop.reason is not StopReason.BUDGET or machine.orders >= self._budget:
                break
        if unfinished:
            yield [unfinished]


def describe(stop: Stop, program: Program | None = None) -> str:
    """A stop with its label and its line of source, in the program or else in the loader."""
    for source in filter(None, (program, loader())):
        if line := source.line_at(stop.place):
            label = source.label_at(stop.place)
            return f"{stop}: {label}, {line.short_name}" if label else f"{stop}: {line.short_name}"
    return str(stop)


def ran_past_the_end(stop: Stop, operator: Operator, program: Program | None) -> bool:
    """Beyond its orders lie empty words and numbers, which act as optional stops; what is left
    of the loader; and the end of the store."""
    if loader().line_at(stop.place):
        stuck = stop.reason in (StopReason.NO_TAPE, StopReason.STOP_ORDER)
        return stuck and any(map(_is_sound, operator.tapes[:1]))
    if stop.reason is not StopReason.OPTIONAL_STOP:
        return stop.reason is StopReason.OUTSIDE_STORE and stop.place.address == ORDINARY.stop
    if program and (line := program.line_at(stop.place)) and (at := program.lines[line]):
        return at.half is None
    return not operator.machine.register(stop.place.address | A_ORDER)


def is_data_among_orders(stop: Stop, program: Program | None) -> bool:
    """Return whether the machine has stopped at a word of data that has more orders after it."""
    if not (program and (line := program.line_at(stop.place)) and (at := program.lines[line])):
        return False
    others = (it for each, it in program.lines.items() if it and each.file == line.file)
    return at.half is None and any(
        it.section == at.section and it.drum_address > at.drum_address and it.half is not None
        for it in others
    )


def ran_past_advice(stop: Stop, program: Program | None) -> str:
    """Return what to tell of a stop for which `ran_past_the_end` holds."""
    if is_data_among_orders(stop, program):
        return (
            "The program has come to a word of data.\nPut that after the orders, or jump over it."
        )
    return _RAN_PAST


def _is_sound(tape: Tape) -> bool:
    """Whether the loader will have got to the end of it."""
    try:
        return bool(read_program(tape))
    except InputError:
        return False
