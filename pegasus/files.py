"""The one place where users' files are read and written."""

from __future__ import annotations

import codecs
import os
import stat
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile, ZipInfo

from pegasus.code_pages import assumption, guess_encodings
from pegasus.context import current
from pegasus.errors import InputError, Problem, quoted

LARGEST_FILE = 32 * 2**20
MOST_SOURCE_LINES = 100_000
LONGEST_SOURCE_LINE = 10_000


_WRITABLE = stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH
_LINE_ENDS = ("\r\r\n", "\r\n", "\r", "\x85", "\u2028", "\u2029")
_UNSEEN = "\ufeff\u200b\u200e\u200f\u2060"  # as left by pasting, and by joining files


def note_inputs(files: Iterable[Path | int]) -> None:
    """For files that are not read by `read_bytes`. A number is a file descriptor."""
    current().inputs.update(each if isinstance(each, int) else each.absolute() for each in files)


def _identity(file: Path | int) -> object:
    """The same for all of a file's names, whether by a link or by other capitals."""
    with suppress(OSError):
        if (status := os.stat(file)).st_ino:  # noqa: PTH116 (it may be a descriptor)
            return status.st_dev, status.st_ino
    return file if isinstance(file, int) else os.path.normcase(os.path.realpath(file))


def listed(folder: Path, pattern: str) -> list[Path]:
    """In order of name, less the hidden files that macOS and editors leave beside others."""
    return sorted(each for each in folder.glob(pattern) if each.name[0] not in ".#~")


@contextmanager
def reporting_os_errors(path: Path, verb: str) -> Iterator[None]:
    """Turn the system's refusal into our own error, naming the file."""
    try:
        yield
    except OSError as error:
        raise InputError(Problem(str(path), None, f"cannot {verb} it: {error.strerror}")) from None


def read_bytes(path: Path) -> bytes:
    note_inputs([path])
    with reporting_os_errors(path, "read"), path.open("rb") as file:
        data = file.read(LARGEST_FILE + 1)
    if len(data) > LARGEST_FILE:
        cause = f"the file is larger than the limit of {LARGEST_FILE >> 20} MB"
        raise InputError(Problem(str(path), None, cause))
    return data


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


def wide_encoding(start: bytes) -> str | None:
    """UTF-16 or UTF-32, if a file's first bytes show it."""
    if start.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if 4 * start.count(0) > len(start):  # with no mark, half of each plain character is zero
        return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    return None


def decode_text(data: bytes | str, name: str, warn: Callable[[Problem], None] | None = None) -> str:
    """With every line end as LF."""
    text = data if isinstance(data, str) else _decode(data, name, warn or current().warn)
    for line_end in _LINE_ENDS:
        text = text.replace(line_end, "\n")
    for unseen in _UNSEEN:
        text = text.replace(unseen, "")
    return text.removesuffix("\x1a")  # MS-DOS's end of file


def _decode(data: bytes, name: str, warn: Callable[[Problem], None]) -> str:
    wide, chosen = wide_encoding(data[:64]), current().encoding
    data = data.removeprefix(codecs.BOM_UTF8)
    for encoding in filter(None, [wide or "utf-8", chosen]):
        with suppress(UnicodeError):
            if "\0" not in (text := data.decode(encoding)):
                return text
    texts, sure = ({}, False) if wide or chosen else guess_encodings(data)
    if not texts:
        known = chosen or "an encoding that is known"
        cause = f"neither a tape image nor text in {known}: save it as UTF-8"
        raise InputError(Problem(name, None, cause))
    if not sure:
        warn(assumption(name, texts))
    return next(iter(texts.values()))


def open_member(archive: ZipFile, member: ZipInfo) -> IO[bytes]:
    """A file in a zip. Only these two methods can be unpacked a little at a time."""
    if member.compress_type not in (ZIP_STORED, ZIP_DEFLATED) or member.flag_bits & 1:
        raise BadZipFile("it has a password, or an unusual kind of compression")
    return archive.open(member)


def check_outputs(paths: Collection[Path], make_folders: bool = False) -> None:
    """Refuse what `write_files` would. A command that takes long asks before it begins."""
    used = set(map(_identity, current().inputs))
    for path in paths:
        with reporting_os_errors(path, "write"):
            if _identity(path) in used and (path.is_file() or not path.exists()):
                cause = "the command already uses this file: give the output another name"
                raise InputError(Problem(str(path), None, cause))
            used.add(_identity(path))
            _check_place(path, paths)
            if not make_folders:
                path.parent.stat()


def _check_place(path: Path, others: Collection[Path]) -> None:
    if path.is_dir():
        raise InputError(Problem(str(path), None, "it is a folder: name a file to write"))
    # Renaming a draft would replace it, whatever its permissions.
    if path.is_file() and not (path.stat().st_mode & _WRITABLE and os.access(path, os.W_OK)):
        raise InputError(Problem(str(path), None, "it is read-only: give the output another name"))
    for folder in path.parents:
        if folder in others or (folder.exists() and not folder.is_dir()):
            raise InputError(Problem(str(folder), None, "it is a file: name a folder"))


def write_files(files: Mapping[Path, bytes], make_folders: bool = False) -> None:
    """Write every file whole. None is replaced until all have been written beside their places."""
    check_outputs(files, make_folders)
    drafts: dict[Path, Path] = {}
    try:
        for path, data in files.items():
            with reporting_os_errors(path, "write"):
                if path.exists() and not path.is_file():  # a device or a pipe is not replaced
                    path.write_bytes(data)
                    continue
                if make_folders:
                    path.parent.mkdir(parents=True, exist_ok=True)
                target = Path(os.path.realpath(path))
                drafts[path] = target.with_name(f".pegasus-{os.getpid()}-{len(drafts)}.part")
                drafts[path].write_bytes(data)
                if target.exists():  # a private file stays private
                    drafts[path].chmod(target.stat().st_mode)
        for path, draft in drafts.items():
            with reporting_os_errors(path, "write"):
                draft.replace(os.path.realpath(path))
    finally:
        for draft in drafts.values():
            if draft.exists():
                draft.unlink()


def write_folder(folder: Path, files: Mapping[str, bytes]) -> None:
    """Write files by their names within a folder, making the folders that are missing."""
    write_files({folder / name: data for name, data in files.items()}, make_folders=True)
