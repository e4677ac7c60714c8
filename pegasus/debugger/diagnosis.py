"""From a difference to its cause: the job is replayed, and each step is held against the model."""

from __future__ import annotations

from dataclasses import dataclass, replace
from itertools import islice

from pegasus.debugger.audit import NAMES, Audit
from pegasus.debugger.lookout import Lookout, Watchpoint, Write
from pegasus.debugger.railway_view import TABLES, RailwayView, actual_times, as_call
from pegasus.debugger.replay import Moment, Replay
from pegasus.debugger.routines import COUNTING, PRINTING, STEPS
from pegasus.debugger.steps import Cause
from pegasus.debugger.symbols import at_labels
from pegasus.machine.addresses import DRUM
from pegasus.railway.comparison import Difference
from pegasus.railway.emulation import table_addresses
from pegasus.railway.job import Job
from pegasus.railway.model import Model, running_delays
from pegasus.railway.results import CELLS
from pegasus.railway.rig import Rig
from pegasus.railway.timetable import clock
from pegasus.railway.watchdog import Watchdog


@dataclass(frozen=True)
class Diagnosis:
    difference: Difference
    rule: str | None = None  # by which the model has its value
    stored: Moment | None = None  # the order that stored the emulator's
    cause: Cause | None = None
    lacking: tuple[str, ...] = ()  # names in the program, without which there is no search


def diagnose(job: Job, rig: Rig, difference: Difference, engine: str = "interpreter") -> Diagnosis:
    """A program that has lost the labels of its steps gets only the difference and the rule."""
    if not job.print_timetables:  # the timetables would say in which run it begins, and where
        shown = replace(job, print_timetables=True)
        earlier = rig.difference(shown, Replay(shown, rig, engine).operator)
        if earlier and earlier.call and earlier.run:
            diagnosis = _diagnose(job, rig, earlier, engine)
            if diagnosis.cause:
                return diagnosis
    return _diagnose(job, rig, difference, engine)


def _diagnose(job: Job, rig: Rig, difference: Difference, engine: str) -> Diagnosis:
    program, rule = rig.program, _rule(job, difference)
    view = RailwayView.of(program, job.timetable)
    steps = {each.name for each in at_labels(program, STEPS)}
    lacking = sorted((NAMES - set(program.labels)) | (set(STEPS) - steps))
    lacking += [name.upper() for name in TABLES if program.constants.get(name, -1) not in DRUM]
    if lacking or not view:
        return Diagnosis(difference, rule, lacking=tuple(lacking))

    last = difference.run or job.runs
    # The run before may have ended wrongly. And a histogram may have been spoilt in any run.
    cause = Audit(Replay(job, rig, engine), view).first_wrong_step(last - 1, last)
    if not cause and not difference.run and last > 2:
        cause = Audit(Replay(job, rig, engine), view).first_wrong_step(1, last)

    routine = cause.routine if cause else None
    if routine is PRINTING:  # what was stored is right, and no rule was broken
        return Diagnosis(difference, cause=cause)
    run = cause.run if cause and routine is COUNTING and not difference.run else difference.run
    stored = _stored(Replay(job, rig, engine), view, difference, run) if run else None
    return Diagnosis(difference, rule, stored, cause)


def _rule(job: Job, difference: Difference) -> str | None:
    run, position, field = difference.run, difference.position, difference.field
    if field == "cells":
        return "a lateness goes in cell (lateness + 3) / 4, or else the last"
    if not run or position is None or field not in ("arrival", "departure"):
        return None
    if difference.model is None:
        return f"a call with no scheduled {field} has no actual one"
    model, delays = Model(job), next(islice(running_delays(job), run - 1, None))
    arrivals, _ = model.times(delays)
    if field == "departure":
        return model.departure(position, arrivals)[1]
    if job.timetable.is_first(position):
        return "a train is on time at its first station"
    due, delay = job.timetable.calls[position].arrival or 0, delays[position]
    late = arrivals[position] - due - delay
    return f"due {clock(due)}, plus {late} late from the last station, plus {delay} delay"


def _stored(replay: Replay, view: RailwayView, difference: Difference, run: int) -> Moment | None:
    """The last order to write the value, up to the end of a run."""
    job, field, call = replay.job, difference.field, difference.call
    if difference.position is None or not field or not call:
        return None
    first, size = list(table_addresses(job, view.program))[difference.position], 1
    if field == "cells":
        index = (job.histograms or ()).index((call.train, call.station))
        first, size = view.program.constants["cells"] + CELLS * index, CELLS
    elif field in ("arrival", "departure"):
        first += len(view.table)
    if field in ("arrival", "departure", "cells"):  # the rest are stored before the first run
        replay.skip_to(run)

    watched = Watchpoint("", drum=range(first, first + size))
    lookout = Lookout([watched, *at_labels(view.program, ["another_run"])])
    watchdog, stored = Watchdog(job, view.program), None
    while (pause := replay.pause(lookout)) and not pause.stop and replay.run <= run:
        writes = [hit.write for hit in pause.hits if hit.write]
        for write in writes:
            if not stored or _bears_on(field, write):
                stored = replay.moment(write.place)
        if (replay.run == run and not writes) or watchdog.gives_up(replay.operator):
            break
    return stored


def _bears_on(field: str, write: Write) -> bool:
    """A word is written again when a departure or a marker goes in beside what it holds."""
    if field == "arrival":
        return actual_times(write.old)[0] != actual_times(write.new)[0]
    return field in ("departure", "cells") or as_call(write.old) != as_call(write.new)
