"""Whether marking fails every planted fault that the cross-check catches in the two routines."""

from __future__ import annotations

from functools import cache, partial

from faults.planting import Planted, faults_in
from faults.program import STRICT
from faults.trying import Catch, try_fault
from pegasus.checking.workers import in_parallel
from pegasus.cli.terminal import progress_bar, show
from pegasus.course.catalogue import all_exercises
from pegasus.course.marking import Marker
from pegasus.course.slices import finish
from pegasus.course.trial import Runner
from pegasus.reconstruction.program import railway_program

EXERCISES = {
    "train_search": "train-search",
    "departure_time": "departure-time",
    "departure_exit": "departure-time",
}


@cache
def _marker(exercise: str, seed: int) -> Marker:
    return Marker(all_exercises()[exercise], seed)


def fails_its_exercise(fault: Planted, seed: int) -> bool:
    marker = _marker(EXERCISES[fault.listed.at.section.name], seed)
    runner = Runner(fault.within(railway_program()), fault.listed.line.file)
    return bool(finish(marker.first_failure(runner, marker.all_cases)))


def _tried(seed: int, fault: Planted) -> tuple[bool, bool]:
    return try_fault(fault).caught is Catch.CROSS_CHECK, fails_its_exercise(fault, seed)


def plant_in_exercises(seed: int) -> bool:
    faults, results = faults_in(railway_program(), STRICT), dict[Planted, tuple[bool, bool]]()
    with (
        in_parallel(partial(_tried, seed), faults, len(faults)) as answers,
        progress_bar(len(faults), "faults") as progress,
    ):
        for fault, tried in zip(faults, answers, strict=True):
            results[fault] = tried
            progress(len(results))
    show([f"{'':16}{'faults':>8}{'caught':>8}{'failed':>8}"])
    for name in dict.fromkeys(EXERCISES.values()):
        own = [results[it] for it in faults if EXERCISES[it.listed.at.section.name] == name]
        caught, failed = sum(it[0] for it in own), sum(all(it) for it in own)
        show([f"{name:16}{len(own):8}{caught:8}{failed:8}"])
    passed = [fault for fault, (caught, failed) in results.items() if caught and not failed]
    show(f"FAILED: {each.name} is caught by the cross-check, but passes" for each in passed)
    return not passed
