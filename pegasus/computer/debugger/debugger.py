"""The debugger: a machine that goes both ways, and stops where it is told to."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from pegasus.computer.assembler import Program
from pegasus.computer.assembler.program_tape import punch_program
from pegasus.computer.debugger import snapshot
from pegasus.computer.debugger.breakpoints import Breakpoint, Hit, Pause, Trigger, TriggerSet
from pegasus.computer.debugger.next_order import has_ended, next_order, stop_behind
from pegasus.computer.debugger.symbols import Symbols
from pegasus.computer.debugger.timeline import RUN_ON, SPACING, Edit, Timeline
from pegasus.computer.machine import Machine, Place, Stop, StopReason
from pegasus.computer.machine.addresses import SWITCHES
from pegasus.computer.machine.machine import DEFAULT_BUDGET
from pegasus.computer.machine.words import STOP
from pegasus.computer.operating import Operator

MAX_REPLAY_ORDERS = 20_000_000  # orders spent in looking for the history of a snapshot


class CommandError(Exception):
    """A request that cannot be met, and why. Nothing has been changed."""


@dataclass(frozen=True)
class Restored:
    with_history: bool
    with_source: bool


class Debugger:
    """Each move returns None if it went the whole way, and otherwise what held it up."""

    def __init__(self, operator: Operator, program: Program | None = None) -> None:
        self.triggers: dict[int, Trigger] = {}  # the user's, by number
        self.interrupted = False  # ends a move; a signal or another thread may set it
        self._program, self._operator = program, operator
        self._numbers = 0
        self._adopt(Timeline(operator), program)

    def _adopt(self, timeline: Timeline, program: Program | None) -> None:
        self.timeline, self.symbols = timeline, Symbols(program)
        self._run_on: Collection[StopReason] = RUN_ON  # the stops that `go_to` passes

    @property
    def machine(self) -> Machine:
        """The machine at present. After a move backwards it is another object."""
        return self.timeline.present.machine

    @property
    def stop_behind(self) -> Stop | None:
        """The stop order that has just been obeyed, if the last order was one."""
        address, place = stop_behind(self.machine.state), self.machine.place
        if address is None:
            return None
        timeline = self.timeline
        if timeline.now > timeline.first:  # it may have been jumped over
            last = next_order(timeline.at(timeline.now - 1).machine.state)
            if not last or last.f != STOP:
                return None
        drum_address = place.drum_address and place.drum_address - (address < place.address)
        return Stop(StopReason.STOP_ORDER, Place(address, drum_address))

    @property
    def ending(self) -> Stop | None:
        """The stop that the program has ended at, if running on would only come back to it."""
        return self.stop_behind if has_ended(self.machine.state) else None

    def add(self, trigger: Trigger) -> int:
        self._numbers += 1
        self.triggers[self._numbers] = trigger
        return self._numbers

    def change(self, change: Edit) -> int:
        """Change the machine now, and again whenever it comes to this moment."""
        return self.timeline.change(change)

    # Moving

    def forward(
        self, count: int, marks: Sequence[Breakpoint] = (), budget: int = DEFAULT_BUDGET
    ) -> Pause | None:
        """By orders, or from one of the `marks` to the next. `budget` ends the search for them."""
        timeline = self.timeline
        trigger_set = TriggerSet([*marks, *self.triggers.values()])
        end = timeline.now + (budget if marks else count)
        while count and timeline.now < end:
            if stop := self.ending or self._interruption():
                return Pause(stop)
            pause = timeline.play(timeline.present, min(end, timeline.now + SPACING), trigger_set)
            if pause and (pause.stop or _users(pause, marks)):
                return Pause(pause.stop, _users(pause, marks))
            count -= bool(pause)
        return Pause(Stop(StopReason.BUDGET, self.machine.place)) if count and marks else None

    def back(
        self, count: int, marks: Sequence[Breakpoint] = (), one_stretch: bool = False
    ) -> Pause | None:
        """At the first order it returns a pause with no stop and no hits.

        With `one_stretch` it gives up after one, as if interrupted, for a caller that cannot wait.
        """
        timeline = self.timeline
        trigger_set = TriggerSet([*marks, *self.triggers.values()])
        wanted = timeline.first - 1 if marks and count else timeline.now - count
        earliest, end = max(timeline.first, wanted), timeline.now - 1
        # Replay one stretch at a time, the latest first, and see what was passed in it.
        while trigger_set and end >= max(earliest, timeline.first + 1):
            start = max(timeline.first, earliest - 1, (end - 1) // SPACING * SPACING)
            replica = timeline.at(start)
            passed = [
                (replica.machine.orders, each)
                for each in timeline.replay(replica, end, trigger_set)
            ]
            for moment, pause in reversed(passed):
                count -= bool(marks and pause.hits)
                if (hits := _users(pause, marks)) or not count:
                    timeline.go_to(moment)
                    return Pause(hits=hits) if hits else None
            if one_stretch or self.interrupted:
                timeline.go_to(start + 1)
                return Pause(Stop(StopReason.STOP_KEY, self.machine.place))
            end = start
        timeline.go_to(earliest)
        return None if earliest == wanted else Pause()

    def go_to(self, moment: int) -> Pause | None:
        """Straight there, past any breakpoints and any stops that allow it."""
        timeline = self.timeline
        timeline.go_to(max(timeline.first, min(moment, timeline.furthest)))
        if moment < timeline.first:
            return Pause()
        while timeline.now < moment:
            if stop := self.ending or self._interruption():
                return Pause(stop)
            pause = timeline.play(timeline.present, min(moment, timeline.now + SPACING))
            if pause and pause.stop and pause.stop.reason not in self._run_on:
                return pause
        return None

    def _interruption(self) -> Stop | None:
        return Stop(StopReason.STOP_KEY, self.machine.place) if self.interrupted else None

    # Snapshots

    def save(self) -> bytes:
        return snapshot.save(self.timeline.present)

    def restore(self, data: bytes, name: str, *others: Program) -> Restored:
        """There is source only if the snapshot holds this program, or one of the others."""
        saved = snapshot.load(data, name)
        own = {tape: tape for tape in self._operator.tapes}  # which have their names
        saved.tapes = [own.get(tape, tape) for tape in saved.tapes]
        saved.passes_over = self._operator.passes_over
        known = filter(None, (self._program, *others))
        program = next((each for each in known if saved.tapes[:1] == [punch_program(each)]), None)
        timeline = self._history_of(saved)
        self._adopt(timeline or Timeline(saved), program)
        return Restored(bool(timeline), bool(program or not self._program))

    def _history_of(self, saved: Operator) -> Timeline | None:
        """A snapshot holds no history, but ours may lead to it, or a fresh start with its tapes."""
        moment, machine, wanted = saved.machine.orders, saved.machine, snapshot.save(saved)
        fresh = Timeline(Operator(saved.tapes, filter(machine.switch, SWITCHES)))
        fresh.present.passes_over = saved.passes_over
        for timeline in (self.timeline, fresh):
            near = 0 <= moment - timeline.checkpoint_before(moment) <= MAX_REPLAY_ORDERS
            if near and timeline.present.tapes == saved.tapes:
                replica = timeline.at(moment)
                if snapshot.save(replica) == wanted:
                    timeline.present = replica
                    timeline.branch()  # what was changed after it was saved is no part of it
                    return timeline
        return None


def _users(pause: Pause, marks: Sequence[Breakpoint]) -> tuple[Hit, ...]:
    return tuple(hit for hit in pause.hits if not any(hit.trigger is mark for mark in marks))
