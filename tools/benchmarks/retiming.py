"""What `pegasus retime` gains on unseen runs, and how long the whole command takes.

With PEGASUS_ROMANIA set to that country's GTFS feed, it also retimes a line and the whole day.
"""

from __future__ import annotations

import json
import os
import subprocess
import sys
import time
import warnings
from collections.abc import Iterator
from itertools import pairwise, permutations, product
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.measuring import Figure
from benchmarks.networks import single_track_lines
from pegasus import Timetable, read_timetable
from pegasus.railway.timetable import DAY
from pegasus.shipped import TAPES

PAPER = TAPES / "paper-timetable.txt"
MARGIN = 2  # minutes
LIGHT = ("--compulsory-stop", "0", "--mean", "0", "--deviation", "2")


def figures() -> Iterator[Figure]:
    with TemporaryDirectory() as folder:
        given, new = Path(folder, "timetable.txt"), ("-o", Path(folder, "new.txt"))
        yield from _retime("the paper's timetable", 10, 60, PAPER, *new)
        yield from _retime("the same, with --allow 3", 22, 60, PAPER, *new, "--allow", "3")
        given.write_text(single_track_lines(25).text(), "utf-8")
        yield from _retime("25,000 made-up calls", None, 600, given, *new, *LIGHT)
        if not (feed := os.environ.get("PEGASUS_ROMANIA")):
            print(
                "  PEGASUS_ROMANIA is not set, so no real feed is retimed: see docs/performance.md"
            )
            return
        day = ("import-gtfs", feed, "--date", "2026-03-11", "--single-track", "-o", given)
        _pegasus(*day, "--route", "8", "--route", "18")
        yield from _retime("Romania, routes 8 and 18", 25, 60, given, *new, *LIGHT)
        _pegasus(*day, "--all-rail")
        yield from _retime("Romania, the whole day", None, 600, given, *new, *LIGHT)
        with warnings.catch_warnings(action="ignore"):
            conflicts = new_conflicts(read_timetable(given), read_timetable(new[1]))
        yield Figure("Romania, the whole day: new conflicts", conflicts, "stretches", at_most=0)


def new_conflicts(old: Timetable, new: Timetable) -> int:
    """Count opposing trains whose margin is cut or overlap deepened, apart from retime's code."""
    trains, stations = old.trains, [call.station for call in old.calls]
    calling = {train: {stations[at] for at in trains[train]} for train in trains}
    count = 0
    for pair in permutations(trains, 2):
        if len(both := calling[pair[0]] & calling[pair[1]]) > 1:
            ours, theirs = ([at for at in trains[it] if stations[at] in both] for it in pair)
            for (a, b), (c, d) in product(pairwise(ours), pairwise(theirs)):
                if (stations[a], stations[b]) == (stations[d], stations[c]):
                    was, now = (_minutes(it, b, c) for it in (old, new))
                    count += was % DAY + now - was < min(was % DAY, MARGIN)  # on any day
                    overlaps = [max(_minutes(it, b, c), _minutes(it, d, a)) for it in (old, new)]
                    count += overlaps[1] < overlaps[0] < 0
    return count


def _minutes(timetable: Timetable, arrives: int, leaves: int) -> int:
    return (timetable.calls[leaves].departure or 0) - (timetable.calls[arrives].arrival or 0)


def _retime(name: str, gain: int | None, seconds: int, *line: str | Path) -> Iterator[Figure]:
    start = time.perf_counter()
    outcome = json.loads(_pegasus("retime", *line, "--format", "json"))
    yield Figure(f"{name}: time", time.perf_counter() - start, "seconds", at_most=seconds)
    yield Figure(f"{name}: gain", 100 * outcome["gain"], "%", at_least=gain)


def _pegasus(*line: str | Path) -> str:
    done = subprocess.run([sys.executable, "-m", "pegasus", *line], capture_output=True, text=True)
    if done.returncode:
        raise RuntimeError(done.stderr)
    return done.stdout
