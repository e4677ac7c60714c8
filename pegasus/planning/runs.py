"""Every actual time of a job, as arrays. numpy is imported only when they are made."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from pegasus.checking.check import confirm
from pegasus.formats.results import NAMES
from pegasus.formats.timetables import Timetable
from pegasus.planning.connections import Connections
from pegasus.railway.job import Job
from pegasus.railway.results import Times
from pegasus.reconstruction.limits import fits
from pegasus.reconstruction.program import RailwayProgram
from pegasus.reconstruction.run import run_job
from pegasus.wording import counted

if TYPE_CHECKING:
    import numpy as np

    Minutes = np.ma.MaskedArray[tuple[int, int], np.dtype[np.int32]]


@dataclass(frozen=True, eq=False)
class Runs:
    """Actual times, in minutes from the first midnight: a row to a run and a column to a call."""

    timetable: Timetable
    arrivals: Minutes
    departures: Minutes
    confirmed_runs: tuple[int, ...]  # those that the machine has worked out, counting from 1
    _connections: Connections

    def __repr__(self) -> str:
        runs, calls = self.arrivals.shape
        size = f"{counted(runs, 'run')} by {counted(calls, 'call')}"
        return f"<Runs of {self.timetable.file!r}: {size}>"

    @property
    def lateness(self) -> Minutes:
        """Each arrival's minutes after its scheduled time. An early train is 0 late."""
        import numpy as np

        due = np.array([call.arrival or 0 for call in self.timetable.calls], np.int32)
        return np.ma.masked_array((self.arrivals.data - due).clip(0), self.arrivals.mask.copy("K"))

    @property
    def missed(self) -> np.ma.MaskedArray[tuple[int, int], np.dtype[np.bool_]]:
        """Whether each call missed its connection. It is masked where there is none."""
        import numpy as np

        missed = np.ma.masked_array(np.zeros(self.arrivals.shape, bool), True)
        times = self.arrivals.data.T, self.departures.data.T  # with the fictitious arrivals
        missed[:, self._connections.calls] = self._connections.missed(*times).T
        return missed

    def table(self) -> dict[str, list[Any]]:
        """Return the columns of `run --format csv --names`, with None for an empty cell."""
        timetable, runs = self.timetable, len(self.arrivals)
        fixed = [(c.train, c.station, c.arrival, c.departure) for c in timetable.calls]
        trains, stations, *due = (list(column) * runs for column in zip(*fixed, strict=True))
        numbers = [run for run in range(1, runs + 1) for _ in fixed]
        actual = (times.ravel().tolist() for times in (self.arrivals, self.departures))
        names = map(timetable.train_names.get, trains), map(timetable.station_names.get, stations)
        columns = numbers, trains, stations, *due, *actual, *map(list, names)
        return dict(zip(("run", *Times._fields, *NAMES), columns, strict=True))


def collect_runs(job: Job, engine: str, program: RailwayProgram | None) -> Runs:
    """Run a job and keep every time. With "auto", the machine confirms the first run if it fits."""
    import numpy as np

    run, calls = run_job(job, engine, "study", program), job.timetable.calls
    # As in a batch, a call's times lie together, which makes the copying quick.
    arrivals, departures = (np.empty((job.runs, len(calls)), np.int32, "F") for _ in range(2))
    for batch in run.batches():
        kind = np.promote_types(arrivals.dtype, batch.arrivals.dtype)  # for times past 32 bits
        arrivals, departures = (each.astype(kind, copy=False) for each in (arrivals, departures))
        rows = slice(batch.first - 1, batch.numbers[-1])
        arrivals[rows], departures[rows] = batch.arrivals, batch.departures

    confirmed = tuple(range(1, job.runs + 1)) if run.emulation else ()
    if engine == "auto" and not confirmed and fits(job.timetable):
        confirmed = confirm(job, {1: (arrivals[0].tolist(), departures[0].tolist())})

    def masked(times: Any, name: str) -> Minutes:
        missing = np.zeros(times.shape, bool, "F")
        missing[:, [at for at, call in enumerate(calls) if getattr(call, name) is None]] = True
        return np.ma.masked_array(times, missing)

    times = masked(arrivals, "arrival"), masked(departures, "departure")
    return Runs(Timetable.of(job.timetable), *times, confirmed, Connections(job))
