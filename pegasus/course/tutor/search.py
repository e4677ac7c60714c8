"""The search for one edit that mends an answer. Each mend is marked before it is told.

Edits are sifted by the case that fails. The likeliest survivor is then marked. If some case fails
it, that case sifts the rest.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

from pegasus.context import file_context
from pegasus.course.cases import Case
from pegasus.course.failure import Failure
from pegasus.course.marking import Marker
from pegasus.course.marks import Mark
from pegasus.course.slices import Sliced
from pegasus.course.tutor.draft import Draft, Line
from pegasus.course.tutor.edits import Editing, Edits, Kind, Option, Site
from pegasus.course.tutor.sieve import Sieve
from pegasus.errors import InputError
from pegasus.wording import with_and

MAX_FINDINGS = 3
_ROUNDS = 5
_LITTLE_EFFORT = 150_000  # of the sieve's, after which the unlikely is not worth waiting for
_MAX_TRIES = 8  # at one site, of edits that the sieve lets through but cannot judge
_PARTS = {"N": "address", "X": "accumulator", "F": "function", "M": "modifier"}


@dataclass(frozen=True)
class Mend:
    site: Site
    option: Option
    step: str | None  # the one step that it mends, if it does not mend all

    @property
    def is_plain_change(self) -> bool:
        return bool(self.option.parts) and not self.option.is_contrived

    def message(self) -> str:
        line, parts = self.site.line.number, self.option.parts
        goal = f"the step '{self.step}'" if self.step else "every case"
        if self.site.kind is not Kind.CHANGE:
            where = "after line {}" if self.site.kind is Kind.AFTER else "just before line {}"
            return f"An order is missing {where.format(line)}. With it, {goal} passes."
        if not parts:
            return f"Without the order on line {line}, {goal} passes."
        look = f"Look at its {with_and([f'{_PARTS[part]} ({part})' for part in parts], 2)}."
        if self.step or parts[1:]:
            return f"With another order on line {line}, {goal} passes. {look}"
        return f"Line {line} is one change from right. {look}"


class Search:
    """Searches for mends. `mends` has the best so far, so it may be given up at any time."""

    def __init__(self, marker: Marker, draft: Draft, mark: Mark, failure: Failure) -> None:
        self._marker, self._draft = marker, draft
        self._first = Sieve(draft.runner, failure.case, failure.expected, failure.actual)
        self.mends: list[Mend] = []
        self.progress = 0.0  # from 0 to 1
        first = next(index for index, step in enumerate(mark.steps) if not step.passed)
        passed = [index for index, step in enumerate(mark.steps) if step.passed]
        self._step = mark.steps[first].name if len(passed) + 1 < len(mark.steps) else None
        # A mend of one step must not spoil another.
        self._step_cases = [case for index in (first, *passed) for case in marker.cases[index]]
        self._sieves: dict[Case, Sieve] = {}

    def run(self) -> Sliced[None]:
        for number, edits in enumerate(self._rounds()):
            self.progress = number / _ROUNDS
            survivors = yield from self._first.sift(edits, partial(self._advance, len(edits)))
            if self._mends_all:  # but in a contrived way, which only a plain one should displace
                plain = {
                    at: [it for it in rest if not it.is_contrived] for at, rest in survivors.items()
                }
                survivors = {site: options for site, options in plain.items() if options}
            yield from self._confirm(survivors, self._marker.all_cases, None)
            if self._mends_all and not self.mends[0].option.is_contrived:
                return
            if (
                self._step
                and not self._mends_all
                and all(it.option.is_contrived for it in self.mends)
            ):
                yield from self._confirm(survivors, self._step_cases, self._step)

    @property
    def _mends_all(self) -> bool:
        return any(not each.step for each in self.mends)

    def _keep(self, new: Mend) -> None:
        """Add a mend. One of every step outranks all others, and each line has only its best."""
        mends = [each for each in (*self.mends, new) if new.step or not each.step]
        best: dict[Line, Mend] = {}
        for mend in sorted(mends, key=lambda each: each.option.is_contrived):
            best.setdefault(mend.site.line, mend)
        self.mends = list(best.values())[:MAX_FINDINGS]

    def _advance(self, sites: int) -> None:
        self.progress += 1 / (_ROUNDS * sites)

    def _rounds(self) -> Iterator[Edits]:
        """Yield the edits, the likeliest first. What the start gave is less to be doubted."""
        editing, lines = Editing(self._draft), self._draft.lines
        own = [line for line in lines if line.is_own]
        yield editing.one_part(own)
        yield editing.two_parts(own)
        yield editing.one_part([line for line in lines if not line.is_own])
        yield editing.additions(near := [line for line in lines if line.is_near_own], likely=True)
        if self._first.effort < _LITTLE_EFFORT:
            yield editing.additions(near, likely=False)

    def _confirm(self, edits: Edits, cases: list[Case], step: str | None) -> Sliced[None]:
        """Mark the likeliest edits until enough have passed."""
        found, tries = 0, Counter[Site]()
        edits = {site: sorted(options) for site, options in edits.items()}
        while edits and found < MAX_FINDINGS:
            site = min(edits, key=lambda site: edits[site][0].cost + tries[site] / 4)
            option, *edits[site] = edits[site]
            try:
                with file_context(warn=lambda problem: None):
                    runner = self._marker.runner(site.edited(self._draft, option))
            except InputError:
                tries[site] += 1
            else:
                if not (failure := (yield from self._marker.first_failure(runner, cases))):
                    self._keep(Mend(site, option, step))
                    found += 1
                    edits = {it: rest for it, rest in edits.items() if it.line is not site.line}
                    continue
                sieve = yield from self._sieve(failure.case)
                edits = yield from sieve.sift(edits | {site: [option, *edits[site]]})
                edits = {each: sorted(options) for each, options in edits.items()}
                if option in edits.get(site, ()):
                    tries[site] += 1
                    edits[site].remove(option)
            edits = {it: rest for it, rest in edits.items() if rest and tries[it] < _MAX_TRIES}
            yield

    def _sieve(self, case: Case) -> Sliced[Sieve]:
        if case not in self._sieves:
            expected, actual = yield from self._marker.trials(self._draft.runner, case)
            self._sieves[case] = Sieve(self._draft.runner, case, expected, actual)
        return self._sieves[case]
