"""Telling a header from a title, and what its columns mean."""

from __future__ import annotations

import difflib
import re
from collections.abc import Sequence

from pegasus.errors import quoted
from pegasus.railway.reading.problem_log import ProblemLog
from pegasus.railway.reading.rows import SPACES, Row
from pegasus.railway.reading.values import is_blank, may_be_time

_SUFFIX = "(?:time|number|no|id)s?"
_HEADING = re.compile(
    r"(?i)(?:pre\W?trains?|delays?(?: in)? (?:min|sec|hour)\w*|[^\s,;]+)"
    rf"(?: {_SUFFIX}\b\.?)?(?: [(\[][^()\[\]]*[)\]])?"
)
_NAME_COLUMN = re.compile(r"(?i)(train|station)[\W_]*names?")
_TIME_COLUMN = re.compile(r"(?i)times?(?: ?[(\[].*)?")
_OTHER_NAMES = {"arr": "arrival", "dep": "departure", "dir": "direction"}
_OTHER_NAMES |= {"arrive": "arrival", "depart": "departure"}
_MINUTES = re.compile(r"delays?|(?:delays?(?:in)?)?min(?:ute)?")
_NO_OTHER_UNIT = re.compile(rf"(?:delays?|in|minutes?|mins?|m|{_SUFFIX}|[\W_])*+")
_PROSE = {"and", "&", "at", "by", "each", "for", "from", "in", "of", "per", "the", "to", "with"}


