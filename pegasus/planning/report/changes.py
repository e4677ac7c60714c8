"""A comparison of two timetables, in words."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from pegasus.planning.change import Change
from pegasus.planning.comparing import Comparison
from pegasus.planning.figures import Figures
from pegasus.wording import counted


class Measure(NamedTuple):
    key: str  # in the JSON
    title: str
    change: Change
    is_punctuality: bool = False  # which is a share, and better when higher


def measures(figures: Figures, comparison: Comparison) -> list[Measure]:
    totals, minutes = comparison.totals, figures.punctuality.minutes if figures.punctuality else 0
    punctual = f"Arrivals within {counted(minutes, 'minute')}"
    cost = f"{comparison.miss_cost:g} minute{'' if comparison.miss_cost == 1 else 's'}"
    score = f"Score: lateness, and {cost} for a missed connection"
    return [
        Measure("punctuality", punctual, comparison.punctuality, is_punctuality=True),
        Measure("lateness", "Minutes late in a run, all arrivals together", totals.lateness),
        Measure("missed", "Connections missed in a run", totals.missed),
        Measure("score", score, totals.score),
    ]


def _headline(figures: Figures, comparison: Comparison) -> str:
    exact, score = comparison.exact, comparison.totals.score
    if comparison.old_legs or comparison.new_legs:  # the score would favour the one with fewer
        word, what, by = comparison.punctuality.better_or_worse(exact, True), "punctuality", ""
        moves = "rises" if word == "better" else "falls"
    else:
        meetings = figures.connections or comparison.old_connections
        word = score.better_or_worse(exact)
        what = "score for lateness and missed connections" if meetings else "lateness"
        by = f" by {abs(score.difference) / score.old:.1%}" if score.old else ""
        moves = "falls" if word == "better" else "rises"
    if word == "not clear":
        return "These runs do not show that either timetable is better."
    if word == "the same":
        return f"Under the same delays, the two timetables have the same {what}."
    return f"Under the same delays, the new timetable is {word}: its {what} {moves}{by}."


def answer(figures: Figures, comparison: Comparison) -> Iterator[str]:
    totals = comparison.totals
    yield _headline(figures, comparison)
    if figures.punctuality:
        within = counted(figures.punctuality.minutes, "minute")
        yield f"Arrivals within {within} of time: {_both(comparison.punctuality, share=True)}."
    yield f"Minutes late in a run, all arrivals together: {_both(totals.lateness)}."
    if figures.connections or comparison.old_connections:
        yield f"Connections missed in a run: {_both(totals.missed)}."


def _both(change: Change, share: bool = False) -> str:
    old, new, difference, interval = change.written(share)
    if not change.difference:
        return f"{new} in both"
    text = f"{old} before and {new} now, a change of {difference}{' points' if share else ''}"
    return f"{text} (95% interval {interval})" if interval else text


def cautions(comparison: Comparison) -> Iterator[str]:
    if comparison.old_legs or comparison.new_legs:
        yield (
            f"The timetables have {counted(comparison.shared_legs, 'leg')} in common, and only"
            f" those have the same delays. The old has {comparison.old_legs:,} more, and the new"
            f" {comparison.new_legs:,}. Fewer arrivals mean less lateness in all, so go by"
            " punctuality and not by the score."
        )
    if comparison.old_connections:
        yield (
            f"The new timetable lacks {counted(comparison.old_connections, 'connection')} of the"
            " old. One that is not offered is never counted as missed."
        )
