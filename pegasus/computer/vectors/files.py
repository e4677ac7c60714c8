"""Vectors as JSON, and the set that is shipped."""

from __future__ import annotations

import json
import re
from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from pegasus.computer.machine import StopReason
from pegasus.computer.machine.addresses import (
    CONSTANTS,
    DRUM_WORDS,
    HANDSWITCHES,
    REGISTERS,
    SWITCHES,
    TAPE_CHECKED,
    TAPE_DIRECT,
    WRITABLE,
)
from pegasus.computer.machine.control import Engine
from pegasus.computer.machine.words import DIGITS, ORDER_DIGITS, unsigned
from pegasus.computer.vectors.vector import Final, Initial, Vector, differences
from pegasus.errors import InputError, Problem, quoted, raise_if_any

RECORDED = Path(__file__).with_name("recorded.json")  # made by tools/record_vectors.py
_MAX_PROBLEMS = 20
_STOPS = [
    reason.name
    for reason in (
        StopReason.STOP_ORDER,
        StopReason.NO_TAPE,
        StopReason.UNASSIGNED_ORDER,
        StopReason.WRITE_WITH_OVERFLOW,
    )
]


class _Malformed(Exception):
    pass


def write_vectors(vectors: Iterable[Vector]) -> str:
    """One vector to a line."""

    def line(vector: Vector) -> str:
        initial, final = dict(vars(vector.initial)), dict(vars(vector.final))
        if not vector.initial.tape:
            del initial["tape"]
        final |= final.pop("extras")
        return json.dumps({**vars(vector), "initial": initial, "final": final})

    return "[\n" + ",\n".join(map(line, vectors)) + "\n]\n"


def read_vectors(text: str, file: str) -> list[Vector]:
    try:
        items = json.loads(text, object_pairs_hook=_Object)
    except json.JSONDecodeError as error:
        cause = f"not JSON: {error.msg.removesuffix(' at')} at column {error.colno}"
        raise InputError(Problem(file, error.lineno, cause)) from None
    except (ValueError, RecursionError):
        cause = "a number is far too long, or the lists are nested far too deeply"
        raise InputError(Problem(file, None, cause)) from None
    if not isinstance(items, list):
        raise InputError(Problem(file, None, "a file of vectors must be a JSON list: [{...}, ...]"))
    if not items:
        raise InputError(Problem(file, None, "it holds no vectors, so nothing would be tested"))

    vectors, causes = [], []
    for number, item in enumerate(items, 1):
        try:
            vectors.append(_vector(item))
        except _Malformed as error:
            name = item.get("name") if isinstance(item, dict) else None
            named = f" ({quoted(name)})" if isinstance(name, str) else ""
            causes.append(f"vector {number}{named}: {error}")
    if len(causes) > _MAX_PROBLEMS:
        causes[_MAX_PROBLEMS:] = [f"and {len(causes) - _MAX_PROBLEMS:,} more like those"]
    raise_if_any([Problem(file, None, cause) for cause in causes])
    return vectors


class _Object(dict[str, Any]):
    """Remembers a key given twice, of which JSON would keep the last in silence."""

    def __init__(self, pairs: list[tuple[str, Any]]) -> None:
        super().__init__(pairs)
        counts = Counter(key for key, _ in pairs) if len(pairs) > len(self) else {}
        self.repeated = [key for key, count in counts.items() if count > 1]


def _vector(item: Any) -> Vector:
    _object(item, "it")
    for key in ("name", "order", "initial", "final"):
        if key not in item:
            raise _Malformed(f'"{key}" is missing')
    if not isinstance(item["name"], str):
        raise _Malformed(f"name is {_shown(item['name'])}, but must be a string")
    order = _number(item["order"], "order", 1 << ORDER_DIGITS)
    initial = _initial(item["initial"])
    return Vector(item["name"], order, initial, _final(item["final"], initial))


def _initial(item: Any) -> Initial:
    _object(item, "initial", "registers", "drum", "ovr", "tape")
    registers = _words(item, "initial", "registers", REGISTERS)
    for n, word in registers.items():
        _check_can_hold(n, word)
    drum = _words(item, "initial", "drum", DRUM_WORDS)
    tape = _characters(item.get("tape", []), "initial.tape")
    return Initial(registers, drum, _flag(item.get("ovr", False), "initial.ovr"), tape)


