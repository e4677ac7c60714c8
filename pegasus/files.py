"""The one place where users' files are read and written."""

from __future__ import annotations

import codecs
import os
import re
import signal
import stat
import sys
import zlib
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile, ZipInfo

import webencodings

from pegasus.context import Question, current
from pegasus.errors import InputError, Problem, quoted, raise_if_any

LARGEST_FILE = 32 * 2**20
MAX_SOURCE_LINES = 100_000
MAX_LINE_LENGTH = 10_000
TEMPORARY_FILE = "temporary file"  # its name in messages
ZIP_DAMAGE = (BadZipFile, EOFError, NotImplementedError, ValueError, zlib.error)

_WRITABLE = stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH
_LINE_ENDS = ("\r\r\n", "\r\n", "\r", "\x85", "\u2028", "\u2029")
_UNSEEN = "\ufeff\u200b\u200e\u200f\u2060"  # as left by pasting, and by joining files
_SAVE_AS = "save it as UTF-8, or a table as an .xlsx workbook"
_MAX_LINKS = 40  # as in Linux
_ENDING_SIGNALS = [each for each in signal.Signals if each.name in ("SIGINT", "SIGTERM", "SIGHUP")]

_redirected: dict[object, int] = {}  # the descriptor that prints to a file, by the file's identity


def note_redirections() -> None:
    """Record the files that the shell's `>>` prints to, so that they are refused as inputs."""
    for descriptor in (1, 2):
        if stat.S_ISREG((status := os.fstat(descriptor)).st_mode) and status.st_size:
            _redirected[_identity(descriptor)] = descriptor


def is_printed_to(path: Path) -> bool:
    """Return whether the shell has redirected standard output or standard error to this file."""
    return _identity(path) in (_identity(1), _identity(2))


def discard_output(descriptor: int) -> None:
    """Point a descriptor at the null device, for what is still buffered and all that follows."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), descriptor)


def note_inputs(files: Iterable[Path | int]) -> None:
    """Protect files, or file descriptors, from being written. `read_bytes` does so itself."""
    for file in files:
        current().inputs.add(file if isinstance(file, int) else file.absolute())
        if descriptor := _redirected.get(_identity(file)):
            if descriptor == 2:  # even the refusal would land on the input
                discard_output(2)
            name = "standard input" if isinstance(file, int) else str(file)
            raise InputError(Problem(name, None, "the output is redirected to this input file"))


def _identity(file: Path | int) -> object:
    """Return a key that is equal for all of a file's names, links and descriptors."""
    with suppress(OSError):
        if (status := os.stat(file)).st_ino:  # noqa: PTH116 (it may be a descriptor)
            return status.st_dev, status.st_ino
    return file if isinstance(file, int) else os.path.normcase(os.path.realpath(file))


def listed(folder: Path, pattern: str) -> list[Path]:
    """Return a sorted glob, less the hidden files that macOS and editors leave beside others."""
    return sorted(each for each in folder.glob(pattern) if each.name[0] not in ".#~")


@contextmanager
def reporting_os_errors(path: Path | str, verb: str) -> Iterator[None]:
    """Turn an OSError into an InputError that names the file."""
    try:
        yield
    except OSError as error:
        raise InputError(Problem(str(path), None, f"cannot {verb} it: {error.strerror}")) from None


def read_bytes(path: Path) -> bytes:
    """Read a file of limited size, and note it as an input."""
    note_inputs([path])
    with reporting_os_errors(path, "read"), path.open("rb") as file:
        data = file.read(LARGEST_FILE + 1)
    if len(data) > LARGEST_FILE:
        cause = f"the file is larger than the limit of {LARGEST_FILE >> 20} MB"
        raise InputError(Problem(str(path), None, cause))
    return data


def source_lines(text: str, name: str) -> list[str]:
    """Split source or a script into lines, refusing too many or too long a one."""
    if text.count("\n") > MAX_SOURCE_LINES:
        cause = f"the file has more than {MAX_SOURCE_LINES:,} lines. Is this the right file?"
        raise InputError(Problem(name, None, cause))
    lines = text.removesuffix("\n").split("\n")
    for number, line in enumerate(lines, 1):
        if len(line) > MAX_LINE_LENGTH:
            cause = f"{quoted(line)} is longer than {MAX_LINE_LENGTH:,} characters: divide it"
            raise InputError(Problem(name, number, cause))
    return lines


def decode_chunks(
    chunks: Iterable[bytes], name: str, errors: str = "strict", advice: str = _SAVE_AS
) -> Iterator[str]:
    """Decode a file by its byte-order mark, or else by the encoding given, or else as UTF-8."""
    chosen, line = current().encoding or "UTF-8", 1
    try:
        encoding = webencodings.Encoding(chosen, codecs.lookup(chosen))
        for text in webencodings.iter_decode(chunks, encoding, errors)[0]:
            text, null, _ = text.partition("\0")  # which no text has
            line += text.count("\n")
            if null:
                raise UnicodeError
            yield text
    except UnicodeError as error:
        if isinstance(error, UnicodeDecodeError):
            line += error.object.count(b"\n", 0, error.start)
        advice += current().ask(Question(name, "encoding"))
        raise InputError(Problem(name, line, f"this is not {chosen} text: {advice}")) from None


def decode_text(data: bytes | str, name: str, errors: str = "strict") -> str:
    """Decode text, with every line end as LF and invisible marks removed."""
    text = data if isinstance(data, str) else "".join(decode_chunks([data], name, errors))
    for line_end in _LINE_ENDS:
        text = text.replace(line_end, "\n")
    for unseen in _UNSEEN:
        text = text.replace(unseen, "")
    return text.removesuffix("\x1a")  # MS-DOS's end of file


