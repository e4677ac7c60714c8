"""What students hand in: source, a file that the page has saved, or a share link.

The formats are in docs/saved-work.md.
"""

from __future__ import annotations

import json
import quopri
import re
import zlib
from base64 import urlsafe_b64decode
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from pegasus.computer.tape.files import read_text
from pegasus.context import file_context, warn
from pegasus.course.exercise import Exercise, Source
from pegasus.course.marking import Mark, Marker
from pegasus.course.trial import finish
from pegasus.errors import InputError, Problem, quoted
from pegasus.files import is_printed_to, listed, reporting_os_errors
from pegasus.reconstruction.program import railway_sources

WORK_VERSION = 1
_LARGEST_WORK = 1_000_000  # bytes, unpacked
_ADVICE = ": paste a link into a plain text file, or ask for it again"
_LINK = re.compile(r"#share=(\d{1,4})\.([A-Za-z0-9_-]*)")


def answer_files(paths: Iterable[Path]) -> Iterator[Path]:
    """Yield each file, and for a folder every file in it and its folders, less hidden ones."""
    for path in paths:
        if not path.is_dir():
            yield path
        elif not (found := [*_files_in(path)]):
            raise InputError(Problem(str(path), None, "there is no answer in this folder"))
        else:
            yield from found


def _files_in(folder: Path) -> Iterator[Path]:
    with reporting_os_errors(folder, "read"):
        paths = listed(folder, "*")
    for path in paths:
        if path.is_dir():
            yield from () if path.is_symlink() else _files_in(path)
        elif not is_printed_to(path):  # the gradebook that is being written
            yield path


def mark_file(marker: Marker, path: Path) -> Mark:
    """Mark one answer. Whatever is wrong with it is in the mark, and is not raised."""
    warnings: list[Problem] = []
    try:
        with file_context(warn=warnings.append):
            source = read_answer(path, marker.exercise)
    except InputError as error:
        return Mark.refused(str(path), "It cannot be read", error.problems)
    return finish(marker.mark(source)).with_warnings(warnings)


def read_answer(path: Path, exercise: Exercise) -> Source:
    file, text = str(path), read_text(path, errors="replace")

    def refusal(cause: str) -> InputError:
        return InputError(Problem(file, None, cause))

    try:
        if text.lstrip().startswith("{"):
            work = _saved_work(text)
        elif path.suffix.lower() == ".peg" and not re.match(r"\s*(https?:/|#share=)", text):
            return Source(file, text)
        elif (work := _linked_work(text)) is None:
            if text.strip():
                warn(Problem(file, None, "it has no link outside a comment, so is read as source"))
            return Source(file, text)
        kind, form = work["kind"], work["form"]
        if not all(isinstance(each, str) for each in form.values()):
            raise TypeError
    except _Unreadable as cause:
        raise refusal(str(cause)) from None
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError, zlib.error):
        raise refusal("this link or saved work is damaged or cut short" + _ADVICE) from None
    if form.get("exercise") not in (None, "", exercise.name):
        raise refusal(f"it answers {quoted(form['exercise'])}, and not {quoted(exercise.name)}")
    field = "source" if kind == "program" else exercise.replaces
    if field not in form:
        raise refusal(f"it does not hold {exercise.replaces or 'a program'}")
    if others := [name for name in railway_sources() if name in form and name != field]:
        warn(Problem(file, None, f"its changes to {', '.join(others)} are not marked"))
    return Source(file, form[field])


class _Unreadable(Exception):
    pass


def _saved_work(text: str) -> Any:
    """Return the work in a saved file, or in a snapshot, which carries its form."""
    whole = json.loads(text)
    if whole.get("format") not in ("pegasus work", "pegasus snapshot"):
        raise _Unreadable("this JSON is not work that the page has saved")
    _check_version(whole["version"])
    return whole.get("work", whole)


def _linked_work(text: str) -> Any:
    """Return the work in a text's link, if it has one. Mail may have escaped it and broken it."""
    if "#share=3D" in text.replace("=\n", ""):  # quoted-printable, as in a saved .eml
        text = quopri.decodestring(text.encode()).decode(errors="replace")
    text = re.sub(r"(?m)(^|\s);.*|^\s*#\s.*", "", text)  # source may cite a link in a comment
    joined, works = re.sub(r"(?m)^[> ]+|\\\n|\s", "", unquote(unquote(text))), set()
    for link in _LINK.findall(joined):
        with suppress(ValueError, zlib.error):  # mail may show a shortened copy beside the whole
            works.add(_unpacked(*link))
    if len(works) > 1:
        raise _Unreadable(f"it has {len(works)} different links: put each in a file of its own")
    if not works and "#share=" in joined:
        raise ValueError
    return json.loads(works.pop()) if works else None


def _unpacked(version: str, data: str) -> str:
    """Words that follow a link have been joined to it, but zlib knows where its data ends."""
    _check_version(int(version))
    stream = zlib.decompressobj()
    unpacked = stream.decompress(urlsafe_b64decode(data + "A" * (-len(data) % 4)), _LARGEST_WORK)
    if not stream.eof:
        raise ValueError
    return unpacked.decode()


def _check_version(version: int) -> None:
    if version > WORK_VERSION:
        raise _Unreadable(f"it is of version {version}, which needs a newer pegasus")
