"""Trips that one unit works in turn. It cannot leave as one train before it is in as another."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

from pegasus.errors import quoted
from pegasus.formats.gtfs.feed import Feed
from pegasus.formats.gtfs.values import whole
from pegasus.railway.linking.visits import Link, Train, Visit

_SAME_VEHICLE = (4, 5)  # transfer types: passengers may stay aboard, or must board again


def unit_links(feed: Feed, trains: list[Train]) -> Iterator[Link]:
    """Where transfers.txt says what a trip forms or is formed from, its block_id is passed over."""
    trips: dict[str, list[Train]] = defaultdict(list)
    for train in trains:
        trips[train.trip].append(train)
    pairs: dict[tuple[Train, Train], None] = {}
    for row in feed.rows("transfers.txt", "transfer_type"):
        before, after = (trips.get(row[f"{end}_trip_id"]) for end in ("from", "to"))
        if whole(row["transfer_type"]) not in _SAME_VEHICLE or not after:
            continue
        if before and len(before) == len(after) == 1:
            pairs[before[0], after[0]] = None
        else:
            why = "a trip stands for several trains" if before else "the first trip is not chosen"
            feed.warn(f"{why}, so this unit is not followed, nor any like it", row, once=why)

    forming, formed = {before for before, _ in pairs}, {after for _, after in pairs}
    blocks: dict[str, list[Train]] = defaultdict(list)
    for train in trains:  # in order of starting
        if train.block and len(trips[train.trip]) == 1:
            blocks[train.block].append(train)
    for block in blocks.values():
        pairs |= dict.fromkeys(
            it for it in pairwise(block) if it[0] not in forming and it[1] not in formed
        )

    for before_train, after_train in pairs:
        if link := _link(before_train, after_train):
            yield link
        elif before_train is not after_train:
            cause = f"{quoted(after_train.name)} does not wait for its unit, nor do any like it"
            station = before_train.stops[-1].station
            ends = f"{quoted(before_train.name)} ends at {quoted(station.name)}"
            feed.warn(f"{cause}: {ends}, and a pre-train must be at the same station", once="unit")


def _link(before: Train, after: Train) -> Link | None:
    """End to start, or else where a portion is detached from a train or attached to one."""
    if before is after:
        return None
    arrivals = [Visit(before, at) for at in range(1, len(before.stops))]
    departures = [Visit(after, at) for at in range(len(after.stops) - 1)]
    places = [(departures[0], awaited) for awaited in reversed(arrivals)]
    places += [(waiting, arrivals[-1]) for waiting in departures]
    links = (Link(*place, "unit") for place in places)
    return next((it for it in links if it.waiting.stop.station == it.awaited.stop.station), None)
