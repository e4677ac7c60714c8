"""Faults in the railway program: how many are caught, and why the rest are not."""

from __future__ import annotations

import tomllib
from collections.abc import Iterator, Mapping
from functools import partial
from pathlib import Path

from faults.planting import Planted, faults_in
from faults.reasons import common_reasons
from faults.sections import SECTIONS
from faults.trying import Catch, Tried, try_fault
from pegasus.checking.diagnosis.steps import DEPARTURE, SEARCH
from pegasus.checking.workers import in_parallel
from pegasus.cli.terminal import progress_bar, show, wrapped
from pegasus.computer.engines import COLD_START, choose
from pegasus.reconstruction.program import railway_program

# In these, nearly every fault must be caught.
STRICT = [name for name, routine in SECTIONS.items() if routine in (SEARCH, DEPARTURE)]
LEAST_CAUGHT = 0.95

Results = Mapping[Planted, Tried]


def explanations(part: str) -> dict[str, str]:
    """Why each known survivor survives, by its name."""
    known = tomllib.loads(Path(__file__).with_name("survivors.toml").read_text(encoding="utf-8"))
    return {name: " ".join(each["why"].split()) for each in known[part] for name in each["faults"]}


def plant_in_program(routines: list[str]) -> bool:
    program = railway_program()
    faults, results = faults_in(program, routines), {}
    sound = Planted(faults[0].listed, "none", faults[0].listed.order)
    attempt = partial(try_fault, engine=choose("auto", COLD_START).name)  # compiled, if it is there
    if caught := attempt(sound).caught:
        raise SystemExit(f"With no fault planted, the program fails on {caught}.")
    with (
        in_parallel(attempt, faults, len(faults)) as answers,
        progress_bar(len(faults), "faults") as progress,
    ):
        for fault, tried in zip(faults, answers, strict=True):
            results[fault] = tried
            progress(len(results))
    missed = [each for each in results if not results[each].caught]
    explained = common_reasons(program, missed) | explanations("program")
    failures = list(shortcomings(results, explained))
    show([*survivors(results, explained), *table(results), *failures])
    return not failures


def survivors(results: Results, explained: Mapping[str, str]) -> Iterator[str]:
    by_reason: dict[str, list[Planted]] = {}
    for fault, tried in results.items():
        if not tried.caught:
            by_reason.setdefault(explained.get(fault.name, "Not explained."), []).append(fault)
    for reason, faults in by_reason.items():
        yield from wrapped(reason)
        for each in faults:
            yield f"  {each.listed.line.short_name}: {each.name}"
        yield ""


def table(results: Results) -> Iterator[str]:
    def row(name: str, *columns: object) -> str:
        return f"{name:37}" + "".join(f"{each:>7}" for each in columns)

    def counted(name: str, tried: list[Tried]) -> str:
        caught = [sum(each.caught is catch for each in tried) for catch in (*Catch, None)]
        return row(name, len(tried), *caught, sum(each.right_routine for each in tried))

    groups: dict[str, list[Tried]] = {}
    for fault, tried in results.items():
        groups.setdefault(SECTIONS[fault.listed.at.section.name].name, []).append(tried)
    yield row("", "", "cross-", "", "other", "", "right")
    yield row("", "faults", "check", "layout", "tapes", "missed", "report")
    yield from (counted(name, tried) for name, tried in groups.items())
    yield counted("in all", list(results.values()))
    caught = sum(bool(each.caught) for each in results.values())
    yield f"{caught / len(results):.1%} were caught."


def shortcomings(results: Results, explained: Mapping[str, str]) -> Iterator[str]:
    strict = [fault for fault in results if fault.listed.at.section.name in STRICT]
    missed = [fault for fault in strict if not results[fault].caught]
    for fault, tried in results.items():
        if not tried.caught and fault.name not in explained:
            yield f"FAILED: {fault.name} survives: add a case, or explain it in survivors.toml"
        if tried.caught and fault.name in explained:
            yield f"FAILED: {fault.name} is caught: take it out of survivors.toml"
    whole = {fault.listed.at.section.name for fault in strict} == set(STRICT)
    if whole and len(missed) > (1 - LEAST_CAUGHT) * len(strict):
        yield f"FAILED: fewer than {LEAST_CAUGHT:.0%} were caught in the two main routines"
