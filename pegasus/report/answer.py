"""The figures in a few plain sentences, for the top of the page and for the terminal."""

from __future__ import annotations

from collections.abc import Iterator

from pegasus.railway.job import Job
from pegasus.railway.model import Model, order_of_processing
from pegasus.report.figures import Figures, is_fixed
from pegasus.wording import counted

ENOUGH_RUNS = 100  # with fewer, a share is not known to within ten points


def answer(figures: Figures) -> list[str]:
    if figures.connections:
        return [_connections(figures), *_lateness(figures)]
    return [*_lateness(figures), "There are no connections: no train waits for a meeting train."]


def _connections(figures: Figures) -> str:
    timetable, runs = figures.job.timetable, figures.job.runs
    chances = len(figures.connections) * runs
    missed = sum(each.missed for each in figures.connections)
    if not missed:
        return f"No connection was missed, out of {chances:,}."
    worst = figures.connections[0]
    where = (
        f"from {timetable.train(worst.call.pre_train)} to {timetable.train(worst.call.train)}"
        f" at {timetable.station(worst.call.station)}"
    )
    if missed == 1:
        return f"One connection in {chances:,} was missed: {where}."
    count = f"{missed:,} connections in {chances:,} were missed"
    if worst.missed == missed:
        return f"{count}, all {where}."
    if runs == 1:
        return f"{count}, among them that {where}."
    return f"{count}. The weakest is {where}, missed in {percent(worst.share)} of runs."


def _lateness(figures: Figures) -> Iterator[str]:
    total = sum(each.mean for each in figures.calls)
    if not total:
        yield "Every train ran to time."
        return
    timetable, worst = figures.job.timetable, figures.trains[0]
    train = timetable.train(worst.call.train)
    yield (
        f"T{train[1:]} is most in need of retiming: at {timetable.station(worst.call.station)}"
        f" it was {worst.mean:.1f} minutes late" + (" on average." if figures.job.runs > 1 else ".")
    )
    if passed_on := sum(each.passed_on for each in figures.calls) / total:
        yield (
            f"Of all the lateness, {percent(passed_on)} was passed on by waiting for other trains."
            + (" The rest was the trains' own." if passed_on < 1 else "")
        )
    else:
        yield "All the lateness was the trains' own: none came from waiting for others."


def cautions(figures: Figures) -> Iterator[str]:
    """What a reader should know before trusting the figures."""
    job = figures.job
    if job.runs < ENOUGH_RUNS and not is_fixed(job):
        few = "One run is" if job.runs == 1 else f"{job.runs} runs are"
        remedy = "--runs 1000" + ("" if job.delays is None else " in place of --delays")
        yield f"{few} too few to tell how often anything happens. Try {remedy}."
    yield from _too_tight(job)


def _too_tight(job: Job) -> Iterator[str]:
    """Lateness that is built into the timetable, and the call at which it begins."""
    timetable, calls = job.timetable, job.timetable.calls
    arrivals, departures = Model(job).times([0] * len(calls))
    late = [
        position
        for position in order_of_processing(timetable)
        if departures[position] > (calls[position].departure or 0)
    ]
    if not late:
        return
    first, call = late[0], calls[late[0]]
    if departures[first] == arrivals[first] + job.compulsory_stop:
        cause = f"stops for less than the compulsory {counted(job.compulsory_stop, 'minute')}"
    elif call.crossing:
        cause = f"is due to leave before {timetable.train(call.pre_train)} arrives to cross it"
    else:
        cause = (
            f"allows less than {counted(job.changing_time, 'minute')} to change from"
            f" {timetable.train(call.pre_train)}"
        )
    yield (
        f"Even with no running delay, {counted(len(late), 'departure')} would be late."
        f" As scheduled, {timetable.describe(first)} {cause}."
    )


def percent(share: float) -> str:
    """Only none is 0%, and only all is 100%."""
    if 0 < share < 0.001 or 0.999 < share < 1:
        return "under 0.1%" if share < 0.5 else "over 99.9%"
    return f"{share:.1%}" if 0 < share < 0.0995 or 0.99 < share < 1 else f"{share:.0%}"
