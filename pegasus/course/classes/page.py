"""The teacher's page: where a class is stuck, and the spread of its marks. It has no script."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from jinja2 import Environment, PackageLoader, StrictUndefined

from pegasus.course.classes.alike import Alike
from pegasus.course.classes.students import Concern, Student, median_total
from pegasus.course.exercise import Exercise
from pegasus.course.marks import Mark, total_of
from pegasus.errors import printable
from pegasus.wording import counted

_MAX_BARS = 20
_MAX_CASES = 3  # that are listed for a step


@dataclass(frozen=True)
class _StepFigures:
    name: str
    points: float
    passed: int
    stuck: list[Mark]  # of the answers for which it is the first step to fail

    @property
    def cases(self) -> list[tuple[str, str, int]]:
        """The name and hint of the cases that those answers fail, the commonest first."""
        cases = (each.failure.case for each in self.stuck if each.failure)
        counts = Counter((it.name.removeprefix("a job cut down from "), it.hint) for it in cases)
        return [(name, hint, count) for (name, hint), count in counts.most_common(_MAX_CASES)]


@dataclass(frozen=True)
class _ExerciseFigures:
    exercise: Exercise
    marks: list[Mark]

    @property
    def steps(self) -> list[_StepFigures]:
        def first_failed(mark: Mark) -> int | None:
            return [each.passed for each in mark.steps].index(False) if mark.failure else None

        return [
            _StepFigures(
                *(step.name, total_of([step.points])),
                passed=sum(each.steps[at].passed for each in self.marks),
                stuck=[each for each in self.marks if first_failed(each) == at],
            )
            for at, step in enumerate(self.exercise.steps)
        ]

    @property
    def counts(self) -> dict[str, int]:
        marks = self.marks
        return {
            "passed": sum(each.passed for each in marks),
            "near": sum(each.is_one_order_from_right for each in marks),
            "unassembled": sum(each.is_refused for each in marks),
            "missing": sum(not each.file for each in marks),
        }


def class_page(
    exercises: Sequence[Exercise],
    out_of: float,
    students: Sequence[Student],
    concerns: Mapping[Concern, Sequence[Student]],
    alike: Sequence[Alike],
) -> bytes:
    marked = [each for each in students if each.marks]
    figures = [_ExerciseFigures(it, [each.marks[it.name] for each in marked]) for it in exercises]
    steps = [(each.exercise, step) for each in figures for step in each.steps if step.stuck]
    environment = Environment(
        loader=PackageLoader(__package__), autoescape=True, undefined=StrictUndefined
    )
    environment.filters.update(counted=counted, printable=printable)
    page = environment.get_template("class.html").render(
        students=students,
        marked=len(marked),
        median=median_total(marked),
        out_of=out_of,
        spread=_spread([each.total or 0 for each in marked], out_of),
        figures=figures,
        hardest=max(steps, key=lambda each: len(each[1].stuck), default=None),
        concerns={it: who for it, who in concerns.items() if it is not Concern.SAME},
        alike=alike,
    )
    return page.encode(errors="replace")


def _spread(totals: Sequence[float], out_of: float) -> list[tuple[str, int]]:
    """Return each bar's lowest total, and how many students have from that up to the next."""
    width = max(1, math.ceil(out_of / _MAX_BARS))
    counts = Counter(int(each // width) for each in totals)
    return [(str(at * width), counts[at]) for at in range(int(out_of // width) + 1)]
