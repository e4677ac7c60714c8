"""Choosing among the trains that a call might wait for, since it can have only one pre-train."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache

from pegasus.errors import quoted
from pegasus.railway.linking.visits import Link, Station, Train, Visit
from pegasus.railway.validation import MAX_SLACK

MAX_ALIKE = 5  # warnings of one kind


def warn_of_some(causes: Sequence[str], warn: Callable[[str], None]) -> None:
    """A nation's timetable may have thousands."""
    for cause in causes[: MAX_ALIKE - 1]:
        warn(cause)
    if rest := causes[MAX_ALIKE - 1 :]:
        warn(rest[0] + (f". There are {len(rest) - 1:,} more like this" if rest[1:] else ""))


def choose_links(
    wanted: Iterable[Link], warn: Callable[[str], None], given: Iterable[Link] = ()
) -> dict[Visit, Link]:
    """One for each call at most. Whatever the timetable cannot say is left out, with a warning."""
    links = {link.waiting: link for link in given}
    # Along a chain of waits, times go back only where a pre-train is due after the departure.
    leeway = -sum(min(0, link.slack) for link in links.values())
    left_out: dict[str, list[str]] = defaultdict(list)

    @cache
    def first_calls(train: Train) -> dict[Station, int]:
        return {stop.station: at for at, stop in reversed(list(enumerate(train.stops)))}

    for link in sorted(wanted, key=lambda it: (it.spare, it.kind != "unit", not it.crossing)):
        awaited, kept = link.awaited, links.get(link.waiting)
        if kept and _wait(kept) == _wait(link):
            continue
        if awaited.stop.station != link.waiting.stop.station:
            ends = quoted(awaited.stop.station.name)
            why = f"a pre-train must be at the same station, and that one ends at {ends}"
        elif link.slack < 0:
            why = "that train is due after it leaves"
        elif link.slack > MAX_SLACK:  # the reader would suspect a forgotten +
            why = f"that train is due over {MAX_SLACK // 60} hours before it leaves"
        elif first_calls(awaited.train)[awaited.stop.station] < awaited.at:
            why = "that train calls there twice, and a pre-train can only mean its first call"
        elif kept:
            why = f"the call would need two pre-trains, and keeps {kept.pre_train}"
        elif _closes_circle(link, links, link.waiting.stop.departure - leeway):
            why = "the trains would wait for one another in a circle"
        else:
            links[link.waiting] = link
            continue
        left_out[why.partition(",")[0]].append(link.left_out(why))
    for causes in left_out.values():
        warn_of_some(causes, warn)
    return links


def spare_left_out(wanted: Iterable[Link], links: Mapping[Visit, Link]) -> list[int]:
    """Return the minutes to spare of each wait that was wanted, and is not among the links."""
    kept = set(map(_wait, links.values()))
    return list({_wait(it): it.spare for it in wanted if _wait(it) not in kept}.values())


def _wait(link: Link) -> tuple[Visit, Visit, bool]:
    """Return what a timetable says of a link. A unit is written as a crossing train."""
    return link.waiting, link.awaited, link.crossing


def _closes_circle(link: Link, links: Mapping[Visit, Link], earliest: int) -> bool:
    """Go back through all that the awaited arrival depends on, as far as the `earliest` time."""
    seen, arrivals = set[Visit](), [link.awaited]
    while arrivals:
        train, at = arrivals.pop()
        departure = Visit(train, at - 1)
        if at and departure not in seen and departure.stop.departure >= earliest:
            if departure == link.waiting:
                return True
            seen.add(departure)
            arrivals += [departure, links[departure].awaited] if departure in links else [departure]
    return False
