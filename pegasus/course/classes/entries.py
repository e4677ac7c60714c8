"""The files in a zip or a folder, listed in one way. A zip is only ever read into memory."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice
from pathlib import Path
from typing import IO
from zipfile import ZipFile, ZipInfo

from pegasus.course.handed_in import (
    IS_A_FOLDER,
    LITTER,
    MAX_DEPTH,
    TOO_DEEP,
    escaped_name,
    why_not_to_open,
)
from pegasus.errors import InputError, Problem
from pegasus.files import ZIP_DAMAGE, note_inputs, open_member, reporting_os_errors
from pegasus.formats.values import BadValue

MAX_DOWNLOAD_FILES = 200_000

_UTF_8_NAME = 0x800  # among a zip member's flags


@dataclass(frozen=True)
class Entry:
    """A file, or a folder, which has no `opener`."""

    parts: tuple[str, ...]  # of its path
    opener: Callable[[], IO[bytes]] | None = None
    fault: str = ""  # why it is not to be opened
    size: int = 0  # in bytes. No more than this is ever unpacked

    @property
    def name(self) -> str:
        return "/".join(self.parts)

    @property
    def is_litter(self) -> bool:
        return any(map(LITTER.fullmatch, self.parts))

    def at(self, *parts: str) -> Entry:
        return replace(self, parts=parts)

    def read(self, limit: int) -> bytes:
        """Return its bytes, as far as one past the limit. Raise BadValue if it cannot be read."""
        if self.fault or not self.opener:
            raise BadValue(self.fault or IS_A_FOLDER)
        try:
            with self.opener() as file:
                return file.read(limit + 1)
        except OSError as error:
            raise BadValue(f"cannot read it: {error.strerror or error}") from None
        except ZIP_DAMAGE:
            raise BadValue("its zip is damaged, has a password, or is of an unusual kind") from None


@contextmanager
def open_download(path: Path) -> Iterator[list[Entry]]:
    """Give the entries of a zip or a folder, which can be read until the block ends."""
    note_inputs([path])
    with ExitStack() as stack:
        with reporting_os_errors(path, "read"):
            try:
                archive = None if path.is_dir() else stack.enter_context(ZipFile(path))
            except ZIP_DAMAGE:
                cause = "this is neither a folder nor a whole zip: give the class's download"
                raise InputError(Problem(str(path), None, cause)) from None
        found = in_zip(archive) if archive else in_folder(path)
        if len(entries := list(islice(found, MAX_DOWNLOAD_FILES + 1))) > MAX_DOWNLOAD_FILES:
            cause = f"it has more than {MAX_DOWNLOAD_FILES:,} files, which is the limit"
            raise InputError(Problem(str(path), None, cause))
        yield entries


def in_zip(archive: ZipFile) -> Iterator[Entry]:
    for member in archive.infolist():
        path = re.split(r"[/\\]", _name_of(member))
        if parts := tuple(each for each in path if each not in ("", ".", "..")):
            opener = partial(open_member, archive, member) if path[-1] else None
            yield Entry(parts, opener, "its path has '..' in it" * (".." in path), member.file_size)


def _name_of(member: ZipInfo) -> str:
    """Return a member's name. macOS and some libraries write UTF-8, and do not set its flag."""
    with suppress(UnicodeError):
        if not member.flag_bits & _UTF_8_NAME:
            return member.filename.encode("cp437").decode()
    return member.filename


def in_folder(folder: Path, parts: tuple[str, ...] = ()) -> Iterator[Entry]:
    """Yield all that is in a folder and in its folders. No link is followed."""
    try:
        paths = sorted(folder.iterdir())
    except OSError as error:
        if not parts:
            raise InputError(
                Problem(str(folder), None, f"cannot read it: {error.strerror}")
            ) from None
        yield Entry(parts, fault=f"cannot read it: {error.strerror}")
        return
    for path in paths:
        yield from at_path(path, (*parts, escaped_name(path.name)))


def at_path(path: Path, parts: tuple[str, ...]) -> Iterator[Entry]:
    fault = why_not_to_open(path)
    if not fault:
        note_inputs([path])
        yield Entry(parts, lambda: path.open("rb"), size=path.stat().st_size)
    elif fault != IS_A_FOLDER:
        yield Entry(parts, fault=fault)
    else:
        yield (folder := Entry(parts, fault=TOO_DEEP * (len(parts) >= MAX_DEPTH)))
        if not (folder.fault or folder.is_litter):
            yield from in_folder(path, parts)
