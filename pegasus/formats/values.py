"""One cell as a number, a time or a direction."""

from __future__ import annotations

import datetime
import re
from collections.abc import Iterable
from contextlib import suppress
from decimal import Decimal
from functools import lru_cache
from numbers import Real

from pegasus.errors import ProblemLog, quoted
from pegasus.railway.timetable import DAY

DASH = r"[-\u2010-\u2015\u2212]"  # a word processor makes any of these from a hyphen
HALF = r"(?i:[ap]\.?m)"
HALF_APART = "stands apart from its times: write it in each, as in 7:30pm, or use the 24-hour clock"
YEAR = re.compile(r"(?:19|20)\d\d")
UNCALCULATED = (
    "a formula that has not been worked out: open the workbook in a spreadsheet, recalculate it,"
    " and save it"
)

_BLANK = re.compile(rf"(?:{DASH}++(?:[.:,]{DASH}++){{0,2}})?")
_NUMBER = re.compile(r"([-+]?\d{1,200})(?:[.,]0)?")  # in any script's digits
# Only with the exponent's sign, as spreadsheets write it: 1E23 is the name of a train.
_SCIENTIFIC = re.compile(r"[0-9](?:[.,][0-9]{1,20})?[Ee]\+[0-9]{1,2}")
_FOUR_FIGURES = re.compile(r"([0-9]{1,2})([0-9]{2})(?![0-9.:,])")
_HALF_MINUTE = re.compile(r"(?<=[0-9]{2})\s?(?:½|1/2|H)(?=\s*(?:[apAP]\.?[mM]\.?)?\s*\+?$)")
_TIME = re.compile(
    r"(?P<hours>[0-9]{1,9})[.:,](?P<minutes>[0-9]{1,2})(?::(?P<seconds>[0-5][0-9])(?:\.0+)?)?"
    r"\s*(?:(?P<half>[ap])\.?m\.?)?\s*(?P<next_day>\+)?",
    re.IGNORECASE,
)
_NEAR_TIME = re.compile(
    r"\D?\d\d?[:.,h]\d\w?(?: ?\D{1,2}| ?/ ?\d\d?[:.]\d\d)?|\d{3,4}\D\D?|\d\d \d\d|0[.,]\d{4,}"
)
_KEPT_AS_TEXT = re.compile(r"""(?:['\u2018]|=")([0-9][^'"]*[:.][^'"\u2019]*)['"\u2019]?""")
_BARE_HALF = re.compile(r"[0-9]{1,2}:[0-9]{2} ?[apAP]")
_DATED = re.compile(
    r"(?:([0-9]{4})[-/.]([0-9]{1,2})[-/.]([0-9]{1,2})"
    r"|([0-9]{1,2})([-/.])([0-9]{1,2})\5([0-9]{4}|(?<!-)[0-9]{2})),?"
    r"(?: +|T)(?P<time>[0-9]{1,2}:[0-9:]+(?: ?[apAP][mM])?)"
)
_DIRECTION = re.compile(r"(?i)0?0(?:[.,]0)?|meeting|(?P<crossing>0?1(?:[.,]0)?|crossing)")
_SPREADSHEET_ERROR = re.compile(r"##+|#[¡¿]?[^\W\d_][\w/.]*[!?]?")


class BadValue(Exception):
    """What is wrong with a cell or a setting, and what to do about it."""


class NumberCell(str):
    """A spreadsheet's number, which has lost the zeros that ended it: 10.2 is 10.20."""


class FormulaCell(str):
    """A spreadsheet's formula that has never been worked out."""


def as_cell(value: object) -> str:
    """Return a value from a spreadsheet or from Python as the text of a cell."""
    if not isinstance(value, str) and str(value) in ("None", "nan", "NaT", "<NA>"):
        return ""
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    if isinstance(value, Real) and not isinstance(value, bool):
        return NumberCell(f"{value:.12g}" if isinstance(value, float) else value)
    return " ".join(str(value).split())


