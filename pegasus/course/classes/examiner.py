"""Marking one student's answers to all the exercises that were set."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import chain
from pathlib import PurePosixPath

from pegasus.course.answers import MAX_ANSWERS, Answer
from pegasus.course.best_answer import Marked, best_of, mark_each
from pegasus.course.classes.fingerprint import fingerprint
from pegasus.course.classes.layout import pattern_for
from pegasus.course.classes.work import Work
from pegasus.course.exercise import Exercise
from pegasus.course.marking import Marker
from pegasus.course.marks import Mark, total_of
from pegasus.course.slices import finish
from pegasus.course.tutor import Tutor
from pegasus.errors import Problem, quoted
from pegasus.wording import with_and

NO_ANSWER = "No answer to it was found."

_MAX_TOLD = 10  # of the files that were not marked


@dataclass
class Result:
    """What a student's work has earned. Each dictionary is by the exercise's name."""

    marks: dict[str, Mark] = field(default_factory=dict)
    fingerprints: dict[str, bytes] = field(default_factory=dict)
    blamed: dict[str, list[str]] = field(default_factory=dict)  # the lines that the tutor names
    unread: list[str] = field(default_factory=list)
    passed_over: list[str] = field(default_factory=list)

    @property
    def score(self) -> float:
        return total_of(mark.score for mark in self.marks.values())

    @property
    def passed(self) -> bool:
        return all(self.marks.values())

    @property
    def remarks(self) -> list[str]:
        """What became of the files that were not marked, where that may have cost points."""
        return [] if self.passed else [*self.unread, *self.passed_over]

    @property
    def has_answers(self) -> bool:
        return any(mark.file for mark in self.marks.values())


class Examiner:
    """Decides which answer is for which exercise, marks each, and has the best explained."""

    def __init__(self, markers: Sequence[Marker], explain: bool = True) -> None:
        self._markers = {each.exercise.name: each for each in markers}
        self._tutors = {name: Tutor(each) for name, each in self._markers.items() if explain}
        self._named = {name: pattern_for(_names(it.exercise)) for name, it in self._markers.items()}

    def mark(self, work: Work) -> Result:
        result, unread, marked = Result(), list(work.unread), {}
        for name, marker in self._markers.items():
            answers = self._answers_to(marker.exercise, work.answers)
            if rest := answers[MAX_ANSWERS:]:
                cause = f"it and any more are past the limit of {MAX_ANSWERS} answers to {name}"
                unread.append(Problem(rest[0].file, None, cause))
            marked[name] = mark_each(marker, answers[:MAX_ANSWERS])
        furthest: Counter[int] = Counter()
        for answer, mark in chain(*marked.values()):
            furthest[id(answer)] = max(furthest[id(answer)], _progress(mark))
        for name, marker in self._markers.items():
            # What gets further as an answer to another exercise was not meant for this one.
            meant = [
                (answer, mark)
                for answer, mark in marked[name]
                if _progress(mark) == furthest[id(answer)] or self._is_named(answer, name)
            ]
            if meant:
                self._record(result, name, best_of(marker, meant))
            else:
                result.marks[name] = Mark.zero("", marker.exercise.steps, NO_ANSWER)
        result.unread = _told(unread, "is not read")
        result.passed_over = _told([*work.passed_over, *self._unset(work)], "is not an answer")
        return result

    def _answers_to(self, exercise: Exercise, answers: Sequence[Answer]) -> list[Answer]:
        """Return the different answers that may be for an exercise, first those that name it."""
        fitting = [each for each in answers if self._may_answer(each, exercise)]
        fitting.sort(key=lambda each: not self._is_named(each, exercise.name))
        different: dict[str, Answer] = {}
        for answer in fitting:
            different.setdefault(answer.source(exercise).text, answer)
        return list(different.values())

    def _may_answer(self, answer: Answer, exercise: Exercise) -> bool:
        file = PurePosixPath(answer.file).name if answer.kind is None else ""
        named = [name for name, pattern in self._named.items() if pattern.search(file)]
        return not answer.why_not_for(exercise) and (exercise.name in named or not named)

    def _is_named(self, answer: Answer, exercise: str) -> bool:
        """Return whether it names the exercise, if only by the folder that it is in."""
        return bool(answer.exercise or self._named[exercise].search(answer.file))

    def _record(self, result: Result, name: str, best: Marked) -> None:
        (answer, mark), marker = best, self._markers[name]
        source = answer.source(marker.exercise)
        if mark.passed:
            if key := fingerprint(marker, source):
                result.fingerprints[name] = key
        elif tutor := self._tutors.get(name):
            mark, lines = finish(tutor.explain(source, mark)), source.text.split("\n")
            numbers = [each.line for each in mark.faults or () if each.line <= len(lines)]
            result.blamed[name] = [f"{at:4}  {lines[at - 1].strip()}" for at in sorted(numbers)]
        result.marks[name] = mark

    def _unset(self, work: Work) -> list[Problem]:
        """Return the files that have work, but none for any of these exercises."""
        exercises = [each.exercise for each in self._markers.values()]
        used = {it.file for it in work.answers if not all(map(it.why_not_for, exercises))}
        others: dict[str, dict[str, None]] = {}
        for answer in (each for each in work.answers if each.file not in used):
            others.setdefault(answer.file, {})[quoted(answer.exercise or "no exercise")] = None
        return [
            Problem(file, None, f"it is work for {with_and(list(names), 5)}")
            for file, names in others.items()
        ]


def _progress(mark: Mark) -> int:
    """Return 2 if an answer earns something, 1 if it only runs, and 0 if it does not assemble."""
    return 2 if mark.passed or mark.score else int(mark.failure is not None)


def _names(exercise: Exercise) -> list[str]:
    """Return what a file for it may be called, by a student or by the page's Save."""
    return [exercise.name, exercise.title, exercise.replaces.removesuffix(".peg")]


def _told(problems: Sequence[Problem], verdict: str) -> list[str]:
    told = [f"{quoted(each.file)} {verdict}: {each.cause}." for each in problems[:_MAX_TOLD]]
    rest = len(problems) - len(told)
    return [*told, f"So for {rest:,} more files."] if rest else told
