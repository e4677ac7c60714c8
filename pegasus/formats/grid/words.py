"""What a cell of a grid may say."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from pegasus.errors import quoted
from pegasus.formats.cells import SPACES, Row
from pegasus.formats.records import DAYS_HEADING
from pegasus.formats.values import DASH, HALF, is_time

CORNERS = "Train\\Station in the corner if each row is a train, or Station if it is a station"
AS_A_LIST = "In a list of calls, each line begins with its train"
MILES = "may be a station or distances: write its times with colons, or head it Distance"

_NO_CALL = re.compile(rf"(?:{DASH}|[.…·|¦│:\s])*")
_NUMBER = re.compile(r"[0-9]+(?:[.,][0-9]+)?|[0-9]* ?[¼½¾]")
_TRAIN_NUMBER = re.compile(r"(?i)(?:train|[^\W\d_]{0,4}+(?=\d)|[^\W\d_]{1,3})\W{0,2}\d[\w/-]{0,6}")
_TRAIN = r"trains?(?:\W*(?:no|number|name|id)s?)?"
_STATION = r"(?:station|stop)s?(?:\W*(?:no|number|name|id)s?)?"
_DISTANCE = r"(?:km|kms|kilomet\w+|miles?|mileage|dist|distance)(?:\W+(?:km|miles?))?"
_CORNER = re.compile(rf"(?i)(?:(?:{_TRAIN}|{_STATION}|{_DISTANCE}|no|up|down|arr\W+dep)\b\W*)+")
_MARK = r"(?i:arr(?:ives?|ivals?|ivée)?|d[eé]p(?:arts?|artures?)?|ankunft|abfahrt)|an|ab"
_QUALIFIER = re.compile(rf"\(?(?:{_MARK}|[adAD]|{HALF})\.?\)?")
# A capital alone is likelier to be part of the name, as in Terminal A.
_QUALIFIED = re.compile(rf"(?:(.*\S)\s+)?(\(?(?:{_MARK}|[ad]|{HALF})\.?\)?|\([AD]\))")
_LEADING_MARK = re.compile(r"(?i)(?:(ar|arr|arrives?)|dp|dep|departs?|lv|leaves?)\b[.:]? +(\D.*)")
_REMARKS = re.compile(
    r"(?i)(?:train )?(?:(type|class|category|operator|notes?|remarks?|platform|plat|track|cars"
    r"|seats|forms|becomes|continues(?: as)?)|line|route|trip|run|block|service|headcode"
    r"|unit|diagram|number|timing load)"
    r"(?:\W*(?:no|number)s?)?\W*"
)
_DURATION = re.compile(
    r"(?i)(?:(?:journey|travel|run|running|total)[ _]time|duration|dwell|headway)\b"
)
_NO_STATION = re.compile(
    r"(?i)(?:fares?|prices?|connections?|next working|forms|printed|issued|revised|version"
    r"|(?:last )?updated|valid (?:from|to|until))\W*"
)
_REPEATS = re.compile(r"(?i)\b(?:every|hourly|until|same minutes)\b")
_DAY = r"weekdays?|weekends?|holidays?|(?:mon|tues|wednes|thurs|fri|satur|sun)days?"
_SHORT_DAY = r"mon?|tue?|wed?|thu?|fri?|sat?|sun?|di|mi|do|so|sx|m-f|daily|to|and|only|not"
_DAYS = re.compile(rf"(?i)(?:(?:{_DAY}|{_SHORT_DAY})\b\W*)+|[-.01-7]{{7}}|[1-7]-[1-7]")


class Label(NamedTuple):
    """What heads a row or a column."""

    name: str
    mark: str = ""  # a for arrivals, or d for departures
    half: str = ""  # am or pm
    days: str | None = None  # on which a train runs, if the grid says

    def qualified(self, cell: str) -> Label:
        word = re.sub(r"\W", "", cell).lower()
        if word in ("am", "pm"):
            return self._replace(half=word)
        return self._replace(mark="d" if word[:2] == "ab" else word[0]) if word else self


def times_first(heading: str) -> str:
    """Return the error for a table whose stations are on the right, or between its directions."""
    cause = f"the first column, {quoted(heading)}, has times and not names"
    return f"{cause}: move the stations to the left of the times, or head it km if it is distances"


def two_headings(line: int) -> str:
    cause = f"either this row or line {line} may name the trains"
    return f"{cause}: begin the one that does with Station"


def split_label(cell: str) -> Label:
    """Split `Birch arr` or `1A23 pm` into its name and the rest."""
    match = _QUALIFIED.fullmatch(cell)
    return Label(match[1] or "").qualified(match[2]) if match else Label(cell)


def labels(names: Sequence[str], qualifiers: Iterable[Sequence[str]]) -> list[Label]:
    """Return the labels along one side, given its names and any lines of marks beside them."""
    leading = zip(names, map(_LEADING_MARK.fullmatch, names), strict=True)
    found = [Label(it[2], "a" if it[1] else "d") if it else Label(name) for name, it in leading]
    if not {label.mark for label in found} >= {"a", "d"}:
        found = list(map(split_label, names))
    if not any(label.half or (label.name and label.mark) for label in found):
        # Stations may be called a, b, c and d.
        found = [Label(it) if len(it) == 1 else own for it, own in zip(names, found, strict=True)]
    for cells in qualifiers:
        pairs = zip(found, cells, strict=True)
        found = [label.qualified(cell) if is_qualifier(cell) else label for label, cell in pairs]
    return found


def is_qualifier(cell: str) -> bool:
    """Return whether a cell is `arr`, `d`, `pm` or the like."""
    return bool(_QUALIFIER.fullmatch(cell))


def is_marks(row: Row) -> bool:
    """Return whether a row is one of `arr` and `dep`, or of `am` and `pm`."""
    cells = [cell for cell in row.filled() if not is_corner(cell)]
    marks = [cell for cell in cells if is_qualifier(cell) and cell not in ("A", "D")]
    has_halves = row.delimiter != SPACES and any(split_label(cell).half for cell in marks)
    return len(marks) == len(cells) > 1 or (has_halves and any(row.cells[1:]))


def is_no_call(cell: str) -> bool:
    return bool(_NO_CALL.fullmatch(cell))


@lru_cache(4096)
def is_gap(cell: str) -> bool:
    """Return whether a cell among the times is no call. Anywhere else, `x` is a name."""
    return not cell.strip("xX\u00d7") or is_no_call(cell)


def is_name(cell: str) -> bool:
    is_word = bool(re.search(r"[^\W\d]", cell))
    return is_word and not (is_qualifier(cell) or is_gap(cell) or is_time(cell))


def is_number(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(cell))


def is_train_number(name: str) -> bool:
    """Return whether a name is like `101`, `2D01` or `IC 512`, and not like `3rd` or `S1`."""
    may_be_station = re.fullmatch(r"\d+(st|nd|rd|th)|(?i:s|st|stn|sta)\W{0,2}\d\d?", name)
    return bool(_TRAIN_NUMBER.fullmatch(name)) and not may_be_station


def is_no_station(name: str) -> bool:
    """Return whether a name is like `Fare` or `Printed`."""
    return bool(_NO_STATION.fullmatch(name))


def says_repeats(text: str) -> bool:
    """Return whether words such as `then hourly until` stand for trains that are not listed."""
    return bool(_REPEATS.search(text))


def says_afternoon(title: str) -> bool:
    return bool(re.search(r"(?i)(?<![\d.])(?<!\d )\b(?:p\.?m|afternoons?|evenings?)\b", title))


def are_clock_times(cells: Iterable[str]) -> bool:
    """Return whether all but the gaps are times with colons, as no distances are."""
    cells = [cell for cell in cells if not is_gap(cell)]
    return bool(cells) and all(":" in cell and is_time(cell) for cell in cells)


def may_be_station(name: str, cells: Iterable[str]) -> bool:
    """Return whether Miles heads figures that may all be times, with none for the line's start."""
    cells = [cell for cell in cells if not is_gap(cell)] if name.lower() == "miles" else []
    return bool(cells) and all(is_time(cell) and cell.strip("0.,") for cell in cells)