class Columns:
    """The first `required` must be there. Until a header says otherwise, they come in order."""

    def __init__(self, names: tuple[str, ...], required: int) -> None:
        self.names = names
        self.required = names[:required]
        self.header: Row | None = None
        self.headings = list(names)  # as typed
        self.layout: list[str | None] = list(names)  # None for a column that is not read
        self.name_columns: dict[str, str] = {}  # `train name` and `station name`, by heading

    def __str__(self) -> str:
        return f"{', '.join(self.required[:-1])} and {self.required[-1]}"

    def take_header(self, row: Row, log: ProblemLog, below: Sequence[str] = ()) -> bool:
        """Follow this row from now on, if it is a header. `below` is the next row's cells."""
        headings = row.cells if row.divider != SPACES else _words(" ".join(row.cells))
        layout = list(map(self._meaning, headings))
        name_columns = {}
        for at, heading in enumerate(headings):
            if named := _NAME_COLUMN.fullmatch(heading):
                noun = named[1].lower()
                if noun not in layout:
                    layout[at] = noun
                elif "arrival" in self.names:
                    name_columns[heading] = f"{noun} name"
        required = self.required
        if (place := self._lone_time(row, headings, layout)) is not None:
            # Over calls in the usual order, it is a title for both their times.
            is_usual = layout[:2] == ["train", "station"] and place == 2
            timed = [is_blank(it) or may_be_time(it) for it in below[2:4]]
            has_one_time = timed == [True, False] or (timed == [True] and row.divider == SPACES)
            if has_one_time or not is_usual:
                layout[place], required = "arrival", required[:3]
        known = list(filter(None, layout))
        missing = [column for column in required if column not in known]
        count = len(list(filter(None, headings)))
        mostly_known = len(known) > 1 and 2 * len(known) > count >= len(required)
        if row.divider == SPACES:  # as the words of a title are
            is_prose = _PROSE & {heading.lower() for heading in headings}
            if is_prose or not mostly_known or {"train", "station"} - {*known}:
                return False
        elif missing and not mostly_known:
            return False

        for column in dict.fromkeys(column for column in known if known.count(column) > 1):
            log.error(row.line, f"the header has two {column} columns: keep one")
        unused = [column for column in self.names if column not in known]
        for heading, meaning in zip(headings, layout, strict=True):
            column, name = f"the column {quoted(heading)}", heading.lower().partition("#")[0]
            if meaning == "minutes" and not _NO_OTHER_UNIT.fullmatch(name):
                advice = "give the delays in whole minutes, and head it minutes"
                log.error(row.line, f"{column} may not be in minutes: {advice}")
            elif meaning or heading in name_columns or not name:
                continue
            elif near := difflib.get_close_matches(name, unused, 1, cutoff=0.8):
                log.error(row.line, f"{column} is not known: write {near[0]}")
            else:
                log.warn(row.line, f"{column} is not read", once=column)
        if missing:  # every line would only repeat it
            cause = f"the header {row} has no {' or '.join(missing)} column: it needs {self}"
            log.stop(row.line, cause)
        self.header, self.headings, self.layout = row, headings, layout
        self.name_columns = name_columns
        return True

    def are_named_in(self, row: Row, is_first: bool) -> bool:
        """Whether a row is meant for a list's header, even if a column is missing.

        Under other headings, `Station, arr, dep` may be the marks of a grid.
        """
        if row.comment and not (row.divider != SPACES and "#" in row.cells[:1]):
            return False
        headings = row.cells if row.divider != SPACES else _words(" ".join(row.cells)[:200])
        known = [self._meaning(_NAME_COLUMN.sub(r"\1", heading[:200])) for heading in headings[:50]]
        times = sum(map(known.count, ("arrival", "departure")))
        keys = {"train", "station"}.intersection(known)
        rest = (heading for heading, meaning in zip(headings, known, strict=False) if not meaning)
        times += self._lone_time(row, headings[:50], known) is not None
        return bool(times) and (
            len(keys) == 2 or (times == 2 and bool(keys) and (is_first or any(rest)))
        )

    def has_only_times(self, row: Row) -> bool:
        """Return whether a row heads a list's times, out of their usual place, and no trains."""
        headings = row.cells if row.divider != SPACES else _words(" ".join(row.cells)[:200])
        known = [self._meaning(heading[:200]) for heading in headings[:50] if heading]
        has_times = known.count("arrival") == known.count("departure") == 1
        return has_times and known.count(None) > 1 and known[2:4] != ["arrival", "departure"]

    def are_reordered_in(self, comment: str) -> bool:
        """Whether a comment reads as a header, and one that would change the order."""
        layout = self._named_in(comment)
        return all(layout) and {*layout} >= {*self.required} and layout != self.names[: len(layout)]

    def may_be_reordered_in(self, title: str) -> bool:
        """Whether a title names a column, and might be meant to give them in another order."""
        layout = self._named_in(title)
        places = [self.names.index(column) for column in layout if column]
        is_wide = len(layout) >= len(self.required) and layout != self.names[: len(layout)]
        return bool(places) and (is_wide or places != sorted(places))

    def _lone_time(
        self, row: Row, headings: Sequence[str], layout: Sequence[str | None]
    ) -> int | None:
        """Return the place of `Time`, in a timetable's header that has no other times."""
        places = [at for at, heading in enumerate(headings) if _TIME_COLUMN.fullmatch(heading)]
        keys = {"train", "station", "arrival", "departure"}.intersection(layout)
        is_lone = "arrival" in self.names and keys == {"train", "station"} and len(places) == 1
        is_title = row.divider == SPACES and layout.count(None) > 1
        return places[0] if is_lone and not is_title else None

    def _named_in(self, text: str) -> tuple[str | None, ...]:
        words = _words(re.sub(r"[/|\s]+", " ", text[:200]))
        return tuple(self._meaning(word) for word in words if word.lower() not in _PROSE)

    def _meaning(self, heading: str) -> str | None:
        name = re.sub(r"[(\[][^()\[\]]*[)\]]|#.*|[\W_]", "", heading.lower())
        name = re.sub(rf"(?<=.){_SUFFIX}$", "", name).removesuffix("s")
        name = "minutes" if _MINUTES.fullmatch(name) else _OTHER_NAMES.get(name, name)
        return next((each for each in self.names if each.replace("-", "") == name), None)


def _words(text: str) -> list[str]:
    # `Train Name Station` has three columns, and so has `Train Train name Station`.
    for noun in ("train", "station"):
        if len(re.findall(rf"(?i)(?<!pre.)\b{noun}\b", text)) > 1:
            text = re.sub(rf"(?i)\b({noun}) (names?)\b", r"\1-\2", text)
    text = re.sub(r"(?i)\b(train|station) (time)\b", r"\1,\2", text)
    return [word for word in _HEADING.findall(text) if word != "+"]  # the paper's TRAIN + STATION
