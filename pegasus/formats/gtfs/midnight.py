"""Fitting the feed's times, which may run on for days, into a word that ends at 10.06+.

The program compares times only within a call, and between a call and its pre-train's. So calls
that links join must move together, but any such group may be written whole days earlier.
"""

from __future__ import annotations

from collections.abc import Iterable

from pegasus.formats.gtfs.feed import Feed
from pegasus.railway.linking.visits import Link, Visit, hours
from pegasus.railway.timetable import DAY, clock

LAST_PLUS = DAY + 180  # up to 03.00+ the feed's own time is kept, with 7 hours left for delays
HEADROOM = 240  # with less than this left, we say so


def written_times(visit: Visit, shift: int = 0) -> tuple[int | None, int | None]:
    """A train has no arrival at its first station, and no departure from its last."""
    return (
        visit.stop.arrival - shift if visit.at > 0 else None,
        visit.stop.departure - shift if visit.at < len(visit.train.stops) - 1 else None,
    )


def shifts(
    feed: Feed, visits: list[Visit], links: dict[Visit, Link], latest: int
) -> dict[Visit, int]:
    """The minutes to take off each call's times. A link that prevents it is taken out."""
    taken: dict[Visit, int] = {}
    groups = _groups(visits, links.values())
    while groups:
        group = groups.pop()
        times = [time for visit in group for time in written_times(visit) if time is not None]
        shift = min(times) // DAY * DAY if max(times) > LAST_PLUS else 0
        room = latest - (max(times) - shift)
        inside = [links[visit] for visit in group if visit in links]
        next_day = [link for link in inside if link.waiting.stop.departure - shift >= DAY]
        loosest = max(next_day, key=lambda link: link.slack, default=None)
        last = max(group, key=lambda visit: visit.stop.departure)
        # No delay that there is room for could bring such a link into play.
        if loosest and room < HEADROOM <= loosest.slack:
            why = f"that train is due {hours(loosest.slack)} earlier, and would tie the call to"
            feed.warn(loosest.left_out(f"{why} the day before, whose times end at {clock(latest)}"))
            del links[loosest.waiting]
            groups += _groups(group, [link for link in inside if link != loosest])
            continue
        cause = f"{last} is tied to a time before midnight, and times end at {clock(latest)}"
        if room < 0:
            feed.stop(f"{cause}: leave it out, with a time window or a range of stations")
        if room < HEADROOM:
            feed.warn(f"{cause}: a run will stop if it is over {room} minutes late")
        taken |= dict.fromkeys(group, shift)
    return taken


def _groups(visits: list[Visit], links: Iterable[Link]) -> list[list[Visit]]:
    group_of = {visit: [visit] for visit in visits}
    for link in links:
        one, other = group_of[link.waiting], group_of[link.awaited]
        if one is not other:
            one += other
            group_of |= dict.fromkeys(other, one)
    return list({id(group): group for group in group_of.values()}.values())
