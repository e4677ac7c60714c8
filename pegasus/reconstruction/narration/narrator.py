"""A run in the paper's terms. Each event is read from the machine as it comes to a label."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from enum import IntEnum

from pegasus.computer.debugger.breakpoints import Pause, TriggerSet
from pegasus.computer.machine import Machine
from pegasus.computer.machine.addresses import drum_name
from pegasus.computer.machine.words import modifier
from pegasus.railway.timetable import Call, clock
from pegasus.reconstruction.contract import Label, Variable
from pegasus.reconstruction.view import RailwayView
from pegasus.wording import capital, counted

_NEED_THE_WAY = (Label.WAIT_UNTIL, Label.DEPARTURE_KNOWN, Label.NEXT_ARRIVAL)


class Detail(IntEnum):
    """Each level has all the events of those before it."""

    CALLS = 1
    RULES = 2
    WORDS = 3
    ORDERS = 4


@dataclass(frozen=True)
class Event:
    kind: str
    detail: Detail
    moment: int  # how many orders had been obeyed
    run: int
    call: Call | None
    text: str
    facts: dict[str, object] = field(default_factory=dict)

    def as_json(self) -> dict[str, object]:
        return {
            "event": self.kind,
            "run": self.run,
            "train": self.call and self.call.train,
            "station": self.call and self.call.station,
            **self.facts,
            "orders": self.moment,
            "text": self.text,
            "detail": self.detail.name.lower(),
        }


class Narrator:
    """Run a machine with its `trigger_set`, and give it each pause."""

    def __init__(self, view: RailwayView, machine: Machine) -> None:
        self._view, self._machine, self._names = view, machine, view.names
        self._handlers: dict[str, Callable[[], Event | None]] = {
            Label.RUN_BEGUN: self._run_begun,
            Label.FROM_THE_TOP: self._from_the_top,
            Label.EXAMINE: self._examine,
            Label.UNMARKED: self._unmarked,
            Label.PRE_TRAIN_FOUND: self._pre_train_found,
            Label.MUST_WAIT: self._must_wait,
            Label.PRE_TRAIN_ARRIVED: self._pre_train_arrived,
            Label.PROVISIONAL: self._provisional,
            Label.WAIT_UNTIL: self._wait_until,
            Label.DEPARTURE_KNOWN: self._departure_known,
            Label.NEXT_ARRIVAL: self._next_arrival,
            Label.ARRIVAL_KNOWN: self._arrival_known,
            Label.MARKED: self._marked,
            Label.ALL_MARKED: self._all_marked,
        }
        branches = (
            Label.HELD_FOR_STOP,
            Label.CROSSING,
            Label.CONNECTION_LOST,
            Label.HELD_FOR_PRE_TRAIN,
            Label.LISTED,
            Label.FIXED,
        )
        labels = [*map(Label, self._handlers), *branches]
        rules = Variable.COMPULSORY_STOP, Variable.CHANGING_TIME, Variable.MAXIMUM_STOP
        view.program.require([*labels, *rules], "to narrate it")
        self.trigger_set = TriggerSet(view.program.breakpoints(labels))
        self._passed: set[str] = set()  # the labels that this call has come to
        self._following = False

    def events(self, pause: Pause) -> list[Event]:
        labels = [hit.trigger.name for hit in pause.hits]
        self._passed = set() if Label.UNMARKED in labels else self._passed.union(labels)
        # One who joins in the middle of a call cannot know which way it has come.
        self._following |= Label.UNMARKED in labels
        labels = [each for each in labels if self._following or each not in _NEED_THE_WAY]
        handlers = (self._handlers[label] for label in labels if label in self._handlers)
        return [event for handler in handlers if (event := handler())]

    # The Train Searching Routine

    def _run_begun(self) -> Event:
        text = f"Run {self._view.run(self._machine)} begins. Every marker is cleared."
        return self._event("run_begun", Detail.CALLS, text, about_a_call=False)

    def _from_the_top(self) -> Event:
        text = "The search starts from the top of the table."
        return self._event("from_the_top", Detail.WORDS, text, about_a_call=False)

    def _examine(self) -> Event:
        address = self._address(2)
        entry, name = self._view.entry(self._machine, address), f"Word {drum_name(address)}"
        if entry:
            state = "is marked" if entry.marked else "has no marker"
            text = f"{name} is {self._at_station()}. It {state}."
        else:
            text = f"{name} is zero: the end of a train."
        return self._event("examined", Detail.WORDS, text, bool(entry), address=address)

    def _unmarked(self) -> Event:
        call = self._call()
        if call.waits:
            kind = "crossing" if call.crossing else "meeting"
            rest = f"Its pre-train is {self._names.train(call.pre_train)} ({kind})."
        else:
            rest = "It ends there." if call.departure is None else "It has no pre-train."
        return self._event("unmarked", Detail.RULES, f"No marker on {self._at_station()}. {rest}")

    def _pre_train_found(self) -> Event:
        address = self._address(3)
        before = self._view.word(self._machine, address - 1)
        state = "is marked" if before < 0 else "has no marker" if before else "is zero"
        text = f"The pre-train's call is word {drum_name(address)}. The word before it {state}."
        return self._event("pre_train_found", Detail.WORDS, text, pre_train=self._call(3).train)

    def _must_wait(self) -> Event:
        call, pre_train = self._call(), self._call(6).train
        train, other = self._names.train(call.train), self._names.train(pre_train)
        text = (
            f"{capital(train)} cannot leave {self._names.station(call.station)}: {other} has not"
            f" arrived there yet. {capital(other)} becomes the main train."
        )
        return self._event("switched", Detail.CALLS, text, pre_train=pre_train)

    def _pre_train_arrived(self) -> Event | None:
        if not self._machine.register(3):
            return None
        other, arrival = self._call(3), self._arrival(3)
        how = (
            "starts there, and counts as arriving"
            if other.arrival is None
            else "has arrived there,"
        )
        text = f"{capital(self._names.train(other.train))} {how} at {clock(arrival)}."
        return self._event(
            "pre_train_arrived", Detail.RULES, text, pre_train=other.train, time=arrival
        )

    def _all_marked(self) -> Event:
        text = f"Every call is marked, so run {self._view.run(self._machine)} is over."
        return self._event("run_over", Detail.CALLS, text, about_a_call=False)

    # The Departure Time Routine

    def _provisional(self) -> Event:
        # X1 is the schedule less the end of the compulsory stop.
        spare, arrival, scheduled, provisional = map(self._machine.register, (1, 5, 6, 7))
        which = "fictitious arrival" if self._call().arrival is None else "arrival"
        stop = f"{which} {clock(arrival)} plus c={self._value(Variable.COMPULSORY_STOP)}"
        text = f"Compulsory stop: {stop} is {clock(scheduled - spare)}; due out {clock(scheduled)}."
        return self._event("provisional", Detail.RULES, text, time=provisional)

    def _wait_until(self) -> Event:
        time, theirs = self._machine.register(1), clock(self._arrival(3))
        changed = f"its arrival {theirs} plus w={self._value(Variable.CHANGING_TIME)}"
        longest = f"arrival {clock(self._arrival(2))} plus m={self._value(Variable.MAXIMUM_STOP)}"
        if Label.CROSSING in self._passed:
            text = f"Crossing train: the line is clear at {clock(time)}."
        elif Label.CONNECTION_LOST in self._passed:
            text = f"Meeting train: {changed} is too late."
            text += f" The maximum stop ends first: {longest} is {clock(time)}."
        else:
            text = f"Meeting train: {changed} is {clock(time)}, within the maximum stop."
        kind = "crossing" if Label.CROSSING in self._passed else "meeting"
        return self._event(kind, Detail.RULES, text, pre_train=self._call(3).train, time=time)

    def _departure_known(self) -> Event:
        scheduled, time = self._machine.register(6), self._machine.register(7)
        if Label.HELD_FOR_PRE_TRAIN not in self._passed:
            rule = "compulsory stop" if Label.HELD_FOR_STOP in self._passed else "schedule"
        elif Label.CONNECTION_LOST in self._passed:
            rule = "maximum stop"
        else:
            rule = "crossing train" if Label.CROSSING in self._passed else "meeting train"
        late = f"{counted(time - scheduled, 'minute')} late" if time != scheduled else "on time"
        train = capital(self._names.train(self._call().train))
        text = f"{train} leaves at {clock(time)}, {late}: the {rule} decides."
        return self._event("departure", Detail.RULES, text, time=time, rule=rule)

    def _next_arrival(self) -> Event:
        delay, following = self._machine.register(6), self._call(2, 1)
        source = next(
            (each for each in (Label.LISTED, Label.FIXED) if each in self._passed), "random"
        )
        station = self._names.station(following.station)
        text = f"The {source} delay on the way to {station} is {counted(delay, 'minute')}."
        return self._event(
            "delay", Detail.RULES, text, call=following, minutes=delay, source=source
        )

    def _arrival_known(self) -> Event:
        (time, late, delay), following = map(self._machine.register, (1, 3, 6)), self._call(2, 1)
        due = clock(following.arrival)
        text = f"Arrival there: due {due}, plus {late} late, plus {delay} delay, is {clock(time)}."
        return self._event("arrival", Detail.RULES, text, call=following, time=time)

    def _marked(self) -> Event:
        entry = self._view.entry(self._machine, self._address(2))
        arrival, departure = (entry.arrival, entry.departure) if entry else (None, None)
        times = {"in": arrival, "out": departure}
        known = [f"{way} {clock(time)}" for way, time in times.items() if time is not None]
        text = f"Marked: {', '.join([self._at_station(), *known])}."
        return self._event("marked", Detail.CALLS, text, arrival=arrival, departure=departure)

    # Reading the machine

    def _address(self, x: int) -> int:
        return modifier(self._machine.register(x))

    def _call(self, x: int = 2, after: int = 0) -> Call:
        """The call that an accumulator points to: X2 for the main train, X3 for the pre-train."""
        return self._view.call(self._view.word(self._machine, self._address(x) + after))

    def _arrival(self, x: int) -> int:
        return self._view.actual(self._machine, self._address(x))[0]

    def _value(self, name: Variable) -> int:
        return self._view.variable(self._machine, name)

    def _at_station(self) -> str:
        call = self._call()
        return f"{self._names.train(call.train)} at {self._names.station(call.station)}"

    def _event(
        self,
        kind: str,
        detail: Detail,
        text: str,
        about_a_call: bool = True,
        call: Call | None = None,
        **facts: object,
    ) -> Event:
        call = (call or self._call()) if about_a_call else None
        return Event(
            kind, detail, self._machine.orders, self._view.run(self._machine), call, text, facts
        )
