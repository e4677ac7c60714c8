"""From a job that fails to one that still fails, and from which nothing more can be taken."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import fields, replace
from itertools import product
from typing import Any, TypeVar

from pegasus.errors import InputError
from pegasus.railway.job import DelayKind, Job
from pegasus.railway.model import running_delays
from pegasus.railway.timetable import Call, Timetable
from pegasus.reconstruction.contract import LATEST
from pegasus.reconstruction.loading import load_timetable

K = TypeVar("K")
T = TypeVar("T")

_OTHER_SEEDS = 8
_EFFORT = 50_000  # calls, in all the jobs tried: a fault that needs hundreds would take hours
_DEFAULTS: dict[str, Any] = {
    each.name: each.default for each in fields(Job) if each.name not in ("timetable", "runs")
}


def shrinking(job: Job, fails: Callable[[Job], object]) -> Iterator[Job]:
    """Yield the smallest job that has failed so far, after each that is tried."""
    # A listed delay stays with its call when others go, which a random one does not.
    if fails(listed := _with_delays_listed(job)):
        job = listed
    yield job
    candidates, effort = _smaller(job), 0
    while effort < _EFFORT and (smaller := next(candidates, None)):
        effort += len(smaller.timetable.calls)
        if fails(smaller):
            job, candidates = smaller, _smaller(smaller)
        yield job


def _smaller(job: Job) -> Iterator[Job]:
    return (each for each in _changes(job) if each and _size(each) < _size(job))


def _size(job: Job) -> tuple[int, ...]:
    return (
        len(job.timetable.calls),
        job.runs,
        len(job.histograms or ()),
        sum(bool(call.pre_train) + call.crossing for call in job.timetable.calls),
        sum(map(len, (job.delays or {}).values())),
        sum(getattr(job, name) != default for name, default in _DEFAULTS.items()),
    )


def _changes(job: Job) -> Iterator[Job | None]:
    """The boldest first. None stands for one that would not be a good job."""
    calls, delays = job.timetable.calls, job.delays or {}
    for run in range(1, job.runs):
        yield replace(job, runs=run, delays=job.delays and _some(delays, range(1, run + 1)))
    for run in delays:
        yield replace(job, runs=1, delays={1: delays[run]})
    for histograms in _with_gaps(job.histograms or ()):
        yield replace(job, histograms=tuple(histograms))
    for trains in _with_gaps(list(job.timetable.trains)):
        yield _with_calls(job, [call for call in calls if call.train in trains])
    for fewer in _with_gaps(calls):
        yield _with_calls(job, fewer)
    for position, call in enumerate(calls):
        if call.pre_train or call.crossing:
            plain = replace(call, pre_train=0, crossing=False)
            yield _with_calls(job, [*calls[:position], plain, *calls[position + 1 :]])
    for run, listed in delays.items():
        for keys in _with_gaps(list(listed)):
            yield replace(job, delays={**delays, run: _some(listed, keys)})
    for name, default in _DEFAULTS.items():
        yield replace(job, **{name: default})
    if job.delay_kind is DelayKind.RANDOM:  # fewer calls may fail with other delays
        for fewer, seed in product(_with_gaps(calls), range(_OTHER_SEEDS)):
            yield _with_calls(replace(job, seed=seed), fewer)


def _with_gaps(items: Sequence[T]) -> Iterator[list[T]]:
    """With all left out, then each half, each quarter, and so on down to each one."""
    gap = len(items)
    while gap:
        for start in range(0, len(items), gap):
            yield [*items[:start], *items[start + gap :]]
        gap //= 2


def _with_calls(job: Job, calls: Sequence[Call]) -> Job | None:
    """What referred to a call that has gone goes too."""
    keys = Timetable(tuple(calls)).index
    kept = [
        call
        if (call.pre_train, call.station) in keys or not call.waits
        else replace(call, pre_train=0)
        for call in calls
    ]
    try:
        table = load_timetable(
            Timetable(tuple(kept)).text(), job.timetable.file, lambda doubt: None
        )
    except InputError:
        return None
    arrivals = {key for key, at in keys.items() if calls[at].arrival is not None}
    legs = [key for key, at in keys.items() if not table.is_first(at)]
    return replace(
        job,
        timetable=table,
        histograms=job.histograms and tuple(key for key in job.histograms if key in arrivals),
        delays=job.delays and {run: _some(listed, legs) for run, listed in job.delays.items()},
    )


def _with_delays_listed(job: Job) -> Job:
    index = job.timetable.index
    listed = {
        run: {key: min(delays[at], LATEST) for key, at in index.items() if delays[at]}
        for run, delays in enumerate(running_delays(job), 1)
    }
    return replace(job, delays=listed)


def _some(items: Mapping[K, T], keys: Iterable[K]) -> dict[K, T]:
    return {key: items[key] for key in keys if key in items}