def _final(item: Any, initial: Initial) -> Final:
    _object(item, "final", "registers", "drum", "ovr", "jump", "stop", "tape", "punched", "relays")
    extras: dict[str, Any] = {}
    for key, value in item.items():
        if key in ("tape", "punched"):
            extras[key] = _characters(value, f"final.{key}")
        elif key == "relays":
            extras[key] = _number(value, "final.relays", 128)
        elif key == "stop":
            if value is not None and value not in _STOPS:
                allowed = ", ".join(_STOPS)
                raise _Malformed(f"final.stop is {_shown(value)}, but must be null or {allowed}")
            extras[key] = value
    return Final(
        _words(item, "final", "registers", REGISTERS),
        _words(item, "final", "drum", DRUM_WORDS),
        _flag(item.get("ovr", initial.ovr), "final.ovr"),
        None if item.get("jump") is None else _number(item["jump"], "final.jump", REGISTERS),
        extras,
    )


def _check_can_hold(n: int, word: int) -> None:
    given, fixed = f"initial register {n} is {word}", unsigned(CONSTANTS.get(n, 0))
    if n == HANDSWITCHES:
        if word % (1 << DIGITS - len(SWITCHES)):
            raise _Malformed(f"{given}, but the handswitches are only its top 20 digits")
    elif n in (TAPE_CHECKED, TAPE_DIRECT) and word:
        raise _Malformed(f"{given}, but it holds nothing: give the characters as initial.tape")
    elif n not in WRITABLE and word != fixed:
        raise _Malformed(f"{given}, but it is always {fixed}")


def _object(item: Any, what: str, *keys: str) -> None:
    if not isinstance(item, _Object):
        raise _Malformed(f"{what} is {_shown(item)}, but must be an object")
    if item.repeated:
        raise _Malformed(f"{what} has the key {quoted(item.repeated[0])} twice")
    if keys and (unknown := [key for key in item if key not in keys]):
        raise _Malformed(f"{what} has the key {quoted(unknown[0])}, not one of {', '.join(keys)}")


def _words(item: Any, part: str, store: str, size: int) -> dict[int, int]:
    what, given, words = f"{part}.{store}", item.get(store, _Object([])), {}
    _object(given, what)
    for key, word in given.items():
        if not re.fullmatch("0|[1-9][0-9]{0,3}", key) or int(key) >= size:
            raise _Malformed(f"{what} has the key {quoted(key)}, not a number from 0 to {size - 1}")
        words[int(key)] = _number(word, f"{what}[{key}]", 1 << DIGITS)
    return words


def _characters(value: Any, what: str) -> list[int]:
    if not isinstance(value, list):
        raise _Malformed(f"{what} is {_shown(value)}, but must be a list")
    return [_number(each, f"a character of {what}", 32) for each in value]


def _number(value: Any, what: str, limit: int) -> int:
    if type(value) is not int or not 0 <= value < limit:
        raise _Malformed(f"{what} is {_shown(value)}, but must be an integer from 0 to {limit - 1}")
    return value


def _flag(value: Any, what: str) -> bool:
    if not isinstance(value, bool):
        raise _Malformed(f"{what} is {_shown(value)}, but must be true or false")
    return value


def _shown(value: Any) -> str:
    if isinstance(value, list | dict):
        return "a list" if isinstance(value, list) else "an object"
    text = json.dumps(value)  # which escapes all that a terminal would obey
    return text if len(text) <= 40 else text[:37] + "..."


def recorded_vectors() -> list[Vector]:
    """Return the shipped vectors, which tell a broken machine from a broken program."""
    return read_vectors(RECORDED.read_text("utf-8"), str(RECORDED))


def wrong_functions(engine: Engine) -> list[int]:
    """Return the sorted codes of the functions that fail a recorded vector."""
    return sorted({each.function for each in recorded_vectors() if any(differences(each, engine))})
