"""The boxes of the two flowcharts, and the labels in the program at which each begins."""

from __future__ import annotations

from dataclasses import dataclass

from pegasus.computer.assembler.program import SourceLine, order_at
from pegasus.computer.machine.words import STOP
from pegasus.reconstruction.contract import Label
from pegasus.reconstruction.program import RailwayProgram


@dataclass(frozen=True)
class FlowchartBox:
    label: Label  # where a step by box stops
    text: str
    also: tuple[Label, ...] = ()  # other labels whose orders belong to it


TRAIN_SEARCHING = (
    FlowchartBox(Label.FROM_THE_TOP, "Go to the top of the table", (Label.TRAIN_SEARCH,)),
    FlowchartBox(Label.EXAMINE, "Is this word marked?", (Label.AT_NEXT_CALL,)),
    FlowchartBox(Label.PASS_OVER, "Take the next word"),
    FlowchartBox(Label.UNMARKED, "Has the call a pre-train?"),
    FlowchartBox(Label.SEEK_PRE_TRAIN, "Find the pre-train at this station"),
    FlowchartBox(Label.PRE_TRAIN_FOUND, "Has the pre-train arrived?", (Label.STARTS_HERE,)),
    FlowchartBox(Label.MUST_WAIT, "The pre-train becomes the main train"),
    FlowchartBox(Label.PRE_TRAIN_ARRIVED, "Work out the departure", (Label.NO_PRE_TRAIN,)),
    FlowchartBox(Label.ALL_MARKED, "All are marked: the run is over"),
)
DEPARTURE_TIME = (
    FlowchartBox(Label.DEPARTURE_TIME, "Does the train leave?"),
    FlowchartBox(Label.COMPULSORY, "Later of schedule and arrival + c"),
    FlowchartBox(Label.PROVISIONAL, "Which kind of pre-train?"),
    FlowchartBox(Label.CROSSING, "Take the crossing train's arrival"),
    FlowchartBox(Label.MEETING, "Take its arrival + w, or ours + m if sooner"),
    FlowchartBox(Label.WAIT_UNTIL, "Leave no sooner than that"),
    FlowchartBox(Label.DEPARTURE_KNOWN, "Store the departure"),
    FlowchartBox(Label.DEPARTURE_EXIT, "Is there a next station?"),
    FlowchartBox(Label.RUNNING_DELAY, "Take a running delay", (Label.RANDOM_DELAY,)),
    FlowchartBox(Label.NEXT_ARRIVAL, "Store the next arrival"),
    FlowchartBox(Label.SET_MARKER, "Set the marker"),
)
BOXES = TRAIN_SEARCHING + DEPARTURE_TIME
LABELS = [label for box in BOXES for label in (box.label, *box.also)]


def boxes_by_order(program: RailwayProgram) -> dict[SourceLine | None, FlowchartBox]:
    """The box of each order, by its line: that of the last such label in its routine."""
    program.require(LABELS, "for the flowcharts")
    starts = {program.location(label): box for box in BOXES for label in (box.label, *box.also)}
    boxes: dict[SourceLine | None, FlowchartBox] = {}
    box, section = None, None
    for line, at in program.lines.items():
        if at:
            box = starts.get(at, box if at.section == section else None)
            section, order = at.section, order_at(program, at)
            if order and order.f == STOP:  # an error stop is in none
                box = None
            if order and box:
                boxes[line] = box
    return boxes
