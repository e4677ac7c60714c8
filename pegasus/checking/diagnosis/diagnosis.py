"""From a difference to its cause: the job is replayed, and each step is held against the model."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from pegasus.checking.comparison import Difference, first_difference
from pegasus.checking.diagnosis.audit import NEEDED, Audit
from pegasus.checking.diagnosis.replay import Moment, Replay
from pegasus.checking.diagnosis.steps import COUNTING, PRINTING, Cause
from pegasus.computer.debugger.breakpoints import TriggerSet, Watchpoint, Write
from pegasus.computer.engines import choose
from pegasus.computer.vectors.files import wrong_functions
from pegasus.errors import printable, printable_as_is
from pegasus.railway.job import Job
from pegasus.railway.model import Model, running_delays
from pegasus.railway.results import CELLS
from pegasus.railway.timetable import clock
from pegasus.reconstruction.contract import Constant, Label, actual_times, as_call
from pegasus.reconstruction.emulation import Watchdog, table_addresses
from pegasus.reconstruction.program import RailwayProgram
from pegasus.reconstruction.translation import Numbering, Translation
from pegasus.reconstruction.view import RailwayView


@dataclass(frozen=True)
class Diagnosis:
    difference: Difference
    rule: str | None = None  # by which the model has its value
    stored: Moment | None = None  # the order that stored the emulator's
    cause: Cause | None = None
    lacking: tuple[str, ...] = ()  # names in the program, without which there is no search
    wrong_functions: tuple[int, ...] = ()  # of the machine, by its recorded vectors
    noticed: Difference | None = None  # what the check saw, if `difference` is an earlier one

    def lines(self, debug: Callable[[Moment], str | None] = lambda moment: None) -> Iterator[str]:
        """Yield it in words. `debug` gives a command that stops at an order."""

        def order(at: Moment) -> Iterator[str]:
            source = at.line and f"{printable_as_is(at.source)}: {printable(at.line.text)}"
            return (f"  {each}" for each in (source or at.place, debug(at)) if each)

        cause, stored, noticed = self.cause, self.stored, self.noticed or self.difference
        yield str(noticed)
        if self.difference.message != noticed.message:
            yield f"It begins in {self.difference.message}."
        for code in self.wrong_functions:
            yield f"The machine is broken: function {code:02o} is wrong, by its recorded vectors."
        if self.wrong_functions:
            yield "Mend that before judging the program. `pegasus vectors` has the details."
            return
        yield "The machine passes its recorded vectors."
        if self.rule:
            yield f"The rule that should apply: {self.rule}."
        if stored:
            yield from ("The emulator's value was stored by this order:", *order(stored))
        if cause:
            yield f"The first wrong step is in {cause.routine.name}: {cause.finding}."
            if not (stored and cause.start.orders <= stored.orders < cause.end):
                yield from ("That step begins with this order:", *order(cause.start))
        if self.lacking:
            yield f"To find the faulty order, the program must define {', '.join(self.lacking)}."


def diagnose(
    job: Job | None, program: RailwayProgram, difference: Difference, engine: str = "interpreter"
) -> Diagnosis:
    """Find a difference's cause: a wrong function of the machine, or else a step of the program.

    `job` is None if it cannot be replayed whole.
    """

    def placed(found: Difference, job: Job) -> Difference:
        at = found.position
        return found if at is None else replace(found, call=job.timetable.calls[at])

    if wrong := wrong_functions(choose(engine)):
        return Diagnosis(difference, wrong_functions=tuple(wrong))
    if difference.seen_in:
        piece, found = difference.seen_in
        return replace(diagnose(piece, program, found, engine), difference=difference, noticed=None)
    if not job:
        return Diagnosis(difference)
    punched = Translation(job).job
    diagnosis = _earliest(punched, program, placed(difference, punched), engine)
    return replace(diagnosis, difference=placed(diagnosis.difference, job), noticed=difference)


def _earliest(job: Job, program: RailwayProgram, difference: Difference, engine: str) -> Diagnosis:
    if not job.print_timetables:  # the timetables would say in which run it begins, and where
        shown = replace(job, print_timetables=True)
        earlier = first_difference(shown, program, Replay(shown, program, engine).operator)
        if earlier and earlier.call and earlier.run:
            diagnosis = _diagnose(job, program, earlier, engine)
            if diagnosis.cause:
                return diagnosis
    return _diagnose(job, program, difference, engine)


def _diagnose(job: Job, program: RailwayProgram, difference: Difference, engine: str) -> Diagnosis:
    rule = _rule(job, difference)
    if lacking := program.lacking(NEEDED, layout=True):
        return Diagnosis(difference, rule, lacking=tuple(lacking))
    view = RailwayView(program, Numbering(job.timetable))

    last = difference.run or job.runs
    # The run before may have ended wrongly. And a histogram may have been spoilt in any run.
    cause = Audit(Replay(job, program, engine), view).first_wrong_step(last - 1, last)
    if not cause and not difference.run and last > 2:
        cause = Audit(Replay(job, program, engine), view).first_wrong_step(1, last)

    routine = cause.routine if cause else None
    if routine is PRINTING:  # what was stored is right, and no rule was broken
        return Diagnosis(difference, cause=cause)
    run = cause.run if cause and routine is COUNTING and not difference.run else difference.run
    stored = _stored(Replay(job, program, engine), view, difference, run) if run else None
    return Diagnosis(difference, rule, stored, cause)


def _rule(job: Job, difference: Difference) -> str | None:
    run, position, field = difference.run, difference.position, difference.field
    if field == "cells":
        return "a lateness goes in cell (lateness + 3) / 4, or else the last"
    if not run or position is None or field not in ("arrival", "departure"):
        return None
    if difference.model is None:
        return f"a call with no scheduled {field} has no actual one"
    model, delays = Model(job), next(running_delays(job, run))
    arrivals, _ = model.times(delays)
    if field == "departure":
        return model.departure(position, arrivals)[1]
    if job.timetable.is_first(position):
        return "a train is on time at its first station"
    due, delay = job.timetable.calls[position].arrival or 0, delays[position]
    late = arrivals[position] - due - delay
    return f"due {clock(due)}, plus {late} late from the last station, plus {delay} delay"


def _stored(replay: Replay, view: RailwayView, difference: Difference, run: int) -> Moment | None:
    """Return the last order to write the value, up to the end of a run."""
    job, field, call = replay.job, difference.field, difference.call
    if difference.position is None or not field or not call:
        return None
    first, size = list(table_addresses(job, view.program))[difference.position], 1
    if field == "cells":
        index = (job.histograms or ()).index((call.train, call.station))
        first, size = view.program.constant(Constant.CELLS) + CELLS * index, CELLS
    elif field in ("arrival", "departure"):
        first += len(view.table)
    if field in ("arrival", "departure", "cells"):  # the rest are stored before the first run
        replay.skip_to(run)

    watched = Watchpoint("", drum=range(first, first + size))
    trigger_set = TriggerSet([watched, *view.program.breakpoints([Label.ANOTHER_RUN])])
    watchdog, stored = Watchdog(job, view.program), None
    while (pause := replay.pause(trigger_set)) and not pause.stop and replay.run <= run:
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
