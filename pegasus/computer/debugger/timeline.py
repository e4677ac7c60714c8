"""The history of a machine, by which any moment of it can be had again.

A moment is a count of orders obeyed. To get to one, take the last checkpoint before it and run on,
making the user's changes where they were made.
"""

from __future__ import annotations

import copy
from bisect import bisect_right
from collections.abc import Callable, Iterator
from dataclasses import replace

from pegasus.computer.debugger.breakpoints import Pause, TriggerSet
from pegasus.computer.debugger.next_order import has_ended
from pegasus.computer.machine import Machine, State, StopReason
from pegasus.computer.operating import Operator

SPACING = 20_000  # orders between checkpoints, near the present
MAX_CHECKPOINTS = 256
RUN_ON = (StopReason.STOP_ORDER, StopReason.OPTIONAL_STOP)  # the stops that nothing need cure

Edit = Callable[[Machine], None]

_NO_TRIGGERS = TriggerSet()


class Timeline:
    def __init__(self, operator: Operator) -> None:
        self.present = operator
        self.first = self.furthest = self.now
        self.branches: list[int] = []  # the moment at which each new future began
        self._changes: dict[int, list[Edit]] = {}
        # Each is a state with no output, how much output it had, and how many tapes were loaded.
        self._checkpoints: dict[int, tuple[State, int, int]] = {}
        self._punched = bytearray()  # output only grows, so they can all share the longest
        self._keep(operator)

    @property
    def now(self) -> int:
        return self.present.machine.orders

    def play(
        self, operator: Operator, end: int, trigger_set: TriggerSet = _NO_TRIGGERS
    ) -> Pause | None:
        """Run the present machine, or one from `at`, as far as `end` or the first pause."""
        machine = operator.machine
        while (now := machine.orders) < end:
            changes = (moment for moment in self._changes if moment > now)
            goal = min(end, now - now % SPACING + SPACING, *changes)
            pause = trigger_set.run(operator, goal)
            self.furthest = max(self.furthest, machine.orders)
            if machine.orders == goal:
                for change in self._changes.get(goal, ()):
                    change(machine)
                if goal % SPACING == 0 and goal not in self._checkpoints:
                    self._keep(operator)
            if pause:
                return pause
        return None

    def replay(
        self, operator: Operator, end: int, trigger_set: TriggerSet = _NO_TRIGGERS
    ) -> Iterator[Pause]:
        """As `play`, but running on after each pause that allows it."""
        while pause := self.play(operator, end, trigger_set):
            yield pause
            if pause.stop and (
                pause.stop.reason not in RUN_ON or has_ended(operator.machine.state)
            ):
                return

    def checkpoint_before(self, moment: int) -> int:
        """The last checkpoint at or before a moment."""
        moments = sorted(self._checkpoints)
        return moments[max(0, bisect_right(moments, moment) - 1)]

    def at(self, moment: int) -> Operator:
        """Another machine, as this one was or will be at a moment."""
        state, punched, loaded = self._checkpoints[self.checkpoint_before(moment)]
        operator = copy.copy(self.present)
        operator.machine, operator.loaded = Machine(), loaded
        operator.machine.state = replace(state.copy(), punched=self._punched[:punched])
        for _ in self.replay(operator, moment):
            pass
        return operator

    def go_to(self, moment: int) -> None:
        self.present = self.at(moment)

    def change(self, change: Edit) -> int:
        """Make a change now, and `branch`."""
        change(self.present.machine)
        self._changes.setdefault(self.now, []).append(change)
        return self.branch()

    def branch(self) -> int:
        """Begin a new future. It returns how many changes the old one had."""
        now = self.now
        forgotten = sum(len(self._changes.pop(each)) for each in list(self._changes) if each > now)
        self._checkpoints = {each: kept for each, kept in self._checkpoints.items() if each < now}
        del self._punched[len(self.present.machine.state.punched) :]
        self._keep(self.present)
        self.furthest = now
        self.branches.append(now)
        return forgotten

    def _keep(self, operator: Operator) -> None:
        s = operator.machine.state
        self._punched += s.punched[len(self._punched) :]
        bare = replace(s, punched=bytearray(), optional_stop_made=False).copy()
        self._checkpoints[s.orders] = bare, len(s.punched), operator.loaded
        if len(self._checkpoints) > MAX_CHECKPOINTS:
            self._thin_out(s.orders)

    def _thin_out(self, now: int) -> None:
        """Drop the checkpoint that leaves the smallest gap for its distance from here."""
        moments = sorted(self._checkpoints)
        _, moment = min(
            ((after - before) / (abs(now - moment) + 1), moment)
            for before, moment, after in zip(moments, moments[1:], moments[2:], strict=False)
        )
        del self._checkpoints[moment]
