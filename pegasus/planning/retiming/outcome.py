"""What a retiming moved and what that gains, as figures and in plain words."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from os import PathLike

from pegasus.errors import printable
from pegasus.formats.results import names_of
from pegasus.formats.timetables import Timetable
from pegasus.planning.change import Change, Comparison, minutes_moved
from pegasus.planning.report import changes
from pegasus.planning.report.answer import confirmation, figures_used, parameters
from pegasus.railway.job import Job
from pegasus.railway.timetable import Call
from pegasus.wording import counted

MOST_CALLS_SHOWN, SOME_CALLS = 500, 150  # with more than the first, the text has only the second


@dataclass(frozen=True)
class Retiming:
    """Its figures are for an average run, among those that the search did not see."""

    timetable: Timetable
    old: Timetable
    _job: Job  # as it was measured
    _kept: tuple[str, ...]  # sentences on the limits
    _comparison: Comparison
    sample_runs: int
    unseen_runs: int
    confirmed_runs: tuple[int, ...]
    interrupted: bool

    @property
    def score(self) -> Change:
        return self._comparison.score

    @property
    def lateness(self) -> Change:
        return self._comparison.lateness

    @property
    def missed(self) -> Change:
        return self._comparison.missed

    @property
    def gain(self) -> float:
        """The share of the old score that is saved."""
        return (self.score.old - self.score.new) / (self.score.old or 1)

    @cached_property
    def moves(self) -> tuple[int, ...]:
        """For each call, the minutes added to its departure and to the arrival after it."""
        return tuple(
            minutes_moved(old.departure or 0, new.departure or 0)
            for old, new in zip(self.old.calls, self.timetable.calls, strict=True)
        )

    def write(
        self, file: str | PathLike[str], comments: Sequence[str] = (), *, grid: bool = False
    ) -> None:
        """Write the new timetable, but not over the file that the old one came from."""
        self.timetable.write(file, comments, grid=grid)

    def __repr__(self) -> str:
        return f"<Retiming of {self.old.file!r}: the score falls by {self.gain:.1%}>"

    def __str__(self) -> str:
        return "\n".join(self.lines())

    def lines(self) -> Iterator[str]:
        """Yield the times and then the findings, which so stay in view in a terminal."""
        comparison = self._comparison
        unseen = f"{counted(self.unseen_runs, 'run')} that the search did not see"
        if any(self.moves):
            yield from self._times()
        yield from (figures_used(self._job), *self._kept, "")
        if any(self.moves):
            most = counted(max(map(abs, self.moves)), "minute")
            trains = counted(len(self.old.trains), "train")
            yield f"Moved {len(comparison.times):,} of {trains}, by at most {most}."
            yield from map(printable, changes.answer(comparison, "--format json"))
            yield from ("", *changes.figure_table(comparison))
            yield from ("", f"That is measured on {unseen}.")
        else:
            found = "was found before the search was stopped" if self.interrupted else "was found"
            yield f"No real gain {found}, so the times are left alone."
            yield f"The score stays at {self.score.old:,.2f}, on {unseen}."
            yield changes.score_meaning(comparison)
        yield confirmation(self.confirmed_runs)

    def _times(self) -> Iterator[str]:
        comparison, moved = self._comparison, self._comparison.times
        fits = sum(map(len, moved.values())) <= MOST_CALLS_SHOWN
        shown = moved if fits else comparison.most_moved(SOME_CALLS)
        yield from changes.time_table(comparison, shown)
        if len(shown) < len(moved):
            rest = "For them all, see times.csv from report --against with --csv."
            yield f"The table has only those that moved most. {rest}"
        yield ""

    def as_json(self) -> dict[str, object]:
        comparison = self._comparison
        calls = zip(self.old.calls, self.timetable.calls, self.moves, strict=True)
        return {
            "job": parameters(self._job),
            "notes": self._kept,
            "gain": self.gain,
            **{each.key: _change(each.change, each.word) for each in changes.measures(comparison)},
            "miss_cost": comparison.miss_cost,
            "sample_runs": self.sample_runs,
            "unseen_runs": self.unseen_runs,
            "confirmed_runs": self.confirmed_runs,
            "interrupted": self.interrupted,
            "trains": [
                {"train": train, "train_name": self.old.train_names.get(train)} | _change(lateness)
                for train, lateness, _ in comparison.trains
            ],
            "connections": [
                self._call(call) | {"meeting_train": call.pre_train} | _change(missed)
                for call, missed in comparison.connections
            ],
            "moves": [
                self._call(old)
                | {"old_departure": old.departure, "departure": new.departure, "minutes": minutes}
                for old, new, minutes in calls
                if minutes
            ],
        }

    def _call(self, call: Call) -> dict[str, object]:
        names = names_of(self.old, call.train, call.station)
        return {"train": call.train, "station": call.station, **names}


def _change(change: Change, word: str = "") -> dict[str, object]:
    figures = {name: getattr(change, name) for name in ("old", "new", "interval", "difference")}
    return figures | {"verdict": word or change.better_or_worse()}
