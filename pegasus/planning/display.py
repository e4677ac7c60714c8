"""How names, shares and intervals are shown to a planner."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace

from pegasus.railway.names import Names
from pegasus.railway.timetable import Timetable

MOST_PLACES = 4


def by_name(timetable: Timetable) -> Timetable:
    """Return a copy for display, in which a name has no number unless another shares the name."""

    def bare(names: Names, numbers: Iterable[int]) -> Names:
        uses = Counter(map(names.short, numbers))
        unique = {number for number, name in names.items() if uses[name] == 1}
        return Names(names, names.unnumbered | unique, names.in_cells)

    return replace(
        timetable,
        train_names=bare(timetable.train_names, timetable.trains),
        station_names=bare(timetable.station_names, timetable.stations),
    )


def sentence(text: str) -> str:
    """Add a full stop, unless the text ends with an abbreviated name that has one."""
    return text.removesuffix(".") + "."


def percent(share: float, places: int | None = None) -> str:
    """Format a share. Only none is 0%, and only all is 100%."""
    if not 0 < share < 1:
        return f"{share:.0%}"
    if places is None:
        places = 0 if 0.0995 <= share < 0.985 else 1
    step = 0.01 / 10**places
    if step <= round(share, 12) <= 1 - step:
        return f"{share:.{places}%}"
    return f"under {step:.{places}%}" if share < 0.5 else f"over {1 - step:.{places}%}"


def places_to_show(size: float, least: int) -> int:
    """Return the decimal places that a number of this size needs so as not to look like 0."""
    enough = (places for places in range(least, MOST_PLACES) if size * 10**places >= 1)
    return next(enough, MOST_PLACES) if size else least


def rounded_outwards(low: float, high: float, places: int) -> tuple[float, float]:
    """Round an interval so that it still holds all that it held."""
    scale = 10**places
    return math.floor(round(low * scale, 6)) / scale, math.ceil(round(high * scale, 6)) / scale


def percent_range(interval: tuple[float, float]) -> str:
    """Format the interval of a share."""
    low, high = (100 * end for end in interval)
    places = places_to_show((high - low) / 5, 0)
    ends = rounded_outwards(low, high, places)
    return " to ".join(f"{end:.{0 if end in (0, 100) else places}f}%" for end in ends)
