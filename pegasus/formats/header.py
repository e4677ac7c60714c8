"""Telling a list's header from a title, and what its columns mean."""

from __future__ import annotations

import difflib
import re
from collections.abc import Sequence

from pegasus.errors import ProblemLog, quoted
from pegasus.formats.cells import SPACES, Row
from pegasus.formats.records import DAYS_HEADING
from pegasus.formats.values import is_value
from pegasus.wording import with_and

PROSE = {"and", "&", "at", "by", "each", "for", "from", "in", "of", "per", "the", "to", "with"}

_SUFFIX = "(?:time|number|no|id)s?"
_HEADING = re.compile(
    r"(?i)(?:pre\W?trains?|delays?(?: in)? (?:min|sec|hour)\w*|[^\s,;]+)"
    rf"(?: {_SUFFIX}\b\.?)?(?: [(\[][^()\[\]]*[)\]])?"
)
_NAME_COLUMN = re.compile(r"(?i)(train|station)[\W_]*names?")
_TIME_COLUMN = re.compile(r"(?i)times?(?: ?[(\[].*)?")
_OTHER_NAMES = {"arr": "arrival", "dep": "departure", "dir": "direction"}
_OTHER_NAMES |= {"arrive": "arrival", "depart": "departure"}
_WAITS = re.compile(r"(?:waits? for|connect(?:s|ions?|ing)|cross(?:es|ing)|meet(?:s|ing))\b.*")
_MINUTES = re.compile(r"delays?|(?:delays?(?:in)?)?min(?:ute)?")
_NO_OTHER_UNIT = re.compile(rf"(?:delays?|in|minutes?|mins?|m|{_SUFFIX}|[\W_])*+")


class Columns:
    """A list's columns, of which the first few are required. With no header, they come in order."""

    def __init__(self, names: tuple[str, ...], required: int) -> None:
        self.names = names
        self.required = names[:required]
        self.header: Row | None = None
        self.headings = list(names)  # as typed
        self.layout: list[str | None] = list(names)  # None for a column that is not read

    def __str__(self) -> str:
        return with_and(self.required, 4)

    def meanings(self, row: Row) -> tuple[list[str], list[str | None]]:
        """Return a row's headings, and the column that each names."""
        headings = row.cells if row.delimiter != SPACES else _words(" ".join(row.cells)[:2000])
        layout = list(map(self._meaning, headings))
        for at, heading in enumerate(headings):
            if named := _NAME_COLUMN.fullmatch(heading):
                noun = named[1].lower()
                beside = f"{noun} name" if "arrival" in self.names else None
                layout[at] = beside if noun in layout else noun
        lone = [at for at, heading in enumerate(headings) if _TIME_COLUMN.fullmatch(heading)]
        keys = {"train", "station", "arrival", "departure"}.intersection(layout)
        is_title = row.delimiter == SPACES and layout.count(None) > 1
        if "arrival" in self.names and keys == {"train", "station"} and len(lone) == 1:
            layout[lone[0]] = None if is_title else "time"
        return headings, layout

    def take_header(self, row: Row, log: ProblemLog, below: Sequence[str] = ()) -> bool:
        """Follow this row from now on, if it is a header. `below` is the next row's cells."""
        headings, layout = self.meanings(row)
        if layout == ["train", "station", "time"] and below[3:] and is_value(below[3] or "-"):
            return False  # a title for both the times
        known = list(filter(None, layout))
        required = self.required[:2] if "time" in known else self.required
        missing = [column for column in required if column not in known]
        count = len(list(filter(None, headings)))
        mostly_known = len(known) > 1 and 2 * len(known) > count >= len(required)
        if row.delimiter == SPACES:  # as the words of a title are
            is_prose = PROSE & {heading.lower() for heading in headings}
            if is_prose or not mostly_known or {"train", "station"} - {*known}:
                return False
        elif missing and not (mostly_known or len(known) == count > 2):
            return False

        for column in dict.fromkeys(column for column in known if known.count(column) > 1):
            log.stop(row.line, f"the header has two {column} columns: keep one")
        unused = [column for column in self.names if column not in known]
        for at, (heading, meaning) in enumerate(zip(headings, layout, strict=True)):
            column, name = f"the column {quoted(heading)}", heading.lower().partition("#")[0]
            if meaning == "minutes" and not _NO_OTHER_UNIT.fullmatch(name):
                advice = "give the delays in whole minutes, and head it minutes"
                log.stop(row.line, f"{column} may not be in minutes: {advice}")
            elif name and not meaning:
                for near in difflib.get_close_matches(name, unused, 1, cutoff=0.8):
                    log.stop(row.line, f"{column} is not known: write {near}")
                if "pre-train" in unused and _WAITS.fullmatch(name):
                    log.stop(row.line, f"{column} is not known: write pre-train, or else notes")
                log.warn(row.line, f"{column} is not read", once=column)
                layout[at] = "days" if DAYS_HEADING.fullmatch(name) else None
        if missing:
            log.stop(row.line, self.lacks(row, missing))
        self.header, self.headings, self.layout = row, headings, layout
        return True

    def lacks(self, row: Row, missing: Sequence[str]) -> str:
        return f"the header {row} has no {' or '.join(missing)} column: a list needs {self}"

    def are_reordered_in(self, text: str) -> bool:
        """Return whether a text has a word for each column, and names one out of its place."""
        words = _words(re.sub(r"[/|\s]+", " ", text[:200]))
        pairs = zip(map(self._meaning, words), self.names, strict=False)
        is_header = len(self.required) <= len(words) <= len(self.names)
        is_header &= PROSE.isdisjoint(map(str.lower, words))
        is_header &= sum(not self._meaning(word) for word in words) < 2
        return is_header and any(meaning not in (None, name) for meaning, name in pairs)

    def _meaning(self, heading: str) -> str | None:
        name = re.sub(r"[(\[][^()\[\]]*[)\]]|#.*|[\W_]", "", heading[:200].lower())
        name = re.sub(rf"(?<=.){_SUFFIX}$", "", name).removesuffix("s")
        name = "minutes" if _MINUTES.fullmatch(name) else _OTHER_NAMES.get(name, name)
        return next((each for each in self.names if each.replace("-", "") == name), None)


def _words(text: str) -> list[str]:
    """Split a header at its spaces, but for those within a heading such as `Arrival time`."""
    # `Train Name Station` has three columns, and so has `Train Train name Station`.
    for noun in ("train", "station"):
        if len(re.findall(rf"(?i)(?<!pre.)\b{noun}\b", text)) > 1:
            text = re.sub(rf"(?i)\b({noun}) (names?)\b", r"\1-\2", text)
    text = re.sub(r"(?i)\b(train|station) (time)\b", r"\1,\2", text)
    return [word for word in _HEADING.findall(text) if word != "+"]  # the paper's TRAIN + STATION
