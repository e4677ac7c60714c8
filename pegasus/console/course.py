"""The course as the page has it: the exercises, their tasks, and marking in slices."""

from __future__ import annotations

import re
import time
from dataclasses import asdict
from functools import cache
from typing import Any

from pegasus.computer.debugger.debugger import CommandError
from pegasus.course.cases import Case
from pegasus.course.catalogue import all_exercises
from pegasus.course.exercise import Exercise, Source
from pegasus.course.marking import Marker
from pegasus.course.marks import Mark
from pegasus.course.published import as_form
from pegasus.course.slices import Sliced
from pegasus.course.tutor import Tutor
from pegasus.errors import quoted

_SLICE = 0.02  # seconds


def exercise_list() -> list[dict[str, Any]]:
    return [
        {
            **{key: getattr(each, key) for key in ("name", "title", "replaces")},
            "start": each.start.text,
            "cases": [] if each.replaces else list(map(_as_work, each.cases or each.sample[-1:])),
        }
        for each in all_exercises().values()
    ]


def task_html(name: str) -> str:
    """Return a task as HTML. Any HTML in it stays text, and it can fetch no picture."""
    from markdown_it import MarkdownIt  # slow to import

    parser = MarkdownIt("js-default").disable("image")
    html: str = parser.render(_exercise(name).task)
    return re.sub(r'(<t[hd]) style="text-align:', r'\1 class="', html)  # the page forbids styles


class Marking:
    """One answer being marked, and perhaps explained. `shown` is its part of a frame."""

    def __init__(self, exercise: str, source: str, explain: bool) -> None:
        self._marker, self._tutor = _marker_and_tutor(exercise)
        self._about: dict[str, Any] = {"exercise": exercise, "source": source}
        self._mark: Mark | None = None
        self._work = self._marked(
            Source(self._marker.exercise.replaces or "source", source), explain
        )
        self._show("Marking…", busy=True)

    def _marked(self, answer: Source, explain: bool) -> Sliced[None]:
        self._mark = yield from self._marker.mark(answer)
        if explain:
            self._tutor.progress = 0
            self._mark = yield from self._tutor.explain(answer, self._mark)

    def advance(self) -> bool:
        """Work for a moment, and return whether `shown` has changed."""
        before, until = self.shown, time.monotonic() + _SLICE
        try:
            busy = any(time.monotonic() > until for _ in self._work)
        except Exception:
            self._mark = None
            self._show("The marking has met a fault of its own, and not of yours.")
            raise
        self._show("Marking…", busy)
        return self.shown != before

    def cancel(self) -> None:
        self._show("The marking was stopped.")
        self.shown["advice"] = [] if self._mark is None else ["The tutor was stopped."]

    def _show(self, otherwise: str, busy: bool = False) -> None:
        """Show the mark, or until there is one, some other words."""
        self.busy, mark = busy, self._mark
        self.shown: dict[str, Any] = {
            **self._about,
            "busy": busy,
            "lines": [otherwise],
            "passed": None,
        }
        self.shown |= {"case": None, "steps": [], "faults": [], "advice": [], "progress": None}
        if mark is None:
            return
        self.shown |= {
            "passed": mark.passed,
            "points": mark.points(),
            "steps": list(map(asdict, mark.steps)),
            "lines": [re.sub(r"\bsource:(?=\d)", "line ", each) for each in mark.account()],
            "faults": [asdict(each) for each in mark.faults or ()],
            "advice": [] if mark.faults else mark.advice(),
            "progress": round(self._tutor.progress, 2) if busy else None,
        }
        if failure := mark.failure:
            self.shown |= {"case": _as_work(failure.case), "call": failure.wrong_departure}
            self.shown["message"] = failure.summary()


def _exercise(name: str) -> Exercise:
    if name not in all_exercises():
        raise CommandError(f"there is no exercise {quoted(name)} here")
    return all_exercises()[name]


@cache
def _marker_and_tutor(name: str) -> tuple[Marker, Tutor]:
    marker = Marker(_exercise(name), held_back=False)
    return marker, Tutor(marker)


def _as_work(case: Case) -> dict[str, str]:
    return as_form(case) | {"switches": " ".join(map(str, case.switches))}
