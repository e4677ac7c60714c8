"""Running delays as arrays: the plain model's for many runs at once, and a caller's own."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import cache, cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pegasus.errors import OptionError
from pegasus.railway.delays import ONE, call_key, mean_delays, run_key
from pegasus.railway.job import LISTED_DELAYS, RUNS, DelayKind, Job
from pegasus.railway.model import MODULUS, MULTIPLIER, generator_state, order_of_arrivals
from pegasus.railway.timetable import Key, Timetable

Drawn = NDArray[np.int32]  # calls by runs

IN_CACHE = 32_768  # delays that are worked on together


class DelayArrays:
    def __init__(self, job: Job, places: NDArray[np.intp] | None = None) -> None:
        """With `places`, delays by percentage take the random numbers of those positions."""
        self.job = job
        self._places = np.arange(len(job.timetable.calls)) if places is None else places

    def draw(self, runs: range) -> Drawn:
        """The delay on the way to each call, in runs that are numbered from 1."""
        job, timetable = self.job, self.job.timetable
        delays = np.zeros((len(timetable.calls), len(runs)), np.int32)
        if job.delay_kind is DelayKind.PERCENT:
            self._proportional(runs, delays)
        elif job.delay_kind is DelayKind.LISTED:
            for column, run in enumerate(runs):
                listed = (job.delays or {}).get(run, {})
                delays[[timetable.index[key] for key in listed], column] = list(listed.values())
        elif job.delay_kind is DelayKind.FIXED:
            delays[self._arrivals] = job.fixed_delay or 0
        else:
            self._near_normal(runs, delays)
        return delays

    def _proportional(self, runs: range, delays: Drawn) -> None:
        run_keys = run_key(self.job.seed, np.array(runs, np.uint64))
        call_keys, means = self._keys_and_means
        for rows in _blocks(len(delays), len(runs)):
            random = call_keys[rows] * run_keys
            minutes = _quantiles().take((random >> 48).view(np.int64), mode="wrap")
            minutes *= means[rows]
            random &= ONE**2 - 1
            minutes += random
            minutes >>= 32
            delays[rows] = minutes

    @cached_property
    def _keys_and_means(self) -> tuple[NDArray[np.uint64], NDArray[np.uint64]]:
        means = np.array(mean_delays(self.job), np.uint64)[:, None]
        return call_key(self.job.seed, self._places.astype(np.uint64))[:, None], means

    def _near_normal(self, runs: range, delays: Drawn) -> None:
        """The generator can jump to any place, so every delay's 48 numbers are made side by side.

        Only the top 32 bits of a uniform number are added up. Its low 6 come round every 16 steps,
        so what they carry into the rest at each step is the same for every delay.
        """
        job, arrivals = self.job, self._arrivals
        start = generator_state(job.seed, (runs.start - 1) * len(arrivals))
        states, low = np.uint64(start) * _jumps(len(arrivals), len(runs)), start % 64
        jumps = _jumps(1, len(arrivals))[:, None]
        carries = [low * MULTIPLIER**step % 64 * MULTIPLIER // 64 % 2**32 for step in range(48)]
        for rows in _blocks(len(arrivals), len(runs)):
            tops = (jumps[rows] * states >> 6).astype(np.uint32)
            centred = _sums(tops, carries) - 3 * MODULUS // 8
            minutes = job.mean + (centred * (32 * job.deviation) >> 38)
            delays[arrivals[rows]] = np.maximum(minutes, 0)

    @cached_property
    def _arrivals(self) -> NDArray[np.intp]:
        return np.array(order_of_arrivals(self.job.timetable), np.intp)


def _jumps(delays: int, count: int) -> NDArray[np.uint64]:
    """Factors that take the generator on by so many delays, 0, 1, 2… times. Only 38 bits count."""
    jumps = np.full(count, pow(MULTIPLIER, 48 * delays, MODULUS), np.uint64)
    jumps[:1] = 1
    return jumps.cumprod()


def _sums(tops: NDArray[np.uint32], carries: list[int]) -> NDArray[np.int64]:
    """Of the next 48 numbers. It is all done in 32 bits, at which processors are quickest."""
    start, rough, part = tops.copy(), np.zeros_like(tops), np.empty_like(tops)
    multiplier, six = np.uint32(MULTIPLIER % 2**32), np.uint32(6)
    for carry in np.array(carries, np.uint32):
        tops *= multiplier
        tops += carry
        rough += np.right_shift(tops, six, out=part)
    # The sum's own low 32 bits are linear in the start, and give back what the shifts lost.
    slope = offset = factor = 0
    for step, each in enumerate(carries, 1):
        factor = factor * MULTIPLIER + each
        slope, offset = slope + MULTIPLIER**step, offset + factor
    lost = start * np.uint32(slope % 2**32) + np.uint32(offset % 2**32) - (rough << six)
    sums: NDArray[np.int64] = (rough.astype(np.int64) << 6) + lost
    return sums


def _blocks(rows: int, columns: int) -> Iterator[slice]:
    size = max(1, IN_CACHE // columns)
    return (slice(start, start + size) for start in range(0, rows, size))


@cache
def _quantiles() -> NDArray[np.uint64]:
    quantiles: NDArray[np.float64] = -np.log((np.arange(ONE) + 0.5) / ONE) * ONE
    return quantiles.round().astype(np.uint64)


class GivenDelays(Mapping[int, Mapping[Key, int]]):
    """A caller's array of runs by calls, as listed delays. A masked delay is 0."""

    def __init__(self, array: Any, timetable: Timetable) -> None:
        calls = timetable.calls
        try:
            given: Any = np.ma.filled(np.ma.asarray(array, float), 0)
        except (TypeError, ValueError):
            given = np.zeros(0)
        if given.shape[1:] != (len(calls),) or len(given) not in RUNS:
            raise OptionError("delays", f"must be an array of numbers, runs by {len(calls)} calls")
        if not np.isin(given, LISTED_DELAYS).all():
            raise OptionError("delays", f"must be whole minutes from 0 to {LISTED_DELAYS[-1]:,}")
        self._minutes = given.astype(np.int16)
        self._legs = {key: at for key, at in timetable.index.items() if not timetable.is_first(at)}
        others = {*np.flatnonzero(given.any(axis=0)).tolist()}.difference(self._legs.values())
        if again := sorted(at for at in others if not timetable.is_first(at)):
            cause = f"no tape can name a second call by {timetable.describe(again[0])}"
            raise OptionError("delays", f"must be 0 in column {again[0]}: {cause}")
        self.has_unused = bool(others)  # before a train's first call

    def __getitem__(self, run: int) -> dict[Key, int]:
        if not 1 <= run <= len(self):
            raise KeyError(run)
        minutes = self._minutes[run - 1].tolist()
        return {key: minutes[at] for key, at in self._legs.items() if minutes[at]}

    def __iter__(self) -> Iterator[int]:
        return iter(range(1, len(self) + 1))

    def __len__(self) -> int:
        return len(self._minutes)
