"""Check each sentence of the narration against the machine.

`FactChecker` takes only the text of each event. It decodes the drum for itself, and shares no code
with the narrator. A sentence that it does not know fails too.
"""

import re
from collections import namedtuple
from itertools import count, takewhile

from pegasus.reconstruction.program import railway_program

TABLE, ACTUAL, NO_TIME = 1032, 1000, 2047
Word = namedtuple("Word", "marked train station due_in due_out pre_train crossing arrived left")
PARTS = {
    "TIME": r"(-\d+ minutes|\d+\.\d\d[+-]?)",
    "NUMBER": r"(-?[\d,]+)",
    "VALUE": r"(-?\d+(?: \(. is -?\d+, but -?\d+ on the drum\))?)",
    "CALL": r"train (\d+) at station (\d+)",
    "ADDRESS": r"(B\d+\.\d)",
    "DIFFERS": r"(?: The program has (-\d+ minutes|\d+\.\d\d[+-]?): its rule differs from the"
    r" paper's\.)?",
}
SENTENCES = []


def says(pattern):
    for name, part in PARTS.items():
        pattern = pattern.replace(name, part)
    return lambda check: SENTENCES.append((re.compile(pattern), check))


def figure(text):
    """A time as minutes, a drum address or a number as an integer, and anything else as it is."""
    if time := re.fullmatch(r"(\d+)\.(\d\d)([+-]?)", text or ""):
        return 60 * int(time[1]) + int(time[2]) + {"": 0, "+": 1440, "-": -1440}[time[3]]
    if address := re.fullmatch(r"B(\d+)\.(\d)", text or ""):
        return 8 * int(address[1]) + int(address[2])
    number = re.fullmatch(r"(-?[\d,]+)( minutes)?", text or "")
    return int(number[1].replace(",", "")) if number else text


