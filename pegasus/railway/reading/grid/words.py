"""What a cell of a grid may say."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from pegasus.errors import quoted
from pegasus.railway.reading.values import DASH, may_be_time

_NO_CALL = re.compile(rf"(?:{DASH}|[.…·|¦│:\s])*")
CORNERS = "Train\\Station in the corner if each row is a train, or Station if it is a station"
TAKEN_FOR_DISTANCES = "is taken for distances: if it is a station, write its times with colons"

_CROSSED_OUT = re.compile("[xX\u00d7]+")
_FIGURES = re.compile(r"[0-9]{3,4}")
_MARKED_TIME = re.compile(r"\D?\d\d?:\d\d(?: ?\D|\S{2}| ?/ ?\d\d?:\d\d)?")
_ONE_DECIMAL = re.compile(r"[0-9]+[.,][0-9]")
_NUMBER = re.compile(r"[0-9]+(?:[.,][0-9]+)?|[0-9]* ?[¼½¾]")
_TRAIN = r"trains?(?:\W*(?:no|number|name|id)s?)?"
_STATION = r"(?:station|stop)s?(?:\W*(?:no|number|name|id)s?)?"
_DISTANCE = r"(?:km|kms|kilomet\w+|miles?|mileage|dist|distance)(?:\W+(?:km|miles?))?"
_CORNER = re.compile(rf"(?i)(?:(?:{_TRAIN}|{_STATION}|{_DISTANCE}|no|up|down|arr\W+dep)\b\W*)+")
_MARK = r"(?i:arr(?:ives?|ivals?)?|dep(?:arts?|artures?)?)|an|ab"
_HALF = r"(?i:[ap]\.?m)"
_QUALIFIER = re.compile(rf"\(?(?:{_MARK}|[adAD]|{_HALF})\.?\)?")
# A capital alone is likelier to be part of the name, as in Terminal A.
_QUALIFIED = re.compile(rf"(?:(.*\S)\s+)?(\(?(?:{_MARK}|[ad]|{_HALF})\.?\)?|\([AD]\))")
_LEADING_MARK = re.compile(r"(?i)(?:(ar|arr|arrives?)|dp|dep|departs?|lv|leaves?)\b[.:]? +(\D.*)")
_REMARKS = r"days?|runs|type|class|category|operator|notes?|remarks?|platform|plat|track|cars"
_REMARKS += "|forms|becomes|continues(?: as)?"
_HEADS_REMARKS = re.compile(
    rf"(?i)(?:train )?(?:({_REMARKS})|line|route|trip|run|block|service)\W*"
)


class Label(NamedTuple):
    """What heads a row or a column."""

    name: str
    mark: str = ""  # a for arrivals, or d for departures
    half: str = ""  # am or pm

    def qualified(self, cell: str) -> Label:
        word = re.sub(r"\W", "", cell).lower()
        if word in ("am", "pm"):
            return self._replace(half=word)
        return self._replace(mark="d" if word == "ab" else word[0]) if word else self


def times_first(heading: str) -> str:
    """Return the error for a table whose stations are on the right, or between its directions."""
    cause = f"the first column, {quoted(heading)}, has times and not stations"
    advice = "move the stations to the left of the times, or head it km if it is distances"
    return f"{cause}: {advice}. If each row is a train, name it in a column headed Train\\Station"


def split_label(cell: str) -> Label:
    """`Birch arr` and `1A23 pm` have a name and something more."""
    match = _QUALIFIED.fullmatch(cell)
    return Label(match[1] or "").qualified(match[2]) if match else Label(cell)


def with_leading_marks(names: Sequence[str]) -> list[Label] | None:
    """Return labels for names such as `Arr Birch` and `Dep Birch`, if there are both kinds."""
    labels = [
        Label(match[2], "a" if match[1] else "d")
        if (match := _LEADING_MARK.fullmatch(it))
        else Label(it)
        for it in names
    ]
    return labels if {label.mark for label in labels} >= {"a", "d"} else None


def is_qualifier(cell: str) -> bool:
    """`arr`, `d`, `pm` and the like."""
    return bool(_QUALIFIER.fullmatch(cell))


@lru_cache(4096)
def is_no_call(cell: str) -> bool:
    return bool(_NO_CALL.fullmatch(cell))


@lru_cache(4096)
def is_gap(cell: str) -> bool:
    """Among the times, `x` is no call too. Anywhere else it is a name."""
    return is_no_call(cell) or bool(_CROSSED_OUT.fullmatch(cell))


@lru_cache(4096, typed=True)
def is_time(cell: str) -> bool:
    """`2.5` is a distance, unless it is a spreadsheet's number, which has lost its last zero."""
    return may_be_time(cell) and not (type(cell) is str and _ONE_DECIMAL.fullmatch(cell))


def is_sure_time(cell: str) -> bool:
    """`1020` may be the number of a train."""
    return is_time(cell) and not _FIGURES.fullmatch(cell)


def is_marked_time(cell: str) -> bool:
    """Return whether it is a time with a footnote's mark, or two times: `6:20f`, `6:20/6:22`."""
    return bool(_MARKED_TIME.fullmatch(cell))


def are_clock_times(cells: Sequence[str]) -> bool:
    """Return whether all are times with colons, as no distances are."""
    cells = [cell for cell in cells if not is_gap(cell)]
    return bool(cells) and all(":" in cell and is_time(cell) for cell in cells)


def may_be_station(name: str, cells: Iterable[str], times: Iterable[str]) -> bool:
    """Return whether Miles has figures that are written as the `times` are, with none for 0."""
    if name.lower() != "miles":
        return False
    cells = [cell for cell in cells if not is_gap(cell)]
    points = {re.sub(r"\d", "", cell) for cell in times if is_time(cell)}
    are_alike = (
        is_time(it) and it.strip("0.,") and re.sub(r"\d", "", it) in points for it in cells
    )
    return bool(cells) and all(are_alike)


def is_name(cell: str) -> bool:
    return bool(re.search(r"[^\W\d]", cell)) and not (
        is_qualifier(cell) or is_gap(cell) or is_time(cell)
    )


def heads_remarks(cell: str, surely: bool = False) -> bool:
    """`Days` and `Type` do so `surely`. `Trip` may head the names of trains."""
    match = _HEADS_REMARKS.fullmatch(cell)
    return bool(match and (match[1] or not surely))


def is_number(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(cell))


def is_corner(cell: str) -> bool:
    """Whether it heads a side of the grid, and so is the name of no train or station."""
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
