"""Where the search has got to. Whatever shows the main train or the call in hand asks here."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

from pegasus.computer.machine import Machine
from pegasus.railway.timetable import Call, Timetable
from pegasus.reconstruction.contract import Label
from pegasus.reconstruction.flowchart import FlowchartBox
from pegasus.reconstruction.view import RailwayView, TableEntry
from pegasus.wording import capital

_LOOKING = (Label.EXAMINE, Label.PASS_OVER)  # the boxes that look for a word with no marker


@dataclass(frozen=True)
class SearchState:
    """The table and the search at one moment. A row is a position in the table."""

    run: int
    table: tuple[TableEntry, ...]
    box: FlowchartBox | None
    row: int | None = None  # of the call in hand, or of the word that is being passed over
    main: int | None = None  # the main train
    passing: bool = False  # over a marked word, or the zero word that ends a train
    waits: tuple[Call, ...] = ()  # the calls left waiting, the latest last

    @property
    def waiting_rows(self) -> list[int]:
        return [row for row, e in enumerate(self.table) if not e.marked and e.call in self.waits]

    def summary(self, names: Timetable) -> str:
        """Return a sentence that names the main train, or says why there is none."""
        if self.main is None:
            return "The search is passing over marked words." if self.passing else ""
        if self.box and self.box.label is Label.MUST_WAIT:
            return f"{capital(names.train(self.main))} becomes the main train."
        passing = " The search is passing over its marked words." if self.passing else ""
        return f"The main train is {names.train(self.main)}.{passing}"

    def looking_at(self, names: Timetable) -> str:
        """Return a sentence about the word in hand, while the search looks for an unmarked one."""
        if not self.box or self.box.label not in _LOOKING:
            return ""
        if self.row is None:
            return "The search comes to the zero word after a train." if self.passing else ""
        call = self.table[self.row].call
        word = f"{names.train(call.train)} at {names.station(call.station)}"
        return f"The search {'passes over' if self.passing else 'comes to'} {word}."


def search_state(view: RailwayView, machine: Machine, waits: Sequence[Call]) -> SearchState:
    """Read the search from the machine. Only its history has the `waits`."""
    table, box, entry = tuple(view.entries(machine)), view.box(machine), view.in_hand(machine)
    state = SearchState(view.run(machine), table, box, waits=tuple(waits))
    label, awaited = box and box.label, waits[-1].pre_train if waits else None
    if label is Label.MUST_WAIT and entry and entry.call.train != awaited:
        # The change is told as this box is entered, an order before X2 follows it.
        told = entry.call in waits[-1:]
        entry = next((each for each in table if told and each.call.train == awaited), None)
    if entry is None or entry not in table:
        after_train = any(each.address + 1 == view.pointer(machine) for each in table)
        return replace(state, passing=label in _LOOKING and after_train)
    passing = entry.marked and label in _LOOKING
    is_main = not passing or entry.call.train == awaited
    main = entry.call.train if is_main else None
    return replace(state, row=table.index(entry), main=main, passing=passing)
