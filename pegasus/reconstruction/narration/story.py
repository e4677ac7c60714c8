"""The events that led up to the present moment, found by replaying them.

Nothing is noted while the machine runs, so that it runs at full speed and can go backwards.
"""

from __future__ import annotations

from bisect import bisect_right
from itertools import pairwise
from operator import attrgetter

from pegasus.computer.debugger.breakpoints import Pause
from pegasus.computer.debugger.timeline import Timeline
from pegasus.railway.timetable import Call
from pegasus.reconstruction.contract import Label
from pegasus.reconstruction.narration.narrator import Detail, Event, Narrator
from pegasus.reconstruction.view import RailwayView

SPAN = 30_000  # orders looked back over: about one printed run of the paper's timetable
MAX_SPAN = 16 * SPAN
# Narrating a loop would take minutes. Between markers, a sound run examines under 2,000 words, and
# comes to under 200 other labels, each of which costs about as much as ten words.
_PATIENCE, _LABEL_COST = 5000, 10
_LOOPING = "The program seems to be in a loop, so the narration waits until it next sets a marker."

_moment = attrgetter("moment")


class Story:
    def __init__(self, timeline: Timeline, view: RailwayView) -> None:
        self._timeline, self._view = timeline, view
        self._since = timeline.first
        self._events: list[Event] = []  # those after that, as far as the replica has gone
        self._follow_from(timeline.first)

    def events(self, span: int = SPAN) -> list[Event]:
        """Those of the last `span` orders."""
        timeline = self._timeline
        since = max(timeline.first, timeline.now - span)
        if changes := timeline.branches[self._branches :]:
            self._take_back(min(changes))
        if not self._since <= since <= self._replica.machine.orders:
            self._since = max(timeline.first, since - SPAN // 3)  # with room to go back
            self._events = []
            self._follow_from(self._since)
        elif timeline.now - self._since > 2 * MAX_SPAN:
            self._since = timeline.now - MAX_SPAN
            del self._events[: bisect_right(self._events, self._since, key=_moment)]
        for pause in timeline.replay(self._replica, timeline.now, self._narrator.trigger_set):
            self._events += self._tell(pause)
        start, end = (
            bisect_right(self._events, each, key=_moment) for each in (since, timeline.now)
        )
        told = self._events[start:end]
        return [b for a, b in pairwise([None, *told]) if b and not (a and _loops(a) and _loops(b))]

    def waits(self) -> list[Call]:
        """The calls that the search has had to leave waiting, since it was last at the top."""
        if not self._view.in_hand(self._timeline.present.machine):
            return []
        span = SPAN
        while span < MAX_SPAN and not any(
            e.kind == "from_the_top" or _loops(e) for e in self.events(span)
        ):
            span *= 4
        chain: list[Call] = []
        for event in self.events(span):
            if event.kind == "from_the_top":
                chain = []
            elif event.kind == "switched" and event.call:
                # A train that becomes the main train again has done with its own wait.
                resumed = event.facts["pre_train"]
                chain = [*(call for call in chain if call.train != resumed), event.call]
        return chain

    def _take_back(self, moment: int) -> None:
        """A change cannot alter what came before it, so only its own call is told afresh."""
        moment = min(moment, self._replica.machine.orders)
        earlier = self._events[: bisect_right(self._events, moment, key=_moment)]
        recent = (event for event in reversed(earlier) if event.moment > moment - SPAN)
        begun = next((e.moment - 1 for e in recent if e.kind == "unmarked"), moment)
        self._events = [event for event in earlier if event.moment <= begun]
        self._since = min(self._since, begun)
        self._follow_from(begun)

    def _follow_from(self, moment: int) -> None:
        self._spent = self._reminded = 0  # since the last marker; when a loop was last told
        self._branches = len(self._timeline.branches)
        self._replica = self._timeline.at(moment)
        self._narrator = Narrator(self._view, self._replica.machine)

    def _tell(self, pause: Pause) -> list[Event]:
        labels, events = {hit.trigger.name for hit in pause.hits}, list[Event]()
        if self._spent <= _PATIENCE or labels & {Label.MARKED, Label.RUN_BEGUN}:
            events = self._narrator.events(pause)
        self._spent += 1 if labels == {Label.EXAMINE} else _LABEL_COST
        machine = self._replica.machine
        if any(each.kind in ("marked", "run_begun") for each in events):
            self._spent = self._reminded = 0
        elif self._spent > _PATIENCE and machine.orders > self._reminded + SPAN // 2:
            self._reminded, run = machine.orders, self._view.run(machine)  # so any span has it
            events.append(Event("unexpected", Detail.CALLS, machine.orders, run, None, _LOOPING))
        return events


def _loops(event: Event) -> bool:
    return event.text == _LOOPING
