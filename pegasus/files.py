"""The one place where users' files are read and written."""

from __future__ import annotations

import codecs
import os
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import IO
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile, ZipInfo

from pegasus.errors import InputError, Problem, quoted
from pegasus.tape import Tape
from pegasus.tape.teleprinter import Teleprinter

LARGEST_FILE = 16 * 2**20
MOST_SOURCE_LINES = 100_000
LONGEST_SOURCE_LINE = 10_000
RUN_OUT = bytes(10)  # an inch of blank tape, to thread the reader with

_COMMENT = re.compile(r"^ *#.*\n?", re.MULTILINE)
_NOT_A_CHARACTER = re.compile(rb"[\x20-\xff]")
_LINE_ENDS = ("\r\r\n", "\r\n", "\r", "\x85", "\u2028", "\u2029")
_UNSEEN = "\ufeff\u200b\u200e\u200f\u2060"  # as left by pasting, and by joining files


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


def source_lines(text: str, name: str) -> list[str]:
    """The lines of source or a script, each of which costs far more to obey than to read."""
    if text.count("\n") > MOST_SOURCE_LINES:
        cause = f"the file has more than {MOST_SOURCE_LINES:,} lines. Is this the right file?"
        raise InputError(Problem(name, None, cause))
    lines = text.removesuffix("\n").split("\n")
    for number, line in enumerate(lines, 1):
        if len(line) > LONGEST_SOURCE_LINE:
            cause = f"{quoted(line)} is longer than {LONGEST_SOURCE_LINE:,} characters: divide it"
            raise InputError(Problem(name, number, cause))
    return lines


def read_tape(path: Path) -> Tape:
    return as_tape(read_bytes(path), str(path))


def as_text(data: bytes, name: str) -> str:
    """The text of a file, or what a tape image prints, with every line end as LF."""
    if not _meant_as_image(data, name):
        return _decode(data, name)
    if damage := _NOT_A_CHARACTER.search(data):
        cause = f"not a tape image: character {damage.end()} is {damage[0][0]}, not 0-31"
        raise InputError(Problem(name, None, cause))
    teleprinter, piece = Teleprinter(), 2**16
    return "".join(teleprinter.print(data[at : at + piece]) for at in range(0, len(data), piece))


def as_tape(data: bytes, name: str) -> Tape:
    """A tape image as it is, or a text file punched as tape, less its lines of comment."""
    if _meant_as_image(data, name):
        return Tape(data, name)
    text = re.sub(r"[^\S\n]", " ", _decode(data, name))  # the code has no tab
    Tape.from_text(_COMMENT.sub("\n", text), name)  # so that an error has the file's line number
    return Tape.from_text(_COMMENT.sub("", text), name)


def is_image(data: bytes) -> bool:
    # Text has bytes from 32 up, unless it is nothing but tabs and line ends.
    return bool(data.strip(b"\t\n\r")) and not _NOT_A_CHARACTER.search(data)


def _meant_as_image(data: bytes, name: str) -> bool:
    return name.lower().endswith(".bin") or is_image(data)


def wide_encoding(start: bytes) -> str | None:
    """UTF-16 or UTF-32, if a file's first bytes show it."""
    if start.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if 4 * start.count(0) > len(start):  # with no mark, half of each plain character is zero
        return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    return None


def _decode(data: bytes, name: str) -> str:
    wide = wide_encoding(data[:64])
    for encoding in [wide] if wide else ["utf-8", "cp1252"]:
        try:
            text = data.removeprefix(codecs.BOM_UTF8).decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" in text:
            break
        for line_end in _LINE_ENDS:
            text = text.replace(line_end, "\n")
        for unseen in _UNSEEN:
            text = text.replace(unseen, "")
        return text.removesuffix("\x1a")  # MS-DOS's end of file
    cause = "neither a tape image nor text in UTF-8, UTF-16 or Windows-1252: save it as UTF-8"
    raise InputError(Problem(name, None, cause))


def open_member(archive: ZipFile, member: ZipInfo) -> IO[bytes]:
    """A file in a zip. Only these two methods can be unpacked a little at a time."""
    if member.compress_type not in (ZIP_STORED, ZIP_DEFLATED) or member.flag_bits & 1:
        raise BadZipFile("it has a password, or an unusual kind of compression")
    return archive.open(member)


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
                target = Path(os.path.realpath(path))
                drafts[path] = target.with_name(f".pegasus-{os.getpid()}-{len(drafts)}.part")
                drafts[path].write_bytes(data)
                if target.exists():  # a private file stays private
                    drafts[path].chmod(target.stat().st_mode)
        for path, draft in drafts.items():
            with blaming(path, "write"):
                draft.replace(os.path.realpath(path))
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
