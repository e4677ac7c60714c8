"""Reading an exercise from its folder. The format is in docs/course.md."""

from __future__ import annotations

import math
import re
import tomllib
from pathlib import Path
from typing import Annotated, Any, Literal, TypeVar

import msgspec
from msgspec import Meta, Struct

from pegasus.computer.machine.addresses import SWITCHES
from pegasus.computer.tape.files import as_tape
from pegasus.course.cases import LAST_STEP, Case, JobCase, TapeCase
from pegasus.course.drawing import DrawnJobs, DrawnTapes
from pegasus.course.exercise import Exercise, Source, Step
from pegasus.errors import InputError, OptionError, Problem, collecting, quoted, raise_if_any
from pegasus.files import decode_text, read_bytes
from pegasus.formats.values import BadValue
from pegasus.railway.job import FIGURES, PERCENTAGES
from pegasus.reconstruction.loading import load_job
from pegasus.reconstruction.program import railway_sources

VERSION = 2
SETTINGS = "exercise.toml"
MAX_POINTS = 1000

T = TypeVar("T", bound=Struct)
_Whole = Annotated[int, Meta(ge=-(2**62), le=2**62)]  # which Python is willing to print
_Switches = list[Annotated[int, Meta(ge=0, le=SWITCHES[-1])]]
_FILE_KEYS = ("timetable", "histograms", "delays")
_TYPES = {
    "str": "text, in quotes",
    "int": "a whole number",
    "float": "a number",
    "bool": "true or false",
    "array": "a list",
    "object": "a table",
}


class _Settings(Struct, forbid_unknown_fields=True):
    version: Literal[1, 2]
    title: str = ""
    replaces: str | None = None
    keep: dict[str, str] = {}
    step: list[Any] = []
    case: list[Any] = []


class _Step(Struct, forbid_unknown_fields=True):
    name: str
    points: _Whole | float = 1


class _Case(Struct, forbid_unknown_fields=True):
    step: str | None = None
    hint: str = ""


class _TapeCase(_Case):
    tape: str | None = None
    tapes: str | None = None
    switches: _Switches = []
    drawn_switches: _Switches = []


_JobCase: Any = msgspec.defstruct(
    "_JobCase",
    [
        *((key, str | None, None) for key in _FILE_KEYS),
        *((key, _Whole | None, None) for key in FIGURES),
        *((key, _Whole | float | None, None) for key in PERCENTAGES),
        ("no_timetables", bool, False),
    ],
    bases=(_Case,),
)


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
    steps, cases, drawn = _steps(settings, toml), list[Case](), list[DrawnTapes | DrawnJobs]()
    for name, line, given in _tables("case", settings.case, toml):
        try:
            if settings.replaces:
                cases.append(_job_case(name, _checked(given, _JobCase), steps, folder))
            elif pattern := _pattern(keys := _checked(given, _TapeCase)):
                model = _tape_case(name, keys, steps)
                drawn.append(DrawnTapes(model, pattern, keys.drawn_switches, toml.file, line))
            else:
                cases.append(_tape_case(name, keys, steps))
        except (BadValue, OptionError) as error:
            problems.append(Problem(toml.file, line, f"{name}: {error}"))
        except InputError as error:  # in a file that the case names
            problems += error.problems
    if any(problem.file == toml.file for problem in problems):
        raise_if_any(problems)
    tried = [*cases, *(each.model for each in drawn if isinstance(each, DrawnTapes))]
    used = {case.step % len(steps) for case in tried} | {len(steps) - bool(settings.replaces)}
    for index, (name, line, _) in enumerate(_tables("step", settings.step, toml)):
        if index not in used and not problems:
            cause = f"{name}: no case has its name, so every answer would pass it"
            raise InputError(Problem(toml.file, line, cause))
    return Exercise(
        *(folder.resolve().name, settings.title, task.text, start, solution, steps, cases),
        drawn=[DrawnJobs()] if settings.replaces else drawn,
        replaces=settings.replaces or "",
        keep={int(key[1]): held for key, held in settings.keep.items()},
        faults=problems,
    )


def _settings(toml: Source) -> _Settings:
    try:
        given = tomllib.loads(toml.text)
    except (ValueError, RecursionError) as error:
        cause, _, place = str(error).partition(" (at ")
        cause = cause if place else "a number is too long, or a list too deep"
        line = re.match(r"line (\d+)", place)
        problem = Problem(toml.file, int(line[1]) if line else None, f"this is not TOML: {cause}")
        raise InputError(problem) from None
    if type(version := given.get("version")) is not int or not 0 < version < 1000:
        raise BadValue(f"it must begin with: version = {VERSION}")
    if version > VERSION:
        raise BadValue(f"this exercise is of version {version}, which needs a newer pegasus")
    for table in ("step", "case"):
        if type(given.get(table, [])) is not list:
            raise BadValue(f"each {table} begins with the line [[{table}]], in double brackets")
    settings = _checked(given, _Settings)
    if not settings.title.strip():
        raise BadValue('it needs a title, such as: title = "Add two digits"')
    if settings.replaces is not None and settings.replaces not in railway_sources():
        cause = f"replaces is {quoted(settings.replaces)}, but must be the bare name of a file"
        raise BadValue(f"{cause} in program/railway, such as 02-departure-time.peg")
    if not (settings.case or settings.replaces):
        raise BadValue("it needs a [[case]], or every answer would pass")
    if odd := [key for key in settings.keep if not re.fullmatch("[Xx][1-7]", key)]:
        raise BadValue(f"keep has {quoted(odd[0])}, but its keys are the accumulators X1 to X7")
    return settings


