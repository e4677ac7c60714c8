"""An exercise, and the reading of one from its folder."""

from __future__ import annotations

import re
import tomllib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from pegasus.computer.assembler import assemble_text
from pegasus.computer.machine.addresses import SWITCHES
from pegasus.computer.tape.files import as_tape
from pegasus.course.cases import Case
from pegasus.course.trial import Trial
from pegasus.errors import InputError, OptionError, Problem, collecting, quoted, raise_if_any
from pegasus.files import decode_text, read_bytes
from pegasus.railway.job import FIGURES, PERCENTAGES
from pegasus.reconstruction.loading import load_job
from pegasus.reconstruction.program import RailwayProgram, railway_sources, with_sources

VERSION = 1
SETTINGS = "exercise.toml"

# The type of each key.
_KEYS = {"version": int, "title": str, "replaces": str, "case": list}
_TAPE_KEYS = {"tape": str, "switches": list, "hint": str}
_FILE_KEYS = ("timetable", "histograms", "delays")
_JOB_KEYS = {
    **dict.fromkeys((*_FILE_KEYS, "hint"), str),
    **dict.fromkeys(FIGURES, int),
    **dict.fromkeys(PERCENTAGES, float),
    "no_timetables": bool,
}
_TYPES = {
    str: "text, in quotes",
    int: "a whole number",
    float: "a number",
    bool: "true or false",
    list: "a list",
}


@dataclass(frozen=True)
class Source:
    file: str  # its name in messages
    text: str


@dataclass(frozen=True)
class Recorded:
    """What a site has in place of a teacher's solution."""

    words: int
    generated: list[Case]
    trials: Mapping[Case, Trial] = field(repr=False)


@dataclass(frozen=True)
class Exercise:
    name: str
    title: str
    task: str
    start: Source
    solution: Source | Recorded
    cases: list[Case]  # those that are listed
    replaces: str = ""  # the file of the 1963 program whose place an answer takes
    faults: Sequence[Problem] = ()  # in its cases' files. It can be read, but nothing can be marked

    def program(self, source: Source) -> RailwayProgram:
        """Assemble an answer, within the 1963 program if it is a part of that."""
        if not source.text.strip():
            raise InputError(Problem(source.file, None, "it is empty"))
        if not self.replaces:
            return RailwayProgram.of(assemble_text({source.file: source.text}))
        others = {name: f"railway/{name}" for name in railway_sources()}
        return with_sources({self.replaces: source.text}, others | {self.replaces: source.file})


def read_exercise(folder: Path) -> Exercise:
    problems, sources = list[Problem](), list[Source]()
    for name in (SETTINGS, "task.md", "start.peg", "solution.peg"):
        with collecting(problems):
            path, errors = folder / name, "replace" if name.endswith(".peg") else "strict"
            sources.append(Source(str(path), decode_text(read_bytes(path), str(path), errors)))
    raise_if_any(problems)
    toml, task, start, solution = sources
    settings, cases = _settings(toml), []
    replaces = settings.get("replaces", "")
    headings = [n for n, it in enumerate(toml.text.split("\n"), 1) if re.match(r"\s*\[\[", it)]
    for number, given in enumerate(settings.get("case", []), 1):
        line = headings[number - 1] if number <= len(headings) else None

        def refusal(cause: str, number: int = number, line: int | None = line) -> InputError:
            return InputError(Problem(toml.file, line, f"case {number}: {cause}"))

        with collecting(problems):
            _check_keys(given, _JOB_KEYS if replaces else _TAPE_KEYS, refusal)
            read = _job_case if replaces else _tape_case
            cases.append(read(f"case {number}", given, folder, refusal))
    if any(problem.file == toml.file for problem in problems):
        raise_if_any(problems)
    name, title = folder.resolve().name, settings["title"]
    return Exercise(name, title, task.text, start, solution, cases, replaces, problems)


Refusal = Callable[[str], InputError]


def _settings(toml: Source) -> dict[str, Any]:
    def refusal(cause: str, line: int | None = None) -> InputError:
        return InputError(Problem(toml.file, line, cause))

    try:
        settings = tomllib.loads(toml.text)
    except (ValueError, RecursionError) as error:
        cause, _, place = str(error).partition(" (at ")
        line = re.match(r"line (\d+)", place)
        raise refusal(f"this is not TOML: {cause}", int(line[1]) if line else None) from None
    if type(version := settings.get("version")) is int and version > VERSION:
        raise refusal(f"this exercise is of version {version}, which needs a newer pegasus")
    _check_keys(settings, _KEYS, refusal)
    if version != VERSION:
        raise refusal(f"it must begin with: version = {VERSION}")
    if not settings.get("title", "").strip():
        raise refusal('it needs a title, such as: title = "Add two digits"')
    if "replaces" in settings and settings["replaces"] not in railway_sources():
        cause = f"replaces is {quoted(settings['replaces'])}, but must be the bare name of a file"
        raise refusal(f"{cause} in program/railway, such as 02-departure-time.peg")
    if not (settings.get("case") or "replaces" in settings):
        raise refusal("it needs a [[case]], or every answer would pass")
    return settings


def _check_keys(given: object, types: Mapping[str, type], refusal: Refusal) -> None:
    if not isinstance(given, dict):
        raise refusal("begin it with the line [[case]]")
    for key, value in given.items():
        if key not in types:
            with_it = "with" if types is _JOB_KEYS else "without"
            other = key in _JOB_KEYS | _TAPE_KEYS and types is not _KEYS
            where = f"{with_it} `replaces`" if other else "here"
            raise refusal(f"{quoted(key)} is not a key {where}; there are {', '.join(types)}")
        if key == "case" and type(value) is not list:
            raise refusal("each case begins with the line [[case]], in double brackets")
        if type(value) is not types[key] and (types[key], type(value)) != (float, int):
            raise refusal(f"{key} must be {_TYPES[types[key]]}")


def _tape_case(name: str, given: dict[str, Any], folder: Path, refusal: Refusal) -> Case:
    switches, text = given.get("switches", []), given.get("tape", "")
    if not all(type(number) is int and number in SWITCHES for number in switches):
        raise refusal(f"switches must be numbers from 0 to {SWITCHES[-1]}")
    try:
        as_tape(text, "tape")
    except InputError as error:
        raise refusal(f"in its tape, {error.problems[0].cause}") from None
    return Case(name, {"data": text}, sorted(set(switches)), given.get("hint", ""))


def _job_case(name: str, given: dict[str, Any], folder: Path, refusal: Refusal) -> Case:
    if "timetable" not in given:
        raise refusal('it needs a timetable, such as: timetable = "junction.csv"')
    options = {key: folder / it if key in _FILE_KEYS else it for key, it in given.items()}
    hint = options.pop("hint", "")
    try:
        return Case.of_job(name, load_job(**options), hint)
    except OptionError as error:
        raise refusal(str(error)) from None