class FactChecker:
    def __init__(self, emulation):
        self.machine, self.drawn = emulation.machine, None
        self.promised = {}  # what the text has said of things that are yet to be seen

    def check(self, text):
        for pattern, check in SENTENCES:
            if match := pattern.fullmatch(text):
                return check(self, *map(figure, match.groups()))
        raise LookupError(f"an unknown sentence: {text}")

    def raw(self, address):
        return self.machine.state.drum[address]

    def random_number(self):
        return self.raw(railway_program().labels["random_number"].drum_address)

    def word(self, address):
        word, actual = self.raw(address), self.raw(address + ACTUAL)
        assert word
        fields = ((33, 31), (28, 31), (17, 2047), (6, 2047), (1, 31), (0, 1))
        values = (word >> shift & mask for shift, mask in fields)
        arrived = actual >> 17 if self.raw(address - 1) <= 0 else None
        return Word(word < 0, *values, arrived, actual & 2047)

    def table(self):
        addresses = takewhile(lambda at: self.raw(at) or self.raw(at + 1), count(TABLE))
        return {at: self.word(at) for at in addresses if self.raw(at)}

    @property
    def at(self):
        return self.machine.register(2) >> 25 & 8191

    @property
    def main(self):
        return self.word(self.at)

    @property
    def other(self):
        wanted = self.main.pre_train, self.main.station
        found = [word for word in self.table().values() if word[1:3] == wanted]
        assert found
        return found[0]

    def parameter(self, name, stated=None):
        """The computing store's value. If the drum's is another, the text must give both."""
        at = railway_program().labels[name]
        held, given = self.machine.register(at.address), self.raw(at.drum_address)
        if stated is not None:
            figures = [int(each) for each in re.findall(r"-?\d+", str(stated))]
            assert figures == ([held] if held == given else [held, held, given])
        return held

    def plus(self, word, name, arrival=None, stated=None):
        assert word.arrived is not None
        assert arrival in (None, word.arrived)
        return word.arrived + self.parameter(name, stated)

    def answer(self, x, expected, own):
        """The program's own time is given if, and only if, it is not the paper's."""
        held = self.machine.register(x)
        assert own == (None if held == expected else held)

    @says(r"Run \d+ begins\. (?:Every marker is cleared|It has NUMBER markers? to clear)\.")
    def _(self, markers):
        assert sum(word.marked for word in self.table().values()) == (markers or 0)

    @says(r"(?:Every call is marked, so|With NUMBER calls? unmarked,) run \d+ is over\.")
    def _(self, calls):
        assert sum(not word.marked for word in self.table().values()) == (calls or 0)

    @says(
        r"The search (?:starts from|goes back to) the top of the table"
        r"(?:, with NUMBER marked words? to pass over)?\."
    )
    def _(self, words):
        markers = [word.marked for word in self.table().values()]
        assert [*markers, False].index(False) == (words or 0)
        self.promised["address"] = TABLE

    @says(r"Word ADDRESS is (?:CALL\. It (is marked|has no marker)|(zero.*|outside the table))\.")
    def _(self, address, train, station, marker, other):
        assert address == self.at == self.promised.pop("address", address)
        assert train == self.promised.pop("train", train)
        assert (other == "outside the table") == (address not in range(TABLE, TABLE + ACTUAL))
        if marker:
            assert self.main[:3] == (marker == "is marked", train, station)
        elif other.startswith("zero"):
            assert not self.raw(address)
            assert other == "zero" or self.raw(address - 1)

    @says(r"No marker on CALL\. (?:Its pre-train is train (\d+) \((\w+)\)|It (ends|has no).*)\.")
    def _(self, train, station, pre_train, kind, rest):
        main, self.promised, self.drawn = self.main, {}, self.random_number()
        assert main[:3] == (False, train, station)
        assert (rest == "ends") == (main.due_out == NO_TIME)
        assert rest == "ends" or main.pre_train == (pre_train or 0)
        assert kind in (None, ("meeting", "crossing")[main.crossing])

    @says(r"The pre-train's call is word ADDRESS\. The word before it (.*)\.")
    def _(self, address, state):
        assert self.word(address) == self.other
        before = self.raw(address - 1)
        assert {"is marked": before < 0, "has no marker": before > 0, "is zero": not before}[state]

    @says(
        r"Train (\d+) cannot leave station (\d+): train (\d+) has not arrived there yet\."
        r" Train \3 becomes the main train\."
    )
    def _(self, train, station, pre_train):
        assert (train, station, pre_train) == (*self.main[1:3], self.main.pre_train)
        assert self.other.arrived is None
        self.promised["train"] = pre_train

    @says(r"Train (\d+) (has arrived there,|starts there, and counts as arriving) at TIME\.")
    def _(self, train, how, time):
        assert (train, time) == (self.other.train, self.other.arrived)
        assert how.startswith("starts") == (self.other.due_in == NO_TIME)

    @says(
        r"Compulsory stop: (fictitious )?arrival TIME plus c=VALUE is TIME; due out TIME\.DIFFERS"
    )
    def _(self, fictitious, arrival, c, total, due, own):
        assert bool(fictitious) == (self.main.due_in == NO_TIME)
        assert total == self.plus(self.main, "compulsory_stop", arrival, c)
        assert due == self.main.due_out != NO_TIME
        self.answer(7, max(total, due), own)

    @says(r"Crossing train: the line is clear at TIME\.DIFFERS")
    def _(self, time, own):
        assert self.main.crossing
        assert time == self.other.arrived
        self.answer(1, time, own)

    def meeting(self, theirs, w, ours, m, own):
        assert not self.main.crossing
        ready = self.plus(self.other, "changing_time", theirs, w)
        limit = self.plus(self.main, "maximum_stop", ours, m)
        self.answer(1, min(ready, limit), own)
        return ready, limit

    @says(
        r"Meeting train: its arrival TIME plus w=VALUE is TIME,"
        r" within the maximum stop( \(.*\))?\.DIFFERS"
    )
    def _(self, theirs, w, total, note, own):
        m = f"{self.parameter('maximum_stop')}{note or ''}"
        ready, limit = self.meeting(theirs, w, None, m, own)
        assert total == ready <= limit

    @says(
        r"Meeting train: its arrival TIME plus w=VALUE is too late\."
        r" The maximum stop ends first: arrival TIME plus m=VALUE is TIME\.DIFFERS"
    )
    def _(self, theirs, w, ours, m, total, own):
        ready, limit = self.meeting(theirs, w, ours, m, own)
        assert total == limit < ready
        self.promised["before"] = ready

    @says(
        r"Meeting train: its arrival TIME plus w=VALUE is TIME, and arrival TIME plus m=VALUE is"
        r" TIME\.(?: The train stands until TIME, so the connection is kept\.)?DIFFERS"
    )
    def _(self, theirs, w, ready, ours, m, limit, until, own):
        assert (ready, limit) == self.meeting(theirs, w, ours, m, own)
        if until is not None:
            assert ready <= until
            self.promised["out", self.at] = until

    @says(
        r"Train (\d+) (leaves|would leave) at TIME, (?:on time|(\d[\d,]*) minutes? (late|early)):"
        r" the (?:(.*) decides|program's rule differs from the paper's, which gives TIME)\."
    )
    def _(self, train, verb, time, minutes, way, rule, papers):
        main = self.main
        assert train == main.train
        assert time == main.due_out + (minutes or 0) * (-1 if way == "early" else 1)
        if verb == "leaves":
            assert time == self.promised.setdefault(("out", self.at), time)
        else:
            assert time == self.machine.register(7)
        assert time < self.promised.pop("before", time + 1)
        rules = {"schedule": main.due_out, "compulsory stop": self.plus(main, "compulsory_stop")}
        if main.pre_train and main.crossing:
            assert self.other.arrived is not None
            rules["crossing train"] = self.other.arrived
        elif main.pre_train:
            ready, limit = self.plus(self.other, "changing_time"), self.plus(main, "maximum_stop")
            rules["meeting train" if ready <= limit else "maximum stop"] = min(ready, limit)
        if rule:
            assert time == rules.get(rule) == max(rules.values())
        else:
            assert time != papers == max(rules.values())

    @says(r"The (\w+) delay on the way to station (\d+) is NUMBER minutes?\.")
    def _(self, source, station, minutes):
        assert (station, minutes) == (self.word(self.at + 1).station, self.machine.register(6))
        if source == "fixed":
            assert minutes == self.parameter("fixed_delay")
        elif source == "listed":
            assert minutes == self.raw(self.at + 1 + ACTUAL)
        elif source == "random":
            assert self.random_number() != self.drawn
        assert self.main.left == self.promised.pop(("out", self.at), self.main.left)
        self.promised["delay"] = minutes

    @says(r"Arrival there: due TIME, plus NUMBER late, plus NUMBER delay, is TIME\.DIFFERS")
    def _(self, due, late, delay, total, own):
        assert due + late + delay == total != own
        assert (due, late) == (self.word(self.at + 1).due_in, self.main.left - self.main.due_out)
        assert delay == self.promised.pop("delay", delay)
        self.promised["in", self.at + 1] = total if own is None else own

    @says(r"Marked: CALL(?:, in TIME)?(?:, out TIME)?\.")
    def _(self, train, station, arrival, departure):
        assert self.main[:3] == (True, train, station)
        assert arrival in (None, self.main.arrived)
        assert departure in (None, self.main.left)
        assert departure == self.promised.pop(("out", self.at), departure)
        if ("in", self.at + 1) in self.promised:
            assert self.promised.pop(("in", self.at + 1)) == self.word(self.at + 1).arrived

    @says(r"The program comes to \w+, but (.*)\.")
    def _(self, reason):
        self.promised = {}
        if not (about := re.fullmatch(r"train (\d+) at station (\d+) (.*)", reason)):
            return
        key = int(about[1]), int(about[2])
        word = self.main if self.main[1:3] == key else self.other
        assert word[1:3] == key
        assert {
            "is marked": word.marked,
            "has no marker": not word.marked,
            "has already arrived": word.arrived is not None,
            "has not arrived": word.arrived is None,
            "is not due to leave": word.due_out == NO_TIME,
        }[about[3]]
