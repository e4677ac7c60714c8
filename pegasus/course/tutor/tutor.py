"""Choosing what to tell a student, from the mends that were found and the symptoms."""

from __future__ import annotations

import hashlib
import time
from dataclasses import replace

from pegasus.context import file_context
from pegasus.course.exercise import Source
from pegasus.course.failure import Failure
from pegasus.course.marking import MAX_REMEMBERED, Marker
from pegasus.course.marks import Finding, Mark
from pegasus.course.slices import Sliced
from pegasus.course.trial import Trial
from pegasus.course.tutor.draft import Draft
from pegasus.course.tutor.edits import Kind
from pegasus.course.tutor.search import MAX_FINDINGS, Mend, Search
from pegasus.course.tutor.symptoms import Watch

MAX_SECONDS = 20  # of searching, after which it tells what it has found


class Tutor:
    """Explains the failures of one marker. It sees the expected printouts, and not the solution."""

    def __init__(self, marker: Marker) -> None:
        self._marker, self._remembered = marker, dict[bytes, list[Finding]]()
        self.progress = 0.0  # of the explanation in hand, from 0 to 1

    def explain(self, answer: Source, mark: Mark) -> Sliced[Mark]:
        """Return a mark with its `faults`, unless it has passed."""
        if not mark.failure:
            return mark if mark.passed else replace(mark, faults=[])
        key = hashlib.sha256(answer.text.encode(errors="replace")).digest()
        if key not in self._remembered:
            if len(self._remembered) >= MAX_REMEMBERED:
                self._remembered.clear()
            self._remembered[key] = yield from self._findings(answer, mark, mark.failure)
        return replace(mark, faults=self._remembered[key])

    def _findings(self, answer: Source, mark: Mark, failure: Failure) -> Sliced[list[Finding]]:
        marker, began, self.progress = self._marker, time.monotonic(), 0
        with file_context(warn=lambda problem: None):
            draft = Draft(answer, marker.runner(answer), marker.exercise)
        watch, search = Watch(draft, failure), Search(marker, draft, mark, failure)
        symptoms, is_but_for_spaces = list[Finding | None](), False

        def work() -> Sliced[None]:
            nonlocal is_but_for_spaces
            if failure.actual.is_but_for_spaces(failure.expected):
                cases, agree = marker.all_cases, Trial.is_but_for_spaces
                is_but_for_spaces = not (
                    yield from marker.first_failure(draft.runner, cases, agree)
                )
            symptoms.append((yield from watch.obeyed_data()))
            symptoms.append((yield from watch.changed_accumulator(marker.exercise.keep)))
            symptoms.append((yield from watch.idle_loop()))
            yield from search.run()

        for _ in work():
            spent = (time.monotonic() - began) / MAX_SECONDS
            self.progress = min(1, max(spent, search.progress))
            if spent >= 1:
                break
            yield

        mends: dict[Mend, Finding] = {}
        for mend in search.mends:
            moment = yield from watch.moment_of(mend.site, mend.option)
            told = mend.message(), _told(mend, draft), moment, not mend.step
            mends[mend] = Finding(mend.site.line.number, *told)
        if is_but_for_spaces:
            line = next((it.line for it in mends.values() if it.mends_all), 0)
            if not (mends_all := bool(line)):
                last = yield from watch.wrong_punching()
                line = last.number if last else 1
            message = f"The printout is right but for spaces or line ends: see line {line}."
            return [Finding(line, message, mends_all=mends_all)]
        return _ranked(mends, [each for each in symptoms if each])[:MAX_FINDINGS]


def _ranked(mends: dict[Mend, Finding], symptoms: list[Finding]) -> list[Finding]:
    """A plain change that mends everything explains the symptoms. Any other may only hide them."""
    whole = [each for mend, each in mends.items() if mend.is_plain_change and not mend.step]
    others = [each for each in mends.values() if each not in whole]
    ranked: dict[int, Finding] = {}
    for each in whole:
        said = [it.message for it in (*symptoms, each) if it.line == each.line]
        ranked[each.line] = replace(each, message=" ".join(said))
    for each in (*others, *symptoms) if whole else (*symptoms[:1], *others, *symptoms[1:]):
        first = ranked.setdefault(each.line, each)
        ranked[each.line] = replace(first, mends_all=first.mends_all or each.mends_all)
    return list(ranked.values())


def _told(mend: Mend, draft: Draft) -> str:
    if not mend.option.text:
        return ""
    order = draft.as_typed(mend.option.text)
    if mend.site.kind is Kind.BEFORE and mend.site.line.at in draft.program.labels.values():
        return f"The order that was tried, after the label, is {order}."
    return f"The order that was tried is {order}."
