"""Refusing calls that make a sound timetable, but show that another was probably meant."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator
from itertools import pairwise

from pegasus.errors import ProblemLog, quoted
from pegasus.formats.calls import NAMING
from pegasus.formats.records import Contents
from pegasus.railway.names import Names, folded
from pegasus.railway.timetable import Timetable
from pegasus.railway.validation import LONG_LEG, slow_leg

_ORNAMENT = re.compile(r"[-\s.,'\u2019\u0300-\u036f]")


def check_for_slips(timetable: Timetable, contents: Contents, log: ProblemLog) -> None:
    """Look for slips in a timetable that has a call for each record."""
    records, namings = contents.records, (NAMING.fullmatch(it.text) for it in contents.comments)
    numbered = {(it[1].lower(), int(it[2])) for it in namings if it}
    for noun, names in (("train", timetable.train_names), ("station", timetable.station_names)):
        for one, other in _spelt_alike(names):
            if not {(noun, one), (noun, other)} <= numbered:  # which says that they are two
                line = next((it.line for it in timetable.calls if getattr(it, noun) == other), None)
                cause = f"{quoted(names[one])} and {quoted(names[other])} may be one {noun} or two"
                log.error(line, f"{cause}: spell them alike, or add a word to one")
    _check_lone_calls(timetable, "time" in records[0].cells, log)
    # Where the file leaves nothing to the reader, a slow leg is what it says.
    inferred = {
        at
        for at, (before, call) in enumerate(pairwise(timetable.calls), 1)
        if records[at].is_inferred or (call.arrival or 0) < (before.departure or 0)
    }
    if slow := slow_leg(timetable, None if log.is_literal else inferred):
        advice = ". If they are right, give them in the order of travel, with + for the next day"
        log.doubt(slow[0], slow[1] + advice * (not log.is_literal))


def _spelt_alike(names: Names) -> Iterator[tuple[int, int]]:
    """Yield the numbers of names that differ only in spaces, punctuation or accents."""
    first: dict[str, int] = {}
    for number in sorted(names.unnumbered):
        letters = _ORNAMENT.sub("", unicodedata.normalize("NFD", folded(names[number])))
        if (other := first.setdefault(letters, number)) != number:
            yield other, number


def _check_lone_calls(timetable: Timetable, has_one_time: bool, log: ProblemLog) -> None:
    """Refuse a named train whose one call completes the next train, or the one before."""
    calls, trains = timetable.calls, timetable.trains.values()
    busy = {train for call in calls if call.pre_train for train in (call.train, call.pre_train)}
    starts = [its[0] for its in trains if its[1:] and calls[its[0]].arrival is not None]
    ends = [its[-1] for its in trains if its[1:] and calls[its[-1]].departure is not None]
    for at, *others in trains:
        lone = calls[at]
        if others or lone.train in busy or lone.train not in timetable.train_names.unnumbered:
            continue
        for first, open_ends in ((at - 1, ends), (at, starts)):
            pair = calls[first : first + 2]
            if not pair[1:] or not (has_one_time or open_ends == [first + (first == at)]):
                continue
            left, due = pair[0].departure or pair[0].arrival, pair[1].arrival or pair[1].departure
            if 0 < (due or 0) - (left or 0) <= LONG_LEG and pair[0].station != pair[1].station:
                other = timetable.train(pair[first == at].train)
                cause = f"{timetable.train(lone.train)} has one call, which may belong to {other}"
                log.error(lone.line, f"{cause}: spell them alike, or give it a number for its name")
                return
