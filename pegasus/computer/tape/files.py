"""Tapes as users' files: an image, with a character to a byte, or text to be punched."""

from __future__ import annotations

import re
from pathlib import Path

from pegasus.computer.tape import Tape, Teleprinter
from pegasus.errors import InputError, Problem
from pegasus.files import decode_text, read_bytes

_COMMENT = re.compile(r"^ *#.*\n?", re.MULTILINE)
_NOT_A_CHARACTER = re.compile(rb"[\x20-\xff]")


def read_text(path: Path, errors: str = "strict") -> str:
    return as_text(read_bytes(path), str(path), errors)


def read_tape(path: Path) -> Tape:
    return as_tape(read_bytes(path), str(path))


def as_text(data: bytes, name: str, errors: str = "strict") -> str:
    """Return the text of a file, or what a tape image prints, with every line end as LF."""
    if not meant_as_image(data, name):
        return decode_text(data, name, errors)
    if damage := _NOT_A_CHARACTER.search(data):
        cause = f"not a tape image: character {damage.end()} is {damage[0][0]}, not 0-31"
        raise InputError(Problem(name, None, cause))
    teleprinter, piece = Teleprinter(), 2**16
    return "".join(teleprinter.print(data[at : at + piece]) for at in range(0, len(data), piece))


def as_tape(data: bytes | str, name: str) -> Tape:
    """Return a tape image as it is, or text punched as tape, less its lines of comment."""
    if isinstance(data, bytes) and meant_as_image(data, name):
        return Tape(data, name)
    text = re.sub(r"[^\S\n]", " ", decode_text(data, name))  # the code has no tab
    Tape.from_text(_COMMENT.sub("\n", text), name)  # so that an error has the file's line number
    return Tape.from_text(_COMMENT.sub("", text), name)


def is_image(data: bytes) -> bool:
    # Text has bytes from 32 up, unless it is nothing but tabs and line ends.
    return bool(data.strip(b"\t\n\r")) and not _NOT_A_CHARACTER.search(data)


def meant_as_image(data: bytes, name: str) -> bool:
    return name.lower().endswith(".bin") or is_image(data)
