"""The work in share links, or in a file that the page has saved. See docs/saved-work.md."""

from __future__ import annotations

import json
import quopri
import re
import zlib
from base64 import urlsafe_b64decode
from typing import Any
from urllib.parse import unquote

from pegasus.context import warn
from pegasus.errors import Problem
from pegasus.formats.values import BadValue

WORK_VERSION = 1  # and that of a hand-in
MAX_LINKS = 200  # in one file, where mail or HTML may have repeated each in several ways
ORDER_LINE = re.compile(r"(?m)[ \t]\d[ \t]*+\d\d(?:[ \t]++\d)?[ \t]*+(?:[;#]|$)")  # X, F and M

_LARGEST_WORK = 1_000_000  # bytes, unpacked, of all the links in a file
_LINK = re.compile(r"#share=(\d{1,4})\.([A-Za-z0-9_-]*)")


def saved_works(text: str) -> list[Any]:
    """Return the work in a saved file, in a snapshot, which carries its form, or in a hand-in."""
    whole = json.loads(text)
    if whole.get("format") not in ("pegasus work", "pegasus snapshot", "pegasus hand-in"):
        raise BadValue("this JSON is not work that the page has saved")
    _check_version(whole["version"])
    if whole["format"] == "pegasus hand-in":
        return list(whole["answers"])
    return [whole.get("work", whole)]


def linked_works(text: str, file: str) -> list[Any]:
    """Return the work in each of a text's links. Mail may have escaped them and broken them."""
    if "#share=3D" in text.replace("=\n", ""):  # quoted-printable, as in a saved .eml
        text = quopri.decodestring(text.encode(errors="replace")).decode(errors="replace")
    if ORDER_LINE.search(text):  # it is source, which may cite a link in a comment
        text = re.sub(r"(?m)(^|\s);.*|^[^\S\n]*+#\s.*", "", text)
    joined = re.sub(r"(?m)^[> ]+|\\\n|\s", "", unquote(unquote(text)))
    if joined.count("#share=") > MAX_LINKS:
        raise BadValue(f"it has more than {MAX_LINKS} links: put each in a file of its own")
    works, damaged = dict[str, str](), []
    for version, data in _LINK.findall(joined):
        try:
            works[_unpacked(version, data)] = data
        except (ValueError, zlib.error):
            damaged.append(data)
        if sum(map(len, works)) > _LARGEST_WORK:
            raise BadValue("its links hold more than 1 MB: put each in a file of its own")
    if not works and "#share=" in joined:
        raise ValueError
    # Mail may show a shortened copy beside the whole.
    if not all(any(whole.startswith(data) for whole in works.values()) for data in damaged):
        warn(Problem(file, None, "one of its links is damaged or cut short"))
    return list(map(json.loads, works))


def _unpacked(version: str, data: str) -> str:
    """Words that follow a link have been joined to it, but zlib knows where its data ends."""
    _check_version(int(version))
    stream = zlib.decompressobj()
    unpacked = stream.decompress(urlsafe_b64decode(data + "A" * (-len(data) % 4)), _LARGEST_WORK)
    if not stream.eof:
        raise ValueError
    return unpacked.decode()


def _check_version(version: int) -> None:
    if version >= 10_000:
        raise ValueError
    if version > WORK_VERSION:
        raise BadValue(f"it is of version {version}, which needs a newer pegasus")
