"""How fast the machine is let run, by the wall clock."""

from __future__ import annotations

from dataclasses import dataclass

from pegasus.debugger.debugger import Debugger
from pegasus.debugger.lookout import Pause
from pegasus.machine.addresses import ISOLATED
from pegasus.machine.timing import BEAT_SECONDS

TICK = 0.02  # seconds between spells of running, unless it is flat out
LONGEST_SPELL = 20_000  # orders: a few thousandths of a second, after which the keys are looked at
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
HURRIED = Speed("", times_real=15)


class Pacer:
    def __init__(self) -> None:
        self.speed = 5  # fast enough to see a run through, and slow enough to see each marker set
        self.hurry = True  # at a counted speed, through what is dull
        self._pace: Speed | None = None
        self._owed = 0.0  # orders, or seconds of the machine's time

    def rest(self) -> None:
        self._pace = None

    def spell(self, debugger: Debugger, seconds: float) -> Pause | None:
        """Do what is due for so many seconds. Time lost to other work is not made up."""
        pace = SPEEDS[self.speed]
        if pace.flat_out:
            return debugger.forward(LONGEST_SPELL)
        hurried = pace.orders and self.hurry and _is_dull(debugger)
        pace = HURRIED if hurried else pace
        if pace != self._pace:
            self._pace, self._owed = pace, 1 if pace.orders else 0
        self._owed += min(seconds, 0.25) * (pace.orders or pace.times_real)
        if pace.orders:
            due, self._owed = divmod(self._owed, 1)
            return debugger.forward(int(due))
        return self._by_the_clock(debugger, bool(hurried))

    def _by_the_clock(self, debugger: Debugger, hurried: bool) -> Pause | None:
        end = debugger.timeline.now + LONGEST_SPELL
        while self._owed > 0 and debugger.timeline.now < end:
            before = debugger.machine.seconds
            # In a hurry it still goes order by order, so as not to overshoot what is worth seeing.
            pause = debugger.forward(1 if hurried else 1 + int(self._owed / _SLOWEST_ORDER))
            if pause or (hurried and not _is_dull(debugger)):
                return pause
            self._owed -= debugger.machine.seconds - before
        self._owed = min(self._owed, 0)
        return None


def _is_dull(debugger: Debugger) -> bool:
    """Outside the two routines, or for any other program, still in the loader."""
    if debugger.railway:
        return not debugger.railway.box(debugger.machine)
    return (debugger.machine.place.drum_address or 0) in ISOLATED
