"""An exercise, and the reading of one from its folder."""

from __future__ import annotations

import re
import tomllib
from collections.abc import Mapping, Sequence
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
from pegasus.formats.values import BadValue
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
    try:
        settings = _settings(toml)
    except BadValue as error:
        raise InputError(Problem(toml.file, None, str(error))) from None
    replaces, cases = settings.get("replaces", ""), []
    headings = [n for n, it in enumerate(toml.text.split("\n"), 1) if re.match(r"\s*\[\[", it)]
    for number, given in enumerate(settings.get("case", []), 1):
        line = headings[number - 1] if number <= len(headings) else None
        name = f"case {number}"
        try:
            _check_keys(given, _JOB_KEYS if replaces else _TAPE_KEYS)
            cases.append(_job_case(name, given, folder) if replaces else _tape_case(name, given))
        except (BadValue, OptionError) as error:
            problems.append(Problem(toml.file, line, f"{name}: {error}"))
        except InputError as error:  # in a file that the case names
            problems += error.problems
    if any(problem.file == toml.file for problem in problems):
        raise_if_any(problems)
    name, title = folder.resolve().name, settings["title"]
    return Exercise(name, title, task.text, start, solution, cases, replaces, problems)


def _settings(toml: Source) -> dict[str, Any]:
    try:
        settings = tomllib.loads(toml.text)
    except (ValueError, RecursionError) as error:
        cause, _, place = str(error).partition(" (at ")
        line = re.match(r"line (\d+)", place)
        problem = Problem(toml.file, int(line[1]) if line else None, f"this is not TOML: {cause}")
        raise InputError(problem) from None
    if type(version := settings.get("version")) is int and version > VERSION:
        raise BadValue(f"this exercise is of version {version}, which needs a newer pegasus")
    _check_keys(settings, _KEYS)
    if version != VERSION:
        raise BadValue(f"it must begin with: version = {VERSION}")
    if not settings.get("title", "").strip():
        raise BadValue('it needs a title, such as: title = "Add two digits"')
    if "replaces" in settings and settings["replaces"] not in railway_sources():
        cause = f"replaces is {quoted(settings['replaces'])}, but must be the bare name of a file"
        raise BadValue(f"{cause} in program/railway, such as 02-departure-time.peg")
    if not (settings.get("case") or "replaces" in settings):
        raise BadValue("it needs a [[case]], or every answer would pass")
    return settings


def _check_keys(given: object, types: Mapping[str, type]) -> None:
    if not isinstance(given, dict):
        raise BadValue("begin it with the line [[case]]")
    for key, value in given.items():
        if key not in types:
            with_it = "with" if types is _JOB_KEYS else "without"
            other = key in _JOB_KEYS | _TAPE_KEYS and types is not _KEYS
            where = f"{with_it} `replaces`" if other else "here"
            raise BadValue(f"{quoted(key)} is not a key {where}; there are {', '.join(types)}")
        if key == "case" and type(value) is not list:
            raise BadValue("each case begins with the line [[case]], in double brackets")
        if type(value) is not types[key] and (types[key], type(value)) != (float, int):
            raise BadValue(f"{key} must be {_TYPES[types[key]]}")


def _tape_case(name: str, given: dict[str, Any]) -> Case:
    switches, text = given.get("switches", []), given.get("tape", "")
    if not all(type(number) is int and number in SWITCHES for number in switches):
        raise BadValue(f"switches must be numbers from 0 to {SWITCHES[-1]}")
    try:
        as_tape(text, "tape")
    except InputError as error:
        raise BadValue(f"in its tape, {error.problems[0].cause}") from None
    return Case(name, {"data": text}, sorted(set(switches)), given.get("hint", ""))


def _job_case(name: str, given: dict[str, Any], folder: Path) -> Case:
    if "timetable" not in given:
        raise BadValue('it needs a timetable, such as: timetable = "junction.csv"')
    options = {key: folder / it if key in _FILE_KEYS else it for key, it in given.items()}
    hint = options.pop("hint", "")
    return Case.of_job(name, load_job(**options), hint)
