"""GTFS's numbers, times, dates and route types. A number is None if it cannot be read."""

from __future__ import annotations

import datetime
import re
from collections.abc import Callable
from functools import lru_cache

from pegasus.formats import values

DAY_SECONDS = 86_400

_TIME = re.compile(r"([0-9]{1,3}):([0-5][0-9])(?::([0-5][0-9]))?")
_DATE = re.compile(r"([0-9]{4})(-?)([0-9]{2})\2([0-9]{2})")
_PLAIN = {0: "tram", 1: "metro", 2: "train", 3: "bus", 4: "ferry", 5: "tram", 6: "aerial lift"}
_PLAIN |= {7: "funicular", 11: "trolleybus", 12: "monorail"}
_BY_HUNDREDS = {1: "train", 2: "coach or bus", 3: "train", 4: "metro", 5: "metro", 6: "metro"}
_BY_HUNDREDS |= {7: "bus", 8: "trolleybus", 9: "tram", 10: "ferry", 11: "aircraft", 12: "ferry"}
_BY_HUNDREDS |= {13: "aerial lift", 14: "funicular", 15: "taxi", 16: "other", 17: "other"}
RAILWAYS = ("train", "metro", "tram", "monorail", "funicular")


@lru_cache(2**10)
def whole(text: str) -> int | None:
    """A data frame may have added .0 to it, and a spreadsheet may have made it 1.7E+01."""
    number = values.whole(text)
    return number if number is not None and text[0].isdigit() and number < 10**18 else None


def one_of(*choices: int) -> Callable[[str], int | None]:
    return lambda text: whole(text) if whole(text) in choices else None


@lru_cache(2**12)
def seconds(text: str) -> int | None:
    """From the start of the service day, which goes on past 24:00:00."""
    match = _TIME.fullmatch(text)
    return 3600 * int(match[1]) + 60 * int(match[2]) + int(match[3] or 0) if match else None


def day(text: str) -> int | None:
    """A date's ordinal."""
    match = _DATE.fullmatch(text)
    try:
        return datetime.date(*map(int, match.group(1, 3, 4))).toordinal() if match else None
    except ValueError:
        return None


def mode(route_type: str) -> str:
    """Return what a plain or an extended `route_type` stands for, or nothing if it is unknown."""
    number = whole(route_type)
    return "" if number is None else _PLAIN.get(number) or _BY_HUNDREDS.get(number // 100, "")
