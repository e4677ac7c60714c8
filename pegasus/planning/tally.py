"""Works out the planner's figures as the runs go by, and keeps only sums. It needs numpy.

Arrays here have a row to a call, a train or a wait, and a column to a run.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from pegasus.planning.connections import Connections, waits
from pegasus.planning.display import by_name
from pegasus.planning.figures import PUNCTUAL, Connection, Figures, Hold, Lateness, Punctuality
from pegasus.planning.intervals import MeanTally, share_interval
from pegasus.planning.percentiles import Percentiles
from pegasus.railway.arrays import ArrayModel, Batch, Minutes
from pegasus.railway.job import Job
from pegasus.railway.results import CELLS, Histogram
from pegasus.railway.tabulate import as_run
from pegasus.railway.timetable import Timetable

LIMITS_OF_LATENESS = (0, 1, 3, 5, 10, 15, 30)  # minutes
MINUTE_CELLS = 22  # of a histogram by the minute


class Tally:
    def __init__(self, job: Job, punctual: int = PUNCTUAL) -> None:
        self.job, timetable, calls = job, job.timetable, job.timetable.calls
        free = Timetable(
            tuple(replace(each, pre_train=0) if each.pre_train else each for each in calls)
        )
        self._alone = model = ArrayModel(replace(job, timetable=free))
        self._arrival = np.array([call.arrival or 0 for call in calls])
        # A train cannot arrive late where it starts, but it can leave late.
        self._starts = np.flatnonzero(model.is_first & model.departs)
        self._punctuality = _PunctualityTally(model, punctual)
        self._holds = _HoldTally(job, model)

        self._total, self._own, self._most = np.zeros((3, len(calls)), np.int64)
        self._squares = np.zeros(len(calls))
        self._percentiles = Percentiles(len(calls), job.runs)
        self._counted = [timetable.index[key] for key in job.histograms or ()]
        self._cells = np.zeros((len(self._counted), CELLS), np.int64)
        self._by_minute = np.zeros((len(self._counted), MINUTE_CELLS), np.int64)
        self._meetings = Connections(job)
        self._missed = np.zeros(len(self._meetings.calls), np.int64)
        # The run with the most missed connections and then the most lateness, so far.
        self._worst, self.worst_number, self._worst_times = (-1, -1), 0, np.zeros((2, 0), int)

    def add(self, batch: Batch) -> None:
        arrivals, departures = map(np.ascontiguousarray, (batch.arrivals.T, batch.departures.T))
        arrived = self._late_on_arrival(arrivals)
        late = self._or_on_departure(arrived.copy(), departures)
        own_arrivals, own_departures = self._alone.times(self.delays(arrivals, departures))
        own = self._or_on_departure(self._late_on_arrival(own_arrivals), own_departures)

        self._total += late.sum(axis=1)
        self._squares += np.einsum("ij,ij->i", late, late, dtype=float)
        self._own += own.sum(axis=1)
        self._most = np.maximum(self._most, late.max(axis=1))
        self._percentiles.add(late)
        self._holds.add(arrivals, departures, late - own)
        self._punctuality.add(arrived)
        for counts, width in ((self._cells, 4), (self._by_minute, 1)):
            cells = np.minimum(counts.shape[1] - 1, (arrived[self._counted] + width - 1) // width)
            np.add.at(counts, (np.arange(len(cells))[:, None], cells), 1)

        missed = self._meetings.missed(arrivals, departures)
        self._missed += missed.sum(axis=1)
        badness = list(zip(missed.sum(axis=0).tolist(), late.sum(axis=0).tolist(), strict=True))
        if (worst := max(badness)) > self._worst:
            run = badness.index(worst)
            self._worst, self.worst_number = worst, batch.first + run
            self._worst_times = np.array([arrivals[:, run], departures[:, run]])

    def delays(self, arrivals: Minutes, departures: Minutes) -> Minutes:
        """What was lost on the way to each call: the time taken, less the working time."""
        model = self._alone
        delays = np.empty_like(arrivals)
        np.subtract(arrivals[1:], departures[:-1], out=delays[1:])
        delays[1:] -= (model.working_arrival[1:] - model.departure[:-1])[:, None]
        delays[model.is_first] = 0
        return delays

    def _late_on_arrival(self, arrivals: Minutes) -> Minutes:
        """From the time in the user's file. With recovery a train may be early, which is 0."""
        late: Minutes = (arrivals - self._arrival.astype(arrivals.dtype)[:, None]).clip(0)
        late[self._alone.is_first] = 0
        return late

    def _or_on_departure(self, late: Minutes, departures: Minutes) -> Minutes:
        late[self._starts] = departures[self._starts] - self._alone.departure[self._starts, None]
        return late

    def figures(self) -> Figures:
        job, calls = self.job, list(self._calls())
        by_train: dict[int, Lateness] = {}
        for each in sorted(calls, key=lambda each: -each.mean):
            by_train.setdefault(each.call.train, each)
        cells, by_minute = (
            [Histogram(*key, row) for key, row in zip(job.histograms or (), rows, strict=True)]
            for rows in (self._cells.tolist(), self._by_minute.tolist())
        )
        return Figures(
            replace(job, timetable=by_name(job.timetable)),
            self._punctuality.figures(),
            calls,
            list(by_train.values()),
            sorted(self._connections(), key=lambda each: -each.missed),
            sorted(self._holds.figures(), key=lambda each: (-each.passed_on, -each.minutes)),
            cells,
            by_minute,
            as_run(job.timetable, self.worst_number, *self._worst_times.tolist()),
        )

    def _calls(self) -> Iterator[Lateness]:
        runs, percentiles = self.job.runs, self._percentiles.at(95)
        totals, owns, most = self._total.tolist(), self._own.tolist(), self._most.tolist()
        variances = (self._squares / runs - (self._total / runs) ** 2).clip(0)
        errors = np.sqrt(variances / max(1, runs - 1)).tolist()
        for at, call in enumerate(self.job.timetable.calls):
            leaves = self._alone.is_first[at] and call.departure is not None
            event, due = ("departure", call.departure) if leaves else ("arrival", call.arrival)
            if due is not None:
                total, own = totals[at], owns[at]
                rest = own / runs, (total - own) / runs, errors[at]
                yield Lateness(call, event, due, total / runs, percentiles[at], most[at], *rest)

    def _connections(self) -> Iterator[Connection]:
        job, calls = self.job, self.job.timetable.calls
        for at, missed in zip(self._meetings.calls, self._missed.tolist(), strict=True):
            slack = job.timetable.booked_gap(at, job.compulsory_stop) - job.changing_time
            interval = None if job.is_fixed else share_interval(missed, job.runs)
            yield Connection(calls[at], slack, missed, missed / job.runs, interval)


