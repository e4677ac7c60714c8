"""The handswitches and the inhibit key, which stay where the user has put them."""

from __future__ import annotations

from dataclasses import dataclass, field

from pegasus.computer.debugger.debugger import Debugger
from pegasus.computer.machine import Machine
from pegasus.computer.machine.addresses import SWITCHES


@dataclass
class Panel:
    """A machine that is loaded, or taken back in time, goes on with these and not with its own."""

    switches: list[int] = field(default_factory=list)  # those that are set, in order
    inhibit: bool = False
    moved_at: int = field(default=0, compare=False)  # the moment of the last move in the history

    @classmethod
    def of(cls, machine: Machine) -> Panel:
        return cls(list(filter(machine.switch, SWITCHES)), machine.state.inhibit_optional_stop)

    def apply(self, debugger: Debugger) -> None:
        """Give the machine these settings from now on, in place of any that its history has."""
        now, switches, inhibit = debugger.timeline.now, self.switches, self.inhibit

        def change(machine: Machine) -> None:
            machine.inhibit_optional_stop(inhibit)
            for number in SWITCHES:
                machine.set_switch(number, number in switches)

        if now < self.moved_at or Panel.of(debugger.machine) != self:
            debugger.change(change)
            self.moved_at = now
