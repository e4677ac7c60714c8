"""The boxes of the two flowcharts, and the labels in the program at which each begins."""

from __future__ import annotations

from dataclasses import dataclass

from pegasus.assembler import Program
from pegasus.assembler.program import word_at
from pegasus.machine.words import STOP, split_pair


@dataclass(frozen=True)
class Box:
    label: str  # where a step by box stops
    text: str
    also: tuple[str, ...] = ()  # other labels whose orders belong to it


TRAIN_SEARCHING = (
    Box("from_the_top", "Go to the top of the table", ("train_search",)),
    Box("examine", "Is this word marked?", ("at_next_call",)),
    Box("pass_over", "Take the next word"),
    Box("unmarked", "Has the call a pre-train?"),
    Box("seek_pre_train", "Find the pre-train at this station"),
    Box("pre_train_found", "Has the pre-train arrived?", ("starts_here",)),
    Box("must_wait", "The pre-train becomes the main train"),
    Box("pre_train_arrived", "Work out the departure", ("no_pre_train",)),
    Box("all_marked", "All are marked: the run is over"),
)
DEPARTURE_TIME = (
    Box("departure_time", "Does the train leave?"),
    Box("compulsory", "Later of schedule and arrival + c"),
    Box("provisional", "Which kind of pre-train?"),
    Box("crossing", "Take the crossing train's arrival"),
    Box("meeting", "Take its arrival + w, or ours + m if sooner"),
    Box("wait_until", "Leave no sooner than that"),
    Box("departure_known", "Store the departure"),
    Box("departure_exit", "Is there a next station?"),
    Box("running_delay", "Take a running delay", ("random_delay",)),
    Box("next_arrival", "Store the next arrival"),
    Box("set_marker", "Set the marker"),
)
BOXES = TRAIN_SEARCHING + DEPARTURE_TIME


def boxes_by_order(program: Program) -> dict[tuple[int | None, int | None], Box]:
    """The box of each order, by drum word and half: that of the last such label in its routine."""
    starts = {
        program.labels[label]: box
        for box in BOXES
        for label in (box.label, *box.also)
        if label in program.labels
    }
    boxes: dict[tuple[int | None, int | None], Box] = {}
    box, section = None, None
    for at in filter(None, program.lines.values()):
        box = starts.get(at, box if at.section == section else None)
        section = at.section
        word = word_at(program, at.drum_address)
        if at.half is not None and split_pair(word)[at.half].f == STOP:  # an error stop is in none
            box = None
        if box:
            boxes[at.drum_address, at.half] = box
    return boxes