class _PunctualityTally:
    def __init__(self, model: ArrayModel, minutes: int) -> None:
        self._job, self._minutes = model.job, minutes
        self._firsts = np.flatnonzero(model.is_first)
        self._legs = np.diff(self._firsts, append=len(model.is_first)) - 1
        self._lasts = (self._firsts + self._legs)[self._legs > 0]
        self._later = dict.fromkeys(sorted({*LIMITS_OF_LATENESS, minutes}), 0)
        self._by_train, self._at_destinations = np.zeros(len(self._firsts), np.int64), 0
        self._shares = MeanTally(1)

    def add(self, late: Minutes) -> None:
        for minutes in self._later:
            self._later[minutes] += int(np.count_nonzero(late > minutes))
        unpunctual = late > self._minutes
        self._by_train += np.add.reduceat(unpunctual.sum(axis=1), self._firsts)
        self._at_destinations += int(unpunctual[self._lasts].sum())
        self._shares.add(1 - unpunctual.sum(axis=0, keepdims=True) / max(1, self._legs.sum()))

    def figures(self) -> Punctuality | None:
        runs, arrivals = self._job.runs, int(self._legs.sum())
        if not arrivals:
            return None
        shares = {minutes: 1 - late / (arrivals * runs) for minutes, late in self._later.items()}
        share, interval = shares[self._minutes], None
        # A run may yet come in which the longest train is late throughout.
        margins = self._shares.margins(self._legs.max() / arrivals)
        if margins is not None and not self._job.is_fixed:
            interval = max(0.0, share - margins.item()), min(1.0, share + margins.item())
        trains = zip(self._job.timetable.trains, self._by_train, self._legs, strict=True)
        return Punctuality(
            self._minutes,
            arrivals,
            share,
            interval,
            1 - self._at_destinations / (len(self._lasts) * runs),
            shares,
            {train: float(1 - late / (legs * runs)) for train, late, legs in trains if legs},
        )


class _HoldTally:
    """Lateness that was passed on is put down to the wait that last held the train."""

    def __init__(self, job: Job, model: ArrayModel) -> None:
        self._job, self._model = job, model
        self._calls = np.array([wait.call for wait in waits(job.timetable)], np.intp)
        # For each call, the last wait before it, or at it if the train starts there. 0 is none.
        measured = np.arange(len(model.is_first)) + model.is_first
        self._wait_before = np.searchsorted(self._calls, measured)
        self._runs, self._minutes, self._passed_on = np.zeros((3, len(self._calls)))

    def add(self, arrivals: Minutes, departures: Minutes, passed_on: Minutes) -> None:
        calls, count = self._calls, len(self._calls)
        ready = arrivals[calls] + self._job.compulsory_stop
        held = departures[calls] - np.maximum(ready, self._model.departure[calls, None])
        self._runs += np.count_nonzero(held, axis=1)
        self._minutes += held.sum(axis=1)

        last_hold = np.zeros((count + 1, arrivals.shape[1]), np.int32)
        last_hold[1:] = (held > 0) * np.arange(1, count + 1, dtype=np.int32)[:, None]
        np.maximum.accumulate(last_hold, out=last_hold)
        causes = last_hold[self._wait_before]
        self._passed_on += np.bincount(causes.ravel(), passed_on.ravel(), count + 1)[1:]

    def figures(self) -> Iterator[Hold]:
        means = np.array([self._runs, self._minutes, self._passed_on]).T / self._job.runs
        for at, each in zip(self._calls.tolist(), means.tolist(), strict=True):
            yield Hold(self._job.timetable.calls[at], *each)
