"""What a retiming moved and what that gains, as figures and in plain words."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from os import PathLike

from pegasus.errors import printable
from pegasus.planning.change import Change
from pegasus.railway.formats import names_of
from pegasus.railway.timetable import DAY, Timetable, clock
from pegasus.wording import capital, counted, which_runs

TRAINS_TOLD = 31  # so all are, in a timetable that fits the machine


@dataclass(frozen=True)
class Retiming:
    """Its figures are for an average run, among those that the search did not see."""

    timetable: Timetable
    old: Timetable
    score: Change
    lateness: Change
    missed: Change
    miss_cost: float
    sample_runs: int
    unseen_runs: int
    confirmed_runs: tuple[int, ...]
    interrupted: bool

    @property
    def gain(self) -> float:
        """The share of the old score that is saved."""
        return (self.score.old - self.score.new) / (self.score.old or 1)

    @cached_property
    def moves(self) -> tuple[int, ...]:
        """For each call, the minutes added to its departure and to the arrival after it."""
        return tuple(
            ((new.departure or 0) - (old.departure or 0) + DAY // 2) % DAY - DAY // 2
            for old, new in zip(self.old.calls, self.timetable.calls, strict=True)
        )

    def write(
        self, file: str | PathLike[str], comments: Sequence[str] = (), *, grid: bool = False
    ) -> None:
        """Write the new timetable. From Python, it may take the place of the old."""
        replace(self.timetable, inputs=frozenset()).write(file, comments, grid=grid)

    def __repr__(self) -> str:
        return f"<Retiming of {self.old.file!r}: the score falls by {self.gain:.1%}>"

    def __str__(self) -> str:
        return "\n".join(self.lines())

    def lines(self) -> Iterator[str]:
        unseen = f"{counted(self.unseen_runs, 'run')} that the search did not see"
        if any(self.moves):
            yield from map(printable, self._what_moved())
            low, high = (-each / self.score.old for each in self.score.interval or (0, 0))
            interval = f" (95% interval: {high:.1%} to {low:.1%})" if self.score.interval else ""
            yield from ("", f"The score falls by {self.gain:.1%}{interval}.")
            yield from (f"That is measured on {unseen}.", "")
            yield from self._table()
            yield ""
        else:
            found = "was found before the search was stopped" if self.interrupted else "was found"
            yield f"No real gain {found}, so the times are left alone."
            yield f"The score stays at {self.score.old:,.2f}, on {unseen}."
        if self._connects:
            cost = f"{self.miss_cost:g} for each missed connection"
            yield f"The score is all arrivals' minutes late, plus {cost}."
        else:
            yield "The score is all arrivals' minutes late. There are no connections to miss."
        runs, which = which_runs(self.confirmed_runs), "new " * any(self.moves)
        yield f"The machine confirmed every time in {runs} of the {which}timetable."

    def _what_moved(self) -> Iterator[str]:
        trains = self.old.trains
        sizes = {train: sum(abs(self.moves[at]) for at in trains[train]) for train in trains}
        moved = [train for train in trains if sizes[train]]
        most = counted(max(map(abs, self.moves)), "minute")
        yield f"Moved {len(moved):,} of {counted(len(trains), 'train')}, by at most {most}."
        if len(moved) > TRAINS_TOLD:
            moved = sorted(moved, key=lambda train: -sizes[train])[:10]
            yield f"These {len(moved)} moved most:"
        yield ""
        yield from (self._train(train) for train in moved)

    def _train(self, train: int) -> str:
        calls, positions, moves = self.timetable.calls, self.old.trains[train], self.moves
        first, *others = (at for at in positions if calls[at].departure is not None)
        subject, start = capital(self.old.train(train)), clock(calls[first].departure)
        if all(moves[at] == moves[first] for at in others):
            return f"{subject} runs {_shift(moves[first])} throughout, from {start}."
        added = {at: moves[at] - moves[at - 1] for at in others}
        stops = (
            self._stops({at: each for at, each in added.items() if each > 0}, "longer"),
            self._stops({at: -each for at, each in added.items() if each < 0}, "less"),
        )
        return (
            f"{subject} sets out {_shift(moves[first])}, at {start}, and ends"
            f" {_shift(moves[positions[-2]])}. It stands {', and '.join(filter(None, stops))}."
        )

    def _stops(self, minutes: dict[int, int], word: str) -> str:
        stations = [self.old.calls[at].station for at in minutes]
        if not stations:
            return ""
        where = f"over {len(stations)} stops"
        if len(stations) == 1:
            where = f"at {self.old.station(stations[0])}"
        elif len(stations) == 2:
            where = f"over stations {' and '.join(map(self.old.station_names.label, stations))}"
        return f"{counted(sum(minutes.values()), 'minute')} {word} {where}"

    def _table(self) -> Iterator[str]:
        missed = {"Missed connections": self.missed} if self._connects else {}
        changes = {"Minutes late": self.lateness, **missed, "Score": self.score}
        rows = [("In an average run", "Before", "After", "Change", "95% interval")]
        rows += [(name, *change.written()) for name, change in changes.items()]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        for name, *cells in rows:
            yield "   ".join([name.ljust(widths[0]), *map(str.rjust, cells, widths[1:])])

    @property
    def _connects(self) -> bool:
        return any(call.waits and not call.crossing for call in self.old.calls)

    def as_json(self) -> dict[str, object]:
        calls = zip(self.old.calls, self.timetable.calls, self.moves, strict=True)
        changes = {"score": self.score, "lateness": self.lateness, "missed": self.missed}
        return {
            "gain": self.gain,
            **{
                name: vars(each) | {"difference": each.difference} for name, each in changes.items()
            },
            "miss_cost": self.miss_cost,
            "sample_runs": self.sample_runs,
            "unseen_runs": self.unseen_runs,
            "confirmed_runs": self.confirmed_runs,
            "interrupted": self.interrupted,
            "moves": [
                {"train": old.train, "station": old.station}
                | names_of(self.old, old.train, old.station)
                | {"old_departure": old.departure, "departure": new.departure, "minutes": minutes}
                for old, new, minutes in calls
                if minutes
            ],
        }


def _shift(minutes: int) -> str:
    if not minutes:
        return "as before"
    return f"{counted(abs(minutes), 'minute')} {'later' if minutes > 0 else 'earlier'}"
