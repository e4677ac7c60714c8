"""The moments at which the run in hand came to each box, found by replaying it."""

from __future__ import annotations

from bisect import bisect_left

from pegasus.computer.debugger.breakpoints import TriggerSet
from pegasus.computer.debugger.timeline import SPACING, Timeline
from pegasus.reconstruction.contract import Label
from pegasus.reconstruction.flowchart import BOXES
from pegasus.reconstruction.view import RailwayView

REACH = 8 * SPACING  # orders looked at on each side of the present: a faulty run may never end
MAX_BOXES = 600  # on each side


class BoxHistory:
    def __init__(self, timeline: Timeline, view: RailwayView) -> None:
        self._timeline, self._view = timeline, view
        self._triggers = TriggerSet(view.program.breakpoints([box.label for box in BOXES]))
        self._followed: tuple[int, int] | None = None  # which run, of which future
        self._moments: list[int] = []

    def moments(self) -> list[int]:
        """Return those near the present, as far as the machine has ever gone.

        Until a run has begun, the first one counts as the run in hand.
        """
        timeline, now = self._timeline, self._timeline.now
        run = self._view.run(timeline.present.machine)
        if not run and now == timeline.furthest:
            return []
        run = run or 1
        if self._followed != (run, len(timeline.branches)) or not self._covers(now):
            self._follow(run)
        self._replay(run, min(timeline.furthest, now + REACH))
        here = bisect_left(self._moments, now)
        return self._moments[max(0, here - MAX_BOXES) : here + MAX_BOXES]

    def _covers(self, now: int) -> bool:
        early = not self._from_its_start and now < self._since + SPACING
        return not early and (self._over or now <= self._replica.machine.orders + REACH)

    def _follow(self, run: int) -> None:
        """Start a replica from the last checkpoint before this run, if that is within reach."""
        timeline, since = self._timeline, self._timeline.now + 1
        self._followed, self._moments, self._over = (run, len(timeline.branches)), [], False
        while True:
            since = max(timeline.first, (since - 1) // SPACING * SPACING)
            self._since, self._replica = since, timeline.at(since)
            before_it = self._view.run(self._replica.machine) < run
            self._from_its_start = before_it or since == timeline.first
            if self._from_its_start or since <= timeline.now - REACH:
                return

    def _replay(self, run: int, end: int) -> None:
        machine = self._replica.machine
        for pause in (
            () if self._over else self._timeline.replay(self._replica, end, self._triggers)
        ):
            if pause.hits and self._view.run(machine) == run:
                self._moments.append(machine.orders)
                self._over = pause.hits[0].trigger.name == Label.ALL_MARKED
                if self._over:
                    return
