"""GTFS's numbers, times and dates. Each is None if it cannot be read."""

from __future__ import annotations

import datetime
import re
from collections.abc import Callable
from functools import lru_cache

from pegasus.formats import values

DAY_SECONDS = 86_400

_TIME = re.compile(r"([0-9]{1,3}):([0-5][0-9])(?::([0-5][0-9]))?")
_DATE = re.compile(r"([0-9]{4})(-?)([0-9]{2})\2([0-9]{2})")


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
