"""The one place where users' files are read and written."""

from __future__ import annotations

import codecs
import os
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from pegasus.errors import InputError, Problem
from pegasus.tape import Tape

LARGEST_FILE = 16 * 2**20
RUN_OUT = bytes(10)  # an inch of blank tape, to thread the reader with

_COMMENT = re.compile(r"^ *#.*\n?", re.MULTILINE)


@contextmanager
def blaming(path: Path, verb: str) -> Iterator[None]:
    """Turn the system's refusal into our own error, naming the file."""
    try:
        yield
    except OSError as error:
        raise InputError(Problem(str(path), None, f"cannot {verb} it: {error.strerror}")) from None


def read_bytes(path: Path) -> bytes:
    with blaming(path, "read"), path.open("rb") as file:
        data = file.read(LARGEST_FILE + 1)
    if len(data) > LARGEST_FILE:
        cause = f"the file is larger than the limit of {LARGEST_FILE >> 20} MB"
        raise InputError(Problem(str(path), None, cause))
    return data


def read_text(path: Path) -> str:
    return as_text(read_bytes(path), str(path))


def read_tape(path: Path) -> Tape:
    return as_tape(read_bytes(path), str(path))


def as_text(data: bytes, name: str) -> str:
    """The text of a file, or what a tape image prints, with every line end as LF."""
    return Tape(data).text() if is_image(data) else _decode(data, name)


def as_tape(data: bytes, name: str) -> Tape:
    """A tape image as it is, or a text file punched as tape, less its lines of comment."""
    if name.lower().endswith(".bin") or is_image(data):
        return Tape(data, name)
    text = re.sub(r"[^\S\n]", " ", _decode(data, name))  # the code has no tab
    Tape.from_text(_COMMENT.sub("\n", text), name)  # so that an error has the file's line number
    return Tape.from_text(_COMMENT.sub("", text), name)


def is_image(data: bytes) -> bool:
    # Text has bytes from 32 up, unless it is nothing but tabs and line ends.
    return bool(data.strip(b"\t\n\r")) and max(data) < 32


def _decode(data: bytes, name: str) -> str:
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encodings = ["utf-16"]
    elif b"\0" in data[:2]:  # UTF-16 with no mark: half of the first character is zero
        encodings = ["utf-16-le" if data[0] else "utf-16-be"]
    else:
        encodings = ["utf-8-sig", "cp1252"]
    for encoding in encodings:
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            return re.sub("\r\r?\n|\r", "\n", text).removesuffix("\x1a")  # MS-DOS's end of file
    cause = "neither a tape image nor text in UTF-8, UTF-16 or Windows-1252"
    raise InputError(Problem(name, None, cause))


def refuse_to_overwrite(inputs: Iterable[Path], outputs: Iterable[Path]) -> None:
    """A slip in a command must not write over what it reads, or one result over another."""
    used = {os.path.realpath(path) for path in inputs}
    for path in outputs:
        if os.path.realpath(path) in used and not path.is_char_device():
            cause = "the command already uses this file: give the output another name"
            raise InputError(Problem(str(path), None, cause))
        used.add(os.path.realpath(path))


def write_files(files: Mapping[Path, bytes]) -> None:
    """Write every file whole. None is replaced until all have been written beside their places."""
    drafts: dict[Path, Path] = {}
    try:
        for path, data in files.items():
            with blaming(path, "write"):
                if path.exists() and not path.is_file():  # a device or a pipe is not replaced
                    path.write_bytes(data)
                    continue
                target = path.resolve()
                drafts[path] = target.with_name(f".{target.name}.{os.getpid()}.part")
                drafts[path].write_bytes(data)
        for path, draft in drafts.items():
            with blaming(path, "write"):
                draft.replace(path.resolve())
    finally:
        for draft in drafts.values():
            if draft.exists():
                draft.unlink()


def write_folder(folder: Path, files: Mapping[str, bytes]) -> None:
    """Write files by their names within a folder, making the folders that are missing."""
    paths = {folder / name: data for name, data in files.items()}
    for path in paths:
        with blaming(path.parent, "make"):
            path.parent.mkdir(parents=True, exist_ok=True)
    write_files(paths)
