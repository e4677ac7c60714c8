"""One cell as a number, a time or a direction."""

from __future__ import annotations

import datetime
import re
from collections.abc import Callable

from pegasus.errors import quoted
from pegasus.railway.timetable import DAY, LATEST, clock

DASH = r"[-\u2010-\u2015\u2212]"  # a word processor makes any of these from a hyphen

_BLANK = re.compile(rf"(?:{DASH}++(?:[.:,]{DASH}++){{0,2}})?")
_NUMBER = re.compile(r"([-+]?[0-9]{1,20})(?:[.,]0)?")
_TIME = re.compile(
    r"(?P<hours>[0-9]{1,2})[.:,](?P<minutes>[0-9]{1,2})(?::(?P<seconds>[0-5][0-9])(?:\.0+)?)?"
    r"\s*(?:(?P<half>[ap])\.?m\.?)?\s*(?P<next_day>\+)?",
    re.IGNORECASE,
)
_DATED = re.compile(r"([0-9]{4}-[0-9]{2}-[0-9]{2})[ T]([0-9]{1,2}:[0-9:]+)")
_DIRECTION = re.compile(
    r"0?0(?:[.,]0)?|meeting|(?P<crossing>0?1(?:[.,]0)?|crossing)", re.IGNORECASE
)


class BadValue(Exception):
    """What is wrong with a cell, and what to do about it."""


class NumberCell(str):
    """A spreadsheet's number, which has lost the zeros that ended it: 10.2 is 10.20."""


def is_blank(text: str) -> bool:
    """Empty, or dashes such as `--.--`."""
    return bool(_BLANK.fullmatch(text))


def is_time(text: str) -> bool:
    return bool(text and (is_blank(text) or _TIME.fullmatch(text)))


def date_of(text: str) -> int | None:
    """The ordinal of the date in a cell such as `2026-03-11 09:00`."""
    match = _DATED.fullmatch(text)
    try:
        return datetime.date.fromisoformat(match[1]).toordinal() if match else None
    except ValueError:
        return None


def number(text: str, what: str, allowed: range) -> int:
    match = _NUMBER.fullmatch(text)
    if match and int(match[1]) in allowed:
        return int(match[1])
    limits = f"from {allowed[0]} to {allowed[-1]:,}"
    if not text:
        raise BadValue(f"the {what} is missing: give a number {limits}")
    if not match:
        raise BadValue(f"the {what} {quoted(text)} is not a whole number: give one {limits}")
    raise BadValue(f"the {what} {quoted(text)} is out of range: use a number {limits}")


def time(text: str, what: str, warn: Callable[[str], None], first_date: int) -> int | None:
    """Minutes from the first midnight, which began `first_date`, or None for no time."""
    if is_blank(text):
        return None
    typed = f"the {what} {quoted(text)}"
    days = 0
    if date := date_of(text):
        days, text = date - first_date, _DATED.sub(r"\2", text)
    elif isinstance(text, NumberCell):
        hours, _, hundredths = text.partition(".")
        text = f"{hours}.{hundredths:0<2}"
    match = _TIME.fullmatch(text)
    if not match or (match["half"] and not 1 <= int(match["hours"]) <= 12):
        raise BadValue(f"{typed} is not a time: write one such as 23.05, or --.-- for none")
    hours, minutes = match["hours"], match["minutes"]
    if len(minutes) == 1:
        readings = [f"{hours}.{each}" for each in (f"{minutes}0", f"0{minutes}") if each < "60"]
        raise BadValue(
            f"{typed} needs two digits of minutes: write {' or '.join(dict.fromkeys(readings))}"
        )
    if int(minutes) > 59:
        raise BadValue(f"{typed} has more than 59 minutes: write hours and minutes, not a fraction")
    hour = int(hours) % 12 + (12 if match["half"] in "pP" else 0) if match["half"] else int(hours)
    total = 60 * hour + int(minutes) + DAY * (1 if match["next_day"] else days)
    if total > LATEST:
        raise BadValue(
            f"{typed} is past {clock(LATEST)}, the latest time that the machine can hold:"
            f" write it as a time of day, with no {'date' if days else '+'}"
        )
    if match["seconds"] not in (None, "00"):
        warn(f"{typed} has seconds, which are dropped here and from every other time")
    return total


def direction(text: str) -> bool | None:
    """Whether the pre-train is a crossing train, or None if the cell does not say."""
    if is_blank(text):
        return None
    if not (match := _DIRECTION.fullmatch(text)):
        raise BadValue(
            f"the direction {quoted(text)} is not known: write 0 for a meeting train,"
            " or 1 for a crossing train"
        )
    return bool(match["crossing"])