def is_blank(cell: str) -> bool:
    """Return whether a cell is empty, or dashes such as `--.--`."""
    return bool(_BLANK.fullmatch(cell))


def is_error(cell: str) -> bool:
    """Return whether a cell is a spreadsheet's error, in any language: `#N/A`, `#ЗНАЧ!`, `####`."""
    return bool(_SPREADSHEET_ERROR.fullmatch(cell)) and cell == cell.upper()


@lru_cache(2**13, typed=True)
def is_time(cell: str) -> bool:
    """Return whether a cell is a time, in any form. `2.5` is one only as a spreadsheet's number."""
    text = _plain(cell)
    if match := _TIME.fullmatch(_with_point(_HALF_MINUTE.sub("", text))):
        return len(match["minutes"]) == 2 or isinstance(cell, NumberCell)
    return bool(date_of(text))


def is_sure_time(cell: str) -> bool:
    """Return whether a cell can only be a time. `1020` may be the number of a train."""
    return not cell.isdigit() and is_time(cell)


def is_near_time(cell: str) -> bool:
    """Return whether a cell may be meant for a time, though it is none: `7.1`, `6:20f`, `605A`."""
    return isinstance(cell, FormulaCell) or (bool(_NEAR_TIME.fullmatch(cell)) and not is_time(cell))


def is_half(cell: str) -> bool:
    """Return whether a cell is just `am` or `pm`."""
    return bool(re.fullmatch(rf"{HALF}\.?", cell))


def is_value(cell: str) -> bool:
    """Return whether a cell is a whole number, a time, or the dashes for no time."""
    return cell.isdigit() or is_time(cell) or (bool(cell) and is_blank(cell))


def _plain(text: str) -> str:
    """Return `'09:00'` without its quotes, and `9:05p` as `9:05pm`."""
    if match := _KEPT_AS_TEXT.fullmatch(text):
        return match[1]
    return text + "m" if _BARE_HALF.fullmatch(text) else text


def _with_point(text: str) -> str:
    match = _FOUR_FIGURES.match(text)
    return f"{match[1]}.{text[match.end(1) :]}" if match else text


def date_of(text: str, month_first: bool = False) -> int | None:
    """Return the ordinal of the date in a cell such as `2026-03-11 09:00` or `11.03.2026 09:00`.

    Unless it has points, a date that ends in its year may have the month first.
    """
    if not (match := _DATED.fullmatch(text)):
        return None
    orders = [(1, 2, 3)] if match[1] else [(7, 6, 4), (7, 4, 6)][: 1 if match[5] == "." else 2]
    for order in orders[:: -1 if month_first else 1]:
        year, month, day = (int(match[group]) for group in order)
        with suppress(ValueError):
            return datetime.date(year + 2000 * (year < 100), month, day).toordinal()
    return None


def whole(text: str) -> int | None:
    """Parse `17`, or `17.0` or `1.7E+01` as a spreadsheet may save it."""
    if match := _NUMBER.fullmatch(text):
        return int(match[1])
    if _SCIENTIFIC.fullmatch(text) and (value := Decimal(text.replace(",", "."))) == int(value):
        return int(value)
    return None


def number(text: str, what: str, allowed: range) -> int:
    value = whole(text)
    if value is not None and value in allowed:
        return value
    limits = f"from {allowed[0]} to {allowed[-1]:,}"
    if isinstance(text, FormulaCell):
        raise BadValue(f"the {what} {quoted(text)} is {UNCALCULATED}")
    if not text:
        raise BadValue(f"the {what} is missing: give a number {limits}")
    if value is None:
        raise BadValue(f"the {what} {quoted(text)} is not a whole number: give one {limits}")
    raise BadValue(f"the {what} {quoted(text)} is out of range: use a number {limits}")


def not_a_time(cell: str) -> str:
    """Return the end of the error for a cell that is not a time."""
    if isinstance(cell, FormulaCell):
        return f"is not a time, but {UNCALCULATED}"
    if re.fullmatch(r"\d{3,4}[apAP]", cell):  # trains have such names
        return f"is not a time: write it and any others as {cell}M or {cell[:-3]}:{cell[-3:]}"
    return "is not a time: write one such as 23.05, or --.-- for none"


