"""A run in the paper's terms, with an event as the machine comes to each label.

The program may have been changed, so coming to a label proves nothing. Each statement is checked
against the drum and the parameters. An accumulator holds only the program's answer.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from enum import IntEnum
from itertools import takewhile
from operator import attrgetter

from pegasus.computer.debugger.breakpoints import Pause, TriggerSet
from pegasus.computer.debugger.symbols import place_of
from pegasus.computer.machine import Machine
from pegasus.computer.machine.addresses import drum_name
from pegasus.computer.machine.words import modifier
from pegasus.railway.timetable import Call, clock
from pegasus.reconstruction.contract import Label, Variable
from pegasus.reconstruction.view import RailwayView, TableEntry
from pegasus.wording import capital, counted

LOOK_AHEAD = 200  # orders. Our own program needs fewer than 20.
_LETTERS = {Variable.COMPULSORY_STOP: "c", Variable.CHANGING_TIME: "w", Variable.MAXIMUM_STOP: "m"}
_DELAY_SOURCES = {Label.LISTED: "listed", Label.FIXED: "fixed", Label.RANDOM_DELAY: "random"}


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


class _Unexpected(Exception):
    """The drum contradicts what a label stands for, so the usual sentence cannot be said."""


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
        labels = [*map(Label, self._handlers), *_DELAY_SOURCES]
        ahead = Label.DEPARTURE_EXIT, Label.SET_MARKER
        view.program.require([*labels, *ahead, *_LETTERS, Variable.FIXED_DELAY], "to narrate it")
        self.trigger_set = TriggerSet(view.program.breakpoints(labels))
        self._source: str | None = None  # of this call's running delay, once it has been seen
        self._delay: int | None = None

    def events(self, pause: Pause) -> list[Event]:
        events = []
        for label in (Label(hit.trigger.name) for hit in pause.hits):
            self._source = _DELAY_SOURCES.get(label, self._source)
            try:
                if label in self._handlers and (event := self._handlers[label]()):
                    events.append(event)
            except _Unexpected as reason:
                text = f"The program comes to {label}, but {reason}."
                events.append(self._event("unexpected", Detail.CALLS, text, None))
        return events

    # The Train Searching Routine

    def _run_begun(self) -> Event:
        left = sum(entry.marked for entry in self._view.entries(self._machine))
        state = f"It has {counted(left, 'marker')} to clear" if left else "Every marker is cleared"
        text = f"Run {self._view.run(self._machine)} begins. {state}."
        return self._event("run_begun", Detail.CALLS, text, None)

    def _from_the_top(self) -> Event:
        ahead = self._ahead(Label.EXAMINE)
        if not ahead or self._view.pointer(ahead) != self._view.table.start:
            raise _Unexpected("the search does not go to the top of the table")
        done = len(list(takewhile(attrgetter("marked"), self._view.entries(self._machine))))
        text = "The search starts from the top of the table."
        if done:
            words = counted(done, "marked word")
            text = f"The search goes back to the top of the table, with {words} to pass over."
        return self._event("from_the_top", Detail.WORDS, text, None)

    def _examine(self) -> Event:
        address = self._view.pointer(self._machine)
        if entry := self._entry(address):
            marker = "is marked" if entry.marked else "has no marker"
            state = f"{self._describe(entry)}. It {marker}"
        elif address in self._view.table:
            state = "zero: the end of a train" if self._entry(address - 1) else "zero"
        else:
            state = "outside the table"
        text = f"Word {drum_name(address)} is {state}."
        return self._event("examined", Detail.WORDS, text, entry, address=address)

    def _unmarked(self) -> Event:
        self._source = self._delay = None
        main = self._main()
        if main.marked:
            raise _Unexpected(f"{self._describe(main)} is marked")
        if main.call.waits:
            rest = f"Its pre-train is {self._names.train(main.call.pre_train)} ({main.call.kind})."
        else:
            rest = "It ends there." if main.call.departure is None else "It has no pre-train."
        text = f"No marker on {self._describe(main)}. {rest}"
        return self._event("unmarked", Detail.RULES, text, main)

    def _pre_train_found(self) -> Event:
        main, other, address = self._main(), self._pre_train(), modifier(self._machine.register(3))
        if address != other.address:
            raise _Unexpected(f"word {drum_name(address)} is not the pre-train's call")
        before = self._view.word(self._machine, address - 1)
        state = "is marked" if before < 0 else "has no marker" if before else "is zero"
        text = f"The pre-train's call is word {drum_name(address)}. The word before it {state}."
        return self._event("pre_train_found", Detail.WORDS, text, main, pre_train=other.call.train)

    def _must_wait(self) -> Event:
        main, other, ahead = self._main(), self._pre_train(), self._ahead(Label.EXAMINE)
        train, pre_train = self._names.train(main.call.train), self._names.train(other.call.train)
        if self._has_arrived(other):
            raise _Unexpected(f"{self._describe(other)} has already arrived")
        taken = ahead and self._entry(self._view.pointer(ahead))
        if not taken or taken.call.train != other.call.train:
            raise _Unexpected(f"the search does not turn to {pre_train}")
        text = (
            f"{capital(train)} cannot leave {self._names.station(main.call.station)}: {pre_train}"
            f" has not arrived there yet. {capital(pre_train)} becomes the main train."
        )
        return self._event("switched", Detail.CALLS, text, main, pre_train=other.call.train)

    def _pre_train_arrived(self) -> Event | None:
        if not self._machine.register(3):
            return None
        main, other = self._main(), self._pre_train()
        train, time, starts = other.call.train, self._arrival(other), other.call.arrival is None
        how = "starts there, and counts as arriving" if starts else "has arrived there,"
        text = f"{capital(self._names.train(train))} {how} at {clock(time)}."
        return self._event(
            "pre_train_arrived", Detail.RULES, text, main, pre_train=train, time=time
        )

    def _all_marked(self) -> Event:
        left = sum(not entry.marked for entry in self._view.entries(self._machine))
        state = f"With {counted(left, 'call')} unmarked," if left else "Every call is marked, so"
        text = f"{state} run {self._view.run(self._machine)} is over."
        return self._event("run_over", Detail.CALLS, text, None)

    # The Departure Time Routine

    def _provisional(self) -> Event:
        main, time = self._main(), self._machine.register(7)
        due, (end, stop) = self._due_out(main), self._sum(main, Variable.COMPULSORY_STOP)
        which = "fictitious " if main.call.arrival is None else ""
        text = f"Compulsory stop: {which}{stop} is {clock(end)}; due out {clock(due)}."
        text += _difference(time, max(due, end))
        return self._event("provisional", Detail.RULES, text, main, time=time)

    def _wait_until(self) -> Event:
        main, other, time = self._main(), self._pre_train(), self._machine.register(1)
        kind, (_, until) = main.call.kind, self._wait(main, other)
        ready, changed = self._sum(other, Variable.CHANGING_TIME)
        limit, longest = self._sum(main, Variable.MAXIMUM_STOP)
        if main.call.crossing:
            text = f"the line is clear at {clock(until)}."
        elif ready <= limit:
            note = self._note(Variable.MAXIMUM_STOP)
            text = f"its {changed} is {clock(ready)}, within the maximum stop{note}."
        elif (leaves := self._departure(main)) is not None and leaves < ready:
            text = f"its {changed} is too late."
            text += f" The maximum stop ends first: {longest} is {clock(limit)}."
        else:
            text = f"its {changed} is {clock(ready)}, and {longest} is {clock(limit)}."
            if leaves is not None:
                text += f" The train stands until {clock(leaves)}, so the connection is kept."
        text = f"{capital(kind)} train: {text}{_difference(time, until)}"
        return self._event(kind, Detail.RULES, text, main, pre_train=other.call.train, time=time)

    def _departure_known(self) -> Event:
        main = self._main()
        due, stored = self._due_out(main), self._departure(main)
        time = self._machine.register(7) if stored is None else stored
        rules = {"schedule": due, "compulsory stop": self._sum(main, Variable.COMPULSORY_STOP)[0]}
        if main.call.waits:
            rules.update([self._wait(main, self._pre_train())])
        latest = max(rules, key=rules.__getitem__)  # a tie goes to the first
        rule = latest if time == rules[latest] else None
        late = f"{counted(abs(time - due), 'minute')} {'late' if time > due else 'early'}"
        differs = f"the program's rule differs from the paper's, which gives {clock(rules[latest])}"
        train = self._names.train(main.call.train)
        verb = "would leave" if stored is None else "leaves"
        text = f"{capital(train)} {verb} at {clock(time)}, {late if time != due else 'on time'}:"
        text += f" the {rule} decides." if rule else f" {differs}."
        return self._event("departure", Detail.RULES, text, main, time=time, rule=rule)

    def _next_arrival(self) -> Event:
        following, delay = self._following(), self._machine.register(6)
        fixed = self._view.variable(self._machine, Variable.FIXED_DELAY)
        listed = self._view.word(self._machine, following.address + len(self._view.table))
        given = {"fixed": fixed, "listed": listed, "random": delay, None: None}
        source = self._source if given[self._source] == delay else None
        self._delay, station = delay, self._names.station(following.call.station)
        text = f"{source or 'running'} delay on the way to {station} is {counted(delay, 'minute')}."
        return self._event(
            "delay", Detail.RULES, f"The {text}", following, minutes=delay, source=source
        )

    def _arrival_known(self) -> Event:
        main, following, ahead = self._main(), self._following(), self._ahead(Label.SET_MARKER)
        time = self._view.actual(ahead, main.address + 1)[0] if ahead else self._machine.register(1)
        late = self._view.actual(self._machine, main.address)[1] - self._due_out(main)
        delay = self._machine.register(6) if self._delay is None else self._delay
        total = (due := following.call.arrival or 0) + late + delay
        text = f"Arrival there: due {clock(due)}, plus {late} late, plus {delay} delay,"
        text += f" is {clock(total)}.{_difference(time, total)}"
        return self._event("arrival", Detail.RULES, text, following, time=time)

    def _marked(self) -> Event:
        main = self._main()
        if not main.marked:
            raise _Unexpected(f"{self._describe(main)} has no marker")
        times = {"in": main.arrival, "out": main.departure}
        known = [f"{way} {clock(time)}" for way, time in times.items() if time is not None]
        text = f"Marked: {', '.join([self._describe(main), *known])}."
        return self._event(
            "marked", Detail.CALLS, text, main, arrival=main.arrival, departure=main.departure
        )

    # Reading the machine

    def _entry(self, address: int) -> TableEntry | None:
        return self._view.entry(self._machine, address)

    def _main(self) -> TableEntry:
        if entry := self._entry(self._view.pointer(self._machine)):
            return entry
        raise _Unexpected("X2 points to no call")

    def _following(self) -> TableEntry:
        entry = self._entry(self._main().address + 1)
        if entry and entry.call.arrival is not None:
            return entry
        raise _Unexpected("the train is not due at another station")

    def _pre_train(self) -> TableEntry:
        """Look up the pre-train's call in the table, since X3 may point elsewhere."""
        call = self._main().call
        if call.waits and (entry := self._view.find(self._machine, (call.pre_train, call.station))):
            return entry
        raise _Unexpected("the table has no pre-train for this call")

    def _has_arrived(self, entry: TableEntry) -> bool:
        return self._view.word(self._machine, entry.address - 1) <= 0  # marked, or it starts here

    def _arrival(self, entry: TableEntry) -> int:
        if not self._has_arrived(entry):
            raise _Unexpected(f"{self._describe(entry)} has not arrived")
        return self._view.actual(self._machine, entry.address)[0]

    def _due_out(self, entry: TableEntry) -> int:
        if entry.call.departure is None:
            raise _Unexpected(f"{self._describe(entry)} is not due to leave")
        return entry.call.departure

    def _departure(self, main: TableEntry) -> int | None:
        """Return the departure that the program is about to store, if it gets that far."""
        ahead = self._ahead(Label.DEPARTURE_EXIT)
        return self._view.actual(ahead, main.address)[1] if ahead else None

    def _sum(self, entry: TableEntry, name: Variable) -> tuple[int, str]:
        """Return a call's arrival plus a parameter, and that sum in words."""
        arrival, minutes = self._arrival(entry), self._view.variable(self._machine, name)
        words = f"arrival {clock(arrival)} plus {_LETTERS[name]}={minutes}{self._note(name)}"
        return arrival + minutes, words

    def _note(self, name: Variable) -> str:
        """Return a remark if a parameter has been overwritten in the computing store."""
        held = self._view.variable(self._machine, name)
        given = self._view.program.read(self._machine, name)
        return "" if held == given else f" ({_LETTERS[name]} is {held}, but {given} on the drum)"

    def _wait(self, main: TableEntry, other: TableEntry) -> tuple[str, int]:
        """Return the paper's rule for this pre-train, and the time that it gives."""
        if main.call.crossing:
            return "crossing train", self._arrival(other)
        ready, _ = self._sum(other, Variable.CHANGING_TIME)
        limit, _ = self._sum(main, Variable.MAXIMUM_STOP)
        return ("meeting train", ready) if ready <= limit else ("maximum stop", limit)

    def _ahead(self, label: Label) -> Machine | None:
        """Return a copy of the machine run on to a label, or None if it does not soon get there."""
        ahead, place = Machine(), place_of(self._view.program.location(label))
        ahead.state = replace(self._machine.state, punched=bytearray()).copy()  # that may be long
        for _ in range(LOOK_AHEAD):
            if ahead.place == place:
                return ahead
            if ahead.step():
                break
        return None

    def _describe(self, entry: TableEntry) -> str:
        return f"{self._names.train(entry.call.train)} at {self._names.station(entry.call.station)}"

    def _event(
        self, kind: str, detail: Detail, text: str, about: TableEntry | None, **facts: object
    ) -> Event:
        run, call = self._view.run(self._machine), about.call if about else None
        return Event(kind, detail, self._machine.orders, run, call, text, facts)


def _difference(found: int, expected: int) -> str:
    """Return a sentence with the program's own time, if that is not the paper's."""
    text = f" The program has {clock(found)}: its rule differs from the paper's."
    return "" if found == expected else text
