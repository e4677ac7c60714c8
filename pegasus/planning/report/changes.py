"""A comparison of two timetables in words and text tables, for `report --against` and `retime`."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from pegasus.errors import printable
from pegasus.planning.change import CallChange, Change, Comparison
from pegasus.planning.display import percent, sentence
from pegasus.railway.timetable import clock
from pegasus.wording import capital, counted, terminal_width, with_and

MOST_CONNECTIONS, MOST_TRAINS = 10, 5  # that a summary names as worse
TIME_HEADINGS = ("Old arr", "Old dep", "New arr", "New dep", "Moved")


class Measure(NamedTuple):
    key: str  # in the JSON
    title: str
    change: Change
    is_punctuality: bool = False  # which is a share, and better when higher

    @property
    def word(self) -> str:
        return self.change.better_or_worse(self.is_punctuality)


def measures(comparison: Comparison) -> list[Measure]:
    """Return the figures of the whole timetable."""
    within = f"within {counted(comparison.punctual, 'minute')}"
    titles = {
        "punctuality": f"Arrivals {within}",
        "destination_punctuality": f"Destinations {within}",
        "lateness": "Minutes late, all arrivals",
        "destination_lateness": "Minutes late at a destination",
        "missed": "Connections missed",
        "score": "Score",
    }
    return [
        Measure(key, title, getattr(comparison, key), key.endswith("punctuality"))
        for key, title in titles.items()
    ]


def shown_measures(comparison: Comparison) -> list[Measure]:
    """Return those that say something: with no connections, the score is just the lateness."""
    hidden = () if comparison.has_connections else ("missed", "score")
    return [each for each in measures(comparison) if each.key not in hidden]


def score_meaning(comparison: Comparison) -> str:
    if not comparison.has_connections:
        return "There are no connections to miss, so the score is all arrivals' minutes late."
    cost = f"{comparison.miss_cost:g} for each missed connection"
    return f"The score is all arrivals' minutes late, plus {cost}."


def answer(comparison: Comparison, rest: str) -> list[str]:
    """Return the verdict, lateness at destinations and every loss. `rest` has any not named."""
    losses = [*_worse_figures(comparison), *_worse_parts(comparison, rest)]
    destinations = comparison.destination_lateness
    loses = bool(losses) or destinations.better_or_worse() == "worse"
    if not loses and comparison.score.interval:
        losses = ["These runs show no figure, train or connection to be worse"]
    lines = [_headline(comparison, loses), _destinations(destinations), *losses]
    return list(map(sentence, [*lines, *_longer_journeys(comparison)]))


def _headline(comparison: Comparison, loses: bool) -> str:
    score = comparison.score
    if comparison.old_legs or comparison.new_legs:  # the score would favour the one with fewer
        word, what, by = comparison.punctuality.better_or_worse(True), "punctuality", ""
        moves = "rises" if word == "better" else "falls"
    else:
        word, connects = score.better_or_worse(), comparison.has_connections
        what = "score for lateness and missed connections" if connects else "lateness"
        by = f" by {percent(abs(score.difference) / score.old, 1)}" if score.old else ""
        moves = "falls" if word == "better" else "rises"
    if word == "not clear":
        return "These runs do not show that either timetable is better overall"
    if word == "the same":
        return f"Under the same delays, the two timetables have the same {what}"
    overall, but = (
        (" overall", ". But it is worse in part") if word == "better" and loses else ("", "")
    )
    return (
        f"Under the same delays, the new timetable is {word}{overall}: its {what} {moves}{by}{but}"
    )


def _destinations(change: Change) -> str:
    old, new, *_ = change.written()
    span = f"from {old} to {new} minutes a train"
    return {
        "better": f"Lateness at destinations falls {span}",
        "worse": f"Worse: lateness at destinations rises {span}",
        "not clear": f"Lateness at destinations goes {span}, which may be chance",
        "the same": f"Lateness at destinations stays at {new} minutes a train",
    }[change.better_or_worse()]


def _worse_figures(comparison: Comparison) -> Iterator[str]:
    """The score and the lateness at destinations have sentences of their own."""
    subjects = {
        "punctuality": "punctuality falls",
        "destination_punctuality": "punctuality at destinations falls",
        "lateness": "the minutes late of all arrivals in a run rise",
        "missed": "the connections missed in a run rise",
    }
    for each in measures(comparison):
        if each.word == "worse" and each.key in subjects:
            old, new, *_ = each.change.written(each.is_punctuality)
            yield f"Worse: {subjects[each.key]} from {old} to {new}"


def _worse_parts(comparison: Comparison, rest: str) -> Iterator[str]:
    table = comparison.new
    connections = [c for c in comparison.connections if c.missed.better_or_worse() == "worse"]
    for call, missed in connections[:MOST_CONNECTIONS]:
        old, new, *_ = missed.written(share=True)
        yield (
            f"Worse: the connection from {table.train(call.pre_train)} to {table.train(call.train)}"
            f" at {table.station(call.station)} is missed in {new} of runs, up from {old}"
        )
    if others := connections[MOST_CONNECTIONS:]:
        yield f"Worse: {counted(len(others), 'more connection')}. {rest} lists them all"
    if trains := [t for t in comparison.trains if t.lateness.better_or_worse() == "worse"]:
        old, new, *_ = trains[0].lateness.written()
        first = f"the mean lateness of {table.train(trains[0].train)} rises from {old} to {new}"
        names = [table.train_names.label(each.train) for each in trains[1:MOST_TRAINS]]
        names += [f"{len(trains) - MOST_TRAINS:,} more"] * (len(trains) > MOST_TRAINS)
        listed = with_and(names, len(names))
        also = f". It also rises for train{'s' * (len(names) > 1)} {listed}" if names else ""
        yield f"Worse: {first} minutes{also}"


def _longer_journeys(comparison: Comparison) -> Iterator[str]:
    """A train that is given longer is less late, though its passengers are no sooner there."""
    added = [
        calls[-1].moves[0] - calls[0].moves[-1]
        for calls in comparison.times.values()
        if calls[1:] and calls[0].moves and calls[-1].moves
    ]
    if longer := [minutes for minutes in added if minutes > 0]:
        most = "up to " * (min(longer) < max(longer)) + counted(max(longer), "minute")
        yield f"The new timetable adds {most} to {counted(len(longer), 'journey')}"


def figure_table(comparison: Comparison) -> Iterator[str]:
    """Yield the lines of a table of the whole timetable's figures."""
    rows = [(m.title, *m.change.written(m.is_punctuality)) for m in shown_measures(comparison)]
    interval = "95% interval" if any(row[-1] for row in rows) else ""
    yield from _aligned([("In an average run", "Old", "New", "Change", interval), *rows])
    if comparison.has_connections:
        yield score_meaning(comparison)


