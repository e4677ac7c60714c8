"""The model on arrays, beside mc-dagprop, which spreads delays through a network in C++."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from importlib.util import find_spec
from statistics import median
from typing import Any

import numpy as np

import pegasus
from benchmarks.measuring import Figure, best_rates
from benchmarks.networks import single_track_lines
from pegasus import Timetable

LINES, RUNS, PERCENT, TURNS = 25, 1000, 10, 7
LEG, OTHER = 1, 2  # the peer's types of activity


def figures() -> Iterator[Figure]:
    timetable = single_track_lines(LINES)

    def simulate(**options: Any) -> pegasus.Runs:
        fresh = replace(timetable)  # with nothing cached from an earlier turn
        return pegasus.simulate(fresh, engine="model", runs=RUNS, compulsory_stop=0, **options)

    def ours() -> int:
        return len(simulate(delay_percent=PERCENT).arrivals)

    (exact,) = best_rates(lambda: len(simulate().arrivals), rounds=3)
    yield Figure("25,000 calls, the program's random numbers", exact, "runs a second")
    if not find_spec("mc_dagprop"):
        yield Figure("25,000 calls, delays by percentage", best_rates(ours)[0], "runs a second")
        print("  mc-dagprop is not installed, so there is no ratio: see docs/performance.md")
        return

    peer = _propagator(timetable)
    ways = (
        lambda: len([each.realized for each in peer.run_many(range(RUNS))]),
        lambda: len([peer.run(seed).realized.copy() for seed in range(RUNS)]),
    )
    turns = [best_rates(ours, *ways, rounds=1) for _ in range(TURNS)]
    yield Figure("25,000 calls, delays by percentage", median(t[0] for t in turns), "runs a second")
    yield Figure("mc-dagprop", median(max(t[1:]) for t in turns), "runs a second")
    ratio = median(rate / max(peers) for rate, *peers in turns)
    yield Figure("the model beside mc-dagprop", ratio, "times", at_least=1.5)

    # Whole minutes add a little spread, and so a little lateness.
    lateness = simulate(delay_percent=PERCENT).lateness
    arrivals = np.mean([peer.run(seed).realized[::2] for seed in range(RUNS)], axis=0)
    late = [t - c.arrival for t, c in zip(arrivals, timetable.calls, strict=True) if c.arrival]
    share = float(lateness.mean() / np.mean(late))
    yield Figure("its mean lateness beside mc-dagprop's", share, "times", 0.95, 1.1)


def _propagator(timetable: Timetable) -> Any:
    """The same network: each call is two events, its arrival and its departure."""
    import mc_dagprop as peer

    events, precedence = [], []
    activities: dict[tuple[int, int], Any] = {}
    for at, call in enumerate(timetable.calls):
        first = timetable.is_first(at)
        to_arrive = [] if first else [(2 * at - 1, timetable.running_times[at], LEG)]
        to_leave = [(2 * at, 0, OTHER)]
        if call.waits:
            to_leave.append((2 * timetable.index[call.pre_train, call.station], 0, OTHER))
        times = call.arrival or call.departure, call.departure or call.arrival
        for event, (time, needs) in enumerate(
            zip(times, (to_arrive, to_leave), strict=True), 2 * at
        ):
            events.append(peer.Event(str(event), peer.EventTimestamp(time, 1e9, time)))
            links = []
            for source, minutes, kind in needs:
                links.append((source, len(activities)))
                activities[source, event] = peer.Activity(len(activities), minutes, kind)
            precedence.append((event, links))
    delays = peer.GenericDelayGenerator()
    delays.add_exponential(LEG, PERCENT / 100, 1e9)
    return peer.MonteCarloPropagator(peer.DagContext(events, activities, precedence, 1e9), delays)
