"""The figures in a few plain sentences, for the top of the page and for the terminal."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

from pegasus.formats.results import escape_formula
from pegasus.planning.display import by_name, percent, sentence
from pegasus.planning.figures import FEWEST_RUNS, Figures
from pegasus.railway.job import DelayKind, Job
from pegasus.railway.model import Model, order_of_processing
from pegasus.wording import capital, counted, which_runs

ENOUGH_RUNS = 100  # with fewer, a share is not known to within ten points
MATTERS = 0.01  # a crossing does, if it holds a train in this share of the runs
LEAD, LEAST_LEAD = 0.1, 0.5  # a train stands out by this share of the next's lateness, and minutes


def figures_used(job: Job) -> str:
    """Say which delays and rules a job has."""
    spread = f"mean {job.mean} and deviation {counted(job.deviation, 'minute')}"
    delays = {
        DelayKind.RANDOM: f"random delays of {spread} a leg",
        DelayKind.PERCENT: f"random delays of {job.delay_percent or 0:g}% of the running time",
        DelayKind.FIXED: f"a delay of {counted(job.fixed_delay or 0, 'minute')} on every leg",
        DelayKind.LISTED: "the delays that you listed",
    }[job.delay_kind] + f", with {job.recovery:g}% recovery" * bool(job.recovery)
    rules = f"Compulsory stop {job.compulsory_stop}, changing time {job.changing_time}"
    used = f"{counted(job.runs, 'run')} with {delays}. {rules}, maximum stop {job.maximum_stop}."
    return used + " The delays are assumed, not measured." * (job.delays is None)


def parameters(job: Job) -> dict[str, object]:
    """Return the same for JSON."""
    names = ("runs", "seed", "fixed_delay", "mean", "deviation", "delay_percent", "recovery")
    rules = ("compulsory_stop", "changing_time", "maximum_stop")
    return {
        "timetable": escape_formula(job.timetable.file),
        "delays": job.delay_kind.value,
        **{name: getattr(job, name) for name in (*names, *rules)},
    }


def answer(figures: Figures) -> list[str]:
    lines = [*_punctuality(figures), *_lateness(figures), *_crossings(figures)]
    if figures.connections:
        lines.insert(bool(figures.punctuality), _connections(figures))
    elif figures.waits:
        lines.append("There are no connections: no train waits for a meeting train")
    else:
        lines.append(
            "The timetable lists no waits, so no train can delay another here. To add them, give"
            " --single-track to convert or import-gtfs, or fill in the pre-train column that"
            " convert writes"
        )
    return [sentence(each) for each in lines]


def _punctuality(figures: Figures) -> Iterator[str]:
    if found := figures.punctuality:
        late = counted(found.minutes, "minute")
        limit = f"no more than {late} late" if found.minutes else "on time"
        yield f"Punctuality: {percent(found.share)} of arrivals were {limit}"


def _connections(figures: Figures) -> str:
    timetable, runs = figures.job.timetable, figures.job.runs
    chances = len(figures.connections) * runs
    missed = sum(each.missed for each in figures.connections)
    if not missed:
        return f"No connection was missed, out of {chances:,}"
    worst = figures.connections[0]
    where = (
        f"from {timetable.train(worst.call.pre_train)} to {timetable.train(worst.call.train)}"
        f" at {timetable.station(worst.call.station)}"
    )
    if missed == 1:
        return f"One connection in {chances:,} was missed: {where}"
    count = f"{missed:,} connections in {chances:,} were missed"
    if worst.missed == missed:
        return f"{count}, all {where}"
    if runs == 1:
        return f"{count}, among them that {where}"
    return f"{count}. The weakest is {where}, missed in {percent(worst.share)} of runs"


def _lateness(figures: Figures) -> Iterator[str]:
    total = sum(each.mean for each in figures.calls)
    if not total:
        yield "Every train ran to time"
        return
    timetable = figures.job.timetable
    yield _latest_train(figures)
    if passed_on := sum(each.passed_on for each in figures.calls) / total:
        yield (
            f"Of all the lateness, {percent(passed_on)} was passed on by waiting for other trains"
            + (". The rest was the trains' own" if passed_on < 1 else "")
        )
        wait = figures.waits[0]
        yield (
            f"The most was passed on where {timetable.train(wait.call.train)} waits for"
            f" {timetable.train(wait.call.pre_train)} at {timetable.station(wait.call.station)}"
        )
    elif figures.waits:
        yield "All the lateness was the trains' own: none came from waiting for others"


def _latest_train(figures: Figures) -> str:
    timetable, worst = figures.job.timetable, figures.trains[0]
    train, station = timetable.train(worst.call.train), timetable.station(worst.call.station)
    late = f"{worst.mean:.1f} minutes late" + " on average" * (figures.job.runs > 1)
    if stands_out(figures):
        return f"{capital(train)} is most in need of retiming: at {station} it was {late}"
    if len(figures.trains) == 1:
        return f"{capital(train)} was latest at {station}: {late}"
    beyond = " beyond chance" * _leads(figures)
    return (
        f"No train stands out{beyond}. The latest, {train} at {station}, was {late},"
        f" and the next {figures.trains[1].mean:.1f}"
    )


def stands_out(figures: Figures) -> bool:
    """Return whether the latest train is well ahead of the next, and not by chance."""
    job, trains = figures.job, figures.trains
    if not _leads(figures):
        return False
    if not job.is_random:
        return True
    error = math.hypot(trains[0].error, trains[1].error)
    return job.runs >= FEWEST_RUNS and trains[0].mean - trains[1].mean > 2 * error


def _leads(figures: Figures) -> bool:
    means = [each.mean for each in figures.trains[:2]]
    return len(means) == 2 and means[0] - means[1] >= max(LEAST_LEAD, LEAD * means[1])


def _crossings(figures: Figures) -> Iterator[str]:
    shares = [each.share for each in figures.waits if each.call.crossing]
    often = sum(share >= MATTERS for share in shares)
    runs = f" in {MATTERS:.0%} of runs or more" * (figures.job.runs * MATTERS > 1)
    if shares:
        count = f"{often:,} of {len(shares):,}" if often else f"none of {len(shares):,}"
        yield f"Crossings close enough to matter, by holding a train{runs}: {count}"


def confirmation(runs: Sequence[int]) -> str:
    return (
        f"The emulated Ferranti Pegasus got the same times in {which_runs(runs)}."
        " That checks the arithmetic, and not the timetable."
    )


def cautions(figures: Figures, where: str = "As scheduled") -> Iterator[str]:
    """What a reader should know before trusting the figures."""
    job = figures.job
    if job.runs < ENOUGH_RUNS and not job.is_fixed:
        few = "One run is" if job.runs == 1 else f"{job.runs} runs are"
        remedy = "--runs 1000" + " in place of --delays" * (job.delay_kind is DelayKind.LISTED)
        yield f"{few} too few to tell how often anything happens. Try {remedy}."
    swamped = figures.punctuality and figures.punctuality.by_minutes[30] < 0.5
    if swamped and not job.delay_kind.on_tape:
        yield (
            "Most arrivals were over half an hour late. If the same delay on every leg does not"
            " suit this timetable, try --delay-percent and --recovery."
        )
    yield from too_tight(job, where)


def too_tight(job: Job, where: str = "As scheduled") -> Iterator[str]:
    """Lateness that is built into the timetable, and the call at which it begins."""
    timetable, calls = job.timetable, job.timetable.calls
    arrivals, departures = Model(job).times([0] * len(calls))
    late = {at for at, call in enumerate(calls) if departures[at] > (call.departure or 0)}
    if not late:
        return
    first = next(at for at in order_of_processing(timetable) if at in late)
    call, timetable = calls[first], by_name(timetable)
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
        f" {where}, {timetable.describe(first)} {cause}."
    )
