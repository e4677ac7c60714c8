"""The course as the page has it: the exercises, their tasks, and marking in slices."""

from __future__ import annotations

import re
from functools import cache
from typing import Any

from pegasus.computer.debugger.debugger import CommandError
from pegasus.course.cases import Case
from pegasus.course.catalogue import all_exercises
from pegasus.course.exercise import Exercise, Source
from pegasus.course.marking import Mark, Marker
from pegasus.errors import quoted


def exercise_list() -> list[dict[str, Any]]:
    return [
        {
            **{key: getattr(each, key) for key in ("name", "title", "replaces")},
            "start": each.start.text,
            "cases": [] if each.replaces else list(map(_as_work, each.cases)),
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
    """One answer being marked, on a machine of its own. `shown` is its part of a frame."""

    def __init__(self, exercise: str, source: str) -> None:
        marker = _marker(exercise)
        self._work = marker.mark(Source(marker.exercise.replaces or "source", source))
        self._about: dict[str, Any] = {"exercise": exercise, "source": source}
        self._show("Marking…", busy=True)

    def advance(self) -> bool:
        """Do one slice, and return whether `shown` has changed."""
        try:
            next(self._work)
        except StopIteration as done:
            mark: Mark = done.value
            lines = (re.sub(r"\bsource:(?=\d)", "line ", each) for each in mark.lines)
            self._show(*lines, passed=mark.passed)
            if failure := mark.failure:
                self.shown |= {"case": _as_work(failure.case), "call": failure.wrong_departure}
                self.shown["message"] = failure.summary()
        except Exception:
            self._show("The marking has met a fault of its own, and not of yours.")
            raise
        return not self.busy

    def cancel(self) -> None:
        self._show("The marking was stopped.")

    def _show(self, *lines: str, busy: bool = False, passed: bool | None = None) -> None:
        self.busy = busy
        self.shown = {**self._about, "busy": busy, "lines": lines, "passed": passed, "case": None}


def _exercise(name: str) -> Exercise:
    if name not in all_exercises():
        raise CommandError(f"there is no exercise {quoted(name)} here")
    return all_exercises()[name]


@cache
def _marker(name: str) -> Marker:
    return Marker(_exercise(name))


def _as_work(case: Case) -> dict[str, str]:
    return case.form | {"switches": " ".join(map(str, case.switches))}
