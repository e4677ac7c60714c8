"""Grading a Moodle download on three exercises, with a third of the answers wrong and explained."""

from __future__ import annotations

import csv
import json
from collections.abc import Iterator
from itertools import cycle
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory
from zipfile import ZIP_DEFLATED, ZipFile

from environment import ROOT
from faults.answers import MISSING, PARTS, planted

from benchmarks.measuring import Figure, command
from pegasus.course.catalogue import all_exercises
from pegasus.course.exercise import Source
from pegasus.course.marking import Marker
from pegasus.course.slices import finish

EXERCISES = ("backwards", "departure-time", "train-search")
SMALL, LARGE = 100, 300


def _answers(name: str, first_wrong: int) -> list[str]:
    """Return the small class's answers. Every third has a slip, and assembles, and fails."""
    right = (ROOT / f"tests/course/second_answers/{name}.peg").read_text("utf-8")
    marker, random = Marker(all_exercises()[name], answers=SMALL), Random(name)
    slips = (planted(right, part, random)[0] for part in cycle([*PARTS, MISSING]))
    wrong = (it for it in slips if finish(marker.mark(Source("answer", it))).failure)
    return [next(wrong) if number % 3 == first_wrong else right for number in range(SMALL)]


def _write_class(folder: Path, answers: dict[str, list[str]], size: int) -> None:
    """A larger class has the same slips again. A word of its own makes each answer new."""
    rows = ["Identifier,Full name,Grade,Maximum Grade,Last modified (grade),Feedback comments"]
    with ZipFile(folder / "class.zip", "w", ZIP_DEFLATED) as archive:
        for number in range(size):
            works = []
            for name, texts in answers.items():
                field = all_exercises()[name].replaces
                text = f"{texts[number % SMALL]}.data own\n+{number}\n"
                form = {"exercise": name, field or "source": text}
                works.append({"kind": "changes" if field else "program", "form": form})
            hand_in = {"format": "pegasus hand-in", "version": 1, "answers": works}
            path = f"Student {number}_{number}_assignsubmission_file/hand-in.pegasus.json"
            archive.writestr(path, json.dumps(hand_in))
            rows.append(f"Participant {number},Student {number},,100.00,-,")
    (folder / "worksheet.csv").write_text("\n".join(rows), "utf-8")


def _graded(answers: dict[str, list[str]], size: int) -> tuple[float, float, float]:
    """Return the seconds, the memory, and the share of the answers that lost points."""
    with TemporaryDirectory() as scratch:
        _write_class(folder := Path(scratch), answers, size)
        options = "--worksheet", folder / "worksheet.csv", "-o", folder / "graded"
        seconds, memory = command("grade", folder / "class.zip", *EXERCISES, *options)
        with (folder / "graded/marks.csv").open(encoding="utf-8-sig") as file:
            rows = list(csv.DictReader(file))
    full = {name: sum(step.points for step in all_exercises()[name].steps) for name in EXERCISES}
    wrong = sum(float(row[name]) < full[name] for row in rows for name in EXERCISES)
    return seconds, memory, wrong / (size * len(EXERCISES))


def figures() -> Iterator[Figure]:
    answers = {name: _answers(name, at) for at, name in enumerate(EXERCISES)}
    small, large = _graded(answers, SMALL), _graded(answers, LARGE)
    yield Figure(f"{LARGE} students on three exercises", large[0], "seconds", at_most=600)
    yield Figure("  answers that are wrong", 100 * large[2], "%", at_least=33)
    yield Figure("  memory of the largest process", large[1], "MB")
    for at, measure in enumerate(("time", "memory")):
        growth = large[at] / small[at]
        yield Figure(f"  {measure}, against {SMALL}", growth, "times", at_most=LARGE / SMALL)