def open_member(archive: ZipFile, member: ZipInfo) -> IO[bytes]:
    """Open a file in a zip. Only stored and deflated ones can be unpacked a little at a time."""
    if member.compress_type not in (ZIP_STORED, ZIP_DEFLATED) or member.flag_bits & 1:
        raise BadZipFile("it has a password, or an unusual kind of compression")
    return archive.open(member)


def _destination(path: Path) -> Path | int:
    """Resolve an output to a real path, or to a file descriptor for the likes of /dev/stdout."""
    link = path
    for _ in range(_MAX_LINKS):  # one at a time, since a descriptor is itself a link on Linux
        link = Path(os.path.realpath(link.parent), link.name)
        if own := re.fullmatch(rf"/(dev|proc/{os.getpid()}(/task/\d+)?)/fd/(\d{{1,9}})", str(link)):
            return int(own[3])
        if not link.is_symlink():
            break
        link = link.parent / link.readlink()
    return path if _is_special(path) else Path(os.path.realpath(path))


def _is_special(file: Path | int) -> bool:
    """Return whether it exists and is not a regular file: a pipe or a device, say."""
    return os.path.exists(file) and not os.path.isfile(file)  # noqa: PTH110, PTH113 (descriptors)


def check_outputs(paths: Collection[Path], make_folders: bool = False) -> None:
    """Raise InputError if an output is an input, is another output, or cannot be written."""
    used = set(map(_identity, current().inputs))
    real_paths = set(map(os.path.realpath, paths))
    for path in paths:
        with reporting_os_errors(path, "write"):
            # Not the path as spelt: `new/../a` names nothing now, but names `a` once `new` is made.
            target = _destination(path)
            if _identity(target) in used and not _is_special(target):
                cause = "the command already uses this file: give the output another name"
                raise InputError(Problem(str(path), None, cause))
            used.add(_identity(target))
            if isinstance(target, int):
                os.fstat(target)
            else:
                _check_place(path, target, real_paths)
            if not make_folders:
                path.parent.stat()


def _check_place(path: Path, target: Path, outputs: Collection[str]) -> None:
    if target.is_dir():
        raise InputError(Problem(str(path), None, "it is a folder: name a file to write"))
    # Renaming a draft would replace it, whatever its permissions.
    if target.is_file() and not (target.stat().st_mode & _WRITABLE and os.access(target, os.W_OK)):
        raise InputError(Problem(str(path), None, "it is read-only: give the output another name"))
    for folder in path.parents:
        real = Path(os.path.realpath(folder))
        if str(real) in outputs or ((real.exists() or folder.is_symlink()) and not real.is_dir()):
            raise InputError(Problem(str(folder), None, "it is a file: name a folder"))


@contextmanager
def deferring_signals(signals: Iterable[int] = _ENDING_SIGNALS) -> Iterator[Callable[[], None]]:
    """Hold back signals, such as Ctrl-C, until the block ends or calls what this yields."""
    held: list[int] = []
    usual: dict[int, Any] = {}

    def deliver() -> None:
        while held:
            if usual[number := held.pop()] is signal.SIG_DFL:
                sys.exit(128 + number)  # unlike the default action, this lets files be removed
            usual[number](number, None)

    try:
        with suppress(ValueError):  # only the main thread may set a handler
            for each in signals:
                if signal.getsignal(each) not in (signal.SIG_IGN, None):  # as under nohup
                    usual[each] = signal.signal(each, lambda number, _: held.append(number))
        yield deliver
    finally:
        for number, handler in usual.items():
            signal.signal(number, handler)
        deliver()


def write_files(files: Mapping[Path, bytes], make_folders: bool = False) -> None:
    """Write files atomically. None is replaced until all have been written beside their places."""
    check_outputs(files, make_folders)
    targets: dict[Path, Path] = {}
    for path, data in files.items():
        with reporting_os_errors(path, "write"):
            if make_folders:
                path.parent.mkdir(parents=True, exist_ok=True)
            if isinstance(target := _destination(path), Path) and not _is_special(target):
                targets[path] = target
            else:  # a descriptor is not opened afresh, which would undo the shell's `>>`
                with open(target, "wb", closefd=isinstance(target, Path)) as stream:
                    stream.write(data)
    drafts: dict[Path, Path] = {}
    with deferring_signals():  # not above, where a pipe may keep us waiting
        try:
            for path, target in targets.items():
                with reporting_os_errors(path, "write"):
                    drafts[path] = target.with_name(f".pegasus-{os.getpid()}-{len(drafts)}.part")
                    # A private file stays private, even while its draft is being written.
                    drafts[path].touch(0o600 if target.exists() else 0o666)
                    drafts[path].write_bytes(files[path])
                    if target.exists():
                        drafts[path].chmod(target.stat().st_mode)
            for path, draft in drafts.items():
                with reporting_os_errors(path, "write"):
                    draft.replace(targets[path])
        finally:
            for draft in drafts.values():
                with suppress(OSError):
                    draft.unlink()


def copy_to_folder(folder: Path, files: Mapping[str, bytes]) -> int:
    """Write those files that are missing, and return how many. One that differs is refused."""
    real = folder.resolve()  # `new/..` leads somewhere only once `new` has been made
    raise_if_any(
        [
            Problem(str(folder / name), None, "this would be overwritten: choose another folder")
            for name, data in files.items()
            if (real / name).is_file() and read_bytes(real / name) != data
        ]
    )
    missing = {name: data for name, data in files.items() if not (real / name).is_file()}
    write_folder(folder, missing)
    return len(missing)


def write_folder(folder: Path, files: Mapping[str, bytes]) -> None:
    """Write files by their names within a folder, making the folders that are missing."""
    write_files({folder / name: data for name, data in files.items()}, make_folders=True)
