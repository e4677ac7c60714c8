"""Finding the students whose answers have the same orders, and telling each row of the others."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from pegasus.course.classes.fingerprint import fingerprint
from pegasus.course.classes.students import Concern, Student
from pegasus.course.exercise import Source
from pegasus.course.marking import Marker
from pegasus.wording import counted, with_and

MAX_SAME_AS = 20  # names in one row, for one exercise. The class's page has them all


@dataclass(frozen=True)
class Alike:
    exercise: str
    students: list[Student]
    is_the_solution: bool

    def tell_students(self) -> None:
        for student in self.students:
            others = [it for it in self.students if it.submission is not student.submission]
            listed = ["solution"] * self.is_the_solution + [it.label for it in others[:MAX_SAME_AS]]
            student.same_as += [each for each in listed if each not in student.same_as]
            whose = ["the solution"] * self.is_the_solution
            whose += [counted(len(others), "other")] * bool(others)
            note = f"The answer to {self.exercise} has the orders of {with_and(whose, 2)}."
            student.flag(Concern.SAME, note)


def find_alike(students: Sequence[Student], marker: Marker) -> list[Alike]:
    """Return the sets of students with the same orders. A group by itself is no such set."""
    exercise, solution = marker.exercise, marker.exercise.solution
    solutions = fingerprint(marker, solution) if isinstance(solution, Source) else None
    sets: defaultdict[bytes, list[Student]] = defaultdict(list)
    for student in students:
        if key := student.result and student.result.fingerprints.get(exercise.name):
            sets[key].append(student)
    return [
        Alike(exercise.name, members, key == solutions)
        for key, members in sets.items()
        if key == solutions or len({each.submission for each in members}) > 1
    ]
