"""Delays that a caller gives as an array. It needs numpy."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from pegasus.errors import OptionError
from pegasus.railway.job import LISTED_DELAYS, RUNS
from pegasus.railway.timetable import Key, Timetable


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
