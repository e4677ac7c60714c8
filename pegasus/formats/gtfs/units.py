"""Trips that one unit works in turn. It cannot leave as one train before it is in as another."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import pairwise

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
    blocks: dict[tuple[str, int], list[Train]] = defaultdict(list)
    starts = Counter((train.trip, train.day) for train in trains)
    for train in trains:  # in order of starting
        if train.block and starts[train.trip, train.day] == 1:
            blocks[train.block, train.day].append(train)
    for block in blocks.values():
        pairs |= dict.fromkeys(
            it for it in pairwise(block) if it[0] not in forming and it[1] not in formed
        )

    yield from (_link(*pair) for pair in pairs if pair[0] is not pair[1])


def _link(before: Train, after: Train) -> Link:
    """Link end to start, or else where a portion is detached from a train or attached to one."""
    arrivals = [Visit(before, at) for at in range(1, len(before.stops))]
    departures = [Visit(after, at) for at in range(len(after.stops) - 1)]
    places = [(departures[0], awaited) for awaited in reversed(arrivals)]
    places += [(waiting, arrivals[-1]) for waiting in departures]
    shared = (place for place in places if place[0].stop.station == place[1].stop.station)
    return Link(*next(shared, places[0]), "unit")