def _tables(kind: str, tables: list[Any], toml: Source) -> list[tuple[str, int | None, Any]]:
    """Return each [[case]] or [[step]], with its name and the line of its heading."""
    heading, numbered = re.compile(rf"\s*\[\[\s*{kind}\b"), enumerate(toml.text.split("\n"), 1)
    lines = (number for number, line in numbered if heading.match(line))
    return [(f"{kind} {n}", next(lines, None), each) for n, each in enumerate(tables, 1)]


def _checked(given: Any, schema: type[T]) -> T:
    """Convert a table by its schema, and put the library's complaint in a teacher's words."""
    try:
        return msgspec.convert(given, schema)
    except msgspec.ValidationError as error:
        cause, _, path = str(error).partition(" - at `$.")
    keys, key = schema.__struct_fields__, re.split(r"\W", path)[0]
    if not isinstance(given, dict):
        raise BadValue(f"begin it with the line [[{'step' if schema is _Step else 'case'}]]")
    if unknown := [each for each in given if each not in keys]:
        is_of_case = unknown[0] in _JobCase.__struct_fields__ + _TapeCase.__struct_fields__
        places = {_JobCase: "with `replaces`", _TapeCase: "without `replaces`"}
        where = places.get(schema, "here") if is_of_case else "here"
        raise BadValue(f"{quoted(unknown[0])} is not a key {where}; there are {', '.join(keys)}")
    if "switches" in key:
        raise BadValue(f"{key} must be a list of numbers from 0 to {SWITCHES[-1]}")
    if wanted := re.match(r"Expected `(?:int \| (?=float))?(\w+)[^`]*`, got", cause):
        raise BadValue(f"{'each of ' * ('[' in path)}{key} must be {_TYPES[wanted[1]]}")
    raise BadValue(f"{key} is out of range" if key else "it needs a name")


def _steps(settings: _Settings, toml: Source) -> list[Step]:
    steps: list[Step] = []
    for name, line, given in _tables("step", settings.step, toml):
        try:
            keys = _checked(given, _Step)
            step = Step(" ".join(keys.name.split()), keys.points)
            if not step.name or any(step.name == each.name for each in steps):
                raise BadValue("it needs a name of its own")
            if not (math.isfinite(step.points) and 0 <= step.points <= MAX_POINTS):
                raise BadValue(f"points must be from 0 to {MAX_POINTS:,}")
        except BadValue as error:
            raise InputError(Problem(toml.file, line, f"{name}: {error}")) from None
        steps.append(step)
    return steps or [Step(settings.title, 1)]


def _step_of(keys: _Case, steps: list[Step]) -> int:
    if keys.step is None:
        return LAST_STEP
    names = [step.name for step in steps]
    if (name := " ".join(keys.step.split())) not in names:
        raise BadValue(
            f"no step is called {quoted(name)}; there are {', '.join(map(quoted, names))}"
        )
    return names.index(name)


def _pattern(keys: _TapeCase) -> str | None:
    """Return the pattern of a case that is drawn, in its tape or in its handswitches."""
    if keys.tapes is None:
        return f"(?:{re.escape(keys.tape or '')})" if keys.drawn_switches else None
    if keys.tape is not None:
        raise BadValue("it has both tape and tapes: give each a case of its own")
    try:
        re.compile(keys.tapes)
    except (re.error, OverflowError, RecursionError, ValueError) as error:
        raise BadValue(f"tapes is not a regular expression: {error}") from None
    if re.search(r"\(\?<?[=!]|\\[bB]", keys.tapes):  # which the drawing would pass over
        raise BadValue(r"tapes cannot look ahead or behind, or have \b: write out the choices")
    return keys.tapes or "(?:)"


def _tape_case(name: str, keys: _TapeCase, steps: list[Step]) -> TapeCase:
    try:
        as_tape(text := keys.tape or "", "tape")
    except InputError as error:
        raise BadValue(f"in its tape, {error.problems[0].cause}") from None
    return TapeCase(name, _step_of(keys, steps), keys.hint, sorted(set(keys.switches)), text)


def _job_case(name: str, keys: Any, steps: list[Step], folder: Path) -> JobCase:
    if keys.timetable is None:
        raise BadValue('it needs a timetable, such as: timetable = "junction.csv"')
    given, step = msgspec.structs.asdict(keys), _step_of(keys, steps)
    options = {
        key: it for key, it in given.items() if it is not None and key not in ("step", "hint")
    }
    for key in options.keys() & _FILE_KEYS:
        if "\0" in options[key]:
            raise BadValue(f"{key} is {quoted(options[key])}, which cannot be a file's name")
        options[key] = folder / options[key]
    return JobCase.of(name, load_job(**options), step, keys.hint)