class TimeReader:
    """Reads the times of one file, which say between them what the first day is."""

    def __init__(self, cells: Iterable[str]) -> None:
        distinct = set(cells)
        dated = [text for text in map(_plain, distinct) if date_of(text)]
        days = [[date_of(text, order) or 0 for text in dated] or [0] for order in (False, True)]
        # 07/05 and 08/05 are a day apart, and not a month.
        self._month_first = max(days[1]) - min(days[1]) < max(days[0]) - min(days[0])
        self._first_date = min(days[self._month_first])
        unlettered = (it for it in distinct if is_time(it) and not re.search("[apAP]", it))
        self._unlettered = min(unlettered, default="")
        self._has_four_figures = any(map(_FOUR_FIGURES.fullmatch, distinct))
        self._known: dict[tuple[type, str], int | None] = {}

    def read(self, cell: str, what: str, line: int, log: ProblemLog) -> int | None:
        """Return the minutes from the first midnight, or None for no time or after an error."""
        key = type(cell), cell
        if key not in self._known:
            try:
                self._known[key] = None if is_blank(cell) else self._minutes(cell, line, log)
            except BadValue as error:
                if isinstance(cell, FormulaCell):  # then so are all the others
                    log.stop(line, f"the {what} {quoted(cell)} {error}")
                log.error(line, f"the {what} {quoted(cell)} {error}")
        return self._known.get(key)

    def _minutes(self, cell: str, line: int, log: ProblemLog) -> int:
        if _BARE_HALF.fullmatch(cell) and self._unlettered:  # then a may be for an arrival
            cause = f"is not a time, since {quoted(self._unlettered)} has no letter"
            raise BadValue(f"{cause}: write am or pm in full, or take out the letter")
        text, days = _plain(cell), 0
        if date := date_of(text, self._month_first):
            days, text = date - self._first_date, _DATED.sub(r"\g<time>", text)
        elif isinstance(text, NumberCell) and not _FOUR_FIGURES.fullmatch(text):
            if self._has_four_figures and text.isdigit() and 0 < int(text) < 60:
                raise BadValue(f"might be 00.{text:0>2} or {text:0>2}.00: write it with a colon")
            hours, _, hundredths = text.partition(".")
            text = f"{hours}.{hundredths:0<2}"
        text, halves = _HALF_MINUTE.subn("", text)
        match = None if isinstance(cell, FormulaCell) else _TIME.fullmatch(_with_point(text))
        if not match or (match["half"] and not 1 <= int(match["hours"]) <= 12):
            raise BadValue(not_a_time(cell))
        hour, minutes = int(match["hours"]), match["minutes"]
        if len(minutes) == 1:
            both = dict.fromkeys((f"{minutes}0", f"0{minutes}"))
            readings = " or ".join(f"{match['hours']}.{each}" for each in both if each < "60")
            raise BadValue(f"needs two digits of minutes: write {readings}")
        if int(minutes) > 59:
            raise BadValue("has more than 59 minutes: write hours and minutes, not a fraction")
        if match["half"]:
            hour = hour % 12 + (12 if match["half"] in "pP" else 0)
        if halves or match["seconds"] not in (None, "00"):
            cause = f"{quoted(cell)} has {'half a minute' if halves else 'seconds'}"
            log.warn(line, f"{cause}: every time is cut to its whole minute", once="seconds")
        return 60 * hour + int(minutes) + DAY * (1 if match["next_day"] else days)


def direction(text: str, what: str) -> bool | None:
    """Return whether the pre-train is a crossing train, or None if the cell does not say."""
    if is_blank(text):
        return None
    if not (match := _DIRECTION.fullmatch(text)):
        advice = "write 0 for a meeting train, or 1 for a crossing train"
        raise BadValue(f"the {what} {quoted(text)} is not known: {advice}")
    return bool(match["crossing"])
