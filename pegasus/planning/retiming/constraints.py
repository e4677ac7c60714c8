"""The moves that a retiming may make. gaps.py has most of the six constraints.

A retiming is a move for each call: the minutes added to its departure, and to the arrival after
it. Each constraint is a bound on one move, or on the difference between two.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pegasus.planning.retiming.gaps import FIXED, Gap, all_gaps, leg_to, numbered_line
from pegasus.planning.retiming.options import RetimeOptions
from pegasus.railway.job import Job
from pegasus.railway.timetable import DAY, Timetable
from pegasus.reconstruction.contract import LATEST

Moves = NDArray[np.int64]

SMALL_HOURS = 240  # times up to 04.00 can be written with +, and still leave room for delays


class Constraints:
    """`latest` is how late each call's times are seen to run, if the machine must hold them."""

    def __init__(self, job: Job, options: RetimeOptions, latest: Moves | None = None) -> None:
        self.timetable = timetable = job.timetable
        within, trains = options.within, options.trains
        gaps = _binding(all_gaps(job, options), within)
        line = None if options.double_track else numbered_line(timetable)
        along = _binding(all_gaps(job, options, line), within) if line else gaps
        self.assumes_line, binding = not along <= gaps, sorted(gaps | along)
        self.ahead, self.behind, self.slack = np.array(binding, np.int64).reshape(-1, 3).T

        free = [
            call.departure is not None and (trains is None or call.train in trains)
            for call in timetable.calls
        ]
        # No actual time is made later by more than the largest move.
        most = within if latest is None else min(within, LATEST - int(latest.max()))
        back = 0 if options.not_earlier else within
        least = -_minutes_after_midnight(timetable, latest, back)
        self.most = self.pull_back(np.append(most * np.array(free), 0))
        self.least = self.push_on(np.append(least * free, 0))

    def pull_back(self, moves: NDArray[Any]) -> NDArray[Any]:
        """The latest moves that keep the gaps, and are no later than these."""
        moves = moves.copy()
        while (broken := moves[self.ahead] > moves[self.behind] + self.slack).any():
            np.minimum.at(
                moves, self.ahead[broken], moves[self.behind[broken]] + self.slack[broken]
            )
        return moves

    def push_on(self, moves: NDArray[Any]) -> NDArray[Any]:
        """The earliest moves that keep the gaps, and are no earlier than these."""
        moves = moves.copy()
        while (broken := moves[self.ahead] > moves[self.behind] + self.slack).any():
            np.maximum.at(
                moves, self.behind[broken], moves[self.ahead[broken]] - self.slack[broken]
            )
        return moves

    def apply(self, moves: Moves) -> Timetable:
        """A time that goes back past 00.00 takes with it, a day on, those it is compared with."""
        timetable, minutes = self.timetable, moves.tolist()
        calls = [
            replace(
                call,
                arrival=_plus(call.arrival, minutes[leg_to(timetable, at)]),
                departure=_plus(call.departure, minutes[at]),
            )
            for at, call in enumerate(timetable.calls)
        ]
        grouped = list(zip(timetable.wait_groups, calls, strict=True))
        early = {group for group, c in grouped if min(c.arrival or 0, c.departure or 0) < 0}
        moved = (call.shifted(DAY) if group in early else call for group, call in grouped)
        return replace(timetable, calls=tuple(moved))


def _binding(gaps: Iterable[Gap], within: int) -> set[Gap]:
    return {gap for gap in gaps if gap[2] < 2 * within and gap[0] != gap[1]}


def _plus(time: int | None, minutes: int) -> int | None:
    return None if time is None else time + minutes


def _minutes_after_midnight(timetable: Timetable, latest: Moves | None, within: int) -> Moves:
    """How far back each leg can go. A time can pass 00.00 only by being written a day on."""
    groups = timetable.wait_groups
    pinned = set(groups) if latest is None else set(np.array(groups)[latest > SMALL_HOURS].tolist())
    minutes = [within] * (len(groups) + 1)
    for at, call in enumerate(timetable.calls):
        for leg, time in ((leg_to(timetable, at), call.arrival), (at, call.departure)):
            if time is not None and groups[at] in pinned:
                minutes[leg] = min(minutes[leg], time)
    return np.array(minutes[:FIXED])
