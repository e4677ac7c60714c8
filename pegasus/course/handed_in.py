"""Finding the answers among a command's arguments and in its folders. Nothing here opens one."""

from __future__ import annotations

import os
import re
import stat
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from pegasus.errors import InputError, Problem
from pegasus.files import is_printed_to

MAX_DEPTH = 20  # of folders within folders
TOO_DEEP = f"folders are nested more than {MAX_DEPTH} deep here"
IS_A_FOLDER = "it is a folder, and not one answer"

# What systems and editors leave in a folder. A hidden file is too, unless it is source.
# A register has a dot for a missing name, as in ". Student".
LITTER = re.compile(
    r"(?is)thumbs\.db|desktop\.ini|__macosx|icon\r|.*~|#.*#|~\$.*|\.[_#].*|\.(?! |.*\.peg$).*"
)
_NO_ANSWER = "there is no answer in this folder"


@dataclass(frozen=True)
class HandedIn:
    """One answer, which will have one row."""

    given: str  # a path, or a share link
    is_link: bool = False
    fault: str = ""  # why it is not to be opened

    @property
    def name(self) -> str:
        """Its name in a row."""
        name = escaped_name(self.given)
        return f"the link that ends {name[-12:]}" if self.is_link else name

    @property
    def is_descriptor(self) -> bool:
        """Whether it is this process's own, such as /dev/stdin or the shell's <(...)."""
        return bool(re.fullmatch(r"/dev/stdin|/(dev|proc/self)/fd/\d+", self.given))


def escaped_name(name: str) -> str:
    """Return a file's name as text. A byte that is no character is escaped, to keep names apart."""
    return os.fsencode(name).decode(errors="backslashreplace")


def handed_in(arguments: Sequence[str]) -> Iterator[HandedIn]:
    """Yield each link and each file, and for a folder every answer in it and in its folders."""
    if len(arguments) == 1 and os.path.isdir(arguments[0]):  # noqa: PTH112 (Path's may raise)
        # The one folder that was asked for may be a link. Of several, the shell may have chosen.
        found = list(_within(Path(arguments[0]), 0))
        if found == [HandedIn(str(Path(arguments[0])), fault=_NO_ANSWER)]:
            raise InputError(Problem(found[0].given, None, _NO_ANSWER))
        yield from found
        return
    for argument in arguments:
        answer = one_answer(argument)
        yield from _found(Path(argument), 0) if answer.fault else [answer]


def one_answer(argument: str) -> HandedIn:
    """Return the answer that a link or a file's name stands for."""
    if "#share=" in argument and not os.path.lexists(argument):
        return HandedIn(argument, is_link=True)
    answer = HandedIn(str(Path(argument)))
    return (
        answer
        if answer.is_descriptor
        else HandedIn(answer.given, fault=why_not_to_open(Path(argument)))
    )


def _found(path: Path, depth: int) -> Iterator[HandedIn]:
    if os.path.isdir(path) and not path.is_symlink():  # noqa: PTH112
        yield from _within(path, depth)
    else:
        yield HandedIn(str(path), fault=why_not_to_open(path))


def _within(folder: Path, depth: int) -> Iterator[HandedIn]:
    if depth >= MAX_DEPTH:
        yield HandedIn(str(folder), fault=TOO_DEEP)
        return
    try:
        paths = sorted(each for each in folder.iterdir() if not LITTER.fullmatch(each.name))
    except OSError as error:
        yield HandedIn(str(folder), fault=f"cannot read it: {error.strerror}")
        return
    # Less the gradebook that is being written. A link to that is still a row.
    if not (paths := [it for it in paths if os.path.islink(it) or not is_printed_to(it)]):  # noqa: PTH114
        yield HandedIn(str(folder), fault=_NO_ANSWER)
    for path in paths:
        yield from _found(path, depth + 1)


def why_not_to_open(path: Path) -> str:
    """Return why a file is not to be opened, or else nothing."""
    try:
        status = path.lstat()
    except (OSError, ValueError) as error:
        return f"cannot read it: {getattr(error, 'strerror', error)}"
    if stat.S_ISLNK(status.st_mode):
        return "it is a symbolic link, which is never followed: put the file itself there"
    if stat.S_ISDIR(status.st_mode):
        return IS_A_FOLDER
    return "" if stat.S_ISREG(status.st_mode) else "it is a pipe or a device, and not a file"