def heads_remarks(cell: str, surely: bool = False) -> bool:
    """Return whether a heading is like `Days` or `Type`, or, less surely, like `Trip`."""
    match = _REMARKS.fullmatch(cell)
    return bool(DAYS_HEADING.fullmatch(cell) or (match and (match[1] or not surely)))


def heads_durations(text: str) -> bool:
    return bool(_DURATION.match(text))


def are_days(heading: str, cells: Iterable[str]) -> bool:
    """Return whether a row or a column gives the days on which trains run."""
    cells = [cell[:80] for cell in cells if not is_gap(cell)]
    is_headed = DAYS_HEADING.fullmatch(heading) or (not cells and _DAYS.fullmatch(heading[:80]))
    return bool(is_headed or (cells and all(map(_DAYS.fullmatch, cells))))


def days_in(title: str) -> str | None:
    days = re.findall(rf"(?<!from )(?<!until )\b(?:{_DAY})\b(?!,? \d\d?\D+\w)", title.lower())
    return " ".join(days) or None


def days_after(name: str) -> str | None:
    """Return the days that end a train's name, as in `101 SX`."""
    return next(filter(_DAYS.fullmatch, name[:80].split()[1:][-1:]), None)


def is_corner(cell: str) -> bool:
    """Return whether a cell heads a side of the grid, and so names no train or station."""
    return len(cell) < 40 and bool(_CORNER.fullmatch(cell))


def says_train(cell: str) -> bool:
    return is_corner(cell) and "train" in cell.lower()


def says_station(cell: str) -> bool:
    return is_corner(cell) and bool(re.search(_STATION, cell.lower()))


def corner_sides(cell: str) -> tuple[str, ...]:
    """Return what a corner such as `Train\\Station` says is down the side, and across the top."""
    parts = [part.strip() for part in cell.split("\\")]
    sides = tuple("train" * says_train(it) + "station" * says_station(it) for it in parts)
    return sides if sorted(sides) == ["station", "train"] else ()


def says_distance(cell: str) -> bool:
    return bool(re.fullmatch(rf"{_DISTANCE}\W*", cell.lower()))