def time_table(comparison: Comparison, trains: Mapping[int, list[CallChange]]) -> Iterator[str]:
    """Yield the lines of a table of these trains' old and new times."""
    table, rows = comparison.new, list[Sequence[str]]()
    for train, calls in trains.items():
        rows += [("",) * 6, (printable(capital(table.train(train))), *TIME_HEADINGS)]
        for call in calls:
            rows.append(
                (f"  {printable(table.station_names.label(call.new.station))}", *times(call))
            )
    return _aligned(rows[1:])


def times(call: CallChange) -> list[str]:
    """Return a call's cells under TIME_HEADINGS."""
    both = (time for each in call for time in (each.arrival, each.departure))
    moves = [f"{move:+}" if move else "0" for move in dict.fromkeys(call.moves)]
    return [*("" if time is None else clock(time) for time in both), ", ".join(moves)]


def _aligned(rows: Sequence[Sequence[str]]) -> Iterator[str]:
    """Yield rows as lines, with the first column to the left and the others to the right."""
    first, *widths = (max(map(terminal_width, column)) for column in zip(*rows, strict=True))
    for title, *others in rows:
        padded = title + " " * (first - terminal_width(title))
        yield "  ".join([padded, *map(str.rjust, others, widths)]).rstrip()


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
    old, new = (
        sum(call.waits and call.crossing for call in each.calls)
        for each in (comparison.old, comparison.new)
    )
    if (old and not new) or (new and not old):
        has, lacks = ("old", "new") if old else ("new", "old")
        yield (
            f"The {has} timetable has {counted(old or new, 'crossing')} and the {lacks} has none,"
            f" which favours the {lacks}. On a single line, add them with convert --single-track."
        )
