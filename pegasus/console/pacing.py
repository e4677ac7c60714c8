"""How fast the machine is let run, by the wall clock."""

from __future__ import annotations

from dataclasses import dataclass

from pegasus.computer.debugger.breakpoints import Pause
from pegasus.computer.machine import StopReason
from pegasus.computer.machine.addresses import ISOLATED
from pegasus.computer.machine.timing import BEAT_SECONDS
from pegasus.reconstruction.debugger import RailwayDebugger, Unit

TICK = 0.02  # seconds between slices of running, unless it is flat out
LONGEST_SLICE = 10_000  # orders, after which the keys are looked at
_SLOWEST_ORDER = 400 * BEAT_SECONDS  # nearly all take far less


@dataclass(frozen=True)
class Speed:
    name: str
    orders: int = 0  # in a second
    times_real: int = 0  # by the machine's own clock

    @property
    def flat_out(self) -> bool:
        return not (self.orders or self.times_real)


SPEEDS = (
    Speed("1 order a second", 1),
    *(Speed(f"{orders} orders a second", orders) for orders in (3, 10, 30, 100, 300)),
    Speed("The real machine (estimated)", times_real=1),
    *(Speed(f"{times} times the real machine", times_real=times) for times in (10, 100)),
    Speed("Flat out"),
)
USUAL_SPEED = 7  # a newcomer sees trains within seconds, and can still watch them being printed
_READING = Speed("", times_real=100)
_PUNCHING = Speed("", times_real=15)


class Pacer:
    def __init__(self) -> None:
        self.speed = USUAL_SPEED
        self.hurry = True  # through what is dull
        self._pace: Speed | None = None
        self._owed = 0.0  # orders, or seconds of the machine's time

    def rest(self) -> None:
        self._pace = None

    def advance(self, debugger: RailwayDebugger, seconds: float) -> Pause | None:
        """Do what is due for so many seconds. Time lost to other work is not made up."""
        if SPEEDS[self.speed].flat_out:
            return debugger.forward(LONGEST_SLICE)
        hurried = self._hurried(debugger)
        pace = hurried or SPEEDS[self.speed]
        if pace is not self._pace:
            self._pace, self._owed = pace, 1 if pace.orders else 0
        self._owed += min(seconds, 0.25) * (pace.orders or pace.times_real)
        if pace.orders:
            due, self._owed = divmod(self._owed, 1)
            return debugger.forward(int(due))
        return self._by_the_clock(debugger, hurried)

    def _by_the_clock(self, debugger: RailwayDebugger, hurried: Speed | None) -> Pause | None:
        end = debugger.timeline.now + LONGEST_SLICE
        # A hurry ends at the first box, so as not to overshoot what is worth seeing.
        marks = debugger.marks(Unit.BOX) if hurried and debugger.whole else []
        while self._owed > 0 and debugger.timeline.now < end:
            before, orders = debugger.machine.seconds, 1 + int(self._owed / _SLOWEST_ORDER)
            if marks:
                pause = debugger.forward(1, marks, max(orders, 50))
                if not (pause and pause.stop and pause.stop.reason is StopReason.BUDGET):
                    return pause
            elif pause := debugger.forward(1 if hurried else orders):
                return pause
            if hurried and self._hurried(debugger) is not hurried:
                return None
            self._owed -= debugger.machine.seconds - before
        self._owed = min(self._owed, 0)
        return None

    def _hurried(self, debugger: RailwayDebugger) -> Speed | None:
        """Until the first run, and at a counted speed, whenever it is outside the two routines."""
        machine = debugger.machine
        if not self.hurry:
            return None
        if not debugger.whole:
            return _READING if (machine.place.drum_address or 0) in ISOLATED else None
        if debugger.view.box(machine):
            return None
        if not debugger.view.run(machine):
            return _READING
        return _PUNCHING if SPEEDS[self.speed].orders else None
